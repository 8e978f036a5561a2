package suites_test

import (
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/suites"
)

var update = flag.Bool("update", false, "write docs/catalogue.md anew")

var clause = regexp.MustCompile(`^(saml-(core|bindings|profiles|metadata)/\d(\.\d+)*|saml11-bindings/[\d.]+|saml2int/SDP-\w+|saml-iip/IIP-\w+)$`)

func TestCasesSayWhatTheyRestOn(t *testing.T) {
	g, rules := NewWithT(t), engineRules(t)
	neutral := map[string]map[string]bool{"sp": {}, "idp": {}}
	for _, c := range allCases(t) {
		for _, covered := range c.Covers {
			g.Expect(rules[covered] != "" || clause.MatchString(covered)).To(BeTrue(), "%s covers %s, which is no rule and no clause", c.ID, covered)
		}
		if c.Level != string(scenarios.Vendor) {
			g.Expect([]string{c.Why, c.Mend}).NotTo(ContainElement(""), "%s needs why and mend", c.ID)
			g.Expect(c.Covers).To(ContainElement(MatchRegexp(clause.String())), "%s needs a clause", c.ID)
			side, _, _ := strings.Cut(c.ID, "/")
			neutral[side][c.Case] = true
		}
	}
	g.Expect(len(neutral["sp"])).To(BeNumerically(">=", 150))
	g.Expect(len(neutral["idp"])).To(BeNumerically(">=", 70))
}

// A case by another binding is no new case, unless another clause gives it another level.
func TestNoTwoCasesAreAlike(t *testing.T) {
	g, first := NewWithT(t), map[string]string{}
	all, err := scenarios.Load()
	g.Expect(err).NotTo(HaveOccurred())
	var alike []string
	for _, s := range all {
		if s.Level == scenarios.Vendor {
			s.Needs = append(s.Needs, scenarios.Feature(s.Binding))
		} else {
			s.Needs = slices.DeleteFunc(slices.Clone(s.Needs), func(f scenarios.Feature) bool { return f != scenarios.SignedRequests })
		}
		play, err := json.Marshal(scenarios.Scenario{ID: string(s.Side()), Level: s.Level, Protocol: s.Protocol, Needs: s.Needs, Setup: s.Setup, Steps: s.Steps})
		g.Expect(err).NotTo(HaveOccurred())
		for _, key := range []string{string(play), string(s.Side()) + s.Title} {
			if first[key] = cmp.Or(first[key], s.Case); first[key] != s.Case {
				alike = append(alike, first[key]+" and "+s.Case)
			}
		}
	}
	g.Expect(alike).To(BeEmpty())
}

func TestThePageListsTheCatalogue(t *testing.T) {
	const path = "../docs/catalogue.md"
	g, page := NewWithT(t), cataloguePage(allCases(t))
	if *update {
		g.Expect(os.WriteFile(path, []byte(page), 0o600)).To(Succeed())
	}
	written, err := os.ReadFile(path)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(string(written) == page).To(BeTrue(), "docs/catalogue.md is stale: go test ./suites -run ThePage -update")
}

const pageHead = `# The catalogue

Every case of ` + "`fedrig test`" + `. [conformance.md](conformance.md#levels-and-clauses) explains the levels and the
clauses, and [not-tested.md](not-tested.md) lists what is left out. ` + "`fedrig list --json`" + ` adds what each case needs, why it
matters and how to mend it. A case with several runs is repeated for other bindings or values, and counts once.

<!-- Made by: go test ./suites -run ThePage -update -->

| Under test | must | should | interop | vendor | Runs |
|---|--:|--:|--:|--:|--:|
`

func cataloguePage(all []suites.Case) string {
	runs, counts := map[string]int{}, map[string]int{}
	var cases []suites.Case
	for _, c := range all {
		side, _, _ := strings.Cut(c.ID, "/")
		counts[side]++
		if runs[c.Case]++; runs[c.Case] == 1 {
			cases = append(cases, c)
			counts[side+c.Level]++
		}
	}
	var page strings.Builder
	page.WriteString(pageHead)
	for _, side := range []string{"sp", "idp", "admin"} {
		fmt.Fprintf(&page, "| `%s/` |", side)
		for _, level := range append(scenarios.Must.Choices(), "") {
			fmt.Fprintf(&page, " %d |", counts[side+level])
		}
		page.WriteString("\n")
	}
	areaOf := func(c suites.Case) string { return report.Result{ID: c.Case}.Area() }
	slices.SortStableFunc(cases, func(a, b suites.Case) int { return strings.Compare(areaOf(a), areaOf(b)) })
	asText := strings.NewReplacer("&", "&amp;", "<", "&lt;", "|", `\|`, "*", `\*`)
	for i, c := range cases {
		area := areaOf(c)
		if i == 0 || area != areaOf(cases[i-1]) {
			fmt.Fprintf(&page, "\n## %s\n\n| Case | Level | What must be true | Covers | Runs |\n|---|---|---|---|--:|\n", area)
		}
		fmt.Fprintf(&page, "| `%s` | %s | %s | %s | %d |\n",
			strings.TrimPrefix(c.Case, area+"/"), c.Level, asText.Replace(c.Title), strings.Join(c.Covers, ", "), runs[c.Case])
	}
	return page.String()
}
