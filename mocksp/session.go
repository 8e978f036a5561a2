package mocksp

import (
	"crypto/rand"
	"errors"
	"net/http"
	"time"

	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/web"
)

// session is one browser's sign-on. It never changes.
type session struct {
	token   string
	partner *partner
	result  Result
	// ends is zero where the assertion sets no end.
	ends time.Time
}

// identity is the answer of /whoami.
type identity struct {
	User         string              `json:"user"`
	Issuer       string              `json:"issuer"`
	NameID       NameID              `json:"nameID"`
	SessionIndex string              `json:"sessionIndex,omitempty"`
	Attributes   map[string][]string `json:"attributes,omitempty"`
}

func (s *Server) openSession(w http.ResponseWriter, r *http.Request, v *verdict) {
	s.sessions.Take(s.base.Session(r))
	opened := &session{token: rand.Text(), partner: v.partner, result: v.Result, ends: v.sessionEnds}
	s.sessions.Put(opened.token, opened, v.size)
	s.base.SetSession(w, opened.token)
}

// sessionOf returns nil where the browser has no live session.
func (s *Server) sessionOf(r *http.Request) *session {
	found := s.sessions.Get(s.base.Session(r))
	if found == nil || (!found.ends.IsZero() && !s.base.Now().Before(found.ends)) {
		return nil
	}
	return found
}

func (s *session) nameID() message.NameID { return message.NameID(s.result.NameID) }

func (s *Server) serveWhoAmI(w http.ResponseWriter, r *http.Request) {
	current := s.sessionOf(r)
	if current == nil {
		web.WriteJSONError(w, http.StatusUnauthorized, errors.New("nobody is signed in"))
		return
	}
	from := current.result
	web.WriteJSON(w, http.StatusOK, identity{from.NameID.Value, from.Issuer, from.NameID, from.SessionIndex, from.Attributes})
}
