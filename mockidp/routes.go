package mockidp

import (
	"net/http"

	"github.com/fedrig/fedrig/internal/binding"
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

// googleQuery is part of that dialect's entity ID and sign-on URL.
const googleQuery = "?idpid=C0fedrig1"

// identity returns the default entity ID and the sign-on URL of a mock at this base URL.
func identity(url string, dialect Dialect) (entityID, ssoURL string) {
	if dialect == Google {
		return url + "/o/saml2" + googleQuery, url + pathSSO + googleQuery
	}
	return defaultEntityID, url + pathSSO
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

// SignOn describes a sign-on that starts at the mock.
type SignOn struct {
	// Partner is a registered entity ID. It defaults to the first.
	Partner string
	// Binding defaults to that of the partner's default endpoint.
	Binding Binding
	// RelayState is the TARGET in SAML 1.1.
	RelayState string
	// Protocol defaults to SAML2.
	Protocol Protocol
}

// SignOnURL returns the link that sends a partner an unsolicited response.
func (s *Server) SignOnURL(start SignOn) string {
	return s.link(pathStart, binding.Field{Name: "partner", Value: start.Partner}, binding.Field{Name: "protocol", Value: string(start.Protocol)},
		binding.Field{Name: "binding", Value: string(start.Binding)}, binding.Field{Name: "relayState", Value: start.RelayState})
}

// LogoutURL returns the link that ends the browser's session at the mock and at each of its partners.
// Without a binding, each partner gets the first that it has of Redirect, POST and SOAP.
func (s *Server) LogoutURL(via Binding) string {
	return s.link(pathLogout, binding.Field{Name: "via", Value: string(via)})
}

func (s *Server) link(path string, fields ...binding.Field) string {
	if query := binding.Query(fields...); query != "" {
		return s.URL + path + "?" + query
	}
	return s.URL + path
}
