package engine_test

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlread"
)

const (
	resolver   = public + "saml2ars"
	resolver11 = "/affwebservices/assertionretriever"
)

func TestAWrongLinkOrRequestIsRefusedWithItsCause(t *testing.T) {
	r := newRig(t, withSAML11, func(r *rig) {
		r.config.Partnerships[2].Partner.Metadata = strings.ReplaceAll(string(r.sp.Metadata()), r.sp.EntityID, "urn:legacy")
	})
	asking := func(field string, change edit) string {
		return r.asserting(public + "saml2sso?" + binding.RedirectQuery(field, r.signed(r.message("mock-sp", "AuthnRequest", ""), "", change), ""))
	}
	for cause, link := range map[string]string{
		"link has no SPID":                      r.asserting(public + "saml2sso"),
		"is for saml11, not saml2":              r.asserting(public + "saml2sso?SPID=urn:legacy"),
		`ProtocolBinding "post" is unknown`:     r.asserting(toMockSP + "&ProtocolBinding=post"),
		"sign-on has expired":                   r.asserting(public + "saml2sso?resume=forgotten"),
		`shire "http://elsewhere.invalid/"`:     r.asserting(public + "intersitetransfer?providerId=urn:legacy&shire=http://elsewhere.invalid/"),
		"XML":                                   r.asserting(public + "saml2sso?" + binding.RedirectQuery(binding.Request, []byte("<a"), "")),
		"not a SAMLResponse":                    asking(binding.Response, unchanged),
		`"first" is not a number`:               asking(binding.Request, set(".", "AssertionConsumerServiceIndex", "first")),
		"Index 99 is not registered":            asking(binding.Request, set(".", "AssertionConsumerServiceIndex", "99")),
		`elsewhere.invalid/" is not registered`: asking(binding.Request, set(".", "AssertionConsumerServiceURL", "http://elsewhere.invalid/")),
		"outside the allowed origins":           r.relying(toMockIdP + "&RelayState=javascript:alert(1)"),
	} {
		refused := r.client().stopping().get(link)
		r.Expect(refused.cause()).To(ContainSubstring(cause))
		r.Expect(refused.status).To(BeElementOf(http.StatusBadRequest, http.StatusForbidden), cause)
	}
}

func TestAPartnerThatTakesNoRequestsIsNamed(t *testing.T) {
	r := newRig(t, func(r *rig) {
		described := r.parse(r.idp.Metadata())
		for _, endpoint := range described.FindElements(".//SingleSignOnService") {
			endpoint.CreateAttr("Binding", urn.BindingSOAP)
		}
		r.config.Partnerships[1].Partner.Metadata = string(xmlread.Bytes(described))
	})
	r.Expect(r.client().stopping().get(r.relying(toMockIdP)).cause()).To(ContainSubstring("has no SingleSignOnService"))
}

// artifact returns one that waits for the mock SP.
func (r *rig) artifact() string {
	c := r.client()
	c.signOn(r.asserting(toMockSP))
	location, err := url.Parse(c.stopping().get(r.asserting(toMockSP + "&ProtocolBinding=" + urn.BindingArtifact)).header.Get("Location"))
	r.Expect(err).NotTo(HaveOccurred())
	return location.Query().Get(binding.Artifact)
}

func (r *rig) artifactResolve(artifact, signer string, change edit) []byte {
	return r.signed(r.message("mock-sp", "ArtifactResolve", "<p:Artifact>"+artifact+"</p:Artifact>"), signer, change)
}

