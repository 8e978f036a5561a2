package mock_test

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

var (
	update = flag.Bool("update", false, "rewrite the tables in docs/faults.md and docs/rules.md")
	yes    = map[bool]string{true: "yes"}
)

// checkTable holds the part of a page between <!-- name --> and <!-- end --> to the table.
func checkTable(t *testing.T, page, name, table string) {
	t.Helper()
	g, path, start := NewWithT(t), "../../docs/"+page, "<!-- "+name+" -->\n"
	text, err := os.ReadFile(path)
	g.Expect(string(text), err).To(ContainSubstring(start))
	want := regexp.MustCompile(`(?s)`+start+`.*?<!-- end -->`).ReplaceAllLiteralString(string(text), start+table+"<!-- end -->")
	if *update {
		g.Expect(os.WriteFile(path, []byte(want), 0o644)).To(Succeed())
	} else if string(text) != want {
		t.Errorf("docs/%s is out of date; run go test ./internal/mock -run Manual -update", page)
	}
}

func TestTheManualListsTheMockIdPsFaults(t *testing.T) {
	var table strings.Builder
	area := ""
	for _, f := range mockidp.Faults() {
		if f.Area != area {
			area = f.Area
			fmt.Fprintf(&table, "\n### %s\n\n| Fault | Change | Messages |\n|---|---|---|\n", area)
		}
		messages := strings.Join(f.Messages, ", ")
		if len(f.Messages) == 4 {
			messages = "All"
		}
		fmt.Fprintf(&table, "| `%s` | %s | %s |\n", f.Name, strings.ReplaceAll(f.Description, "&", "&amp;"), messages)
	}
	checkTable(t, "faults.md", "idp", table.String())
}

func TestTheManualListsTheMockSPsFaults(t *testing.T) {
	var table strings.Builder
	table.WriteString("| Fault | Change | Harmless | Messages |\n|---|---|---|---|\n")
	for _, f := range mocksp.Faults() {
		messages := strings.Join(f.Messages, ", ")
		if len(f.Messages) == 3 {
			messages = "All"
		}
		if f.Via != nil {
			messages += "; by " + strings.ReplaceAll(strings.Trim(fmt.Sprint(f.Via), "[]"), " ", " or ")
		}
		fmt.Fprintf(&table, "| `%s` | %s | %s | %s |\n", f.Name, f.Description, yes[f.Harmless], messages)
	}
	checkTable(t, "faults.md", "sp", table.String())
}

func TestTheManualListsTheRules(t *testing.T) {
	var table strings.Builder
	table.WriteString("| Rule | Level | Clause | Refuses | Says |\n|---|---|---|---|---|\n")
	for _, r := range rules.All() {
		fmt.Fprintf(&table, "| `%s` | %s | %s | %s | %s |\n", r.ID, r.Level, r.Clause, yes[r.Refuses], r.Text)
	}
	checkTable(t, "rules.md", "rules", table.String())
}
