package mocksp

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"net/http"
	"slices"
	"strconv"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// asked is a request that waits for its answer. It never changes once it is sent.
type asked struct {
	rules.Asked
	// key finds it among those waiting. It is the ID, where the request has one.
	key      string
	partner  *partner
	exchange int
	// script is the zero value for a LogoutRequest.
	script Request
	logout bool
}

// outgoing is a request that is ready to leave through the browser.
type outgoing struct {
	asked
	entry Entry
	send  func(http.ResponseWriter)
}

func (d *draft) outgoing() *outgoing {
	id := xmlread.Attr(d.root, "ID")
	return &outgoing{
		asked: asked{Asked: rules.Asked{ID: id, At: d.now, RelayState: d.relayState}, partner: d.to},
		entry: d.entry(0),
		send:  d.send,
	}
}

func (s *Server) dispatch(w http.ResponseWriter, o *outgoing) {
	waiting := o.asked
	waiting.exchange = s.base.Journal.Add(o.entry).Exchange
	waiting.key = cmp.Or(waiting.ID, rand.Text())
	s.waiting.Put(waiting.key, &waiting, len(o.entry.XML)+len(waiting.RelayState))
	o.send(w)
}

// waitingWith returns the newest waiting request with that RelayState, or nil.
func (s *Server) waitingWith(relayState string, logout bool) *asked {
	found := s.waiting.Where(func(a *asked) bool { return a.RelayState == relayState && a.logout == logout })
	if len(found) == 0 {
		return nil
	}
	return found[len(found)-1]
}

// takeAnswered finds and forgets the request that a message answers, or returns nil. Going by
// RelayState too, it finds the request of a message whose InResponseTo is wrong or missing.
func (s *Server) takeAnswered(inResponseTo, relayState string, logout bool) *asked {
	found := s.waiting.Get(inResponseTo)
	if found == nil && relayState != "" {
		found = s.waitingWith(relayState, logout)
	}
	if found == nil || found.logout != logout {
		return nil
	}
	return s.waiting.Take(found.key)
}

func (s *Server) startSignOn(w http.ResponseWriter, script Request) {
	o, err := s.prepare(script)
	if err != nil {
		s.cannotSend(w, ResultSignOn, err)
		return
	}
	s.dispatch(w, o)
}

func (s *Server) prepare(script Request) (*outgoing, error) {
	if err := script.Validate(); err != nil {
		return nil, err
	}
	to, err := s.partners.Named(script.Partner)
	if err != nil {
		return nil, err
	}
	script.Protocol, script.RelayState = cmp.Or(script.Protocol, SAML2), cmp.Or(script.RelayState, rand.Text())
	if script.Protocol == SAML11 {
		return s.prepareShibboleth(script, to)
	}
	return s.prepareAuthnRequest(script, to)
}

func (s *Server) consumerFor(script Request) consumer {
	if script.Endpoint != "" {
		return consumerNamed(script.Endpoint)
	}
	want := cmp.Or(script.Binding, POST)
	if script.Binding == "" && !s.lists(consumerNamed(EndpointPOST)) {
		want = Artifact
	}
	c, _ := findConsumer(func(c consumer) bool { return c.protocol == script.Protocol && c.binding == want })
	return c
}

func (s *Server) prepareShibboleth(script Request, to *partner) (*outgoing, error) {
	service, found := to.entity.IdP.SingleSignOn.With(urn.BindingShibboleth).Default()
	if !found {
		return nil, fmt.Errorf("the metadata of %q has no SingleSignOnService with the binding %s", to.EntityID, urn.BindingShibboleth)
	}
	now := s.base.Now()
	link := binding.WithQuery(service.Location, binding.Query(
		binding.Field{Name: "providerId", Value: s.EntityID},
		binding.Field{Name: "shire", Value: s.URL + s.consumerFor(script).path},
		binding.Field{Name: "target", Value: script.RelayState},
		binding.Field{Name: "time", Value: strconv.FormatInt(now.Unix(), 10)},
	))
	return &outgoing{
		asked: asked{Asked: rules.Asked{At: now, RelayState: script.RelayState}, partner: to, script: script},
		entry: Entry{
			Direction: journal.Sent, Kind: "ShibbolethRequest", Binding: string(Redirect),
			Partner: to.EntityID, URL: link, RelayState: script.RelayState,
		},
		send: func(w http.ResponseWriter) { web.Redirect(w, link) },
	}, nil
}

