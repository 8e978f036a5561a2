// Package suites runs the conformance catalogue as Ginkgo specs, one for each scenario.
//
// To run them in a Ginkgo suite of your own:
//
//	var _ = suites.Register(suites.Options{Target: "shop.yaml", DataDir: ".fedrig"})
package suites

import (
	"cmp"
	"context"
	"errors"
	"io"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/formatter"
	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/runner"
	"github.com/fedrig/fedrig/internal/target"
)

// Options say what to run, and against what. The zero value runs everything against the
// bundled engine, in Chromium.
type Options struct {
	// Target is the path of a target file.
	Target string
	// DataDir keeps the port and the keys of the target's mock. The default is .fedrig.
	DataDir string
	// Scenarios are folders with scenarios to add to the catalogue.
	Scenarios []string

	// Run and Skip are globs over ids. A glob also selects everything below what it matches.
	Run, Skip []string
	// Shard, such as 2/3, takes the second of three parts of the selection.
	Shard string

	// Driver is browser (the default) or http.
	Driver string
	// Headed shows the browser's window.
	Headed bool

	// Strict makes failures of warnings. The bundled engine always runs so.
	Strict bool
	// Baseline is the path of a list of known failures. With WriteBaseline it is written, not read.
	Baseline      string
	WriteBaseline bool

	// Out is the folder for report.json, junit.xml and report.html.
	Out string
}

const defaultDataDir = ".fedrig"

// Register adds the specs to the caller's Ginkgo suite, in one ordered container. If the
// options are wrong, it adds one spec that fails and says why.
func Register(opts Options) bool {
	r, err := newRun(opts, io.Discard)
	if err != nil {
		return ginkgo.It("fedrig has valid options", func() { ginkgo.Fail(err.Error()) })
	}
	return r.register()
}

// Metadata returns what the target of the options must trust. It does not contact the target, and
// its keys and URLs hold for every later run with the same data folder.
func Metadata(opts Options) ([]byte, error) {
	t, err := target.Load(opts.Target)
	if err != nil {
		return nil, err
	}
	return runner.Metadata(t, cmp.Or(opts.DataDir, defaultDataDir))
}

// ErrFailed is what Run returns when a case fails. Any other error means that it could not test.
var ErrFailed = errors.New("a case failed")

// Run is Register and ginkgo.RunSpecs, with a line of progress for each case in place of
// Ginkgo's output. Like RunSpecs, it works once in a process.
func Run(ctx context.Context, opts Options, progress io.Writer) error {
	r, err := newRun(opts, progress)
	if err != nil {
		return err
	}
	r.register()
	formatter.ColorableStdOut = io.Discard
	gomega.RegisterFailHandler(ginkgo.Fail)
	suite, reporter := ginkgo.GinkgoConfiguration()
	suite.Timeout = 24 * time.Hour // each action has its own time-out
	ginkgo.RunSpecs(unreported{}, "fedrig", suite, reporter)
	if ctx.Err() != nil {
		return errors.New("interrupted")
	}
	return r.outcome()
}

// unreported stands in for testing.T; the report has the outcome.
type unreported struct{}

func (unreported) Fail() {}
