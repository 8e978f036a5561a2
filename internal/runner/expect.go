package runner

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/target"
	"github.com/fedrig/fedrig/internal/texts"
)

// A judgement collects the expectations of one step that do not hold.
type judgement struct {
	*play
	instance scenarios.Instance
	unmet    mismatch
}

// check records an expectation that does not hold, with what happened instead.
func (j *judgement) check(holds bool, expected, happened string) {
	if !holds {
		j.unmet = append(j.unmet, "expected "+expected+", but "+happened)
	}
}

// same checks a value, unless none is wanted.
func same[T comparable](j *judgement, name string, want, got T) {
	var unset T
	j.check(want == unset || want == got, fmt.Sprintf("%s %#v", name, want), fmt.Sprintf("it is %#v", got))
}

// fits checks a value against a pattern, unless there is none.
func (j *judgement) fits(name, pattern, got string) {
	j.check(pattern == "" || texts.Match(pattern, got), fmt.Sprintf("%s %q", name, pattern), fmt.Sprintf("it is %q", texts.Clip(got, 300)))
}

// whether checks a fact, unless nothing is wanted. Each text states the fact or its opposite.
func (j *judgement) whether(want *bool, got bool, yes, no, detail string) {
	texts := map[bool]string{true: yes, false: no}
	if want != nil {
		j.check(*want == got, texts[*want], "there was "+texts[got]+detail)
	}
}

func (p *play) expect(ctx context.Context, e scenarios.Expect, instance scenarios.Instance) error {
	j := &judgement{play: p, instance: instance}
	if err := errors.Join(j.judgeSession(ctx, e), j.judgeAnswer(e), j.judgeRules(e)); err != nil {
		return err
	}
	j.judgePage(e)
	j.judgeHops(e)
	j.judgeJournal(e)
	j.judgeEngine(e)
	if err := j.judgeAlternatives(ctx, e.AnyOf); err != nil {
		return err
	}
	if len(j.unmet) > 0 {
		return j.unmet
	}
	return nil
}

func (j *judgement) judgeAlternatives(ctx context.Context, alternatives []scenarios.Expect) error {
	lines := mismatch{"none of the allowed outcomes came about:"}
	for _, alternative := range alternatives {
		err := j.expect(ctx, alternative, j.instance)
		unmet, judged := errors.AsType[mismatch](err)
		if !judged {
			return err
		}
		lines = append(lines, "  - "+strings.Join(unmet, "; "))
	}
	if len(alternatives) > 0 {
		j.unmet = append(j.unmet, lines...)
	}
	return nil
}

func (j *judgement) judgeSession(ctx context.Context, e scenarios.Expect) error {
	atSP := j.idp != nil
	if e.SignedIn == nil && e.User == "" && (!atSP || len(e.Attributes) == 0) {
		return nil
	}
	found, err := j.session(ctx, j.instance)
	if err != nil {
		return err
	}
	seen := found.seen
	if found.nobody {
		seen = "nobody is signed in"
	}
	isSignedIn := func(user target.User) {
		j.check(found.is(user), fmt.Sprintf("%q to be signed in", user.NameID)+j.pages.sought(user), seen)
	}
	switch user := j.current.user; {
	case e.User != "":
		isSignedIn(j.named(e.User))
	case e.SignedIn == nil:
	case !*e.SignedIn:
		j.check(found.nobody, "nobody to be signed in", "there is a session: "+seen)
	case atSP:
		isSignedIn(user)
	default:
		// An IdP may know the user by a transient or persistent NameID, which nobody can foretell.
		j.check(!found.nobody, "the user to be signed in at the mock SP", seen)
	}
	for _, name := range slices.Sorted(maps.Keys(e.Attributes)) {
		for _, value := range e.Attributes[name] {
			j.check(!atSP || found.has(name, value), fmt.Sprintf("the session to have %s=%q", name, value), seen)
		}
	}
	return nil
}

// named returns the user of a name or a NameID. An unknown NameID is taken for the last user's.
func (j *judgement) named(who string) target.User {
	for name, user := range j.users {
		if who == name || who == user.NameID {
			return user
		}
	}
	user := j.current.user
	user.NameID = who
	return user
}

func (j *judgement) judgePage(e scenarios.Expect) {
	page := j.current.page
	if page == nil {
		page = browser.EmptyPage("about:blank")
	}
	j.whether(e.LoginShown, j.flow.loginShown, "a login page", "no login page", "")
	same(j, "the HTTP status", e.HTTPStatus, page.Status)
	j.fits("the URL", e.LandedOn, page.URL)
	j.check(e.NotLandedOn == "" || !texts.Match(e.NotLandedOn, page.URL), "not to end on "+e.NotLandedOn, "it did")
	for _, want := range e.Text {
		j.check(strings.Contains(page.Text(), want), fmt.Sprintf("the text %q", want), "the page lacks it")
	}
	for _, unwanted := range e.NoText {
		j.check(!strings.Contains(page.Text(), unwanted), fmt.Sprintf("no text %q", unwanted), "the page has it")
	}
}

func (j *judgement) judgeHops(e scenarios.Expect) {
	hops := j.hops[j.flow.firstHop:]
	found := func(want scenarios.Hop) bool {
		before := 0
		for _, h := range hops {
			if hopMatches(want, h.Hop, before) {
				return true
			}
			before = h.Status
		}
		return false
	}
	if e.Hop != nil {
		j.check(found(*e.Hop), "a request like "+inline(e.Hop), "there was none")
	}
	if e.NoHop != nil {
		j.check(!found(*e.NoHop), "no request like "+inline(e.NoHop), "there was one")
	}
}

func hopMatches(want scenarios.Hop, got browser.Hop, statusBefore int) bool {
	for name, pattern := range want.Fields {
		if value := got.Field(name); value == "" || !texts.Match(pattern, value) {
			return false
		}
	}
	return (want.URL == "" || texts.Match(want.URL, got.URL)) && (want.Method == "" || strings.EqualFold(want.Method, got.Method)) &&
		(want.Status == 0 || want.Status == got.Status) && (want.After == 0 || want.After == statusBefore)
}
