package message

import (
	"cmp"
	"strings"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

func (r *reader) header11(el *etree.Element) Header {
	return Header{
		Element:      el,
		ID:           xmlsig.ID(el),
		Version:      xmlread.Attr(el, "MajorVersion") + "." + xmlread.Attr(el, "MinorVersion"),
		IssueInstant: readTime(el, "IssueInstant"),
		Issuer:       xmlread.Attr(el, "Issuer"),
		Signature:    ReadSignature(el, r.Trusted),
	}
}

func (r *reader) protocol11(el *etree.Element) *Message {
	m := &Message{
		Header:       r.header11(el),
		Kind:         Kind(el.Tag),
		SAML11:       true,
		Destination:  uri(el, "Recipient"),
		InResponseTo: xmlread.Attr(el, "InResponseTo"),
		Status:       readStatus(el, urn.Protocol1, statusName),
		Artifacts:    texts(el, urn.Protocol1, "AssertionArtifact"),
	}
	for _, child := range xmlread.Children(el, urn.Assertion1, "Assertion") {
		a := r.assertion11(child)
		m.Assertions, m.Issuer = append(m.Assertions, a), cmp.Or(m.Issuer, a.Issuer)
	}
	return m
}

// statusName resolves a status code's qualified name. One outside SAML's namespace becomes {namespace}name.
func statusName(code *etree.Element) string {
	value := uri(code, "Value")
	prefix, name, qualified := strings.Cut(value, ":")
	if !qualified {
		prefix, name = "", value
	}
	if namespace := xmlread.Namespace(code, prefix); value != "" && namespace != urn.Protocol1 {
		return "{" + namespace + "}" + name
	}
	return name
}

func (r *reader) assertion11(el *etree.Element) *Assertion {
	a := &Assertion{Header: r.header11(el)}
	a.readConditions(urn.Assertion1, "AudienceRestrictionCondition")
	var subjects []Subject
	for _, statement := range xmlread.Children(el, urn.Assertion1, "AuthenticationStatement") {
		subjects = append(subjects, readSubject11(statement))
		a.Authn = append(a.Authn, AuthnStatement{
			Instant: readTime(statement, "AuthenticationInstant"),
			Class:   uri(statement, "AuthenticationMethod"),
		})
	}
	for _, statement := range xmlread.Children(el, urn.Assertion1, "AttributeStatement") {
		subjects = append(subjects, readSubject11(statement))
		for _, attribute := range xmlread.Children(statement, urn.Assertion1, "Attribute") {
			a.Attributes = append(a.Attributes, readAttribute(attribute, urn.Assertion1, "AttributeName", "AttributeNamespace"))
		}
	}
	for i, subject := range subjects {
		if i == 0 {
			a.Subject = subject
		} else if first := a.Subject.NameID; subject.NameID != nil && first != nil && subject.NameID.Value != first.Value {
			a.OtherSubjects = append(a.OtherSubjects, subject.NameID.Value)
		}
	}
	return a
}

func readSubject11(statement *etree.Element) Subject {
	el := xmlread.Child(statement, urn.Assertion1, "Subject")
	s := Subject{NameID: readNameID(xmlread.Child(el, urn.Assertion1, "NameIdentifier"))}
	for _, method := range texts(xmlread.Child(el, urn.Assertion1, "SubjectConfirmation"), urn.Assertion1, "ConfirmationMethod") {
		s.Confirmations = append(s.Confirmations, Confirmation{Method: method})
	}
	return s
}
