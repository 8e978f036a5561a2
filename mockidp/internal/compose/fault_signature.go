package compose

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"math/big"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/mock/respell"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

var signatureFaults = []Fault{
	{"unsigned", anyKind, "Nothing is signed.", signOnly(signNothing)},
	{"wrongKey", anyKind, "The signatures are by a key that is not in the metadata, whose certificate is in KeyInfo.", useStranger},
	{"wrongKeyRightCertificate", anyKind, "The signatures are by an unknown key, and KeyInfo shows the trusted certificate.", func(d *draft) {
		trusted := d.Key.Certificate
		useStranger(d)
		d.Key.Certificate = trusted
	}},
	{"wrongKeyBothCertificates", anyKind, "The signatures are by an unknown key, and KeyInfo has its certificate and then the trusted one.", func(d *draft) {
		trusted := encode(d.Key.Certificate.Raw)
		all(useStranger, inSignature("KeyInfo/X509Data", func(_ *draft, data *etree.Element) {
			addBeside(data, "X509Certificate").SetText(trusted)
		}))(d)
	}},
	{"wrongKeySameName", anyKind, "The signatures are by an unknown key whose certificate has the trusted one's name, serial number and dates.", func(d *draft) {
		trusted := d.Key.Certificate
		all(useStranger, func(d *draft) {
			d.recertify(trusted.RawSubject, trusted.SerialNumber, trusted.NotBefore, trusted.NotAfter)
		})(d)
	}},

	{"brokenSignatures", anyKind, "One bit of each XML SignatureValue is wrong.", inSignature("SignatureValue", flipBit)},
	{"brokenResponseSignature", responses, "The response's signature is wrong; the assertion's is right.",
		all(signOnly(SignBoth), at(finished, each("Signature/SignatureValue", flipBit)))},
	{"brokenAssertionSignature", responses, "The assertion's signature is wrong; the response's, which covers it, is right.",
		all(signOnly(SignBoth), at(assertionSigned, each("Assertion/Signature/SignatureValue", flipBit)))},
	{"emptySignatureValue", anyKind, "SignatureValue is empty.", inSignature("SignatureValue", func(_ *draft, el *etree.Element) { el.SetText("") })},
	{"noSignatureValue", anyKind, "SignatureValue is left out.", inSignature("SignatureValue", func(_ *draft, el *etree.Element) { detach(el) })},
	{"emptySignature", anyKind, "The Signature element has no content.", inSignature(self, func(_ *draft, el *etree.Element) { el.Child = nil })},
	{"unknownSignatureMethod", anyKind, "SignatureMethod is one that does not exist, with a made-up value.", all(
		inSignature("SignedInfo/SignatureMethod", func(_ *draft, el *etree.Element) { el.CreateAttr("Algorithm", "urn:fedrig:algorithm:none") }),
		inSignature("SignatureValue", func(_ *draft, el *etree.Element) { el.SetText("AAAA") }))},
	{"hmacSignature", anyKind, "The signature is an HMAC whose secret is the public certificate.", inSignature(self, signWithHMAC)},
	{"noReference", anyKind, "The signature is the trusted key's, but refers to nothing.", beforeSigning("Reference", detach)},
	{"twoReferences", anyKind, "The signature has its Reference twice.",
		beforeSigning("Reference", func(el *etree.Element) { insertAfter(el, el.Copy()) })},

	{"noKeyInfo", anyKind, "The signatures have no KeyInfo.", inSignature("KeyInfo", func(_ *draft, el *etree.Element) { detach(el) })},
	{"bareKey", anyKind, "KeyInfo holds the RSA key and no certificate.", inSignature("KeyInfo", showBareKey)},
	{"keyName", anyKind, "KeyInfo holds a KeyName before the certificate.", inSignature("KeyInfo", func(_ *draft, el *etree.Element) {
		name := addBeside(el, "KeyName")
		name.SetText("signing-key-1")
		el.InsertChildAt(0, name)
	})},
	{"reissuedCertificate", anyKind, "KeyInfo has a new certificate for the trusted key.", reissue(-time.Hour, 365*24*time.Hour)},
	{"expiredCertificate", anyKind, "KeyInfo has an expired certificate for the trusted key.", reissue(-730*24*time.Hour, -365*24*time.Hour)},

	{"inclusiveNamespaces", anyKind, "The canonicalization has an InclusiveNamespaces list.", func(d *draft) {
		d.signing.InclusivePrefixes = "#default saml samlp ds xs xsi"
		needSignature(d)
	}},
	{"canonicalizationWithComments", anyKind, "The canonicalization is the exclusive one with comments.", func(d *draft) {
		d.signing.Canonicalization = xmlsig.ExclusiveWithComments
		needSignature(d)
	}},
	{"wrappedBase64", anyKind, "SignatureValue and the certificate are broken into lines.", wrapSignature("\n")},
	{"indentedBase64", anyKind, "SignatureValue and the certificate are broken into lines, indented by spaces and tabs.", wrapSignature("\n  \t ")},
	{"base64CarriageReturns", anyKind, "The lines of SignatureValue and the certificate end in &#13;.", all(wrapSignature("\r\n"),
		rewrite(func(_ *draft, xml []byte) []byte { return []byte(strings.ReplaceAll(string(xml), "&#xD;", "&#13;")) }))},
	{"spacedDigest", anyKind, "DigestValue is on a line of its own.",
		beforeSigning("Reference/DigestValue", func(el *etree.Element) { el.SetText("\n  " + el.Text() + "\n") })},
}

