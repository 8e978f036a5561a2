package compose

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/mock/respell"
)

var xmlFaults = []Fault{
	{"declaration", anyKind, "The document starts with an XML declaration.", prepend(`<?xml version="1.0" encoding="UTF-8" standalone="no"?>` + "\n")},
	{"bom", anyKind, "The document starts with a UTF-8 byte order mark.", prepend("\uFEFF" + `<?xml version="1.0" encoding="utf-8"?>`)},
	{"utf16", anyKind, "The document is in UTF-16, with a byte order mark.", recode(respell.UTF16)},
	{"latin1", anyKind, "The document is in ISO-8859-1, and says so.", recode(respell.Latin1)},
	{"commentFirst", anyKind, "A comment comes before the root element.", prepend("<!-- issued by a test -->\n")},
	{"blankLineFirst", anyKind, "A blank line comes before the root element.", prepend("\n\n")},
	{"indented", anyKind, "The elements are indented before signing.", indented},
	{"crlf", anyKind, "The elements are indented, and lines end in CRLF.", all(indented, replaceAll("\n", "\r\n"))},
	{"singleQuotes", Response, "The Version attributes are in single quotes, with spaces around the equals sign.",
		replaceAll(`Version="2.0"`, `Version = '2.0'`)},
	{"cdataNameID", responses, "The NameID's text is a CDATA section.", respellNameID(func(text string) string { return "<![CDATA[" + text + "]]>" })},
	{"characterReferences", responses, "The NameID's text is written as character references.", respellNameID(func(text string) string {
		var references strings.Builder
		for _, r := range text {
			fmt.Fprintf(&references, "&#x%X;", r)
		}
		return references.String()
	})},

	{"numberedPrefixes", saml2, "The prefixes are ns0, ns1 and ns2.", prefixes("ns0", "ns1", "ns2")},
	{"swappedPrefixes", saml2, "The prefix saml stands for the protocol's namespace, and samlp for the assertion's.", prefixes("saml", "samlp", "ds")},
	{"defaultNamespaces", saml2, "No element has a prefix.", all(prefixes("", "", ""), func(d *draft) { d.signing.DefaultNamespace = true })},
	{"namespacesOnRoot", anyKind, "Only the root element declares the SAML prefixes.", func(d *draft) { d.style.onRoot = true }},
	{"wrongProtocolNamespace", saml2, "The protocol's elements are in a foreign namespace.", func(d *draft) { d.style.protocolURI = "urn:fedrig:not-saml:protocol" }},
	{"wrongAssertionNamespace", Response, "The assertion's elements are in a foreign namespace.", func(d *draft) { d.style.assertionURI = "urn:fedrig:not-saml:assertion" }},
	{"wrongRoot", Response, "The root element is a LogoutResponse.", each(self, func(_ *draft, el *etree.Element) { el.Tag = "LogoutResponse" })},

	{"doctype", anyKind, "The document has a DOCTYPE that declares nothing.", prepend("<!DOCTYPE Response>")},
	{"entityInNameID", responses, "A DOCTYPE declares an internal entity, which stands for the NameID's text.", all(
		respellNameID(func(string) string { return "&user;" }),
		rewriteAssertion(func(d *draft, xml []byte) []byte {
			return append([]byte(`<!DOCTYPE Response [<!ENTITY user "`+escapeText(d.Subject.NameID.Value)+`">]>`), xml...)
		}))},
	{"truncated", anyKind, "The document lacks its last end tag.", recode(respell.Truncated)},
	{"twoRoots", anyKind, "A second root element follows the message.",
		rewrite(func(_ *draft, xml []byte) []byte { return slices.Concat(xml, []byte("<More/>")) })},
	{"duplicateAttribute", Response, "The Version attributes appear twice.", replaceAll(`Version="2.0"`, `Version="2.0" Version="2.0"`)},
	{"notXML", anyKind, "The document is plain text.", rewrite(func(*draft, []byte) []byte { return []byte("This is not XML.") })},
}

var escapeText = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;").Replace

func indented(d *draft) { d.style.indent = true }

func recode(edit func(xml []byte) []byte) change {
	return rewrite(func(_ *draft, xml []byte) []byte { return edit(xml) })
}

func prepend(text string) change {
	return rewrite(func(_ *draft, xml []byte) []byte { return append([]byte(text), xml...) })
}

func replaceAll(old, with string) change {
	return rewrite(func(_ *draft, xml []byte) []byte { return bytes.ReplaceAll(xml, []byte(old), []byte(with)) })
}

// respellNameID writes the same text in another way, which leaves the canonical form as it was.
func respellNameID(spell func(text string) string) change {
	return rewriteAssertion(func(d *draft, xml []byte) []byte {
		text, end := d.Subject.NameID.Value, "</"+strings.TrimPrefix(d.style.assertion+":Name", ":")
		return bytes.ReplaceAll(xml, []byte(">"+escapeText(text)+end), []byte(">"+spell(text)+end))
	})
}

func prefixes(protocol, assertion, signature string) change {
	return func(d *draft) {
		d.style.protocol, d.style.issuer, d.style.assertion, d.signing.Prefix = protocol, assertion, assertion, signature
	}
}
