package mocksp

import (
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
)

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
	{name: "longFractions", harmless: true, on: onAny, about: "IssueInstant has seven decimal places.", edit: issuedAt(func(t time.Time) string {
		return t.Format("2006-01-02T15:04:05.0000000Z")
	})},
	{name: "zoneOffsets", harmless: true, on: onAny, about: "IssueInstant is local time at -05:00.", edit: issuedAt(func(t time.Time) string {
		return t.In(time.FixedZone("", -5*60*60)).Format(time.RFC3339)
	})},
	{name: "noZones", harmless: true, on: onAny, about: "IssueInstant has no zone.", edit: issuedAt(func(t time.Time) string {
		return t.Format("2006-01-02T15:04:05")
	})},
	{name: "wrongDestination", on: onAny, about: "Destination is another site's.", edit: setting("Destination", "https://other-idp.example.test/saml")},
	{name: "noDestination", on: onBrowserMessage, via: byBrowser, signs: true, about: "A signed message has no Destination.", edit: without("Destination")},
	{name: "optionalDestination", harmless: true, on: onAny, about: "Destination is left out where SAML allows that: unsigned, or by SOAP.", edit: func(d *draft) {
		if !d.sign || d.via == SOAP {
			without("Destination")(d)
		}
	}},
	{name: "wrongIssuer", on: onAny, about: "The issuer is an entity that nobody registered.", edit: editing("Issuer", func(el *etree.Element) {
		el.SetText("urn:example:unknown-sp")
	})},
	{name: "upperCaseIssuer", on: onAny, about: "The last part of the issuer is in capitals, or in small letters if it had only capitals.", edit: editing("Issuer", func(el *etree.Element) {
		last := urn.Short(strings.TrimRight(el.Text(), "/"))
		at, other := strings.LastIndex(el.Text(), last), strings.ToUpper(last)
		if other == last {
			other = strings.ToLower(last)
		}
		el.SetText(el.Text()[:at] + other + el.Text()[at+len(last):])
	})},
	{name: "entityIssuerFormat", harmless: true, on: onAny, about: "The Issuer states the entity format.", edit: editing("Issuer", func(el *etree.Element) {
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

	{name: "otherNameID", on: onLogout, about: "The NameID is somebody else's.", edit: editing("NameID", func(el *etree.Element) {
		el.SetText("other-" + el.Text())
	})},
	{name: "otherSessionIndex", on: onLogout, about: "The SessionIndex is of no session.", edit: editing("SessionIndex", func(el *etree.Element) {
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
