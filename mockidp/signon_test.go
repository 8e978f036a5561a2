package mockidp_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/PuerkitoBio/goquery"
	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

func TestEveryFlowBreaksNoRuleAndPassesTheSchemasAndXmlsec1(t *testing.T) {
	for name, request := range map[string]mocksp.Request{
		"post":            {},
		"artifact":        {Via: mocksp.POST, Binding: mocksp.Artifact, Signed: true},
		"by index":        {Addressing: mocksp.ByIndex, Endpoint: mocksp.EndpointQueryArtifact},
		"saml11 post":     {Protocol: mocksp.SAML11},
		"saml11 artifact": {Protocol: mocksp.SAML11, Binding: mocksp.Artifact},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := newFederation(t, mockidp.Config{Strict: true})
			result := f.signOn(request)
			f.Expect(result).To(signedInAsAlice())
			f.Expect(result.Broken).To(BeEmpty())
			f.Expect(result.Attributes).To(HaveKeyWithValue("groups", []string{"staff", "admins"}))
			f.Expect(f.idp.Journal(mockidp.Filter{Broken: true})).To(BeEmpty())
			f.Expect(f.idp.Journal(mockidp.Filter{})).To(HaveEach(HaveField("Exchange", 1)))

			start := mockidp.SignOn{Binding: request.Binding, Protocol: request.Protocol, RelayState: "a&b"}
			f.Expect(f.open(f.idp.SignOnURL(start))).To(Succeed())
			f.Expect(f.last(f.sp)).To(And(signedInAsAlice(), HaveField("Solicited", false), HaveField("RelayState", "a&b")))
			f.Expect(f.logins()).To(Equal(1))

			f.Expect(f.signOn(request, mockidp.Outcome{SubStatus: "RequestDenied"})).To(And(status("Responder", "RequestDenied"), HaveField("Assertions", 0)))
			f.checkSent(f.key())
		})
	}
}

func TestMetadataPassesTheSchema(t *testing.T) {
	g := NewWithT(t)
	of := func(dialect mockidp.Dialect) []byte {
		return newFederation(t, mockidp.Config{Dialect: dialect}).idp.Metadata()
	}
	xmlcheck.Schema(t, of(""), of(mockidp.Entra), of(mockidp.Google))
	g.Expect(string(of(mockidp.Entra))).To(HavePrefix("\uFEFF"))
	g.Expect(string(of(mockidp.Google))).To(And(MatchRegexp(`entityID="[^"]+\?idpid=`), MatchRegexp(`Location="[^"]+/sso\?idpid=`)))
}

func TestEachDialectSignsIn(t *testing.T) {
	for _, dialect := range mockidp.Dialect("").Choices() {
		f := newFederation(t, mockidp.Config{Dialect: mockidp.Dialect(dialect), Strict: true})
		f.Expect(f.signOn(mocksp.Request{Signed: true})).To(signedInAsAlice(), dialect)
	}
}

func TestSigningChoices(t *testing.T) {
	for _, c := range []struct {
		outcome   mockidp.Outcome
		key       keys.Pair
		signed    []mocksp.Part
		algorithm string
	}{
		{mockidp.Outcome{Sign: "assertion", Hash: "sha512"}, xmlcheck.Key(t, keys.RSA, "idp"), []mocksp.Part{"assertion"}, "rsa-sha512"},
		{mockidp.Outcome{Sign: "response", Key: "next", Hash: "sha1"}, xmlcheck.Key(t, keys.RSA, "next"), []mocksp.Part{"message"}, "rsa-sha1"},
		{mockidp.Outcome{Key: "ecdsa", Hash: "sha384"}, xmlcheck.Key(t, keys.ECDSA, "idp"), []mocksp.Part{"message", "assertion"}, "ecdsa-sha384"},
	} {
		f := newFederation(t, mockidp.Config{})
		result := f.signOn(mocksp.Request{}, c.outcome)
		f.Expect(result.Signed).To(ConsistOf(c.signed))
		f.Expect(result.Algorithms).To(ContainElement(HaveSuffix(c.algorithm)))
		f.checkSent(c.key)
	}
}

