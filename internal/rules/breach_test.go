package rules_test

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/message"
	mt "github.com/fedrig/fedrig/internal/message/messagetest"
	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlenc"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

type breach struct {
	rule  string
	xml   string
	spoil func(*trial)
}

func TestBreaches(t *testing.T) {
	for _, b := range slices.Concat(breaches, protectionBreaches) {
		t.Run(b.rule, func(t *testing.T) {
			tr := newTrial(t, b.xml)
			b.spoil(tr)
			expectBroken(t, tr.judge(), b.rule)
		})
	}
}

func replacing(pairs ...string) func(*trial) { return func(tr *trial) { tr.edit(pairs...) } }

func asking(request message.AuthnRequest) func(*trial) {
	return func(tr *trial) { tr.Asked.Authn = &request }
}

func unsigned(tr *trial) { tr.sign = "" }

func persistent(value, attributes string) func(*trial) {
	return replacing(urn.FormatEmail+`">`+mt.User, urn.FormatPersistent+`"`+attributes+`>`+value)
}

func secondAssertion(user string) func(*trial) {
	return replacing("</samlp:Response>", strings.NewReplacer("_assertion", "_second", mt.User, user).Replace(mt.Assertion)+"</samlp:Response>")
}

const idpIssuer = "<saml:Issuer>" + mt.IdP + "</saml:Issuer>"

