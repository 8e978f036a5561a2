package rules

import (
	"slices"

	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/urn"
)

// responseChecks concern a Response as a whole.
var responseChecks = []check[*received]{
	{
		Rule: Rule{"response.issuer", Must, "saml-profiles/4.1.4.2", "A Response that is signed, or holds an encrypted assertion, names its issuer.", reports},
		when: (*received).isResponse2,
		test: func(r *received, p *problems) {
			needed := r.signed() || slices.ContainsFunc(r.Assertions, (*message.Assertion).Encrypted)
			p.addIf(needed && r.Issuer == "", "the Response has no Issuer")
		},
	},
	{
		Rule: Rule{"response.assertion", Must, "saml-profiles/4.1.4.2", "A successful Response holds an assertion.", refuses},
		when: func(r *received) bool { return r.isResponse2() && r.Status.Success() },
		test: func(r *received, p *problems) { p.addIf(len(r.Assertions) == 0, "it holds none") },
	},
	{
		Rule: Rule{"response.error-alone", Must, "saml-profiles/4.1.4.2", "A Response with an error status holds no assertion.", refuses},
		when: func(r *received) bool { return r.Kind == message.KindResponse && !r.Status.Success() },
		test: func(r *received, p *problems) {
			p.addIf(len(r.Assertions) > 0, "the status is %s, and it holds %d", r.Status, len(r.Assertions))
		},
	},
	{
		Rule: Rule{"response.one-assertion", Advice, "", "A Response holds one assertion, since many service providers read no more.", reports},
		when: func(r *received) bool { return r.isResponse2() && len(r.Assertions) > 0 },
		test: func(r *received, p *problems) { p.addIf(len(r.Assertions) > 1, "it holds %d", len(r.Assertions)) },
	},
	{
		Rule: Rule{"response.signed", Must, "saml-profiles/4.1.4.5", "Each assertion is signed, or lies in a signed Response, or came over an authenticated back channel.", refuses},
		when: func(r *received) bool { return r.Kind == message.KindResponse && r.hasAssertions() },
		test: eachAssertion(func(r *received, a *message.Assertion, p *problems) {
			p.addIf(a.Signature.State == message.Absent && !r.signed() && !r.c.Authenticated, "nothing vouches for the assertion %q", a.ID)
		}),
	},
	{
		Rule: Rule{"response.assertion-signed", Should, "saml-metadata/2.4.4", "Each assertion has its own signature where the metadata says WantAssertionsSigned.", reports},
		when: func(r *received) bool { return r.c.WantAssertionsSigned && r.hasAssertions2() },
		test: eachAssertion(func(_ *received, a *message.Assertion, p *problems) {
			p.addIf(a.Signature.State == message.Absent, "the assertion %q is not signed", a.ID)
		}),
	},
	{
		Rule: Rule{"response.one-subject", Must, "saml-profiles/4.1.4.2", "All assertions are about the same user.", refuses},
		when: (*received).hasAssertions,
		test: eachAssertion(func(r *received, a *message.Assertion, p *problems) {
			// Identifiers of different formats may well name one user.
			if first, id := r.Subject(), a.Subject.NameID; first != nil && id != nil {
				p.addIf(sameFormat(first.Format, id.Format) && first.Value != id.Value, "one is about %q and another about %q", first.Value, id.Value)
			}
		}),
	},
	{
		Rule: Rule{"response.authn-statement", Must, "saml-profiles/4.1.4.2", "At least one assertion has an authentication statement.", refuses},
		when: func(r *received) bool { return r.Kind == message.KindResponse && r.hasAssertions() },
		test: func(r *received, p *problems) { p.addIf(len(r.Primary().Authn) == 0, "none has") },
	},
}

var saml11Checks = []check[*received]{
	{
		Rule: Rule{"saml11.response-signed", Must, "saml11-bindings/4.1.2", "A SAML 1.1 Response that comes by POST is itself signed.", refuses},
		when: (*received).isPosted11,
		test: func(r *received, p *problems) { p.addIf(!r.signed(), "the Response is not signed") },
	},
	{
		Rule: Rule{"saml11.recipient", Must, "saml11-bindings/4.1.2", "A SAML 1.1 Response that comes by POST has a Recipient.", refuses},
		when: (*received).isPosted11,
		test: func(r *received, p *problems) { p.addIf(r.Destination == "", "it has none") },
	},
	{
		Rule: Rule{"saml11.lifetime", Must, "saml11-bindings/4.1", "A SAML 1.1 sign-on assertion has both NotBefore and NotOnOrAfter.", refuses},
		when: func(r *received) bool { return r.SAML11 && r.hasAssertions() },
		test: func(r *received, p *problems) {
			p.addIf(r.Primary().NotBefore.Text == "", "it has no NotBefore")
			p.addIf(r.Primary().NotOnOrAfter.Text == "", "it has no NotOnOrAfter")
		},
	},
	{
		Rule: Rule{"saml11.confirmation", Must, "saml11-bindings/4.1", "The SAML 1.1 confirmation method is bearer by POST, and artifact by artifact.", refuses},
		when: func(r *received) bool { return r.SAML11 && r.hasAssertions() && r.c.Binding != "" },
		test: eachAssertion(func(r *received, a *message.Assertion, p *problems) {
			want := []string{urn.Bearer1}
			if r.c.Binding != POST {
				want = []string{urn.Artifact1, urn.Artifact1 + "-01"}
			}
			fits := slices.ContainsFunc(a.Subject.Confirmations, func(c message.Confirmation) bool { return slices.Contains(want, c.Method) })
			p.addIf(!fits, "the subject is not confirmed by %s", want[0])
		}),
	},
	{
		Rule: Rule{"saml11.one-subject", Advice, "", "The statements of a SAML 1.1 assertion are about the same user.", refuses},
		when: func(r *received) bool { return r.SAML11 && r.hasAssertions() },
		test: eachAssertion(func(_ *received, a *message.Assertion, p *problems) {
			p.addIf(len(a.OtherSubjects) > 0, "some statements are about %q", a.OtherSubjects)
		}),
	},
}

func (r *received) isPosted11() bool {
	return r.SAML11 && r.Kind == message.KindResponse && r.c.Binding == POST
}
