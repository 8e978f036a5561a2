package compose

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/xmlenc"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// draft is a message in the making. Its Spec is a copy, which dialects and faults may change.
type draft struct {
	Spec
	root *etree.Element
	// assertion is the genuine one, in the clear, or nil.
	assertion *etree.Element
	style     style
	signing   xmlsig.Options
	// withSignature edits each XML signature once it is made.
	withSignature []func(signature *etree.Element)
	signatures    int
	// plaintextOf gives the bytes to encrypt for an element.
	plaintextOf func(*etree.Element) []byte
	plaintext   []string
	later       [stages][]change
	rewrites    []func([]byte) []byte
	wire        wire

	fault string // the one being applied
	err   error
}

// Compose makes the message. It fails rather than send one on which a fault had no effect.
func Compose(spec Spec) (*Message, error) {
	d := &draft{Spec: spec, plaintextOf: xmlread.Bytes, style: newStyle(spec.Kind)}
	d.build()
	if shape := dialects[spec.Dialect]; shape != nil && spec.Kind != Response11 {
		shape(d)
	}
	d.Sign = cmp.Or(d.Sign, SignBoth)
	for _, name := range spec.Faults {
		d.apply(name)
	}
	all(
		func(d *draft) { d.style.applyToMessage(d.root) },
		(*draft).encryptContent,
		(*draft).signAssertions, reach(assertionSigned),
		(*draft).encryptAssertions, reach(assertionEncrypted),
		(*draft).signMessage, reach(finished),
	)(d)
	if d.err != nil {
		return nil, d.err
	}
	return d.message(spec)
}

func (d *draft) apply(name string) {
	d.fault = name
	fault, known := Find(name)
	switch {
	case !known:
		d.cannot("there is no such fault")
	case fault.Kinds&d.Kind == 0:
		d.cannot("it changes a %s, and this message is a %s", strings.Join(fault.Kinds.Names(), " or a "), d.Kind.Names()[0])
	default:
		all(fault.change)(d)
	}
}

func reach(s stage) change { return func(d *draft) { all(d.later[s]...)(d) } }

func (d *draft) fail(err error) { d.err = cmp.Or(d.err, err) }

func (d *draft) assertionIDName() string {
	if d.Kind == Response11 {
		return "AssertionID"
	}
	return "ID"
}

func (d *draft) signAssertions() {
	if d.Sign == SignAssertion || d.Sign == SignBoth {
		for _, assertion := range d.root.SelectElements(theAssertion) {
			d.sign(assertion)
		}
	}
}

// signsMessage reports whether the message itself gets a signature, in its XML or in its query.
func (d *draft) signsMessage() bool {
	return d.Sign != signNothing && (d.Sign != SignAssertion || d.assertion == nil)
}

func (d *draft) signMessage() {
	if d.signsMessage() && d.Binding != Redirect {
		d.sign(d.root)
	}
}

func (d *draft) sign(el *etree.Element) {
	options := d.signing
	options.Hash = d.Hash
	signature, err := xmlsig.Sign(el, d.Key, options)
	if err != nil {
		d.fail(err)
		return
	}
	d.signatures++
	for _, edit := range d.withSignature {
		edit(signature)
	}
}

func (d *draft) encryptContent() {
	if d.Encrypt.NameID {
		for _, nameID := range slices.Concat(d.root.FindElements(theNameID), d.root.SelectElements("NameID")) {
			d.encrypt("EncryptedID", nameID)
		}
	}
	if d.Encrypt.Attributes {
		for _, attribute := range d.root.FindElements(theAttributes) {
			d.encrypt("EncryptedAttribute", attribute)
		}
	}
}

func (d *draft) encryptAssertions() {
	if d.Encrypt.Assertion {
		for _, assertion := range d.root.SelectElements(theAssertion) {
			d.encrypt("EncryptedAssertion", assertion)
		}
	}
}

func (d *draft) encrypt(wrapperName string, el *etree.Element) {
	if d.Kind == Response11 {
		d.fail(errors.New("SAML 1.1 has no encryption"))
		return
	}
	if d.Encrypt.For == nil {
		d.fail(fmt.Errorf("cannot encrypt for %s: register metadata that has an RSA encryption key", d.Audience))
		return
	}
	plain := d.plaintextOf(el)
	wrapper, err := xmlenc.EncryptBytes(wrapperName, plain, d.Encrypt.For, d.Encrypt.Options)
	if err != nil {
		d.fail(err)
		return
	}
	d.plaintext = append(d.plaintext, string(plain))
	if el == d.assertion {
		d.assertion = xmlread.Detach(el)
	}
	replace(el, wrapper)
}

func walk(el *etree.Element, visit func(*etree.Element)) {
	visit(el)
	for _, child := range el.ChildElements() {
		walk(child, visit)
	}
}
