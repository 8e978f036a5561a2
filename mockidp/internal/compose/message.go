package compose

import (
	"net/http"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// Message is a finished message, ready for its binding.
type Message struct {
	ID string
	// XML is the message's bytes.
	XML []byte
	// Plaintext is what was encrypted, one part after the other.
	Plaintext  string
	RelayState string
	// Artifact is the value to resolve, with the artifact binding.
	Artifact string

	kind            Kind
	root, assertion *etree.Element
	inResponseTo    string
	query           string
	spec            Spec
	draft           *draft
}

func (d *draft) message(spec Spec) (*Message, error) {
	m := &Message{
		ID: xmlsig.ID(d.root), XML: xmlread.Bytes(d.root), Plaintext: strings.Join(d.plaintext, "\n"), RelayState: d.RelayState,
		kind: d.Kind, root: d.root, inResponseTo: d.InResponseTo, spec: spec, draft: d,
	}
	if d.assertion != nil {
		m.assertion = xmlread.Detach(d.assertion)
	}
	// Without this, each message would keep all those before it alive.
	if d.Earlier != nil {
		m.spec.Earlier = &Message{
			RelayState: d.Earlier.RelayState, kind: d.Earlier.kind,
			root: d.Earlier.root, assertion: d.Earlier.assertion, inResponseTo: d.Earlier.inResponseTo,
		}
		d.Earlier = nil
	}
	switch d.Binding {
	case Artifact:
		artifactType := uint16(binding.ArtifactSAML2)
		if d.Kind == Response11 {
			artifactType = binding.ArtifactSAML11
		}
		m.Artifact = binding.NewArtifact(artifactType, d.Issuer, 0).String()
		d.rewritten(binding.Envelope(m.XML)) // A fault that cannot be applied shows now, not on the back channel.
	case Redirect:
		m.XML = d.rewritten(m.XML)
		m.query = d.query(m.XML)
	default:
		m.XML = d.rewritten(m.XML)
	}
	return m, d.err
}

// Size estimates the memory that the message holds: its bytes, and the trees behind them.
func (m *Message) Size() int { return 4 * (len(m.XML) + len(m.RelayState)) }

// HasAssertion reports whether the message can serve as Spec.Earlier.
func (m *Message) HasAssertion() bool { return m.assertion != nil }

func (d *draft) rewritten(xml []byte) []byte {
	for _, rewrite := range d.rewrites {
		xml = rewrite(xml)
	}
	return xml
}

func edited(text string, edit func(string) string) string {
	if edit == nil {
		return text
	}
	return edit(text)
}

func (d *draft) field() string {
	if d.Kind == LogoutRequest {
		return binding.Request
	}
	return binding.Response
}

func (d *draft) query(xml []byte) string {
	query := edited(binding.RedirectQuery(d.field(), xml, d.RelayState), d.wire.unsignedQuery)
	if d.signsMessage() {
		query += "&" + edited(binding.Query(binding.Field{Name: "SigAlg", Value: xmlsig.Algorithm(d.Key, d.Hash)}), d.wire.unsignedQuery)
		signature, err := xmlsig.SignBytes([]byte(query), d.Key, d.Hash)
		d.fail(err)
		query += "&" + edited(binding.Query(binding.Field{Name: "Signature", Value: encode(signature)}), d.wire.unsignedQuery)
	}
	return edited(query, d.wire.signedQuery)
}

// Send passes the message, or its artifact, to the partner through the browser.
func (m *Message) Send(w http.ResponseWriter) {
	d := m.draft
	state := binding.Field{Name: binding.RelayState, Value: m.RelayState}
	if d.Kind == Response11 {
		state.Name = binding.Target
	}
	switch d.Binding {
	case Redirect:
		web.Redirect(w, binding.WithQuery(d.Destination, m.query))
	case Artifact:
		artifact := binding.Field{Name: binding.Artifact, Value: edited(m.Artifact, d.wire.artifact)}
		if d.wire.artifactByPOST {
			binding.WriteForm(w, d.Destination, artifact, state)
		} else {
			web.Redirect(w, binding.WithQuery(d.Destination, binding.Query(artifact, state)))
		}
	default:
		fields := []binding.Field{{Name: d.field(), Value: edited(encode(m.XML), d.wire.formValue)}, state}
		if d.wire.extraField {
			fields = append(fields, binding.Field{Name: "Continue", Value: "yes"})
		}
		binding.WriteForm(w, d.Destination, fields...)
	}
}

// Resolution is the answer to a request for an artifact.
type Resolution struct {
	// Envelope is the SOAP document, or nil where the answer is a SOAP fault.
	Envelope []byte
	// Message is what it carries. SAML 1.1 makes it anew, since it names the request.
	Message *Message
}

// Resolve answers the request with this ID for the message's artifact. Call it once.
func (m *Message) Resolve(requestID string, now time.Time) (Resolution, error) {
	d := m.draft
	if d.wire.soapFault {
		return Resolution{Message: m}, nil
	}
	if d.Kind == Response11 {
		spec := m.spec
		spec.InResponseTo = requestID
		answer, err := Compose(spec)
		if err != nil {
			return Resolution{}, err
		}
		return Resolution{answer.draft.rewritten(binding.Envelope(answer.XML)), answer}, nil
	}
	// The envelope is signed like the message, so that a wrong or missing signature is not made good by it.
	d.Now = now
	d.wrapInArtifactResponse(requestID, Status{Code: urn.StatusSuccess}, m.root.Copy())
	reach(enveloped)(d)
	if d.wire.strangersEnvelope {
		useStranger(d)
	}
	if d.Sign != signNothing && !d.wire.unsignedEnvelope {
		d.signing.Edit = nil
		d.sign(d.root)
	}
	return Resolution{d.rewritten(binding.Envelope(xmlread.Bytes(d.root))), m}, d.err
}

func (d *draft) wrapInArtifactResponse(requestID string, status Status, inner *etree.Element) {
	d.Destination, d.InResponseTo, d.Status = "", requestID, status
	d.root = d.statusResponse("samlp:ArtifactResponse")
	newStyle(Response).apply(d.root, false)
	if inner != nil {
		d.root.AddChild(inner)
	}
}

// Unresolved returns the signed SOAP answer that carries no message, as spec.Kind's version of SAML words it.
func Unresolved(spec Spec) ([]byte, error) {
	spec.Binding, spec.Destination = SOAP, ""
	d := &draft{Spec: spec}
	if spec.Kind == Response11 {
		d.buildResponse11()
		if d.assertion != nil {
			detach(d.assertion)
		}
		newStyle(Response11).apply(d.root, false)
	} else {
		d.wrapInArtifactResponse(spec.InResponseTo, spec.Status, nil)
	}
	d.sign(d.root)
	return binding.Envelope(xmlread.Bytes(d.root)), d.err
}
