package rules

import (
	"slices"
	"time"

	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/urn"
)

const maxDeliveryWindow = 15 * time.Minute

var assertionChecks = []check[*received]{
	{
		Rule: Rule{"assertion.bearer", Must, "saml-profiles/4.1.4.2", "Each assertion has a Subject with a bearer confirmation.", refuses},
		when: (*received).hasAssertions2,
		test: eachAssertion(func(r *received, a *message.Assertion, p *problems) {
			p.addIf(r.bearer(a) == nil, "the assertion %q has no bearer confirmation", a.ID)
		}),
	},
	{
		Rule: Rule{"assertion.recipient", Must, "saml-profiles/4.1.4.2", "The bearer confirmation's Recipient is the assertion consumer URL.", refuses},
		when: (*received).hasBearer,
		test: eachBearer(checkRecipient),
	},
	{
		Rule: Rule{"assertion.delivery-window", Must, "saml-profiles/4.1.4.2", "The bearer confirmation has a NotOnOrAfter that has not passed.", refuses},
		when: (*received).hasBearer,
		test: eachBearer(checkDeliveryWindow),
	},
	{
		Rule: Rule{"assertion.no-not-before", Must, "saml-profiles/4.1.4.2", "The bearer confirmation has no NotBefore.", reports},
		when: (*received).hasBearer,
		test: eachBearer(checkNoNotBefore),
	},
	{
		Rule: Rule{"assertion.in-response-to", Must, "saml-profiles/4.1.4.2", "The bearer confirmation's InResponseTo is the request's ID, and absent where there was no request.", refuses},
		when: (*received).hasBearer,
		test: eachBearer(checkBearerRequest),
	},
	{
		Rule: Rule{"assertion.short-lived", Advice, "", "A bearer assertion can be delivered for at most 15 minutes.", reports},
		when: (*received).hasBearer,
		test: eachAssertion(func(r *received, a *message.Assertion, p *problems) {
			if c := r.bearer(a); c != nil && !c.NotOnOrAfter.IsZero() && !a.IssueInstant.IsZero() {
				window := c.NotOnOrAfter.Sub(a.IssueInstant.Time).Round(time.Second)
				p.addIf(window > maxDeliveryWindow, "it can be delivered for %s", window)
			}
		}),
	},
	{
		Rule: Rule{"assertion.audience", Must, "saml-profiles/4.1.4.2", "Each assertion has an audience restriction, and each restriction names the receiver.", refuses},
		when: (*received).hasAssertions,
		test: eachAssertion(func(r *received, a *message.Assertion, p *problems) {
			p.addIf(r.saml2() && len(a.Audiences) == 0, "the assertion has no audience restriction")
			for _, audiences := range a.Audiences {
				p.addIf(r.c.Receiver != "" && !slices.Contains(audiences, r.c.Receiver), "it is for %q, not for %q", audiences, r.c.Receiver)
			}
		}),
	},
	{
		Rule: Rule{"assertion.valid-now", Must, "saml-core/2.5.1.2", "The time lies between NotBefore and NotOnOrAfter.", refuses},
		when: (*received).hasAssertions,
		test: eachAssertion(func(r *received, a *message.Assertion, p *problems) {
			p.addIf(r.future(a.NotBefore), "it holds from %s, and the time is %s", a.NotBefore.Text, r.now())
			p.addIf(r.past(a.NotOnOrAfter), "it expired at %s, and the time is %s", a.NotOnOrAfter.Text, r.now())
		}),
	},
	{
		Rule: Rule{"assertion.time-order", Must, "saml-core/2.5.1.2", "NotBefore is earlier than NotOnOrAfter.", refuses},
		when: (*received).hasAssertions,
		test: eachAssertion(func(_ *received, a *message.Assertion, p *problems) {
			p.addIf(!a.NotOnOrAfter.IsZero() && !a.NotBefore.Before(a.NotOnOrAfter.Time), "it holds from %s until %s", a.NotBefore.Text, a.NotOnOrAfter.Text)
		}),
	},
	{
		Rule: Rule{"assertion.conditions-once", Must, "saml-core/2.5.1", "OneTimeUse and ProxyRestriction occur at most once.", reports},
		when: (*received).hasAssertions2,
		test: eachAssertion(func(_ *received, a *message.Assertion, p *problems) {
			for _, name := range []string{"OneTimeUse", "ProxyRestriction"} {
				first := slices.Index(a.Conditions, name)
				p.addIf(slices.Contains(a.Conditions[first+1:], name), "%s occurs more than once", name)
			}
		}),
	},
	{
		Rule: Rule{"assertion.conditions-known", Advice, "", "An assertion has only standard conditions, since a receiver has to refuse one that it does not know.", refuses},
		when: (*received).hasAssertions,
		test: eachAssertion(func(_ *received, a *message.Assertion, p *problems) {
			known := []string{"AudienceRestriction", "OneTimeUse", "ProxyRestriction", "AudienceRestrictionCondition", "DoNotCacheCondition"}
			for _, name := range a.Conditions {
				p.addIf(!slices.Contains(known, name), "it has the custom condition %s", name)
			}
		}),
	},
	{
		Rule: Rule{"authn.instant", Must, "saml-core/2.7.2", "An authentication statement gives the time of the login, which is not in the future.", reports},
		when: (*received).hasLogin,
		test: eachLogin(func(r *received, s message.AuthnStatement, p *problems) {
			p.addIf(s.Instant.Text == "", "it gives no time")
			p.addIf(r.future(s.Instant), "the login was at %s, and the time is %s", s.Instant.Text, r.now())
		}),
	},
	{
		Rule: Rule{"authn.context", Must, "saml-core/2.7.2.2", "An authentication statement says how the user logged in.", reports},
		when: (*received).hasLogin,
		test: eachLogin(func(_ *received, s message.AuthnStatement, p *problems) {
			p.addIf(!s.Declared && !absoluteURI.MatchString(s.Class), "the class is %q", s.Class)
		}),
	},
	{
		Rule: Rule{"authn.session-index", Must, "saml-profiles/4.1.4.2", "An identity provider that offers single logout gives a SessionIndex.", reports},
		when: func(r *received) bool { return r.saml2() && r.hasLogin() && r.c.Sender != nil },
		test: eachLogin(func(r *received, s message.AuthnStatement, p *problems) {
			p.addIf(offersLogout(r.c.Sender) && s.SessionIndex == "", "the statement has no SessionIndex")
		}),
	},
	{
		Rule: Rule{"authn.session-open", Advice, "", "SessionNotOnOrAfter has not passed.", refuses},
		when: func(r *received) bool { return r.saml2() && r.hasLogin() },
		test: eachLogin(func(r *received, s message.AuthnStatement, p *problems) {
			p.addIf(r.past(s.SessionNotOnOrAfter), "the session ended at %s, and the time is %s", s.SessionNotOnOrAfter.Text, r.now())
		}),
	},
	{
		Rule: Rule{"authn.forced", Must, "saml-core/3.4.1", "After ForceAuthn, the login is no older than the request.", refuses},
		when: func(r *received) bool { return r.hasLogin() && r.askedAuthn() != nil && r.askedAuthn().ForceAuthn },
		test: eachLogin(func(r *received, s message.AuthnStatement, p *problems) {
			earliest := r.c.Asked.At.Add(-r.c.Skew).Truncate(time.Second)
			p.addIf(s.Instant.Before(earliest), "the login was at %s, and the request at %s", s.Instant.Text, stamp(r.c.Asked.At))
		}),
	},
	{
		Rule: Rule{"authn.context-requested", Must, "saml-core/3.3.2.2.1", "The class is one of those requested for an exact comparison, and not the only one requested for a better one.", refuses},
		when: func(r *received) bool { return r.hasLogin() && r.askedAuthn() != nil && r.askedAuthn().Context != nil },
		test: eachLogin(func(r *received, s message.AuthnStatement, p *problems) {
			// Only the identity provider knows how it ranks classes, so minimum and maximum cannot be judged.
			asked := r.askedAuthn().Context
			p.addIf(asked.Comparison == "exact" && !slices.Contains(asked.Classes, s.Class), "the class is %q, not one of %q", s.Class, asked.Classes)
			p.addIf(asked.Comparison == "better" && slices.Equal(asked.Classes, []string{s.Class}), "the class %q is not better than itself", s.Class)
		}),
	},
}

