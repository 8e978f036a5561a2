package mocksp

import (
	"fmt"
	"net/http"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// arrival is where a browser brought a response or an artifact, and with what RelayState.
type arrival struct {
	at         consumer
	relayState string
}

func (s *Server) serveConsumer(w http.ResponseWriter, r *http.Request) {
	carried, err := binding.Read(r, s.base.Reading())
	came := arrival{at: consumerAt(r.URL), relayState: carried.RelayState()}
	if !carried.Values.Has(binding.RelayState) {
		came.relayState = carried.Values.Get(binding.Target)
	}
	v := &verdict{Result: Result{
		Kind: ResultSignOn, Protocol: came.at.protocol, Endpoint: came.at.name,
		Binding: Binding(rules.BindingName(carried.Binding)), RelayState: came.relayState,
	}}
	switch {
	case err != nil:
		s.fail(v, err, carried.XML)
	case carried.Field == binding.Artifact:
		s.consumeArtifact(r.Context(), v, carried.Values.Get(binding.Artifact), came)
	default:
		s.consumeResponse(v, carried, came)
	}
	if v.SignedIn = v.accepted() && v.Status == "Success" && v.Assertions > 0; v.SignedIn {
		s.openSession(w, r, v)
	}
	s.showResult(w, s.conclude(v))
}

func (s *Server) consumeResponse(v *verdict, carried binding.Message, came arrival) {
	request := s.takeAnswered(xmlread.Attr(carried.Root, "InResponseTo"), came.relayState, false)
	v.answers(request)
	m, err := s.readCarried(v, carried, message.KindResponse)
	if err != nil {
		s.fail(v, err, carried.XML)
		return
	}
	v.describe(m)
	s.assess(v, m, s.responseContext(v, m, &came, request), carried.XML)
}

// readCarried reads a message of one kind with the keys of the verdict's partner, or else of its issuer.
func (s *Server) readCarried(v *verdict, carried binding.Message, kind message.Kind) (*message.Message, error) {
	if err := s.findSender(v, carried.Root); err != nil {
		return nil, err
	}
	m, err := message.ReadCarried(carried, s.keysFor(v.partner))
	if err != nil {
		return nil, err
	}
	return m, expectKind(m, kind)
}

func (s *Server) findSender(v *verdict, root *etree.Element) (err error) {
	if v.partner == nil {
		issuer := message.Issuer(root)
		v.partner, err = s.likelyPartner(func(p *partner) bool { return p.EntityID == issuer })
	}
	return err
}

func expectKind(m *message.Message, kind message.Kind) error {
	if m.Kind != kind {
		return fmt.Errorf("the message is of the kind %s, not %s", m.Kind, kind)
	}
	return nil
}

// responseContext is what the mock knows of a Response. It knows of no arrival for another party's artifact.
func (s *Server) responseContext(v *verdict, m *message.Message, came *arrival, request *asked) rules.Context {
	c := s.context(v)
	if came != nil {
		c.ReceivedAt = s.URL + came.at.path
		c.Unregistered = !s.lists(came.at) || came.at.binding != v.Binding || (came.at.protocol == SAML11) != m.SAML11
	}
	if request != nil {
		c.Asked = new(request.Asked)
	}
	c.Unsolicited = request == nil || request.script.Protocol == SAML11
	return c
}
