package mock_test

import (
	"bytes"
	"errors"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/mock/respell"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

// signOn plays one sign-on, and returns the SP's verdict.
func signOn(t *testing.T, idp *mockidp.Server, sp *mocksp.Server, request mocksp.Request, outcome mockidp.Outcome) (mocksp.Result, *mockidp.Visit) {
	t.Helper()
	g := NewWithT(t)
	link, err := sp.RequestLink(request)
	g.Expect(errors.Join(err, idp.Enqueue(outcome))).To(Succeed())
	visit, err := idp.SignIn(t.Context(), link.URL, "alice")
	g.Expect(err).NotTo(HaveOccurred())
	return sp.Results()[len(sp.Results())-1], visit
}

func TestTheMockSPReadsOrdinaryResponses(t *testing.T) {
	now := time.Now().Truncate(time.Second)
	clock := func() time.Time { return now }
	idp, sp := federate(t, mockidp.Config{Now: clock}, mocksp.Config{Now: clock})
	outcomes := []mockidp.Outcome{
		{Sign: "assertion"}, {Sign: "response"}, {Dialect: mockidp.Keycloak},
		{Encrypt: &mockidp.Encryption{}}, {Encrypt: &mockidp.Encryption{Cipher: "aes128-cbc", KeyTransport: "oaep-sha256", KeyBeside: true}},
	}
	for fault := range strings.FieldsSeq(`bom utf16 latin1 crlf commentFirst blankLineFirst numberedPrefixes defaultNamespaces namespacesOnRoot
		inclusiveNamespaces indentedBase64 base64CarriageReturns spacedDigest wrappedFormValue longFractions zoneOffsets noZones
		noKeyInfo bareKey reissuedCertificate expiredCertificate noNotBefore severalAudiences severalConfirmations`) {
		outcomes = append(outcomes, mockidp.Outcome{Faults: []mockidp.Fault{mockidp.Fault(fault)}})
	}
	values := []string{"Zoë", "", "one\r\ntwo"}
	for _, outcome := range outcomes {
		outcome.Attributes = []mockidp.Attribute{{Name: "odd", Values: values}}
		got, _ := signOn(t, idp, sp, mocksp.Request{Endpoint: mocksp.EndpointQueryPOST}, outcome)
		if !got.SignedIn || got.NameID.Value != "alice@example.test" || !slices.Equal(got.Attributes["odd"], values) ||
			got.NotOnOrAfter.Sub(now.Add(5*time.Minute)).Abs() >= time.Second {
			t.Errorf("%+v gives %+v", outcome, got)
		}
	}
	got, _ := signOn(t, idp, sp, mocksp.Request{Endpoint: mocksp.EndpointQueryArtifact}, mockidp.Outcome{Attributes: []mockidp.Attribute{{Name: "groups", Generate: 5000}}})
	NewWithT(t).Expect(got.Attributes["groups"]).To(And(HaveLen(5000), ContainElement("groups-5000")))
}

func TestAStrictMockIdPReadsOrdinaryRequests(t *testing.T) {
	// That dialect's sign-on URL has a query.
	idp, sp := federate(t, mockidp.Config{Strict: true, Dialect: mockidp.Google}, mocksp.Config{SignRequests: true, NextKey: xmlcheck.Key(t, keys.ECDSA, "sp")})
	tried := 0
	for _, fault := range mocksp.Faults() {
		for _, via := range []mocksp.Binding{mocksp.Redirect, mocksp.POST} {
			if !fault.Harmless || !slices.Contains(fault.Messages, "AuthnRequest") || (fault.Via != nil && !slices.Contains(fault.Via, via)) {
				continue
			}
			tried++
			got, _ := signOn(t, idp, sp, mocksp.Request{Via: via, ForceAuthn: true, Faults: []mocksp.Fault{fault.Name}}, mockidp.Outcome{})
			requests := idp.Journal(mockidp.Filter{Kind: "AuthnRequest"})
			if !got.SignedIn || !got.Solicited || !slices.Contains(requests[len(requests)-1].Held, "signature.valid") {
				t.Errorf("%s by %s gives %+v", fault.Name, via, got)
			}
		}
	}
	NewWithT(t).Expect(tried).To(BeNumerically(">", 40))
}

func TestNamesAreKeptExactly(t *testing.T) {
	g := NewWithT(t)
	const idpName, spName = `https://idp.example.test/a b?c="d"&e='f'`, `urn:<sp> "one" & é`
	idp, sp := federate(t, mockidp.Config{EntityID: idpName, Strict: true}, mocksp.Config{EntityID: spName})
	name := mockidp.NameID{Value: "a&b", Format: urn.FormatPersistent, NameQualifier: idpName, SPNameQualifier: spName, SPProvidedID: "c "}
	for _, logout := range []string{sp.URL + "/logout", idp.LogoutURL("")} {
		got, visit := signOn(t, idp, sp, mocksp.Request{Binding: mocksp.Artifact}, mockidp.Outcome{NameID: &name})
		g.Expect(got).To(And(HaveField("SignedIn", true), HaveField("Issuer", idpName), HaveField("NameID", BeEquivalentTo(name))))
		g.Expect(visit.Open(t.Context(), logout)).To(Succeed())
	}
	filter := mockidp.Filter{Kind: "LogoutRequest", Direction: journal.Received}
	g.Expect(slices.Concat(idp.Journal(filter), sp.Journal(filter))).To(And(HaveLen(2), HaveEach(HaveField("Held", ContainElement("logout.same-name")))))
}

func TestPartnersComeFromOrdinaryMetadata(t *testing.T) {
	g := NewWithT(t)
	idp, sp := federate(t, mockidp.Config{}, mocksp.Config{})
	plain := func(document []byte) string {
		text := regexp.MustCompile(`<\?xml.*?\?>| use="\w+"| isDefault="true"`).ReplaceAllString(string(document), "")
		role := regexp.MustCompile(`<(\w+:)?(IDP|SP)SSODescriptor`)
		return role.ReplaceAllString(text, `<${1}RoleDescriptor xmlns:xsi="`+urn.XSI+`" xmlns:fed="urn:example:fed" xsi:type="fed:Any"/>$0`)
	}
	const open, end = `<EntitiesDescriptor xmlns="` + urn.Metadata + `">`, `</EntitiesDescriptor>`
	aggregate := string(respell.UTF16([]byte(open + plain(idp.Metadata()) + open + plain(sp.Metadata()) + end + end)))

	g.Expect(errors.Join(idp.RemovePartner(sp.EntityID), sp.RemovePartner(idp.EntityID))).To(Succeed())
	listsBoth := MatchError(And(ContainSubstring(idp.EntityID), ContainSubstring(sp.EntityID)))
	g.Expect(idp.AddPartner(mockidp.Partner{Metadata: aggregate})).To(listsBoth)
	g.Expect(sp.AddPartner(mocksp.Partner{Metadata: aggregate})).To(listsBoth)
	g.Expect(idp.AddPartner(mockidp.Partner{Metadata: aggregate, EntityID: sp.EntityID})).To(Succeed())
	g.Expect(sp.AddPartner(mocksp.Partner{Metadata: aggregate, EntityID: idp.EntityID})).To(Succeed())

	got, _ := signOn(t, idp, sp, mocksp.Request{Addressing: mocksp.ByNothing}, mockidp.Outcome{Encrypt: &mockidp.Encryption{}})
	g.Expect(got).To(And(HaveField("SignedIn", true), HaveField("Endpoint", mocksp.EndpointPOST)))
}

func TestEachSampleOfMetadataMakesAPartner(t *testing.T) {
	idp, sp := federate(t, mockidp.Config{}, mocksp.Config{})
	for _, file := range xmlcheck.Samples(t, "metadata/*") {
		document, err := os.ReadFile(file)
		g := NewWithT(t)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(idp.AddPartner(mockidp.Partner{Metadata: string(document)}) == nil).To(Equal(bytes.Contains(document, []byte("SPSSODescriptor"))), file)
		g.Expect(sp.AddPartner(mocksp.Partner{Metadata: string(document)}) == nil).To(Equal(bytes.Contains(document, []byte("IDPSSODescriptor"))), file)
	}
}
