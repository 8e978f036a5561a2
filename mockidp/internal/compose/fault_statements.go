package compose

import (
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
)

const attributeStatement = "Assertion/AttributeStatement"

var statementFaults = []Fault{
	{"noAuthnStatement", responses, "The assertion has attributes but does not say that anyone logged in.",
		byVersion(remove(authnStatement), remove("Assertion/AuthenticationStatement"))},
	{"noAuthnInstant", Response, "The authentication statement has no AuthnInstant.", removeAttr(authnStatement, "AuthnInstant")},
	{"noAuthnContext", Response, "The authentication statement has no AuthnContext.", remove(authnStatement + "/AuthnContext")},
	{"twoAuthnStatements", Response, "The assertion has two authentication statements.", addCopy(authnStatement, func(_, _ *etree.Element) {})},
	{"endedSession", Response, "SessionNotOnOrAfter passed an hour ago.", setTime(authnStatement, "SessionNotOnOrAfter", -time.Hour)},
	{"subjectLocality", Response, "The authentication statement says where the user was.", each(authnStatement, func(_ *draft, el *etree.Element) {
		el.InsertChildAt(0, element("saml:SubjectLocality", "Address", "192.0.2.7", "DNSName", "laptop.invalid"))
	})},
	{"authenticatingAuthority", Response, "The context names another authority that took part.",
		each(authnStatement+"/AuthnContext", func(_ *draft, el *etree.Element) { addText(el, "saml:AuthenticatingAuthority", otherIssuer) })},
	{"contextDeclaration", Response, "The context refers to a declaration and has no class.",
		each(authnStatement+"/AuthnContext/AuthnContextClassRef", func(_ *draft, el *etree.Element) {
			el.Tag = "AuthnContextDeclRef"
			el.SetText("urn:fedrig:context:declaration")
		})},

	{"noAttributes", responses, "The assertion has no attribute statement.", remove(attributeStatement)},
	{"attributesFirst", Response, "The attribute statement comes before the authentication statement.",
		each(authnStatement, func(_ *draft, el *etree.Element) {
			assertion := el.Parent()
			detach(el)
			assertion.AddChild(el)
		})},
	{"statementPerAttribute", Response, "Each attribute has a statement of its own.", all(each(theAttributes, func(_ *draft, el *etree.Element) {
		add(el.Parent().Parent(), "saml:AttributeStatement").AddChild(el)
	}), remove(attributeStatement+"[1]"))},
	{"repeatedAttributes", responses, "An Attribute element is repeated for each of its values.", each(theAttributes, repeatPerValue)},
	{"typedValues", responses, "Attribute values are typed xs:string.", each(theValues, typeValue)},
	{"nilValue", Response, "One more attribute has a value that is xsi:nil.", addAttribute(func(_ *draft, value *etree.Element) {
		value.CreateAttr("xmlns:xsi", urn.XSI)
		value.CreateAttr("xsi:nil", "true")
	})},
	{"nameIDAsValue", Response, "One more attribute has a NameID element, of another user, as its value.",
		addAttribute(func(d *draft, value *etree.Element) { addNameID(value, d.Other.NameID) })},
	{"noNameFormats", Response, "Attributes have no NameFormat.", removeAttr(theAttributes, "NameFormat")},

	{"advice", Response, "The assertion has Advice with a reference and a foreign element.", addAdvice(func(_ *draft, advice *etree.Element) {
		addText(advice, "saml:AssertionIDRef", xmlread.NewID())
		addText(advice, "ext:Hint", "none")
	})},
	{"assertionInAdvice", Response, "The assertion's Advice holds an assertion about another user.",
		addAdvice(func(d *draft, advice *etree.Element) { advice.AddChild(d.newAssertion(d.Other)) })},
	{"twoAssertions", Response, "The attributes come in a second signed assertion about the same user.", all(
		remove(attributeStatement), addSigned(func(d *draft) Subject { return d.Subject }), remove("Assertion[2]/AuthnStatement"))},
	{"twoSubjects", responses, "A second signed assertion is about another user.", addSigned(func(d *draft) Subject { return d.Other })},
	{"otherAttributeSubject", Response11, "The attribute statement is about another user than the authentication statement.",
		func(d *draft) { setText(attributeStatement+"/Subject/NameIdentifier", d.Other.NameID.Value)(d) }},
}

func repeatPerValue(_ *draft, attribute *etree.Element) {
	values := attribute.ChildElements()
	if len(values) < 2 {
		return
	}
	for _, value := range values {
		detach(value)
	}
	for _, value := range values {
		repeated := attribute.Copy()
		repeated.AddChild(value)
		insertBefore(attribute, repeated)
	}
	detach(attribute)
}

func typeValue(_ *draft, value *etree.Element) {
	value.CreateAttr("xmlns:xs", urn.XS)
	value.CreateAttr("xmlns:xsi", urn.XSI)
	value.CreateAttr("xsi:type", "xs:string")
}

func addAttribute(fill func(d *draft, value *etree.Element)) change {
	return each(attributeStatement, func(d *draft, statement *etree.Element) {
		fill(d, add(add(statement, "saml:Attribute", "Name", "manager"), "saml:AttributeValue"))
	})
}

func addAdvice(fill func(d *draft, advice *etree.Element)) change {
	return each(theConditions, func(d *draft, conditions *etree.Element) {
		advice := element("saml:Advice")
		fill(d, advice)
		insertAfter(conditions, advice)
	})
}

func addSigned(about func(*draft) Subject) change {
	return each(theAssertion, func(d *draft, first *etree.Element) { insertAfter(first, d.newAssertion(about(d))) })
}
