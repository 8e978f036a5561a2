package mockidp_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/mockidp"
)

func read(path string) string { return string(must(os.ReadFile(path))) }

// In a console block of the manual, a line that starts with $ is a command, and the lines below are what it prints.
func TestTheManualsCurlCommands(t *testing.T) {
	g := NewWithT(t)
	idp := mockidp.New(t, mockidp.Config{})
	app := startApp(idp.Metadata())
	defer app.Close()

	var script, want []string
	for _, block := range regexp.MustCompile("(?s)```console\n(.*?)```").FindAllStringSubmatch(read("../docs/mocks.md"), -1) {
		for line := range strings.Lines(block[1]) {
			if command, is := strings.CutPrefix(line, "$ "); is {
				script = append(script, command)
			} else {
				want = append(want, strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(line)), "…", ".*"))
			}
		}
	}
	g.Expect(len(script)).To(BeNumerically(">=", 4))
	shell := exec.CommandContext(t.Context(), "sh", "-ec", strings.Join(script, ""))
	shell.Env = append(os.Environ(), "IDP="+idp.URL, "APP="+app.URL, "NO_PROXY=*")
	output, err := shell.CombinedOutput()
	g.Expect(err).NotTo(HaveOccurred(), string(output))
	g.Expect(string(output)).To(MatchRegexp(`^` + strings.Join(want, `\n`) + `\n$`))
}

func TestTheManualShowsTheGoTestAsItIs(t *testing.T) {
	g := NewWithT(t)
	test := regexp.MustCompile(`(?s)func TestSignInAndExpiredAssertion.*?\n}\n`).FindString(read("example_test.go"))
	g.Expect(strings.Count(test, "\n")).To(And(BeNumerically(">", 0), BeNumerically("<=", 20)))
	g.Expect(read("../docs/mocks.md")).To(ContainSubstring(test))
}