var breaches = []breach{
	{"message.version", mt.Response, replacing(`"2.0"`, `"2.1"`)},
	{"message.version", mt.Response11, replacing(`MajorVersion="1"`, `MajorVersion="2"`)},
	{"message.id", mt.Response, replacing(` ID="_assertion-0123456789abcdef"`, "")},
	{"message.id-syntax", mt.Response, replacing("_response", "1response")},
	{"message.id-length", mt.Response, replacing("_response-0123456789abcdef", "_1")},
	{"message.id-unique", mt.Response, replacing("_response", "_assertion")},
	{"message.id-new", mt.Response, func(tr *trial) { tr.Seen = func(id string) bool { return strings.HasPrefix(id, "_assertion") } }},
	{"message.time-syntax", mt.Response, replacing("2030-01-02T03:09:00Z", "tomorrow")},
	{"message.time-syntax", mt.AuthnRequest, replacing("IssueInstant", "Issued")},
	{"message.time-utc", mt.Response, replacing("03:09:00Z", "13:09:00+10:00")},
	{"message.recent", mt.AuthnRequest, func(tr *trial) { tr.Now = mt.Now().Add(time.Hour) }},
	{"message.recent", mt.AuthnRequest, func(tr *trial) { tr.Now = mt.Now().Add(-time.Hour) }},
	{"message.structure", mt.Response, replacing(idpIssuer, "", "</samlp:Status>", "</samlp:Status>"+idpIssuer)},
	{"message.structure", mt.Response, replacing("</saml:Assertion>", "<saml:AttributeStatement/></saml:Assertion>")},
	{"message.strings", mt.Response, replacing("session-1", " ")},
	{"message.strings", mt.Response, replacing(mt.User, "")},
	{"message.uris", mt.Response, replacing(urn.FormatEmail, "email")},
	{"message.status", mt.LogoutResponse, replacing("status:Success", "status:PartialLogout")},
	{"message.status", mt.Response11, replacing("samlp:Success", "saml:Success")},
	{"issuer.present", mt.LogoutRequest, replacing(idpIssuer, "")},
	{"issuer.present", mt.Response11, replacing(` Issuer=`, ` Other=`)},
	{"issuer.known", mt.Response, replacing(mt.IdP, "urn:example:IDP")},
	{"issuer.format", mt.Response, replacing("<saml:Issuer>", `<saml:Issuer Format="`+urn.FormatEmail+`">`)},
	{"message.destination", mt.Response, replacing(mt.Consumer, mt.Consumer+"/")},
	{"message.signed-destination", mt.Response, replacing(` Destination="`+mt.Consumer+`"`, "")},
	{"message.in-response-to", mt.Response, replacing(mt.RequestID, "_other")},
	{"message.in-response-to", mt.Response, func(tr *trial) { tr.Asked, tr.Unsolicited = nil, true }},
	{"binding.no-redirect", mt.Response, func(tr *trial) { tr.Binding = rules.Redirect }},
	{"binding.registered", mt.Response, func(tr *trial) { tr.Unregistered = true }},
	{"binding.as-requested", mt.Response, func(tr *trial) { tr.Asked.URL += "/second" }},
	{"binding.as-requested", mt.Response, func(tr *trial) { tr.Asked.Binding = rules.Artifact }},
	{"binding.relay-state", mt.Response, func(tr *trial) { tr.RelayState = "" }},
	{"binding.relay-state-length", mt.AuthnRequest, func(tr *trial) { tr.RelayState = strings.Repeat("x", 81) }},
	{"binding.redirect-signature", mt.AuthnRequest, func(tr *trial) { tr.Binding = rules.Redirect }},
	{"soap.content-type", mt.ArtifactResponse, func(tr *trial) { tr.Header.Set("Content-Type", "application/soap+xml") }},
	{"soap.no-cache", mt.ArtifactResponse, func(tr *trial) { tr.Header.Del("Cache-Control") }},

	{"response.issuer", mt.Response, replacing(idpIssuer, "")},
	{"response.assertion", mt.Response, replacing(mt.Assertion, "")},
	{"response.error-alone", mt.Response, replacing("status:Success", "status:Responder")},
	{"response.one-assertion", mt.Response, secondAssertion(mt.User)},
	{"response.one-subject", mt.Response, secondAssertion("bob@example.test")},
	{"response.signed", mt.Response, unsigned},
	{"response.signed", mt.Response, func(tr *trial) { secondAssertion(mt.User)(tr); tr.sign = "Assertion" }},
	{"response.assertion-signed", mt.Response, func(tr *trial) { tr.WantAssertionsSigned = true }},
	{"response.authn-statement", mt.Response, replacing("<saml:AuthnStatement", "<saml:Statement", "</saml:AuthnStatement", "</saml:Statement")},
	{"assertion.bearer", mt.Response, replacing("cm:bearer", "cm:holder-of-key")},
	{"assertion.recipient", mt.Response, replacing(`Recipient="https://sp`, `Recipient="https://other`)},
	{"assertion.recipient", mt.Response, replacing(`Recipient=`, `Other=`)},
	{"assertion.delivery-window", mt.Response, replacing("03:08:00Z", "03:04:05Z")},
	{"assertion.delivery-window", mt.Response, replacing(` NotOnOrAfter="2030-01-02T03:08:00Z"`, "")},
	{"assertion.no-not-before", mt.Response, replacing("Recipient=", `NotBefore="2030-01-02T03:00:00Z" Recipient=`)},
	{"assertion.in-response-to", mt.Response, replacing(mt.RequestID+`"/>`, `_other"/>`)},
	{"assertion.in-response-to", mt.Response, func(tr *trial) { tr.Asked = nil; tr.edit(mt.RequestID, "_other") }},
	{"assertion.short-lived", mt.Response, replacing("03:08:00Z", "04:08:00Z")},
	{"assertion.audience", mt.Response, replacing(mt.SP, "urn:example:other")},
	{"assertion.audience", mt.Response, replacing("</saml:Conditions>",
		"<saml:AudienceRestriction><saml:Audience>urn:example:other</saml:Audience></saml:AudienceRestriction></saml:Conditions>")},
	{"assertion.audience", mt.Response11, replacing(mt.SP, "urn:example:other")},
	{"assertion.valid-now", mt.Response, replacing("03:03:00Z", "03:04:06Z")},
	{"assertion.valid-now", mt.Response, replacing("03:09:00Z", "03:04:05Z")},
	{"assertion.time-order", mt.Response, replacing("03:03:00Z", "03:09:00Z")},
	{"assertion.conditions-once", mt.Response, replacing("</saml:Conditions>", "<saml:OneTimeUse/><saml:OneTimeUse/></saml:Conditions>")},
	{"assertion.conditions-known", mt.Response, replacing("</saml:Conditions>", "<saml:Condition/></saml:Conditions>")},
	{"authn.instant", mt.Response, replacing("03:00:00Z", "04:00:00Z")},
	{"authn.context", mt.Response, replacing(urn.ClassPassword, "password")},
	{"authn.session-index", mt.Response, replacing(` SessionIndex="session-1"`, "")},
	{"authn.session-open", mt.Response, replacing(` SessionIndex=`, ` SessionNotOnOrAfter="2030-01-02T03:04:00Z" SessionIndex=`)},
	{"authn.forced", mt.Response, asking(message.AuthnRequest{ForceAuthn: true})},
	{"authn.context-requested", mt.Response, asking(message.AuthnRequest{
		Context: &message.RequestedContext{Comparison: "exact", Classes: []string{urn.ClassProtectedPassword}},
	})},
	{"authn.context-requested", mt.Response, asking(message.AuthnRequest{
		Context: &message.RequestedContext{Comparison: "better", Classes: []string{urn.ClassPassword}},
	})},
	{"nameid.present", mt.Response, replacing("<saml:NameID", "<saml:BaseID", "</saml:NameID", "</saml:BaseID")},
	{"nameid.length", mt.Response, persistent(strings.Repeat("x", 257), "")},
	{"nameid.opaque", mt.Response, persistent(mt.User, "")},
	{"nameid.opaque", mt.Response, func(tr *trial) { persistent("alice", "")(tr); tr.edit("Zoë", mt.User) }},
	{"nameid.qualifiers", mt.Response, persistent("x", ` SPNameQualifier="urn:example:other"`)},
	{"nameid.qualifiers", mt.Response, persistent("x", ` NameQualifier="urn:example:other"`)},
	{"nameid.email", mt.Response, replacing(mt.User, "alice")},
	{"nameid.policy", mt.Response, asking(message.AuthnRequest{Policy: &message.NameIDPolicy{Format: urn.FormatPersistent}})},
	{"nameid.policy", mt.Response, asking(message.AuthnRequest{Policy: &message.NameIDPolicy{Format: urn.FormatEncrypted}})},
	{"nameid.policy", mt.Response, asking(message.AuthnRequest{Policy: &message.NameIDPolicy{Format: urn.FormatEmail, SPNameQualifier: "urn:example:group"}})},
	{"nameid.requested-subject", mt.Response, asking(message.AuthnRequest{Subject: message.Subject{NameID: &message.NameID{Value: "bob@example.test"}}})},
	{"attribute.name", mt.Response, replacing(`Name="name"`, `Name="name" NameFormat="`+urn.AttributeURI+`"`)},
	{"attribute.name", mt.Response, replacing(`Name="name"`, `Name="first name" NameFormat="`+urn.AttributeBasic+`"`)},

	{"request.signed", mt.AuthnRequest, func(tr *trial) { tr.sign, tr.Sender.SP.AuthnRequestsSigned = "", true }},
	{"request.signed", mt.AuthnRequest, func(tr *trial) { tr.sign, tr.WantRequestsSigned = "", true }},
	{"request.index-alone", mt.AuthnRequest, replacing(" Destination", ` AssertionConsumerServiceIndex="1" Destination`)},
	{"request.endpoint", mt.AuthnRequest, replacing(mt.Consumer, mt.Consumer+"/more")},
	{"request.endpoint", mt.AuthnRequest, replacing(`URL="`+mt.Consumer, `Index="2`)},
	{"request.binding", mt.AuthnRequest, replacing(" Destination", ` ProtocolBinding="`+urn.BindingRedirect+`" Destination`)},
	{"request.subject", mt.AuthnRequest, replacing("</saml:Issuer>", "</saml:Issuer><saml:Subject>"+mt.Confirmation+"</saml:Subject>")},
	{"request.booleans", mt.AuthnRequest, replacing(" Destination", ` ForceAuthn="True" Destination`)},
	{"request.comparison", mt.AuthnRequest, replacing("</saml:Issuer>", `</saml:Issuer><samlp:RequestedAuthnContext Comparison="best"/>`)},
	{"resolve.artifact", mt.ArtifactResolve, replacing("<samlp:Artifact>AAQAAA==</samlp:Artifact>", "")},
	{"resolve.authenticated", mt.ArtifactResolve, unsigned},
	{"resolve.success", mt.ArtifactResponse, replacing("status:Success", "status:Requester")},

	{"logout.authenticated", mt.LogoutRequest, unsigned},
	{"logout.authenticated", mt.LogoutResponse, unsigned},
	{"logout.subject", mt.LogoutRequest, replacing("<saml:NameID", "<saml:BaseID", "</saml:NameID", "</saml:BaseID")},
	{"logout.same-name", mt.LogoutRequest, func(tr *trial) { tr.Sessions[0].NameID.SPNameQualifier = mt.SP }},
	{"logout.same-session", mt.LogoutRequest, replacing("session-1", "session-2")},
	{"logout.session-index", mt.LogoutRequest, func(tr *trial) {
		tr.Sender = serviceProvider()
		tr.edit("<samlp:SessionIndex>session-1</samlp:SessionIndex>", "")
	}},
	{"logout.expiry", mt.LogoutRequest, replacing(` NotOnOrAfter="2030-01-02T03:09:00Z"`, "")},
	{"logout.valid-now", mt.LogoutRequest, replacing("03:09:00Z", "03:04:00Z")},

	{"saml11.response-signed", mt.Response11, func(tr *trial) { tr.sign = "Assertion" }},
	{"saml11.recipient", mt.Response11, replacing("Recipient=", "Other=")},
	{"saml11.lifetime", mt.Response11, replacing("NotBefore=", "Other=")},
	{"saml11.confirmation", mt.Response11, replacing("cm:bearer", "cm:artifact")},
	{"saml11.confirmation", mt.Response11, func(tr *trial) { tr.Binding = rules.Artifact }},
	{"saml11.one-subject", mt.Response11, replacing(mt.User, "bob@example.test")},
}

