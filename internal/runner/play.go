package runner

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/target"
	"github.com/fedrig/fedrig/internal/texts"
	"github.com/fedrig/fedrig/mocksp"
)

// A play is one scenario in progress.
type play struct {
	*stage
	scenario scenarios.Scenario
	driver   browser.Driver

	browsers map[string]*visitor
	current  *visitor
	// hops are those of all browsers, in order.
	hops  []hop
	saved []*http.Cookie
	// scripted is the subject that a respond step gave the mock IdP's next answer.
	scripted target.User
	flow     flow
}

// A visitor is one browser and what it last did.
type visitor struct {
	browser.Session
	name string
	page *browser.Page
	// user is who last signed on or logged in, and login is that user's name.
	user  target.User
	login string
	// taken counts the hops that are in play.hops already.
	taken   int
	holding bool
}

type hop struct {
	browser.Hop
	by string
}

// A flow marks where the last step that started one began, since expectations look no further back.
type flow struct {
	firstHop   int
	loginShown bool
	// lastEntry and lastResult are by mock.
	lastEntry  map[string]int
	lastResult map[*mocksp.Server]int
}

func newPlay(s scenarios.Scenario, stage *stage, driver browser.Driver) *play {
	return &play{stage: stage, scenario: s, driver: driver, browsers: map[string]*visitor{}}
}

func (p *play) close() {
	for _, v := range p.browsers {
		v.Close()
	}
}

func (p *play) run(ctx context.Context) error {
	if err := p.useBrowser(ctx, "first"); err != nil {
		return err
	}
	for i, step := range texts.Map(p.scenario.Steps, p.placeholders().Replace) {
		if err := errors.Join(p.do(ctx, step), p.scriptError()); err != nil {
			return fmt.Errorf("step %d (%s): %w", i+1, step.Action(), err)
		}
	}
	return nil
}

func (p *play) do(ctx context.Context, step scenarios.Step) error {
	switch {
	case step.Expect != nil:
		return p.expect(ctx, *step.Expect, step.SP)
	case step.Respond != nil:
		return p.respond(*step.Respond)
	case step.SignOn != nil && p.idp != nil:
		return p.signOnAtSP(ctx, *step.SignOn)
	case step.SignOn != nil:
		return p.signOnAtIdP(ctx, *step.SignOn, p.sp(step.SP))
	case step.Login != "":
		return p.logIn(ctx, step.Login)
	case step.Logout != nil:
		return p.logOut(ctx, *step.Logout, step.SP)
	case step.Deliver != "":
		return p.deliver(ctx, step.Deliver)
	case step.Request != nil:
		return p.request(ctx, *step.Request, p.sp(step.SP))
	case step.Resolve != nil:
		return p.resolve(ctx, *step.Resolve, p.sp(step.SP))
	case step.AnswerLogout != "":
		return p.sp(step.SP).AnswerLogout(step.AnswerLogout)
	case step.Advance != 0:
		return p.advance(ctx, time.Duration(step.Advance))
	case step.Engine != "":
		return p.engine.do(ctx, step.Engine)
	case step.Provisioner != nil:
		return p.engine.provisioner.SetScript(*step.Provisioner)
	case step.Release:
		return p.release(ctx)
	default:
		return p.browse(ctx, step)
	}
}

func (p *play) browse(ctx context.Context, step scenarios.Step) error {
	switch {
	case step.Open != "":
		p.beginFlow()
		return p.open(ctx, step.Open)
	case step.Post != nil:
		form := url.Values{}
		for name, value := range step.Post.Form {
			form.Set(name, value)
		}
		p.beginFlow()
		return p.arrive(ctx)(p.current.Post(ctx, step.Post.URL, form))
	case step.Click != "":
		return p.arrive(ctx)(p.current.Click(ctx, step.Click))
	case step.Browser != "":
		return p.useBrowser(ctx, step.Browser)
	case step.Cookies != nil:
		return p.changeCookies(ctx, *step.Cookies)
	default:
		headers := http.Header{}
		for name, value := range step.Headers {
			headers[name] = []string{value} // in the spelling given
		}
		return p.current.SetHeaders(ctx, headers)
	}
}

