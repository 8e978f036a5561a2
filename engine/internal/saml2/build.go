// Package saml2 builds SAML 2.0 messages from crewjam/saml's types, and turns verified ones into plain values.
package saml2

import (
	"cmp"
	"strconv"
	"time"

	"github.com/beevik/etree"
	"github.com/crewjam/saml"

	"github.com/fedrig/fedrig/engine/internal/claim"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlenc"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

const version = "2.0"

// Builder makes the messages of one partnership at one instant.
type Builder struct {
	*registry.Entry
	Now time.Time
}

// Status is a top-level code, an optional second one, and words for people.
type Status struct{ Code, Second, Message string }

// Success is the status of an answer that does what was asked.
var Success = Status{Code: urn.StatusSuccess}

func (s Status) String() string {
	text := urn.Short(s.Code)
	if s.Second != "" {
		text += "/" + urn.Short(s.Second)
	}
	if s.Message != "" {
		text += ": " + s.Message
	}
	return text
}

func (s Status) saml() saml.Status {
	status := saml.Status{StatusCode: saml.StatusCode{Value: s.Code}}
	if s.Second != "" {
		status.StatusCode.StatusCode = &saml.StatusCode{Value: s.Second}
	}
	if s.Message != "" {
		status.StatusMessage = &saml.StatusMessage{Value: s.Message}
	}
	return status
}

func (b Builder) issuer() *saml.Issuer { return &saml.Issuer{Value: b.Local.EntityID} }

// Sign signs a message or an assertion with the partnership's key.
func (b Builder) Sign(el *etree.Element) error {
	_, err := xmlsig.Sign(el, b.Key, xmlsig.Options{Hash: b.Signing.Hash.Crypto()})
	return err
}

// encrypt replaces el, in its parent, by an element of the given name that holds it encrypted.
func (b Builder) encrypt(name string, el *etree.Element) error {
	wrapper, err := xmlenc.Encrypt(name, el, b.EncryptionCertificate(), xmlenc.Options{Cipher: b.Encryption.Cipher.URI()})
	if err != nil {
		return err
	}
	parent, at := el.Parent(), el.Index()
	parent.RemoveChildAt(at)
	parent.InsertChildAt(at, wrapper)
	return nil
}

func samlNameID(id claim.NameID) *saml.NameID {
	return &saml.NameID{Value: id.Value, Format: id.Format, NameQualifier: id.NameQualifier, SPNameQualifier: id.SPNameQualifier, SPProvidedID: id.SPProvidedID}
}

// Ask is what an AuthnRequest asks beyond the partnership's own settings.
type Ask struct {
	ID, Destination string
	// Index, where set, takes the place of Binding and the consumer's URL.
	Index          *int
	Binding        partnership.Binding
	Force, Passive bool
}

// AuthnRequest returns an unsigned request.
func (b Builder) AuthnRequest(ask Ask) *etree.Element {
	request := saml.AuthnRequest{ID: ask.ID, Version: version, IssueInstant: b.Now, Destination: ask.Destination, Issuer: b.issuer()}
	if ask.Index != nil {
		request.AssertionConsumerServiceIndex = strconv.Itoa(*ask.Index)
	} else {
		request.ProtocolBinding, request.AssertionConsumerServiceURL = ask.Binding.URI(b.Protocol), b.Local.Consumer(b.Protocol)
	}
	if ask.Force {
		request.ForceAuthn = &ask.Force
	}
	if ask.Passive {
		request.IsPassive = &ask.Passive
	}
	format := b.SSO.Format()
	if b.Provisioning.Type == partnership.LocalLinking {
		format = cmp.Or(format, urn.FormatPersistent)
	}
	if format != "" || b.SSO.AllowCreate {
		request.NameIDPolicy = &saml.NameIDPolicy{AllowCreate: &b.SSO.AllowCreate}
		if format != "" {
			request.NameIDPolicy.Format = &format
		}
	}
	if classes := b.Context.Requested(); len(classes) > 0 {
		request.RequestedAuthnContext = &saml.RequestedAuthnContext{Comparison: string(cmp.Or(b.Context.Comparison, "exact")), AuthnContextClassRefs: classes}
	}
	return request.Element()
}

// ArtifactResolve returns a request for the message behind an artifact, signed unless another proof is chosen.
func (b Builder) ArtifactResolve(id, artifact string) (*etree.Element, error) {
	el := (&saml.ArtifactResolve{ID: id, Version: version, IssueInstant: b.Now, Issuer: b.issuer(), Artifact: artifact}).Element()
	if !b.BackChannel.Proof.Allows(partnership.BySignature) {
		return el, nil
	}
	return el, b.Sign(el)
}

// ArtifactResponse returns a signed answer that holds message or, where that is nil, nothing.
func (b Builder) ArtifactResponse(inResponseTo string, status Status, message *etree.Element) (*etree.Element, error) {
	el := (&saml.LogoutResponse{ID: xmlread.NewID(), InResponseTo: inResponseTo, Version: version, IssueInstant: b.Now, Issuer: b.issuer(), Status: status.saml()}).Element()
	// The two share a schema type, and the library's ArtifactResponse cannot be empty.
	el.Tag = "ArtifactResponse"
	if message != nil {
		el.AddChild(message)
	}
	return el, b.Sign(el)
}

// LogoutRequest returns an unsigned request to end one session.
func (b Builder) LogoutRequest(id, destination string, nameID claim.NameID, sessionIndex string) (*etree.Element, error) {
	request := saml.LogoutRequest{
		ID: id, Version: version, IssueInstant: b.Now, NotOnOrAfter: new(b.Now.Add(5 * time.Minute)),
		Destination: destination, Issuer: b.issuer(), NameID: samlNameID(nameID),
	}
	if sessionIndex != "" {
		request.SessionIndex = &saml.SessionIndex{Value: sessionIndex}
	}
	el := request.Element()
	if b.Encryption.NameID && b.EncryptionCertificate() != nil {
		return el, b.encrypt("EncryptedID", el.SelectElement("NameID"))
	}
	return el, nil
}

// LogoutResponse returns an unsigned answer.
func (b Builder) LogoutResponse(inResponseTo, destination string, status Status) *etree.Element {
	return (&saml.LogoutResponse{
		ID: xmlread.NewID(), InResponseTo: inResponseTo, Version: version, IssueInstant: b.Now,
		Destination: destination, Issuer: b.issuer(), Status: status.saml(),
	}).Element()
}
