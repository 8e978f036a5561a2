package mockidp

import (
	"cmp"
	"crypto/rand"
	"errors"
	"net/http"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/mockidp/internal/compose"
)

// signOn is a sign-on on its way to an answer.
type signOn struct {
	id       string
	exchange int
	partner  *partner
	protocol Protocol
	// asked is empty, and requestID too, for an unsolicited response.
	asked                 message.AuthnRequest
	requestID, relayState string
	consumer              consumer
	// status is an error where the request itself is refused.
	status compose.Status
	queued Outcome
	// size is that of the request.
	size int
}

func (s *Server) serveAuthnRequest(w http.ResponseWriter, r *http.Request) {
	a, err := s.readBrowser(r, s.SSOURL, message.KindAuthnRequest)
	if err != nil {
		s.refuse(w, a, err)
		return
	}
	s.assess(a)
	flow := &signOn{protocol: SAML2, exchange: a.exchange, asked: *a.Authn, requestID: a.ID, relayState: a.context.RelayState, status: success, size: len(a.xml)}
	if objection := s.objection(a); objection != "" {
		flow.status = compose.Status{Code: urn.StatusRequester, SubCode: urn.StatusRequestDenied, Message: objection}
	}
	if flow.partner, err = s.admit(a.Issuer, a.Authn.ACSURL); err == nil {
		err = s.begin(flow, "")
	}
	switch {
	case err != nil:
		s.refuse(w, a, err)
	case r.Method == http.MethodPost:
		// The session's cookie does not come with a POST from another site, but it does with the GET that follows.
		http.Redirect(w, r, s.loginURL(flow), http.StatusSeeOther)
	default:
		s.proceed(w, r, flow)
	}
}

func (s *Server) serveStart(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	flow := &signOn{protocol: cmp.Or(Protocol(query.Get("protocol")), SAML2), relayState: query.Get("relayState"), status: success}
	flow.exchange = s.base.Journal.Add(Entry{Kind: journal.Start, Partner: query.Get("partner"), Note: "A sign-on starts at the identity provider."}).Exchange
	via := Binding(query.Get("binding"))
	err := cmp.Or(mock.OneOf("protocol", flow.protocol, SAML2, SAML11), mock.OneOf("binding", via, POST, Artifact))
	if err == nil {
		flow.partner, err = s.partners.Named(query.Get("partner"))
	}
	s.start(w, r, flow, via, err)
}

// serveShibbolethRequest takes the query with which real SAML 1.1 consumers start a sign-on.
func (s *Server) serveShibbolethRequest(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	flow := &signOn{protocol: SAML11, asked: message.AuthnRequest{ACSURL: query.Get("shire")}, relayState: query.Get("target"), status: success}
	flow.exchange = s.base.Journal.Add(Entry{
		Direction: journal.Received, Kind: "ShibbolethRequest", Binding: string(Redirect), Partner: query.Get("providerId"),
		URL: s.URL + pathShibboleth, RelayState: flow.relayState, Details: []journal.Detail{{Name: "shire", Value: flow.asked.ACSURL}},
	}).Exchange
	var err error
	flow.partner, err = s.admit(query.Get("providerId"), flow.asked.ACSURL)
	s.start(w, r, flow, "", err)
}

func (s *Server) start(w http.ResponseWriter, r *http.Request, flow *signOn, via Binding, err error) {
	if err == nil {
		err = s.begin(flow, via)
	}
	if err != nil {
		s.refuse(w, &arrival{exchange: flow.exchange}, err)
		return
	}
	s.proceed(w, r, flow)
}

// begin finds the endpoint, and takes the next outcome for a sign-on that can be answered.
func (s *Server) begin(flow *signOn, via Binding) error {
	chosen, err := flow.partner.consumer(flow.protocol, flow.asked)
	if err != nil {
		return err
	}
	flow.id, flow.consumer, flow.queued = rand.Text(), flow.partner.rebound(flow.protocol, chosen, via), s.nextQueued()
	s.signOns.Put(flow.id, flow, flow.size+len(flow.relayState))
	return nil
}