func TestEveryEncryptionModeOpensInXmlsec1(t *testing.T) {
	for i, cipher := range []string{"aes128-gcm", "aes192-gcm", "aes256-gcm", "aes128-cbc", "aes192-cbc", "aes256-cbc"} {
		t.Run(cipher, func(t *testing.T) {
			t.Parallel()
			part := []string{"assertion", "nameID", "attributes"}[i%3]
			f := newFederation(t, mockidp.Config{})
			result := f.signOn(mocksp.Request{}, mockidp.Outcome{Encrypt: &mockidp.Encryption{Parts: []string{part}, Cipher: cipher}})
			f.Expect(result).To(signedInAsAlice())
			f.Expect(result.Encrypted).To(ConsistOf(BeEquivalentTo(strings.TrimSuffix(part, "s"))))
			f.Expect(result.Algorithms).To(ContainElement(HaveSuffix(cipher)))
			f.checkSent(f.key())

			sent := f.idp.Journal(mockidp.Filter{Kind: "Response"})[0]
			secret := map[string]string{"assertion": ">Archer<", "nameID": "@example.test</saml:NameID>", "attributes": `Name="uid"`}[part]
			f.Expect(sent.XML).NotTo(ContainSubstring(secret))
			f.Expect(sent.Plaintext).To(ContainSubstring(secret))
			f.Expect(string(xmlcheck.Decrypt(t, []byte(sent.XML), xmlcheck.Key(t, keys.RSA, "sp")))).To(ContainSubstring(secret))

			beside := &mockidp.Encryption{Parts: []string{part, "assertion"}, Cipher: cipher, KeyTransport: "oaep-sha256", KeyBeside: true}
			f.Expect(f.signOn(mocksp.Request{}, mockidp.Outcome{Encrypt: beside})).To(signedInAsAlice())
		})
	}
}

func TestForceAuthnAndIsPassive(t *testing.T) {
	f := newFederation(t, mockidp.Config{})
	f.Expect(f.signOn(mocksp.Request{IsPassive: true})).To(status("Responder", "NoPassive"))
	f.Expect(f.logins()).To(BeZero())

	first := f.signOn(mocksp.Request{})
	f.idp.Advance(10 * time.Second)
	f.Expect(f.signOn(mocksp.Request{IsPassive: true, Via: mocksp.POST})).To(And(signedInAsAlice(), HaveField("AuthnInstant", first.AuthnInstant)))
	f.Expect(f.signOn(mocksp.Request{IsPassive: true, ForceAuthn: true})).To(status("Responder", "NoPassive"))
	f.Expect(f.logins()).To(Equal(1))

	f.Expect(f.signOn(mocksp.Request{ForceAuthn: true}).AuthnInstant).To(BeTemporally(">=", first.AuthnInstant.Add(10*time.Second)))
	f.Expect(f.logins()).To(Equal(2))
}

func TestPersistentIdentifiersNeedAllowCreateOnce(t *testing.T) {
	f := newFederation(t, mockidp.Config{})
	persistent := func(create bool) mocksp.Request {
		return mocksp.Request{NameIDPolicy: &mocksp.NameIDPolicy{Format: urn.FormatPersistent, AllowCreate: &create}}
	}
	f.Expect(f.signOn(persistent(false))).To(status("Requester", "InvalidNameIDPolicy"))
	made := f.signOn(persistent(true))
	f.Expect(made.Broken).To(BeEmpty())
	f.Expect(made.NameID.Value).NotTo(ContainSubstring("alice"))
	f.Expect(f.signOn(persistent(false))).To(signedInAs(made.NameID.Value))

	other := f.addSP("urn:other")
	f.Expect(f.open(f.link(other, persistent(true)))).To(Succeed())
	f.Expect(f.last(other).NameID.Value).NotTo(Or(BeEmpty(), Equal(made.NameID.Value)))
}

func TestAuthenticationContext(t *testing.T) {
	f := newFederation(t, mockidp.Config{})
	asking := func(comparison, class string) mocksp.Request {
		return mocksp.Request{AuthnContext: &mocksp.AuthnContext{Comparison: comparison, Classes: []string{urn.ClassPrefix + class}}}
	}
	f.Expect(f.signOn(asking("exact", "Smartcard")).AuthnContext).To(HaveSuffix(":Smartcard"))
	f.Expect(f.signOn(asking("better", "Password")).AuthnContext).To(HaveSuffix(":PasswordProtectedTransport"))
	f.Expect(f.signOn(asking("better", "SmartcardPKI"))).To(status("Responder", "NoAuthnContext"))
	f.Expect(f.signOn(asking("exact", "Smartcard"), mockidp.Outcome{AuthnContext: "Password"}).AuthnContext).To(HaveSuffix(":Password"))
}

