package mocksp

import (
	"bytes"
	"strings"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/mock/respell"
)

var transportFaults = []fault{
	{name: "noRelayState", harmless: true, on: onBrowserMessage, via: byBrowser, about: "There is no RelayState.", edit: func(d *draft) { d.relayState = "" }},
	{name: "longRelayState", harmless: true, on: onBrowserMessage, via: byBrowser, about: "RelayState has 1,000 bytes.", edit: func(d *draft) {
		d.relayState = (d.relayState + strings.Repeat("-long", 200))[:1000]
	}},
	{name: "lowerCaseEscapes", harmless: true, on: onBrowserMessage, via: byRedirect, about: "Percent escapes in the query are in lower case."},
	{name: "reorderedQuery", harmless: true, on: onBrowserMessage, via: byRedirect, about: "The query's parameters are in reverse order."},
	{name: "extraQueryParameter", harmless: true, on: onBrowserMessage, via: byRedirect, about: "The query has a parameter that is not SAML's, and not signed."},
	{name: "wrappedFormValue", harmless: true, on: onBrowserMessage, via: []Binding{POST}, about: "The form's base64 has line breaks."},
	{name: "soapHeader", harmless: true, on: onLogout | onResolution, via: bySOAP, about: "The envelope has a header that the partner does not know."},
	{name: "emptySOAPAction", harmless: true, on: onLogout | onResolution, via: bySOAP, about: "The SOAPAction header is the empty string."},
	{name: "namespacesOnEnvelope", harmless: true, on: onLogout | onResolution, via: bySOAP, about: "The message's prefixes are declared on the envelope."},
	{name: "wrongPassword", on: onLogout | onResolution, via: bySOAP, about: "Basic credentials are sent with a wrong password."},
}

// spellingFaults change how the XML is written, and so come last.
var spellingFaults = []fault{
	{name: "wrongProtocolNamespace", on: onAuthnRequest, about: "The root element is in a namespace that is not SAML's.", edit: setting("xmlns:samlp", "urn:example:not-saml")},
	{name: "numberedPrefixes", harmless: true, on: onAny, about: "The prefixes are ns1 and ns2.", edit: usingPrefixes("ns1", "ns2")},
	{name: "defaultNamespaces", harmless: true, on: onAny, about: "There are no prefixes.", edit: usingPrefixes("", "")},
	{name: "crlf", harmless: true, on: onAny, about: "The XML is indented, with CRLF line ends.",
		edit:   func(d *draft) { d.root.IndentWithSettings(etree.NewIndentSettings()) },
		recode: func(xml []byte) []byte { return bytes.ReplaceAll(xml, []byte("\n"), []byte("\r\n")) }},
	{name: "truncated", on: onAny, about: "The last closing tag is missing.", recode: respell.Truncated},
	{name: "doctype", on: onBrowserMessage, via: byBrowser, about: "The issuer is an internal entity that a DOCTYPE declares.", recode: issuerAsEntity},
	{name: "commentFirst", harmless: true, on: onBrowserMessage, via: byBrowser, about: "An XML declaration, a blank line and a comment come first.",
		recode: prefixed("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\n<!-- a comment -->\n")},
	{name: "bom", harmless: true, on: onBrowserMessage, via: byBrowser, about: "A UTF-8 byte-order mark comes first.", recode: prefixed("\uFEFF")},
	{name: "utf16", harmless: true, on: onBrowserMessage, via: byBrowser, about: "The XML is in UTF-16.", recode: respell.UTF16},
	{name: "latin1", harmless: true, on: onAuthnRequest, about: "The XML is in ISO-8859-1, with an accent in ProviderName.",
		edit: setting("ProviderName", "Café"), recode: respell.Latin1},
}
