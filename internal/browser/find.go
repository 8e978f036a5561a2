package browser

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

// pathVariable is the environment variable that names the Chromium executable.
const pathVariable = "FEDRIG_BROWSER"

// Find returns the executable that FEDRIG_BROWSER names, or else the first Chromium on PATH
// or in the usual places. It prefers the headless shell, which is faster but has no window.
func Find(headed bool) (string, error) {
	if path := os.Getenv(pathVariable); path != "" {
		found, err := exec.LookPath(path)
		if err != nil {
			return "", fmt.Errorf("%s does not name a browser: %w", pathVariable, err)
		}
		return found, nil
	}
	for _, candidate := range candidates(headed) {
		if found, err := exec.LookPath(candidate); err == nil {
			return found, nil
		}
	}
	return "", errors.New("no browser found: install Chromium, Chrome or Edge, or set " + pathVariable +
		" to its executable, or run without one by --driver http")
}

func candidates(headed bool) []string {
	var names []string
	if !headed {
		names = []string{"chromium-headless-shell", "chrome-headless-shell", "headless-shell", "headless_shell"}
	}
	names = append(names, "google-chrome", "google-chrome-stable", "chromium", "chromium-browser", "chrome", "microsoft-edge")
	switch runtime.GOOS {
	case "darwin":
		for _, root := range []string{"/", os.Getenv("HOME")} {
			for _, app := range []string{"Google Chrome", "Chromium", "Microsoft Edge"} {
				names = append(names, filepath.Join(root, "Applications", app+".app", "Contents", "MacOS", app))
			}
		}
	case "windows":
		for _, root := range []string{"ProgramFiles", "ProgramFiles(x86)", "LocalAppData"} {
			for _, exe := range []string{`Google\Chrome\Application\chrome.exe`, `Chromium\Application\chrome.exe`, `Microsoft\Edge\Application\msedge.exe`} {
				names = append(names, filepath.Join(os.Getenv(root), exe))
			}
		}
	}
	return names
}
