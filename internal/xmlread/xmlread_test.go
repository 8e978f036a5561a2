package xmlread_test

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"
	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlread"
)

const clean = "<a xmlns=\"urn:x\">\n<b c=\"d e\">zoë\n</b></a>"

func TestEverySavedFormReadsAsTheCleanFile(t *testing.T) {
	g := NewWithT(t)
	encoded := func(as encoding.Encoding, declared string) string {
		text, err := as.NewEncoder().String(`<?xml version="1.0" encoding="` + declared + `"?>` + clean)
		g.Expect(err).NotTo(HaveOccurred())
		return text
	}
	for name, saved := range map[string]string{
		"BOM":                     encoded(unicode.UTF8BOM, "utf-8"),
		"UTF-16 LE":               encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"),
		"UTF-16 BE without a BOM": encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16"),
		"UTF-16 declared UTF-8":   encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-8"),
		"UTF-8 declared UTF-16":   encoded(unicode.UTF8, "utf-16"),
		"ISO-8859-1":              encoded(charmap.ISO8859_1, "ISO-8859-1"),
		"windows-1252":            encoded(charmap.Windows1252, "windows-1252"),
		"CRLF":                    strings.ReplaceAll(strings.Replace(clean, "d e", "d\ne", 1), "\n", "\r\n"),
		"blank line first":        "\n\n" + encoded(unicode.UTF8, "UTF-8"),
		"comment first":           "<!-- it's \"quoted\"\n -->\n" + clean,
	} {
		root, err := xmlread.Parse([]byte(saved))
		g.Expect(err).NotTo(HaveOccurred(), name)
		g.Expect(string(xmlread.Bytes(root))).To(Equal(clean), name)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	limits := xmlread.Limits{Bytes: 100, Depth: 3, Elements: 5}
	for text, want := range map[string]string{
		"":                                   "no element",
		"hello":                              "not XML",
		"<a>":                                "cut short",
		"<a></b>":                            "closes no open element",
		"<a/><b/>":                           "second root",
		`<a b="1" b="2"/>`:                   "repeats the attribute",
		"<p:a/>":                             `prefix "p"`,
		"<a>\xff</a>":                        "save it as UTF-8",
		"<a>&secret;</a>":                    "not well formed",
		"<!DOCTYPE a><a/>":                   "DOCTYPE",
		`<?xml version="1.0" encoding="x"?>`: "unknown encoding",
		"<a><a><a><a/></a></a></a>":          "XML depth (3)",
		"<a><b/><b/><b/><b/><b/></a>":        "XML elements (5)",
		strings.Repeat(" ", 101):             "XML size in bytes (100)",
	} {
		_, err := limits.Parse([]byte(text))
		NewWithT(t).Expect(err).To(MatchError(ContainSubstring(want)), text)
	}
}

func TestFindersGoByNamespaceAndReadWholeText(t *testing.T) {
	g := NewWithT(t)
	root, err := xmlread.Parse([]byte(`<r xmlns:ns2="urn:x"><n xmlns="urn:y">no</n><ns2:n p:ID="no" ID="yes" xmlns:p="urn:p">a<!-- -->b</ns2:n></r>`))
	g.Expect(err).NotTo(HaveOccurred())
	found := xmlread.Child(root, "urn:x", "n")
	g.Expect(xmlread.Text(found)).To(Equal("ab"))
	g.Expect(xmlread.Attr(found, "ID")).To(Equal("yes"))
	g.Expect(string(xmlread.Bytes(found))).To(ContainSubstring(`xmlns:ns2="urn:x"`))
}

func TestValues(t *testing.T) {
	g := NewWithT(t)
	noon := time.Date(2026, 1, 31, 12, 0, 0, 0, time.UTC)
	for _, text := range []string{"2026-01-31T12:00:00Z", "2026-01-31T12:00:00", "2026-01-31T13:30:00+01:30", " 2026-01-31T12:00:00.000000000000Z\n", "2026-01-31T12:00:00.0"} {
		g.Expect(xmlread.Time(text)).To(Equal(noon), text)
	}
	g.Expect(xmlread.Time("yesterday")).Error().To(HaveOccurred())
	for _, text := range []string{"aGVsbG8=", "\n  aGVs\r\n\tbG8=\n ", "aGVsbG8"} {
		g.Expect(xmlread.Base64(text)).To(BeEquivalentTo("hello"), text)
	}
}

func TestTextSurvivesWritingAndReading(t *testing.T) {
	xmlcheck.Property(t, func(t *rapid.T) {
		text := rapid.StringOf(rapid.RuneFrom([]rune("a <>&\"'\t\r\n]é𝄞"))).Draw(t, "text")
		el := etree.NewElement("a")
		el.CreateAttr("b", text)
		el.SetText(text)
		read, err := xmlread.Parse(xmlread.Bytes(el))
		if err != nil || xmlread.RawText(read) != text || xmlread.Attr(read, "b") != text {
			t.Fatalf("%v: %s", err, xmlread.Bytes(el))
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(clean))
	f.Add([]byte("\xFF\xFE<\x00a\x00/\x00>\x00"))
	f.Add([]byte(`<p:a xmlns:p="u" p:b='&#10;'><![CDATA[<]]><?c d?><!--e--></p:a>`))
	f.Fuzz(func(t *testing.T, data []byte) {
		root, err := xmlread.Parse(data)
		if err != nil {
			return
		}
		again, err := xmlread.Parse(xmlread.Bytes(root))
		if err != nil || !bytes.Equal(xmlread.Bytes(again), xmlread.Bytes(root)) {
			t.Fatalf("what was read does not read the same when written: %v\n%s", err, xmlread.Bytes(root))
		}
	})
}
