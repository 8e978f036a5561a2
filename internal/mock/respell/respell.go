// Package respell writes a message in the unusual ways that the faults of both SAML mocks ask for.
package respell

import (
	"bytes"
	"crypto"
	"crypto/rsa"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/beevik/etree"
)

// UTF16 encodes a document as UTF-16, with a byte order mark and a declaration.
func UTF16(xml []byte) []byte {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune("\uFEFF" + `<?xml version="1.0" encoding="UTF-16"?>` + string(xml))) {
		encoded = binary.LittleEndian.AppendUint16(encoded, unit)
	}
	return encoded
}

// Latin1 encodes a document as ISO-8859-1, with a declaration.
func Latin1(xml []byte) []byte {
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

// Truncated drops the last end tag.
func Truncated(xml []byte) []byte { return xml[:max(0, bytes.LastIndex(xml, []byte("</")))] }

var percentEscape = regexp.MustCompile("%[0-9A-F]{2}")

// LowerCaseEscapes puts a query's percent escapes in lower case.
func LowerCaseEscapes(query string) string {
	return percentEscape.ReplaceAllStringFunc(query, strings.ToLower)
}

// Reversed puts a query's parameters in reverse order.
func Reversed(query string) string {
	parameters := strings.Split(query, "&")
	slices.Reverse(parameters)
	return strings.Join(parameters, "&")
}

// Lines breaks base64 into the lines of 76 characters that MIME uses.
func Lines(text, lineEnd string) string {
	var lines []string
	for line := range slices.Chunk([]byte(text), 76) {
		lines = append(lines, string(line))
	}
	return strings.Join(lines, lineEnd)
}

// SignatureLines breaks a signature's value and certificates into lines.
func SignatureLines(signature *etree.Element, lineEnd string) {
	for _, el := range append(signature.SelectElements("SignatureValue"), signature.FindElements("KeyInfo/X509Data/X509Certificate")...) {
		el.SetText(lineEnd + Lines(el.Text(), lineEnd) + lineEnd)
	}
}

// BareKey makes an RSA key all that a KeyInfo holds.
func BareKey(keyInfo *etree.Element, key crypto.PublicKey) error {
	public, isRSA := key.(*rsa.PublicKey)
	if !isRSA {
		return errors.New("a bare key has to be an RSA key")
	}
	keyInfo.Child = nil
	value := addChild(addChild(keyInfo, "KeyValue"), "RSAKeyValue")
	addChild(value, "Modulus").SetText(base64.StdEncoding.EncodeToString(public.N.Bytes()))
	addChild(value, "Exponent").SetText(base64.StdEncoding.EncodeToString(big.NewInt(int64(public.E)).Bytes()))
	return nil
}

// addChild adds an element with its parent's prefix.
func addChild(parent *etree.Element, tag string) *etree.Element {
	child := parent.CreateElement(tag)
	child.Space = parent.Space
	return child
}
