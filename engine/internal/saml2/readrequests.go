package saml2

import (
	"errors"
	"strconv"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/engine/internal/claim"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// AuthnRequest is what a service provider asks.
type AuthnRequest struct {
	ID string `json:"id,omitempty"`
	// Index is nil, and the other two empty, where the request leaves the choice to us.
	Index           *int   `json:"-"`
	ConsumerURL     string `json:"-"`
	ProtocolBinding string `json:"-"`
	WrongVersion    bool   `json:"-"`

	Force           bool                   `json:"force,omitempty"`
	Passive         bool                   `json:"passive,omitempty"`
	Format          string                 `json:"format,omitempty"`
	SPNameQualifier string                 `json:"spNameQualifier,omitempty"`
	AllowCreate     bool                   `json:"allowCreate,omitempty"`
	Subject         string                 `json:"subject,omitempty"`
	Classes         []string               `json:"classes,omitempty"`
	Comparison      partnership.Comparison `json:"comparison,omitempty"`
}

// AuthnRequest reads a request that Carried has passed.
func (r Reader) AuthnRequest(el *etree.Element) (AuthnRequest, error) {
	err := r.header(el, true)
	if err != nil && !errors.Is(err, ErrVersion) {
		return AuthnRequest{}, err
	}
	policy, context := xmlread.Child(el, urn.Protocol, "NameIDPolicy"), xmlread.Child(el, urn.Protocol, "RequestedAuthnContext")
	request := AuthnRequest{
		ID: xmlread.Attr(el, "ID"), WrongVersion: err != nil,
		ConsumerURL: xmlread.Attr(el, "AssertionConsumerServiceURL"), ProtocolBinding: xmlread.Attr(el, "ProtocolBinding"),
		Force: xmlread.Bool(xmlread.Attr(el, "ForceAuthn")), Passive: xmlread.Bool(xmlread.Attr(el, "IsPassive")),
		Format: xmlread.Attr(policy, "Format"), SPNameQualifier: xmlread.Attr(policy, "SPNameQualifier"),
		AllowCreate: xmlread.Bool(xmlread.Attr(policy, "AllowCreate")), Comparison: partnership.Comparison(xmlread.Attr(context, "Comparison")),
	}
	if text, present := xmlread.LookupAttr(el, "AssertionConsumerServiceIndex"); present {
		index, err := strconv.ParseUint(xmlread.Trim(text), 10, 16)
		if err != nil {
			return request, refusal.Message("AssertionConsumerServiceIndex %q is not a number from 0 to 65535", text)
		}
		request.Index = new(int(index))
	}
	// A declaration is ranked nowhere, so a request for one is never satisfied.
	for _, name := range [...]string{"AuthnContextClassRef", "AuthnContextDeclRef"} {
		for _, class := range xmlread.Children(context, urn.Assertion, name) {
			request.Classes = append(request.Classes, xmlread.Text(class))
		}
	}
	subject, err := r.nameID(xmlread.Child(el, urn.Assertion, "Subject"), false)
	request.Subject = subject.Value
	return request, err
}

// ArtifactResolve returns the artifact that a proven request asks for.
func (r Reader) ArtifactResolve(el *etree.Element, receivedAt string) (string, error) {
	if err := errors.Join(r.header(el, true), destination(el, receivedAt, false)); err != nil {
		return "", err
	}
	artifact, err := claim.One(el, urn.Protocol, "Artifact")
	return xmlread.Text(artifact), err
}

// ArtifactResponse is Response for the answer to our request. Its signature covers the Response inside it.
func (r Reader) ArtifactResponse(received *etree.Element, requestID string) (c claim.Claim, err error) {
	if err := Expect(received, "ArtifactResponse"); err != nil {
		return c, err
	}
	content, status, err := r.answer(received, requestID)
	if err != nil {
		return c, err
	}
	if status.Code != urn.StatusSuccess {
		return c, refusal.Credential("the partner did not resolve the artifact: %s", status)
	}
	message, err := claim.AtMostOne(received, urn.Protocol, "Response")
	if err != nil {
		return c, err
	}
	if message == nil {
		return c, refusal.Credential("the partner has no response for the artifact: it was used, has expired, or is not ours")
	}
	var covered *etree.Element
	if xmlsig.IsSigned(received) {
		covered = xmlread.Child(content, urn.Protocol, "Response")
	}
	return r.response(message, covered, partnership.Artifact)
}

// answer checks a back-channel answer, with its signature where it has one, and returns what may be read of it.
func (r Reader) answer(el *etree.Element, requestID string) (content *etree.Element, status Status, err error) {
	if xmlsig.IsSigned(el) {
		if el, err = r.Verified(el); err != nil {
			return nil, status, err
		}
	}
	if err := r.header(el, false); err != nil {
		return nil, status, err
	}
	if got := xmlread.Attr(el, "InResponseTo"); got != requestID {
		return nil, status, refusal.Credential("the %s has the InResponseTo %q, not our request's %q", el.Tag, got, requestID)
	}
	status, err = readStatus(el)
	return el, status, err
}

// LogoutResponse returns the status of the answer to our request.
func (r Reader) LogoutResponse(el *etree.Element, requestID string) (Status, error) {
	if err := Expect(el, "LogoutResponse"); err != nil {
		return Status{}, err
	}
	_, status, err := r.answer(el, requestID)
	return status, err
}

// logoutLifetime is how long a LogoutRequest is taken, and remembered against replay.
const logoutLifetime = 10 * time.Minute

// LogoutRequest is a partner's wish to end sessions.
type LogoutRequest struct {
	claim.Use
	NameID         claim.NameID
	SessionIndexes []string
}

// LogoutRequest reads a request whose sender has been proven.
func (r Reader) LogoutRequest(el *etree.Element, receivedAt string) (LogoutRequest, error) {
	if err := errors.Join(r.header(el, true), destination(el, receivedAt, false)); err != nil {
		return LogoutRequest{}, err
	}
	issued, err := r.Past(el, "IssueInstant")
	if err != nil {
		return LogoutRequest{}, err
	}
	request := LogoutRequest{Use: claim.Use{ID: xmlread.Attr(el, "ID"), Expires: issued.Add(logoutLifetime)}}
	if !r.Now.Before(request.Expires) {
		return request, refusal.Credential("the LogoutRequest has expired: it was issued at %s", xmlread.FormatTime(issued))
	}
	if _, err := r.Window(el); err != nil {
		return request, err
	}
	for _, index := range xmlread.Children(el, urn.Protocol, "SessionIndex") {
		request.SessionIndexes = append(request.SessionIndexes, xmlread.Text(index))
	}
	if request.NameID, err = r.nameID(el, false); err == nil && request.NameID.Value == "" {
		err = refusal.Message("the LogoutRequest has no NameID")
	}
	return request, err
}
