package mockidp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/mockidp/internal/compose"
)

// logout is a single logout on its way from partner to partner. One request at a time holds it.
type logout struct {
	exchange  int
	remaining []participant
	// bindings are those that may carry the requests, in order of choice.
	bindings []Binding
	results  []logoutResult
	// requester is the partner's request that started it, or nil where the mock did.
	requester *arrival
	user      string
	status    compose.Status
	// queued scripts the answer to the requester or, with none, the first request.
	queued Outcome
}

type logoutResult struct {
	Partner string
	Problem string
}

// awaitedLogout is a request that went by the browser. It is remembered under its ID and under its RelayState.
type awaitedLogout struct {
	*logout
	partner *partner
	asked   rules.Asked
}

func (s *Server) serveLogoutStart(w http.ResponseWriter, r *http.Request) {
	via := Binding(r.URL.Query().Get("via"))
	if err := mock.OneOf("via", via, Redirect, POST, SOAP); err != nil {
		s.refuse(w, &arrival{}, err)
		return
	}
	flow := &logout{bindings: []Binding{Redirect, POST, SOAP}, queued: s.nextQueued()}
	flow.exchange = s.base.Journal.Add(Entry{Kind: journal.Start, Note: "A logout starts at the identity provider."}).Exchange
	if via != "" {
		flow.bindings = []Binding{via}
	}
	if current := s.sessionOf(r); current != nil {
		flow.user, flow.remaining = current.user.Name, s.end(current)
	}
	s.propagate(w, r, flow)
}

func (s *Server) serveSLO(w http.ResponseWriter, r *http.Request) {
	a, err := s.readBrowser(r, s.URL+pathSLO, message.KindLogoutRequest, message.KindLogoutResponse)
	switch {
	case err != nil:
		s.refuse(w, a, err)
	case a.Kind == message.KindLogoutRequest:
		s.propagate(w, r, s.acceptLogout(a, s.objection, Redirect, POST, SOAP))
	default:
		s.takeLogoutResponse(w, r, a)
	}
}

func (s *Server) serveSOAPLogout(w http.ResponseWriter, r *http.Request) {
	a, err := s.readSOAP(r, s.URL+pathSLOSOAP, message.KindLogoutRequest)
	if err != nil {
		s.noteRefusal(a, err)
		binding.WriteFault(w, http.StatusInternalServerError, err.Error())
		return
	}
	s.propagate(w, r, s.acceptLogout(a, s.backChannelObjection, SOAP))
}

// acceptLogout judges a partner's request, and ends the sessions that it names.
func (s *Server) acceptLogout(a *arrival, objection func(*arrival) string, bindings ...Binding) *logout {
	sessions, parts := s.sharedWith(a.Issuer)
	var named []*session
	flow := &logout{requester: a, bindings: bindings, status: success, queued: s.nextQueued()}
	for i, part := range parts {
		a.context.Sessions = append(a.context.Sessions, rules.Session{NameID: part.nameID, Index: part.index})
		indexes := a.Logout.SessionIndexes
		if a.Subject() != nil && a.Subject().Value == part.nameID.Value && (len(indexes) == 0 || slices.Contains(indexes, part.index)) {
			named, flow.user = append(named, sessions[i]), part.user
		}
	}
	s.assess(a)
	flow.exchange = a.exchange
	if reason := objection(a); reason != "" {
		flow.status = compose.Status{Code: urn.StatusRequester, SubCode: urn.StatusRequestDenied, Message: reason}
	} else if len(named) == 0 {
		flow.status = compose.Status{Code: urn.StatusRequester, SubCode: urn.StatusUnknownPrincipal, Message: "no session has this NameID and SessionIndex"}
	} else if flow.queued.status(success).Code == urn.StatusSuccess {
		flow.remaining = slices.DeleteFunc(s.end(named...), func(p participant) bool { return p.partner.EntityID == a.Issuer })
	}
	return flow
}

func (s *Server) takeLogoutResponse(w http.ResponseWriter, r *http.Request, a *arrival) {
	awaited := cmp.Or(s.logouts.Get(a.InResponseTo), s.logouts.Get(a.context.RelayState))
	if awaited == nil || s.logouts.Take(awaited.asked.ID) == nil {
		a.context.Unsolicited = true
		s.assess(a)
		s.refuse(w, a, errors.New("the LogoutResponse answers no request that is open"))
		return
	}
	s.logouts.Take(awaited.asked.RelayState)
	a.exchange, a.context.Asked = awaited.exchange, &awaited.asked
	awaited.note(awaited.partner, s.confirms(a, awaited.partner))
	s.propagate(w, r, awaited.logout)
}

// confirms judges a LogoutResponse, and returns nil if it says that the partner logged the user out.
func (s *Server) confirms(a *arrival, from *partner) error {
	a.partner = from
	s.assess(a)
	if objection := s.objection(a); objection != "" {
		return errors.New(objection)
	}
	if !a.Status.Success() {
		return fmt.Errorf("it answered %s", a.Status)
	}
	return nil
}

// size is that of the request that started the logout.
func (flow *logout) size() int {
	if flow.requester == nil {
		return 0
	}
	return len(flow.requester.xml)
}

func (flow *logout) note(p *partner, err error) {
	result := logoutResult{Partner: p.EntityID}
	if err != nil {
		result.Problem = err.Error()
	}
	flow.results = append(flow.results, result)
}

