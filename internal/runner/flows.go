package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/target"
	"github.com/fedrig/fedrig/internal/texts"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

func (p *play) respond(outcome mockidp.Outcome) error {
	p.scripted = target.User{}
	if outcome.User != "" {
		p.scripted = p.user(outcome.User)
	}
	if outcome.NameID != nil {
		p.scripted.NameID = cmp.Or(outcome.NameID.Value, p.scripted.NameID)
	}
	if standing := p.target.Mock.Respond.Encrypt; standing != nil && outcome.Encrypt != nil {
		outcome.Encrypt = encryptionOver(*standing, *outcome.Encrypt)
	}
	p.current.user = p.asScripted(p.current.user)
	return p.idp.Enqueue(outcome)
}

// encryptionOver adds a case's encryption to the one that the target demands, which would refuse anything less.
func encryptionOver(standing, own mockidp.Encryption) *mockidp.Encryption {
	parts := func(e mockidp.Encryption) []string {
		if len(e.Parts) == 0 {
			return []string{"assertion"}
		}
		return e.Parts
	}
	return &mockidp.Encryption{
		Parts: slices.Concat(parts(standing), parts(own)), KeyBeside: standing.KeyBeside || own.KeyBeside,
		Cipher: cmp.Or(own.Cipher, standing.Cipher), KeyTransport: cmp.Or(own.KeyTransport, standing.KeyTransport),
	}
}

// asScripted returns who the mock IdP will say that a user is.
func (p *play) asScripted(user target.User) target.User {
	if p.scripted.Username != "" {
		return p.scripted
	}
	user.NameID = cmp.Or(p.scripted.NameID, user.NameID)
	return user
}

// standingOutcome lies under the mock IdP's queued outcomes until it is set again.
func (p *play) standingOutcome(outcome mockidp.Outcome) error {
	return p.idp.SetRules(mockidp.Rule{Outcome: p.target.Mock.Respond}, mockidp.Rule{Outcome: outcome})
}

func (p *play) signOnAtSP(ctx context.Context, o scenarios.SignOn) error {
	name := cmp.Or(o.User, alice)
	address, standing, err := p.signOnLink(o)
	if err != nil {
		return err
	}
	if p.current.login != "" && p.current.login != name {
		standing.User = name // the mock's session is another user's
	}
	p.beginFlow()
	if err := errors.Join(p.standingOutcome(standing), p.guard(ctx, o.StartsAtTarget(p.scenario), o.Hold)); err != nil {
		return err
	}
	p.current.user = p.asScripted(p.user(name))
	if err := p.open(ctx, address); err != nil {
		return err
	}
	if o.StartsAtTarget(p.scenario) && len(p.entries("", "")) == 0 {
		if err := p.act(ctx, p.target.Login, p.user(name)); err != nil {
			return err
		}
	}
	if p.partyAt(p.current.page.URL) == mockIdPName {
		if err := p.logIn(ctx, name); err != nil {
			return err
		}
	}
	p.scripted = target.User{}
	if o.ChangesLink(p.scenario) {
		return nil
	}
	return p.mustHaveSent()
}

// signOnLink returns where a sign-on at an SP starts, and what the mock must do for it to take the scenario's binding.
func (p *play) signOnLink(o scenarios.SignOn) (string, mockidp.Outcome, error) {
	binding := p.scenario.Binding
	switch {
	case !o.StartsAtTarget(p.scenario):
		link := mockidp.SignOn{Binding: cmp.Or(binding, mockidp.POST), RelayState: o.RelayState, Protocol: p.scenario.Protocol}
		if link.Protocol == mockidp.SAML11 && link.RelayState == "" && p.engine == nil {
			link.RelayState = p.target.SignedIn.URL // the profiles require a TARGET
		}
		return p.idp.SignOnURL(link), mockidp.Outcome{}, nil
	case p.engine != nil:
		return p.engineLink("saml2authnrequest?ProviderID=", p.idp.EntityID, o), mockidp.Outcome{}, nil
	case binding == mockidp.Artifact && p.target.StartArtifact != "":
		return link(p.target.StartArtifact, p.idp.EntityID), mockidp.Outcome{}, nil
	default:
		return link(p.target.Start, p.idp.EntityID), mockidp.Outcome{Binding: binding}, nil
	}
}

