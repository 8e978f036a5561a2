package mockidp

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/fedrig/fedrig/internal/control"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/web"
)

const pathIsolated = "/mocks/"

// clock is the body of the routes that read and move the mock's time.
type clock struct {
	Now time.Time `json:"now"`
}

type clockShift struct {
	Advance Duration `json:"advance" yaml:"advance"`
}

// isolation is the part of Config that a mock made over HTTP can have for itself. It has its parent's keys and token.
type isolation struct {
	EntityID  string    `json:"entityID,omitempty" yaml:"entityID,omitempty"`
	Dialect   Dialect   `json:"dialect,omitempty" yaml:"dialect,omitempty"`
	Users     []User    `json:"users,omitempty" yaml:"users,omitempty"`
	AutoLogin string    `json:"autoLogin,omitempty" yaml:"autoLogin,omitempty"`
	Partners  []Partner `json:"partners,omitempty" yaml:"partners,omitempty"`
	Strict    bool      `json:"strict,omitempty" yaml:"strict,omitempty"`
	Rules     []Rule    `json:"rules,omitempty" yaml:"rules,omitempty"`
}

type isolatedMock struct {
	ID       string `json:"id"`
	URL      string `json:"url"`
	EntityID string `json:"entityID"`
	Metadata string `json:"metadata"`
}

type signInRequest struct {
	URL  string `json:"url" yaml:"url"`
	User string `json:"user" yaml:"user"`
}

type signInResult struct {
	URL        string `json:"url"`
	StatusCode int    `json:"statusCode"`
	Body       string `json:"body"`
	// Cookie is the value of the Cookie header with which to go on as that user.
	Cookie string `json:"cookie"`
}

func (s *Server) mountControl(mux *http.ServeMux) {
	api := control.Mount(mux, control.Mock{Party: party, URL: s.URL, Token: s.config.Token, Journal: s.journal, Reset: s.Reset})

	control.Do(api, "POST /outcomes", "Queue an outcome for the next message", func(o Outcome) error { return s.Enqueue(o) })
	control.Get(api, "/outcomes", "List the outcomes that are still queued", s.Queued)
	control.Do(api, "PUT /rules", "Replace the standing rules", func(rules []Rule) error { return s.SetRules(rules...) })
	control.Get(api, "/faults", "Describe every fault", Faults)

	control.Do(api, "PUT /users", "Replace the users", func(all []User) error { return s.SetUsers(all...) })
	control.Do(api, "POST /partners", "Register a service provider, in place of any with its entity ID", s.AddPartner)
	control.Handle(api, "DELETE /partners?entityID", "Forget a service provider", func(r *http.Request, _ control.None) (control.None, error) {
		return control.None{}, control.Missing(s.RemovePartner(r.URL.Query().Get("entityID")))
	})

	control.Handle(api, "POST /clock", "Move the clock, backwards too", func(_ *http.Request, shift clockShift) (clock, error) {
		s.Advance(time.Duration(shift.Advance))
		return clock{s.now().UTC()}, nil
	})
	control.Do(api, "POST /rotate-key", "Sign with the next key, or a new one, and drop the current key from the metadata", func(control.None) error {
		s.RotateKey()
		return nil
	})

	control.Handle(api, "POST /sign-in", "Sign a user in to an application, with the mock playing the browser", s.signInFor)

	if s.isolated != nil {
		control.Handle(api, "POST /mocks", "Make a mock with a script, sessions and journal of its own, under a URL of its own", s.isolate)
		control.Handle(api, "DELETE /mocks/{id}", "Remove such a mock", s.removeIsolated)
		mux.HandleFunc(pathIsolated+"{id}/", s.serveIsolated)
	}
}

// Queued returns the outcomes that no message has taken yet.
func (s *Server) Queued() []Outcome {
	s.mu.Lock()
	defer s.mu.Unlock()
	return append([]Outcome{}, s.queue...)
}

func (s *Server) signInFor(r *http.Request, asked signInRequest) (signInResult, error) {
	start, err := web.ParseURL(asked.URL)
	if err != nil {
		return signInResult{}, fieldError("url", "%v", err)
	}
	visit, err := s.signIn(r.Context(), asked.URL, asked.User, s.mayVisit)
	if err != nil {
		return signInResult{}, err
	}
	var cookies []string
	for _, cookie := range visit.Client.Jar.Cookies(start) {
		if cookie.Name != s.cookieName {
			cookies = append(cookies, cookie.String())
		}
	}
	return signInResult{visit.URL, visit.StatusCode, visit.Body, strings.Join(cookies, "; ")}, nil
}

// mayVisit keeps the sign-in route to the sites that the mock would answer.
func (s *Server) mayVisit(site *url.URL) bool {
	origin := web.Origin(site.String())
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, p := range s.partners {
		if slices.ContainsFunc(p.SP.AssertionConsumer, func(e metadata.Endpoint) bool { return web.Origin(e.Location) == origin }) {
			return true
		}
	}
	return s.config.AllowAnyPartner || web.IsLocalHost(site.Hostname()) || origin == web.Origin(s.URL)
}

func (s *Server) isolate(_ *http.Request, own isolation) (isolatedMock, error) {
	id := strings.ToLower(rand.Text()[:12])
	config := s.config
	config.EntityID = cmp.Or(own.EntityID, defaultEntityID+":"+id)
	config.Dialect, config.Strict = cmp.Or(own.Dialect, config.Dialect), own.Strict
	config.AutoLogin, config.Partners, config.Rules = own.AutoLogin, own.Partners, own.Rules
	if len(own.Users) > 0 {
		config.Users = slices.Clone(own.Users)
	}
	config.Key, _ = s.keys.named("current")
	mock, err := newServer(config, s.listener, s.URL+pathIsolated+id)
	if err != nil {
		return isolatedMock{}, err
	}
	mock.handler = http.StripPrefix(pathIsolated+id, mock.routes())

	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.isolated) == maxIsolated {
		return isolatedMock{}, fmt.Errorf("there are %d mocks already; delete those that you are done with", maxIsolated)
	}
	s.isolated[id] = mock
	return isolatedMock{id, mock.URL, mock.EntityID, mock.URL + "/metadata"}, nil
}

var errNoSuchMock = errors.New("there is no mock with that id; make one with POST /control/mocks")

func (s *Server) removeIsolated(r *http.Request, _ control.None) (control.None, error) {
	s.mu.Lock()
	mock := s.isolated[r.PathValue("id")]
	delete(s.isolated, r.PathValue("id"))
	s.mu.Unlock()
	if mock == nil {
		return control.None{}, control.Missing(errNoSuchMock)
	}
	mock.Reset()
	mock.client.CloseIdleConnections()
	return control.None{}, nil
}

func (s *Server) serveIsolated(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	mock := s.isolated[r.PathValue("id")]
	s.mu.Unlock()
	if mock == nil {
		web.WriteJSONError(w, http.StatusNotFound, errNoSuchMock)
		return
	}
	mock.handler.ServeHTTP(w, r)
}
