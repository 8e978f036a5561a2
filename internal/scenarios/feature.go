package scenarios

import (
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/fedrig/fedrig/internal/texts"
	"github.com/fedrig/fedrig/mocksp"
)

// A Feature is something that a target may lack. A case that needs it is then skipped.
type Feature string

// The features. docs/targets.md says how a target comes to have each.
const (
	Artifact       Feature = "artifact"        // SAML 2.0 responses by artifact
	Unsolicited    Feature = "unsolicited"     // sign-on that starts at the IdP
	SAML11         Feature = "saml11"          // SAML 1.1 Browser/POST
	SAML11Artifact Feature = "saml11-artifact" // SAML 1.1 Browser/Artifact
	Encryption     Feature = "encryption"      // an SP reads encrypted assertions; an IdP sends them
	ECDSA          Feature = "ecdsa"           // trusts the mock's ECDSA key
	KeyRollover    Feature = "key-rollover"    // trusts the mock's second RSA key
	SignedRequests Feature = "signed-requests" // an SP signs its AuthnRequests; an IdP requires that
	PostRequests   Feature = "post-requests"   // an IdP takes AuthnRequests by POST
	SingleLogout   Feature = "logout"          // single logout by any binding
	LogoutRedirect Feature = "logout-redirect" // logout messages by Redirect
	LogoutPOST     Feature = "logout-post"     // logout messages by POST
	LogoutSOAP     Feature = "logout-soap"     // logout messages by SOAP
	StartsLogout   Feature = "starts-logout"   // a URL at the target starts single logout
	Attributes     Feature = "attributes"      // an SP's page shows attributes; an IdP sends some
	PersistentID   Feature = "persistent-id"   // an IdP makes persistent identifiers
	TransientID    Feature = "transient-id"    // an IdP makes transient identifiers
	StableID       Feature = "stable-id"       // an IdP sends the same NameID for a user each time
	SecondUser     Feature = "second-user"     // bob can sign in as well as alice
	SeveralSPs     Feature = "several-sps"     // an IdP trusts all three mock SPs
	Bundled        Feature = "bundled"         // the runner controls the target's settings and clock
)

var features = []Feature{
	Artifact, Unsolicited, SAML11, SAML11Artifact, Encryption, ECDSA, KeyRollover, SignedRequests, PostRequests,
	SingleLogout, LogoutRedirect, LogoutPOST, LogoutSOAP, StartsLogout, Attributes, PersistentID, TransientID,
	StableID, SecondUser, SeveralSPs, Bundled,
}

// Choices lists the features.
func (Feature) Choices() []string {
	names := make([]string, len(features))
	for i, feature := range features {
		names[i] = string(feature)
	}
	return names
}

// longestWait is the most time that a case may let pass at a target whose clock nobody can move.
const longestWait = 5 * time.Second

type featureSet map[Feature]bool

func (set featureSet) add(feature Feature, needed bool) {
	set[feature] = set[feature] || needed
}

// allNeeds returns the stated needs with those that the set-up and the steps imply.
func (s Scenario) allNeeds() []Feature {
	set := featureSet{}
	for _, feature := range s.Needs {
		set.add(feature, true)
	}
	setup := s.Setup
	setup.MockSP.Proof = ""
	set.add(Bundled, s.Level == Vendor || !reflect.ValueOf(setup).IsZero())
	set.addFlow(s.Protocol, s.Binding)
	for _, step := range s.Steps {
		set.addStep(s, step)
	}
	texts.Map(s.Steps, func(text string) string {
		set.add(StableID, strings.Contains(text, "{alice}") || strings.Contains(text, "{bob}"))
		set.add(SecondUser, strings.Contains(text, "{bob}"))
		set.add(Bundled, strings.Contains(text, "{public}") || strings.Contains(text, "{app}") || strings.Contains(text, "{provisioner}"))
		return text
	})
	set[StableID] = set[StableID] && s.Side() == IdP
	return slices.DeleteFunc(slices.Clone(features), func(feature Feature) bool { return !set[feature] })
}

func (set featureSet) addFlow(protocol mocksp.Protocol, binding mocksp.Binding) {
	set.add(SAML11, protocol == mocksp.SAML11 && binding != mocksp.Artifact)
	set.add(SAML11Artifact, protocol == mocksp.SAML11 && binding == mocksp.Artifact)
	set.add(Artifact, protocol != mocksp.SAML11 && binding == mocksp.Artifact)
}

func (set featureSet) addStep(s Scenario, step Step) {
	set.add(Bundled, time.Duration(step.Advance) > longestWait || step.Engine != "" || step.Provisioner != nil || step.Release)
	set.add(SeveralSPs, step.SP != "" && step.SP != "first")
	set.add(SecondUser, step.Login == "bob")
	switch {
	case step.SignOn != nil:
		set.add(Unsolicited, step.SignOn.Unsolicited && (s.Protocol != mocksp.SAML11 || s.Side() == IdP))
		set.add(Bundled, step.SignOn.Unsolicited && s.Side() == IdP && s.Protocol == mocksp.SAML11)
		set.add(SecondUser, step.SignOn.User == "bob")
		set.add(Bundled, step.SignOn.ChangesLink(s))
	case step.Respond != nil:
		set.add(Encryption, step.Respond.Encrypt != nil)
		set.add(ECDSA, step.Respond.Key == "ecdsa")
		set.add(KeyRollover, step.Respond.Key == "next")
		if step.Respond.Binding == "artifact" {
			set.addFlow(s.Protocol, mocksp.Artifact)
		}
	case step.Request != nil:
		request := s.WithDefaults(*step.Request)
		set.addFlow(request.Protocol, request.Binding)
		set.add(PostRequests, request.Via == mocksp.POST)
	case step.Logout != nil:
		set.add(SingleLogout, true)
		set.add(StartsLogout, step.Logout.From == s.Side())
		set.add(LogoutRedirect, step.Logout.Via == mocksp.Redirect)
		set.add(LogoutPOST, step.Logout.Via == mocksp.POST)
		set.add(LogoutSOAP, step.Logout.Via == mocksp.SOAP)
	case step.Expect != nil:
		set.addExpect(*step.Expect)
	}
}

func (set featureSet) addExpect(e Expect) {
	set.add(StableID, e.User != "")
	set.add(Attributes, len(e.Attributes) > 0)
	set.add(Bundled, e.Application != nil || e.Provisioning != nil || e.Logged != "")
	for _, alternative := range e.AnyOf {
		set.addExpect(alternative)
	}
}

// StartsAtTarget reports whether the sign-on begins at a link of the target, rather than of the mock.
func (o SignOn) StartsAtTarget(s Scenario) bool {
	if s.Side() == IdP {
		return o.Unsolicited
	}
	return !o.Unsolicited && s.Protocol != mocksp.SAML11
}

// ChangesLink reports whether the sign-on adds to the target's own link.
func (o SignOn) ChangesLink(s Scenario) bool {
	return o.StartsAtTarget(s) && (o.Query != "" || o.RelayState != "")
}

// WithDefaults returns a request with the scenario's protocol and binding where it names none.
func (s Scenario) WithDefaults(request mocksp.Request) mocksp.Request {
	if request.Protocol == "" {
		request.Protocol = s.Protocol
	}
	if request.Binding == "" && request.Endpoint == "" {
		request.Binding = s.Binding
	}
	return request
}
