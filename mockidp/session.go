package mockidp

import (
	"crypto/rand"
	"net/http"
	"slices"
	"time"

	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/mockidp/internal/compose"
)

// session is one login. Only its participants change, under the server's lock.
type session struct {
	id           string
	user         User
	since        time.Time
	index        string
	participants []participant
}

// participant is a partner that got an assertion from a session, and what it was told.
type participant struct {
	partner *partner
	user    string
	nameID  compose.NameID
	index   string
}

func (s *Server) sessionOf(r *http.Request) *session { return s.sessions.Get(s.base.Session(r)) }

// logIn opens a session. A user who logs in again keeps their participants.
func (s *Server) logIn(w http.ResponseWriter, r *http.Request, u User) *session {
	opened := &session{id: rand.Text(), user: u, since: s.base.Now(), index: xmlread.NewID()}
	previous := s.sessionOf(r)
	s.mu.Lock()
	if previous != nil && previous.user.Name == u.Name {
		opened.id, opened.index, opened.participants = previous.id, previous.index, slices.Clone(previous.participants)
	}
	s.mu.Unlock()
	s.sessions.Put(opened.id, opened, u.size())
	s.base.SetSession(w, opened.id)
	return opened
}

func (s *Server) join(current *session, joined participant) {
	s.mu.Lock()
	defer s.mu.Unlock()
	current.participants = append(slices.DeleteFunc(current.participants, func(p participant) bool {
		return p.partner.EntityID == joined.partner.EntityID
	}), joined)
}

// end closes sessions and returns their participants.
func (s *Server) end(sessions ...*session) []participant {
	s.mu.Lock()
	defer s.mu.Unlock()
	var participants []participant
	for _, ended := range sessions {
		s.sessions.Take(ended.id)
		participants = append(participants, ended.participants...)
	}
	return participants
}

// sharedWith returns the sessions in which a partner takes part, oldest first, and its part in each.
func (s *Server) sharedWith(entityID string) (sessions []*session, parts []participant) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, open := range s.sessions.All() {
		if i := slices.IndexFunc(open.participants, func(p participant) bool { return p.partner.EntityID == entityID }); i >= 0 {
			sessions, parts = append(sessions, open), append(parts, open.participants[i])
		}
	}
	return sessions, parts
}
