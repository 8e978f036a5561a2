package target

import (
	"maps"
	"slices"

	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/urn"
)

// FeaturesOf returns what the target has: what its metadata and its file imply, unless the
// file's own list says otherwise.
func (t *Target) FeaturesOf(role *metadata.Role) map[scenarios.Feature]bool {
	offers := func(endpoints metadata.Endpoints, bindings ...string) bool {
		return len(endpoints.With(bindings...)) > 0
	}
	has := map[scenarios.Feature]bool{
		scenarios.LogoutRedirect: offers(role.SingleLogout, urn.BindingRedirect),
		scenarios.LogoutPOST:     offers(role.SingleLogout, urn.BindingPOST),
		scenarios.LogoutSOAP:     offers(role.SingleLogout, urn.BindingSOAP),
		scenarios.SingleLogout:   offers(role.SingleLogout, urn.BindingRedirect, urn.BindingPOST, urn.BindingSOAP),
		scenarios.StartsLogout:   t.Logout != "",
	}
	if t.Role == scenarios.SP {
		has[scenarios.Artifact] = offers(role.AssertionConsumer, urn.BindingArtifact)
		has[scenarios.SAML11] = offers(role.AssertionConsumer, urn.BindingPOST1)
		has[scenarios.SAML11Artifact] = offers(role.AssertionConsumer, urn.BindingArtifact1)
		has[scenarios.Encryption] = len(role.Encryption) > 0
		has[scenarios.SignedRequests] = role.AuthnRequestsSigned
		has[scenarios.SecondUser] = true
	} else {
		has[scenarios.Artifact] = role.SAML2() && offers(role.ArtifactResolution, urn.BindingSOAP)
		has[scenarios.SAML11] = offers(role.SingleSignOn, urn.BindingShibboleth)
		has[scenarios.PostRequests] = offers(role.SingleSignOn, urn.BindingPOST)
		has[scenarios.SignedRequests] = role.WantAuthnRequestsSigned
		has[scenarios.PersistentID] = slices.Contains(role.NameIDFormats, urn.FormatPersistent)
		has[scenarios.TransientID] = slices.Contains(role.NameIDFormats, urn.FormatTransient)
		has[scenarios.Unsolicited] = t.Start != ""
		has[scenarios.SecondUser] = t.Users.Bob.Username != ""
	}
	maps.Copy(has, t.Features)
	return has
}
