// Package xmlsig makes and checks enveloped XML signatures as SAML profiles them. Every signature in fedrig
// goes through it, and it is tested against xmlsec1 in both directions.
package xmlsig

import (
	"cmp"
	"crypto"
	"encoding/base64"
	"fmt"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
)

const enveloped = urn.DSig + "enveloped-signature"

// Options vary a signature. The zero value is what SAML recommends.
type Options struct {
	// Hash signs and, unless Digest is set, digests. The default is SHA-256.
	Hash, Digest crypto.Hash
	// Canonicalization defaults to Exclusive.
	Canonicalization string
	// InclusivePrefixes is the InclusiveNamespaces list, such as "xs".
	InclusivePrefixes string
	// Prefix names the signature's namespace; the default is "ds". DefaultNamespace uses no prefix.
	Prefix           string
	DefaultNamespace bool
	// Edit may change SignedInfo just before it is signed, to make an unusual or a wrong signature.
	Edit func(signedInfo *etree.Element)
}

// Sign puts a signature into el, where the schema of el wants it, and returns that Signature element. Its
// KeyInfo and SignatureValue are not signed, and may be changed afterwards. Every prefix that el uses must be
// declared on it or on an ancestor. Write the result with xmlread.Bytes.
func Sign(el *etree.Element, key keys.Pair, options Options) (*etree.Element, error) {
	algorithm := cmp.Or(options.Canonicalization, Exclusive)
	content, err := canonicalContent(el, nil, algorithm, options.InclusivePrefixes)
	if err != nil {
		return nil, err
	}
	prefix, declaration := cmp.Or(options.Prefix, "ds")+":", "xmlns:"+cmp.Or(options.Prefix, "ds")
	if options.DefaultNamespace {
		prefix, declaration = "", "xmlns"
	}
	method := func(parent *etree.Element, name, algorithm string) *etree.Element {
		child := parent.CreateElement(prefix + name)
		child.CreateAttr("Algorithm", algorithm)
		return child
	}
	signature := etree.NewElement(prefix + "Signature")
	signature.CreateAttr(declaration, urn.DSig)
	signedInfo := signature.CreateElement(prefix + "SignedInfo")
	method(signedInfo, "CanonicalizationMethod", algorithm)
	method(signedInfo, "SignatureMethod", Algorithm(key, options.Hash))
	reference := signedInfo.CreateElement(prefix + "Reference")
	if id := ID(el); id != "" {
		reference.CreateAttr("URI", "#"+id)
	} else {
		reference.CreateAttr("URI", "")
	}
	transforms := reference.CreateElement(prefix + "Transforms")
	method(transforms, "Transform", enveloped)
	if transform := method(transforms, "Transform", algorithm); options.InclusivePrefixes != "" {
		list := transform.CreateElement("ec:InclusiveNamespaces")
		list.CreateAttr("xmlns:ec", Exclusive)
		list.CreateAttr("PrefixList", options.InclusivePrefixes)
	}
	digest := namesOf(cmp.Or(options.Digest, options.Hash))
	method(reference, "DigestMethod", digest.digest)
	reference.CreateElement(prefix + "DigestValue").SetText(base64.StdEncoding.EncodeToString(sum(digest.hash, content)))
	el.InsertChildAt(position(el), signature)

	if options.Edit != nil {
		options.Edit(signedInfo)
	}
	signed, err := canonicalSignedInfo(signedInfo, algorithm, "")
	if err != nil {
		return nil, err
	}
	value, err := SignBytes(signed, key, options.Hash)
	if err != nil {
		return nil, fmt.Errorf("signing the %s: %w", el.Tag, err)
	}
	signature.CreateElement(prefix + "SignatureValue").SetText(base64.StdEncoding.EncodeToString(value))
	signature.CreateElement(prefix + "KeyInfo").CreateElement(prefix + "X509Data").CreateElement(prefix + "X509Certificate").
		SetText(base64.StdEncoding.EncodeToString(key.Certificate.Raw))
	return signature, nil
}

// ID returns the identifier by which a signature refers to el, in SAML 2.0 or 1.1.
func ID(el *etree.Element) string {
	switch xmlread.Namespace(el, el.Space) {
	case urn.Assertion1, urn.Protocol1:
		return xmlread.Attr(el, el.Tag+"ID")
	}
	return xmlread.Attr(el, "ID")
}

func position(el *etree.Element) int {
	if xmlread.Is(el, urn.Assertion1, "Assertion") {
		return len(el.Child)
	}
	if issuer := xmlread.Child(el, urn.Assertion, "Issuer"); issuer != nil {
		return issuer.Index() + 1
	}
	return 0
}

// canonicalContent drops comments whatever the algorithm, since a same-document reference never selects them.
func canonicalContent(el, signature *etree.Element, algorithm, prefixList string) ([]byte, error) {
	c, err := newCanonicalizer(algorithm, prefixList)
	if err != nil {
		return nil, err
	}
	c.omit, c.comments = signature, false
	return c.bytes(el)
}

func canonicalSignedInfo(signedInfo *etree.Element, algorithm, prefixList string) ([]byte, error) {
	c, err := newCanonicalizer(algorithm, prefixList)
	if err != nil {
		return nil, err
	}
	return c.bytes(signedInfo)
}
