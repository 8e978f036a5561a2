// Package messagetest holds small, correct SAML messages for tests, written out as text so that they owe
// nothing to the code that builds messages. Tests change them with Edit.
package messagetest

import (
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlenc"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// What the messages say.
const (
	IdP       = "urn:example:idp"
	SP        = "urn:example:sp"
	Consumer  = "https://sp.example.test/acs"
	Service   = "https://idp.example.test/saml"
	RequestID = "_request-0123456789abcdef"
	User      = "alice@example.test"
)

// Now is a time at which all the messages hold.
func Now() time.Time { return time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC) }

const (
	namespaces = ` xmlns:samlp="urn:oasis:names:tc:SAML:2.0:protocol" xmlns:saml="urn:oasis:names:tc:SAML:2.0:assertion"`
	header     = ` Version="2.0" IssueInstant="2030-01-02T03:04:00Z"`
	fromIdP    = `<saml:Issuer>` + IdP + `</saml:Issuer>`
	fromSP     = `<saml:Issuer>` + SP + `</saml:Issuer>`
	success    = `<samlp:Status><samlp:StatusCode Value="urn:oasis:names:tc:SAML:2.0:status:Success"/></samlp:Status>`
	nameID     = `<saml:NameID Format="urn:oasis:names:tc:SAML:1.1:nameid-format:emailAddress">` + User + `</saml:NameID>`
	subject11  = `<saml:Subject><saml:NameIdentifier>` + User + `</saml:NameIdentifier><saml:SubjectConfirmation>` +
		`<saml:ConfirmationMethod>urn:oasis:names:tc:SAML:1.0:cm:bearer</saml:ConfirmationMethod></saml:SubjectConfirmation></saml:Subject>`
)

// Unsigned messages. Assertion and Confirmation are parts of Response, and use its prefixes.
const (
	Confirmation = `<saml:SubjectConfirmation Method="urn:oasis:names:tc:SAML:2.0:cm:bearer">` +
		`<saml:SubjectConfirmationData Recipient="` + Consumer + `" NotOnOrAfter="2030-01-02T03:08:00Z" InResponseTo="` + RequestID + `"/>` +
		`</saml:SubjectConfirmation>`

	Assertion = `<saml:Assertion ID="_assertion-0123456789abcdef"` + header + `>` + fromIdP +
		`<saml:Subject>` + nameID + Confirmation + `</saml:Subject>` +
		`<saml:Conditions NotBefore="2030-01-02T03:03:00Z" NotOnOrAfter="2030-01-02T03:09:00Z">` +
		`<saml:AudienceRestriction><saml:Audience>` + SP + `</saml:Audience></saml:AudienceRestriction></saml:Conditions>` +
		`<saml:AuthnStatement AuthnInstant="2030-01-02T03:00:00Z" SessionIndex="session-1"><saml:AuthnContext>` +
		`<saml:AuthnContextClassRef>urn:oasis:names:tc:SAML:2.0:ac:classes:Password</saml:AuthnContextClassRef>` +
		`</saml:AuthnContext></saml:AuthnStatement>` +
		`<saml:AttributeStatement><saml:Attribute Name="name"><saml:AttributeValue>Zoë</saml:AttributeValue></saml:Attribute>` +
		`</saml:AttributeStatement></saml:Assertion>`

	Response = `<samlp:Response` + namespaces + ` ID="_response-0123456789abcdef"` + header +
		` Destination="` + Consumer + `" InResponseTo="` + RequestID + `">` + fromIdP + success + Assertion + `</samlp:Response>`

	AuthnRequest = `<samlp:AuthnRequest` + namespaces + ` ID="` + RequestID + `"` + header + ` Destination="` + Service +
		`" AssertionConsumerServiceURL="` + Consumer + `">` + fromSP + `</samlp:AuthnRequest>`

	LogoutRequest = `<samlp:LogoutRequest` + namespaces + ` ID="_logout-0123456789abcdef"` + header + ` Destination="` + Consumer +
		`" NotOnOrAfter="2030-01-02T03:09:00Z">` + fromIdP + nameID + `<samlp:SessionIndex>session-1</samlp:SessionIndex></samlp:LogoutRequest>`

	LogoutResponse = `<samlp:LogoutResponse` + namespaces + ` ID="_farewell-0123456789abcdef"` + header + ` Destination="` + Consumer +
		`" InResponseTo="` + RequestID + `">` + fromIdP + success + `</samlp:LogoutResponse>`

	ArtifactResolve = `<samlp:ArtifactResolve` + namespaces + ` ID="` + RequestID + `"` + header + `>` + fromSP +
		`<samlp:Artifact>AAQAAA==</samlp:Artifact></samlp:ArtifactResolve>`

	// ArtifactResponse is empty.
	ArtifactResponse = `<samlp:ArtifactResponse` + namespaces + ` ID="_resolved-0123456789abcdef"` + header +
		` InResponseTo="` + RequestID + `">` + fromIdP + success + `</samlp:ArtifactResponse>`

	Response11 = `<samlp:Response xmlns:samlp="urn:oasis:names:tc:SAML:1.0:protocol" xmlns:saml="urn:oasis:names:tc:SAML:1.0:assertion"` +
		` ResponseID="_response-0123456789abcdef" MajorVersion="1" MinorVersion="1" IssueInstant="2030-01-02T03:04:00Z" Recipient="` + Consumer + `">` +
		`<samlp:Status><samlp:StatusCode Value="samlp:Success"/></samlp:Status>` +
		`<saml:Assertion AssertionID="_assertion-0123456789abcdef" MajorVersion="1" MinorVersion="1" IssueInstant="2030-01-02T03:04:00Z" Issuer="` + IdP + `">` +
		`<saml:Conditions NotBefore="2030-01-02T03:03:00Z" NotOnOrAfter="2030-01-02T03:09:00Z">` +
		`<saml:AudienceRestrictionCondition><saml:Audience>` + SP + `</saml:Audience></saml:AudienceRestrictionCondition></saml:Conditions>` +
		`<saml:AuthenticationStatement AuthenticationInstant="2030-01-02T03:00:00Z" AuthenticationMethod="urn:oasis:names:tc:SAML:1.0:am:password">` +
		subject11 + `</saml:AuthenticationStatement><saml:AttributeStatement>` + subject11 +
		`<saml:Attribute AttributeName="name" AttributeNamespace="urn:example:names"><saml:AttributeValue>Zoë</saml:AttributeValue></saml:Attribute>` +
		`</saml:AttributeStatement></saml:Assertion></samlp:Response>`
)

