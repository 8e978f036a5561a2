package registry

import (
	"crypto/rsa"
	"crypto/x509"
	"slices"
	"time"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
)

// The paths that a local entity serves.
const (
	PathSSO                = "/affwebservices/public/saml2sso"
	PathArtifactResolution = "/affwebservices/public/saml2ars"
	PathIntersiteTransfer  = "/affwebservices/public/intersitetransfer"
	PathAssertionRetriever = "/affwebservices/assertionretriever"
	PathAuthnRequest       = "/affwebservices/public/saml2authnrequest"
	PathConsumer2          = "/affwebservices/public/saml2assertionconsumer"
	PathConsumer11         = "/affwebservices/public/samlcc"
	PathLogout             = "/affwebservices/public/saml2slo"
	PathLogoutSOAP         = "/affwebservices/public/saml2slosoap"
	PathLogin              = "/affwebservices/public/login"
	PathUsersAPI           = "/affwebservices/provisioning/users"
)

// Local is a local entity with every default filled in.
type Local struct {
	Name     string
	Side     partnership.Side
	EntityID string
	BaseURL  string
	// KeyAliases and Keys are the same keys, of which the first signs.
	KeyAliases      []string
	Keys            []keys.Pair
	CookieDomain    string
	SessionLifetime time.Duration
	LoginContext    string
}

// Consumer returns the URL at which a relying entity takes a protocol's responses.
func (l *Local) Consumer(protocol partnership.Protocol) string {
	if protocol == partnership.SAML11 {
		return l.BaseURL + PathConsumer11
	}
	return l.BaseURL + PathConsumer2
}

// Metadata describes the entity to every partner: both protocols, all bindings, and each key that it or one of
// the given partnerships uses. It asks for signed requests only where all of those do, and for signed
// assertions where any does.
func (l *Local) Metadata(entries []*Entry) metadata.Entity {
	pairs := slices.Clone(l.Keys)
	decrypting := slices.Clone(l.Keys)
	signedRequests := len(entries) > 0
	for _, entry := range entries {
		pairs, decrypting = append(pairs, entry.Key), append(decrypting, entry.DecryptionKeys...)
		signedRequests = signedRequests && (entry.SignedRequests() || entry.Protocol == partnership.SAML11)
	}
	signedRequests = signedRequests && slices.ContainsFunc(entries, (*Entry).SignedRequests)
	all := []partnership.Binding{partnership.POST, partnership.Artifact}
	entity := l.describe([]partnership.Protocol{partnership.SAML2, partnership.SAML11}, all, pairs, decrypting, signedRequests)
	if entity.SP != nil {
		entity.SP.WantAssertionsSigned = slices.ContainsFunc(entries, (*Entry).signedAssertions)
	}
	return entity
}

func (e *Entry) signedAssertions() bool {
	return e.Signing.Sign == partnership.SignAssertion || e.Signing.Sign == partnership.SignBoth
}

// Metadata describes the local entity as this partnership has it, finished or not.
func (e *Entry) Metadata() metadata.Entity {
	bindings := e.SSO.Bindings
	if len(bindings) == 0 {
		bindings = []partnership.Binding{partnership.POST, partnership.Artifact}
	}
	signing := append([]keys.Pair{e.Key}, e.Local.Keys...)
	entity := e.Local.describe([]partnership.Protocol{e.Protocol}, bindings, signing, e.DecryptionKeys, e.SignedRequests())
	if entity.SP != nil {
		entity.SP.WantAssertionsSigned = e.signedAssertions()
	}
	return entity
}

func (l *Local) describe(protocols []partnership.Protocol, bindings []partnership.Binding, signing, decrypting []keys.Pair, signedRequests bool) metadata.Entity {
	role := &metadata.Role{Signing: certificates(signing), WantAuthnRequestsSigned: signedRequests, AuthnRequestsSigned: signedRequests}
	at := func(binding, path string, index int) metadata.Endpoint {
		return metadata.Endpoint{Binding: binding, Location: l.BaseURL + path, Index: index}
	}
	for _, protocol := range protocols {
		// Indexes are the same in every export: 0 and 1 for SAML 2.0, 2 and 3 for SAML 1.1.
		index, resolution := 0, at(urn.BindingSOAP, PathArtifactResolution, 0)
		if protocol == partnership.SAML11 {
			index, resolution = 2, at(urn.BindingSOAP1, PathAssertionRetriever, 1)
			role.Protocols = append(role.Protocols, urn.Protocol11)
			if l.Side == partnership.Asserting {
				role.Protocols = append(role.Protocols, urn.Shibboleth1)
			}
			role.SingleSignOn = append(role.SingleSignOn, at(urn.BindingShibboleth, PathIntersiteTransfer, 0))
		} else {
			role.Protocols = append(role.Protocols, urn.Protocol)
			role.SingleSignOn = append(role.SingleSignOn, at(urn.BindingRedirect, PathSSO, 0), at(urn.BindingPOST, PathSSO, 0))
			role.SingleLogout = metadata.Endpoints{
				at(urn.BindingRedirect, PathLogout, 0), at(urn.BindingPOST, PathLogout, 0), at(urn.BindingSOAP, PathLogoutSOAP, 0),
			}
			role.Encryption = slices.DeleteFunc(certificates(decrypting), func(c *x509.Certificate) bool { return !IsRSA(c) })
		}
		for offset, binding := range [...]partnership.Binding{partnership.POST, partnership.Artifact} {
			if slices.Contains(bindings, binding) {
				consumer := metadata.Endpoint{Binding: binding.URI(protocol), Location: l.Consumer(protocol), Index: index + offset}
				role.AssertionConsumer = append(role.AssertionConsumer, consumer)
			}
		}
		if l.Side == partnership.Asserting && slices.Contains(bindings, partnership.Artifact) {
			role.ArtifactResolution = append(role.ArtifactResolution, resolution)
		}
	}
	if l.Side == partnership.Asserting {
		role.NameIDFormats = []string{urn.FormatEmail, urn.FormatPersistent, urn.FormatTransient}
		role.AssertionConsumer = nil
		return metadata.Entity{EntityID: l.EntityID, IdP: role}
	}
	role.SingleSignOn, role.AssertionConsumer[0].Default = nil, new(true)
	return metadata.Entity{EntityID: l.EntityID, SP: role}
}

// IsRSA reports whether content can be encrypted for a certificate.
func IsRSA(certificate *x509.Certificate) bool {
	_, ok := certificate.PublicKey.(*rsa.PublicKey)
	return ok
}

func certificates(pairs []keys.Pair) []*x509.Certificate {
	var distinct []*x509.Certificate
	for _, pair := range pairs {
		if pair.Certificate != nil && !slices.ContainsFunc(distinct, pair.Certificate.Equal) {
			distinct = append(distinct, pair.Certificate)
		}
	}
	return distinct
}
