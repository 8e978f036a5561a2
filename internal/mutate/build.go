package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// judging are the files in which the engine judges a message, a link or a user.
var judging = []string{
	"engine/internal/asserting/*.go", "engine/internal/claim/*.go", "engine/internal/logout/*.go", "engine/internal/party/*.go",
	"engine/internal/relying/*.go", "engine/internal/saml2/read*.go", "engine/internal/saml11/read.go", "internal/xmlsig/verify.go",
}

// tested are the packages whose tests may notice what the catalogue does not.
var tested = []string{"./engine", "./internal/xmlsig"}

// The probe learns of each case in the function that plays it.
const (
	playerFile = "internal/runner/runner.go"
	playerLine = "func (r *Runner) Run(ctx context.Context, s scenarios.Scenario) (result report.Result) {"
)

var packageClause = regexp.MustCompile(`(?m)^package \w+`)

// An overlay is the argument of go build's flag of that name: the checkout stays as it is.
type overlay struct{ Replace map[string]string }

func (o overlay) replace(file, text, folder string) error {
	o.Replace[file] = filepath.Join(folder, strings.ReplaceAll(file, "/", "_"))
	text = packageClause.ReplaceAllString(text, `$0; import "github.com/fedrig/fedrig/internal/mutate/mutant"`)
	return os.WriteFile(o.Replace[file], []byte(text), 0o600)
}

// writeOverlay returns the path of an overlay under which any check can be switched off. A check's number is its
// place in the list, from 1.
func writeOverlay(folder string) (path string, checks []check, err error) {
	files := overlay{map[string]string{}}
	for _, pattern := range judging {
		matches, _ := filepath.Glob(pattern) // the patterns are well formed
		if len(matches) == 0 {
			return "", nil, fmt.Errorf("no file matches %s: run this at the top of the checkout", pattern)
		}
		for _, file := range matches {
			if checks, err = files.probe(filepath.ToSlash(file), folder, checks); err != nil {
				return "", nil, err
			}
		}
	}
	player, err := os.ReadFile(playerFile)
	if err != nil {
		return "", nil, err
	}
	before, after, found := strings.Cut(string(player), playerLine)
	if !found {
		return "", nil, fmt.Errorf("%s no longer has the line %q: mend playerLine", playerFile, playerLine)
	}
	if err := files.replace(playerFile, before+playerLine+" defer mutant.Playing(s.ID)();"+after, folder); err != nil {
		return "", nil, err
	}
	path = filepath.Join(folder, "overlay.json")
	text, _ := json.Marshal(files) // it holds only text
	return path, checks, os.WriteFile(path, text, 0o600)
}

// buildSuites returns the catalogue, and then the tests of each tested package.
func buildSuites(ctx context.Context, overlayPath string) ([]*suite, error) {
	compile := func(source string, how ...string) (string, error) {
		binary := filepath.Join(filepath.Dir(overlayPath), filepath.Base(source))
		output, err := exec.CommandContext(ctx, "go", append(how, "-overlay", overlayPath, "-o", binary, source)...).CombinedOutput()
		if err != nil {
			return "", fmt.Errorf("building %s with probes: %w\n%s", source, err, output)
		}
		return binary, nil
	}
	binary, err := compile("./cmd/fedrig", "build")
	if err != nil {
		return nil, err
	}
	catalogue, err := surveyCatalogue(ctx, binary)
	if err != nil {
		return nil, err
	}
	suites := []*suite{catalogue}
	for _, source := range tested {
		if binary, err = compile(source, "test", "-c", "-vet", "off"); err != nil {
			return nil, err
		}
		tests, err := surveyTests(ctx, binary, source)
		if err != nil {
			return nil, err
		}
		suites = append(suites, tests)
	}
	return suites, nil
}

// probe puts a file's checks in the overlay, and adds them to the earlier ones.
func (o overlay) probe(file, folder string, earlier []check) ([]check, error) {
	source, err := os.ReadFile(file)
	if err != nil || strings.HasSuffix(file, "_test.go") {
		return earlier, err
	}
	checks, err := findChecks(file, source)
	if err != nil || len(checks) == 0 {
		return earlier, err
	}
	return append(earlier, checks...), o.replace(file, withProbes(source, checks, len(earlier)), folder)
}
