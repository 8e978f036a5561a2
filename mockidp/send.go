package mockidp

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/mockidp/internal/compose"
)

// departure is a message to a partner: what the protocol says that it should be, and the outcome to lay over that.
type departure struct {
	spec     compose.Spec
	outcome  Outcome
	partner  *partner
	user     string
	exchange int
}

var success = compose.Status{Code: urn.StatusSuccess}

// status returns the outcome's status, or otherwise the given one.
func (o Outcome) status(otherwise compose.Status) compose.Status {
	if o.Status != "" || o.SubStatus != "" {
		otherwise = compose.Status{Code: statuses.Expand(cmp.Or(o.Status, "Responder")), SubCode: subStatuses.Expand(o.SubStatus)}
	}
	otherwise.Message = cmp.Or(o.StatusMessage, otherwise.Message)
	return otherwise
}

func statusText(status compose.Status) string {
	if status.SubCode == "" {
		return urn.Short(status.Code)
	}
	return urn.Short(status.Code) + "/" + urn.Short(status.SubCode)
}

func (e *Encryption) plan(p *partner) compose.Encryption {
	plan := compose.Encryption{For: p.encryptionCertificate()}
	if e == nil {
		return plan
	}
	plan.Assertion = len(e.Parts) == 0 || slices.Contains(e.Parts, "assertion")
	plan.NameID, plan.Attributes = slices.Contains(e.Parts, "nameID"), slices.Contains(e.Parts, "attributes")
	plan.Options = keyTransports[e.KeyTransport]
	plan.Options.Cipher, plan.Options.KeyBeside = ciphers[e.Cipher], e.KeyBeside
	return plan
}

// compose makes the message and journals it, or journals why it cannot be made.
func (s *Server) compose(d departure) (*compose.Message, error) {
	spec, o := d.spec, d.outcome
	spec.Issuer, spec.Audience = s.EntityID, d.partner.EntityID
	spec.Now = s.base.Now().Add(time.Duration(o.Shift))
	spec.ValidFor, spec.SessionFor = cmp.Or(time.Duration(o.ValidFor), defaultValidity), time.Duration(o.SessionFor)
	spec.Dialect, spec.Sign, spec.Hash = string(o.Dialect), o.Sign, mock.Hashes[o.Hash]
	spec.Encrypt, spec.Stranger = o.Encrypt.plan(d.partner), mock.Stranger
	if spec.Kind != compose.LogoutRequest {
		spec.Status = o.status(spec.Status)
	}
	if o.RelayState != nil {
		spec.RelayState = *o.RelayState
	}
	for _, fault := range o.Faults {
		spec.Faults = append(spec.Faults, string(fault))
	}

	var m *compose.Message
	var err error
	if spec.Key, err = s.keys.Named(o.Key); err == nil {
		m, err = compose.Compose(spec)
	}
	if err != nil {
		return nil, s.noteScriptError(d.exchange, d.partner.EntityID, err)
	}
	entry := Entry{
		Exchange: d.exchange, Direction: journal.Sent, Kind: "Response", Binding: spec.Binding, Partner: d.partner.EntityID, User: d.user,
		URL: spec.Destination, RelayState: m.RelayState, Status: statusText(spec.Status),
		XML: mock.Readable(m.XML), Plaintext: m.Plaintext, Faults: spec.Faults,
	}
	if spec.Kind != compose.Response11 {
		entry.Kind = spec.Kind.Names()[0]
	}
	if m.Artifact != "" {
		entry.Details = []journal.Detail{{Name: binding.Artifact, Value: m.Artifact}}
	}
	s.base.Journal.Add(entry)
	return m, nil
}

func (s *Server) noteScriptError(exchange int, partner string, err error) error {
	s.base.Journal.Add(Entry{Exchange: exchange, Kind: journal.ScriptError, Partner: partner, Note: err.Error()})
	return err
}

// backChannelAnswers plays the script of a SOAP answer, and reports whether a SAML message should follow.
func (s *Server) backChannelAnswers(w http.ResponseWriter, r *http.Request, script *BackChannel, exchange int) bool {
	if script == nil {
		return true
	}
	note := func(text string) {
		s.base.Journal.Add(Entry{Exchange: exchange, Kind: journal.BackChannel, Note: text})
	}
	if script.Hang {
		note("The back channel hangs, as scripted.")
	}
	if !s.base.Hold(r, script.Delay, script.Hang) {
		return false
	}
	if script.HTTPStatus != 0 {
		note("The back channel answers " + cmp.Or(http.StatusText(script.HTTPStatus), "with an error") + ", as scripted.")
		http.Error(w, "the mock was scripted to fail", script.HTTPStatus)
	}
	return script.HTTPStatus == 0
}

func writeEnvelope(w http.ResponseWriter, envelope []byte) {
	// With no charset here, the document's own mark or declaration decides.
	w.Header().Set("Content-Type", "text/xml")
	web.NoCache(w)
	_, _ = w.Write(envelope)
}
