// Package metadata reads and writes SAML metadata, for SAML 2.0 and for SAML 1.1 in its terms.
package metadata

import (
	"crypto/x509"
	"slices"
	"time"

	"github.com/fedrig/fedrig/internal/urn"
)

// ContentType is the media type of a metadata document.
const ContentType = "application/samlmetadata+xml"

// Entity is one party. A role that it does not play is nil.
type Entity struct {
	EntityID   string
	ValidUntil time.Time
	IdP, SP    *Role
	// Warnings tell of parts that could not be read and were left out.
	Warnings []string
}

// Role is what an entity publishes as identity provider or as service provider.
type Role struct {
	Protocols []string
	// A key with no stated use is in both lists.
	Signing, Encryption []*x509.Certificate
	EncryptionMethods   []string
	NameIDFormats       []string

	SingleSignOn, AssertionConsumer, ArtifactResolution, SingleLogout Endpoints

	WantAuthnRequestsSigned, AuthnRequestsSigned, WantAssertionsSigned bool
}

// SAML2 reports whether the role speaks SAML 2.0. A nil role speaks nothing.
func (r *Role) SAML2() bool { return r != nil && slices.Contains(r.Protocols, urn.Protocol) }

// SAML11 reports whether the role speaks SAML 1.1.
func (r *Role) SAML11() bool {
	return r != nil && (slices.Contains(r.Protocols, urn.Protocol11) || slices.Contains(r.Protocols, urn.Protocol1))
}

// Endpoint is one URL of a service. Index and Default matter for assertion consumers and artifact resolution.
type Endpoint struct {
	Binding          string
	Location         string
	ResponseLocation string
	Index            int
	// Default is nil where isDefault is absent.
	Default *bool
}

// Endpoints are a service's endpoints, in the order of the document.
type Endpoints []Endpoint

// With returns the endpoints that have one of the bindings.
func (e Endpoints) With(bindings ...string) Endpoints {
	return slices.DeleteFunc(slices.Clone(e), func(endpoint Endpoint) bool { return !slices.Contains(bindings, endpoint.Binding) })
}

// Default returns the first endpoint marked as the default, else the first not marked otherwise, else the first.
func (e Endpoints) Default() (Endpoint, bool) {
	if len(e) == 0 {
		return Endpoint{}, false
	}
	at := slices.IndexFunc(e, func(endpoint Endpoint) bool { return endpoint.Default != nil && *endpoint.Default })
	if at < 0 {
		at = slices.IndexFunc(e, func(endpoint Endpoint) bool { return endpoint.Default == nil })
	}
	return e[max(at, 0)], true
}

// At returns the endpoint with that index.
func (e Endpoints) At(index int) (Endpoint, bool) {
	for _, endpoint := range e {
		if endpoint.Index == index {
			return endpoint, true
		}
	}
	return Endpoint{}, false
}