func signedWith(options xmlsig.Options) func(*trial) {
	return func(tr *trial) { tr.sign, tr.xml = "", mt.SignWith(tr.t, tr.xml, ".", mt.IdPKey(tr.t), options) }
}

func signedBy(key func(*testing.T) keys.Pair) func(*trial) {
	return func(tr *trial) {
		pair := key(tr.t)
		tr.sign, tr.xml, tr.keys.Trusted = "", mt.SignWith(tr.t, tr.xml, ".", pair, xmlsig.Options{}), []*x509.Certificate{pair.Certificate}
	}
}

func changedAfterSigning(pairs ...string) func(*trial) {
	return func(tr *trial) { signedWith(xmlsig.Options{})(tr); tr.edit(pairs...) }
}

func encrypted(options xmlenc.Options, then func(*trial)) func(*trial) {
	return func(tr *trial) {
		tr.xml = mt.Encrypt(tr.t, mt.Sign(tr.t, tr.xml, "Assertion"), "Assertion", options)
		then(tr)
	}
}

func certified(t *testing.T, key crypto.Signer, until time.Time) keys.Pair {
	pair, err := keys.Certify(key, "test", until.AddDate(-9, 0, 0), until)
	if err != nil {
		t.Fatal(err)
	}
	return pair
}

