package compose

import (
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// Elements are built with the prefixes samlp, saml, ds and ext and no declarations; see style.

const millisecondsUTC = "2006-01-02T15:04:05.000Z"

func stamp(t time.Time) string { return t.UTC().Format(millisecondsUTC) }

// element makes an element from pairs of attribute name and value, leaving out the empty values.
func element(tag string, attributes ...string) *etree.Element {
	el := etree.NewElement(tag)
	for i := 0; i < len(attributes); i += 2 {
		if attributes[i+1] != "" {
			el.CreateAttr(attributes[i], attributes[i+1])
		}
	}
	return el
}

func add(parent *etree.Element, tag string, attributes ...string) *etree.Element {
	el := element(tag, attributes...)
	parent.AddChild(el)
	return el
}

func addText(parent *etree.Element, tag, text string) *etree.Element {
	el := add(parent, tag)
	el.SetText(text)
	return el
}

func insertBefore(mark, el *etree.Element) { mark.Parent().InsertChildAt(mark.Index(), el) }
func insertAfter(mark, el *etree.Element)  { mark.Parent().InsertChildAt(mark.Index()+1, el) }
func detach(el *etree.Element)             { el.Parent().RemoveChild(el) }

func replace(old, el *etree.Element) {
	insertBefore(old, el)
	detach(old)
}

func (d *draft) build() {
	switch d.Kind {
	case Response:
		d.root = d.statusResponse("samlp:Response")
		if d.Status.Code == urn.StatusSuccess {
			d.assertion = d.newAssertion(d.Subject)
			d.root.AddChild(d.assertion)
		}
	case Response11:
		d.buildResponse11()
	case LogoutRequest:
		d.root = d.protocolMessage("samlp:LogoutRequest")
		d.root.CreateAttr("NotOnOrAfter", d.expiry())
		addNameID(d.root, d.Subject.NameID)
		addText(d.root, "samlp:SessionIndex", d.Subject.SessionIndex)
	case LogoutResponse:
		d.root = d.statusResponse("samlp:LogoutResponse")
	}
}

func (d *draft) expiry() string { return stamp(d.Now.Add(d.ValidFor)) }

func (d *draft) protocolMessage(tag string) *etree.Element {
	el := element(tag, "ID", xmlread.NewID(), "Version", "2.0", "IssueInstant", stamp(d.Now), "Destination", d.Destination)
	addText(el, "saml:Issuer", d.Issuer)
	return el
}

func (d *draft) statusResponse(tag string) *etree.Element {
	el := d.protocolMessage(tag)
	if d.InResponseTo != "" {
		el.CreateAttr("InResponseTo", d.InResponseTo)
	}
	addStatus(el, d.Status)
	return el
}

func addStatus(parent *etree.Element, s Status) {
	status := add(parent, "samlp:Status")
	code := add(status, "samlp:StatusCode", "Value", s.Code)
	if s.SubCode != "" {
		add(code, "samlp:StatusCode", "Value", s.SubCode)
	}
	if s.Message != "" {
		addText(status, "samlp:StatusMessage", s.Message)
	}
}

func (d *draft) newAssertion(s Subject) *etree.Element {
	if d.Kind == Response11 {
		return d.newAssertion11(s)
	}
	assertion := element("saml:Assertion", "ID", xmlread.NewID(), "Version", "2.0", "IssueInstant", stamp(d.Now))
	addText(assertion, "saml:Issuer", d.Issuer)

	subject := add(assertion, "saml:Subject")
	addNameID(subject, s.NameID)
	add(add(subject, "saml:SubjectConfirmation", "Method", urn.Bearer), "saml:SubjectConfirmationData",
		"NotOnOrAfter", d.expiry(), "Recipient", d.Destination, "InResponseTo", d.InResponseTo)

	conditions := add(assertion, "saml:Conditions", "NotBefore", stamp(d.Now.Add(-headStart)), "NotOnOrAfter", d.expiry())
	addText(add(conditions, "saml:AudienceRestriction"), "saml:Audience", d.Audience)

	statement := add(assertion, "saml:AuthnStatement", "AuthnInstant", stamp(s.AuthnInstant), "SessionIndex", s.SessionIndex)
	if d.SessionFor != 0 {
		statement.CreateAttr("SessionNotOnOrAfter", stamp(d.Now.Add(d.SessionFor)))
	}
	addText(add(statement, "saml:AuthnContext"), "saml:AuthnContextClassRef", s.AuthnContext)

	if len(s.Attributes) > 0 {
		attributes := add(assertion, "saml:AttributeStatement")
		for _, a := range s.Attributes {
			addValues(add(attributes, "saml:Attribute", "Name", a.Name, "NameFormat", a.NameFormat, "FriendlyName", a.FriendlyName), a.Values)
		}
	}
	return assertion
}

// headStart is how long before its issue an assertion holds, so that a partner whose clock is a little behind accepts it.
const headStart = 30 * time.Second

func addNameID(parent *etree.Element, n NameID) *etree.Element {
	el := add(parent, "saml:NameID", "Format", n.Format, "NameQualifier", n.NameQualifier,
		"SPNameQualifier", n.SPNameQualifier, "SPProvidedID", n.SPProvidedID)
	el.SetText(n.Value)
	return el
}

func addValues(attribute *etree.Element, values []string) {
	for _, value := range values {
		addText(attribute, "saml:AttributeValue", value)
	}
}

func (d *draft) buildResponse11() {
	recipient := d.Destination
	if d.Binding == Artifact {
		recipient = ""
	}
	d.root = element("samlp:Response", "ResponseID", xmlread.NewID(), "MajorVersion", "1", "MinorVersion", "1",
		"IssueInstant", stamp(d.Now), "Recipient", recipient, "InResponseTo", d.InResponseTo)
	addStatus(d.root, Status{Code: qualified11(d.Status.Code), SubCode: qualified11(d.Status.SubCode), Message: d.Status.Message})
	if d.Status.Code == urn.StatusSuccess {
		d.assertion = d.newAssertion11(d.Subject)
		d.root.AddChild(d.assertion)
	}
}

// qualified11 turns a SAML 2.0 status URI into the QName that SAML 1.1 uses.
func qualified11(code string) string {
	if code == "" {
		return ""
	}
	return "samlp:" + urn.Short(code)
}

func (d *draft) newAssertion11(s Subject) *etree.Element {
	assertion := element("saml:Assertion", "AssertionID", xmlread.NewID(), "MajorVersion", "1", "MinorVersion", "1",
		"Issuer", d.Issuer, "IssueInstant", stamp(d.Now))
	conditions := add(assertion, "saml:Conditions", "NotBefore", stamp(d.Now.Add(-headStart)), "NotOnOrAfter", d.expiry())
	addText(add(conditions, "saml:AudienceRestrictionCondition"), "saml:Audience", d.Audience)

	method := urn.Bearer1
	if d.Binding == Artifact {
		method = urn.Artifact1
	}
	addSubject := func(statement *etree.Element) {
		subject := add(statement, "saml:Subject")
		add(subject, "saml:NameIdentifier", "Format", s.NameID.Format, "NameQualifier", s.NameID.NameQualifier).SetText(s.NameID.Value)
		addText(add(subject, "saml:SubjectConfirmation"), "saml:ConfirmationMethod", method)
	}
	addSubject(add(assertion, "saml:AuthenticationStatement",
		"AuthenticationInstant", stamp(s.AuthnInstant), "AuthenticationMethod", s.AuthnContext))

	statement := element("saml:AttributeStatement")
	addSubject(statement)
	for _, a := range s.Attributes {
		// The SAML 1.1 schema has no place for an attribute without values, nor for a statement without attributes.
		if len(a.Values) == 0 {
			continue
		}
		addValues(add(statement, "saml:Attribute", "AttributeName", a.Name, "AttributeNamespace", urn.AttributeNamespace1), a.Values)
		if statement.Parent() == nil {
			assertion.AddChild(statement)
		}
	}
	return assertion
}
