package demo

import (
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mockprovisioner"
)

const public = "/affwebservices/public/"

// flow is one link of the home page. One with an outcome first scripts the mocks.
type flow struct {
	ID, Title, Note, URL string

	outcome     *mockidp.Outcome
	provisioner mockprovisioner.Script
}

// Link returns where the home page sends the browser.
func (f flow) Link() string {
	if f.outcome != nil {
		return "/start/" + f.ID
	}
	return f.URL
}

type group struct {
	Title, Note string
	Flows       []flow
}

func (d *Demo) groups() []group {
	toMockIdP := d.EngineSP + public + "saml2authnrequest?ProviderID=urn:fedrig:mock-idp"
	toMockSP := d.EngineIdP + public + "saml2sso?SPID=urn:fedrig:mock-sp"
	toConsumer := d.EngineIdP + public + "intersitetransfer?CONSUMERID=urn:fedrig:mock-sp&TARGET=/"
	const byArtifact = "&ProtocolBinding=" + urn.BindingArtifact
	carol := &mockidp.Outcome{User: "carol"}
	broken := func(fault mockidp.Fault) *mockidp.Outcome {
		return &mockidp.Outcome{User: "alice", Faults: []mockidp.Fault{fault}}
	}
	return []group{
		{"The engine as service provider", "The mock IdP signs you in to the sample application.", []flow{
			{ID: "sp-post", Title: "Start at the SP", Note: "POST", URL: toMockIdP},
			{ID: "sp-artifact", Title: "Start at the SP", Note: "artifact", URL: toMockIdP + byArtifact},
			{ID: "sp-unsolicited", Title: "Start at the IdP", Note: "POST", URL: d.idp.SignOnURL(mockidp.SignOn{Partner: "urn:fedrig:engine-sp"})},
			{ID: "sp-unsolicited-artifact", Title: "Start at the IdP", Note: "artifact",
				URL: d.idp.SignOnURL(mockidp.SignOn{Partner: "urn:fedrig:engine-sp", Binding: "artifact"})},
			{ID: "sp-force", Title: "Ask for the password again", Note: "ForceAuthn", URL: toMockIdP + "&ForceAuthn=yes"},
			{ID: "sp-passive", Title: "Show no page", Note: "IsPassive", URL: toMockIdP + "&IsPassive=yes"},
			{ID: "sp-saml11", Title: "SAML 1.1", Note: "POST", URL: d.saml11Link("post")},
			{ID: "sp-saml11-artifact", Title: "SAML 1.1", Note: "artifact", URL: d.saml11Link("artifact")},
			{ID: "sp-logout", Title: "Log out", Note: "single logout", URL: d.EngineSP + public + "saml2slo"},
		}},
		{"The engine as identity provider", "You log in at the engine, and the mock SP judges what it gets.", []flow{
			{ID: "idp-post", Title: "Start at the SP", Note: "POST", URL: d.MockSP + "/login?binding=post"},
			{ID: "idp-artifact", Title: "Start at the SP", Note: "artifact", URL: d.MockSP + "/login?binding=artifact"},
			{ID: "idp-unsolicited", Title: "Start at the IdP", Note: "POST", URL: toMockSP},
			{ID: "idp-unsolicited-artifact", Title: "Start at the IdP", Note: "artifact", URL: toMockSP + byArtifact},
			{ID: "idp-force", Title: "Ask for the password again", Note: "ForceAuthn", URL: d.MockSP + "/login?forceAuthn=true"},
			{ID: "idp-passive", Title: "Show no page", Note: "IsPassive", URL: d.MockSP + "/login?isPassive=true"},
			{ID: "idp-saml11", Title: "SAML 1.1", Note: "POST", URL: toConsumer},
			{ID: "idp-saml11-artifact", Title: "SAML 1.1", Note: "artifact", URL: toConsumer + "&ProtocolBinding=" + urn.BindingArtifact1},
			{ID: "idp-logout", Title: "Log out", Note: "single logout", URL: d.EngineIdP + public + "saml2slo"},
		}},
		{"Remote provisioning", "The engine does not know carol. Reset the demo to see it again.", []flow{
			{ID: "provision", Title: "Provision carol", Note: "one click", URL: toMockIdP, outcome: carol, provisioner: mockprovisioner.Script{AutoLogin: true}},
			{ID: "provision-by-hand", Title: "Provision carol", Note: "step by step", URL: toMockIdP, outcome: carol},
			{ID: "provision-slow", Title: "The application is slow", Note: "waiting page", URL: toMockIdP, outcome: carol,
				provisioner: mockprovisioner.Script{AutoLogin: true, Outcome: mockprovisioner.Slow}},
		}},
		{"Failures", "A partner misbehaves, and the engine refuses.", []flow{
			{ID: "fail-not-found", Title: "No account is created", Note: "302 redirect", URL: toMockIdP, outcome: &mockidp.Outcome{User: "alice", NameID: &mockidp.NameID{Value: "nobody@example.test"}},
				provisioner: mockprovisioner.Script{AutoLogin: true, Outcome: mockprovisioner.ReturnWithoutCreating}},
			{ID: "fail-expired", Title: "An expired assertion", Note: "POST redirect", URL: toMockIdP, outcome: broken("expired")},
			{ID: "fail-key", Title: "A stranger's signature", Note: "POST redirect", URL: toMockIdP, outcome: broken("wrongKey")},
			{ID: "fail-unreadable", Title: "A message that is not XML", Note: "error page", URL: toMockIdP, outcome: broken("notXML")},
		}},
	}
}

func (d *Demo) saml11Link(binding mockidp.Binding) string {
	return d.idp.SignOnURL(mockidp.SignOn{Partner: "urn:fedrig:engine-sp", Protocol: mockidp.SAML11, Binding: binding, RelayState: d.App + "/"})
}
