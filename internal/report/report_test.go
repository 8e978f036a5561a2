package report

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	. "github.com/onsi/gomega"
)

const markup = `"><script>alert(1)</script>`

func sample() *Report {
	r := &Report{Version: 1, Target: markup, Driver: "http", Partial: true}
	for _, status := range statuses {
		r.Results = append(r.Results, Result{ID: "sp/area/" + string(status), Status: status, Level: "must", Title: markup, Message: markup + "\x1b[2J\x00"})
	}
	r.Results[1].Hops = []Hop{{From: "browser", To: "target", Method: "POST", URL: "http://sp.test/acs" + markup, Carries: "SAMLResponse", Answer: "302"}}
	r.Results[1].Messages = []Message{{Title: "Response", XML: markup}}
	r.Results[1].Screenshot, r.Results[1].Rerun = []byte("png"), "fedrig test --run sp/area/failed"
	return r
}

func saved(t *testing.T, name string) string {
	g, folder := NewWithT(t), t.TempDir()
	g.Expect(sample().Save(folder)).To(Succeed())
	data, err := os.ReadFile(filepath.Join(folder, name))
	g.Expect(err).NotTo(HaveOccurred())
	return string(data)
}

func TestThePageStandsAloneAndKeepsTheTargetsTextAsText(t *testing.T) {
	g := NewWithT(t)
	page, err := goquery.NewDocumentFromReader(strings.NewReader(saved(t, "report.html")))
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(page.Find("script").Length()).To(Equal(1))
	g.Expect(page.Find("link, script[src], img:not([src^='data:'])").Length()).To(BeZero())
	g.Expect(page.Find("h1").Text()).To(Equal(markup))
	g.Expect(page.Find(".areas button.failed").Text()).To(Equal("1/5"))
	first := page.Find(".case").First()
	g.Expect(first.AttrOr("id", "")).To(Equal("sp/area/failed"))
	g.Expect(first.Find("svg .lane").Text()).To(Equal("browsertarget"))
	g.Expect(first.Find("img").Length()).To(Equal(1))
	g.Expect(first.Text()).To(And(ContainSubstring("SAMLResponse 302"), ContainSubstring("fedrig test --run sp/area/failed")))
}

func TestOnlyFailuresAndErrorsTurnJUnitRed(t *testing.T) {
	g := NewWithT(t)
	var read junitSuites
	g.Expect(xml.Unmarshal([]byte(saved(t, "junit.xml")), &read)).To(Succeed())
	g.Expect([]int{read.Suite.Tests, read.Suite.Failures, read.Suite.Errors, read.Suite.Skipped}).To(Equal([]int{6, 1, 1, 3}))
	for i, status := range statuses {
		entry := read.Suite.Cases[i]
		g.Expect([]bool{entry.Failure != nil, entry.Error != nil}).To(Equal([]bool{status == Failed, status == Error}), entry.Name)
	}
}

func TestADistrustedRunPassesNothing(t *testing.T) {
	r := sample()
	r.Distrust("the target went away")
	NewWithT(t).Expect(r.Summary()).To(Equal("0 passed, 0 failed, 5 errors, 1 skipped in 0.0s, with no browser (partial: some cases were skipped)"))
}

func TestColourIsForTerminalsAlone(t *testing.T) {
	g := NewWithT(t)
	var piped strings.Builder
	progress := NewProgress(&piped, len(statuses))
	for _, result := range sample().Results {
		progress.Add(result)
	}
	g.Expect(piped.String()).To(And(ContainSubstring("2/6 failed  sp/area/failed\n"), Not(ContainSubstring("\x1b"))))

	device, err := os.Open(os.DevNull) // a character device, as a terminal is
	g.Expect(err).NotTo(HaveOccurred())
	defer device.Close()
	t.Setenv("TERM", "xterm")
	for setting, want := range map[string]string{"": "\x1b[32mpassed \x1b[0m", "1": "passed "} {
		t.Setenv("NO_COLOR", setting)
		g.Expect(NewProgress(device, 1).label(Passed)).To(Equal(want))
	}
}
