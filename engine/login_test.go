package engine_test

import (
	"net/http"
	"net/url"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/mockidp"
)

func TestALoginFormWorksInItsOwnBrowserAlone(t *testing.T) {
	r := newRig(t)
	owner, other := r.client(), r.client()
	form := owner.get(r.asserting(toMockSP))
	other.get(r.asserting(toMockSP))
	r.Expect(other.follow(form).cause()).To(ContainSubstring("came from another browser"))
	r.Expect(other.get(r.asserting("/whoami")).status).To(Equal(http.StatusUnauthorized))
	r.Expect(owner.follow(form).body).To(ContainSubstring(alice))
}

func TestALinkServesItsOwnIdentityProviderAlone(t *testing.T) {
	r := newRig(t, func(r *rig) {
		r.config.Partnerships[1].Provisioning.Type, r.config.Partnerships[1].SSO.AllowCreate = "local", true
	})
	other := mockidp.New(t, mockidp.Config{EntityID: "urn:other", Key: xmlcheck.Key(t, keys.RSA, "mock-sp")})
	second := r.config.Partnerships[1]
	second.Name, second.Partner = "other", engine.Partner{Metadata: string(other.Metadata())}
	r.Expect(r.engine.Apply(t.Context(), second)).To(Succeed())
	r.Expect(other.AddPartner(mockidp.Partner{Metadata: string(r.metadata("sp"))})).To(Succeed())

	arrive := func(idp *mockidp.Server, entityID string) (client, page) {
		r.Expect(idp.Enqueue(mockidp.Outcome{User: "bob", NameID: &mockidp.NameID{Value: "same", Format: urn.FormatPersistent}})).To(Succeed())
		c := r.client()
		return c, c.post(c.get(r.relying(public + "saml2authnrequest?ProviderID=" + url.QueryEscape(entityID))).form())
	}
	first, form := arrive(r.idp, "urn:fedrig:mock-idp")
	first.follow(form)
	again, _ := arrive(r.idp, "urn:fedrig:mock-idp")
	r.Expect(again.whoami().Account).To(Equal("alice"))
	stranger, form := arrive(other, "urn:other")
	r.Expect(form.body).To(ContainSubstring("Link your account"))
	r.Expect(stranger.whoami()).To(BeZero())
}
