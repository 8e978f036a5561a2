package xmlread

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
)

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)["']`)

// PlainText removes a byte order mark and converts UTF-16, marked or not, to UTF-8. Other input is unchanged.
func PlainText(data []byte) []byte {
	var order unicode.Endianness
	switch {
	case bytes.HasPrefix(data, []byte("\xFF\xFE")), len(data) > 3 && data[0] != 0 && data[1] == 0 && data[3] == 0:
		order = unicode.LittleEndian
	case bytes.HasPrefix(data, []byte("\xFE\xFF")), len(data) > 3 && data[0] == 0 && data[1] != 0 && data[2] == 0:
		order = unicode.BigEndian
	default:
		return bytes.TrimPrefix(data, []byte("\xEF\xBB\xBF"))
	}
	converted, err := unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(data)
	if err != nil {
		return data
	}
	return converted
}

// toUTF8 lets a byte order mark win over the declaration, since editors re-save files without changing it.
func toUTF8(data []byte) ([]byte, error) {
	text := PlainText(data)
	match := declaredEncoding.FindSubmatch(text[:min(len(text), 256)])
	if len(text) == len(data) && match != nil && !strings.HasPrefix(strings.ToLower(string(match[1])), "utf") {
		encoding, err := ianaindex.IANA.Encoding(string(match[1]))
		if err != nil || encoding == nil {
			return nil, fmt.Errorf("the XML declares the unknown encoding %q: save it as UTF-8", match[1])
		}
		return encoding.NewDecoder().Bytes(text)
	}
	if !utf8.Valid(text) {
		return nil, fmt.Errorf("the XML is not valid UTF-8: save it as UTF-8, or declare its encoding")
	}
	return text, nil
}

// normalizeAttributes turns literal tabs and line ends inside attribute values into spaces, as XML 1.0
// section 3.3.3 asks and encoding/xml does not. Signers digest the normalized value.
func normalizeAttributes(text []byte) []byte {
	var out []byte
	copied := 0
	for at := 0; at < len(text); at++ {
		next := bytes.IndexByte(text[at:], '<')
		if next < 0 {
			break
		}
		at += next
		if end := endOfUnparsed(text[at:]); end > 0 {
			at += end - 1
			continue
		}
		var quote byte
		for ; at < len(text) && (quote != 0 || text[at] != '>'); at++ {
			switch c := text[at]; {
			case c == quote:
				quote = 0
			case quote == 0 && (c == '"' || c == '\''):
				quote = c
			case quote != 0 && (c == '\t' || c == '\n' || c == '\r'):
				out = append(out, text[copied:at]...)
				if c != '\n' || text[at-1] != '\r' {
					out = append(out, ' ')
				}
				copied = at + 1
			}
		}
	}
	if copied == 0 {
		return text
	}
	return append(out, text[copied:]...)
}

// endOfUnparsed returns the length of the comment, CDATA section or instruction that text starts with, or 0.
func endOfUnparsed(text []byte) int {
	for _, kind := range [...][2]string{{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}} {
		if rest, found := bytes.CutPrefix(text, []byte(kind[0])); found {
			if end := bytes.Index(rest, []byte(kind[1])); end >= 0 {
				return len(kind[0]) + end + len(kind[1])
			}
			return len(text)
		}
	}
	return 0
}
