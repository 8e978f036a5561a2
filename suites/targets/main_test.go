package targets

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/binarytest"
	"github.com/fedrig/fedrig/internal/report"
)

var binary string

func TestMain(m *testing.M) {
	if role := os.Getenv(peerVariable); role != "" {
		check(servePeer(role))
		return
	}
	dir, err := os.MkdirTemp("", "fedrig-targets-")
	check(err)
	defer os.RemoveAll(dir)
	binary = must(binarytest.Build(dir))
	m.Run()
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// A project is a user's folder with a target file in it.
type project struct {
	*WithT
	t   *testing.T
	dir string
	env []string
}

// newProject writes target.yaml, with URL standing for the target's base URL.
func newProject(t *testing.T, targetFile, baseURL string) *project {
	p := &project{WithT: NewWithT(t), t: t, dir: t.TempDir()}
	p.write("target.yaml", strings.ReplaceAll(targetFile, "URL/", baseURL+"/"))
	return p
}

func (p *project) write(name, content string) {
	path := filepath.Join(p.dir, name)
	check(os.MkdirAll(filepath.Dir(path), 0o700))
	check(os.WriteFile(path, []byte(content), 0o600))
}

func (p *project) read(name string) string {
	return string(must(os.ReadFile(filepath.Join(p.dir, name))))
}

func (p *project) fedrig(args ...string) (output string, code int) {
	command := exec.CommandContext(p.t.Context(), binary, args...)
	command.Dir, command.Env = p.dir, append(append(os.Environ(), "FEDRIG_DATA="), p.env...)
	text, err := command.CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return string(text), exit.ExitCode()
	}
	check(err)
	return string(text), 0
}

func (p *project) mockMetadata() string {
	output, code := p.fedrig("target", "metadata", "target.yaml")
	p.Expect(code).To(BeZero(), output)
	return output
}

// test runs the suite with no browser, unless the arguments ask for one, and checks the exit code.
func (p *project) test(wantCode int, args ...string) report.Report {
	p.THelper()
	output, code := p.fedrig(append([]string{"test", "--target", "target.yaml", "--out", "out", "--driver", "http"}, args...)...)
	var notable []string
	for line := range strings.Lines(output) {
		if !strings.Contains(line, " passed  ") && !strings.Contains(line, " skipped ") && !strings.Contains(line, " known ") {
			notable = append(notable, line)
		}
	}
	p.Expect(code).To(Equal(wantCode), strings.Join(notable, ""))
	var result report.Report
	check(json.Unmarshal([]byte(p.read("out/report.json")), &result))
	p.t.Log(result.Summary())
	return result
}

func statuses(r report.Report) map[string]report.Status {
	byID := map[string]report.Status{}
	for _, result := range r.Results {
		byID[result.ID] = result.Status
	}
	return byID
}
