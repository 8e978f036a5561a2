package mockidp

import (
	"net/http"

	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
)

// Paths under the base URL.
const (
	pathSSO        = "/sso"
	pathStart      = "/start"
	pathLogin      = "/login"
	pathArtifact   = "/artifact"
	pathSLO        = "/slo"
	pathSLOSOAP    = "/slo/soap"
	pathLogout     = "/logout"
	pathShibboleth = "/saml11/sso"
	pathArtifact11 = "/saml11/artifact"
)

func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	for pattern, handler := range map[string]http.HandlerFunc{
		"GET /{$}":               s.serveHome,
		"GET " + pathSSO:         s.serveAuthnRequest,
		"POST " + pathSSO:        s.serveAuthnRequest,
		"GET " + pathStart:       s.serveStart,
		"GET " + pathShibboleth:  s.serveShibbolethRequest,
		"GET " + pathLogin:       s.serveResume,
		"POST " + pathLogin:      s.serveLogin,
		"POST " + pathArtifact:   s.serveResolution,
		"POST " + pathArtifact11: s.serveResolution,
		"GET " + pathSLO:         s.serveSLO,
		"POST " + pathSLO:        s.serveSLO,
		"POST " + pathSLOSOAP:    s.serveSOAPLogout,
		"GET " + pathLogout:      s.serveLogoutStart,
	} {
		mux.HandleFunc(pattern, handler)
	}
	s.mountControl(mux)
	return mux
}

// Metadata returns the mock's metadata, for SAML 2.0 and SAML 1.1.
func (s *Server) Metadata() []byte {
	role := &metadata.Role{
		Protocols:     []string{urn.Protocol, urn.Protocol11, urn.Shibboleth1},
		Signing:       s.keys.Certificates(),
		NameIDFormats: []string{urn.FormatEmail, urn.FormatPersistent, urn.FormatTransient, urn.FormatUnspecified},
		SingleSignOn: metadata.Endpoints{
			{Binding: urn.BindingRedirect, Location: s.SSOURL},
			{Binding: urn.BindingPOST, Location: s.SSOURL},
			{Binding: urn.BindingShibboleth, Location: s.URL + pathShibboleth},
		},
		ArtifactResolution: metadata.Endpoints{
			{Binding: urn.BindingSOAP, Location: s.URL + pathArtifact},
			{Binding: urn.BindingSOAP1, Location: s.URL + pathArtifact11, Index: 1},
		},
		SingleLogout: metadata.Endpoints{
			{Binding: urn.BindingRedirect, Location: s.URL + pathSLO},
			{Binding: urn.BindingPOST, Location: s.URL + pathSLO},
			{Binding: urn.BindingSOAP, Location: s.URL + pathSLOSOAP},
		},
	}
	document := metadata.Entity{EntityID: s.EntityID, IdP: role}.XML()
	if s.config.Dialect == Entra {
		return append([]byte("\uFEFF"), document...)
	}
	return document
}
