package xmlsig

import (
	"bytes"
	"crypto"
	"crypto/x509"
	"errors"
	"fmt"
	"math"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// Errors that callers tell apart.
var (
	ErrUnsigned = errors.New("it is not signed")
	ErrAltered  = errors.New("its content was changed after it was signed")
)

// Verified is a valid signature and what it covers. Read from it, never from the element as received.
type Verified struct {
	Signer
	// Content is the canonical XML that was digested: no comments, and not the signature itself.
	Content []byte
}

// Element parses Content.
func (v Verified) Element() (*etree.Element, error) {
	return xmlread.Limits{Bytes: math.MaxInt, Depth: math.MaxInt, Elements: math.MaxInt}.Parse(v.Content)
}

// IsSigned reports whether el has a Signature as a direct child.
func IsSigned(el *etree.Element) bool { return xmlread.Child(el, urn.DSig, "Signature") != nil }

// Verify checks the signature that is a direct child of el and refers to el, against each trusted key. KeyInfo
// is never consulted. To check an assertion inside a signed response, pass the assertion as it was received.
func Verify(el *etree.Element, trusted []*x509.Certificate) (Verified, error) {
	if !IsSigned(el) {
		return Verified{}, ErrUnsigned
	}
	var parts finder
	signature := parts.one(el, "Signature")
	signedInfo := parts.one(signature, "SignedInfo")
	canonicalization := parts.one(signedInfo, "CanonicalizationMethod")
	method := parts.one(signedInfo, "SignatureMethod")
	reference := parts.one(signedInfo, "Reference")
	digestMethod := parts.one(reference, "DigestMethod")
	digestValue := parts.base64(reference, "DigestValue")
	value := parts.base64(signature, "SignatureValue")
	if parts.err != nil {
		return Verified{}, parts.err
	}
	uri := xmlread.Attr(reference, "URI")
	if wholeDocument := uri == "" && el.Parent() == nil; !wholeDocument && (ID(el) == "" || uri != "#"+ID(el)) {
		return Verified{}, fmt.Errorf("its signature refers to %q, not to the %s that holds it", uri, el.Tag)
	}

	// The signature comes before the digest, so that a stranger cannot make us canonicalize a large message.
	signed, err := canonicalSignedInfo(signedInfo, xmlread.Attr(canonicalization, "Algorithm"), prefixList(canonicalization))
	if err != nil {
		return Verified{}, err
	}
	signer, err := VerifyBytes(signed, value, xmlread.Attr(method, "Algorithm"), trusted)
	if err != nil {
		return Verified{}, err
	}
	hash, err := HashOf(xmlread.Attr(digestMethod, "Algorithm"))
	if err != nil {
		return Verified{}, err
	}
	content, err := transform(el, signature, xmlread.Child(reference, urn.DSig, "Transforms"))
	if err != nil {
		return Verified{}, err
	}
	if !bytes.Equal(sum(hash, content), digestValue) {
		return Verified{}, ErrAltered
	}
	if hash == crypto.SHA1 && signer.Weakness == "" {
		signer.Weakness = "it is digested with SHA-1"
	}
	return Verified{signer, content}, nil
}

func transform(el, signature, list *etree.Element) ([]byte, error) {
	transforms := xmlread.Children(list, urn.DSig, "Transform")
	if len(transforms) == 0 || len(transforms) > 2 || xmlread.Attr(transforms[0], "Algorithm") != enveloped {
		return nil, errors.New("its signature's transforms are not enveloped-signature and one canonicalization")
	}
	if len(transforms) == 1 {
		return canonicalContent(el, signature, Inclusive, "")
	}
	return canonicalContent(el, signature, xmlread.Attr(transforms[1], "Algorithm"), prefixList(transforms[1]))
}

func prefixList(method *etree.Element) string {
	return xmlread.Attr(xmlread.Child(method, Exclusive, "InclusiveNamespaces"), "PrefixList")
}

// Certificates returns those that a KeyInfo child of holder carries, which vouch for nothing.
func Certificates(holder *etree.Element) ([]*x509.Certificate, error) {
	var found []*x509.Certificate
	var problems []error
	for _, data := range xmlread.Children(xmlread.Child(holder, urn.DSig, "KeyInfo"), urn.DSig, "X509Data") {
		for _, el := range xmlread.Children(data, urn.DSig, "X509Certificate") {
			certificates, err := keys.ParseCertificates([]byte(xmlread.Text(el)))
			found, problems = append(found, certificates...), append(problems, err)
		}
	}
	return found, errors.Join(problems...)
}

// finder keeps the first error, so that a run of lookups needs one check.
type finder struct{ err error }

func (f *finder) one(parent *etree.Element, name string) *etree.Element {
	found := xmlread.Children(parent, urn.DSig, name)
	if len(found) == 1 {
		return found[0]
	}
	if f.err == nil {
		f.err = fmt.Errorf("its signature is malformed: %s holds %d %s elements, not one", parent.Tag, len(found), name)
	}
	return nil
}

func (f *finder) base64(parent *etree.Element, name string) []byte {
	value, err := xmlread.Base64(xmlread.Text(f.one(parent, name)))
	if err != nil && f.err == nil {
		f.err = fmt.Errorf("its signature is malformed: %s: %w", name, err)
	}
	return value
}
