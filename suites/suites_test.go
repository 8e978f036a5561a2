package suites_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/internal/texts"
	"github.com/fedrig/fedrig/internal/yamlfile"
	"github.com/fedrig/fedrig/suites"
)

// TestCatalogue runs the specs of `fedrig test`. FEDRIG_DRIVER=http runs them with no browser,
// and -ginkgo.focus picks some by id.
func TestCatalogue(t *testing.T) {
	g, out := gomega.NewWithT(t), t.TempDir()
	suites.Register(suites.Options{Driver: os.Getenv("FEDRIG_DRIVER"), Out: out})
	gomega.RegisterFailHandler(ginkgo.Fail)
	if !ginkgo.RunSpecs(t, "The catalogue against the bundled engine") {
		return
	}
	var run report.Report
	data, err := os.ReadFile(filepath.Join(out, "report.json"))
	g.Expect(err).NotTo(gomega.HaveOccurred())
	g.Expect(json.Unmarshal(data, &run)).To(gomega.Succeed())
	t.Run("every rule is covered by passing specs", func(t *testing.T) {
		if run.Driver != "browser" || len(run.Results) < len(allCases(t)) {
			t.Skip("this needs the whole catalogue, in a browser")
		}
		gomega.NewWithT(t).Expect(uncovered(engineRules(t), run.Results)).To(gomega.BeEmpty())
	})
}

func allCases(t *testing.T) []suites.Case {
	cases, err := suites.List(suites.Options{})
	gomega.NewWithT(t).Expect(err).NotTo(gomega.HaveOccurred())
	return cases
}

func engineRules(t *testing.T) (wants map[string]string) {
	_, err := yamlfile.Load("testdata/rules.yaml", &wants)
	gomega.NewWithT(t).Expect(err).NotTo(gomega.HaveOccurred())
	return wants
}

func uncovered(rules map[string]string, results []report.Result) (missing []string) {
	fields := map[string]string{"post": "SAMLResponse", "artifact": "SAMLart"}
	for rule, wants := range rules {
		for want := range strings.FieldsSeq(wants) {
			glob, binding, _ := strings.Cut(want, "+")
			carries := func(hop report.Hop) bool { return binding == "" || hop.Carries == fields[binding] }
			if !slices.ContainsFunc(results, func(r report.Result) bool {
				return r.Status == report.Passed && slices.Contains(r.Covers, rule) && texts.MatchID(glob, r.ID) && slices.ContainsFunc(r.Hops, carries)
			}) {
				missing = append(missing, rule+" by "+want)
			}
		}
	}
	return missing
}
