package xmlsig_test

import (
	"bytes"
	"crypto/x509"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"
	"pgregory.net/rapid"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

func signedDocument(t testing.TB, options xmlsig.Options) (document, content []byte, trusted []*x509.Certificate) {
	t.Helper()
	key := xmlcheck.Key(t, keys.RSA, "signer")
	root, assertion := assertionIn(t, fmt.Appendf(nil, awkward, ""))
	if _, err := xmlsig.Sign(assertion, key, options); err != nil {
		t.Fatal(err)
	}
	trusted = []*x509.Certificate{key.Certificate}
	verified, _ := xmlsig.Verify(assertion, trusted)
	return xmlread.Bytes(root), verified.Content, trusted
}

func TestRefusals(t *testing.T) {
	document, _, trusted := signedDocument(t, xmlsig.Options{})
	edited := func(edit func(*etree.Element)) []byte {
		document, _, _ := signedDocument(t, xmlsig.Options{Edit: edit})
		return document
	}
	for want, document := range map[string][]byte{
		"not signed":         fmt.Appendf(nil, awkward, ""),
		"changed after":      bytes.Replace(document, []byte(">idp<"), []byte(">idq<"), 1),
		"not made by":        bytes.Replace(document, []byte("rsa-sha256"), []byte("rsa-sha512"), 1),
		"not supported":      bytes.Replace(document, []byte("rsa-sha256"), []byte("hmac-sha256"), 1),
		"not to the Asserti": edited(func(el *etree.Element) { el.SelectElement("Reference").CreateAttr("URI", "#_r") }),
		`refers to ""`:       edited(func(el *etree.Element) { el.SelectElement("Reference").CreateAttr("URI", "") }),
		"2 Reference":        edited(func(el *etree.Element) { el.AddChild(el.SelectElement("Reference").Copy()) }),
		"SignatureValue: ":   bytes.Replace(document, []byte("SignatureValue>"), []byte("SignatureValue>!"), 1),
		"transforms are not": edited(func(el *etree.Element) { el.FindElement(".//Transforms").Child = nil }),
		"are not enveloped":  edited(func(el *etree.Element) { el.FindElement(".//Transform").CreateAttr("Algorithm", xmlsig.Exclusive) }),
		"one canonicalization": edited(func(el *etree.Element) {
			el.FindElement(".//Transforms").AddChild(el.FindElement(".//Transform[2]").Copy())
		}),
		"not one that SAML a": edited(func(el *etree.Element) { el.FindElement(".//Transform[2]").CreateAttr("Algorithm", "urn:xslt") }),
	} {
		_, assertion := assertionIn(t, document)
		if _, err := xmlsig.Verify(assertion, trusted); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	_, assertion := assertionIn(t, document)
	if _, err := xmlsig.Verify(assertion, []*x509.Certificate{xmlcheck.Key(t, keys.RSA, "stranger").Certificate}); !errors.Is(err, xmlsig.ErrUntrusted) {
		t.Errorf("a key that only KeyInfo vouches for: %v", err)
	}
}

func TestTrustIsInTheKeyNotTheCertificate(t *testing.T) {
	document, _, _ := signedDocument(t, xmlsig.Options{})
	expired, err := keys.Certify(xmlcheck.Key(t, keys.RSA, "signer").Key, "old", time.Unix(0, 0), time.Unix(1, 0))
	if err != nil {
		t.Fatal(err)
	}
	_, assertion := assertionIn(t, document)
	value := assertion.FindElement(".//SignatureValue")
	value.SetText("\n  " + value.Text()[:10] + "\r\n\t " + value.Text()[10:] + "\n")
	if _, err := xmlsig.Verify(assertion, []*x509.Certificate{expired.Certificate}); err != nil {
		t.Fatal(err)
	}
}

// checkOnlySignedContent is the key property: whatever verifies is, byte for byte, what was signed.
func checkOnlySignedContent(fail func(string, ...any), document, content []byte, trusted []*x509.Certificate) {
	root, err := xmlread.Parse(document)
	if err != nil {
		return
	}
	for _, el := range append(root.FindElements(".//*"), root) {
		if verified, err := xmlsig.Verify(el, trusted); err == nil && !bytes.Equal(verified.Content, content) {
			fail("verified other content:\n%s", verified.Content)
		}
	}
}

func TestNoEditVerifiesAsOtherContent(t *testing.T) {
	document, content, trusted := signedDocument(t, xmlsig.Options{})
	xmlcheck.Property(t, func(t *rapid.T) {
		checkOnlySignedContent(t.Fatalf, xmlcheck.Mutate(t, document), content, trusted)
	})
}

func FuzzVerify(f *testing.F) {
	document, content, trusted := signedDocument(f, xmlsig.Options{})
	f.Add(uint16(0), uint8(0), []byte(nil))
	f.Add(uint16(bytes.Index(document, []byte("idp<"))+1), uint8(0), []byte("<!---->"))
	f.Add(uint16(bytes.Index(document, []byte("<ds:SignedInfo"))), uint8(0), []byte(`<a xmlns="`+urn.Assertion+`" ID="_a"/>`))
	f.Fuzz(func(t *testing.T, at uint16, cut uint8, insert []byte) {
		start := int(at) % len(document)
		edited := bytes.Join([][]byte{document[:start], insert, document[min(start+int(cut), len(document)):]}, nil)
		checkOnlySignedContent(t.Fatalf, edited, content, trusted)
	})
}
