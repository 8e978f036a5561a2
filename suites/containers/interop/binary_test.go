//go:build interop

package interop

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// fedrig is the command, built from this checkout.
var fedrig string

func TestMain(m *testing.M) {
	folder, err := os.MkdirTemp("", "fedrig-interop")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(folder)
	fedrig = filepath.Join(folder, "fedrig")
	if output, err := exec.Command("go", "build", "-o", fedrig, "../../../cmd/fedrig").CombinedOutput(); err != nil {
		panic(fmt.Sprintf("building fedrig: %v\n%s", err, output))
	}
	m.Run()
}
