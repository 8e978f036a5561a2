package mocksp

import (
	"bytes"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// Fault names a change to a message that the mock sends. Some are legal or common,
// and an identity provider should take them; the others it should refuse.
type Fault string

// FaultInfo describes a fault.
type FaultInfo struct {
	Name Fault `json:"name"`
	// Harmless marks a change that an identity provider should accept.
	Harmless bool `json:"harmless"`
	// Scripts are those that take it: request, logout or resolve.
	Scripts []string `json:"scripts"`
	// Via lists the bindings that it fits, and is empty where all do.
	Via         []Binding `json:"via,omitempty"`
	Description string    `json:"description"`
}

// Faults lists every fault.
func Faults() []FaultInfo {
	all := make([]FaultInfo, len(faults))
	for i, f := range faults {
		all[i] = FaultInfo{Name: f.name, Harmless: f.harmless, Via: slices.Clone(f.via), Description: f.about}
		for bit, script := range []string{"request", "logout", "resolve"} {
			if f.on&(1<<bit) != 0 {
				all[i].Scripts = append(all[i].Scripts, script)
			}
		}
	}
	return all
}

// scope is a set of the scripts that take a fault.
type scope int

const (
	onAuthnRequest scope = 1 << iota
	onLogout
	onResolution
	onBrowserMessage = onAuthnRequest | onLogout
	onAny            = onBrowserMessage | onResolution
)

// A fault with none of the three functions is applied where the message is signed or sent.
type fault struct {
	name     Fault
	harmless bool
	on       scope
	via      []Binding
	// signs makes the message a signed one.
	signs bool
	about string
	// edit runs before signing, tamper after it, and recode on the bytes. By Redirect there is no signature element.
	edit   func(*draft)
	tamper func(d *draft, signature *etree.Element)
	recode func([]byte) []byte
}

var (
	byRedirect = []Binding{Redirect}
	byBrowser  = []Binding{Redirect, POST}
	inXML      = []Binding{POST, SOAP}
	bySOAP     = []Binding{SOAP}
)

// faults are applied in this order, whatever the script's.
var faults = slices.Concat(contentFaults, signatureFaults, transportFaults, spellingFaults)

func faultsNamed(names []Fault) []fault {
	return slices.DeleteFunc(slices.Clone(faults), func(f fault) bool { return !slices.Contains(names, f.name) })
}

// viaFor narrows a script's binding, which may be open, to one that fits all its faults.
func viaFor(names []Fault, via Binding) (narrowed Binding, possible bool) {
	all := []Binding{Redirect, POST, SOAP}
	fitting := slices.Clone(all)
	for _, f := range faultsNamed(names) {
		fitting = slices.DeleteFunc(fitting, func(b Binding) bool { return f.via != nil && !slices.Contains(f.via, b) })
	}
	switch {
	case len(fitting) == 0:
		return "", false
	case via != "":
		return via, slices.Contains(fitting, via) || !slices.Contains(all, via)
	case len(fitting) == len(all):
		return "", true
	default:
		return fitting[0], true
	}
}

func setting(pairs ...string) func(*draft) { return func(d *draft) { d.set(pairs...) } }

func without(names ...string) func(*draft) {
	return func(d *draft) {
		for _, name := range names {
			d.root.RemoveAttr(name)
		}
	}
}

// editing changes each element at a path, and reports a message that has none.
func editing(path string, change func(*etree.Element)) func(*draft) {
	return func(d *draft) {
		found := d.root.FindElements(path)
		if len(found) == 0 {
			d.problem = fieldError("faults", "one of them needs "+path+", which this "+d.root.Tag+" does not have")
		}
		for _, el := range found {
			change(el)
		}
	}
}

func remove(el *etree.Element) { el.Parent().RemoveChild(el) }

func issuedAt(format func(time.Time) string) func(*draft) {
	return func(d *draft) { d.set("IssueInstant", format(d.now.UTC())) }
}

func addressedBy(name, value string) func(*draft) {
	return func(d *draft) {
		without("AssertionConsumerServiceURL", "AssertionConsumerServiceIndex", "ProtocolBinding")(d)
		d.set(name, value)
	}
}

// extensions returns the message's Extensions, which it adds where there is none.
func (d *draft) extensions() *etree.Element {
	if found := d.root.SelectElement("Extensions"); found != nil {
		return found
	}
	el, position := etree.NewElement(d.root.Space+":Extensions"), 0
	for _, before := range []string{"Issuer", "Signature"} {
		if found := d.root.SelectElement(before); found != nil {
			position = found.Index() + 1
		}
	}
	d.root.InsertChildAt(position, el)
	return el
}

func withHint(text string) func(*draft) {
	return func(d *draft) {
		setAttributes(d.extensions().CreateElement("hint:Hint"), "xmlns:hint", "urn:example:hint").SetText(text)
	}
}

var contentFaults = []fault{
	{name: "noID", on: onAny, about: "The ID is left out.", edit: without("ID")},
	{name: "longID", harmless: true, on: onAny, about: "The ID has 200 characters, with dots and hyphens.", edit: func(d *draft) {
		d.set("ID", (xmlread.NewID() + strings.Repeat(".a-B", 50))[:200])
	}},
	{name: "version1", on: onAny, about: "The version is 1.0.", edit: setting("Version", "1.0")},
	{name: "version3", on: onAny, about: "The version is 3.0.", edit: setting("Version", "3.0")},
	{name: "noIssueInstant", on: onAny, about: "IssueInstant is left out.", edit: without("IssueInstant")},
	{name: "stale", on: onAny, about: "IssueInstant is a day ago.", edit: issuedAt(func(t time.Time) string {
		return xmlread.FormatTime(t.AddDate(0, 0, -1))
	})},
	{name: "fractionalTime", harmless: true, on: onAny, about: "IssueInstant has seven decimal places.", edit: issuedAt(func(t time.Time) string {
		return t.Format("2006-01-02T15:04:05.0000000Z")
	})},
	{name: "timeOffset", harmless: true, on: onAny, about: "IssueInstant is local time at -05:00.", edit: issuedAt(func(t time.Time) string {
		return t.In(time.FixedZone("", -5*60*60)).Format(time.RFC3339)
	})},
	{name: "timeNoZone", harmless: true, on: onAny, about: "IssueInstant has no zone.", edit: issuedAt(func(t time.Time) string {
		return t.Format("2006-01-02T15:04:05")
	})},
	{name: "wrongDestination", on: onAny, about: "Destination is another site's.", edit: setting("Destination", "https://other-idp.example.test/saml")},
	{name: "noDestination", on: onBrowserMessage, via: byBrowser, signs: true, about: "A signed message has no Destination.", edit: without("Destination")},
	{name: "optionalDestination", harmless: true, on: onAny, about: "Destination is left out where SAML allows that: unsigned, or by SOAP.", edit: func(d *draft) {
		if !d.sign || d.via == SOAP {
			without("Destination")(d)
		}
	}},
	{name: "unknownIssuer", on: onAny, about: "The issuer is an entity that nobody registered.", edit: editing("Issuer", func(el *etree.Element) {
		el.SetText("urn:example:unknown-sp")
	})},
	{name: "issuerCase", on: onAny, about: "The last part of the issuer is in the other case.", edit: editing("Issuer", func(el *etree.Element) {
		last := urn.Short(strings.TrimRight(el.Text(), "/"))
		at, other := strings.LastIndex(el.Text(), last), strings.ToUpper(last)
		if other == last {
			other = strings.ToLower(last)
		}
		el.SetText(el.Text()[:at] + other + el.Text()[at+len(last):])
	})},
	{name: "issuerFormat", harmless: true, on: onAny, about: "The Issuer states the entity format.", edit: editing("Issuer", func(el *etree.Element) {
		el.CreateAttr("Format", urn.FormatEntity)
	})},
	{name: "noIssuer", on: onAny, about: "The Issuer is left out.", edit: editing("Issuer", remove)},
	{name: "extensions", harmless: true, on: onAny, about: "Extensions holds an unknown element.", edit: withHint("alice")},

	{name: "unknownIndex", on: onAuthnRequest, about: "The endpoint is named by an index that the metadata lacks.", edit: addressedBy("AssertionConsumerServiceIndex", "99")},
	{name: "redirectBinding", on: onAuthnRequest, about: "The answer is asked for by Redirect.", edit: setting("ProtocolBinding", urn.BindingRedirect)},
	{name: "unknownBinding", on: onAuthnRequest, about: "The answer is asked for by a binding that does not exist.", edit: addressedBy("ProtocolBinding", "urn:example:no-such-binding")},
	{name: "explicitFalse", harmless: true, on: onAuthnRequest, about: "ForceAuthn and IsPassive are written out where they are false.", edit: func(d *draft) {
		for _, name := range []string{"ForceAuthn", "IsPassive"} {
			d.set(name, d.root.SelectAttrValue(name, "false"))
		}
	}},
	{name: "numericBooleans", harmless: true, on: onAuthnRequest, about: "Booleans are written as 1 and 0.", edit: func(d *draft) {
		digits := map[string]string{"true": "1", "false": "0"}
		for _, el := range append(d.root.SelectElements("NameIDPolicy"), d.root) {
			for _, name := range []string{"ForceAuthn", "IsPassive", "AllowCreate"} {
				setAttributes(el, name, digits[xmlread.Attr(el, name)])
			}
		}
	}},
	{name: "optionalAttributes", harmless: true, on: onAuthnRequest, about: "ProviderName and Consent are set.",
		edit: setting("ProviderName", `Ben & "Jo" <shop>`, "Consent", "urn:oasis:names:tc:SAML:2.0:consent:unspecified")},
	{name: "conditions", harmless: true, on: onAuthnRequest, about: "Conditions asks for the mock as audience.", edit: func(d *draft) {
		conditions, position := etree.NewElement("saml:Conditions"), len(d.root.Child)
		conditions.CreateElement("saml:AudienceRestriction").CreateElement("saml:Audience").SetText(xmlread.Text(d.root.SelectElement("Issuer")))
		if context := d.root.SelectElement("RequestedAuthnContext"); context != nil {
			position = context.Index()
		}
		d.root.InsertChildAt(position, conditions)
	}},
	{name: "scoping", harmless: true, on: onAuthnRequest, about: "Scoping names a requester behind the mock.", edit: func(d *draft) {
		d.root.CreateElement("samlp:Scoping").CreateElement("samlp:RequesterID").SetText("urn:example:downstream-sp")
	}},

	{name: "otherUser", on: onLogout, about: "The NameID is somebody else's.", edit: editing("NameID", func(el *etree.Element) {
		el.SetText("other-" + el.Text())
	})},
	{name: "otherSession", on: onLogout, about: "The SessionIndex is of no session.", edit: editing("SessionIndex", func(el *etree.Element) {
		el.SetText(xmlread.NewID())
	})},
	{name: "noSessionIndex", on: onLogout, about: "SessionIndex is left out.", edit: editing("SessionIndex", remove)},
	{name: "logoutReason", harmless: true, on: onLogout, about: "Reason and NotOnOrAfter are set.", edit: func(d *draft) {
		d.set("Reason", "urn:oasis:names:tc:SAML:2.0:logout:user", "NotOnOrAfter", xmlread.FormatTime(d.now.Add(5*time.Minute)))
	}},
	{name: "expired", on: onLogout, about: "NotOnOrAfter is an hour ago.", edit: func(d *draft) {
		d.set("NotOnOrAfter", xmlread.FormatTime(d.now.Add(-time.Hour)))
	}},
	{name: "encryptedNameID", harmless: true, on: onLogout, about: "The NameID is encrypted for the partner.", edit: encryptNameID},

	{name: "unknownArtifact", on: onResolution, about: "One bit of the artifact's handle is changed.", edit: alterArtifact},
}

var transportFaults = []fault{
	{name: "noRelayState", harmless: true, on: onBrowserMessage, via: byBrowser, about: "There is no RelayState.", edit: func(d *draft) { d.relayState = "" }},
	{name: "longRelayState", harmless: true, on: onBrowserMessage, via: byBrowser, about: "RelayState has 1,000 bytes.", edit: func(d *draft) {
		d.relayState = (d.relayState + strings.Repeat("-long", 200))[:1000]
	}},
	{name: "lowerCaseEscapes", harmless: true, on: onBrowserMessage, via: byRedirect, about: "Percent escapes in the query are in lower case."},
	{name: "reorderedQuery", harmless: true, on: onBrowserMessage, via: byRedirect, about: "The query's parameters are in reverse order."},
	{name: "extraParameter", harmless: true, on: onBrowserMessage, via: byRedirect, about: "The query has a parameter that is not SAML's, and not signed."},
	{name: "wrappedBase64", harmless: true, on: onBrowserMessage, via: []Binding{POST}, about: "The form's base64 has line breaks."},
	{name: "soapHeader", harmless: true, on: onLogout | onResolution, via: bySOAP, about: "The envelope has a header that the partner does not know."},
	{name: "emptySOAPAction", harmless: true, on: onLogout | onResolution, via: bySOAP, about: "The SOAPAction header is the empty string."},
	{name: "namespacesOnEnvelope", harmless: true, on: onLogout | onResolution, via: bySOAP, about: "The message's prefixes are declared on the envelope."},
	{name: "wrongPassword", on: onLogout | onResolution, via: bySOAP, about: "Basic credentials are sent with a wrong password."},
}

// spellingFaults change how the XML is written, and so come last.
var spellingFaults = []fault{
	{name: "wrongNamespace", on: onAuthnRequest, about: "The root element is in a namespace that is not SAML's.", edit: setting("xmlns:samlp", "urn:example:not-saml")},
	{name: "otherPrefixes", harmless: true, on: onAny, about: "The prefixes are ns1 and ns2.", edit: usingPrefixes("ns1", "ns2")},
	{name: "defaultNamespace", harmless: true, on: onAny, about: "There are no prefixes.", edit: usingPrefixes("", "")},
	{name: "indented", harmless: true, on: onAny, about: "The XML is indented, with CRLF line ends.",
		edit:   func(d *draft) { d.root.IndentWithSettings(etree.NewIndentSettings()) },
		recode: func(xml []byte) []byte { return bytes.ReplaceAll(xml, []byte("\n"), []byte("\r\n")) }},
	{name: "truncated", on: onAny, about: "The last closing tag is missing.", recode: func(xml []byte) []byte {
		return xml[:max(0, bytes.LastIndex(xml, []byte("</")))]
	}},
	{name: "doctype", on: onBrowserMessage, via: byBrowser, about: "The issuer is an internal entity that a DOCTYPE declares.", recode: issuerAsEntity},
	{name: "leadingComment", harmless: true, on: onBrowserMessage, via: byBrowser, about: "An XML declaration, a blank line and a comment come first.",
		recode: prefixed("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\n<!-- a comment -->\n")},
	{name: "bom", harmless: true, on: onBrowserMessage, via: byBrowser, about: "A UTF-8 byte-order mark comes first.", recode: prefixed("\uFEFF")},
	{name: "utf16", harmless: true, on: onBrowserMessage, via: byBrowser, about: "The XML is in UTF-16.", recode: toUTF16},
	{name: "latin1", harmless: true, on: onAuthnRequest, about: "The XML is in ISO-8859-1, with an accent in ProviderName.",
		edit: setting("ProviderName", "Café"), recode: toLatin1},
}
