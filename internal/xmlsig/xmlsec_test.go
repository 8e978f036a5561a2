package xmlsig_test

import (
	"crypto"
	"crypto/x509"
	"fmt"
	"strings"
	"testing"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// awkward holds what canonicalizers get wrong: inherited, unused and undone namespaces, attributes whose order by
// namespace differs from their order by name, escapes, line ends in attributes, comments and instructions.
const awkward = `<p:Response xmlns:p="` + urn.Protocol + `" xmlns:ns2="` + urn.Assertion + `" xmlns="urn:default" xmlns:xs="` + urn.XS +
	`" xmlns:unused="urn:unused" xml:lang="en" ID="_r">
  <ns2:Assertion ID="_a" z="1" a="line
break&#10;&#9;&quot;>'"><ns2:Issuer>idp</ns2:Issuer>%s
    <ns2:Value xmlns:xsi="` + urn.XSI + `" xmlns:x500="urn:x500" x500:Encoding="LDAP" xsi:type="xs:string">a&#xD;
b &amp; &lt;é&gt; <![CDATA[<c>]]><!-- note --> 𝄞</ns2:Value>
    <plain><undone xmlns=""><inner/></undone></plain><?target some data?>
  </ns2:Assertion></p:Response>`

func assertionIn(t testing.TB, document []byte) (root, assertion *etree.Element) {
	t.Helper()
	root, err := xmlread.Parse(document)
	if err != nil {
		t.Fatal(err)
	}
	return root, xmlread.Child(root, urn.Assertion, "Assertion")
}

type signatureCase struct {
	kind    keys.Kind
	options xmlsig.Options
}

var signatureCases = map[string]signatureCase{
	"rsa-sha256":       {keys.RSA, xmlsig.Options{}},
	"rsa-sha384":       {keys.RSA, xmlsig.Options{Hash: crypto.SHA384}},
	"rsa-sha512":       {keys.RSA, xmlsig.Options{Hash: crypto.SHA512, DefaultNamespace: true}},
	"rsa-sha1":         {keys.RSA, xmlsig.Options{Hash: crypto.SHA1}},
	"ecdsa-sha256":     {keys.ECDSA, xmlsig.Options{}},
	"ecdsa-sha384":     {keys.ECDSA, xmlsig.Options{Hash: crypto.SHA384}},
	"ecdsa-sha512":     {keys.ECDSA, xmlsig.Options{Hash: crypto.SHA512}},
	"prefix list":      {keys.RSA, xmlsig.Options{InclusivePrefixes: "xs #default"}},
	"with comments":    {keys.RSA, xmlsig.Options{Canonicalization: xmlsig.ExclusiveWithComments}},
	"inclusive":        {keys.RSA, xmlsig.Options{Canonicalization: xmlsig.Inclusive}},
	"inclusive in 1.1": {keys.RSA, xmlsig.Options{Canonicalization: xmlsig.Inclusive11}},
}

func TestXmlsecVerifiesWhatWeSign(t *testing.T) {
	for name, c := range signatureCases {
		t.Run(name, func(t *testing.T) {
			key := xmlcheck.Key(t, c.kind, "signer")
			root, assertion := assertionIn(t, fmt.Appendf(nil, awkward, ""))
			assertion.CreateElement("ns2:Control").SetText("bell \a and \xff")
			if _, err := xmlsig.Sign(assertion, key, c.options); err != nil {
				t.Fatal(err)
			}
			xmlcheck.Signatures(t, xmlread.Bytes(root), key.Certificate)
			if _, err := xmlcheck.Verify(t, xmlread.Bytes(root), xmlcheck.Key(t, c.kind, "stranger").Certificate); err == nil {
				t.Fatal("xmlsec1 accepts a stranger's key, so it checks nothing")
			}
		})
	}
}

func TestWeVerifyWhatXmlsecSigns(t *testing.T) {
	for name, c := range signatureCases {
		t.Run(name, func(t *testing.T) {
			key := xmlcheck.Key(t, c.kind, "signer")
			_, assertion := assertionIn(t, fmt.Appendf(nil, awkward, ""))
			template, err := xmlsig.Sign(assertion, key, c.options)
			if err != nil {
				t.Fatal(err)
			}
			template.FindElement(".//DigestValue").SetText("")
			template.SelectElement("SignatureValue").SetText("")
			template.RemoveChild(template.SelectElement("KeyInfo"))
			unsigned := xmlcheck.File(t, fmt.Appendf(nil, awkward, xmlread.Bytes(template.Copy())))
			args := append([]string{"--sign", "--privkey-pem", xmlcheck.KeyFile(t, key)}, xmlcheck.IDFlags()...)
			signed, err := xmlcheck.Run(t, "xmlsec1", append(args, unsigned)...)
			if err != nil {
				t.Fatal(err)
			}

			// xmlsec1 wrote the attribute normalized; a signer that passes the text through leaves the line end in it.
			_, assertion = assertionIn(t, []byte(strings.Replace(string(signed), "line break", "line\r\nbreak", 1)))
			trusted := []*x509.Certificate{xmlcheck.Key(t, keys.RSA, "stranger").Certificate, key.Certificate}
			verified, err := xmlsig.Verify(assertion, trusted)
			if err != nil {
				t.Fatalf("%v\n%s", err, signed)
			}
			if weak := c.options.Hash == crypto.SHA1; weak != (verified.Weakness != "") || verified.Certificate != key.Certificate {
				t.Errorf("weakness %q, signer %v", verified.Weakness, verified.Certificate.Subject)
			}
		})
	}
}