func (p *play) useBrowser(ctx context.Context, name string) error {
	if p.browsers[name] == nil {
		session, err := p.driver.NewSession(ctx)
		if err != nil {
			return err
		}
		p.browsers[name] = &visitor{Session: session, name: name, user: p.users[alice]}
		if p.current != nil {
			p.browsers[name].user = p.current.user
		}
	}
	p.current = p.browsers[name]
	return nil
}

func (p *play) beginFlow() {
	p.flow = flow{firstHop: len(p.hops), lastEntry: map[string]int{}, lastResult: map[*mocksp.Server]int{}}
	for mock, entries := range p.journals() {
		if len(entries) > 0 {
			p.flow.lastEntry[mock] = entries[len(entries)-1].Seq
		}
	}
	for _, sp := range p.sps {
		if results := sp.Results(); len(results) > 0 {
			p.flow.lastResult[sp] = results[len(results)-1].Number
		}
	}
}

// entries returns what a mock has journalled in this flow, in one direction.
func (p *play) entries(instance scenarios.Instance, direction journal.Direction) []journal.Entry {
	if p.idp != nil {
		return p.idp.Journal(journal.Filter{After: p.flow.lastEntry[mockIdPName], Direction: direction})
	}
	sp := p.sp(instance)
	return sp.Journal(journal.Filter{After: p.flow.lastEntry[p.partyAt(sp.URL)], Direction: direction})
}

// scriptError reports a fault that the mock could not apply. The target then got no message to refuse.
func (p *play) scriptError() error {
	if p.idp == nil {
		return nil
	}
	for _, entry := range p.idp.Journal(journal.Filter{Kind: journal.ScriptError}) {
		return errors.New("the mock IdP could not follow its script: " + entry.Note)
	}
	return nil
}

func (p *play) open(ctx context.Context, address string) error {
	return p.arrive(ctx)(p.current.Open(ctx, address))
}

// arrive returns the function that takes the outcome of a browser action.
func (p *play) arrive(ctx context.Context) func(*browser.Page, error) error {
	return func(page *browser.Page, err error) error {
		v := p.current
		hops := v.Hops()
		for _, h := range hops[v.taken:] {
			p.hops = append(p.hops, hop{h, v.name})
		}
		v.taken, v.page = len(hops), page
		if failure, ok := errors.AsType[*browser.LoadError](err); ok && p.isAnOutcome(failure, hops[len(hops)-1]) {
			v.page = browser.EmptyPage(failure.URL)
			return nil
		}
		if err != nil {
			return err
		}
		shown, err := p.loginPageShown(ctx)
		p.flow.loginShown = p.flow.loginShown || shown
		return err
	}
}

// isAnOutcome tells a load failure that is the target's answer from one that prevents a verdict.
// A reserved name never loads. Dropping the connection on a message is a way to refuse it, though not
// for the bundled engine, where it means a panic.
func (p *play) isAnOutcome(failure *browser.LoadError, last browser.Hop) bool {
	if u, err := url.Parse(failure.URL); err == nil && browser.IsReserved(u.Hostname()) {
		return true
	}
	return p.engine == nil && carried(last) != "" && failure.Dropped()
}

// carried names the SAML field of a request, if it has one.
func carried(h browser.Hop) string {
	for _, name := range []string{"SAMLRequest", "SAMLResponse", "SAMLart"} {
		if h.Field(name) != "" {
			return name
		}
	}
	return ""
}

func (p *play) advance(ctx context.Context, by time.Duration) error {
	if p.engine != nil {
		p.engine.clock.advance(by)
		return nil
	}
	return pause(ctx, by)
}

func pause(ctx context.Context, length time.Duration) error {
	select {
	case <-time.After(length):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (p *play) release(ctx context.Context) error {
	p.engine.provisioner.Release()
	if p.current.page != nil {
		if address, _, waiting := p.current.page.Refresh(); waiting {
			return p.open(ctx, address)
		}
	}
	return errors.New("the browser is not on a waiting page")
}
