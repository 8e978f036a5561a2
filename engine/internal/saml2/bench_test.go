package saml2_test

import (
	"crypto/x509"
	"encoding/xml"
	"net/url"
	"testing"
	"time"

	"github.com/crewjam/saml"
	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine/internal/claim"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/engine/internal/saml2"
	"github.com/fedrig/fedrig/engine/openformat"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// BenchmarkVerify takes one response, signed at both levels, from its bytes to its subject.
func BenchmarkVerify(b *testing.B) {
	g, now, key := NewWithT(b), time.Now(), xmlcheck.Key(b, keys.RSA, "idp")
	idp := &registry.Local{Side: partnership.Asserting, EntityID: "urn:idp", BaseURL: "https://idp.example", Keys: []keys.Pair{key}}
	sp := &registry.Local{Side: partnership.Relying, EntityID: "urn:sp", BaseURL: "https://sp.example"}
	terms := partnership.Partnership{
		Protocol: partnership.SAML2, Signing: partnership.Signing{Sign: partnership.SignBoth},
	}
	response, err := saml2.Builder{Now: now, Entry: &registry.Entry{Partnership: terms, Local: idp, Remote: metadata.Entity{EntityID: sp.EntityID}, Key: key}}.
		Response(sp.Consumer(partnership.SAML2), claim.Claim{
			NameID: claim.NameID{Value: "alice"}, InResponseTo: "_request", AuthnInstant: now, AuthnContext: urn.ClassProtectedPassword, SessionEnds: now.Add(time.Hour),
			Attributes: []openformat.Attribute{{Name: "mail", Values: []string{"alice@example.test"}}, {Name: "groups", Values: []string{"staff", "admins"}}},
		})
	g.Expect(err).NotTo(HaveOccurred())
	message := xmlread.Bytes(response)

	b.Run("crewjam", func(b *testing.B) {
		consumer, err := url.Parse(sp.Consumer(partnership.SAML2))
		g.Expect(err).NotTo(HaveOccurred())
		stock := saml.ServiceProvider{EntityID: sp.EntityID, AcsURL: *consumer, IDPMetadata: &saml.EntityDescriptor{}}
		g.Expect(xml.Unmarshal(idp.Metadata(nil).XML(), stock.IDPMetadata)).To(Succeed())
		for b.Loop() {
			if assertion, err := stock.ParseXMLResponse(message, []string{"_request"}, *consumer); err != nil || assertion.Subject.NameID.Value != "alice" {
				b.Fatalf("%#v", err)
			}
		}
	})
	b.Run("engine", func(b *testing.B) {
		entry := &registry.Entry{Partnership: terms, Local: sp, Remote: metadata.Entity{EntityID: idp.EntityID}, Trusted: []*x509.Certificate{key.Certificate}}
		for b.Loop() {
			root, err := xmlread.Parse(message)
			if err != nil {
				b.Fatal(err)
			}
			if c, err := (saml2.Reader{Reader: &claim.Reader{Entry: entry, Now: now}}).Response(root); err != nil || c.NameID.Value != "alice" {
				b.Fatal(err)
			}
		}
	})
}
