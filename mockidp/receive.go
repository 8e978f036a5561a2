package mockidp

import (
	"crypto/subtle"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/rules"
)

// arrival is a message from a partner, before and after it is judged.
type arrival struct {
	*message.Message
	// partner is nil where the sender is not registered.
	partner *partner
	context rules.Context
	xml     []byte
	verdict rules.Verdict
	// exchange is the journal's, once the message is in it.
	exchange int
}

func (s *Server) keysFor(p *partner) message.Keys {
	with := message.Keys{Decrypt: s.keys.All()}
	if p != nil {
		with.Trusted = p.SP.Signing
	}
	return with
}

// readBrowser reads a message of one of these kinds from a query or a form. The arrival has xml even on an error.
func (s *Server) readBrowser(r *http.Request, endpoint string, kinds ...message.Kind) (*arrival, error) {
	carried, err := binding.Read(r, s.base.Reading())
	a := &arrival{xml: carried.XML}
	if err != nil {
		return a, fmt.Errorf("the message cannot be read: %w", err)
	}
	if carried.Root == nil {
		return a, errors.New("the mock takes no requests by artifact; use Redirect or POST")
	}
	a.context = rules.Context{Binding: rules.BindingName(carried.Binding), ReceivedAt: endpoint, RelayState: carried.RelayState()}
	a.partner = s.partners.Get(message.Issuer(carried.Root))
	if a.Message, err = message.ReadCarried(carried, s.keysFor(a.partner)); err != nil {
		return a, err
	}
	return a, a.isOneOf(kinds)
}

// readSOAP is readBrowser for the back channel.
func (s *Server) readSOAP(r *http.Request, endpoint string, kinds ...message.Kind) (*arrival, error) {
	el, raw, err := binding.ReadSOAP(r.Body, s.base.Reading())
	a := &arrival{xml: raw, context: rules.Context{Binding: rules.SOAP, ReceivedAt: endpoint}}
	if err != nil {
		return a, fmt.Errorf("the message cannot be read: %w", err)
	}
	if a.Message, err = message.Read(el, message.Keys{}); err != nil {
		return a, err
	}
	// A SAML 1.1 request has no issuer; it should come from the partner to whom the artifact went.
	a.partner = s.partners.Get(a.Issuer)
	if issued := s.peekArtifact(a.Artifacts); a.SAML11 && issued != nil {
		a.partner = issued.partner
	}
	if a.Message, err = message.Read(el, s.keysFor(a.partner)); err != nil {
		return a, err
	}
	if username, password, given := r.BasicAuth(); given && a.partner != nil && a.partner.username != "" {
		a.context.Authenticated = username == a.partner.username && subtle.ConstantTimeCompare([]byte(password), []byte(a.partner.password)) == 1
	}
	return a, a.isOneOf(kinds)
}

func (a *arrival) isOneOf(kinds []message.Kind) error {
	if !slices.Contains(kinds, a.Kind) {
		return fmt.Errorf("this endpoint takes no %s; it takes %v", a.Kind, kinds)
	}
	return nil
}

// assess applies the rules to a message, and puts it in the journal.
func (s *Server) assess(a *arrival) {
	c := a.context
	c.Now, c.Skew, c.Receiver = s.base.Now(), mock.Skew(s.config.Skew), s.EntityID
	if a.partner != nil && a.partner.described {
		c.Sender = &a.partner.Entity
	}
	a.verdict = s.judge.Verdict(a.Message, c)

	entry := Entry{
		Exchange: a.exchange, Direction: journal.Received, Kind: string(a.Kind), Binding: c.Binding, Partner: a.Issuer, URL: c.ReceivedAt,
		RelayState: c.RelayState, Status: a.Status.String(), XML: mock.Readable(a.xml), Held: a.verdict.Held, Broken: a.verdict.Findings(),
	}
	if a.partner != nil {
		entry.Partner = a.partner.EntityID
	}
	a.exchange = s.base.Journal.Add(entry).Exchange
}

// objection returns why a strict mock does not act on a judged message, or "".
func (s *Server) objection(a *arrival) string {
	var reasons []string
	for _, finding := range a.verdict.Broken {
		if finding.Refuses && s.config.Strict {
			reasons = append(reasons, finding.ID+": "+finding.Detail)
		}
	}
	return strings.Join(reasons, "; ")
}

// backChannelObjection adds that a wrong proof of who is calling is always refused, and so is none where credentials are set.
func (s *Server) backChannelObjection(a *arrival) string {
	switch {
	case a.Signature.State == message.Invalid:
		return "the signature is not valid: " + a.Signature.Problem
	case a.partner != nil && a.partner.username != "" && !a.context.Authenticated && a.Signature.State != message.Valid:
		return "the request has neither a valid signature nor the partner's Basic credentials"
	}
	return s.objection(a)
}

// noteRefusal journals why a request got no SAML answer.
func (s *Server) noteRefusal(a *arrival, err error) {
	entry := Entry{Kind: journal.Refusal, Exchange: a.exchange, Note: err.Error()}
	if a.exchange == 0 {
		entry.XML = mock.Readable(a.xml[:min(len(a.xml), 1<<20)])
	}
	if a.Message != nil {
		entry.Partner = a.Issuer
	}
	s.base.Journal.Add(entry)
}
