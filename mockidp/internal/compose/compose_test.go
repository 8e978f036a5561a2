package compose

import (
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

var allKinds = []Kind{Response, Response11, LogoutRequest, LogoutResponse}

func testSpec(t testing.TB, kind Kind, via string, faults ...string) Spec {
	now := time.Date(2030, 1, 2, 3, 4, 5, 6e6, time.UTC)
	subject := func(name string) Subject {
		return Subject{
			NameID: NameID{Value: name + "@example.test", Format: urn.FormatEmail}, AuthnInstant: now, AuthnContext: urn.ClassPassword, SessionIndex: "s1",
			Attributes: []Attribute{{Name: "groups", NameFormat: urn.AttributeBasic, Values: []string{"staff", name}}, {Name: "email", Values: []string{name}}},
		}
	}
	return Spec{
		Kind: kind, Issuer: "urn:idp", Audience: "urn:sp", Destination: "http://localhost/acs", Binding: via, InResponseTo: "_request", RelayState: "state",
		Status: Status{Code: urn.StatusSuccess}, Now: now, ValidFor: 5 * time.Minute, Subject: subject("alice"), Other: subject("bob"),
		Key:      xmlcheck.Key(t, keys.RSA, "idp"),
		Stranger: func() (keys.Pair, error) { return xmlcheck.Key(t, keys.RSA, "stranger"), nil },
		Encrypt:  Encryption{For: xmlcheck.Key(t, keys.RSA, "sp").Certificate}, Faults: faults,
	}
}

func mustCompose(t testing.TB, spec Spec) *Message {
	t.Helper()
	m, err := Compose(spec)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// withFault returns a spec to which the fault applies, trying each binding.
func withFault(t *testing.T, f Fault, kind Kind) Spec {
	t.Helper()
	var err error
	for _, via := range []string{POST, Artifact, Redirect} {
		earlier := testSpec(t, kind, via)
		earlier.InResponseTo, earlier.Now = "_earlier", earlier.Now.Add(-time.Minute)
		spec := testSpec(t, kind, via, f.Name)
		spec.Earlier = mustCompose(t, earlier)
		if f.Name == "assertionDespiteStatus" {
			spec.Status.Code = urn.StatusResponder
		}
		if _, err = Compose(spec); err == nil {
			return spec
		}
	}
	t.Fatalf("no binding takes it in a %s: %v", kind.Names(), err)
	return Spec{}
}

func eachFault(t *testing.T, test func(*testing.T, Fault)) {
	for _, area := range Areas {
		for _, f := range area.Faults {
			t.Run(f.Name, func(t *testing.T) {
				t.Parallel()
				test(t, f)
			})
		}
	}
}

var randomParts = regexp.MustCompile(`_[0-9a-f]{40}|[A-Za-z0-9+/%]{40,}(=|%3D)*`)

// onTheWire is all that the partner gets, without the parts that differ from one message to the next.
func onTheWire(t *testing.T, spec Spec) string {
	m := mustCompose(t, spec)
	w := httptest.NewRecorder()
	m.Send(w)
	text := string(m.XML) + w.Header().Get("Location") + w.Body.String()
	if m.Artifact != "" {
		resolution, err := m.Resolve("_resolve", spec.Now)
		NewWithT(t).Expect(err).NotTo(HaveOccurred())
		text += string(resolution.Envelope)
	}
	return text
}

// These change only values that are random anyway; the tests below check them.
var changesRandomParts = strings.Fields(`wrongKey wrongKeyRightCertificate wrongKeySameName brokenSignatures brokenResponseSignature
	brokenAssertionSignature reissuedCertificate expiredCertificate reusedAssertionID otherSessionIndex lowerCaseEscapes
	unknownArtifactSource unknownArtifact artifactResponseWrongKey alteredAudience alteredExpiry`)

func TestEachFaultChangesEachKindOfMessageThatItNames(t *testing.T) {
	eachFault(t, func(t *testing.T, f Fault) {
		g := NewWithT(t)
		found, _ := Find(f.Name)
		g.Expect(found.Description).To(Equal(f.Description), "the name is used twice")
		for _, kind := range allKinds {
			if f.Kinds&kind == 0 {
				_, err := Compose(testSpec(t, kind, POST, f.Name))
				g.Expect(err).To(MatchError(ContainSubstring("this message is a " + kind.Names()[0])))
				continue
			}
			spec := withFault(t, f, kind)
			changed := onTheWire(t, spec)
			spec.Faults = nil
			if !slices.Contains(changesRandomParts, f.Name) {
				g.Expect(randomParts.ReplaceAllString(changed, "")).NotTo(Equal(randomParts.ReplaceAllString(onTheWire(t, spec), "")), kind.Names()[0])
			}
		}
	})
}

// xmlsec1 refuses the signatures of these or, from the fourth line on, cannot get at what they sign.
var failsVerification = strings.Fields(`unsigned wrongKey wrongKeyRightCertificate wrongKeyBothCertificates wrongKeySameName
	brokenSignatures brokenResponseSignature brokenAssertionSignature emptySignatureValue noSignatureValue emptySignature
	unknownSignatureMethod hmacSignature noReference alteredNameID alteredAttribute alteredExpiry alteredAudience alteredStatus
	recomputedDigest digestInComment secondSignedInfo instructionAfterOtherUser
	forgedAssertionSameID forgedAssertionNamespacedID signedAssertionInObject signedResponseInObject wrongProtocolNamespace
	wrongAssertionNamespace entityInNameID truncated twoRoots duplicateAttribute notXML`)

// A case that expects a refusal proves its point only if the signature is not a second reason to refuse.
func TestFaultsBreakSignaturesOnlyWhereTheySayTheyDo(t *testing.T) {
	eachFault(t, func(t *testing.T, f Fault) {
		spec := withFault(t, f, allKinds[slices.IndexFunc(allKinds, func(k Kind) bool { return f.Kinds&k != 0 })])
		if spec.Binding != POST {
			return
		}
		_, err := xmlcheck.Verify(t, mustCompose(t, spec).XML, spec.Key.Certificate)
		if wantFailure := slices.Contains(failsVerification, f.Name); (err != nil) != wantFailure {
			t.Errorf("xmlsec1 should fail: %v, and says: %v", wantFailure, err)
		}
	})
}

// An SP that demands encryption refuses an assertion in the clear, whatever else is wrong with it.
func TestEachFaultReachesIntoAnEncryptedAssertion(t *testing.T) {
	eachFault(t, func(t *testing.T, f Fault) {
		if f.Kinds&Response == 0 {
			return
		}
		g, spec := NewWithT(t), withFault(t, f, Response)
		spec.Encrypt.Assertion = true
		m := mustCompose(t, spec)
		if f.Name == "replayed" {
			return // it is the earlier message, as that was
		}
		g.Expect(m.root.SelectElement(theAssertion)).To(BeNil())
		g.Expect(m.XML).NotTo(ContainSubstring(spec.Other.NameID.Value))
		if f.Name == "alteredNameID" || f.Name == "commentAfterOtherUser" || f.Name == "instructionAfterOtherUser" {
			g.Expect(m.Plaintext).To(And(ContainSubstring(">"+spec.Other.NameID.Value+"<"), Not(ContainSubstring(spec.Subject.NameID.Value))))
			_, err := xmlcheck.Verify(t, []byte(m.Plaintext), spec.Key.Certificate)
			g.Expect(err != nil).To(Equal(slices.Contains(failsVerification, f.Name)), "xmlsec1 says: %v", err)
		}
	})
}

// The schemas allow what these do, so a partner's refusal is not down to an accident of ours.
var legal = strings.Fields(`entityIssuerFormat noDestination longIDs statusDetail extensions consent noNameIDFormat nameIDInConfirmation
	severalConfirmations otherMethodFirst extendedConfirmation noNotBefore noConditionsExpiry wholeSeconds longFractions zoneOffsets
	noZones severalAudiences severalRestrictions oneTimeUse proxyRestriction twoAuthnStatements subjectLocality authenticatingAuthority
	contextDeclaration noAttributes attributesFirst statementPerAttribute repeatedAttributes typedValues nilValue nameIDAsValue
	noNameFormats advice assertionInAdvice twoAssertions noKeyInfo bareKey keyName inclusiveNamespaces canonicalizationWithComments
	wrappedBase64 indentedBase64 base64CarriageReturns spacedDigest noRecipientCertificate noOAEPDigest wrappedCiphertext
	twoEncryptedKeys inheritedNamespaces declaration bom latin1 commentFirst blankLineFirst indented crlf singleQuotes cdataNameID
	characterReferences numberedPrefixes swappedPrefixes defaultNamespaces namespacesOnRoot noSessionIndex severalSessionIndexes
	adminReason noLogoutExpiry forgedAssertionFirst signedAssertionInAdvice signedAssertionInObject forgedAssertionInSignature`)

func TestLegalFaultsPassTheSchemas(t *testing.T) {
	var documents [][]byte
	for _, name := range legal {
		f, known := Find(name)
		NewWithT(t).Expect(known).To(BeTrue(), name)
		for _, kind := range allKinds {
			if f.Kinds&kind != 0 {
				documents = append(documents, mustCompose(t, withFault(t, f, kind)).XML)
			}
		}
	}
	xmlcheck.Schema(t, documents...)
}

func TestAFaultWithNothingToChangeStopsTheMessage(t *testing.T) {
	for faults, want := range map[string]string{
		"noSubject wrongRecipient": "wrongRecipient cannot be applied: the message has no",
		"unsigned noKeyInfo":       "noKeyInfo cannot be applied: the message has no XML signature",
		"replayed":                 "sign on once first",
		"soapFault":                "needs the artifact binding",
		"assertionDespiteStatus":   "needs a status other than Success",
		"noNameID cdataNameID":     "nothing for it to change",
	} {
		_, err := Compose(testSpec(t, Response, POST, strings.Fields(faults)...))
		NewWithT(t).Expect(err).To(MatchError(ContainSubstring(want)))
	}
}

func TestReplaysRepeatTheEarlierMessage(t *testing.T) {
	g := NewWithT(t)
	earlier := mustCompose(t, testSpec(t, Response, POST))
	again := func(fault string) *Message {
		spec := testSpec(t, Response, POST, fault)
		spec.Earlier, spec.InResponseTo = earlier, "_later"
		return mustCompose(t, spec)
	}
	g.Expect(again("replayed").XML).To(Equal(earlier.XML))
	g.Expect(again("replayedAssertion").ID).NotTo(Equal(earlier.ID))
	g.Expect(again("replayedAssertion").XML).To(ContainSubstring(string(xmlread.Bytes(earlier.assertion.SelectElement("Subject").Copy()))))
	g.Expect(xmlsig.ID(again("reusedAssertionID").assertion)).To(Equal(xmlsig.ID(earlier.assertion)))
}

func TestRedirectFaultsKeepOrBreakTheQuerySignature(t *testing.T) {
	for fault, valid := range map[string]bool{
		"lowerCaseEscapes": true, "reorderedQuery": true, "extraQueryParameter": true, "alteredQuery": false, "wrongKey": false,
	} {
		g, spec := NewWithT(t), testSpec(t, LogoutRequest, Redirect, fault)
		query := mustCompose(t, spec).query
		carried, err := binding.ParseQuery(query, binding.Limits{})
		g.Expect(err).NotTo(HaveOccurred())
		_, err = carried.VerifyQuery(append(spec.Key.Chain, spec.Key.Certificate))
		g.Expect(err == nil).To(Equal(valid), fault)
		g.Expect(strings.Contains(query, "%2f")).To(Equal(fault == "lowerCaseEscapes"))
	}
}

func TestDialects(t *testing.T) {
	for dialect, want := range map[string]struct {
		signatures int
		marks      []string
	}{
		"siteminder": {1, []string{`<Response `, `<ns1:Issuer`, `<ns2:Assertion`, `<ns2:AttributeValue>staff^alice<`, `SessionNotOnOrAfter="2030-01-02T03:05:35.006Z"`}},
		"entra":      {1, []string{`<Assertion `, `<Signature xmlns=`, `Name="http://schemas.xmlsoap.org/ws/2005/05/identity/claims/emailaddress"`}},
		"okta":       {2, []string{`<saml2p:Response`, `<saml2:Assertion`, `PrefixList="xs"`, `xsi:type="xs:string"`}},
		"google":     {2, []string{"<ds:SignatureValue>\n"}},
		"keycloak":   {2, []string{`<dsig:Signature`, `>staff</saml:AttributeValue></saml:Attribute><saml:Attribute Name="groups"`}},
	} {
		t.Run(dialect, func(t *testing.T) {
			t.Parallel()
			g := NewWithT(t)
			var documents [][]byte
			for _, kind := range []Kind{Response, LogoutRequest, LogoutResponse} {
				spec := testSpec(t, kind, POST)
				spec.Dialect = dialect
				documents = append(documents, mustCompose(t, spec).XML)
			}
			xmlcheck.Schema(t, documents...)
			certificate := xmlcheck.Key(t, keys.RSA, "idp").Certificate
			g.Expect(xmlcheck.Signatures(t, documents[0], certificate)).To(Equal(want.signatures))
			g.Expect(xmlcheck.Signatures(t, documents[1], certificate)).To(Equal(1))
			for _, mark := range want.marks {
				g.Expect(string(documents[0])).To(ContainSubstring(mark))
			}
		})
	}
}

// Any faults together give a message or an error, and never a panic.
func FuzzFaultsCombine(f *testing.F) {
	var names []string
	for _, area := range Areas {
		for _, fault := range area.Faults {
			names = append(names, fault.Name)
		}
	}
	for i := range 300 {
		f.Add(uint16(i*7), uint16(i*31), uint16(i*101), uint8(i))
	}
	f.Fuzz(func(t *testing.T, a, b, c uint16, shape uint8) {
		kind, via := []Kind{Response, Response, Response11, LogoutRequest}[shape%4], []string{POST, Artifact, Redirect}[shape%3]
		spec := testSpec(t, kind, via)
		spec.Key = xmlcheck.Key(t, keys.ECDSA, "idp")
		spec.Earlier = mustCompose(t, spec)
		for _, pick := range []uint16{a, b, c} {
			if fault, _ := Find(names[int(pick)%len(names)]); fault.Kinds&kind != 0 {
				spec.Faults = append(spec.Faults, fault.Name)
			}
		}
		m, err := Compose(spec)
		if err == nil && m.Artifact != "" {
			_, _ = m.Resolve("_resolve", spec.Now)
		}
		if err == nil && m.root == nil {
			t.Errorf("%v give neither a message nor an error", spec.Faults)
		}
	})
}
