package mockprovisioner

import (
	"errors"
	"net/http"

	"github.com/fedrig/fedrig/internal/control"
	"github.com/fedrig/fedrig/internal/web"
)

var errProxied = errors.New("the journal and the control API are not offered through the engine's proxy; call the mock itself")

// controlRoutes refuses what comes through the engine's proxy, which would make any user look like this machine.
func (s *Server) controlRoutes(token string) http.HandlerFunc {
	mux := http.NewServeMux()
	api := control.Mount(mux, control.Mock{Party: party, URL: s.URL, Token: token, Journal: s.journal, Reset: s.Reset})
	control.Do(api, "PUT /engine", "Set the partnership's secrets and URLs", s.SetEngine)
	control.Do(api, "PUT /script", "Set the script for the users who arrive from now on", s.SetScript)
	control.Get(api, "/arrivals", "List who arrived, with all that was delivered", s.Arrivals)
	control.Do(api, "POST /release", "End the wait of every user under the outcome slow", func(control.None) error {
		s.Release()
		return nil
	})
	return func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("X-Forwarded-Prefix") != "" {
			web.WriteJSONError(w, http.StatusForbidden, errProxied)
			return
		}
		mux.ServeHTTP(w, r)
	}
}