func shortKey(t *testing.T) keys.Pair {
	key, err := rsa.GenerateKey(rand.Reader, 1024)
	if err != nil {
		t.Fatal(err)
	}
	return certified(t, key, mt.Now().AddDate(1, 0, 0))
}

func expiredKey(t *testing.T) keys.Pair {
	return certified(t, mt.IdPKey(t).Key, mt.Now().Add(-time.Hour))
}

var protectionBreaches = []breach{
	{"signature.valid", mt.Response, changedAfterSigning(mt.User, "bob@example.test")},
	{"signature.valid", mt.Response, func(tr *trial) { tr.keys.Trusted = []*x509.Certificate{mt.SPKey(tr.t).Certificate} }},
	{"signature.valid", mt.Response, func(tr *trial) { tr.keys.Trusted = nil }},
	{"signature.reference", mt.Response, changedAfterSigning("#_response", "#_assertion")},
	{"signature.canonicalization", mt.Response, signedWith(xmlsig.Options{Canonicalization: xmlsig.Inclusive})},
	{"signature.transforms", mt.Response, signedWith(xmlsig.Options{Canonicalization: xmlsig.Inclusive})},
	{"signature.algorithm", mt.Response, signedWith(xmlsig.Options{Hash: crypto.SHA1})},
	{"signature.algorithm", mt.Response, signedWith(xmlsig.Options{Digest: crypto.SHA1})},
	{"signature.key-size", mt.Response, signedBy(shortKey)},
	{"signature.certificate-current", mt.Response, signedBy(expiredKey)},
	{"encryption.readable", mt.Response, encrypted(xmlenc.Options{}, func(tr *trial) { tr.keys.Decrypt = []keys.Pair{mt.IdPKey(tr.t)} })},
	{"encryption.type", mt.Response, encrypted(xmlenc.Options{}, replacing("#Element", "#Content"))},
	{"encryption.algorithm", mt.Response, encrypted(xmlenc.Options{KeyTransport: xmlenc.RSA15}, unsigned)},
	{"encryption.integrity", mt.Response, encrypted(xmlenc.Options{Cipher: xmlenc.AES128CBC}, unsigned)},
}
