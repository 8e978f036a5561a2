package metadata_test

import (
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"fmt"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
)

func entity(id string, certificates ...*x509.Certificate) string {
	var chain string
	for _, certificate := range certificates {
		chain += "<X509Certificate>\n  " + base64.StdEncoding.EncodeToString(certificate.Raw) + "&#13;\n</X509Certificate>"
	}
	return `<EntityDescriptor entityID="` + id + `"><RoleDescriptor xmlns:fed="urn:ws-federation" fed:type="unknown"/>
<SPSSODescriptor protocolSupportEnumeration="` + urn.Protocol + `">
<KeyDescriptor><KeyInfo xmlns="` + urn.DSig + `"><X509Data>` + chain + `</X509Data></KeyInfo></KeyDescriptor>
<AssertionConsumerService Binding="` + urn.BindingPOST + `" Location="javascript:alert(1)" index="1"/>
<AssertionConsumerService Binding="` + urn.BindingPOST + `" Location="https://sp.example/first" index="7"/>
<AssertionConsumerService Binding="` + urn.BindingPOST + `" Location="https://sp.example/second" index="2"/>
</SPSSODescriptor></EntityDescriptor>`
}

func aggregate(entities ...string) string {
	return `<EntitiesDescriptor xmlns="` + urn.Metadata + `">` + strings.Join(entities, "\n") + `</EntitiesDescriptor>`
}

func TestAwkwardMetadataIsRead(t *testing.T) {
	g := NewWithT(t)
	authority, owner := xmlcheck.Key(t, keys.ECDSA, "authority"), xmlcheck.Key(t, keys.RSA, "owner")
	der, err := x509.CreateCertificate(rand.Reader, &x509.Certificate{Subject: pkix.Name{CommonName: "leaf"}}, authority.Certificate, owner.Key.Public(), authority.Key)
	g.Expect(err).NotTo(HaveOccurred())
	leaf, err := x509.ParseCertificate(der)
	g.Expect(err).NotTo(HaveOccurred())
	const id = `my "app" ?a=1&b`
	document := []byte(aggregate(entity("urn:first"), aggregate(entity("my &quot;app&quot; ?a=1&amp;b", authority.Certificate, leaf))))

	g.Expect(metadata.ParseOne(document, "")).Error().To(MatchError(ContainSubstring(`pick one by entity ID: "urn:first", "my \"app\" ?a=1&b"`)))
	picked, err := metadata.ParseOne(document, id)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(picked.SP.Signing).To(ConsistOf(leaf), "the authority of a chain does not sign for the partner")
	g.Expect(picked.SP.Encryption).To(ConsistOf(leaf))
	endpoint, _ := picked.SP.AssertionConsumer.Default()
	g.Expect(endpoint.Location).To(Equal("https://sp.example/first"))
	g.Expect(picked.Warnings).To(ConsistOf(ContainSubstring("javascript:")))

	picked.Warnings = nil
	g.Expect(metadata.ParseOne(picked.XML(), "")).To(Equal(picked))
}

func TestSignedMetadataPassesTheSchemaAndXmlsec(t *testing.T) {
	g := NewWithT(t)
	key := xmlcheck.Key(t, keys.RSA, "owner")
	read, err := metadata.ParseOne([]byte(aggregate(entity("urn:sp", key.Certificate))), "")
	g.Expect(err).NotTo(HaveOccurred())
	signed, err := read.SignedXML(key)
	g.Expect(err).NotTo(HaveOccurred())
	xmlcheck.Schema(t, signed)
	xmlcheck.Signatures(t, signed, key.Certificate)
	g.Expect(xmlcheck.Validate(t, []byte(strings.Replace(string(signed), "entityID", "entityId", 1)))).NotTo(Succeed(), "the schema check can fail")
}

func BenchmarkAggregate(b *testing.B) {
	certificate := xmlcheck.Key(b, keys.RSA, "owner").Certificate
	for _, size := range []int{1_000, 10_000} {
		entities := make([]string, size)
		for i := range entities {
			entities[i] = entity(fmt.Sprint("urn:sp:", i), certificate, certificate)
		}
		document := []byte(aggregate(entities...))
		b.Run(fmt.Sprint(size, " entities"), func(b *testing.B) {
			b.SetBytes(int64(len(document)))
			for b.Loop() {
				if read, err := metadata.Parse(document); err != nil || len(read) != size {
					b.Fatal(len(read), err)
				}
			}
		})
	}
}
