package saml11_test

import (
	"bytes"
	"crypto/x509"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"
	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine/internal/claim"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/engine/internal/saml11"
	"github.com/fedrig/fedrig/engine/openformat"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlread"
)

func sample(t *testing.T, name string) []byte {
	data, err := os.ReadFile(xmlcheck.Samples(t, name)[0])
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func parse(t testing.TB, data []byte) *etree.Element {
	root, err := xmlread.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	return root
}

// readerFor is the consumer that the response's first assertion was made for, at the time that it was made.
func readerFor(t testing.TB, response *etree.Element, trusted ...*x509.Certificate) saml11.Reader {
	issued, err := claim.Time(response.FindElement("Assertion"), "IssueInstant")
	if err != nil {
		t.Fatal(err)
	}
	return saml11.Reader{Reader: &claim.Reader{Now: issued, Entry: &registry.Entry{
		Partnership: partnership.Partnership{Protocol: partnership.SAML11, Signing: partnership.Signing{AllowWeak: true}},
		Local:       &registry.Local{EntityID: xmlread.Text(response.FindElement(".//Audience"))},
		Remote:      metadata.Entity{EntityID: saml11.ClaimedIssuer(response)}, Trusted: trusted,
	}}}
}

func TestSimpleSAMLphpsResponseIsRead(t *testing.T) {
	g := NewWithT(t)
	response := parse(t, sample(t, "peers/simplesamlphp-saml11-response.xml"))
	trusted, err := keys.ParseCertificates(sample(t, "peers/simplesamlphp.cert.pem"))
	g.Expect(err).NotTo(HaveOccurred())
	read, err := readerFor(t, response, trusted...).Response(response, xmlread.Attr(response, "Recipient"), "")
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(read.NameID.Value).To(And(Not(BeEmpty()), Equal(xmlread.Text(response.FindElement(".//NameIdentifier")))))
	g.Expect(read.Attributes).To(HaveLen(len(response.FindElements(".//Attribute"))))
}

// AD FS sends its assertion in WS-Federation, so it is wrapped here as the answer to an artifact would be.
func TestADFSsAssertionVerifies(t *testing.T) {
	g := NewWithT(t)
	assertion := parse(t, sample(t, "responses/adfs-saml11.assertion.xml"))
	trusted, err := keys.ParseCertificates(sample(t, "responses/adfs-saml11.cert.pem"))
	g.Expect(err).NotTo(HaveOccurred())
	response, err := saml11.Builder{Entry: &registry.Entry{Key: xmlcheck.Key(t, keys.RSA, "wrapper")}}.Response("urn:recipient", "", assertion)
	g.Expect(err).NotTo(HaveOccurred())
	reader := readerFor(t, response, append(trusted, xmlcheck.Key(t, keys.RSA, "wrapper").Certificate)...)
	read, err := reader.Response(response, "urn:recipient", "")
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(read.NameID.Value).To(Equal(xmlread.Text(assertion.FindElement(".//NameIdentifier"))))
	g.Expect(read.Attributes).To(And(Not(BeEmpty()), HaveLen(len(assertion.FindElements(".//Attribute")))))

	reader.Trusted = reader.Trusted[len(trusted):]
	g.Expect(reader.Response(response, "urn:recipient", "")).Error().To(MatchError(ContainSubstring("Assertion is refused")))
}

func TestShibbolethsArtifactRequestIsRead(t *testing.T) {
	request := parse(t, sample(t, "peers/shibboleth-saml11-artifact-request.xml")).FindElement(".//Request")
	NewWithT(t).Expect(saml11.RequestedArtifact(request)).To(HavePrefix("AA"))
}

// FuzzResponse changes the assertion before the response is signed, so that the reader gets past the signature.
func FuzzResponse(f *testing.F) {
	key := xmlcheck.Key(f, keys.ECDSA, "producer")
	builder := saml11.Builder{Now: time.Unix(1_800_000_000, 0), Entry: &registry.Entry{
		Partnership: partnership.Partnership{Signing: partnership.Signing{Sign: partnership.SignResponse}},
		Local:       &registry.Local{EntityID: "urn:producer"}, Remote: metadata.Entity{EntityID: "urn:consumer"}, Key: key,
	}}
	seed, err := builder.Assertion(claim.Claim{
		NameID: claim.NameID{Value: "alice", Format: urn.FormatEmail}, AuthnInstant: builder.Now,
		Attributes: []openformat.Attribute{{Name: "role", Values: []string{"a"}}},
	}, partnership.POST)
	if err != nil {
		f.Fatal(err)
	}
	f.Add(xmlread.Bytes(seed))
	response, _ := builder.Response("urn:recipient", "", seed)
	reader := readerFor(f, response, key.Certificate)
	f.Fuzz(func(t *testing.T, data []byte) {
		assertion, err := xmlread.Parse(data)
		if err != nil {
			return
		}
		response, err := builder.Response("urn:recipient", "", assertion)
		if err != nil {
			t.Fatal(err)
		}
		read, err := reader.Response(response, "urn:recipient", "")
		if err == nil && (len(read.Uses) != 1 || !read.Uses[0].Expires.After(builder.Now) || !strings.Contains(string(xmlread.Bytes(assertion)), "urn:producer")) {
			t.Fatalf("accepted as %+v", read)
		}
		if bytes.Equal(xmlread.Bytes(assertion), xmlread.Bytes(seed)) && err != nil {
			t.Fatal(err)
		}
	})
}
