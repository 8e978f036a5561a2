//go:build unix

package browser_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/browser"
)

func TestABrowserThatCrashesAtTheStartIsStartedAgain(t *testing.T) {
	g, script := NewWithT(t), filepath.Join(t.TempDir(), "browser")
	chromium, err := browser.Find(false)
	g.Expect(err).NotTo(HaveOccurred())
	t.Setenv("FEDRIG_BROWSER", script)

	g.Expect(os.WriteFile(script, []byte("#!/bin/sh\nexit 1\n"), 0o700)).To(Succeed())
	g.Expect(browser.Launch(t.Context(), browser.Options{})).Error().To(MatchError(ContainSubstring("starting the browser")))

	crashOnce := fmt.Appendf(nil, "#!/bin/sh\nmkdir \"$0.crashed\" && exit 1\nexec %q \"$@\"\n", chromium)
	g.Expect(os.WriteFile(script, crashOnce, 0o700)).To(Succeed())
	driver, err := browser.Launch(t.Context(), browser.Options{})
	g.Expect(err).NotTo(HaveOccurred())
	driver.Close()
	g.Expect(script + ".crashed").To(BeADirectory())
}
