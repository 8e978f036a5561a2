package engine

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"

	"github.com/fedrig/fedrig/engine/internal/admin"
	"github.com/fedrig/fedrig/engine/internal/admin/api"
	"github.com/fedrig/fedrig/engine/internal/admin/pages"
	"github.com/fedrig/fedrig/internal/adminapi"
	"github.com/fedrig/fedrig/internal/web"
)

// shortestExposedToken keeps a token that other machines may try from being guessed.
const shortestExposedToken = 16

// Admin is the listener of the admin pages and API.
type Admin struct {
	// Listen defaults to a free port on loopback.
	Listen string `json:"listen,omitempty"`
	// BaseURL is how others reach the listener. It has no path. Port 0 in it stands for the port that was bound.
	BaseURL string `json:"baseURL,omitempty"`
	// Token defaults to one that is made on first use and kept in the store.
	Token string `json:"token,omitempty"`
}

func (e *Engine) serveAdmin(ctx context.Context, config Config) error {
	if config.Admin == nil {
		return nil
	}
	base, err := url.Parse(config.Admin.BaseURL)
	if err != nil || strings.Trim(base.Path, "/")+base.RawQuery+base.Fragment != "" {
		return fieldError("admin.baseURL", errors.New("give a scheme, a host and a port alone, as in https://admin.example.com"))
	}
	server, err := listen(web.Site{Listen: config.Admin.Listen, PublicURL: config.Admin.BaseURL}, *base)
	if err != nil {
		return fieldError("admin", err)
	}
	e.servers, e.adminURL, e.adminToken = append(e.servers, server), server.URL, config.Admin.Token
	if e.adminToken == "" {
		if e.adminToken, err = admin.KeptToken(ctx, e.store); err != nil {
			return fmt.Errorf("keeping the admin token: %w", err)
		}
	}
	if err := checkToken(e.adminToken, server.IsLoopback()); err != nil {
		return fieldError("admin.token", err)
	}
	service := &admin.Service{Registry: e.registry, Store: e.store, Trace: e.trace, Now: e.now, URL: e.adminURL, Token: e.adminToken}
	mux := http.NewServeMux()
	mux.Handle(adminapi.Prefix+"/", api.New(service))
	mux.Handle("/", pages.New(service))
	server.Serve(mux)
	if config.DataDir != "" {
		e.leaveContact(config.DataDir, *server.Addr)
	}
	return nil
}

func checkToken(token string, loopback bool) error {
	if strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return errors.New("the token travels in a header: use ASCII letters, digits and marks, with no spaces")
	}
	if !loopback && len(token) < shortestExposedToken {
		return fmt.Errorf("other machines can reach this listener, so its token needs at least %d characters", shortestExposedToken)
	}
	return nil
}

// leaveContact lets commands find this engine. It is a convenience, so an engine runs without it.
func (e *Engine) leaveContact(dataDir string, address net.TCPAddr) {
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	contact := adminapi.Contact{URL: "http://" + address.String(), BaseURL: e.adminURL, Token: e.adminToken}
	if err := contact.Leave(dataDir); err != nil {
		e.trace.Logger.Warn("commands will need --admin and --token to reach this engine", "cause", err)
	}
	e.cleanups = append(e.cleanups, func() error {
		contact.Withdraw(dataDir)
		return nil
	})
}

// AdminURL returns the base URL of administration, or "" where Config.Admin was nil.
func (e *Engine) AdminURL() string { return e.adminURL }

// AdminToken returns the bearer token of the admin API.
func (e *Engine) AdminToken() string { return e.adminToken }

// AdminLink returns a URL that signs a browser in to the admin pages.
func (e *Engine) AdminLink() string {
	return e.adminURL + "/login?token=" + url.QueryEscape(e.adminToken)
}
