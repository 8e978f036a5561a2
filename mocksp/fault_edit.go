package mocksp

import (
	"encoding/base64"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/xmlenc"
	"github.com/fedrig/fedrig/internal/xmlread"
)

func setting(pairs ...string) func(*draft) { return func(d *draft) { d.set(pairs...) } }

func without(names ...string) func(*draft) {
	return func(d *draft) {
		for _, name := range names {
			d.root.RemoveAttr(name)
		}
	}
}

// editing changes each element at a path, and reports a message that has none.
func editing(path string, change func(*etree.Element)) func(*draft) {
	return func(d *draft) {
		found := d.root.FindElements(path)
		if len(found) == 0 {
			d.problem = mock.FieldError("faults", "one of them needs %s, which this %s does not have", path, d.root.Tag)
		}
		for _, el := range found {
			change(el)
		}
	}
}

func remove(el *etree.Element) { el.Parent().RemoveChild(el) }

func issuedAt(format func(time.Time) string) func(*draft) {
	return func(d *draft) { d.set("IssueInstant", format(d.now.UTC())) }
}

func addressedBy(name, value string) func(*draft) {
	return func(d *draft) {
		without("AssertionConsumerServiceURL", "AssertionConsumerServiceIndex", "ProtocolBinding")(d)
		d.set(name, value)
	}
}

// extensions returns the message's Extensions, which it adds where there is none.
func (d *draft) extensions() *etree.Element {
	if found := d.root.SelectElement("Extensions"); found != nil {
		return found
	}
	el, position := etree.NewElement(d.root.Space+":Extensions"), 0
	for _, before := range []string{"Issuer", "Signature"} {
		if found := d.root.SelectElement(before); found != nil {
			position = found.Index() + 1
		}
	}
	d.root.InsertChildAt(position, el)
	return el
}

func withHint(text string) func(*draft) {
	return func(d *draft) {
		setAttributes(d.extensions().CreateElement("hint:Hint"), "xmlns:hint", "urn:example:hint").SetText(text)
	}
}

func encryptNameID(d *draft) {
	recipients := d.to.entity.IdP.Encryption
	if len(recipients) == 0 {
		d.problem = errors.New("the fault encryptedNameID needs an encryption key in the partner's metadata")
		return
	}
	plain := d.root.SelectElement("NameID")
	encrypted, err := xmlenc.Encrypt("EncryptedID", plain, recipients[0], xmlenc.Options{})
	if err != nil {
		d.problem = err
		return
	}
	d.root.InsertChildAt(plain.Index(), encrypted)
	remove(plain)
}

func alterArtifact(d *draft) {
	children := d.root.ChildElements()
	artifact := children[len(children)-1]
	raw, err := xmlread.Base64(artifact.Text())
	if err != nil || len(raw) == 0 {
		d.problem = errors.New("the fault unknownArtifact needs an artifact in base64")
		return
	}
	raw[len(raw)-1] ^= 1
	artifact.SetText(base64.StdEncoding.EncodeToString(raw))
}

// usingPrefixes renames samlp and saml, and declares each namespace on the elements that use it.
func usingPrefixes(protocol, assertion string) func(*draft) {
	renamed := map[string]string{"samlp": protocol, "saml": assertion}
	var rename func(*etree.Element)
	rename = func(el *etree.Element) {
		for _, child := range el.ChildElements() {
			rename(child)
		}
		if prefix, found := renamed[el.Space]; found {
			el.CreateAttr(strings.TrimSuffix("xmlns:"+prefix, ":"), xmlread.Namespace(el, el.Space))
			el.Space = prefix
		}
	}
	return func(d *draft) {
		rename(d.root)
		without("xmlns:samlp", "xmlns:saml")(d)
	}
}

var issuerText = regexp.MustCompile(`<[\w:]*Issuer[^>]*>([^<]*)<`)

func issuerAsEntity(xml []byte) []byte {
	at := issuerText.FindSubmatchIndex(xml)
	if at == nil {
		return prefixed("<!DOCTYPE request>")(xml)
	}
	return fmt.Appendf(nil, `<!DOCTYPE request [<!ENTITY issuer "%s">]>%s&issuer;%s`, xml[at[2]:at[3]], xml[:at[2]], xml[at[3]:])
}

func prefixed(text string) func([]byte) []byte {
	return func(xml []byte) []byte { return append([]byte(text), xml...) }
}
