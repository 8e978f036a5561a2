// Package binarytest builds the command for tests that run it as a process.
package binarytest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// Build compiles fedrig into a folder and returns its path. It builds as the Makefile does, to share that cache.
func Build(folder string) (string, error) {
	path := filepath.Join(folder, "fedrig.exe")
	build := exec.Command("go", "build", "-ldflags", "-s -w", "-o", path, "github.com/fedrig/fedrig/cmd/fedrig")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building fedrig: %w\n%s", err, output)
	}
	return path, nil
}