// Edit takes old and new texts in turn, and replaces the first place of each old one, which must exist.
func Edit(t testing.TB, xml string, pairs ...string) string {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		if !strings.Contains(xml, pairs[i]) {
			t.Fatalf("the message has no %q", pairs[i])
		}
		xml = strings.Replace(xml, pairs[i], pairs[i+1], 1)
	}
	return xml
}

// IdPKey signs the messages.
func IdPKey(t testing.TB) keys.Pair { return xmlcheck.Key(t, keys.RSA, "idp") }

// SPKey is the one that Encrypt encrypts for.
func SPKey(t testing.TB) keys.Pair { return xmlcheck.Key(t, keys.RSA, "sp") }

// Parse fails the test on XML that cannot be read.
func Parse(t testing.TB, xml string) *etree.Element {
	t.Helper()
	root, err := xmlread.Parse([]byte(xml))
	if err != nil {
		t.Fatal(err)
	}
	return root
}

// Sign signs the element at an etree path, such as "." or "Assertion", with IdPKey.
func Sign(t testing.TB, xml, path string) string {
	t.Helper()
	return SignWith(t, xml, path, IdPKey(t), xmlsig.Options{})
}

// SignWith is Sign with any key and options.
func SignWith(t testing.TB, xml, path string, key keys.Pair, options xmlsig.Options) string {
	t.Helper()
	root := Parse(t, xml)
	if _, err := xmlsig.Sign(root.FindElement(path), key, options); err != nil {
		t.Fatal(err)
	}
	return string(xmlread.Bytes(root))
}

// Encrypt replaces the Assertion, NameID or Attribute at an etree path by its encrypted form.
func Encrypt(t testing.TB, xml, path string, options xmlenc.Options) string {
	t.Helper()
	root := Parse(t, xml)
	plain := root.FindElement(path)
	wrapper, err := xmlenc.Encrypt("Encrypted"+strings.TrimPrefix(plain.Tag, "Name"), plain, SPKey(t).Certificate, options)
	if err != nil {
		t.Fatal(err)
	}
	parent := plain.Parent()
	parent.InsertChildAt(plain.Index(), wrapper)
	parent.RemoveChild(plain)
	return string(xmlread.Bytes(root))
}
