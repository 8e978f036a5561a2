package mockprovisioner

import (
	"cmp"
	"net/http"

	"github.com/fedrig/fedrig/internal/control"
	"github.com/fedrig/fedrig/internal/mock"
)

// isolation is the part of Config that a mock made over HTTP can have for itself. It has its parent's token,
// and without an engine of its own its parent's.
type isolation struct {
	Engine Engine `json:"engine,omitzero" yaml:"engine,omitempty"`
	Script Script `json:"script,omitzero" yaml:"script,omitempty"`
}

func (s *Server) mountControl(mux *http.ServeMux) {
	api := mock.Mount(s.base, mux, s.Reset, s.isolate)
	control.Do(api, "PUT /engine", "Set the partnership's secrets and URLs", s.SetEngine)
	control.Do(api, "PUT /script", "Set the script for the users who arrive from now on", s.SetScript)
	control.Get(api, "/arrivals", "List who arrived, with all that was delivered", s.Arrivals)
	control.Do(api, "POST /release", "End the wait of every user under the outcome slow", func(control.None) error {
		s.Release()
		return nil
	})
}

func (s *Server) isolate(base *mock.Base, _ string, own isolation) (entityID string, err error) {
	s.mu.Lock()
	engine := cmp.Or(own.Engine, s.engine)
	s.mu.Unlock()
	_, err = newServer(base, engine, own.Script)
	return "", err
}
