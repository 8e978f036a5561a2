package compose

import (
	"cmp"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/mock/respell"
	"github.com/fedrig/fedrig/internal/urn"
)

// dialects shape SAML 2.0 messages. Unlike a fault, a dialect passes over the parts that a message lacks.
var dialects = map[string]change{
	"siteminder": func(d *draft) {
		d.style.protocol, d.style.issuer, d.style.assertion = "", "ns1", "ns2"
		d.Sign = cmp.Or(d.Sign, SignAssertion)
		for _, issuer := range d.root.FindElements(".//Issuer") {
			issuer.CreateAttr("Format", urn.FormatEntity)
		}
		for _, statement := range d.root.FindElements(authnStatement) {
			statement.CreateAttr("SessionNotOnOrAfter", stamp(d.Now.Add(cmp.Or(d.SessionFor, 90*time.Second))))
		}
		for _, attribute := range d.root.FindElements(theAttributes) {
			attribute.CreateAttr("NameFormat", urn.AttributeUnspecified)
			joinValues(attribute, "^")
		}
	},
	"entra": func(d *draft) {
		d.style.issuer, d.style.assertion, d.signing.DefaultNamespace = "", "", true
		d.Sign = cmp.Or(d.Sign, SignAssertion)
		for _, attribute := range d.root.FindElements(theAttributes) {
			attribute.CreateAttr("Name", claimURI(attribute.SelectAttrValue("Name", "")))
			attribute.RemoveAttr("NameFormat")
		}
	},
	"okta": func(d *draft) {
		d.style.protocol, d.style.issuer, d.style.assertion = "saml2p", "saml2", "saml2"
		d.signing.InclusivePrefixes = "xs"
		for _, el := range append(d.root.SelectElements(theAssertion), d.root) {
			declare(el, "xs", urn.XS)
		}
		for _, value := range d.root.FindElements(theValues) {
			typeValue(d, value)
		}
	},
	"google": func(d *draft) {
		d.style.protocol, d.style.issuer, d.style.assertion = "saml2p", "saml2", "saml2"
		d.withSignature = append(d.withSignature, func(signature *etree.Element) { respell.SignatureLines(signature, "\n") })
	},
	"keycloak": func(d *draft) {
		d.signing.Prefix = "dsig"
		for _, attribute := range d.root.FindElements(theAttributes) {
			repeatPerValue(d, attribute)
		}
	},
}

func joinValues(attribute *etree.Element, separator string) {
	var texts []string
	for _, value := range attribute.ChildElements() {
		texts = append(texts, value.Text())
	}
	if len(texts) > 1 {
		attribute.Child = nil
		addValues(attribute, []string{strings.Join(texts, separator)})
	}
}

func claimURI(name string) string {
	const claims = "http://schemas.xmlsoap.org/ws/2005/05/identity/claims/"
	switch {
	case strings.Contains(name, ":"):
		return name
	case name == "email":
		return claims + "emailaddress"
	case name == "uid":
		return claims + "name"
	case name == "groups":
		return "http://schemas.microsoft.com/ws/2008/06/identity/claims/groups"
	}
	return claims + strings.ToLower(name)
}
