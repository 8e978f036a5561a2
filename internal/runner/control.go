package runner

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

// goodSignOn is the plainest case there is. A target that fails it refuses everything, and
// would pass every case that expects a refusal.
func goodSignOn(side scenarios.Side) scenarios.Scenario {
	return scenarios.Scenario{
		ID: string(side) + "/good-sign-on", Title: "a good sign-on",
		Steps: []scenarios.Step{{SignOn: &scenarios.SignOn{}}, {Expect: &scenarios.Expect{SignedIn: new(true)}}},
	}
}

// health is what the last play showed of a target.
type health int

const (
	untried health = iota
	well           // it ended with a sign-on that worked
	unsure
	unwell // a good sign-on failed, and went on failing
)

// playWhenWell plays a scenario right after a sign-on that worked. A target may refuse everything
// for a while: after a logout, behind a rate limit, or in a restart. Refusals would then pass.
func (r *Runner) playWhenWell(ctx context.Context, s scenarios.Scenario) report.Result {
	if r.health != well {
		if good := r.signOnWell(ctx, s.Side()); good.Status != report.Passed {
			result := Describe(s)
			result.Status, result.Message, result.Hops = report.Error, "not played, since a good sign-on no longer works: "+good.Message, good.Hops
			return result
		}
	}
	result := r.play(ctx, s)
	if result.Status != report.Passed || !provesSignOn(s.Steps[len(s.Steps)-1]) || slices.Contains(s.Needs, scenarios.SingleLogout) {
		r.health = unsure
	}
	return result
}

// signOnWell plays a good sign-on. A target that was well before gets one time-out to recover.
func (r *Runner) signOnWell(ctx context.Context, side scenarios.Side) report.Result {
	var patience time.Duration
	if r.external != nil && (r.health == well || r.health == unsure) {
		patience = r.external.Patience()
	}
	for deadline := time.Now().Add(patience); ; {
		result := r.play(ctx, goodSignOn(side))
		if result.Status == report.Passed {
			r.health = well
			return result
		}
		if time.Now().After(deadline) || pause(ctx, patience/50) != nil {
			r.health = unwell
			return result
		}
	}
}

// Check plays a good sign-on, and returns a diagnosis if it fails.
func (r *Runner) Check(ctx context.Context, side scenarios.Side) error {
	first := r.health == untried
	result := r.signOnWell(ctx, side)
	if result.Status == report.Passed {
		if venue, external := r.venue.(*external); external && side == scenarios.IdP && first {
			r.learnNameIDs(ctx, venue)
		}
		return nil
	}
	diagnosis := result.Explanation()
	if venue, external := r.venue.(*external); external && first {
		diagnosis += "\nCheck that:\n  - " + strings.Join(venue.suspects(result), "\n  - ")
	}
	return fmt.Errorf("a good sign-on failed: %s", diagnosis)
}

// suspects lists what to check after a first sign-on that failed, going by how far it came.
func (e *external) suspects(result report.Result) []string {
	t := e.parties.target
	const trusts = "the target trusts the metadata that `fedrig target metadata` prints with this data folder"
	if t.Role == scenarios.IdP {
		return []string{trusts, "the login steps and alice's password are right"}
	}
	if !slices.ContainsFunc(result.Hops, func(hop report.Hop) bool { return hop.To == mockIdPName }) {
		return []string{"start sends a visitor to the IdP, or that login has the steps that do", trusts}
	}
	suspects := []string{
		trusts, "it knows the user alice", "signedIn describes its page",
		"any cookie that it needs on the IdP's POST is SameSite=None, since that POST comes from another site",
	}
	if e.has[scenarios.Encryption] && t.Mock.Respond.Encrypt == nil {
		suspects = append(suspects, "it takes assertions in the clear, or else add `mock: {respond: {encrypt: {}}}` to the target file")
	}
	return suspects
}

