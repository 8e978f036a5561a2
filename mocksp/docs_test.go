package mocksp_test

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/mocksp"
)

var update = flag.Bool("update", false, "rewrite the tables in docs/mock-sp.md")

func TestTheManualListsEveryFaultAndRule(t *testing.T) {
	const path = "../docs/mock-sp.md"
	yes := map[bool]string{true: "yes"}
	var faults, ruleRows strings.Builder
	faults.WriteString("| Fault | Harmless | In | Change |\n|---|---|---|---|\n")
	for _, f := range mocksp.Faults() {
		in := strings.Join(f.Scripts, ", ")
		if f.Via != nil {
			in += "; by " + strings.ReplaceAll(strings.Trim(fmt.Sprint(f.Via), "[]"), " ", " or ")
		}
		fmt.Fprintf(&faults, "| `%s` | %s | %s | %s |\n", f.Name, yes[f.Harmless], in, f.Description)
	}
	ruleRows.WriteString("| Rule | Level | Clause | Refuses | Says |\n|---|---|---|---|---|\n")
	for _, r := range rules.All() {
		fmt.Fprintf(&ruleRows, "| `%s` | %s | %s | %s | %s |\n", r.ID, r.Level, r.Clause, yes[r.Refuses], r.Text)
	}
	page := string(must(os.ReadFile(path)))
	want := page
	for name, table := range map[string]string{"faults": faults.String(), "rules": ruleRows.String()} {
		start := "<!-- " + name + " -->\n"
		if !strings.Contains(want, start) {
			t.Fatalf("%s lacks the line %q", path, start)
		}
		want = regexp.MustCompile(`(?s)`+start+`.*?<!-- end -->`).ReplaceAllLiteralString(want, start+table+"<!-- end -->")
	}
	if *update {
		check(t, os.WriteFile(path, []byte(want), 0o644))
	} else if page != want {
		t.Errorf("%s is out of date; run go test ./mocksp -run Manual -update", path)
	}
}
