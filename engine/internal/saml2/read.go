package saml2

import (
	"errors"
	"fmt"
	"net/url"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/engine/internal/claim"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlenc"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// Reader reads the messages of one partnership.
type Reader struct{ *claim.Reader }

// ClaimedIssuer returns who a message says it is from, which nothing has verified yet.
func ClaimedIssuer(message *etree.Element) string {
	if issuer := xmlread.Child(message, urn.Assertion, "Issuer"); issuer != nil {
		return xmlread.Text(issuer)
	}
	return xmlread.Text(xmlread.Child(message, urn.Assertion, "Assertion", "Issuer"))
}

// Expect refuses a message that is not the SAML 2.0 message of that name.
func Expect(message *etree.Element, name string) error {
	switch {
	case xmlread.Is(message, urn.Protocol, name):
		return nil
	case xmlread.Namespace(message, message.Space) == urn.Protocol1:
		return refusal.Message("this is a SAML 1.1 message, and this URL takes SAML 2.0")
	}
	return refusal.Message("the message is <%s>, not a SAML 2.0 %s", message.FullTag(), name)
}

// ErrVersion reports a message whose Version is not 2.0.
var ErrVersion = errors.New("its SAML version is not 2.0")

// header checks what every message and assertion has, and the Issuer where there is one.
func (r Reader) header(el *etree.Element, issuerRequired bool) error {
	if xmlread.Attr(el, "ID") == "" {
		return refusal.Message("the %s has no ID", el.Tag)
	}
	if _, err := claim.Time(el, "IssueInstant"); err != nil {
		return err
	}
	issuer, err := claim.AtMostOne(el, urn.Assertion, "Issuer")
	if err != nil {
		return err
	}
	if format := xmlread.Attr(issuer, "Format"); format != "" && format != urn.FormatEntity {
		return refusal.Credential("the Issuer of the %s has the format %q, not entity", el.Tag, format)
	}
	if issuer != nil || issuerRequired {
		if err := r.Issuer(el.Tag, xmlread.Text(issuer)); err != nil {
			return err
		}
	}
	if got := xmlread.Attr(el, "Version"); got != version {
		return errors.Join(ErrVersion, refusal.Message("the %s has the SAML version %q, not 2.0", el.Tag, got))
	}
	return nil
}

// destination checks that a message was meant for this URL. A signed one from the browser must say so.
func destination(el *etree.Element, receivedAt string, required bool) error {
	got, present := xmlread.LookupAttr(el, "Destination")
	if !present && required {
		return refusal.Message("the signed %s has no Destination", el.Tag)
	}
	if present && !SameURL(got, receivedAt) {
		return refusal.Credential("the %s has the Destination %q, not %q", el.Tag, got, receivedAt)
	}
	return nil
}

// SameURL compares exactly, but for the case of the host and a port that is the scheme's usual one.
func SameURL(a, b string) bool {
	if a == b {
		return true
	}
	first, firstErr := url.Parse(a)
	second, secondErr := url.Parse(b)
	return firstErr == nil && secondErr == nil && web.Origin(a) != "" && web.Origin(a) == web.Origin(b) &&
		first.RequestURI() == second.RequestURI() && first.Fragment == second.Fragment && first.User == nil && second.User == nil
}

// Carried checks whichever signature the binding carries and the Destination, and returns the part to read.
// An unsigned message passes only where a signature is not required.
func (r Reader) Carried(message binding.Message, receivedAt string, signatureRequired bool) (*etree.Element, error) {
	el, signed := message.Root, true
	var err error
	switch {
	case len(r.Trusted) == 0 && !signatureRequired:
		signed = false
	case message.HasQuerySignature():
		var signer xmlsig.Signer
		signer, err = message.VerifyQuery(r.Trusted)
		err = r.Accept(el.Tag, signer, err)
	case message.Binding == urn.BindingPOST && xmlsig.IsSigned(el):
		el, err = r.Verified(el)
	case signatureRequired:
		err = refusal.Credential("the %s is not signed, and the partnership requires a signature", el.Tag)
	default:
		signed = false
	}
	if err != nil {
		return nil, err
	}
	return el, destination(el, receivedAt, signed)
}

func readStatus(message *etree.Element) (Status, error) {
	el, err := claim.One(message, urn.Protocol, "Status")
	if err != nil {
		return Status{}, err
	}
	code, err := claim.One(el, urn.Protocol, "StatusCode")
	if err != nil {
		return Status{}, err
	}
	status := Status{
		Code: xmlread.Attr(code, "Value"), Second: xmlread.Attr(xmlread.Child(code, urn.Protocol, "StatusCode"), "Value"),
		Message: xmlread.Text(xmlread.Child(el, urn.Protocol, "StatusMessage")),
	}
	if status.Code == "" {
		return status, refusal.Message("the StatusCode has no Value")
	}
	return status, nil
}

// decrypt opens a wrapper that must hold an element of that name. Every failure looks the same from outside.
func (r Reader) decrypt(wrapper *etree.Element, name string) (*etree.Element, error) {
	opened, err := xmlenc.Decrypt(wrapper, r.DecryptionKeys, r.Limits.XML)
	switch {
	case err != nil:
	case opened.Weakness != "" && !r.Signing.AllowWeak:
		err = fmt.Errorf("%s, and the partnership does not switch on signing.allowWeak", opened.Weakness)
	case !xmlread.Is(opened.Element, urn.Assertion, name):
		err = fmt.Errorf("it holds <%s>", opened.Element.FullTag())
	default:
		return opened.Element, nil
	}
	return nil, refusal.Opaque(fmt.Errorf("the %s cannot be decrypted: %w", wrapper.Tag, err))
}

// nameID reads the NameID or the EncryptedID in parent. With neither, its Value is empty.
func (r Reader) nameID(parent *etree.Element, mustBeEncrypted bool) (claim.NameID, error) {
	plain, encrypted := xmlread.Children(parent, urn.Assertion, "NameID"), xmlread.Children(parent, urn.Assertion, "EncryptedID")
	switch {
	case len(plain)+len(encrypted) > 1:
		return claim.NameID{}, refusal.Message("the %s has more than one identifier", parent.Tag)
	case len(encrypted) == 1:
		el, err := r.decrypt(encrypted[0], "NameID")
		return claim.ReadNameID(el), err
	case len(plain) == 0:
		return claim.NameID{}, nil
	case mustBeEncrypted:
		return claim.NameID{}, refusal.Credential("the NameID is not encrypted, and the partnership requires that")
	case len(plain[0].ChildElements()) > 0:
		return claim.NameID{}, refusal.Message("the NameID holds elements, not text alone")
	}
	return claim.ReadNameID(plain[0]), nil
}
