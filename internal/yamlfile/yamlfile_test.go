package yamlfile_test

import (
	"encoding/json"
	"testing"

	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

type settings struct {
	Text  string   `json:"text"`
	List  []string `json:"list"`
	Count int      `json:"count"`
}

func decode(text string) (read settings, err error) {
	_, err = yamlfile.Decode("file", []byte(text), &read)
	return read, err
}

func TestTextThatLooksLikeANumberStaysAsTyped(t *testing.T) {
	for _, typed := range []string{"007", "0x1F", "1e3", "1.10", "1_000", "+1", "True", "no", ".inf", "12345678901234567890123", "2026-01-02"} {
		NewWithT(t).Expect(decode("text: " + typed + "\nlist: [" + typed + "]\ncount: 3")).To(Equal(settings{typed, []string{typed}, 3}))
	}
}

func TestCausesThatCannotBeSeenAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"list:\n\t- a":               "file:2: the line is indented with a tab",
		"count:\u00a01\ntext: a":     "file:1: the line has a no-break space",
		"# nothing yet\n":            "file: the file is empty",
		"text: a\n---\ntext: b":      "2 YAML documents",
		"text: caf\xe9":              "save it as UTF-8",
		"text: a\ncount: 1\ntext: b": "file:3: ",
	} {
		NewWithT(t).Expect(decode(text)).Error().To(MatchError(ContainSubstring(want)))
	}
}

func TestQuotedTextArrivesWhole(t *testing.T) {
	xmlcheck.Property(t, func(t *rapid.T) {
		text := rapid.String().Draw(t, "text")
		quoted, _ := json.Marshal(text)
		if read, err := decode("text: " + string(quoted)); err != nil || read.Text != text {
			t.Fatalf("%s gave %q, %v", quoted, read.Text, err)
		}
	})
}
