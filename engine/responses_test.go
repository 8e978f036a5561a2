package engine_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"
	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlenc"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/mockidp"
)

// refusesEach posts the mock IdP's response with each edit, rightly signed, and expects that edit's cause.
func (r *rig) refusesEach(protocol mockidp.Protocol, edits map[string]edit) {
	try := func(change edit) (page, visitor) {
		r.Expect(r.idp.Enqueue(mockidp.Outcome{User: "alice"})).To(Succeed())
		c := r.client()
		action, fields := c.get(r.idp.SignOnURL(mockidp.SignOn{Protocol: protocol, Binding: "post", RelayState: "/"})).form()
		document, err := xmlread.Base64(fields.Get(binding.Response))
		r.Expect(err).NotTo(HaveOccurred())
		fields.Set(binding.Response, binding.Encoded(binding.Response, r.signed(r.parse(document), "mock-idp", change)).Value)
		return c.post(action, fields), c.whoami()
	}
	_, who := try(unchanged)
	r.Expect(who.User).To(Equal(alice))
	for cause, change := range edits {
		refused, who := try(change)
		r.Expect(refused.cause()).To(ContainSubstring(cause))
		r.Expect(who).To(BeZero(), cause)
	}
}

func (r *rig) in(ahead time.Duration) string { return xmlread.FormatTime(r.now().Add(ahead)) }

// encrypted replaces the assertion with so many encrypted copies of what path finds.
func (r *rig) encrypted(path string, copies int, options xmlenc.Options) edit {
	return func(root *etree.Element) {
		for range copies {
			wrapper, err := xmlenc.Encrypt("EncryptedAssertion", root.FindElement(path), xmlcheck.Key(r.tb, keys.RSA, "sp").Certificate, options)
			r.Expect(err).NotTo(HaveOccurred())
			root.AddChild(wrapper)
		}
		remove("Assertion")(root)
	}
}

func TestAWrongResponseIsRefusedWithItsCause(t *testing.T) {
	r := newRig(t)
	r.refusesEach(mockidp.SAML2, map[string]edit{
		"Response has no IssueInstant":        unset(".", "IssueInstant"),
		"Response is not yet valid":           set(".", "IssueInstant", r.in(time.Hour)),
		"Assertion is not yet valid":          set("Assertion", "IssueInstant", r.in(time.Hour)),
		"Assertion has no Issuer":             remove("Assertion/Issuer"),
		"elements have the ID":                twice("Assertion"),
		"StatusCode has no Value":             unset("Status/StatusCode", "Value"),
		"Response has no assertion.":          remove("Assertion"),
		"more than one identifier":            twice(".//NameID"),
		"NameID holds elements":               add(".//NameID", "br"),
		"the assertion has no NameID":         remove(".//NameID"),
		"has no SubjectConfirmationData":      remove(".//SubjectConfirmationData"),
		"session has expired":                 set(".//AuthnStatement", "SessionNotOnOrAfter", r.in(-time.Second)),
		"names no request that waits":         answering("_never-sent"),
		"limit on encrypted assertions (8)":   r.encrypted("Assertion", 9, xmlenc.Options{}),
		"Conditions has expired":              window(r.in(20*time.Second), r.in(10*time.Second)),
		"not a SAML 2.0 Response":             rename("LogoutResponse"),
		"is a SAML 1.1 message, and this URL": set(".", "xmlns:samlp", urn.Protocol1),
	})
	const opaque = "encrypted content"
	r.refusesEach(mockidp.SAML2, map[string]edit{opaque: r.encrypted("Assertion", 1, xmlenc.Options{Cipher: xmlenc.TripleDES})})
	r.refusesEach(mockidp.SAML2, map[string]edit{opaque: r.encrypted("Assertion/Subject", 1, xmlenc.Options{})})
}

func answering(request string) edit {
	return func(root *etree.Element) {
		set(".", "InResponseTo", request)(root)
		set(".//SubjectConfirmationData", "InResponseTo", request)(root)
	}
}

func window(notBefore, notOnOrAfter string) edit {
	return func(root *etree.Element) {
		set(".//Conditions", "NotBefore", notBefore)(root)
		set(".//Conditions", "NotOnOrAfter", notOnOrAfter)(root)
	}
}

func TestAWrongSAML11ResponseIsRefusedWithItsCause(t *testing.T) {
	r := newRig(t, withSAML11)
	r.refusesEach(mockidp.SAML11, map[string]edit{
		`Response has the SAML version "2.1"`:  set(".", "MajorVersion", "2"),
		`Assertion has the SAML version "1.0"`: set("Assertion", "MinorVersion", "0"),
		"Assertion has no AssertionID":         unset("Assertion", "AssertionID"),
		"Assertion is not yet valid":           set("Assertion", "IssueInstant", r.in(time.Hour)),
		"elements have the ID":                 twice("Assertion"),
		"the status saml:Success":              set("Status/StatusCode", "Value", "saml:Success"),
		"the condition <Daylight>":             add(".//Conditions", "Daylight"),
		"about different subjects": func(root *etree.Element) {
			root.FindElement(".//AttributeStatement//NameIdentifier").SetText("bob@example.test")
		},
		`issued by "urn:other"`: func(root *etree.Element) {
			twice("Assertion")(root)
			set("Assertion[2]", "AssertionID", "_second")(root)
			set("Assertion[2]", "Issuer", "urn:other")(root)
		},
		"not a SAML 1.1 Response":             rename("Request"),
		"is a SAML 2.0 message, and this URL": set(".", "xmlns:samlp", urn.Protocol),
	})
}