func checkRecipient(r *received, c *message.Confirmation, p *problems) {
	want := r.c.ReceivedAt
	if want == "" {
		want = r.Destination
	}
	p.addIf(c.Recipient == "", "there is no Recipient")
	p.addIf(c.Recipient != "" && want != "" && c.Recipient != want, "the Recipient is %q, not %q", c.Recipient, want)
}

func checkDeliveryWindow(r *received, c *message.Confirmation, p *problems) {
	p.addIf(c.NotOnOrAfter.Text == "", "there is no NotOnOrAfter")
	p.addIf(r.past(c.NotOnOrAfter), "it had to arrive before %s, and the time is %s", c.NotOnOrAfter.Text, r.now())
	p.addIf(r.future(c.NotBefore), "it may not arrive before %s, and the time is %s", c.NotBefore.Text, r.now())
}

func checkNoNotBefore(_ *received, c *message.Confirmation, p *problems) {
	p.addIf(c.NotBefore.Text != "", "it has the NotBefore %s", c.NotBefore.Text)
}

func checkBearerRequest(r *received, c *message.Confirmation, p *problems) {
	if r.knowsRequest() {
		r.checkInResponseTo("the confirmation", c.InResponseTo, p)
		return
	}
	p.addIf(r.isProtocol() && c.InResponseTo != r.InResponseTo, "the confirmation answers %q, and the Response %q", c.InResponseTo, r.InResponseTo)
}

// bearer returns the assertion's bearer confirmation that fits best, since one that fits is enough.
func (r *received) bearer(a *message.Assertion) *message.Confirmation {
	var best *message.Confirmation
	var least int
	for i := range a.Subject.Confirmations {
		c := &a.Subject.Confirmations[i]
		if c.Method != urn.Bearer {
			continue
		}
		var fatal, minor problems
		checkRecipient(r, c, &fatal)
		checkDeliveryWindow(r, c, &fatal)
		checkBearerRequest(r, c, &fatal)
		checkNoNotBefore(r, c, &minor)
		if weight := 2*len(fatal.listed) + len(minor.listed); best == nil || weight < least {
			best, least = c, weight
		}
	}
	return best
}

func (r *received) hasBearer() bool {
	return r.saml2() && slices.ContainsFunc(r.Readable(), func(a *message.Assertion) bool { return r.bearer(a) != nil })
}

func eachBearer(test func(*received, *message.Confirmation, *problems)) func(*received, *problems) {
	return eachAssertion(func(r *received, a *message.Assertion, p *problems) {
		if c := r.bearer(a); c != nil {
			test(r, c, p)
		}
	})
}

func (r *received) hasLogin() bool { return r.hasAssertions() && len(r.Primary().Authn) > 0 }

func eachLogin(test func(*received, message.AuthnStatement, *problems)) func(*received, *problems) {
	return eachAssertion(func(r *received, a *message.Assertion, p *problems) {
		for _, statement := range a.Authn {
			test(r, statement, p)
		}
	})
}
