// Package saml11 builds SAML 1.1 messages, and turns verified ones into plain values.
package saml11

import (
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/engine/internal/claim"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// Builder makes the messages of one partnership at one instant.
type Builder struct {
	*registry.Entry
	Now time.Time
}

// versioned starts a Request, a Response or an Assertion.
func (b Builder) versioned(prefix, namespace, name, id string) *etree.Element {
	el := etree.NewElement(prefix + ":" + name)
	el.CreateAttr("xmlns:"+prefix, namespace)
	el.CreateAttr(name+"ID", id)
	el.CreateAttr("MajorVersion", "1")
	el.CreateAttr("MinorVersion", "1")
	el.CreateAttr("IssueInstant", xmlread.FormatTime(b.Now))
	return el
}

func (b Builder) sign(el *etree.Element) error {
	_, err := xmlsig.Sign(el, b.Key, xmlsig.Options{Hash: b.Signing.Hash.Crypto()})
	return err
}

// Assertion returns an assertion of c for a browser profile, signed unless only the response is to be.
func (b Builder) Assertion(c claim.Claim, by partnership.Binding) (*etree.Element, error) {
	el := b.versioned("saml", urn.Assertion1, "Assertion", xmlread.NewID())
	el.CreateAttr("Issuer", b.Local.EntityID)
	notBefore, notOnOrAfter := partnership.Validity(b.Partnership, b.Now)
	conditions := el.CreateElement("saml:Conditions")
	conditions.CreateAttr("NotBefore", xmlread.FormatTime(notBefore))
	conditions.CreateAttr("NotOnOrAfter", xmlread.FormatTime(notOnOrAfter))
	conditions.CreateElement("saml:AudienceRestrictionCondition").CreateElement("saml:Audience").SetText(b.Remote.EntityID)

	authentication := addStatement(el, "saml:AuthenticationStatement", c.NameID, by)
	authentication.CreateAttr("AuthenticationMethod", urn.MethodPassword1)
	authentication.CreateAttr("AuthenticationInstant", xmlread.FormatTime(c.AuthnInstant))
	var statement *etree.Element
	for _, attribute := range c.Attributes {
		if len(attribute.Values) == 0 {
			continue // The schema has no attribute without a value.
		}
		if statement == nil {
			statement = addStatement(el, "saml:AttributeStatement", c.NameID, by)
		}
		named := statement.CreateElement("saml:Attribute")
		named.CreateAttr("AttributeName", attribute.Name)
		named.CreateAttr("AttributeNamespace", urn.AttributeNamespace1)
		for _, value := range attribute.Values {
			named.CreateElement("saml:AttributeValue").SetText(value)
		}
	}
	if b.Signing.Sign == partnership.SignResponse {
		return el, nil
	}
	return el, b.sign(el)
}

func addStatement(assertion *etree.Element, name string, nameID claim.NameID, by partnership.Binding) *etree.Element {
	statement := assertion.CreateElement(name)
	subject := statement.CreateElement("saml:Subject")
	identifier := subject.CreateElement("saml:NameIdentifier")
	identifier.CreateAttr("Format", nameID.Format)
	if nameID.NameQualifier != "" {
		identifier.CreateAttr("NameQualifier", nameID.NameQualifier)
	}
	identifier.SetText(nameID.Value)
	subject.CreateElement("saml:SubjectConfirmation").CreateElement("saml:ConfirmationMethod").SetText(confirmationMethod(by))
	return statement
}

func confirmationMethod(by partnership.Binding) string {
	if by == partnership.Artifact {
		return urn.Artifact1
	}
	return urn.Bearer1
}

// Response wraps an assertion, or nothing where that is nil. With a recipient it is for the Browser/POST
// profile, which always signs it; with inResponseTo it answers a back-channel request.
func (b Builder) Response(recipient, inResponseTo string, assertion *etree.Element) (*etree.Element, error) {
	el := b.versioned("samlp", urn.Protocol1, "Response", xmlread.NewID())
	if recipient != "" {
		el.CreateAttr("Recipient", recipient)
	}
	if inResponseTo != "" {
		el.CreateAttr("InResponseTo", inResponseTo)
	}
	el.CreateElement("samlp:Status").CreateElement("samlp:StatusCode").CreateAttr("Value", "samlp:Success")
	if assertion != nil {
		el.AddChild(assertion)
	}
	if recipient == "" && b.Signing.Sign == partnership.SignAssertion {
		return el, nil
	}
	return el, b.sign(el)
}

// Request returns a request for the assertion behind an artifact, signed unless another proof is chosen.
func (b Builder) Request(id, artifact string) (*etree.Element, error) {
	el := b.versioned("samlp", urn.Protocol1, "Request", id)
	el.CreateElement("samlp:AssertionArtifact").SetText(artifact)
	if !b.BackChannel.Proof.Allows(partnership.BySignature) {
		return el, nil
	}
	return el, b.sign(el)
}