func TestAnEmptyLoginIDFindsNobody(t *testing.T) {
	r := newRig(t, func(r *rig) { r.config.Partnerships[1].Identification.Attribute = "uid" })
	form := posted(r.response(mockidp.Outcome{User: "alice", Attributes: []mockidp.Attribute{{Name: "uid", Values: []string{""}}}}))
	r.Expect(r.client().post(r.relying(consumer), form).cause()).To(ContainSubstring("must have one value"))
}

func TestWhatIsNoResponseIsRefusedAtTheConsumer(t *testing.T) {
	r := newRig(t, withSAML11)
	artifact := func(typeCode uint16, issuer string) url.Values {
		return url.Values{binding.Artifact: {binding.NewArtifact(typeCode, issuer, 0).String()}}
	}
	request := binding.Encoded(binding.Request, xmlread.Bytes(r.message("mock-idp", "AuthnRequest", "")))
	for cause, form := range map[string]url.Values{
		"not a SAMLRequest":            {request.Name: {request.Value}},
		"and 4 bytes":                  {binding.Artifact: {"AAQAAA=="}},
		"comes from no partner":        artifact(binding.ArtifactSAML2, "urn:other"),
		"has the type 0x0001":          artifact(binding.ArtifactSAML11, r.idp.EntityID),
		"no response for the artifact": artifact(binding.ArtifactSAML2, r.idp.EntityID),
		"no SAML message":              {},
	} {
		r.Expect(r.client().post(r.relying(consumer), form).cause()).To(ContainSubstring(cause))
	}
	r.Expect(r.client().post(r.relying(public+"samlcc"), artifact(binding.ArtifactSAML11, r.idp.EntityID)).cause()).To(ContainSubstring("no assertion for the artifact"))
}

func TestABackChannelThatAnswersSomethingElseIsNamed(t *testing.T) {
	answers := make(chan []byte, 1)
	partner := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(<-answers) }))
	defer partner.Close()
	r := newRig(t, withSAML11, func(r *rig) {
		for _, relying := range []int{1, 3} {
			metadata := &r.config.Partnerships[relying].Partner.Metadata
			*metadata = strings.ReplaceAll(*metadata, r.idp.URL, partner.URL)
		}
	})
	resolve := func(path string, typeCode uint16, answer []byte) string {
		answers <- answer
		return r.client().post(r.relying(path), url.Values{binding.Artifact: {binding.NewArtifact(typeCode, r.idp.EntityID, 0).String()}}).cause()
	}
	other := binding.Envelope(xmlread.Bytes(r.message("mock-idp", "LogoutResponse", "")))
	r.Expect(resolve(consumer, binding.ArtifactSAML2, []byte("<html/>"))).To(ContainSubstring("SOAP"))
	r.Expect(resolve(consumer, binding.ArtifactSAML2, other)).To(ContainSubstring("not a SAML 2.0 ArtifactResponse"))
	r.Expect(resolve(public+"samlcc", binding.ArtifactSAML11, other)).To(ContainSubstring("is a SAML 2.0 message"))
}

func TestAnAnswerMustNameItsRequest(t *testing.T) {
	r := newRig(t)
	c := r.client().stopping()
	toIdP, err := url.Parse(c.get(r.relying(toMockIdP)).header.Get("Location"))
	r.Expect(err).NotTo(HaveOccurred())
	form := posted(r.response(mockidp.Outcome{User: "alice"}))
	form.Set(binding.RelayState, toIdP.Query().Get(binding.RelayState))
	r.Expect(c.post(r.relying(consumer), form).cause()).To(ContainSubstring("has no InResponseTo"))
}

func TestASAML11ResponseIsNotHeldToTheSAML2PartnershipThatRelayStateNames(t *testing.T) {
	r := newRig(t)
	toIdP, err := url.Parse(r.client().stopping().get(r.relying(toMockIdP)).header.Get("Location"))
	r.Expect(err).NotTo(HaveOccurred())
	response := r.parse(fmt.Appendf(nil, `<Response xmlns=%q ResponseID="_r"><Assertion xmlns=%q Issuer=%q/></Response>`, urn.Protocol1, urn.Assertion1, r.idp.EntityID))
	form := posted(r.signed(response, "", unchanged))
	form.Set(binding.RelayState, toIdP.Query().Get(binding.RelayState))
	r.Expect(r.client().post(r.relying(public+"samlcc"), form).cause()).To(ContainSubstring("is for saml2, not saml11"))
}
