package logout

import (
	"cmp"
	"context"
	"errors"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/engine/internal/saml2"
	"github.com/fedrig/fedrig/engine/internal/trace"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// round is a logout on its way from partner to partner.
type round struct {
	Transaction string `json:"transaction"`
	// Origin is nil where the user started the logout here.
	Origin  *origin             `json:"origin,omitempty"`
	Target  string              `json:"target,omitempty"`
	Prefer  string              `json:"prefer,omitempty"`
	Waiting []party.Participant `json:"waiting,omitempty"`
	// Asked is the partnership that has the browser now, and Failed are those that did not confirm.
	Asked  string   `json:"asked,omitempty"`
	Failed []string `json:"failed,omitempty"`
}

// origin is the partner that asked, and waits for our answer.
type origin struct {
	Partnership string `json:"partnership"`
	RequestID   string `json:"requestID"`
	Binding     string `json:"binding"`
	RelayState  string `json:"relayState,omitempty"`
	Ended       bool   `json:"-"`
}

func (r *round) note(x *party.Exchange, name string, err error) {
	if err != nil {
		r.Failed = append(r.Failed, name)
		x.Step("partner not logged out", "%s: %v", name, err)
	} else {
		x.Step("partner logged out", "%s", name)
	}
}

// route returns the endpoint by which a participant is told.
func (r *round) route(x *party.Exchange, participant party.Participant) (*registry.Entry, metadata.Endpoint, error) {
	entry, err := x.Partnership(participant.Partnership)
	if err != nil {
		return nil, metadata.Endpoint{}, err
	}
	if entry == nil || !entry.Works() || entry.Protocol != partnership.SAML2 {
		return nil, metadata.Endpoint{}, errors.New("the partnership is not an active one of SAML 2.0")
	}
	// A session authority prefers SOAP, which no partner can strand. A participant prefers the browser, so that
	// the authority can reach partners that have no SOAP.
	order := []string{r.Prefer, entry.Logout.Binding.URI(entry.Protocol), urn.BindingSOAP, urn.BindingRedirect, urn.BindingPOST}
	if x.Side == partnership.Relying {
		order = append(order[:2], urn.BindingRedirect, urn.BindingPOST, urn.BindingSOAP)
	}
	if r.Origin != nil && r.Origin.Binding == urn.BindingSOAP {
		order = []string{urn.BindingSOAP}
	}
	for _, uri := range order {
		if endpoint, found := entry.Role.SingleLogout.With(uri).Default(); found {
			return entry, endpoint, nil
		}
	}
	return nil, metadata.Endpoint{}, errors.New("its metadata has no SingleLogoutService that can be used")
}

// advance tells all the partners that take SOAP at once, then sends the browser to the next other one, or finishes.
func (s *service) advance(x *party.Exchange, r round) error {
	var calls sync.WaitGroup
	results := make([]error, len(r.Waiting))
	byBrowser := make([]bool, len(r.Waiting))
	for i, participant := range r.Waiting {
		entry, endpoint, err := r.route(x, participant)
		if results[i], byBrowser[i] = err, err == nil && endpoint.Binding != urn.BindingSOAP; err == nil && !byBrowser[i] {
			calls.Go(func() { results[i] = callPartner(x, entry, endpoint, participant) })
		}
	}
	calls.Wait()
	var waiting []party.Participant
	for i, participant := range r.Waiting {
		if byBrowser[i] {
			waiting = append(waiting, participant)
		} else {
			r.note(x, participant.Partnership, results[i])
		}
	}
	for i, participant := range waiting {
		entry, endpoint, err := r.route(x, participant)
		if err == nil && !entry.Logout.SkipProbe && x.Side == partnership.Asserting {
			err = probe(x.Ctx, endpoint.Location)
		}
		if err == nil {
			x.Entry, r.Asked, r.Waiting = entry, entry.Name, waiting[i+1:]
			return s.sendBrowser(x, r, endpoint, participant)
		}
		r.note(x, participant.Partnership, err)
	}
	return s.finish(x, r)
}

func callPartner(x *party.Exchange, entry *registry.Entry, endpoint metadata.Endpoint, participant party.Participant) error {
	own := *x
	own.Entry = entry
	id := xmlread.NewID()
	request, err := own.Builder().LogoutRequest(id, endpoint.Location, participant.NameID, participant.SessionIndex)
	if err == nil && entry.BackChannel.Proof.Allows(partnership.BySignature) {
		err = own.Builder().Sign(request)
	}
	if err != nil {
		return err
	}
	// The logout goes on even if whoever started it has stopped waiting.
	reply, err := entry.Channel.Call(context.WithoutCancel(x.Ctx), endpoint.Location, xmlread.Bytes(request))
	if err != nil {
		return err
	}
	return confirmed(saml2.Reader{Reader: own.Reader()}.LogoutResponse(reply.Message, id))
}

// probe checks that a partner is up. A browser sent to one that is down would never reach the others.
func probe(ctx context.Context, location string) error {
	endpoint, err := url.Parse(location)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	conn, err := web.Transport(nil).DialContext(ctx, "tcp", net.JoinHostPort(endpoint.Hostname(), cmp.Or(endpoint.Port(), endpoint.Scheme)))
	if err != nil {
		return err
	}
	return conn.Close()
}

func (s *service) sendBrowser(x *party.Exchange, r round, endpoint metadata.Endpoint, participant party.Participant) error {
	id := xmlread.NewID()
	request, err := x.Builder().LogoutRequest(id, endpoint.Location, participant.NameID, participant.SessionIndex)
	if err != nil {
		return err
	}
	if err := s.rounds.Hold(x, id, r, party.PendingLifetime); err != nil {
		return err
	}
	x.Step("logout sent", "by %s to %s", urn.Short(endpoint.Binding), endpoint.Location)
	return x.Send(party.Outgoing{Binding: endpoint.Binding, Field: binding.Request, URL: endpoint.Location, Message: request, Signed: true})
}

var endPage = web.Page[round]{Party: "Federation engine", Body: `
<section class="card medium" id="logout" data-status="{{if .Failed}}partial{{else}}success{{end}}">
<h1>You are logged out{{if .Failed}} here, but not everywhere{{end}}</h1>
{{with .Failed}}<p class="notice warn">PartialLogout: these partners did not confirm it. Close the browser to end your sessions there.</p>
<ul>{{range .}}<li>{{.}}</li>{{end}}</ul>{{else}}<p class="notice good">Your session has ended here and at every partner that shared it.</p>{{end}}
{{with .Target}}<p><a class="button" href="{{.}}">Continue</a></p>{{end}}
</section>`}

// finish answers the partner that asked or, where there is none to answer, tells the user.
func (s *service) finish(x *party.Exchange, r round) error {
	status, outcome := saml2.Success, trace.Success
	if len(r.Failed) > 0 {
		status.Second, outcome = urn.StatusPartialLogout, "partial-logout"
	}
	if r.Origin != nil {
		if err := x.Resume(party.Flow{Partnership: r.Origin.Partnership}); err != nil {
			return err
		}
	}
	x.End("logout finished", outcome, strings.Join(append([]string{status.String()}, r.Failed...), " "))
	if r.Origin != nil && r.Origin.Binding == urn.BindingSOAP {
		response := x.Builder().LogoutResponse(r.Origin.RequestID, "", status)
		if err := x.Builder().Sign(response); err != nil {
			return err
		}
		binding.WriteSOAP(x.W, xmlread.Bytes(response))
		return nil
	}
	if r.Origin != nil {
		services := x.Entry.Role.SingleLogout
		if endpoint, found := append(services.With(r.Origin.Binding), services.With(urn.BindingRedirect, urn.BindingPOST)...).Default(); found {
			location := cmp.Or(endpoint.ResponseLocation, endpoint.Location)
			return x.Send(party.Outgoing{
				Binding: endpoint.Binding, Field: binding.Response, URL: location, RelayState: r.Origin.RelayState,
				Message: x.Builder().LogoutResponse(r.Origin.RequestID, location, status), Signed: true,
			})
		}
	}
	if r.Target != "" && len(r.Failed) == 0 {
		web.Redirect(x.W, r.Target)
	} else {
		endPage.Render(x.W, http.StatusOK, "Logged out", r)
	}
	return nil
}
