package durability

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	. "github.com/onsi/gomega"
	"golang.org/x/sys/unix"

	"github.com/fedrig/fedrig/internal/adminapi"
)

// mounting returns a wrapper that runs a script, with the folder as $0, in a mount namespace of the engine's own.
func mounting(t *testing.T, folder, script string) []string {
	words := []string{"unshare", "--map-root-user", "--mount", "sh", "-c", script + ` && exec "$@"`, folder}
	if output, err := exec.CommandContext(t.Context(), words[0], append(words[1:], "true")...).CombinedOutput(); err != nil {
		t.Skipf("this needs a private mount namespace, which the system refuses: %v: %s", err, output)
	}
	return words
}

// outlast has the engine write before, during and after a time in which the disk takes nothing. It returns what
// was acknowledged.
func (p *process) outlast(cause string, fail, mend func()) []string {
	acknowledged := []string{"user-before", "partnership-before"}
	for _, name := range acknowledged {
		p.Expect(p.write(name)).To(Succeed())
	}
	fail()
	for _, name := range []string{"user-during", "partnership-during"} {
		p.Expect(p.write(name)).To(And(HaveField("Status", http.StatusInternalServerError), MatchError(ContainSubstring(cause))), name)
	}
	_, err := p.send("DELETE /partnerships/partnership-before", nil)
	p.Expect(err).To(BeAssignableToTypeOf(&adminapi.Error{}))
	p.Expect(p.stored()).To(ConsistOf(acknowledged), "it still reads")
	mend()
	for _, name := range []string{"user-after", "partnership-after"} {
		p.Expect(p.write(name)).To(Succeed(), "it recovers without a restart")
		acknowledged = append(acknowledged, name)
	}
	return acknowledged
}

func expectToHold(t *testing.T, data string, names []string) {
	p := start(t, data)
	p.Expect(p.stored()).To(ConsistOf(names))
	p.kill()
	expectSound(t, data)
}

func TestAFullDiskGivesAnErrorAndNoDamage(t *testing.T) {
	data := t.TempDir()
	p := start(t, data, mounting(t, data, `mount -t tmpfs -o size=2m tmpfs "$0"`)...)
	inside := fmt.Sprint("/proc/", p.command.Process.Pid, "/root", data)
	ballast := filepath.Join(inside, "ballast")
	acknowledged := p.outlast("disk is full",
		func() { p.Expect(os.WriteFile(ballast, make([]byte, 2<<20), 0o600)).To(MatchError(syscall.ENOSPC)) },
		func() { p.Expect(os.Remove(ballast)).To(Succeed()) })
	// The disk ends with the process, so a copy of it is what gets started again.
	copied := filepath.Join(t.TempDir(), "copy")
	p.Expect(os.CopyFS(copied, os.DirFS(inside))).To(Succeed())
	expectToHold(t, copied, acknowledged)
}

// A limit on file size needs no privilege. It cuts a write in two, as a disk that fails or turns read-only does.
func TestAWriteThatIsCutShortGivesAnErrorAndNoDamage(t *testing.T) {
	data := t.TempDir()
	p := start(t, data)
	var original unix.Rlimit
	p.Expect(unix.Getrlimit(unix.RLIMIT_FSIZE, &original)).To(Succeed())
	acknowledged := p.outlast("disk I/O error", func() {
		log, err := os.Stat(filepath.Join(data, "engine.db-wal"))
		p.Expect(err).NotTo(HaveOccurred())
		p.Expect(unix.Prlimit(p.command.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: uint64(log.Size()) + 5000, Max: original.Max}, nil)).To(Succeed())
	}, func() { p.Expect(unix.Prlimit(p.command.Process.Pid, unix.RLIMIT_FSIZE, &original, nil)).To(Succeed()) })
	p.kill()
	expectToHold(t, data, acknowledged)
}

func TestAReadOnlyDiskGivesAnErrorAndNoDamage(t *testing.T) {
	const readOnly = `mount -o bind,ro "$0" "$0"`
	for _, ending := range []syscall.Signal{0, syscall.SIGTERM, syscall.SIGKILL} {
		data := t.TempDir()
		if ending != 0 {
			p := start(t, data)
			p.Expect(errors.Join(p.write("user"), p.command.Process.Signal(ending))).To(Succeed())
			_ = p.command.Wait()
		}
		_, err := launch(t, data, mounting(t, data, readOnly)...)
		NewWithT(t).Expect(err).To(MatchError(And(HavePrefix("exit status 2"), ContainSubstring("read-only"), ContainSubstring("--data"))), "after %v", ending)
		if ending != 0 {
			expectToHold(t, data, []string{"user"})
		}
	}
}
