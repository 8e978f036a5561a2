package message

import (
	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
)

func isAssertion(el *etree.Element) bool {
	return xmlread.Is(el, urn.Assertion, "Assertion") || xmlread.Is(el, urn.Assertion, "EncryptedAssertion")
}

func (r *reader) assertion(el *etree.Element) *Assertion {
	a := &Assertion{Header: Header{Signature: Signature{State: Absent}}}
	if el.Tag == "EncryptedAssertion" {
		if el = r.decrypt(el, "Assertion", &a.Encryptions); el == nil {
			return a
		}
	}
	a.Header = r.header(el)
	a.Subject = r.subject(xmlread.Child(el, urn.Assertion, "Subject"), &a.Encryptions)
	a.readConditions(urn.Assertion, "AudienceRestriction")
	for _, statement := range xmlread.Children(el, urn.Assertion, "AuthnStatement") {
		a.Authn = append(a.Authn, readAuthnStatement(statement))
	}
	for _, statement := range xmlread.Children(el, urn.Assertion, "AttributeStatement") {
		for _, attribute := range statement.ChildElements() {
			if xmlread.Is(attribute, urn.Assertion, "EncryptedAttribute") {
				attribute = r.decrypt(attribute, "Attribute", &a.Encryptions)
			}
			if xmlread.Is(attribute, urn.Assertion, "Attribute") {
				a.Attributes = append(a.Attributes, readAttribute(attribute, urn.Assertion, "Name", "NameFormat"))
			}
		}
	}
	return a
}

// subject reads the identifier and the confirmations that are children of el.
func (r *reader) subject(el *etree.Element, record *[]Encryption) Subject {
	var s Subject
	name := xmlread.Child(el, urn.Assertion, "NameID")
	if wrapper := xmlread.Child(el, urn.Assertion, "EncryptedID"); wrapper != nil && name == nil {
		s.Encrypted, name = true, r.decrypt(wrapper, "NameID", record)
	}
	s.NameID = readNameID(name)
	for _, confirmation := range xmlread.Children(el, urn.Assertion, "SubjectConfirmation") {
		data := xmlread.Child(confirmation, urn.Assertion, "SubjectConfirmationData")
		s.Confirmations = append(s.Confirmations, Confirmation{
			Method:       uri(confirmation, "Method"),
			Recipient:    uri(data, "Recipient"),
			InResponseTo: xmlread.Attr(data, "InResponseTo"),
			NotBefore:    readTime(data, "NotBefore"),
			NotOnOrAfter: readTime(data, "NotOnOrAfter"),
		})
	}
	return s
}

func (a *Assertion) readConditions(namespace, audienceRestriction string) {
	conditions := xmlread.Child(a.Element, namespace, "Conditions")
	if conditions == nil {
		return
	}
	a.NotBefore, a.NotOnOrAfter = readTime(conditions, "NotBefore"), readTime(conditions, "NotOnOrAfter")
	for _, condition := range conditions.ChildElements() {
		a.Conditions = append(a.Conditions, condition.Tag)
		if xmlread.Is(condition, namespace, audienceRestriction) {
			a.Audiences = append(a.Audiences, texts(condition, namespace, "Audience"))
		}
	}
}

func readAuthnStatement(el *etree.Element) AuthnStatement {
	context := xmlread.Child(el, urn.Assertion, "AuthnContext")
	return AuthnStatement{
		Instant:             readTime(el, "AuthnInstant"),
		SessionIndex:        xmlread.Attr(el, "SessionIndex"),
		SessionNotOnOrAfter: readTime(el, "SessionNotOnOrAfter"),
		Class:               xmlread.Text(xmlread.Child(context, urn.Assertion, "AuthnContextClassRef")),
		Declared: xmlread.Child(context, urn.Assertion, "AuthnContextDecl") != nil ||
			xmlread.Child(context, urn.Assertion, "AuthnContextDeclRef") != nil,
	}
}

func readAttribute(el *etree.Element, namespace, name, format string) Attribute {
	attribute := Attribute{Name: xmlread.Attr(el, name), NameFormat: uri(el, format)}
	for _, value := range xmlread.Children(el, namespace, "AttributeValue") {
		text := xmlread.RawText(value)
		if len(value.ChildElements()) > 0 { // such as a NameID, around which white space is only layout
			text = xmlread.Trim(text)
		}
		attribute.Values = append(attribute.Values, text)
	}
	return attribute
}
