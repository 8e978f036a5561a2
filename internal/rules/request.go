package rules

import (
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/urn"
)

func (r *received) isAuthnRequest() bool { return r.Authn != nil }

func (r *received) isResolution() bool {
	return r.Kind == message.KindArtifactResolve || r.Kind == message.KindRequest
}

// requestChecks concern AuthnRequests and the resolution of artifacts.
var requestChecks = []check[*received]{
	{
		Rule: Rule{"request.signed", Must, "saml-metadata/2.4.4", "An AuthnRequest is signed where either side's metadata says that it is.", refuses},
		when: func(r *received) bool { return r.isAuthnRequest() && (r.c.Sender != nil || r.c.WantRequestsSigned) },
		test: func(r *received, p *problems) {
			p.addIf(!r.signed() && signsRequests(r.c.Sender), "it is not signed, though the sender's metadata says AuthnRequestsSigned")
			p.addIf(!r.signed() && r.c.WantRequestsSigned, "it is not signed, though the receiver's metadata says WantAuthnRequestsSigned")
		},
	},
	{
		Rule: Rule{"request.index-alone", Must, "saml-core/3.4.1", "AssertionConsumerServiceIndex comes without AssertionConsumerServiceURL and ProtocolBinding.", refuses},
		when: (*received).isAuthnRequest,
		test: func(r *received, p *problems) {
			p.addIf(r.Authn.ACSIndex != "" && r.Authn.ACSURL != "", "it has both the index and a URL")
			p.addIf(r.Authn.ACSIndex != "" && r.Authn.ProtocolBinding != "", "it has both the index and a binding")
		},
	},
	{
		Rule: Rule{"request.endpoint", Must, "saml-profiles/4.1.4.1", "The endpoint that an AuthnRequest names is in the sender's metadata.", refuses},
		when: func(r *received) bool { return r.isAuthnRequest() && r.c.Sender != nil },
		test: func(r *received, p *problems) { checkConsumer(r.c.Sender, r.Authn, p) },
	},
	{
		Rule: Rule{"request.binding", Must, "saml-profiles/4.1.2", "An AuthnRequest does not ask for its answer by Redirect.", refuses},
		when: (*received).isAuthnRequest,
		test: func(r *received, p *problems) {
			p.addIf(r.Authn.ProtocolBinding == urn.BindingRedirect, "ProtocolBinding is HTTP-Redirect")
		},
	},
	{
		Rule: Rule{"request.subject", Must, "saml-profiles/4.1.4.1", "The Subject of an AuthnRequest has no confirmation.", reports},
		when: (*received).isAuthnRequest,
		test: func(r *received, p *problems) {
			p.addIf(len(r.Authn.Subject.Confirmations) > 0, "it has a SubjectConfirmation")
		},
	},
	{
		Rule: Rule{"request.booleans", Must, "saml-core/3.4.1", "ForceAuthn, IsPassive and AllowCreate are true, false, 1 or 0.", reports},
		when: (*received).isAuthnRequest,
		test: func(r *received, p *problems) {
			r.eachAttribute([]string{"ForceAuthn", "IsPassive", "AllowCreate"}, func(_ *etree.Element, name, value string) {
				p.addIf(!slices.Contains([]string{"true", "false", "1", "0"}, strings.TrimSpace(value)), "%s is %q", name, value)
			})
		},
	},
	{
		Rule: Rule{"request.comparison", Must, "saml-core/3.3.2.2.1", "A context comparison is exact, minimum, better or maximum.", refuses},
		when: (*received).isAuthnRequest,
		test: func(r *received, p *problems) {
			if asked := r.Authn.Context; asked != nil {
				p.addIf(!slices.Contains(message.Comparisons(), asked.Comparison), "it is %q", asked.Comparison)
			}
		},
	},
	{
		Rule: Rule{"resolve.artifact", Must, "saml-core/3.5.1", "A request for an artifact's message names the artifact.", refuses},
		when: func(r *received) bool { return r.Kind == message.KindArtifactResolve },
		test: func(r *received, p *problems) { p.addIf(len(r.Artifacts) != 1, "it names %d", len(r.Artifacts)) },
	},
	{
		Rule: Rule{"resolve.authenticated", Must, "saml-profiles/4.1.4.4", "Whoever resolves a sign-on artifact signs the request, or proves itself to the back channel.", refuses},
		when: func(r *received) bool { return r.isResolution() && r.c.ReceivedAt != "" },
		test: func(r *received, p *problems) {
			p.addIf(!r.signed() && !r.c.Authenticated, "it has no signature, password or client certificate")
		},
	},
	{
		Rule: Rule{"resolve.success", Must, "saml-core/3.5.3", "An ArtifactResponse to a valid request has the status Success, also when it holds no message.", reports},
		when: func(r *received) bool { return r.Kind == message.KindArtifactResponse },
		test: func(r *received, p *problems) { p.addIf(!r.Status.Success(), "the status is %s", r.Status) },
	},
}
