package mocksp

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"

	"github.com/fedrig/fedrig/internal/journal"
)

// scripted is what a link sends: a request or a logout.
type scripted struct {
	id      string
	request *Request
	logout  *Logout
}

// RequestLink adds a link to the home page that starts a sign-on as scripted.
// It fails where the script is wrong, or the partner's metadata lacks what it needs.
func (s *Server) RequestLink(script Request) (Link, error) {
	if _, err := s.prepare(script); err != nil {
		return Link{}, err
	}
	return s.addLink(scripted{request: &script}), nil
}

// LogoutLink adds a link to the home page that starts a single logout as scripted.
func (s *Server) LogoutLink(script Logout) (Link, error) {
	if err := script.Validate(); err != nil {
		return Link{}, err
	}
	return s.addLink(scripted{logout: &script}), nil
}

func (s *Server) addLink(link scripted) Link {
	link.id = strconv.FormatInt(s.lastLink.Add(1), 10)
	_, script := link.caption()
	s.links.Put(link.id, link, len(script))
	return Link{Page: s.URL + "/?link=" + link.id, Selector: "#link-" + link.id, URL: s.URL + "/links/" + link.id}
}

// caption returns the link's text, and its script as JSON.
func (l scripted) caption() (text, script string) {
	if l.logout != nil {
		encoded, _ := json.Marshal(l.logout) // plain values always encode
		return "Log out", string(encoded)
	}
	encoded, _ := json.Marshal(l.request)
	return "Sign in", string(encoded)
}

func (s *Server) serveLink(w http.ResponseWriter, r *http.Request) {
	switch link := s.links.Get(r.PathValue("id")); {
	case link.request != nil:
		s.startSignOn(w, *link.request)
	case link.logout != nil:
		s.startLogout(w, r, *link.logout)
	default:
		s.cannotSend(w, ResultSignOn, fmt.Errorf("there is no link %q; a reset forgets them all", r.PathValue("id")))
	}
}

// serveLogin starts a sign-on with the few choices that fit into a plain link.
func (s *Server) serveLogin(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	s.startSignOn(w, Request{
		Partner: query.Get("partner"), Protocol: Protocol(query.Get("protocol")),
		Via: Binding(query.Get("via")), Binding: Binding(query.Get("binding")), RelayState: query.Get("relayState"),
		Signed: query.Get("signed") == "true", ForceAuthn: query.Get("forceAuthn") == "true", IsPassive: query.Get("isPassive") == "true",
	})
}

// cannotSend records and shows a script that could not be carried out, so that it is never taken for a refusal.
func (s *Server) cannotSend(w http.ResponseWriter, kind ResultKind, err error) {
	entry := s.base.Journal.Add(Entry{Kind: journal.ScriptError, Note: err.Error()})
	result := Result{Kind: kind, Exchange: entry.Exchange, Failure: entry.Note, Unreachable: true}
	s.showResult(w, s.conclude(&verdict{Result: result, size: len(entry.Note)}))
}
