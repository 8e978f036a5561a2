package saml2

import (
	"cmp"
	"strings"
	"time"

	"github.com/beevik/etree"
	"github.com/crewjam/saml"

	"github.com/fedrig/fedrig/engine/internal/claim"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/openformat"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
)

func (b Builder) response(destination, inResponseTo string, status Status) *etree.Element {
	return (&saml.Response{
		ID: xmlread.NewID(), InResponseTo: inResponseTo, Version: version, IssueInstant: b.Now,
		Destination: destination, Issuer: b.issuer(), Status: status.saml(),
	}).Element()
}

// ErrorResponse returns a signed Response with no assertion.
func (b Builder) ErrorResponse(destination, inResponseTo string, status Status) (*etree.Element, error) {
	el := b.response(destination, inResponseTo, status)
	return el, b.Sign(el)
}

// Response returns a Response that asserts c, signed and encrypted as the partnership says.
func (b Builder) Response(destination string, c claim.Claim) (*etree.Element, error) {
	assertion, err := b.assertion(destination, c)
	if err != nil {
		return nil, err
	}
	sign := cmp.Or(b.Signing.Sign, partnership.SignAssertion)
	if sign != partnership.SignResponse {
		if err := b.Sign(assertion); err != nil {
			return nil, err
		}
	}
	response := b.response(destination, c.InResponseTo, Success)
	response.AddChild(assertion)
	if b.Encryption.Assertion {
		if err := b.encrypt("EncryptedAssertion", assertion); err != nil {
			return nil, err
		}
	}
	// CBC has no integrity of its own, so careful partners take it only under a signature.
	if sign != partnership.SignAssertion || (b.Signing.Sign == "" && b.Encryption.Assertion && strings.HasSuffix(string(b.Encryption.Cipher), "-cbc")) {
		return response, b.Sign(response)
	}
	return response, nil
}

// assertion is put together from the library's parts: its Assertion type cannot hold encrypted attributes.
func (b Builder) assertion(destination string, c claim.Claim) (*etree.Element, error) {
	notBefore, notOnOrAfter := partnership.Validity(b.Partnership, b.Now)
	el := etree.NewElement("saml:Assertion")
	el.CreateAttr("xmlns:saml", urn.Assertion)
	el.CreateAttr("ID", xmlread.NewID())
	el.CreateAttr("Version", version)
	el.CreateAttr("IssueInstant", xmlread.FormatTime(b.Now))
	el.AddChild(b.issuer().Element())
	subject := (&saml.Subject{NameID: samlNameID(c.NameID), SubjectConfirmations: []saml.SubjectConfirmation{{
		Method:                  urn.Bearer,
		SubjectConfirmationData: &saml.SubjectConfirmationData{NotOnOrAfter: notOnOrAfter, Recipient: destination, InResponseTo: c.InResponseTo},
	}}}).Element()
	el.AddChild(subject)
	el.AddChild((&saml.Conditions{
		NotBefore: notBefore, NotOnOrAfter: notOnOrAfter,
		AudienceRestrictions: []saml.AudienceRestriction{{Audience: saml.Audience{Value: b.Remote.EntityID}}},
	}).Element())
	el.AddChild((&saml.AuthnStatement{
		AuthnInstant: c.AuthnInstant, SessionIndex: c.SessionIndex, SessionNotOnOrAfter: new(c.SessionEnds.Truncate(time.Second)),
		AuthnContext: saml.AuthnContext{AuthnContextClassRef: &saml.AuthnContextClassRef{Value: c.AuthnContext}},
	}).Element())
	if b.Encryption.NameID {
		if err := b.encrypt("EncryptedID", subject.SelectElement("NameID")); err != nil {
			return nil, err
		}
	}
	return el, b.addAttributes(el, c.Attributes)
}

func (b Builder) addAttributes(assertion *etree.Element, attributes []openformat.Attribute) error {
	if len(attributes) == 0 {
		return nil
	}
	statement := assertion.CreateElement("saml:AttributeStatement")
	for _, attribute := range attributes {
		format := urn.AttributeBasic
		if strings.Contains(attribute.Name, ":") {
			format = urn.AttributeURI
		}
		el := (&saml.Attribute{Name: attribute.Name, NameFormat: format}).Element()
		statement.AddChild(el)
		for _, value := range attribute.Values {
			el.CreateElement("saml:AttributeValue").SetText(value)
		}
		if b.Encryption.Attributes {
			if err := b.encrypt("EncryptedAttribute", el); err != nil {
				return err
			}
		}
	}
	return nil
}
