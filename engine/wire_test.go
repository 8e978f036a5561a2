package engine_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

func withSAML11(r *rig) {
	for _, p := range r.config.Partnerships[:2] {
		p.Name, p.Protocol, p.Signing.Requests, p.SSO.RequestBinding = p.Name+"-saml11", "saml11", false, ""
		r.config.Partnerships = append(r.config.Partnerships, p)
	}
}

// received returns every message that the engine sent to either mock.
func (r *rig) received() (all []journal.Entry) {
	for _, entry := range slices.Concat(r.idp.Journal(mockidp.Filter{}), r.sp.Journal(mocksp.Filter{})) {
		if entry.Direction == journal.Received && entry.XML != "" {
			all = append(all, entry)
		}
	}
	return all
}

func (r *rig) driveEveryFlow() {
	const artifact = "&ProtocolBinding=" + urn.BindingArtifact
	const logoutBy = logout + "?ProtocolBinding="
	toConsumer := r.asserting(public + "intersitetransfer?NAME=mock-sp-saml11&TARGET=/")
	flows := [][]string{
		{r.sp.URL + "/login?signed=true&isPassive=true"}, {r.asserting(toMockSP + artifact)},
		{toConsumer}, {toConsumer + "&ProtocolBinding=" + urn.BindingArtifact1},
		{r.relying(toMockIdP + artifact)}, {r.idp.SignOnURL(mockidp.SignOn{Protocol: mockidp.SAML11, Binding: "artifact", RelayState: "/"})},
	}
	for via, uri := range map[mockidp.Binding]string{"redirect": urn.BindingRedirect, "post": urn.BindingPOST, "soap": urn.BindingSOAP} {
		flows = append(flows,
			[]string{r.asserting(toMockSP), r.asserting(logoutBy + uri)}, []string{r.asserting(toMockSP), r.sp.URL + "/logout?via=" + string(via)},
			[]string{r.relying(toMockIdP), r.relying(logoutBy + uri)}, []string{r.relying(toMockIdP), r.idp.LogoutURL(via)})
	}
	for _, links := range flows {
		c := r.client()
		for _, link := range links {
			end := c.signOn(link)
			r.Expect(end.status).To(Equal(200), "%s: %s", link, end.cause())
		}
	}
}

func TestEveryMessagePassesTheSchemasAndXmlsec(t *testing.T) {
	for _, kind := range []keys.Kind{keys.RSA, keys.ECDSA} {
		t.Run(string(kind), func(t *testing.T) {
			r := newRig(t, func(r *rig) {
				r.config.Keys = append(r.config.Keys, pemKey(t, kind, "signer"))
				r.config.Partnerships[0].Signing = engine.Signing{Key: "signer", Sign: "both"}
				relying := &r.config.Partnerships[1]
				relying.Signing = engine.Signing{Key: "signer", Requests: true}
				relying.SSO = engine.SSO{RequestBinding: "post", NameIDFormat: "email", AllowCreate: true}
			}, withSAML11, func(r *rig) {
				r.config.Partnerships[1].Context = engine.Context{Classes: []string{"Password"}, Comparison: "minimum"}
			})
			r.driveEveryFlow()

			documents, kinds := [][]byte{r.metadata("idp"), r.metadata("sp")}, map[string]bool{}
			for _, entry := range r.received() {
				documents = append(documents, []byte(entry.XML))
				r.Expect(entry.Broken).To(BeEmpty(), "%s by %s", entry.Kind, entry.Binding)
				if entry.Binding != "redirect" {
					xmlcheck.Signatures(t, []byte(entry.XML), xmlcheck.Key(t, kind, "signer").Certificate)
				}
				version := "2.0"
				if strings.Contains(entry.XML, urn.Protocol1) {
					version = "1.1"
				}
				kinds[fmt.Sprint(version, " ", entry.Kind, " ", entry.Binding)] = true
			}
			xmlcheck.Schema(t, documents...)
			r.Expect(slices.Collect(maps.Keys(kinds))).To(ContainElements(
				"2.0 AuthnRequest post", "2.0 Response post", "2.0 ArtifactResolve soap", "2.0 ArtifactResponse soap",
				"2.0 LogoutRequest redirect", "2.0 LogoutRequest post", "2.0 LogoutRequest soap",
				"2.0 LogoutResponse redirect", "2.0 LogoutResponse post", "2.0 LogoutResponse soap",
				"1.1 Response post", "1.1 Response artifact", "1.1 Request soap"))
		})
	}
}

func TestXmlsecDecryptsEveryMode(t *testing.T) {
	r := newRig(t)
	recipient := xmlcheck.Key(t, keys.RSA, "mock-sp")
	p := r.config.Partnerships[0]
	p.Assertion.Attributes = []engine.Mapping{{Name: "groups"}}
	p.Encryption = engine.Encryption{Assertion: true, NameID: true, Attributes: true}
	ciphers := p.Encryption.Cipher.Choices()
	for _, cipher := range ciphers {
		p.Encryption.Cipher = engine.Cipher(cipher)
		r.Expect(r.engine.Apply(t.Context(), p)).To(Succeed())
		r.client().signOn(r.asserting(toMockSP))
		sent := r.received()
		document := []byte(sent[len(sent)-1].XML)
		r.Expect(string(document)).To(And(ContainSubstring(cipher), Not(ContainSubstring("alice"))))
		xmlcheck.Schema(t, document)

		root, err := xmlread.Parse(xmlcheck.Decrypt(t, document, recipient))
		r.Expect(err).NotTo(HaveOccurred())
		assertion := xmlread.Bytes(root.FindElement(".//Assertion"))
		xmlcheck.Schema(t, assertion)
		xmlcheck.Signatures(t, assertion, xmlcheck.Key(t, keys.RSA, "idp").Certificate)
		r.Expect(string(assertion)).NotTo(Or(ContainSubstring("alice"), ContainSubstring("staff")))
		plain := xmlcheck.Decrypt(t, xmlcheck.Decrypt(t, assertion, recipient), recipient)
		r.Expect(string(plain)).To(And(ContainSubstring(">"+alice+"<"), ContainSubstring(">staff<")))
	}
	r.Expect(ciphers).To(HaveLen(6))
}

func TestMetadataAsksForSignedAssertionsWhereAPartnershipDemandsThem(t *testing.T) {
	r := newRig(t)
	r.Expect(string(r.metadata("sp"))).NotTo(ContainSubstring("WantAssertionsSigned"))
	demanding := r.config.Partnerships[1]
	demanding.Signing.Sign = "assertion"
	r.Expect(r.engine.Apply(t.Context(), demanding)).To(Succeed())
	r.Expect(string(r.metadata("sp"))).To(ContainSubstring(`WantAssertionsSigned="true"`))
}
