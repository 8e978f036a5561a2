package mocksp

import (
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/fedrig/fedrig/internal/control"
)

// The bodies of the control API that are no type of the Go API.
type (
	resolveCall struct {
		Artifact string  `json:"artifact" yaml:"artifact"`
		Proof    Proof   `json:"proof,omitempty" yaml:"proof,omitempty"`
		Faults   []Fault `json:"faults,omitempty" yaml:"faults,omitempty"`
	}
	logoutScript struct {
		Answer LogoutAnswer `json:"answer" yaml:"answer"`
	}
	clockShift struct {
		Advance Duration `json:"advance" yaml:"advance"`
	}
	clock struct {
		Now time.Time `json:"now"`
	}
)

func (s *Server) mountControl(mux *http.ServeMux) {
	api := control.Mount(mux, control.Mock{Party: party, URL: s.URL, Token: s.config.Token, Journal: s.journal, Reset: s.Reset})

	control.Do(api, "POST /partners", "Trust an identity provider, in place of any with its entity ID", s.AddPartner)
	control.Handle(api, "POST /requests", "Make a link that starts a sign-on", func(_ *http.Request, script Request) (Link, error) {
		return s.RequestLink(script)
	})
	control.Handle(api, "DELETE /partners?entityID", "Stop trusting an identity provider", func(r *http.Request, none control.None) (control.None, error) {
		return none, control.Missing(s.RemovePartner(r.URL.Query().Get("entityID")))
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
	control.Do(api, "POST /rotate-key", "Make a new key, and keep the current one as the second", func(control.None) error { return s.RotateKey() })
	control.Handle(api, "POST /clock", "Move the clock, backwards too", func(_ *http.Request, shift clockShift) (clock, error) {
		s.Advance(time.Duration(shift.Advance))
		return clock{s.now().UTC()}, nil
	})
}

func (s *Server) listResults(r *http.Request, _ control.None) ([]Result, error) {
	var after int
	if text := r.URL.Query().Get("after"); text != "" {
		var err error
		if after, err = strconv.Atoi(text); err != nil {
			return nil, fmt.Errorf("after is %q; use a result's number", text)
		}
	}
	return slices.DeleteFunc(s.Results(), func(result Result) bool { return result.Number <= after }), nil
}
