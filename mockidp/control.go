package mockidp

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/control"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/web"
)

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
	api := mock.Mount(s.base, mux, s.Reset, s.isolate)
	mock.MountParty(mux, api, s, s.keys, func(document string) Partner { return Partner{Metadata: document} })
	control.DoEach(api, "POST /outcomes", "Queue outcomes for the next messages", s.Enqueue)
	control.Get(api, "/outcomes", "List the outcomes that are still queued", s.Queued)
	control.DoEach(api, "PUT /rules", "Replace the standing rules", s.SetRules)
	control.DoEach(api, "PUT /users", "Replace the users", s.SetUsers)
	control.Get(api, "/faults", "Describe every fault", Faults)
	control.Handle(api, "POST /sign-in", "Sign a user in to an application, with the mock playing the browser", s.signInFor)
}

func (s *Server) signInFor(r *http.Request, asked signInRequest) (signInResult, error) {
	start, err := web.ParseURL(asked.URL)
	if err != nil {
		return signInResult{}, mock.FieldError("url", "%v", err)
	}
	visit, err := s.signIn(r.Context(), asked.URL, asked.User, s.mayVisit)
	if err != nil {
		return signInResult{}, err
	}
	var cookies []string
	for _, cookie := range visit.Client.Jar.Cookies(start) {
		if cookie.Name != s.base.CookieName() {
			cookies = append(cookies, cookie.String())
		}
	}
	return signInResult{visit.URL, visit.StatusCode, visit.Body, strings.Join(cookies, "; ")}, nil
}

// mayVisit keeps the sign-in route to the sites that the mock would answer.
func (s *Server) mayVisit(site *url.URL) bool {
	origin := web.Origin(site.String())
	for _, p := range s.partners.All() {
		if slices.ContainsFunc(p.SP.AssertionConsumer, func(e metadata.Endpoint) bool { return web.Origin(e.Location) == origin }) {
			return true
		}
	}
	return s.config.AllowAnyPartner || web.IsLocalHost(site.Hostname()) || origin == web.Origin(s.URL)
}

func (s *Server) isolate(base *mock.Base, id string, own isolation) (entityID string, err error) {
	config := s.config
	config.EntityID = cmp.Or(own.EntityID, defaultEntityID+":"+id)
	config.Dialect, config.Strict = cmp.Or(own.Dialect, config.Dialect), own.Strict
	config.AutoLogin, config.Partners, config.Rules = own.AutoLogin, own.Partners, own.Rules
	if len(own.Users) > 0 {
		config.Users = own.Users
	}
	_, err = newServer(base, config, s.keys.Copy())
	return config.EntityID, err
}
