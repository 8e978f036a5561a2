package asserting

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/engine/internal/claim"
	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/internal/saml11"
	"github.com/fedrig/fedrig/engine/internal/saml2"
	"github.com/fedrig/fedrig/engine/internal/trace"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// assert sends the partner an assertion about the session's user.
func (s *side) assert(x *party.Exchange, on signOn, session *party.Session, user directory.User) error {
	entry, request := x.Entry, on.Request
	if !entry.Users.Admits(user.Name, user.Groups) {
		return refusal.Access("%s is not among the federation users of the partnership %q", user.Name, entry.Name)
	}
	id, err := nameID(x, request, session, user)
	if policy, ok := errors.AsType[policyError](err); ok {
		return s.decline(x, on, saml2.Status{Code: urn.StatusRequester, Second: urn.StatusInvalidNameIDPolicy, Message: string(policy)})
	}
	if err != nil {
		return err
	}
	if request.Subject != "" && request.Subject != id.Value {
		return s.decline(x, on, saml2.Status{Code: urn.StatusResponder, Second: urn.StatusAuthnFailed, Message: "the user is not the subject that was asked for"})
	}
	c := claim.Claim{
		NameID: id, Attributes: partnership.Map(entry.Assertion.Attributes, attributesOf(user)), InResponseTo: request.ID,
		AuthnInstant: session.Started, SessionIndex: perPartner(x, session, "index"), SessionEnds: session.Expires,
	}
	c.AuthnContext, _ = entry.Context.Answer(x.LoginContext, request.Classes, request.Comparison)
	if err := x.Join(session, c.NameID, c.SessionIndex); err != nil {
		return err
	}
	message, err := build(x, on, c)
	if err != nil {
		return err
	}
	if err := s.send(x, on, message); err != nil {
		return err
	}
	x.End("assertion sent", trace.Success, fmt.Sprintf("about %s, by %s to %s", user.Name, on.Binding, on.Consumer))
	return nil
}

// build returns a Response or, for a SAML 1.1 artifact, the assertion that a later Response will wrap.
func build(x *party.Exchange, on signOn, c claim.Claim) (*etree.Element, error) {
	if x.Entry.Protocol == partnership.SAML2 {
		return x.Builder().Response(on.Consumer, c)
	}
	builder := saml11.Builder{Entry: x.Entry, Now: x.Now()}
	assertion, err := builder.Assertion(c, on.Binding)
	if err != nil || on.Binding == partnership.Artifact {
		return assertion, err
	}
	return builder.Response(on.Consumer, "", assertion)
}

// decline answers a request with an error status. Where nobody asked, the user gets the error page instead.
func (s *side) decline(x *party.Exchange, on signOn, status saml2.Status) error {
	if on.Request.ID == "" {
		return refusal.Access("%s", status)
	}
	response, err := x.Builder().ErrorResponse(on.Consumer, on.Request.ID, status)
	if err != nil {
		return err
	}
	if err := s.send(x, on, response); err != nil {
		return err
	}
	x.End("request declined", "declined", status.String())
	return nil
}

func (s *side) send(x *party.Exchange, on signOn, message *etree.Element) error {
	state, artifactType := binding.Field{Name: binding.RelayState, Value: on.RelayState}, uint16(binding.ArtifactSAML2)
	if x.Entry.Protocol == partnership.SAML11 {
		state.Name, artifactType = binding.Target, binding.ArtifactSAML11
	}
	if on.Binding == partnership.POST {
		binding.WriteForm(x.W, on.Consumer, binding.Encoded(binding.Response, xmlread.Bytes(message)), state)
		return nil
	}
	artifact := binding.NewArtifact(artifactType, x.EntityID, 0).String()
	lifetime := cmp.Or(time.Duration(x.Entry.SSO.ArtifactLifetime), time.Minute)
	if err := s.artifacts.Hold(x, artifact, heldMessage{x.Flow(), xmlread.Bytes(message)}, lifetime); err != nil {
		return err
	}
	web.Redirect(x.W, binding.WithQuery(on.Consumer, binding.Query(binding.Field{Name: binding.Artifact, Value: artifact}, state)))
	return nil
}
