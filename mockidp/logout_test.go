package mockidp_test

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

func (f *federation) logOutAtSP(script mocksp.Logout) mocksp.Result {
	f.t.Helper()
	link, err := f.sp.LogoutLink(script)
	f.Expect(err).NotTo(HaveOccurred())
	f.Expect(f.open(link.URL)).To(Succeed())
	return f.last(f.sp)
}

func (f *federation) joinedBy(entityID string) *mocksp.Server {
	sp := f.addSP(entityID)
	f.Expect(f.open(f.link(sp, mocksp.Request{}))).To(Succeed())
	return sp
}

func (f *federation) hasSession() bool {
	return f.signOn(mocksp.Request{IsPassive: true}).Assertions > 0
}

func TestLogoutReachesEveryPartnerFromEitherSide(t *testing.T) {
	ended := func() OmegaMatcher { return And(HaveField("SessionsEnded", 1), HaveField("Broken", BeEmpty())) }
	for _, via := range []mocksp.Binding{mocksp.Redirect, mocksp.POST, mocksp.SOAP} {
		t.Run(string(via), func(t *testing.T) {
			t.Parallel()
			f := newFederation(t, mockidp.Config{Strict: true})
			f.signOn(mocksp.Request{})
			other := f.joinedBy("urn:other")
			f.Expect(f.open(f.idp.LogoutURL(via))).To(Succeed())
			f.Expect(f.last(f.sp)).To(And(ended(), HaveField("Binding", via)))
			f.Expect(f.last(other)).To(ended())
			f.Expect(f.visit.Body).To(And(ContainSubstring("logged-out"), Not(ContainSubstring("not confirmed"))))
			f.Expect(f.hasSession()).To(BeFalse())

			f.signOn(mocksp.Request{})
			other = f.joinedBy("urn:other")
			answer := f.logOutAtSP(mocksp.Logout{Via: via})
			f.Expect(answer).To(And(HaveField("Status", HaveSuffix("Success")), HaveField("SubStatus", ""), HaveField("Broken", BeEmpty())))
			f.Expect(f.last(other)).To(ended())
			f.Expect(f.hasSession()).To(BeFalse())

			f.Expect(f.idp.Journal(mockidp.Filter{Broken: true})).To(BeEmpty())
			f.checkSent(f.key())
		})
	}
}

func TestAPartnerThatFailsMakesTheLogoutPartial(t *testing.T) {
	for via, failure := range map[mocksp.Binding]mocksp.LogoutAnswer{mocksp.Redirect: mocksp.LogoutFails, mocksp.SOAP: mocksp.LogoutDown} {
		f := newFederation(t, mockidp.Config{})
		f.signOn(mocksp.Request{})
		failing, last := f.joinedBy("urn:failing"), f.joinedBy("urn:last")
		f.Expect(failing.AnswerLogout(failure)).To(Succeed())
		f.Expect(f.logOutAtSP(mocksp.Logout{Via: via})).To(status("Success", "PartialLogout"))
		f.Expect(f.last(last).SessionsEnded).To(Equal(1))
	}
}

func TestARefusedLogoutKeepsTheSession(t *testing.T) {
	f := newFederation(t, mockidp.Config{Strict: true})
	f.signOn(mocksp.Request{})
	f.Expect(f.logOutAtSP(mocksp.Logout{Faults: []mocksp.Fault{"wrongKey"}})).To(status("Requester", "RequestDenied"))
	f.Expect(f.hasSession()).To(BeTrue())

	f.Expect(f.idp.Enqueue(mockidp.Outcome{Status: "Responder"})).To(Succeed())
	f.Expect(f.logOutAtSP(mocksp.Logout{}).Status).To(HaveSuffix("Responder"))
	f.Expect(f.hasSession()).To(BeTrue())
}

func TestAQueuedOutcomeScriptsTheLogoutRequestOrFailsLoudly(t *testing.T) {
	f := newFederation(t, mockidp.Config{})
	unsigned := mockidp.Outcome{Faults: []mockidp.Fault{"unsigned"}}
	f.signOn(mocksp.Request{}, mockidp.Outcome{}, unsigned, unsigned)
	f.Expect(f.open(f.idp.LogoutURL(""))).To(Succeed())
	f.Expect(f.last(f.sp).Broken).To(ContainElement(HaveField("Rule", "logout.authenticated")))

	f.Expect(f.open(f.idp.LogoutURL(""))).To(MatchError(ContainSubstring("no partner of this browser's session")))
}