func (s *Server) loginURL(flow *signOn) string {
	return s.link(pathLogin, binding.Field{Name: "signOn", Value: flow.id})
}

// proceed answers at once where it can, and otherwise shows the login page.
func (s *Server) proceed(w http.ResponseWriter, r *http.Request, flow *signOn) {
	o := s.standing(flow.partner.EntityID, "").with(flow.queued)
	current := s.sessionOf(r)
	live := current != nil && !flow.asked.ForceAuthn
	switch {
	case o.User != "":
		s.answerAs(w, r, flow, o.User)
	case live || o.status(flow.status).Code != urn.StatusSuccess:
		s.answer(w, r, flow, current)
	case flow.asked.IsPassive:
		refused := *flow
		refused.status = compose.Status{Code: urn.StatusResponder, SubCode: urn.StatusNoPassive}
		s.answer(w, r, &refused, nil)
	case s.config.AutoLogin != "":
		s.answerAs(w, r, flow, s.autoLogin(r))
	default:
		s.base.Journal.Add(Entry{Exchange: flow.exchange, Kind: journal.Login, Partner: flow.partner.EntityID, Note: "The login page is shown."})
		s.showLogin(w, flow, "")
	}
}

func (s *Server) currentUsers() users {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.users
}

func (s *Server) answerAs(w http.ResponseWriter, r *http.Request, flow *signOn, name string) {
	known := s.currentUsers()
	if u, found := known.find(name); found {
		s.answer(w, r, flow, s.logIn(w, r, u))
		return
	}
	s.showScriptError(w, s.noteScriptError(flow.exchange, flow.partner.EntityID, known.check("user", name)))
}

// answer sends the response. With no session, its status is an error.
func (s *Server) answer(w http.ResponseWriter, r *http.Request, flow *signOn, current *session) {
	s.signOns.Take(flow.id)
	earlier := s.earlier.Get(flow.partner.EntityID)

	d := departure{partner: flow.partner, exchange: flow.exchange}
	if current != nil {
		d.user = current.user.Name
	} else {
		// A fault can put an assertion into an error response, and that needs a subject.
		current = &session{user: s.currentUsers()[0], since: s.base.Now(), index: flow.id}
	}
	d.outcome = s.standing(flow.partner.EntityID, d.user).with(flow.queued)
	if flow.asked.Policy != nil && flow.asked.Policy.Format == urn.FormatEncrypted && d.outcome.Encrypt == nil {
		d.outcome.Encrypt = &Encryption{Parts: []string{"nameID"}}
	}
	to := flow.partner.rebound(flow.protocol, flow.consumer, d.outcome.Binding)
	if to.binding == SOAP || (flow.protocol == SAML11 && to.binding == Redirect) {
		s.showScriptError(w, s.noteScriptError(flow.exchange, flow.partner.EntityID, errors.New("this response cannot go by "+string(to.binding))))
		return
	}
	d.spec = compose.Spec{
		Kind: compose.Response, Destination: to.url, Binding: string(to.binding), InResponseTo: flow.requestID, RelayState: flow.relayState, Earlier: earlier,
	}
	if flow.protocol == SAML11 {
		d.spec.Kind = compose.Response11
	}
	d.spec.Subject, d.spec.Status = s.subjectOf(flow, current, d.outcome)
	d.spec.Other = s.impostor(d.spec.Subject, current.user.Name)

	if !s.base.Hold(r, d.outcome.Delay, false) {
		return
	}
	m, err := s.compose(d)
	if err != nil {
		s.showScriptError(w, err)
		return
	}
	if m.HasAssertion() && flow.protocol == SAML2 {
		s.join(current, participant{flow.partner, d.user, d.spec.Subject.NameID, d.spec.Subject.SessionIndex})
	}
	s.remember(d, m)
	m.Send(w)
}

// remember keeps a message for its artifact's resolution, and for a later replay.
func (s *Server) remember(d departure, m *compose.Message) {
	if m.HasAssertion() {
		s.earlier.Put(d.partner.EntityID, m, m.Size())
	}
	if m.Artifact != "" {
		s.artifacts.Put(m.Artifact, &issuedArtifact{d, m, s.base.Now()}, m.Size())
	}
}
