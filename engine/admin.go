package engine

import (
	"cmp"
	"crypto/rand"
	"net/http"
	"net/url"

	"github.com/fedrig/fedrig/internal/web"
)

// Admin is the listener of the admin pages and API.
type Admin struct {
	// Listen defaults to a free port on loopback.
	Listen string `json:"listen,omitempty"`
	// BaseURL is how others reach the listener.
	BaseURL string `json:"baseURL,omitempty"`
	// Token defaults to a generated one.
	Token string `json:"token,omitempty"`
}

func (e *Engine) serveAdmin(config Config) error {
	if config.Admin == nil {
		return nil
	}
	server, err := web.Listen(web.Site{Listen: config.Admin.Listen, PublicURL: config.Admin.BaseURL})
	if err != nil {
		return fieldError("admin", err)
	}
	e.servers, e.adminURL, e.adminToken = append(e.servers, server), server.URL, cmp.Or(config.Admin.Token, rand.Text())
	server.Serve(http.NotFoundHandler())
	return nil
}

// AdminURL returns the base URL of administration, or "" where Config.Admin was nil.
func (e *Engine) AdminURL() string { return e.adminURL }

// AdminToken returns the bearer token of the admin API.
func (e *Engine) AdminToken() string { return e.adminToken }

// AdminLink returns a URL that signs a browser in to the admin pages.
func (e *Engine) AdminLink() string {
	return e.adminURL + "/login?token=" + url.QueryEscape(e.adminToken)
}