func encode(data []byte) string { return base64.StdEncoding.EncodeToString(data) }

func signOnly(what string) change { return func(d *draft) { d.Sign = what } }

func useStranger(d *draft) {
	stranger, err := d.Stranger()
	if err != nil {
		d.fail(err)
		return
	}
	d.Key = stranger
}

func needSignature(d *draft) {
	at(finished, func(d *draft) {
		if d.signatures == 0 {
			d.cannot("the message has no XML signature")
		}
	})(d)
}

// inSignature edits a part of each XML signature as soon as it is made.
func inSignature(path string, edit func(*draft, *etree.Element)) change {
	return func(d *draft) {
		needSignature(d)
		fault := d.fault
		d.withSignature = append(d.withSignature, func(signature *etree.Element) {
			d.fault = fault
			if el := signature.FindElement(path); el != nil {
				edit(d, el)
			} else {
				d.cannot("the signature has no %s", path)
			}
		})
	}
}

// beforeSigning edits a part of each SignedInfo before it is signed.
func beforeSigning(path string, edit func(*etree.Element)) change {
	return func(d *draft) {
		needSignature(d)
		if d.signing.Edit != nil {
			d.cannot("an earlier fault changes SignedInfo too")
		}
		d.signing.Edit = func(signedInfo *etree.Element) { edit(signedInfo.FindElement(path)) }
	}
}

func flipBit(d *draft, el *etree.Element) {
	value, err := xmlread.Base64(el.Text())
	if err != nil || len(value) == 0 {
		d.cannot("%s has no value to change", el.Tag)
		return
	}
	value[len(value)/2] ^= 1
	el.SetText(encode(value))
}

func signWithHMAC(d *draft, signature *etree.Element) {
	method, value := signature.FindElement("SignedInfo/SignatureMethod"), signature.SelectElement("SignatureValue")
	if method == nil || value == nil {
		d.cannot("the signature is incomplete")
		return
	}
	method.CreateAttr("Algorithm", "http://www.w3.org/2001/04/xmldsig-more#hmac-sha256")
	signedInfo, err := xmlsig.ExclusiveBytes(method.Parent())
	d.fail(err)
	mac := hmac.New(sha256.New, keys.CertificatePEM(d.Key.Certificate))
	mac.Write(signedInfo)
	value.SetText(encode(mac.Sum(nil)))
}

func showBareKey(d *draft, keyInfo *etree.Element) {
	if err := respell.BareKey(keyInfo, d.Key.Key.Public()); err != nil {
		d.cannot("%v", err)
	}
}

func reissue(from, until time.Duration) change {
	return all(needSignature, func(d *draft) {
		d.recertify(d.Key.Certificate.RawSubject, big.NewInt(d.Now.Unix()), d.Now.Add(from), d.Now.Add(until))
	})
}

// recertify gives the signing key another self-signed certificate.
func (d *draft) recertify(subject []byte, serial *big.Int, notBefore, notAfter time.Time) {
	template := &x509.Certificate{RawSubject: subject, SerialNumber: serial, NotBefore: notBefore, NotAfter: notAfter}
	der, err := x509.CreateCertificate(rand.Reader, template, template, d.Key.Key.Public(), d.Key.Key)
	if err == nil {
		d.Key.Certificate, err = x509.ParseCertificate(der)
	}
	d.fail(err)
}

func wrapSignature(lineEnd string) change {
	return inSignature(self, func(_ *draft, signature *etree.Element) { respell.SignatureLines(signature, lineEnd) })
}
