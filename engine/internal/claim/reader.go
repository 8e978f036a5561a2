package claim

import (
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// Reader holds a message from a partner to the checks that both protocols make.
type Reader struct {
	*registry.Entry
	Now time.Time
	// Warnings grow as the message is read.
	Warnings []string
}

// Accept turns the result of a signature check into a refusal, unless it is valid and strong enough.
func (r *Reader) Accept(what string, signer xmlsig.Signer, err error) error {
	switch {
	case err != nil:
		return refusal.Credential("the %s is refused: %v", what, err)
	case signer.Weakness != "" && !r.Signing.AllowWeak:
		return refusal.Credential("the %s is refused: %s, and the partnership does not switch on signing.allowWeak", what, signer.Weakness)
	case r.Now.After(signer.Certificate.NotAfter):
		r.Warnings = append(r.Warnings, "the partner's certificate expired on "+signer.Certificate.NotAfter.Format(time.DateOnly)+"; its key is still trusted")
	}
	if end := r.Remote.ValidUntil; !end.IsZero() && r.Now.After(end) {
		r.Warnings = append(r.Warnings, "the partner's metadata was valid until "+end.Format(time.DateOnly)+"; import it again")
	}
	return nil
}

// Verified checks the signature of el and returns what it covers, which alone may be read.
func (r *Reader) Verified(el *etree.Element) (*etree.Element, error) {
	verified, err := xmlsig.Verify(el, r.Trusted)
	if err := r.Accept(el.Tag, verified.Signer, err); err != nil {
		return nil, err
	}
	content, err := verified.Element()
	if err != nil {
		return nil, refusal.Message("the signed %s cannot be read: %v", el.Tag, err)
	}
	// Canonicalization drops the prefixes that only values and encrypted parts use. Every name in content has
	// its own declaration, so putting those back changes none.
	for holder := el; holder != nil; holder = holder.Parent() {
		for _, attr := range holder.Attr {
			if attr.Space == "xmlns" && xmlread.Namespace(content, attr.Key) == "" {
				content.CreateAttr(attr.FullKey(), attr.Value)
			}
		}
	}
	return content, nil
}

// Time reads an attribute that must be there.
func Time(el *etree.Element, name string) (time.Time, error) {
	text, present := xmlread.LookupAttr(el, name)
	if !present {
		return time.Time{}, refusal.Message("the %s has no %s", el.Tag, name)
	}
	parsed, err := xmlread.Time(text)
	if err != nil {
		return time.Time{}, refusal.Message("the %s of the %s: %v", name, el.Tag, err)
	}
	return parsed, nil
}

// Past reads a time that must be there, and must not lie ahead by more than the skew.
func (r *Reader) Past(el *etree.Element, name string) (time.Time, error) {
	at, err := Time(el, name)
	if err == nil && at.After(r.Now.Add(r.SSO.SkewOrDefault())) {
		err = refusal.Credential("the %s is not yet valid: its %s is %s, and the time is %s; check both clocks",
			el.Tag, name, xmlread.FormatTime(at), xmlread.FormatTime(r.Now))
	}
	return at, err
}

// Window checks NotBefore and NotOnOrAfter where el has them, and returns when it stops holding, skew included.
func (r *Reader) Window(el *etree.Element) (time.Time, error) {
	var start time.Time
	var err error
	if _, present := xmlread.LookupAttr(el, "NotBefore"); present {
		if start, err = r.Past(el, "NotBefore"); err != nil {
			return time.Time{}, err
		}
	}
	if _, present := xmlread.LookupAttr(el, "NotOnOrAfter"); !present {
		return time.Time{}, nil
	}
	end, err := Time(el, "NotOnOrAfter")
	if err != nil {
		return time.Time{}, err
	}
	if !r.Now.Before(end.Add(r.SSO.SkewOrDefault())) || !start.Before(end) {
		return time.Time{}, refusal.Credential("the %s has expired: its NotOnOrAfter is %s, and the time is %s",
			el.Tag, xmlread.FormatTime(end), xmlread.FormatTime(r.Now))
	}
	return end.Add(r.SSO.SkewOrDefault()), nil
}

// Audience checks that one restriction names the local entity.
func (r *Reader) Audience(restriction *etree.Element, namespace string) error {
	var named []string
	for _, audience := range xmlread.Children(restriction, namespace, "Audience") {
		if named = append(named, xmlread.Text(audience)); xmlread.Text(audience) == r.Local.EntityID {
			return nil
		}
	}
	return refusal.Credential("the assertion's audience is %q, not %q", named, r.Local.EntityID)
}

// Issuer checks that a message or an assertion comes from the partner.
func (r *Reader) Issuer(what, issuer string) error {
	if issuer == "" {
		return refusal.Message("the %s has no Issuer", what)
	}
	if issuer != r.Remote.EntityID {
		return refusal.Credential("the %s is issued by %q, not by the partner %q", what, issuer, r.Remote.EntityID)
	}
	return nil
}

// AtMostOne returns the child of that name, or nil, and refuses two: a reader and a signer might pick differently.
func AtMostOne(parent *etree.Element, namespace, name string) (*etree.Element, error) {
	found := xmlread.Children(parent, namespace, name)
	if len(found) > 1 {
		return nil, refusal.Message("the %s has %d %s elements", parent.Tag, len(found), name)
	}
	return xmlread.Child(parent, namespace, name), nil
}

// One is AtMostOne for a child that must be there.
func One(parent *etree.Element, namespace, name string) (*etree.Element, error) {
	child, err := AtMostOne(parent, namespace, name)
	if err == nil && child == nil {
		err = refusal.Message("the %s has no %s", parent.Tag, name)
	}
	return child, err
}

// UniqueIDs refuses a message in which two elements share an identifier, as in signature wrapping.
func UniqueIDs(root *etree.Element) error { return uniqueIDs(root, map[string]bool{}) }

func uniqueIDs(el *etree.Element, seen map[string]bool) error {
	if len(el.Attr) > 0 {
		id := xmlsig.ID(el)
		if id != "" && seen[id] {
			return refusal.Credential("two elements have the ID %q", id)
		}
		seen[id] = true
	}
	for child := range el.ChildElementsSeq() {
		if err := uniqueIDs(child, seen); err != nil {
			return err
		}
	}
	return nil
}

// ReadNameID reads a NameID or a NameIdentifier. Only the indentation of a pretty-printer is taken off its text:
// any other space makes it another name.
func ReadNameID(el *etree.Element) NameID {
	value := xmlread.RawText(el)
	if strings.HasPrefix(value, "\n") {
		value = xmlread.Trim(value)
	}
	return NameID{
		Value: value, Format: xmlread.Attr(el, "Format"), NameQualifier: xmlread.Attr(el, "NameQualifier"),
		SPNameQualifier: xmlread.Attr(el, "SPNameQualifier"), SPProvidedID: xmlread.Attr(el, "SPProvidedID"),
	}
}

// Values reads an attribute's values exactly. One that holds elements, such as a NameID, gives their text.
func Values(attribute *etree.Element, namespace string) []string {
	var values []string
	for _, value := range xmlread.Children(attribute, namespace, "AttributeValue") {
		if len(value.ChildElements()) > 0 {
			values = append(values, xmlread.Text(value))
		} else {
			values = append(values, xmlread.RawText(value))
		}
	}
	return values
}
