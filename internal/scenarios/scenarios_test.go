package scenarios

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/onsi/gomega"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"

	bundled "github.com/fedrig/fedrig/scenarios"
)

const twoCases = `# A comment first.
id: sp/own/first
title: The first
level: must
steps: [{signOn: {}}, {expect: {signedIn: true}}]
---
id: sp/own/second
title: The second, with Zoë
level: should
each:
  fault: [wrongKey, unsigned]
  binding: [post, artifact]
steps:
  - respond: {faults: [$fault], encrypt: {}}
  - signOn: {user: bob}
  - expect: {signedIn: false}
`

func TestEachRepeatsACaseAndNeedsFollowFromTheSteps(t *testing.T) {
	g := gomega.NewWithT(t)
	runs, err := parse("own.yaml", []byte(twoCases))
	g.Expect(err).NotTo(gomega.HaveOccurred())
	var ids []string
	for _, run := range runs {
		ids = append(ids, run.ID)
	}
	g.Expect(ids).To(gomega.Equal([]string{
		"sp/own/first", "sp/own/second/wrong-key/post", "sp/own/second/wrong-key/artifact",
		"sp/own/second/unsigned/post", "sp/own/second/unsigned/artifact",
	}))
	last := runs[4]
	g.Expect(last.Steps[0].Respond.Faults).To(gomega.Equal([]mockidp.Fault{"unsigned"}))
	g.Expect(last.Binding).To(gomega.Equal(mocksp.Artifact))
	g.Expect(last.Needs).To(gomega.ConsistOf(Artifact, Encryption, SecondUser))
	g.Expect(last.Line).To(gomega.Equal(7))
	g.Expect(runs[0].Needs).To(gomega.BeEmpty())
}

func TestAFileReadsTheSameHoweverItWasSaved(t *testing.T) {
	g := gomega.NewWithT(t)
	want, _ := parse("own.yaml", []byte(twoCases))
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(twoCases)
	g.Expect(err).NotTo(gomega.HaveOccurred())
	for _, saved := range []string{"\uFEFF" + twoCases, strings.ReplaceAll(twoCases, "\n", "\r\n"), utf16, twoCases + "---\n"} {
		g.Expect(parse("own.yaml", []byte(saved))).To(gomega.Equal(want))
	}
}

func TestMistakesNameTheirLine(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"level: should", "level: shuld", `own.yaml:9: level: "shuld" is not valid; did you mean "should"?`},
		{"signOn: {user", "signon: {user", `own.yaml:15: steps[1].signon: unknown key; did you mean "signOn"?`},
		{"wrongKey", "wrongKy", `own.yaml:14: steps[0].respond.faults[0]: "wrongKy" is not valid`},
		{"sp/own/second", "own/second", "own.yaml:7: id:"},
		{"sp/own/second", "idp/own/second", "steps[0].respond: this is for sp/ cases only"},
		{"{signedIn: false}", "{}", "own.yaml:16: steps[2].expect: it expects nothing"},
		{"  - expect: {signedIn: false}\n", "", "the last step must be an expect"},
		{"  - expect: {signedIn: false}", "    expect: {signedIn: false}", "a step does one thing, not signOn and expect"},
		{"signOn: {user: bob}", "signOn:", "steps[1]: the step does nothing"},
		{"{signedIn: false}", "{status: error}", "for idp/ cases only"},
		{"{signedIn: false}", "{holds: [no.such-rule]}", `"no.such-rule" is not valid`},
		{"{signedIn: false}", "{notReceived: {kind: AuthRequest}}", `did you mean "AuthnRequest"?`},
		{"{signedIn: false}", `{received: {xml: ["//a[@b"]}}`, "steps[2].expect.received"},
		{"[post, artifact]", "[]", "each.binding: give lists of values"},
		{"[post, artifact]", "[soap]", `binding: "soap" is not valid`},
	} {
		_, err := parse("own.yaml", []byte(strings.Replace(twoCases, c.old, c.new, 1)))
		gomega.NewWithT(t).Expect(err).To(gomega.MatchError(gomega.ContainSubstring(c.want)))
	}
}

func TestLoadAddsFoldersAndRefusesATakenID(t *testing.T) {
	g, folder := gomega.NewWithT(t), t.TempDir()
	_, err := Load(folder)
	g.Expect(err).To(gomega.MatchError(gomega.ContainSubstring("holds no scenario")))

	g.Expect(os.WriteFile(filepath.Join(folder, "a.yaml"), []byte(twoCases), 0o600)).To(gomega.Succeed())
	bundled, err := Load()
	g.Expect(err).NotTo(gomega.HaveOccurred())
	g.Expect(Load(folder)).To(gomega.HaveLen(len(bundled) + 5))

	g.Expect(os.WriteFile(filepath.Join(folder, "b.yml"), []byte(twoCases), 0o600)).To(gomega.Succeed())
	_, err = Load(folder)
	g.Expect(err).To(gomega.MatchError(gomega.ContainSubstring("b.yml:2: the id sp/own/first is taken by")))
}

func TestTheSchemaKnowsStepsAndTheirChoices(t *testing.T) {
	g := gomega.NewWithT(t)
	var root schema
	g.Expect(json.Unmarshal(Schema(), &root)).To(gomega.Succeed())
	g.Expect(root.Properties).NotTo(gomega.HaveKey("File"))
	g.Expect(root.Properties["level"].AnyOf[0].Enum).To(gomega.ContainElement("interop"))
	g.Expect(root.Definitions["scenarios.Step"].Properties["respond"].Ref).To(gomega.Equal("#/definitions/mockidp.Outcome"))
	g.Expect(root.Definitions["scenarios.Expect"].Properties).To(gomega.And(gomega.HaveKey("anyOf"), gomega.HaveKey("subStatus")))
}

// readsOrRefuses holds for any file: what is read is valid, and what is not gets an error that names the file.
func readsOrRefuses(g gomega.Gomega, data []byte) {
	runs, err := parse("own.yaml", data)
	if err != nil {
		g.Expect(err.Error()).To(gomega.HavePrefix("own.yaml"))
	}
	for _, run := range runs {
		g.Expect(run.validate()).To(gomega.Succeed())
	}
}

func TestAnyEditIsReadOrRefused(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		at := rapid.IntRange(0, len(twoCases)-4).Draw(t, "at")
		edit := rapid.StringOfN(rapid.RuneFrom([]rune("\n\t -:{}[]&*$#'\"a1")), 0, 4, -1).Draw(t, "edit")
		readsOrRefuses(gomega.NewGomega(func(message string, _ ...int) { t.Fatal(message) }), []byte(twoCases[:at]+edit+twoCases[at+3:]))
	})
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(twoCases))
	f.Fuzz(func(t *testing.T, data []byte) { readsOrRefuses(gomega.NewWithT(t), data) })
}

func BenchmarkCatalogue(b *testing.B) {
	for b.Loop() {
		if _, err := loadFolder(bundled.Files(), ""); err != nil {
			b.Fatal(err)
		}
	}
}
