package registry

import (
	"cmp"
	"crypto/x509"
	"slices"

	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
)

// Entry is a stored partnership with all that it refers to. Entries are shared: never change one.
type Entry struct {
	partnership.Partnership
	// Revision changes with every write, so that two editors cannot overwrite each other.
	Revision int64
	// Problems is empty for a partnership that can work. A stored one gains some if its key or entity goes away.
	Problems partnership.Problems

	// Local is nil only where Problems says so. Role is the partner's, and never nil.
	Local  *Local
	Remote metadata.Entity
	Role   *metadata.Role
	// Trusted holds the keys that the partner signs with.
	Trusted []*x509.Certificate
	// Bindings are the enabled bindings for responses, POST first.
	Bindings []partnership.Binding

	Key            keys.Pair
	DecryptionKeys []keys.Pair
	Accounts       directory.Directory
	Channel        binding.BackChannel
	// Limits are those on the partner's messages.
	Limits binding.Limits

	// fileDigest tells which version of the configuration file this partnership last came from, if any.
	fileDigest string
}

// FromFile reports whether the configuration file names this partnership.
func (e *Entry) FromFile() bool { return e.fileDigest != "" }

// Works reports whether the partnership signs anyone in.
func (e *Entry) Works() bool {
	return e.State == partnership.Active && len(e.Problems.Invalid)+len(e.Problems.Missing) == 0
}

// Enabled reports whether responses may travel by a binding.
func (e *Entry) Enabled(binding partnership.Binding) bool {
	return slices.Contains(e.Bindings, binding)
}

// BindingOf returns the binding of responses that a URI names in this partnership's protocol, or "".
func (e *Entry) BindingOf(uri string) partnership.Binding {
	for _, binding := range [...]partnership.Binding{partnership.POST, partnership.Artifact} {
		if binding.URI(e.Protocol) == uri {
			return binding
		}
	}
	return ""
}

// SignedRequests reports whether AuthnRequests are signed, by our choice or by the partner's metadata.
func (e *Entry) SignedRequests() bool {
	return e.Protocol == partnership.SAML2 && (e.Signing.Requests || e.Role.AuthnRequestsSigned || e.Role.WantAuthnRequestsSigned)
}

// EncryptionCertificate returns the partner's first key that content can be encrypted for, or nil.
func (e *Entry) EncryptionCertificate() *x509.Certificate {
	if at := slices.IndexFunc(e.Role.Encryption, IsRSA); at >= 0 {
		return e.Role.Encryption[at]
	}
	return nil
}

// SignOnLink returns the link that starts sign-on, or "" where there is none. A SAML 1.1 consumer has no link of
// its own, so its link leads to the producer's Shibboleth-style endpoint, if the metadata names one.
func (e *Entry) SignOnLink() string {
	if e.Local == nil || e.Remote.EntityID == "" {
		return ""
	}
	link := func(path, name string) string {
		return binding.WithQuery(e.Local.BaseURL+path, binding.Query(binding.Field{Name: name, Value: e.Remote.EntityID}))
	}
	switch {
	case e.Protocol == partnership.SAML2 && e.Side == partnership.Asserting:
		return link(PathSSO, "SPID")
	case e.Protocol == partnership.SAML2:
		return link(PathAuthnRequest, "ProviderID")
	case e.Side == partnership.Asserting:
		return link(PathIntersiteTransfer, "CONSUMERID")
	}
	for _, endpoint := range e.Role.SingleSignOn.With(urn.BindingShibboleth) {
		return binding.WithQuery(endpoint.Location, binding.Query(
			binding.Field{Name: "providerId", Value: e.Local.EntityID}, binding.Field{Name: "shire", Value: e.Local.Consumer(e.Protocol)},
			binding.Field{Name: "target", Value: cmp.Or(e.Application.Target, e.Local.BaseURL+"/")}))
	}
	return ""
}
