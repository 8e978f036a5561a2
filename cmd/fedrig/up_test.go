package main

import (
	"bytes"
	"encoding/json"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/binarytest"
	"github.com/fedrig/fedrig/internal/demo"
	"github.com/fedrig/fedrig/internal/web"
)

// buildBinary returns the path of a fedrig built from this tree.
func buildBinary(tb testing.TB) string {
	binary, err := binarytest.Build(tb.TempDir())
	if err != nil {
		tb.Fatal(err)
	}
	return binary
}

// startProcess runs a server with --json, and returns once its line has been read into ready.
func startProcess[T any](tb testing.TB, ready *T, binary string, args ...string) *exec.Cmd {
	var log bytes.Buffer
	process := exec.CommandContext(tb.Context(), binary, append(args, "--json")...)
	process.Stderr = &log
	output, err := process.StdoutPipe()
	if err == nil {
		err = process.Start()
	}
	if err != nil {
		tb.Fatal(err)
	}
	if err := json.NewDecoder(output).Decode(ready); err != nil {
		tb.Fatal(err, process.Wait(), log.String())
	}
	return process
}

func TestServersAnswerWhenReadyAndStopCleanlyOnASignal(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no SIGTERM")
	}
	g, binary, client := gomega.NewWithT(t), buildBinary(t), web.Client(time.Minute, nil)
	status := func(address string) int {
		response, err := client.Get(address)
		g.Expect(err).NotTo(gomega.HaveOccurred())
		defer response.Body.Close()
		return response.StatusCode
	}
	stop := func(process *exec.Cmd, signal os.Signal, data string) {
		g.Expect(process.Process.Signal(signal)).To(gomega.Succeed())
		g.Expect(process.Wait()).To(gomega.Succeed())
		g.Expect(filepath.Join(data, "engine.db-wal")).NotTo(gomega.BeAnExistingFile(), "the store was closed")
	}

	var up demo.Addresses
	data := t.TempDir()
	process := startProcess(t, &up, binary, "up", "--port", "0", "--data", data)
	for _, base := range []string{up.Home, up.EngineIdP, up.EngineSP, up.MockIdP, up.MockSP, up.Provisioner, up.App, up.Admin} {
		g.Expect(status(base+"/healthz")).To(gomega.Equal(http.StatusOK), base)
	}
	for _, base := range []string{up.EngineIdP, up.EngineSP, up.MockIdP, up.MockSP} {
		g.Expect(status(base+"/metadata")).To(gomega.Equal(http.StatusOK), base)
	}
	for _, base := range []string{up.EngineSP, up.MockSP} {
		g.Expect(status(base+"/whoami")).To(gomega.Equal(http.StatusUnauthorized), base)
	}
	g.Expect(up.AdminToken).NotTo(gomega.BeEmpty())
	stop(process, syscall.SIGTERM, data)

	var alone engineAddresses
	config := filepath.Join(t.TempDir(), "fedrig.yaml")
	g.Expect(os.WriteFile(config, []byte("version: 1\nentities: [{name: corp, side: asserting}]\n"), 0o600)).To(gomega.Succeed())
	data = t.TempDir()
	process = startProcess(t, &alone, binary, "engine", "--config", config, "--data", data)
	g.Expect(status(alone.Entities["corp"] + "/metadata")).To(gomega.Equal(http.StatusOK))
	stop(process, os.Interrupt, data)
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for commands := newRootCommand().Commands(); len(commands) > 0; commands = commands[1:] {
		if commands = append(commands, commands[0].Commands()...); commands[0].Example == "" {
			t.Errorf("%s --help shows no example", commands[0].CommandPath())
		}
	}
}

// BenchmarkUp times the real binary from its start to its line of JSON.
func BenchmarkUp(b *testing.B) {
	binary, used := buildBinary(b), b.TempDir()
	up := func(data string) time.Duration {
		started := time.Now()
		process := startProcess(b, &demo.Addresses{}, binary, "up", "--port", "0", "--data", data)
		defer func() { _, _ = process.Process.Signal(os.Interrupt), process.Wait() }()
		return time.Since(started)
	}
	up(used)
	var first, later time.Duration
	for b.Loop() {
		first, later = first+up(b.TempDir()), later+up(used)
	}
	b.ReportMetric(float64(first.Milliseconds())/float64(b.N), "ms-first-use")
	b.ReportMetric(float64(later.Milliseconds())/float64(b.N), "ms-after")
}