var bindingURIs = map[mocksp.Binding]string{
	mocksp.POST: urn.BindingPOST, mocksp.Artifact: urn.BindingArtifact, mocksp.Redirect: urn.BindingRedirect, mocksp.SOAP: urn.BindingSOAP,
}

func (p *play) engineLink(start, partner string, o scenarios.SignOn) string {
	address, relayState := p.engine.public()+"/"+start+url.QueryEscape(partner), "&RelayState="
	if p.scenario.Protocol == mocksp.SAML11 {
		relayState = "&TARGET="
	} else if p.scenario.Binding != "" {
		address += "&ProtocolBinding=" + bindingURIs[p.scenario.Binding]
	}
	if o.RelayState != "" {
		address += relayState + url.QueryEscape(o.RelayState)
	}
	if o.Query != "" {
		address += "&" + strings.TrimLeft(o.Query, "&?")
	}
	return address
}

// guard sets what the browser holds back during a flow at an SP. An SP that refuses a message
// may start a new sign-on by itself; the mock would answer it well, and hide the refusal.
func (p *play) guard(ctx context.Context, expectsRequest, holdResponse bool) error {
	v := p.current
	wasHolding := v.holding
	v.holding = true
	switch {
	case p.idp == nil:
		return nil
	case holdResponse:
		return v.Hold(ctx, locations(p.role.AssertionConsumer)...)
	case p.engine == nil && expectsRequest:
		return v.HoldRepeats(ctx, p.pages.signOnURLs...)
	case p.engine == nil:
		return v.Hold(ctx, p.pages.signOnURLs...)
	}
	v.holding = false
	if wasHolding {
		return v.Hold(ctx)
	}
	return nil
}

func locations(endpoints metadata.Endpoints) []string {
	var all []string
	for _, endpoint := range endpoints {
		all = append(all, endpoint.Location)
	}
	return all
}

// mustHaveSent makes sure that the target was given something to judge.
func (p *play) mustHaveSent() error {
	if len(p.entries("", journal.Sent)) > 0 {
		return nil
	}
	if len(p.entries("", "")) == 0 && p.partyAt(p.current.page.URL) != mockIdPName {
		return fmt.Errorf("the browser never reached the mock IdP at %s; it ended on %s", p.idp.URL, summary(p.current.page))
	}
	return fmt.Errorf("the mock IdP sent nothing; the browser ended on %s", summary(p.current.page))
}

func (p *play) deliver(ctx context.Context, which scenarios.Delivery) error {
	consumers := locations(p.role.AssertionConsumer)
	responses := slices.DeleteFunc(slices.Clone(p.hops), func(h hop) bool {
		return carried(h.Hop) == "" || !slices.ContainsFunc(consumers, func(at string) bool { return strings.HasPrefix(h.URL, at) })
	})
	if len(responses) == 0 {
		return errors.New("no response has been sent to the SP")
	}
	response := responses[len(responses)-1]
	if which == "first" {
		response = responses[0]
	}
	p.beginFlow()
	if err := p.guard(ctx, false, false); err != nil {
		return err
	}
	if response.Method == http.MethodPost {
		return p.arrive(ctx)(p.current.Post(ctx, response.URL, response.Form))
	}
	return p.open(ctx, response.URL)
}

func (p *play) signOnAtIdP(ctx context.Context, o scenarios.SignOn, sp *mocksp.Server) error {
	var err error
	if o.Unsolicited {
		p.beginFlow()
		err = p.open(ctx, p.unsolicitedLink(o, sp))
	} else {
		err = p.request(ctx, mocksp.Request{RelayState: o.RelayState}, sp)
	}
	if err != nil {
		return err
	}
	return p.logIn(ctx, cmp.Or(o.User, alice))
}

