package mocksp

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"strings"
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

// cookieName differs between mocks, since cookies ignore ports.
func (s *Server) cookieName() string {
	sum := sha256.Sum256([]byte(s.URL))
	return fmt.Sprintf("mocksp_%x", sum[:4])
}

func (s *Server) openSession(w http.ResponseWriter, r *http.Request, v *verdict) {
	if old := s.sessionOf(r); old != nil {
		s.sessions.take(old.token)
	}
	opened := &session{token: rand.Text(), partner: v.partner, result: v.Result, ends: v.sessionEnds}
	s.sessions.put(opened.token, opened)
	http.SetCookie(w, &http.Cookie{
		Name: s.cookieName(), Value: opened.token, Path: "/",
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: strings.HasPrefix(s.URL, "https:"),
	})
}

// sessionOf returns nil where the browser has no live session.
func (s *Server) sessionOf(r *http.Request) *session {
	cookie, err := r.Cookie(s.cookieName())
	if err != nil {
		return nil
	}
	found, _ := s.sessions.get(cookie.Value)
	if found == nil || (!found.ends.IsZero() && !s.now().Before(found.ends)) {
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
