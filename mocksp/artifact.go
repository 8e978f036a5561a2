package mocksp

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// Resolve asks an artifact's issuer for its message, and judges the answer. It opens no session. The artifact
// may be held, spent or another mock's. A refusal is a Result with a Failure; an error means that there was no answer.
func (s *Server) Resolve(ctx context.Context, artifact string, script Resolution) (Result, error) {
	if err := script.Validate(); err != nil {
		return Result{}, err
	}
	if artifact == "" {
		return Result{}, errors.New("there is no artifact to resolve")
	}
	v := &verdict{Result: Result{Kind: ResultResolution, Protocol: SAML2, Binding: Artifact, Artifact: artifact}}
	came := s.artifacts.Get(artifact)
	if came != nil {
		v.Endpoint, v.RelayState = came.at.name, came.relayState
	}
	if err := s.findIssuer(v); err != nil {
		return Result{}, err
	}
	s.resolve(ctx, v, came, script)
	result := s.conclude(v)
	if result.Unreachable {
		return result, errors.New(result.Failure)
	}
	return result, nil
}

func (s *Server) consumeArtifact(ctx context.Context, v *verdict, artifact string, came arrival) {
	const maxArtifact = 1024
	if len(artifact) > maxArtifact {
		s.fail(v, &xmlread.LimitError{Limit: "artifact size in bytes", Value: maxArtifact}, nil)
		return
	}
	v.Artifact = artifact
	s.artifacts.Put(artifact, &came, len(came.relayState))
	var script Request
	if request := s.waitingWith(came.relayState, false); request != nil {
		script, v.partner, v.Exchange = request.script, request.partner, request.exchange
	}
	if err := s.findIssuer(v); err != nil {
		s.fail(v, err, nil)
		return
	}
	entry := Entry{Kind: "Artifact", Binding: string(Artifact), URL: s.URL + came.at.path, RelayState: came.relayState}
	entry.Details = []journal.Detail{{Name: binding.Artifact, Value: artifact}}
	s.note(v, entry, rules.JudgeArtifact(artifact, v.Protocol == SAML11, &v.partner.entity))
	if script.HoldArtifact {
		v.Solicited = true
		return
	}
	s.resolve(ctx, v, &came, script.Resolve)
}

// findIssuer sets the verdict's protocol and partner from its artifact, as far as that can be read.
func (s *Server) findIssuer(v *verdict) (err error) {
	fields, _ := binding.ParseArtifact(v.Artifact) // an artifact of another form goes to the likeliest partner
	if fields.Type == binding.ArtifactSAML11 {
		v.Protocol = SAML11
	}
	if v.partner == nil {
		v.partner, err = s.likelyPartner(func(p *partner) bool { return binding.SourceID(p.EntityID) == fields.SourceID })
	}
	return err
}

func (s *Server) resolve(ctx context.Context, v *verdict, came *arrival, script Resolution) {
	d, err := s.draftResolution(v)
	if err != nil {
		v.Unreachable = true
		s.fail(v, err, nil)
		return
	}
	proof := cmp.Or(script.Proof, v.partner.Proof, ProofSignature)
	d.sign, d.faults = proof == ProofSignature, script.Faults
	answer, ok := s.call(ctx, v, d, proof)
	if !ok {
		return
	}
	if v.Protocol == SAML11 {
		s.judgeResolved11(v, answer, came)
	} else {
		s.judgeResolved(v, answer, came)
	}
}

func (s *Server) draftResolution(v *verdict) (*draft, error) {
	soap := mock.BindingURI(v.Protocol, SOAP)
	services := v.partner.entity.IdP.ArtifactResolution.With(soap)
	service, found := services.Default()
	if !found {
		return nil, fmt.Errorf("the metadata of %q has no ArtifactResolutionService with the binding %s", v.partner.EntityID, soap)
	}
	if v.Protocol == SAML11 {
		d := &draft{root: etree.NewElement("samlp:Request"), now: s.base.Now(), to: v.partner, via: SOAP, url: service.Location}
		d.set("xmlns:samlp", urn.Protocol1, "RequestID", xmlread.NewID(), "MajorVersion", "1", "MinorVersion", "1",
			"IssueInstant", xmlread.FormatTime(d.now))
		d.root.CreateElement("samlp:AssertionArtifact").SetText(v.Artifact)
		return d, nil
	}
	if fields, err := binding.ParseArtifact(v.Artifact); err == nil {
		if indexed, found := services.At(int(fields.EndpointIndex)); found {
			service = indexed
		}
	}
	d := s.newDraft("ArtifactResolve", v.partner, SOAP, service.Location)
	d.root.CreateElement("samlp:Artifact").SetText(v.Artifact)
	return d, nil
}

func (s *Server) judgeResolved(v *verdict, answer soapAnswer, came *arrival) {
	if err := expectKind(answer.Message, message.KindArtifactResponse); err != nil {
		s.fail(v, err, answer.raw)
		return
	}
	s.assess(v, answer.Message, answer.context, answer.raw)
	inner := answer.Inner
	if inner == nil {
		s.fail(v, fmt.Errorf("the ArtifactResponse has the status %s and holds no message", answer.Status), nil)
		return
	}
	if err := expectKind(inner, message.KindResponse); err != nil {
		s.fail(v, err, nil)
		return
	}
	c := s.resolvedContext(v, inner, came, inner.InResponseTo)
	c.Authenticated = answer.context.Authenticated || answer.Signature.State == message.Valid
	s.assess(v, inner, c, xmlread.Bytes(inner.Element))
}

// judgeResolved11 judges the one message of SAML 1.1 that is both the back channel's answer and the sign-on's.
func (s *Server) judgeResolved11(v *verdict, answer soapAnswer, came *arrival) {
	if err := expectKind(answer.Message, message.KindResponse); err != nil {
		s.fail(v, err, answer.raw)
		return
	}
	c := s.resolvedContext(v, answer.Message, came, "")
	c.Authenticated, c.Header, c.Unsolicited = answer.context.Authenticated, answer.context.Header, false
	c.Asked = cmp.Or(c.Asked, &rules.Asked{})
	c.Asked.ID = answer.context.Asked.ID
	s.assess(v, answer.Message, c, answer.raw)
}

func (s *Server) resolvedContext(v *verdict, m *message.Message, came *arrival, inResponseTo string) rules.Context {
	var request *asked
	if !m.SAML11 || len(m.Assertions) > 0 { // an empty SAML 1.1 answer refuses the resolution, not the sign-on
		request = s.takeAnswered(inResponseTo, v.RelayState, false)
	}
	v.answers(request)
	v.describe(m)
	return s.responseContext(v, m, came, request)
}