// propagate tells the remaining participants, until one needs the browser, and then finishes.
func (s *Server) propagate(w http.ResponseWriter, r *http.Request, flow *logout) {
	for len(flow.remaining) > 0 {
		next := flow.remaining[0]
		flow.remaining = flow.remaining[1:]
		d, reachable := s.logoutRequest(flow, next)
		if !reachable {
			flow.note(next.partner, fmt.Errorf("it has no logout endpoint for %v", flow.bindings))
			continue
		}
		if !s.base.Hold(r, d.outcome.Delay, false) {
			return
		}
		m, err := s.compose(d)
		if err != nil {
			s.showScriptError(w, err)
			return
		}
		asked := rules.Asked{ID: m.ID, At: s.base.Now(), RelayState: m.RelayState}
		if d.spec.Binding == compose.SOAP {
			flow.note(next.partner, s.logOutBySOAP(r.Context(), d, m, asked))
			continue
		}
		awaited := &awaitedLogout{flow, next.partner, asked}
		s.logouts.Put(cmp.Or(asked.RelayState, asked.ID), awaited, 0)
		s.logouts.Put(asked.ID, awaited, flow.size())
		m.Send(w)
		return
	}
	switch {
	case flow.requester != nil:
		s.answerLogout(w, r, flow)
	case flow.queued.isSet():
		s.showScriptError(w, s.noteScriptError(flow.exchange, "", errors.New("an outcome was queued for this logout, but no partner of this browser's session can be sent a request")))
	default:
		s.showLoggedOut(w, flow)
	}
}

func (s *Server) logoutRequest(flow *logout, to participant) (departure, bool) {
	d := departure{partner: to.partner, user: to.user, exchange: flow.exchange, outcome: s.standingForLogout(to.partner.EntityID, to.user)}
	bindings := flow.bindings
	if flow.requester == nil {
		if d.outcome = d.outcome.with(flow.queued); d.outcome.Binding != "" {
			bindings = []Binding{d.outcome.Binding}
		}
	}
	endpoint, via, reachable := to.partner.logoutService(bindings...)
	if reachable && flow.requester == nil {
		flow.queued = Outcome{}
	}
	d.spec = compose.Spec{Kind: compose.LogoutRequest, Destination: endpoint.Location, Binding: string(via)}
	d.spec.Subject = compose.Subject{NameID: to.nameID, SessionIndex: to.index}
	if n := d.outcome.NameID; n != nil {
		d.spec.Subject.NameID = overlay(to.nameID, compose.NameID(*n))
		d.spec.Subject.NameID.Format = mock.NameIDFormats.Expand(d.spec.Subject.NameID.Format)
	}
	d.spec.Other = s.impostor(d.spec.Subject, to.user)
	if via != SOAP {
		d.spec.RelayState = xmlread.NewID()
	}
	return d, reachable
}

func (s *Server) logOutBySOAP(ctx context.Context, d departure, m *compose.Message, asked rules.Asked) error {
	reply, err := binding.BackChannel{Client: s.base.Client, Limits: s.base.Reading()}.Call(ctx, d.spec.Destination, m.XML)
	a := &arrival{xml: reply.Raw, exchange: d.exchange, context: rules.Context{Binding: rules.SOAP, Header: reply.Header, Asked: &asked}}
	if err == nil {
		a.Message, err = message.Read(reply.Message, s.keysFor(d.partner))
	}
	if err == nil {
		err = a.isOneOf([]message.Kind{message.KindLogoutResponse})
	}
	if err != nil {
		s.base.Journal.Add(Entry{Exchange: d.exchange, Kind: journal.BackChannel, Partner: d.partner.EntityID, Note: err.Error(), XML: mock.Readable(reply.Raw)})
		return err
	}
	return s.confirms(a, d.partner)
}

func (s *Server) answerLogout(w http.ResponseWriter, r *http.Request, flow *logout) {
	a := flow.requester
	d := departure{partner: a.partner, user: flow.user, exchange: flow.exchange, outcome: s.standingForLogout(a.Issuer, flow.user).with(flow.queued)}
	d.spec = compose.Spec{Kind: compose.LogoutResponse, Binding: a.context.Binding, InResponseTo: a.ID, RelayState: a.context.RelayState, Status: flow.status}
	if slices.ContainsFunc(flow.results, func(result logoutResult) bool { return result.Problem != "" }) {
		d.spec.Status.SubCode = urn.StatusPartialLogout
	}
	if d.partner == nil {
		d.partner = unregistered(a.Issuer)
	}
	bySOAP := a.context.Binding == rules.SOAP
	if !bySOAP {
		endpoint, via, reachable := d.partner.logoutService(cmp.Or(d.outcome.Binding, Binding(a.context.Binding)), Redirect, POST)
		if !reachable || via == SOAP {
			flow.note(d.partner, errors.New("no logout endpoint is registered for it, so it gets no LogoutResponse"))
			s.showLoggedOut(w, flow)
			return
		}
		d.spec.Destination, d.spec.Binding = cmp.Or(endpoint.ResponseLocation, endpoint.Location), string(via)
	}
	if !s.base.Hold(r, d.outcome.Delay, false) || (bySOAP && !s.backChannelAnswers(w, r, d.outcome.BackChannel, flow.exchange)) {
		return
	}
	switch m, err := s.compose(d); {
	case err != nil:
		s.showScriptError(w, err)
	case bySOAP:
		binding.WriteSOAP(w, m.XML)
	default:
		m.Send(w)
	}
}
