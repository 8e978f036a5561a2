package baseline

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/fedrig/fedrig/internal/report"
)

const sample = `# About the file.

# Zoë's SP reads
# UTF-8 only.
sp/xml/utf-16
sp/xml/iso-*
sp/logout  # No logout yet.

sp/signature/sha1
`

func TestEntriesTakeTheirCommentsHoweverTheFileWasSaved(t *testing.T) {
	g, path := NewWithT(t), filepath.Join(t.TempDir(), "known.txt")
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(sample)
	g.Expect(err).NotTo(HaveOccurred())
	for _, saved := range []string{sample, "\uFEFF" + sample, strings.ReplaceAll(sample, "\n", "\r\n"), utf16} {
		g.Expect(os.WriteFile(path, []byte(saved), 0o600)).To(Succeed())
		g.Expect(read(path)).To(Equal(List{
			{"sp/xml/utf-16", "Zoë's SP reads UTF-8 only.", 5}, {"sp/xml/iso-*", "Zoë's SP reads UTF-8 only.", 6},
			{"sp/logout", "No logout yet.", 7}, {"sp/signature/sha1", "", 9},
		}))
	}
	g.Expect(os.WriteFile(path, []byte("# Zo\xeb\n"), 0o600)).To(Succeed())
	g.Expect(read(path)).Error().To(MatchError(ContainSubstring("save it as UTF-8")))
}

func TestWritingKeepsCommentsAndWhatWasNotJudged(t *testing.T) {
	g, path := NewWithT(t), filepath.Join(t.TempDir(), "known.txt")
	g.Expect(os.WriteFile(path, []byte(sample), 0o600)).To(Succeed())
	g.Expect(Write(path, []report.Result{
		{ID: "sp/xml/utf-16", Status: report.Passed},
		{ID: "sp/xml/iso-8859-1", Status: report.Warning},
		{ID: "sp/signature/sha1", Status: report.Error},
		{ID: "sp/audience/empty", Status: report.Failed, Level: "must", Title: "It is refused"},
	})).To(Succeed())
	g.Expect(os.ReadFile(path)).To(HaveSuffix(`
sp/audience/empty  # must: It is refused
sp/logout  # No logout yet.
sp/signature/sha1
sp/xml/iso-8859-1  # Zoë's SP reads UTF-8 only.
`))
}

// survivesWriting holds for any text: its entries read the same once they are written.
func survivesWriting(g Gomega, text string) {
	list := parse(text)
	again := parse(list.format())
	g.Expect(again).To(HaveLen(len(list)))
	for i, entry := range list {
		g.Expect(again[i].Glob).To(Equal(entry.Glob))
		g.Expect(strings.Fields(again[i].Comment)).To(Equal(strings.Fields(entry.Comment)))
	}
}

func TestAnyTextSurvivesWriting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringOf(rapid.RuneFrom([]rune("\n\t #*/ë(a"))).Draw(t, "text")
		survivesWriting(NewGomega(func(message string, _ ...int) { t.Fatal(message) }), text)
	})
}

func FuzzBaseline(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, text string) { survivesWriting(NewWithT(t), text) })
}