func (s *Server) prepareAuthnRequest(script Request, to *partner) (*outgoing, error) {
	via, _ := viaFor(script.Faults, script.Via)
	via, service, err := to.service("SingleSignOnService", to.entity.IdP.SingleSignOn, via, Redirect, POST)
	if err != nil {
		return nil, err
	}
	d := s.newDraft("AuthnRequest", to, via, service.Location)
	d.relayState, d.faults, d.options.Hash = script.RelayState, script.Faults, mock.Hashes[script.Hash]
	d.sign = script.Signed || script.Hash != "" || s.config.SignRequests || to.entity.IdP.WantAuthnRequestsSigned
	s.address(d, script)
	addDemands(d.root, script)
	// What the script asks for is read before any fault can make the request unreadable.
	intended, err := message.Read(d.root, message.Keys{})
	if err != nil {
		return nil, err
	}
	if err := s.seal(d); err != nil {
		return nil, err
	}
	o := d.outgoing()
	o.script, o.Authn = script, intended.Authn
	o.URL, o.Binding = s.promised(script)
	return o, nil
}

func (s *Server) address(d *draft, script Request) {
	c, how := s.consumerFor(script), cmp.Or(script.Addressing, ByURLAndBinding)
	if how == ByURLAndBinding || how == ByURL || how == ByIndexAndURL {
		d.set("AssertionConsumerServiceURL", s.URL+c.path)
	}
	if how == ByURLAndBinding || how == ByBinding || how == ByIndexAndBinding {
		d.set("ProtocolBinding", mock.BindingURI(SAML2, c.binding))
	}
	if how == ByIndex || how == ByIndexAndBinding || how == ByIndexAndURL {
		d.set("AssertionConsumerServiceIndex", strconv.Itoa(c.index))
	}
}

// promised returns where and how the standard has the answer come, as far as it says.
func (s *Server) promised(script Request) (url, by string) {
	c := s.consumerFor(script)
	misaddressed := slices.ContainsFunc(script.Faults, func(f Fault) bool {
		return f == "unknownIndex" || f == "unknownBinding" || f == "redirectBinding"
	})
	switch {
	case misaddressed, script.Addressing == ByIndexAndURL:
		return "", ""
	case script.Addressing == ByNothing:
		return s.URL + s.defaultConsumer().path, ""
	case script.Addressing == ByBinding:
		return "", string(c.binding)
	case !s.lists(c):
		return "", ""
	default:
		return s.URL + c.path, string(c.binding)
	}
}

// addDemands writes what a script asks of the login and the assertion, in the schema's order.
func addDemands(request *etree.Element, script Request) {
	if script.ForceAuthn {
		request.CreateAttr("ForceAuthn", "true")
	}
	if script.IsPassive {
		request.CreateAttr("IsPassive", "true")
	}
	if script.Subject != "" {
		addNameID(request.CreateElement("saml:Subject"), NameID{Value: script.Subject})
	}
	if policy := script.NameIDPolicy; policy != nil {
		el := setAttributes(request.CreateElement("samlp:NameIDPolicy"),
			"Format", mock.NameIDFormats.Expand(policy.Format), "SPNameQualifier", policy.SPNameQualifier)
		if policy.AllowCreate != nil {
			el.CreateAttr("AllowCreate", strconv.FormatBool(*policy.AllowCreate))
		}
	}
	if context := script.AuthnContext; context != nil {
		el := setAttributes(request.CreateElement("samlp:RequestedAuthnContext"), "Comparison", context.Comparison)
		for _, class := range context.Classes {
			el.CreateElement("saml:AuthnContextClassRef").SetText(mock.ContextClasses.Expand(class))
		}
	}
}
