package targets

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/report"
)

func TestWarningsBaselinesAndShards(t *testing.T) {
	p := signsIn(anyone).start(t, "")
	p.Expect(statuses(p.testOwn(0))).To(HaveKeyWithValue("sp/own/refusal", report.Warning))
	p.Expect(statuses(p.testOwn(1, "--strict"))).To(HaveKeyWithValue("sp/own/refusal", report.Failed))

	p.testOwn(0, "--strict", "--baseline", "known.txt", "--write-baseline")
	p.Expect(p.read("known.txt")).To(ContainSubstring("sp/own/refusal  # should: A wrong key"))
	p.Expect(statuses(p.testOwn(0, "--strict", "--baseline", "known.txt"))).To(HaveKeyWithValue("sp/own/refusal", report.Known))

	p.write("known.txt", "sp/own # both\n")
	p.Expect(p.testOwn(1, "--baseline", "known.txt").Results[0].Message).To(ContainSubstring("it passes, but known.txt:1"))

	p.Expect(statuses(p.testOwn(0, "--shard", "1/2"))).To(And(HaveLen(1), HaveKey("sp/own/bob")))
	p.Expect(statuses(p.testOwn(0, "--shard", "2/2"))).To(And(HaveLen(1), HaveKey("sp/own/refusal")))
}

func TestMistakesEndWithCode2AndTheirCause(t *testing.T) {
	p := signsIn(anyone).start(t, "")
	p.write("stale.txt", "sp/no-such-case\n")
	p.write("gone.yaml", strings.Replace(p.read("target.yaml"), "/metadata", "/login", 1))
	p.env = []string{"FEDRIG_BROWSER=no-such-browser"}
	for args, cause := range map[string]string{
		"test --run sp/no-such-case":          `no case matches "sp/no-such-case"`,
		"test --shard 3/2":                    "K from 1 to N",
		"test --driver firefox":               "browser, http",
		"test --baseline stale.txt":           "stale.txt:1",
		"test --target absent.yaml":           "absent.yaml",
		"test --target gone.yaml":             "reading the target's metadata",
		"test --target target.yaml":           "FEDRIG_BROWSER",
		"test --target target.yaml --run idp": "no case is left",
		"target init":                         "there already",
	} {
		output, code := p.fedrig(strings.Fields(args)...)
		p.Expect(output).To(ContainSubstring(cause), args)
		p.Expect(code).To(Equal(2), args)
	}
}

func TestTheMocksMetadataHoldsWithoutTheTarget(t *testing.T) {
	p := newProject(t, "", "")
	for _, role := range []string{"sp", "idp"} {
		_, code := p.fedrig("target", "init", role+".yaml", "--role", role)
		p.Expect(code).To(BeZero())
		p.write("target.yaml", p.read(role+".yaml"))
		p.Expect(p.mockMetadata()).To(And(ContainSubstring("X509Certificate"), Equal(p.mockMetadata())))
	}
}

func TestPipedOutputIsPlain(t *testing.T) {
	p := newProject(t, "", "")
	output, code := p.fedrig("test", "--driver", "http", "--run", "sp/sign-on/solicited/post")
	p.Expect(code).To(BeZero(), output)
	p.Expect(output).To(MatchRegexp(`^1/1 passed  sp/sign-on/solicited/post \(.*s\)\n\n1 passed, 0 failed in .*s, with no browser\n$`))
}

func TestARunThatCannotStartLeavesNoEarlierReport(t *testing.T) {
	p := newProject(t, "", "")
	p.write("out/junit.xml", "green")
	p.write("out/notes.txt", "mine")
	_, code := p.fedrig("test", "--driver", "firefox", "--out", "out")
	p.Expect(code).To(Equal(2))
	p.Expect(os.ReadDir(filepath.Join(p.dir, "out"))).To(ConsistOf(HaveField("Name()", "notes.txt")))
}
