// Package inspect decodes a SAML message or metadata file, however it was pasted or saved, and judges it by the
// same rules as the mocks. It contacts nothing.
package inspect

import (
	"cmp"
	"crypto/x509"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// skew is the allowance for the sender's clock.
const skew = 30 * time.Second

// Options are what is known beside the file.
type Options struct {
	// Senders are entities of which the one that the message names is trusted.
	Senders []metadata.Entity
	// Trusted are certificates whose keys are trusted, whoever the issuer is.
	Trusted []*x509.Certificate
	// Keys decrypt.
	Keys []keys.Pair
	// Audience is the receiver's entity ID, if that should be checked.
	Audience string
	// At is the time at which to judge. With AtIssue, a message's own IssueInstant takes its place.
	At      time.Time
	AtIssue bool
}

// Inspect reads and judges a file. It fails only where the file is no SAML, or the senders are ambiguous.
func Inspect(data []byte, options Options) (*Report, error) {
	in, err := decode(data)
	if err != nil {
		return nil, err
	}
	r := &Report{Layers: in.layers, At: options.At, Signature: message.Absent, XML: xmlread.PlainText(in.XML), Warnings: []string{}}
	var verdict rules.Verdict
	switch {
	case in.certificates != nil:
		r.Kind, r.Certificates = KindCertificate, describeCertificates(in.certificates)
	case in.Root == nil:
		verdict = r.readArtifact(in, options)
	case xmlread.Is(in.Root, urn.Metadata, in.Root.Tag):
		verdict, err = r.readMetadata(in.Root, options)
	default:
		verdict, err = r.readMessage(in, options)
	}
	if err != nil {
		return nil, err
	}
	r.Held, r.Broken = append([]string{}, verdict.Held...), []rules.Finding{}
	for _, finding := range verdict.Broken {
		r.Broken = append(r.Broken, finding)
		if finding.Level == rules.Advice && strings.Contains(finding.ID, "signature") {
			r.Warnings = append(r.Warnings, finding.Detail)
		}
	}
	return r, nil
}

func (r *Report) readArtifact(in input, options Options) rules.Verdict {
	artifact := describeArtifact(in.artifact)
	r.Kind, r.Message = KindArtifact, &Message{Artifacts: []Artifact{artifact}, RelayState: relayState(in)}
	var sender *metadata.Entity
	for i, entity := range options.Senders {
		if source := binding.SourceID(entity.EntityID); hex.EncodeToString(source[:]) == artifact.SourceID {
			sender, r.Issuer = &options.Senders[i], entity.EntityID
		}
	}
	if sender == nil && len(options.Senders) == 1 {
		sender = &options.Senders[0]
	}
	return rules.JudgeArtifact(in.artifact, artifact.Type == binding.ArtifactSAML11, sender)
}

func describeArtifact(text string) Artifact {
	fields, err := binding.ParseArtifact(text)
	if err != nil {
		return Artifact{Value: text}
	}
	return Artifact{fields.String(), int(fields.Type), int(fields.EndpointIndex), hex.EncodeToString(fields.SourceID[:])}
}

func relayState(in input) string { return cmp.Or(in.RelayState(), in.Values.Get(binding.Target)) }

func (r *Report) readMessage(in input, options Options) (rules.Verdict, error) {
	unchecked, err := message.Read(in.Root, message.Keys{Decrypt: options.Keys})
	if err != nil {
		return rules.Verdict{}, err
	}
	sender, err := findSender(options.Senders, issuerOf(unchecked))
	if err != nil {
		return rules.Verdict{}, err
	}
	trusted := slices.Concat(options.Trusted, signingKeys(sender, unchecked.Kind))
	outer, err := message.ReadCarried(in.Message, message.Keys{Trusted: trusted, Decrypt: options.Keys})
	if err != nil {
		return rules.Verdict{}, err
	}
	m := cmp.Or(outer.Inner, outer)
	if options.AtIssue && !m.IssueInstant.IsZero() {
		r.At = m.IssueInstant.Time
	}
	r.Kind, r.Message = string(outer.Kind), describe(m)
	r.Issuer, r.RelayState = cmp.Or(r.Issuer, outer.Issuer), relayState(in)
	r.addProtection(outer)

	c := rules.Context{Now: r.At, Skew: skew, Sender: sender, Receiver: options.Audience, RelayState: r.RelayState}
	c.Binding = rules.BindingName(in.Binding)
	if addressed, _, _ := strings.Cut(outer.Destination, "?"); strings.Contains(in.endpoint, "://") && addressed != in.endpoint {
		c.ReceivedAt = in.endpoint
	}
	verdict := rules.Judge(outer, c)
	if outer.Inner != nil {
		r.Holds = string(m.Kind)
		r.addProtection(m)
		c.Binding, c.Authenticated = rules.Artifact, outer.Signature.State != message.Absent
		verdict = verdict.Merge(rules.Judge(m, c))
	}
	r.Signature = r.sumUp(outer, m)
	return verdict, nil
}

func issuerOf(m *message.Message) string {
	if a := m.Primary(); a != nil {
		return cmp.Or(m.Issuer, a.Issuer)
	}
	return m.Issuer
}

// findSender takes a lone entity whatever the issuer is, so that a rule reports the difference.
func findSender(senders []metadata.Entity, issuer string) (*metadata.Entity, error) {
	switch len(senders) {
	case 0:
		return nil, nil
	case 1:
		return &senders[0], nil
	}
	entity, err := metadata.Pick(senders, issuer)
	if err != nil {
		return nil, fmt.Errorf("looking for the message's issuer: %w", err)
	}
	return &entity, nil
}

// signingKeys returns the keys of the role that sends this kind of message, or of both where either does.
func signingKeys(sender *metadata.Entity, kind message.Kind) []*x509.Certificate {
	var certificates []*x509.Certificate
	if sender != nil && sender.IdP != nil && kind != message.KindAuthnRequest {
		certificates = append(certificates, sender.IdP.Signing...)
	}
	if sender != nil && sender.SP != nil && kind != message.KindResponse && kind != message.KindAssertion {
		certificates = append(certificates, sender.SP.Signing...)
	}
	return certificates
}

func describe(m *message.Message) *Message {
	d := &Message{
		Version: m.Version, ID: m.ID, Issuer: issuerOf(m), IssueInstant: m.IssueInstant.Time,
		Destination: m.Destination, InResponseTo: m.InResponseTo, Status: m.Status.String(), StatusMessage: m.Status.Message,
		NameID: m.Subject(), Assertions: len(m.Assertions), Attributes: m.Attributes(),
	}
	if d.NameID != nil {
		d.Subject = d.NameID.Value
	}
	for _, artifact := range m.Artifacts {
		d.Artifacts = append(d.Artifacts, describeArtifact(artifact))
	}
	if m.Logout != nil {
		d.SessionIndexes, d.NotOnOrAfter = m.Logout.SessionIndexes, m.Logout.NotOnOrAfter.Time
	}
	if m.Authn != nil {
		d.Request = describeRequest(m.Authn)
	}
	if a := m.Primary(); a != nil {
		d.Audiences, d.NotBefore, d.NotOnOrAfter = slices.Concat(a.Audiences...), a.NotBefore.Time, a.NotOnOrAfter.Time
		for _, login := range a.Authn {
			d.AuthnInstant, d.AuthnContext = login.Instant.Time, login.Class
			if login.SessionIndex != "" {
				d.SessionIndexes = append(d.SessionIndexes, login.SessionIndex)
			}
		}
	}
	return d
}

func describeRequest(asked *message.AuthnRequest) *Request {
	request := &Request{
		ConsumerURL: asked.ACSURL, ConsumerIndex: asked.ACSIndex, ProtocolBinding: asked.ProtocolBinding,
		ForceAuthn: asked.ForceAuthn, IsPassive: asked.IsPassive,
	}
	if asked.Policy != nil {
		request.NameIDFormat, request.AllowCreate = asked.Policy.Format, asked.Policy.AllowCreate
	}
	if asked.Context != nil {
		request.Comparison, request.Classes = asked.Context.Comparison, asked.Context.Classes
	}
	return request
}

func (r *Report) addProtection(m *message.Message) {
	if m.Kind != message.KindAssertion {
		r.addSignature(m.Signature, m.Element)
	}
	for _, a := range m.Readable() {
		r.addSignature(a.Signature, a.Element)
	}
	for _, part := range m.Encryptions() {
		r.Encrypted = append(r.Encrypted, Encryption{part.Of, part.Cipher, part.KeyTransport, part.Plaintext != nil})
		if part.Plaintext != nil {
			r.XML = slices.Concat(r.XML, []byte("\n"), xmlread.Bytes(part.Plaintext))
		}
	}
}

func (r *Report) addSignature(s message.Signature, holder *etree.Element) {
	if s.State == message.Absent {
		return
	}
	shown := Signature{Of: s.Of, State: s.State, Algorithm: s.Algorithm, Query: s.Query, Problem: s.Problem}
	if s.Certificate != nil {
		shown.Signer = new(describeCertificate(s.Certificate))
	} else if claimed, _ := xmlsig.Certificates(xmlread.Child(holder, urn.DSig, "Signature")); len(claimed) > 0 {
		shown.Claimed = new(describeCertificate(claimed[0]))
	}
	r.Signatures = append(r.Signatures, shown)
}

// sumUp never lets one good signature speak for an assertion that it does not cover.
func (r *Report) sumUp(outer, m *message.Message) message.SignatureState {
	if slices.ContainsFunc(r.Signatures, func(s Signature) bool { return s.State == message.Invalid }) {
		return message.Invalid
	}
	for _, enclosing := range []*message.Message{outer, m} {
		if enclosing.Signature.State != message.Absent {
			return enclosing.Signature.State
		}
	}
	state := message.Absent
	for _, a := range m.Assertions {
		switch {
		case a.Element == nil: // it may be signed inside
			state = message.Unchecked
		case a.Signature.State == message.Absent:
			return message.Absent
		case state != message.Unchecked:
			state = a.Signature.State
		}
	}
	return state
}