func (p *play) unsolicitedLink(o scenarios.SignOn, sp *mocksp.Server) string {
	switch {
	case p.engine != nil && p.scenario.Protocol == mocksp.SAML11:
		return p.engineLink("intersitetransfer?CONSUMERID=", sp.EntityID, o)
	case p.engine != nil:
		return p.engineLink("saml2sso?SPID=", sp.EntityID, o)
	case p.scenario.Binding == mocksp.Artifact && p.target.StartArtifact != "":
		return link(p.target.StartArtifact, sp.EntityID)
	default:
		return link(p.target.Start, sp.EntityID)
	}
}

func (p *play) request(ctx context.Context, request mocksp.Request, sp *mocksp.Server) error {
	request.Resolve.Proof = cmp.Or(request.Resolve.Proof, p.scenario.Setup.MockSP.Proof)
	scripted, err := sp.RequestLink(p.scenario.WithDefaults(request))
	if err != nil {
		return err
	}
	return p.follow(ctx, scripted, sp)
}

// follow clicks a scripted link at a mock SP, and makes sure that its message left.
func (p *play) follow(ctx context.Context, scripted mocksp.Link, sp *mocksp.Server) error {
	if err := p.open(ctx, scripted.Page); err != nil {
		return err
	}
	p.beginFlow()
	if err := p.arrive(ctx)(p.current.Click(ctx, scripted.Selector)); err != nil {
		return err
	}
	leftTheMock := slices.ContainsFunc(p.hops[p.flow.firstHop:], func(h hop) bool { return p.partyAt(h.URL) == p.targetName() })
	if !leftTheMock && len(p.results(sp)) == 0 {
		return errors.New("the mock SP sent nothing; the browser ended on " + summary(p.current.page))
	}
	return nil
}

func (p *play) resolve(ctx context.Context, resolution mocksp.Resolution, sp *mocksp.Server) error {
	for _, h := range slices.Backward(p.hops) {
		if artifact := h.Field("SAMLart"); artifact != "" {
			p.beginFlow()
			resolution.Proof = cmp.Or(resolution.Proof, p.scenario.Setup.MockSP.Proof)
			_, err := sp.Resolve(ctx, artifact, resolution)
			return err
		}
	}
	return mismatch{"expected an artifact to resolve, but none came"}
}

func (p *play) logOut(ctx context.Context, o scenarios.Logout, instance scenarios.Instance) error {
	if p.idp != nil {
		if err := errors.Join(p.standingOutcome(mockidp.Outcome{}), p.guard(ctx, false, false)); err != nil {
			return err
		}
	}
	switch {
	case o.From == p.scenario.Side():
		return p.logOutAtTarget(ctx, o)
	case p.idp != nil:
		p.beginFlow()
		if err := p.open(ctx, p.idp.LogoutURL(o.Via)); err != nil {
			return err
		}
		return p.mustHaveSent()
	}
	scripted, err := p.sp(instance).LogoutLink(o.AtMockSP())
	if err != nil {
		return err
	}
	return p.follow(ctx, scripted, p.sp(instance))
}

func (p *play) logOutAtTarget(ctx context.Context, o scenarios.Logout) error {
	_, mockID := p.mock()
	address := link(p.target.Logout, mockID)
	if p.engine != nil {
		address = p.engine.public() + "/saml2slo"
		if o.Via != "" {
			address += "?ProtocolBinding=" + bindingURIs[o.Via]
		}
	}
	p.beginFlow()
	if err := p.open(ctx, address); err != nil {
		return err
	}
	return p.act(ctx, p.target.LogoutSteps, p.current.user)
}

// summary describes a page in one line.
func summary(page *browser.Page) string {
	switch {
	case page == nil:
		return "no page"
	case page.Held:
		return "the way to " + browser.WithoutQuery(page.URL)
	}
	return fmt.Sprintf("%s with status %d and the text %q", browser.WithoutQuery(page.URL), page.Status, texts.Clip(page.Text(), 400))
}
