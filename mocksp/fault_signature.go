package mocksp

import (
	"errors"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/mock/respell"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
)

var signatureFaults = []fault{
	{name: "unsigned", on: onAny, about: "The message is not signed, whatever the metadata says."},
	{name: "wrongKey", on: onAny, signs: true, about: "A key that no metadata lists signs, and is the client certificate."},
	{name: "nextKey", harmless: true, on: onAny, signs: true, about: "The next key in the mock's metadata signs."},
	{name: "altered", on: onAny, signs: true, about: "IssueInstant is changed after signing.", tamper: func(d *draft, _ *etree.Element) {
		d.set("IssueInstant", xmlread.FormatTime(d.now.Add(-time.Second)))
	}},
	{name: "alteredQuery", on: onBrowserMessage, via: byRedirect, signs: true, about: "RelayState is changed after signing."},
	{name: "carriageReturn", harmless: true, on: onAny, via: inXML, signs: true, about: "Signed text holds a carriage return.", edit: withHint("one\r\ntwo")},
	{name: "inclusiveNamespaces", harmless: true, on: onAny, via: inXML, signs: true, about: "The signature has an InclusiveNamespaces list.", edit: func(d *draft) {
		d.set("xmlns:xs", urn.XS)
		d.options.InclusivePrefixes = "xs"
	}},
	{name: "reissuedCertificate", harmless: true, on: onAny, via: inXML, signs: true, about: "KeyInfo holds another certificate for the same key.", edit: func(d *draft) {
		if reissued, err := keys.Certify(d.key.Key, "fedrig mock", d.now.Add(-time.Hour), d.now.AddDate(1, 0, 0)); err == nil {
			d.key = reissued
		} else {
			d.problem = err
		}
	}},
	{name: "indentedBase64", harmless: true, on: onAny, via: inXML, signs: true, about: "The signature's base64 values are wrapped and indented.", tamper: spaceSignature},
	{name: "bareKey", harmless: true, on: onAny, via: inXML, signs: true, about: "KeyInfo holds the RSA key and no certificate.", tamper: showBareKey},
	{name: "noKeyInfo", harmless: true, on: onAny, via: inXML, signs: true, about: "The signature has no KeyInfo.", tamper: func(_ *draft, signature *etree.Element) {
		remove(signature.SelectElement("KeyInfo"))
	}},
	{name: "wrapped", on: onAny, via: inXML, signs: true, about: "A message with a new ID carries the signature, and the signed original in its Extensions.", tamper: func(d *draft, _ *etree.Element) {
		original := d.root.Copy()
		remove(original.SelectElement("Signature"))
		d.set("ID", xmlread.NewID())
		d.extensions().AddChild(original)
	}},
}

func spaceSignature(_ *draft, signature *etree.Element) {
	respell.SignatureLines(signature, "\r\n    ")
}

func showBareKey(d *draft, signature *etree.Element) {
	d.problem = errors.Join(d.problem, respell.BareKey(signature.SelectElement("KeyInfo"), d.key.Key.Public()))
}
