package mocksp

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/xmlenc"
	"github.com/fedrig/fedrig/internal/xmlread"
)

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

func toUTF16(xml []byte) []byte {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune("\uFEFF" + `<?xml version="1.0" encoding="UTF-16"?>` + string(xml))) {
		encoded = binary.LittleEndian.AppendUint16(encoded, unit)
	}
	return encoded
}

func toLatin1(xml []byte) []byte {
	encoded := []byte(`<?xml version="1.0" encoding="ISO-8859-1"?>`)
	for _, r := range string(xml) {
		if r > unicode.MaxLatin1 {
			encoded = fmt.Appendf(encoded, "&#%d;", r)
		} else {
			encoded = append(encoded, byte(r))
		}
	}
	return encoded
}

func wrapLines(text, lineBreak string) string {
	const width = 64
	var lines []string
	for line := range slices.Chunk([]byte(text), width) {
		lines = append(lines, string(line))
	}
	return strings.Join(lines, lineBreak)
}