func TestAWrongResolutionIsRefusedAndLeavesTheArtifact(t *testing.T) {
	r := newRig(t, withSAML11)
	c, artifact := r.client(), r.artifact()
	saml11 := func(change edit) []byte {
		return r.signed(r.parse(fmt.Appendf(nil, `<Request xmlns=%q RequestID="_1" MajorVersion="1" MinorVersion="1" IssueInstant=%q>
			<AssertionArtifact>%s</AssertionArtifact></Request>`, urn.Protocol1, r.in(0), artifact)), "mock-sp", change)
	}
	for cause, answer := range map[string]page{
		"SOAP request cannot be read": c.call(r.asserting(resolver), []byte("<a")),
		"VersionMismatch":             c.call(r.asserting(resolver), r.artifactResolve(artifact, "mock-sp", set(".", "Version", "3.0"))),
		"is a SAML 2.0 artifact":      c.call(r.asserting(resolver11), saml11(unchanged)),
		"not a SAML 1.1 Request":      c.call(r.asserting(resolver11), saml11(rename("Response"))),
		"has no IssueInstant":         c.call(r.asserting(resolver11), saml11(unset(".", "IssueInstant"))),
	} {
		r.Expect(answer.body).To(And(ContainSubstring(cause), Not(ContainSubstring(alice))))
	}
	r.Expect(c.call(r.asserting(resolver), r.artifactResolve(artifact, "mock-sp", unchanged)).body).To(ContainSubstring(alice))
}

func TestOnlyTheProofThatThePartnershipNamesCounts(t *testing.T) {
	r := newRig(t, func(r *rig) {
		r.config.Entities[0].BaseURL, r.config.Entities[0].TLSKey = "https://localhost:0", "idp"
		r.config.Partnerships[0].BackChannel = engine.BackChannel{Username: "partner", Password: secret}
	})
	trust := web.Trusting(nil, []*x509.Certificate{xmlcheck.Key(t, keys.RSA, "idp").Certificate})
	r.transport.TLSClientConfig = trust
	plain, certified := r.client(), r.client()
	presenting := trust.Clone()
	presenting.Certificates = []tls.Certificate{xmlcheck.Key(t, keys.RSA, "mock-sp").TLS()}
	certified.http.Transport = web.Transport(presenting)
	defer certified.http.CloseIdleConnections()

	at, p := r.asserting(resolver), r.config.Partnerships[0]
	for _, demanded := range p.BackChannel.Proof.Choices() {
		p.BackChannel.Proof = engine.Proof(demanded)
		r.Expect(r.engine.Apply(t.Context(), p)).To(Succeed())
		unsigned := func() []byte { return r.artifactResolve(r.artifact(), "", unchanged) }
		for given, answer := range map[string]page{
			"signature":    plain.call(at, r.artifactResolve(r.artifact(), "mock-sp", unchanged)),
			"basic":        plain.call(at, unsigned(), "partner", secret),
			"certificate":  certified.call(at, unsigned()),
			"another name": plain.call(at, unsigned(), "stranger", secret),
			"nothing":      plain.call(at, unsigned()),
		} {
			r.Expect(strings.Contains(answer.body, alice)).To(Equal(given == demanded), "%s where %s is demanded", given, demanded)
		}
	}
}

func TestALoginFormIsUsedOnce(t *testing.T) {
	r := newRig(t)
	c := r.client()
	action, fields := c.get(r.asserting(toMockSP)).form()
	fields.Set("username", "alice")
	fields.Set("password", "alice")
	r.Expect(successes(func() bool { return strings.Contains(c.post(action, fields).body, binding.Response) })).To(Equal(1))
	r.Expect(c.post(action, fields).cause()).To(ContainSubstring("was used"))
}

func TestAFlowEndsWithItsPartnership(t *testing.T) {
	r := newRig(t, onDisk)
	c := r.client()
	form := c.get(r.asserting(toMockSP))
	r.config.Partnerships = r.config.Partnerships[1:]
	r.restart()
	r.Expect(c.follow(form).cause()).To(ContainSubstring(`"mock-sp" no longer exists`))
}

func TestAStoredPartnershipThatLostItsKeySignsNobodyIn(t *testing.T) {
	var stored engine.Partnership
	r := newRig(t, onDisk, func(r *rig) {
		stored, r.config.Partnerships = r.config.Partnerships[0], r.config.Partnerships[1:]
		r.config.Keys = append(r.config.Keys, pemKey(t, keys.RSA, "extra"))
	})
	stored.Signing.Key = "extra"
	r.Expect(r.engine.Apply(t.Context(), stored)).To(Succeed())
	r.Expect(r.client().get(r.asserting(toMockSP)).body).To(ContainSubstring(`id="login"`))
	r.config.Keys = r.config.Keys[:2]
	r.restart()
	r.Expect(r.client().get(r.asserting(toMockSP)).status).To(Equal(http.StatusInternalServerError))
}