// learnNameIDs finds out what an IdP calls its users, which a target file need not say.
// It follows a good sign-on by alice.
func (r *Runner) learnNameIDs(ctx context.Context, venue *external) {
	first := venue.lastNameID()
	for _, name := range []string{alice, bob} {
		again := goodSignOn(scenarios.IdP)
		again.Steps[0].SignOn.User = name
		if (name == bob && !venue.has[scenarios.SecondUser]) || r.play(ctx, again).Status != report.Passed {
			continue
		}
		venue.learn(name, venue.lastNameID())
		if _, stated := r.external.Features[scenarios.StableID]; name == alice && !stated {
			venue.has[scenarios.StableID] = first == venue.lastNameID()
		}
	}
}

// failedControl plays the good flow that takes the same way as a scenario, once for each way.
// A refusal by artifact, say, means nothing at a target that never accepts an artifact.
func (r *Runner) failedControl(ctx context.Context, s scenarios.Scenario) (report.Result, bool) {
	control, needed := controlOf(s)
	if !needed {
		return report.Result{}, false
	}
	result, played := r.controls[control.Title]
	if !played {
		result = r.playWhenWell(ctx, control)
		r.controls[control.Title] = result
	}
	return result, result.Status != report.Passed
}

func controlOf(s scenarios.Scenario) (control scenarios.Scenario, needed bool) {
	control = goodSignOn(s.Side())
	var ways []string
	needs := func(feature scenarios.Feature) bool {
		has := slices.Contains(s.Needs, feature)
		if has {
			ways = append(ways, string(feature))
		}
		return has
	}
	if needs(scenarios.SAML11) {
		control.Protocol = mocksp.SAML11
	}
	if needs(scenarios.SAML11Artifact) {
		control.Protocol, control.Binding = mocksp.SAML11, mocksp.Artifact
	}
	if needs(scenarios.Artifact) {
		control.Binding = mocksp.Artifact
	}
	control.Steps[0].SignOn.Unsolicited = needs(scenarios.Unsolicited)
	if s.Side() == scenarios.SP && needs(scenarios.SecondUser) {
		control.Steps[0].SignOn.User = bob
	}
	if s.Side() == scenarios.IdP && needs(scenarios.PostRequests) {
		control.Steps = slices.Replace(control.Steps, 0, 1, scenarios.Step{Request: &mocksp.Request{Via: mocksp.POST}}, scenarios.Step{Login: alice})
	}
	var logout *scenarios.Logout
	var encrypt *mockidp.Encryption
	for _, step := range s.Steps {
		if step.Logout != nil && step.Logout.From != s.Side() {
			logout = &scenarios.Logout{Via: step.Logout.Via}
		}
		if step.Respond != nil {
			encrypt = cmp.Or(step.Respond.Encrypt, encrypt)
		}
	}
	if s.Side() == scenarios.SP && slices.Contains(s.Needs, scenarios.Encryption) {
		encrypt = cmp.Or(encrypt, &mockidp.Encryption{}) // a fault turns it on
	}
	switch {
	case logout != nil:
		ways = append(ways, strings.TrimSpace("logout "+string(logout.Via)))
		ended := &scenarios.Expect{SignedIn: new(false)}
		if s.Side() == scenarios.IdP {
			ended = &scenarios.Expect{Answer: scenarios.Answer{Status: "success"}}
		}
		control.Steps = append(control.Steps, scenarios.Step{Logout: logout}, scenarios.Step{Expect: ended})
	case slices.ContainsFunc(s.Steps, provesSignOn):
		return control, false
	case encrypt != nil:
		ways = append(ways, strings.Join(strings.Fields(fmt.Sprint("encryption ", encrypt.Parts, " ", encrypt.Cipher, " ", encrypt.KeyTransport)), " "))
		plain := mockidp.Encryption{Parts: encrypt.Parts, Cipher: encrypt.Cipher, KeyTransport: encrypt.KeyTransport}
		control.Steps = slices.Insert(control.Steps, 0, scenarios.Step{Respond: &mockidp.Outcome{Encrypt: &plain}})
	}
	control.Title = "a good flow with " + strings.ReplaceAll(strings.Join(ways, " and "), " []", "")
	return control, len(ways) > 0
}

// provesSignOn reports whether a step can only pass where a sign-on worked.
func provesSignOn(step scenarios.Step) bool {
	e := step.Expect
	return e != nil && (e.User != "" || (e.SignedIn != nil && *e.SignedIn) || (e.Asserted != nil && *e.Asserted))
}
