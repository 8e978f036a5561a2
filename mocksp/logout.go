package mocksp

import (
	"cmp"
	"crypto/rand"
	"errors"
	"net/http"
	"slices"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// AnswerLogout sets how the mock treats identity providers' LogoutRequests from now on.
func (s *Server) AnswerLogout(answer LogoutAnswer) error {
	if err := answer.Validate(); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.logoutAnswer = answer
	return nil
}

func (s *Server) startLogout(w http.ResponseWriter, r *http.Request, script Logout) {
	current := s.sessionOf(r)
	d, err := s.draftLogout(current, script)
	if err == nil && d.via != SOAP {
		err = s.seal(d)
	}
	if err != nil {
		s.cannotSend(w, ResultLogoutResponse, err)
		return
	}
	s.sessions.Take(current.token)
	if d.via != SOAP {
		o := d.outgoing()
		o.logout, o.entry.User = true, current.result.NameID.Value
		s.dispatch(w, o)
		return
	}
	v := &verdict{partner: d.to, Result: Result{Kind: ResultLogoutResponse, Protocol: SAML2, Binding: SOAP, Solicited: true}}
	if answer, ok := s.call(r.Context(), v, d, d.to.Proof); ok {
		if err := expectKind(answer.Message, message.KindLogoutResponse); err != nil {
			s.fail(v, err, answer.raw)
		} else {
			v.describe(answer.Message)
			s.assess(v, answer.Message, answer.context, answer.raw)
		}
	}
	s.showResult(w, s.conclude(v))
}

func (s *Server) draftLogout(current *session, script Logout) (*draft, error) {
	if err := script.Validate(); err != nil {
		return nil, err
	}
	if current == nil {
		return nil, errors.New("this browser has no session to end; sign in first")
	}
	if current.result.Protocol == SAML11 {
		return nil, errors.New("the session came by SAML 1.1, which has no logout")
	}
	to := current.partner
	via, _ := viaFor(script.Faults, script.Via)
	via, service, err := to.service("SingleLogoutService", to.entity.IdP.SingleLogout, via, Redirect, POST, SOAP)
	if err != nil {
		return nil, err
	}
	d := s.newDraft("LogoutRequest", to, via, service.Location)
	d.sign, d.faults = true, script.Faults
	if via != SOAP {
		d.relayState = cmp.Or(script.RelayState, rand.Text())
	}
	addNameID(d.root, current.result.NameID)
	if index := current.result.SessionIndex; index != "" {
		d.root.CreateElement("samlp:SessionIndex").SetText(index)
	}
	return d, nil
}

// serveLogout takes the logout messages that a browser carries.
func (s *Server) serveLogout(w http.ResponseWriter, r *http.Request) {
	carried, err := binding.Read(r, s.base.Reading())
	v := &verdict{Result: Result{
		Kind: ResultLogoutResponse, Protocol: SAML2,
		Binding: Binding(rules.BindingName(carried.Binding)), RelayState: carried.RelayState(),
	}}
	if carried.Field == binding.Request {
		v.Kind = ResultLogoutRequest
	}
	switch {
	case err != nil:
		s.fail(v, err, carried.XML)
	case carried.Field == binding.Artifact:
		s.fail(v, errors.New("the mock takes no logout messages by artifact"), nil)
	case carried.Field == binding.Request:
		s.takeLogoutRequest(w, r, v, carried)
		return
	default:
		s.takeLogoutResponse(v, carried)
	}
	s.showResult(w, s.conclude(v))
}

func (s *Server) takeLogoutResponse(v *verdict, carried binding.Message) {
	request := s.takeAnswered(xmlread.Attr(carried.Root, "InResponseTo"), v.RelayState, true)
	v.answers(request)
	m, err := s.readCarried(v, carried, message.KindLogoutResponse)
	if err != nil {
		s.fail(v, err, carried.XML)
		return
	}
	c := s.context(v)
	c.ReceivedAt, c.Unsolicited = s.URL+logoutPath, request == nil
	if request != nil {
		c.Asked = &request.Asked
	}
	v.describe(m)
	s.assess(v, m, c, carried.XML)
}

func (s *Server) serveSOAPLogout(w http.ResponseWriter, r *http.Request) {
	v := &verdict{Result: Result{Kind: ResultLogoutRequest, Protocol: SAML2, Binding: SOAP}}
	root, raw, err := binding.ReadSOAP(r.Body, s.base.Reading())
	if err != nil {
		s.fail(v, err, raw)
		s.refuseLogout(w, v)
		return
	}
	s.takeLogoutRequest(w, r, v, binding.Message{Binding: urn.BindingSOAP, Root: root, XML: raw})
}

func (s *Server) takeLogoutRequest(w http.ResponseWriter, r *http.Request, v *verdict, carried binding.Message) {
	m, err := s.readCarried(v, carried, message.KindLogoutRequest)
	if err != nil {
		s.fail(v, err, carried.XML)
		s.refuseLogout(w, v)
		return
	}
	shared := s.sessions.Where(func(e *session) bool { return e.partner.EntityID == v.partner.EntityID })
	c := s.context(v)
	if c.ReceivedAt = s.URL + logoutPath; v.Binding == SOAP {
		c.ReceivedAt = s.URL + soapLogoutPath
	}
	for _, e := range shared {
		c.Sessions = append(c.Sessions, rules.Session{NameID: e.nameID(), Index: e.result.SessionIndex})
	}
	v.describe(m)
	s.assess(v, m, c, carried.XML)
	if !v.accepted() {
		s.refuseLogout(w, v)
		return
	}
	s.mu.Lock()
	answer := cmp.Or(s.logoutAnswer, LogoutSucceeds)
	s.mu.Unlock()
	if answer == LogoutSucceeds {
		v.SessionsEnded = s.endSessions(shared, m.Logout)
	}
	s.conclude(v)
	switch answer {
	case LogoutSucceeds:
		s.answerLogout(w, v, m, urn.StatusSuccess)
	case LogoutFails:
		s.answerLogout(w, v, m, urn.StatusResponder)
	case LogoutDown:
		http.Error(w, "the mock SP is scripted to be down", http.StatusServiceUnavailable)
	case LogoutHangs:
		s.base.Hold(r, 0, true)
	}
}

func (s *Server) endSessions(shared []*session, request *message.LogoutRequest) (ended int) {
	for _, e := range shared {
		named := len(request.SessionIndexes) == 0 || slices.Contains(request.SessionIndexes, e.result.SessionIndex)
		if name := request.Subject.NameID; named && name != nil && name.Value == e.result.NameID.Value {
			s.sessions.Take(e.token)
			ended++
		}
	}
	return ended
}

func (s *Server) refuseLogout(w http.ResponseWriter, v *verdict) {
	result := s.conclude(v)
	if v.Binding == SOAP {
		binding.WriteFault(w, http.StatusInternalServerError, result.reason())
		return
	}
	s.showResult(w, result)
}

func (s *Server) answerLogout(w http.ResponseWriter, v *verdict, request *message.Message, status string) {
	via, url := v.Binding, ""
	if via != SOAP {
		chosen, service, err := v.partner.service("SingleLogoutService", v.partner.entity.IdP.SingleLogout, "", via, Redirect, POST)
		if err != nil {
			s.cannotSend(w, ResultLogoutRequest, err)
			return
		}
		via, url = chosen, cmp.Or(service.ResponseLocation, service.Location)
	}
	d := s.newDraft("LogoutResponse", v.partner, via, url)
	d.sign, d.relayState = true, v.RelayState
	d.set("InResponseTo", request.ID)
	d.root.CreateElement("samlp:Status").CreateElement("samlp:StatusCode").CreateAttr("Value", status)
	if err := s.seal(d); err != nil {
		s.cannotSend(w, ResultLogoutRequest, err)
		return
	}
	entry := d.entry(v.Exchange)
	entry.Status = urn.Short(status)
	s.base.Journal.Add(entry)
	if via == SOAP {
		binding.WriteSOAP(w, d.xml)
		return
	}
	d.send(w)
}
