package mockidp_test

import (
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

func TestAnOutcomeScriptsOneResponse(t *testing.T) {
	f := newFederation(t, mockidp.Config{})
	result := f.signOn(mocksp.Request{}, mockidp.Outcome{
		User: "bob", NameID: &mockidp.NameID{Value: "b0b", Format: "unspecified"}, RelayState: new("other"),
		Attributes: []mockidp.Attribute{{Name: "groups", Values: []string{"first"}, Generate: 5000}},
		Shift:      mockidp.Duration(-time.Hour), ValidFor: mockidp.Duration(2 * time.Hour), AuthnAge: mockidp.Duration(time.Minute),
	})
	f.Expect(f.logins()).To(BeZero())
	f.Expect(result.NameID).To(Equal(mocksp.NameID{Value: "b0b", Format: urn.FormatUnspecified}))
	f.Expect(result.RelayState).To(Equal("other"))
	f.Expect(result.Attributes["groups"]).To(And(HaveLen(5001), ContainElements("first", "groups-5000")))
	f.Expect(result.Attributes["surname"]).To(ConsistOf("Baker"))
	f.Expect(result.IssueInstant).To(BeTemporally("~", time.Now().Add(-time.Hour), time.Minute))
	f.Expect(result.NotOnOrAfter.Sub(result.IssueInstant)).To(Equal(2 * time.Hour))
	f.Expect(result.AuthnInstant).To(BeTemporally("~", result.IssueInstant.Add(-time.Minute), 20*time.Second))

	f.Expect(f.signOn(mocksp.Request{})).To(signedInAs("bob@example.test"))
}

func TestRulesLayerUnderTheQueueUntilReset(t *testing.T) {
	f := newFederation(t, mockidp.Config{Rules: []mockidp.Rule{{Outcome: mockidp.Outcome{Sign: "assertion"}}}})
	role := func(value string) mockidp.Outcome {
		return mockidp.Outcome{Attributes: []mockidp.Attribute{{Name: "role", Values: []string{value}}}}
	}
	f.Expect(f.idp.SetRules(
		mockidp.Rule{Partner: "urn:sp", Outcome: role("member")},
		mockidp.Rule{Partner: "urn:other", Outcome: role("other")},
		mockidp.Rule{User: "bob", Outcome: mockidp.Outcome{SubStatus: "AuthnFailed"}},
	)).To(Succeed())
	f.Expect(f.signOn(mocksp.Request{}).Attributes["role"]).To(ConsistOf("member"))
	f.Expect(f.signOn(mocksp.Request{}, role("owner")).Attributes["role"]).To(ConsistOf("owner"))
	f.Expect(f.signOn(mocksp.Request{}, mockidp.Outcome{User: "bob"})).To(status("Responder", "AuthnFailed"))
	f.Expect(f.signOn(mocksp.Request{}, mockidp.Outcome{Status: "Success"})).To(signedInAs("bob@example.test"))

	f.Expect(f.idp.Enqueue(role("left over"))).To(Succeed())
	f.idp.Advance(time.Hour)
	f.idp.Reset()
	f.Expect(f.idp.Journal(mockidp.Filter{})).To(BeEmpty())
	result := f.signOn(mocksp.Request{})
	f.Expect(result).To(And(signedInAsAlice(), HaveField("Signed", ConsistOf(mocksp.PartAssertion))))
	f.Expect(result.Attributes).NotTo(HaveKey("role"))
}

func TestBadScriptsAreRefusedWithTheChoices(t *testing.T) {
	g := NewWithT(t)
	idp := mockidp.New(t, mockidp.Config{})
	for want, outcome := range map[string]mockidp.Outcome{
		`faults\[1\].*did you mean "expired"`: {Faults: []mockidp.Fault{"unsigned", "expird"}},
		`faults\[0\]`:                         {Faults: []mockidp.Fault{""}},
		`user.*alice, bob, carol`:             {User: "dave"},
		`status.*give it as subStatus`:        {Status: "AuthnFailed"},
		`encrypt.cipher.*aes128-cbc`:          {Encrypt: &mockidp.Encryption{Cipher: "des"}},
		`attributes\[0\].generate`:            {Attributes: []mockidp.Attribute{{Name: "a", Generate: 1 << 30}}},
		`backChannel.httpStatus.*400 to 599`:  {BackChannel: &mockidp.BackChannel{HTTPStatus: 200}},
		`key.*no ecdsa key`:                   {Key: "ecdsa"},
	} {
		g.Expect(idp.Enqueue(mockidp.Outcome{}, outcome)).To(MatchError(MatchRegexp(want)))
	}
	g.Expect(idp.Enqueue(make([]mockidp.Outcome, 1001)...)).To(MatchError(ContainSubstring("at most 1000")))
	g.Expect(idp.Queued()).To(BeEmpty())

	for want, config := range map[string]mockidp.Config{
		`autoLogin.*"alice"`:          {AutoLogin: "alicia"},
		`users\[1\].name.*twice`:      {Users: []mockidp.User{{Name: "a"}, {Name: "a"}}},
		`rules\[0\].outcome.dialect`:  {Rules: []mockidp.Rule{{Outcome: mockidp.Outcome{Dialect: "adfs"}}}},
		`partners\[0\].acs`:           {Partners: []mockidp.Partner{{EntityID: "urn:sp", ACS: "javascript:alert(1)"}}},
		`metadata.*no SPSSODescripto`: {Partners: []mockidp.Partner{{Metadata: string(newFederation(t, mockidp.Config{}).idp.Metadata())}}},
		`Key.*private key`:            {Key: mockidp.KeyPair{Certificate: xmlcheck.Key(t, keys.RSA, "idp").Certificate}},
	} {
		_, err := mockidp.Start(config)
		g.Expect(err).To(MatchError(MatchRegexp(want)))
	}
}

func TestAScriptThatCannotBeCarriedOutSendsNothing(t *testing.T) {
	f := newFederation(t, mockidp.Config{})
	f.Expect(f.idp.Enqueue(mockidp.Outcome{Faults: []mockidp.Fault{"soapFault"}})).To(Succeed())
	f.Expect(f.open(f.link(f.sp, mocksp.Request{}))).To(MatchError(ContainSubstring("needs the artifact binding")))
	f.Expect(f.sp.Results()).To(BeEmpty())
	f.Expect(f.idp.Journal(mockidp.Filter{Kind: "ScriptError"})).To(HaveLen(1))
}

func TestRotateKey(t *testing.T) {
	f := newFederation(t, mockidp.Config{})
	f.idp.RotateKey()
	f.Expect(f.idp.Certificate()).To(Equal(xmlcheck.Key(t, keys.RSA, "next").Certificate))
	f.Expect(f.signOn(mocksp.Request{})).To(signedInAsAlice())

	f.idp.RotateKey()
	f.Expect(f.signOn(mocksp.Request{}).Broken).To(ContainElement(HaveField("Rule", "signature.valid")))
	f.Expect(f.sp.AddPartner(mocksp.Partner{Metadata: string(f.idp.Metadata())})).To(Succeed())
	f.Expect(f.signOn(mocksp.Request{})).To(signedInAsAlice())
}

func TestADelayedAnswerWaitsAndResetDropsIt(t *testing.T) {
	f := newFederation(t, mockidp.Config{AutoLogin: "alice"})
	f.Expect(f.signOn(mocksp.Request{}, mockidp.Outcome{Delay: mockidp.Duration(50 * time.Millisecond)})).To(signedInAsAlice())
	hops := f.idp.Journal(mockidp.Filter{})
	f.Expect(hops[1].Time.Sub(hops[0].Time)).To(BeNumerically(">=", 50*time.Millisecond))

	f.Expect(f.idp.Enqueue(mockidp.Outcome{BackChannel: &mockidp.BackChannel{Hang: true}})).To(Succeed())
	link, done := f.link(f.sp, mocksp.Request{Binding: mocksp.Artifact}), make(chan error)
	go func() { done <- f.open(link) }()
	f.Expect(f.idp.Await(t.Context(), mockidp.Filter{Kind: "BackChannel"})).To(HaveField("Note", ContainSubstring("hangs")))
	f.idp.Reset()
	f.Expect(<-done).To(Succeed())
	f.Expect(f.last(f.sp)).To(And(HaveField("Assertions", 0), HaveField("Failure", Not(BeEmpty()))))
}
