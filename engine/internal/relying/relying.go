// Package relying is the service provider of SAML 2.0 and the consumer of SAML 1.1. A verified message of either
// becomes a claim, and from there one line of steps runs: identify, provision, open the session, deliver.
package relying

import (
	"net/http"
	"time"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/internal/web"
)

// sentRequest is an AuthnRequest that waits for its answer.
type sentRequest struct {
	party.Flow
	Target string    `json:"target,omitempty"`
	Force  bool      `json:"force,omitempty"`
	Issued time.Time `json:"issued"`
	// Provisioning is the state that the browser had pending. The answer ends it, and by POST brings no cookies.
	Provisioning string `json:"provisioning,omitempty"`
}

// Side is one relying entity.
type Side struct {
	requests     party.Table[sentRequest]
	used         party.Table[bool]
	provisioning party.Table[party.Arrival]
	linking      *party.Login[party.Arrival]
	upstream     *http.Transport
}

// New adds the relying side's paths.
func New(p *party.Party, mux *http.ServeMux) *Side {
	s := &Side{
		requests:     party.Table[sentRequest]{Kind: "request"},
		used:         party.Table[bool]{Kind: "assertion"},
		provisioning: party.Table[party.Arrival]{Kind: "provisioning"},
		linking:      party.NewLogin[party.Arrival]("Link your account", "Log in to your account here, once, to link it to your identity at"),
		upstream:     web.Transport(nil),
	}
	s.upstream.ResponseHeaderTimeout = 5 * time.Minute
	mux.Handle(registry.PathAuthnRequest, p.Handle(s.sendRequest, fail))
	mux.Handle(registry.PathConsumer2, p.Handle(s.consumer(partnership.SAML2), fail))
	mux.Handle(registry.PathConsumer11, p.Handle(s.consumer(partnership.SAML11), fail))
	mux.Handle(registry.PathLogin, p.Handle(s.finishLinking, fail, http.MethodPost))
	mux.Handle(pathCookies, p.Handle(setAttributeCookies, fail, http.MethodGet))
	mux.Handle(pathProvisioningProxy+"/", p.Handle(s.proxyProvisioning, fail))
	mux.Handle(pathApplicationProxy+"/", p.Handle(s.proxyApplication, fail))
	mux.Handle(registry.PathUsersAPI, p.Handle(createUser, party.JSONError, http.MethodPost))
	return s
}

// Close drops the proxy's idle connections.
func (s *Side) Close() { s.upstream.CloseIdleConnections() }
