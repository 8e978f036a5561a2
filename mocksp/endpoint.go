package mocksp

import (
	"crypto/x509"
	"net/url"
	"slices"

	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/urn"
)

const (
	logoutPath     = "/slo"
	soapLogoutPath = "/slo/soap"
	endpointQuery  = "?tenant=a&lang=en"
)

// consumer is an assertion consumer service.
type consumer struct {
	name     Endpoint
	index    int
	protocol Protocol
	binding  Binding
	// path may have a query.
	path     string
	unlisted bool
}

var consumers = []consumer{
	{name: EndpointPOST, index: 0, protocol: SAML2, binding: POST, path: "/acs/post"},
	{name: EndpointArtifact, index: 1, protocol: SAML2, binding: Artifact, path: "/acs/artifact"},
	{name: EndpointSecondPOST, index: 2, protocol: SAML2, binding: POST, path: "/acs/second-post"},
	{name: EndpointQueryPOST, index: 3, protocol: SAML2, binding: POST, path: "/acs/query-post" + endpointQuery},
	{name: EndpointQueryArtifact, index: 4, protocol: SAML2, binding: Artifact, path: "/acs/query-artifact" + endpointQuery},
	{name: EndpointSAML11POST, index: 5, protocol: SAML11, binding: POST, path: "/acs/saml11-post"},
	{name: EndpointSAML11Artifact, index: 6, protocol: SAML11, binding: Artifact, path: "/acs/saml11-artifact"},
	// These two have the index of a listed endpoint, so that a request can pair a good index with a bad URL.
	{name: EndpointUnregistered, protocol: SAML2, binding: POST, path: "/acs/unregistered", unlisted: true},
	{name: EndpointExtended, protocol: SAML2, binding: POST, path: "/acs/post/extended", unlisted: true},
}

func endpointNames() []Endpoint {
	names := make([]Endpoint, len(consumers))
	for i, c := range consumers {
		names[i] = c.name
	}
	return names
}

func findConsumer(match func(consumer) bool) (consumer, bool) {
	if i := slices.IndexFunc(consumers, match); i >= 0 {
		return consumers[i], true
	}
	return consumer{}, false
}

func consumerNamed(name Endpoint) consumer {
	c, _ := findConsumer(func(c consumer) bool { return c.name == name })
	return c
}

// consumerAt returns the service that a request reached. One that lost its query is another, unregistered one.
func consumerAt(reached *url.URL) consumer {
	c, found := findConsumer(func(c consumer) bool {
		own, _ := url.Parse(c.path) // a constant
		for name := range own.Query() {
			if reached.Query().Get(name) != own.Query().Get(name) {
				return false
			}
		}
		return own.Path == reached.Path
	})
	if !found {
		return consumer{name: EndpointUnregistered, protocol: SAML2, path: reached.Path, unlisted: true}
	}
	return c
}

func (s *Server) lists(c consumer) bool {
	return !c.unlisted && (len(s.config.Bindings) == 0 || slices.Contains(s.config.Bindings, c.binding))
}

func (s *Server) defaultConsumer() consumer {
	c, _ := findConsumer(func(c consumer) bool {
		return s.lists(c) && (s.config.DefaultEndpoint == "" || c.name == s.config.DefaultEndpoint)
	})
	return c
}

// Metadata returns the document that an identity provider needs to trust the mock.
func (s *Server) Metadata() []byte {
	role := &metadata.Role{
		Protocols:            []string{urn.Protocol, urn.Protocol11},
		Signing:              s.keys.Certificates(),
		Encryption:           []*x509.Certificate{s.Certificate()},
		AuthnRequestsSigned:  s.config.SignRequests,
		WantAssertionsSigned: s.config.WantAssertionsSigned,
	}
	for _, c := range consumers {
		if !s.lists(c) {
			continue
		}
		endpoint := metadata.Endpoint{Binding: mock.BindingURI(c.protocol, c.binding), Location: s.URL + c.path, Index: c.index}
		if c == s.defaultConsumer() {
			endpoint.Default = new(true)
		}
		role.AssertionConsumer = append(role.AssertionConsumer, endpoint)
	}
	for _, b := range s.config.LogoutBindings {
		endpoint := metadata.Endpoint{Binding: mock.BindingURI(SAML2, b), Location: s.URL + logoutPath}
		if b == SOAP {
			endpoint.Location = s.URL + soapLogoutPath
		}
		role.SingleLogout = append(role.SingleLogout, endpoint)
	}
	return metadata.Entity{EntityID: s.EntityID, SP: role}.XML()
}