func TestRequestsAreJudgedAndRefusedOnlyWhenStrict(t *testing.T) {
	for strict, want := range map[bool]OmegaMatcher{
		false: signedInAsAlice(),
		true:  And(status("Requester", "RequestDenied"), HaveField("StatusMessage", ContainSubstring("request.index-alone"))),
	} {
		f := newFederation(t, mockidp.Config{Strict: strict})
		f.Expect(f.signOn(mocksp.Request{Addressing: mocksp.ByIndexAndURL})).To(want)
		entry := f.idp.Journal(mockidp.Filter{Kind: "AuthnRequest"})[0]
		f.Expect(entry.Broken).To(ConsistOf(HaveField("Rule", "request.index-alone")))
		f.Expect(entry.Held).To(ContainElement("message.id"))
	}
}

func TestOnlyRegisteredEndpointsAndLocalStrangersAreAnswered(t *testing.T) {
	f := newFederation(t, mockidp.Config{})
	f.Expect(f.open(f.link(f.sp, mocksp.Request{Endpoint: mocksp.EndpointExtended}))).To(MatchError(ContainSubstring("no assertion consumer service that fits")))
	f.Expect(f.idp.Journal(mockidp.Filter{Kind: "Refusal"})).To(HaveLen(1))

	f.Expect(f.idp.RemovePartner("urn:sp")).To(Succeed())
	f.Expect(f.signOn(mocksp.Request{})).To(signedInAsAlice())

	// The answer is a form that nothing submits, so the remote host is never contacted.
	for allow, want := range map[bool]int{false: http.StatusBadRequest, true: http.StatusOK} {
		idp := mockidp.New(t, mockidp.Config{Key: f.key(), AutoLogin: "bob", AllowAnyPartner: allow})
		code, _ := call(t, "GET", idp.URL+"/saml11/sso?providerId=urn:far&shire=https://sp.invalid/acs", "")
		f.Expect(code).To(Equal(want))
	}
}

func TestLoginFormAndEditor(t *testing.T) {
	f := newFederation(t, mockidp.Config{})
	page := func(address string, form url.Values) *goquery.Document {
		send := http.Get
		if form != nil {
			send = func(address string) (*http.Response, error) { return http.PostForm(address, form) }
		}
		response, err := send(address)
		f.Expect(err).NotTo(HaveOccurred())
		defer response.Body.Close()
		document, err := goquery.NewDocumentFromReader(response.Body)
		f.Expect(err).NotTo(HaveOccurred())
		return document
	}
	start := func() string {
		login := page(f.idp.SignOnURL(mockidp.SignOn{}), nil)
		f.Expect(login.Text()).NotTo(ContainSubstring("@example.test"))
		return login.Find("form#login").AttrOr("action", "")
	}
	lastSent := func() string {
		sent := f.idp.Journal(mockidp.Filter{Kind: "Response"})
		return sent[len(sent)-1].XML
	}

	action := start()
	f.Expect(page(action, url.Values{"username": {"carol"}, "password": {"alice"}}).Find(".notice").Text()).To(ContainSubstring("is wrong"))
	page(action, url.Values{"username": {"carol"}, "password": {"carol"}})
	f.Expect(lastSent()).To(ContainSubstring(">carol@example.test</saml:NameID>"))
	f.Expect(page(action, url.Values{"pick": {"bob"}}).Text()).To(ContainSubstring("this sign-on is over"))

	action = start()
	f.Expect(page(action+"&edit=bob", nil).Find("textarea").Text()).To(ContainSubstring("surname = Baker\n"))
	f.Expect(page(action, url.Values{"pick": {"bob"}, "attributes": {"a = 1\r\noops"}}).Text()).To(ContainSubstring("line 2 is not"))
	page(action, url.Values{"pick": {"bob"}, "nameID": {"rob@example.test"}, "attributes": {"role = a=<b>\r\n\r\nrole=c"}})
	f.Expect(lastSent()).To(And(ContainSubstring(">rob@example.test<"), Not(ContainSubstring("Baker")),
		ContainSubstring(fmt.Sprintf("<%[1]s>a=&lt;b&gt;</%[1]s><%[1]s>c<", "saml:AttributeValue"))))
}
