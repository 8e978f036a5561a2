package mocksp

import (
	"cmp"
	"fmt"
	"net/http"
	"strconv"

	"github.com/fedrig/fedrig/internal/control"
	"github.com/fedrig/fedrig/internal/mock"
)

// isolation is the part of Config that a mock made over HTTP can have for itself. It has its parent's keys and token.
type isolation struct {
	EntityID             string    `json:"entityID,omitempty" yaml:"entityID,omitempty"`
	Partners             []Partner `json:"partners,omitempty" yaml:"partners,omitempty"`
	SignRequests         bool      `json:"signRequests,omitempty" yaml:"signRequests,omitempty"`
	WantAssertionsSigned bool      `json:"wantAssertionsSigned,omitempty" yaml:"wantAssertionsSigned,omitempty"`
}

type resolveCall struct {
	Artifact string  `json:"artifact" yaml:"artifact"`
	Proof    Proof   `json:"proof,omitempty" yaml:"proof,omitempty"`
	Faults   []Fault `json:"faults,omitempty" yaml:"faults,omitempty"`
}

type logoutScript struct {
	Answer LogoutAnswer `json:"answer" yaml:"answer"`
}

func (s *Server) mountControl(mux *http.ServeMux) {
	api := mock.Mount(s.base, mux, s.Reset, s.isolate)
	mock.MountParty(mux, api, s, s.keys, func(document string) Partner { return Partner{Metadata: document} })
	control.Handle(api, "POST /requests", "Make a link that starts a sign-on", func(_ *http.Request, script Request) (Link, error) {
		return s.RequestLink(script)
	})
	control.Handle(api, "POST /logouts", "Make a link that starts a single logout", func(_ *http.Request, script Logout) (Link, error) {
		return s.LogoutLink(script)
	})
	control.Handle(api, "POST /resolutions", "Resolve an artifact, and judge the answer", func(r *http.Request, call resolveCall) (Result, error) {
		return s.Resolve(r.Context(), call.Artifact, Resolution{call.Proof, call.Faults})
	})
	control.Do(api, "PUT /logout-answer", "Set how LogoutRequests are treated", func(script logoutScript) error { return s.AnswerLogout(script.Answer) })
	control.Handle(api, "GET /results?after", "List the verdicts, oldest first, or those after a number", s.listResults)
	control.Get(api, "/faults", "Describe every fault", Faults)
}

func (s *Server) isolate(base *mock.Base, id string, own isolation) (entityID string, err error) {
	config := s.config
	config.EntityID, config.Partners = cmp.Or(own.EntityID, defaultEntityID+":"+id), own.Partners
	config.SignRequests, config.WantAssertionsSigned = own.SignRequests, own.WantAssertionsSigned
	_, err = newServer(base, config, s.keys.Copy())
	return config.EntityID, err
}

func (s *Server) listResults(r *http.Request, _ control.None) ([]Result, error) {
	var after int
	if text := r.URL.Query().Get("after"); text != "" {
		var err error
		if after, err = strconv.Atoi(text); err != nil {
			return nil, fmt.Errorf("after is %q; use a result's number", text)
		}
	}
	return s.results.Where(func(result Result) bool { return result.Number > after }), nil
}
