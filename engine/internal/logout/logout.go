// Package logout is SAML 2.0 single logout, for both sides: a session ends here, and every other partner that
// shares it is told. A relying entity's session simply has one partner.
package logout

import (
	"errors"
	"net/http"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/engine/internal/saml2"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
)

type service struct {
	rounds party.Table[round]
	used   party.Table[bool]
	// withdraw removes from the browser what the exchange's partnership delivered.
	withdraw func(*party.Exchange)
}

// Routes adds the logout paths.
func Routes(p *party.Party, mux *http.ServeMux, withdraw func(*party.Exchange)) {
	s := &service{rounds: party.Table[round]{Kind: "logout"}, used: party.Table[bool]{Kind: "logout-request"}, withdraw: withdraw}
	mux.Handle(registry.PathLogout, p.Handle(s.frontChannel, party.ErrorPage, http.MethodGet, http.MethodPost))
	mux.Handle(registry.PathLogoutSOAP, p.Handle(s.backChannel, party.SOAPFault, http.MethodPost))
}

func (s *service) frontChannel(x *party.Exchange) error {
	message, err := x.ReadMessage()
	switch {
	case errors.Is(err, binding.ErrNoMessage):
		return s.start(x)
	case err != nil:
		return refusal.Message("%v", err)
	case message.Field == binding.Response:
		return s.takeResponse(x, message)
	case message.Field == binding.Artifact:
		return refusal.Request("logout travels by Redirect, POST or SOAP, not by artifact")
	}
	if err := useSender(x, message.Root); err != nil {
		return err
	}
	receivedAt := x.BaseURL + registry.PathLogout
	el, err := saml2.Reader{Reader: x.Reader()}.Carried(message, receivedAt, !x.Entry.Logout.AllowUnsigned)
	if err != nil {
		return err
	}
	r, err := s.takeRequest(x, el, receivedAt)
	if err != nil {
		return err
	}
	r.Origin.Binding, r.Origin.RelayState = message.Binding, message.RelayState()
	if r.Origin.Ended {
		s.withdraw(x)
	}
	return s.advance(x, r)
}

func (s *service) backChannel(x *party.Exchange) error {
	el, err := x.ReadSOAP()
	if err != nil {
		return err
	}
	if err := useSender(x, el); err != nil {
		return err
	}
	if el, err = x.Prove(el); err != nil {
		return err
	}
	r, err := s.takeRequest(x, el, x.BaseURL+registry.PathLogoutSOAP)
	if err != nil {
		return err
	}
	r.Origin.Binding = urn.BindingSOAP
	return s.advance(x, r)
}

func useSender(x *party.Exchange, request *etree.Element) error {
	if err := saml2.Expect(request, "LogoutRequest"); err != nil {
		return err
	}
	return x.UsePartner(partnership.SAML2, "the Issuer", saml2.ClaimedIssuer(request), refusal.Access)
}

// start ends the browser's own session, from a link.
func (s *service) start(x *party.Exchange) error {
	link := x.Link()
	r := round{Transaction: x.Transaction, Prefer: link.Get("ProtocolBinding")}
	if r.Prefer != "" && r.Prefer != urn.BindingRedirect && r.Prefer != urn.BindingPOST && r.Prefer != urn.BindingSOAP {
		return refusal.Request("ProtocolBinding %q is unknown: use %s, %s or %s", r.Prefer, urn.BindingRedirect, urn.BindingPOST, urn.BindingSOAP)
	}
	session, err := x.Session()
	if err != nil || session == nil {
		if err == nil {
			err = s.finish(x, r)
		}
		return err
	}
	if session.Arrival != nil {
		if x.Entry, err = x.Partnership(session.Arrival.Partnership); err != nil {
			return err
		}
	}
	if r.Target, err = x.Target(link.Get(binding.RelayState)); err != nil {
		return err
	}
	if x.Entry != nil {
		s.withdraw(x)
	}
	if r.Waiting, err = x.EndSession(session.ID); err != nil {
		return err
	}
	if err := x.ForgetSession(); err != nil {
		return err
	}
	x.Step("session ended", "of %s, who asked here", session.Account)
	return s.advance(x, r)
}

// takeRequest ends the sessions that a proven request names. Where there is none, the wish is already met.
func (s *service) takeRequest(x *party.Exchange, el *etree.Element, receivedAt string) (round, error) {
	request, err := saml2.Reader{Reader: x.Reader()}.LogoutRequest(el, receivedAt)
	if err != nil {
		return round{}, err
	}
	first, err := s.used.Once(x, x.Entry.Remote.EntityID+" "+request.ID, request.Expires)
	if err != nil {
		return round{}, err
	}
	if !first {
		return round{}, refusal.Credential("the LogoutRequest %s was already used: this is a replay", request.ID)
	}
	ids, err := x.SessionsOf(request.NameID, request.SessionIndexes)
	if err != nil {
		return round{}, err
	}
	r := round{Transaction: x.Transaction, Origin: &origin{Partnership: x.Entry.Name, RequestID: request.ID, Ended: len(ids) > 0}}
	for _, id := range ids {
		shared, err := x.EndSession(id)
		if err != nil {
			return round{}, err
		}
		for _, participant := range shared {
			if participant.Partnership != x.Entry.Name {
				r.Waiting = append(r.Waiting, participant)
			}
		}
	}
	x.Step("session ended", "%d of %q, as the partner asked", len(ids), request.NameID.Value)
	return r, nil
}

// takeResponse notes one partner's answer and goes on. An answer that does not hold makes the logout partial.
func (s *service) takeResponse(x *party.Exchange, message binding.Message) error {
	id := xmlread.Attr(message.Root, "InResponseTo")
	r, err := s.rounds.Take(x, id)
	if err != nil {
		return err
	}
	if r == nil {
		return refusal.Credential("the InResponseTo %q names no LogoutRequest that waits for an answer", id)
	}
	if err = x.Resume(party.Flow{Transaction: r.Transaction, Partnership: r.Asked}); err == nil {
		reader := saml2.Reader{Reader: x.Reader()}
		var el *etree.Element
		if el, err = reader.Carried(message, x.BaseURL+registry.PathLogout, !x.Entry.Logout.AllowUnsigned); err == nil {
			err = confirmed(reader.LogoutResponse(el, id))
		}
	}
	r.note(x, r.Asked, err)
	return s.advance(x, *r)
}

func confirmed(status saml2.Status, err error) error {
	if err == nil && (status.Code != urn.StatusSuccess || status.Second == urn.StatusPartialLogout) {
		return errors.New("it answered " + status.String())
	}
	return err
}
