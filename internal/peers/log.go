package peers

import (
	"io"
	"os"
	"path/filepath"
	"testing"
)

// LogOnFailure returns a writer, safe for concurrent use, whose text is shown if the test fails.
func LogOnFailure(tb testing.TB) io.Writer {
	tb.Helper()
	file, err := os.Create(filepath.Join(tb.TempDir(), "log"))
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() {
		_ = file.Close()
		if text, _ := os.ReadFile(file.Name()); tb.Failed() && len(text) > 0 {
			tb.Logf("the end of the server's log:\n%s", tail(text))
		}
	})
	return file
}

func tail(log []byte) string { return string(log[max(0, len(log)-4000):]) }
