//go:build interop

package interop

import (
	"bufio"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/binarytest"
	"github.com/fedrig/fedrig/internal/peers"
)

// fedrig is the command, built from this checkout.
var fedrig string

func TestMain(m *testing.M) {
	folder, err := os.MkdirTemp("", "fedrig-interop")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(folder)
	if fedrig, err = binarytest.Build(folder); err != nil {
		panic(err)
	}
	m.Run()
}

// process is `fedrig engine`. Its files outlast it, so it can be launched again.
type process struct {
	folder  string
	command *exec.Cmd
}

func newProcess(tb testing.TB, config engine.Config) *process {
	g, p := gomega.NewWithT(tb), &process{folder: tb.TempDir()}
	config.Version = 1
	text, err := json.Marshal(config)
	g.Expect(err).NotTo(gomega.HaveOccurred())
	g.Expect(os.WriteFile(filepath.Join(p.folder, "fedrig.yaml"), text, 0o600)).To(gomega.Succeed())
	return p
}

// launch starts the process, which ends with the test, and returns what waits until it serves.
func (p *process) launch(tb testing.TB) (wait func()) {
	g, command := gomega.NewWithT(tb), exec.CommandContext(tb.Context(), fedrig, "engine", "--config", "fedrig.yaml", "--data", "data", "--json")
	p.command, command.Dir, command.Stderr = command, p.folder, peers.LogOnFailure(tb)
	output, err := command.StdoutPipe()
	g.Expect(err).NotTo(gomega.HaveOccurred())
	g.Expect(command.Start()).To(gomega.Succeed())
	tb.Cleanup(func() { _ = command.Wait() })
	return func() { g.Expect(bufio.NewReader(output).ReadString('\n')).To(gomega.ContainSubstring("entities")) }
}

func (p *process) kill(tb testing.TB) {
	gomega.NewWithT(tb).Expect(p.command.Process.Kill()).To(gomega.Succeed())
	_ = p.command.Wait()
}
