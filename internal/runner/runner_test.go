package runner

import (
	"net/http"
	"slices"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/texts"
	"github.com/fedrig/fedrig/mocksp"
)

func start(tb testing.TB, opts Options) *Runner {
	r, err := Start(tb.Context(), opts)
	NewWithT(tb).Expect(err).NotTo(HaveOccurred())
	tb.Cleanup(r.Close)
	return r
}

// withoutFaults returns a case with every fault taken out, and whether it had any.
func withoutFaults(s scenarios.Scenario) (mended scenarios.Scenario, had bool) {
	s.Steps = texts.Map(s.Steps, func(text string) string { return text })
	for _, step := range s.Steps {
		switch {
		case step.Respond != nil:
			had, step.Respond.Faults = had || len(step.Respond.Faults) > 0, nil
			step.Respond.Status, step.Respond.SubStatus = "", ""
		case step.Request != nil:
			had, step.Request.Faults = had || len(step.Request.Faults) > 0, nil
		case step.Resolve != nil:
			had, step.Resolve.Faults = had || len(step.Resolve.Faults) > 0, nil
		case step.Logout != nil:
			had, step.Logout.Faults = had || len(step.Logout.Faults) > 0, nil
		}
	}
	return s, had
}

func expectsRefusal(s scenarios.Scenario) bool {
	last, loggedOut := s.Steps[len(s.Steps)-1].Expect, slices.Contains(s.Needs, scenarios.SingleLogout)
	if s.Side() == scenarios.SP {
		return last.SignedIn != nil && *last.SignedIn == loggedOut
	}
	return last.Asserted != nil && *last.Asserted == loggedOut
}

// The engine takes a sound message. So a refusal case that still passes without its fault
// rests on something else, and could not tell a careless target from a careful one.
func TestEachRefusalRestsOnItsFault(t *testing.T) {
	r := start(t, Options{HTTP: true})
	// In these three, the fault is only another spelling of what is to be refused.
	tried := map[string]bool{"sp/conditions/expired-behind-offset": true, "idp/force/numeric": true, "idp/passive/numeric": true}
	all, err := scenarios.Load()
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	for _, s := range all {
		mended, had := withoutFaults(s)
		if !had || !expectsRefusal(s) || s.Level == scenarios.Vendor || tried[s.Case] {
			continue
		}
		tried[s.Case] = true
		t.Run(s.ID, func(t *testing.T) {
			t.Parallel()
			result := r.Run(t.Context(), mended)
			NewWithT(t).Expect(result.Status).To(Equal(report.Failed), result.Message)
		})
	}
	NewWithT(t).Expect(len(tried)).To(BeNumerically(">", 150))
}

// Each expectation is wrong about a good sign-on.
func TestEveryKindOfExpectationCanFail(t *testing.T) {
	yes, no := new(true), new(false)
	type answer = scenarios.Answer
	type handover = scenarios.Handover
	wrong := map[scenarios.Side][]scenarios.Expect{
		scenarios.SP: {
			{SignedIn: no}, {User: bob}, {Attributes: map[string][]string{"groups": {"auditors"}}}, {LoginShown: no},
			{HTTPStatus: http.StatusForbidden}, {Text: []string{"Bob"}}, {NoText: []string{"alice"}},
			{LandedOn: "{mock}*"}, {NotLandedOn: "{app}*"}, {Logged: "h1"},
			{Hop: &scenarios.Hop{Fields: map[string]string{"SAMLart": "*"}}}, {Hop: &scenarios.Hop{URL: "{app}/", After: http.StatusOK}},
			{NoHop: &scenarios.Hop{Method: "POST"}},
			{Received: &scenarios.Message{Kind: "LogoutRequest"}}, {Received: &scenarios.Message{XML: []string{"//Scoping"}}},
			{Received: &scenarios.Message{NoXML: []string{"//Issuer"}}}, {NotReceived: &scenarios.Message{}},
			{Holds: []string{"logout.subject"}},
			{Application: &handover{By: "headers"}}, {Application: &handover{NameID: "{bob}"}},
			{Application: &handover{Counts: map[string]int{"groups": 9}}}, {Application: &handover{Attributes: map[string][]string{"sn": {"x"}}}},
			{Application: &handover{Headers: map[string]string{"Accept": "x"}}}, {Application: &handover{NoHeaders: []string{"accept: *"}}},
			{Provisioning: &handover{}},
			{AnyOf: []scenarios.Expect{{SignedIn: no}, {User: bob}}},
		},
		scenarios.IdP: {
			{SignedIn: no}, {User: bob}, {Attributes: map[string][]string{"mail": {"{bob}"}}},
			{Answer: answer{Answered: no}}, {Answer: answer{Asserted: no}}, {Answer: answer{Exchange: "logout-request"}},
			{Answer: answer{Status: "error"}}, {Answer: answer{SubStatus: "NoPassive"}}, {Answer: answer{Binding: "artifact"}},
			{Answer: answer{Endpoint: "second-post"}}, {Answer: answer{Solicited: no}}, {Answer: answer{RelayState: new("x")}},
			{Answer: answer{NameID: "{bob}"}}, {Answer: answer{NameIDFormat: "transient"}}, {Answer: answer{AuthnContext: "X509"}},
			{Answer: answer{Signed: []mocksp.Part{"message"}}}, {Answer: answer{Encrypted: []mocksp.Part{"assertion"}}},
			{Answer: answer{Algorithms: []string{"sha1"}}}, {Answer: answer{Validity: 1}},
			{Answer: answer{SameNameID: yes}}, {Answer: answer{SameAuthnInstant: no}},
		},
	}
	r := start(t, Options{HTTP: true})
	for side, expectations := range wrong {
		s := goodSignOn(side)
		NewWithT(t).Expect(r.Run(t.Context(), s).Status).To(Equal(report.Passed))
		for _, e := range expectations {
			s.Steps[1].Expect = &e
			result := r.Run(t.Context(), s)
			NewWithT(t).Expect(result.Status).To(Equal(report.Failed), "%s %s: %s", side, inline(e), result.Message)
		}
	}
}

func TestANameIsFoundOnlyWhole(t *testing.T) {
	for text, want := range map[string]bool{
		"Hello, alice@example.test!": true, "You are alice@example.test.": true, `{"user":"alice@example.test"}`: true,
		"malice@example.test": false, "m.alice@example.test": false, "alice@example.test.evil.example": false, "alice@example.tests": false,
	} {
		NewWithT(t).Expect(containsWhole(text, "alice@example.test")).To(Equal(want), text)
	}
}
