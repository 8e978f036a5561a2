package suites

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/baseline"
	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/internal/runner"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/target"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// A run is one selection of specs against one target.
type run struct {
	opts     Options
	target   *target.Target
	specs    []spec
	known    baseline.List
	progress *report.Progress

	runner *runner.Runner
	pool   *pool
	report report.Report
	// settle records the result of the Go spec that has just run.
	settle func(context.Context)
	// saveErr is why the reports could not be written; finished is set once that was tried.
	saveErr  error
	finished bool
}

// newRun checks all that can be checked beforehand, since Ginkgo cannot return an error.
func newRun(opts Options, progress io.Writer) (*run, error) {
	if opts.Out != "" {
		if err := report.Clear(opts.Out); err != nil {
			return nil, err
		}
	}
	opts.Driver, opts.DataDir = cmp.Or(opts.Driver, "browser"), cmp.Or(opts.DataDir, defaultDataDir)
	if err := yamlfile.CheckChoice(opts.Driver, []string{"browser", "http"}); err != nil {
		return nil, fmt.Errorf("the driver %w", err)
	}
	if opts.Headed && opts.Driver == "http" {
		return nil, errors.New("the HTTP driver has no window to show")
	}
	if opts.WriteBaseline && opts.Baseline == "" {
		return nil, errors.New("name the baseline file to write")
	}
	t, err := loadTarget(opts)
	if err != nil {
		return nil, err
	}
	all, err := allSpecs(opts)
	if err != nil {
		return nil, err
	}
	r := &run{opts: opts, target: t}
	if r.specs, err = selectSpecs(all, opts, t); err != nil {
		return nil, err
	}
	if r.known, err = loadBaseline(opts, all); err != nil {
		return nil, err
	}
	r.progress = report.NewProgress(progress, len(r.specs))
	r.report = report.Report{Version: 1, Target: "the bundled engine", Driver: opts.Driver, Strict: opts.Strict || t == nil, Results: []report.Result{}}
	if t != nil {
		r.report.Target = t.Redact(t.Name)
	}
	return r, nil
}

func (r *run) register() bool {
	return ginkgo.Describe("fedrig", ginkgo.Ordered, ginkgo.ContinueOnFailure, func() {
		ginkgo.BeforeAll(func(ctx context.Context) {
			r.begin(ctx)
			gomega.Expect(r.report.Problem).To(gomega.BeEmpty())
		})
		for _, s := range r.specs {
			ginkgo.It(s.ID+": "+s.Title, ginkgo.Label(string(s.Level)), func(ctx context.Context) {
				if s.code != nil {
					r.runCode(ctx, s)
				} else {
					r.runScenario(ctx, s)
				}
			})
		}
		ginkgo.AfterEach(func(ctx context.Context) {
			if settle := r.settle; settle != nil {
				r.settle = nil
				settle(ctx)
			}
		})
		ginkgo.AfterAll(func(ctx context.Context) {
			trusted := r.report.Problem == ""
			r.finish(ctx)
			gomega.Expect(r.saveErr).NotTo(gomega.HaveOccurred())
			if trusted {
				gomega.Expect(r.report.Problem).To(gomega.BeEmpty())
			}
		})
	})
}

func (r *run) begin(ctx context.Context) {
	r.report.Started = time.Now()
	var err error
	r.runner, err = runner.Start(ctx, runner.Options{Target: r.target, DataDir: r.opts.DataDir, HTTP: r.opts.Driver == "http", Headed: r.opts.Headed})
	if err == nil {
		err = r.checkTarget(ctx)
	}
	if err == nil {
		r.pool = startPool(r.runner, r.specs, r.workers())
		return
	}
	for _, s := range r.specs {
		r.report.Results = append(r.report.Results, runner.Describe(s.Scenario))
	}
	r.distrust(err.Error())
}

// workers returns how many scenarios to play ahead of their specs. Only the bundled engine gives
// each its own parties, and where Ginkgo filters the specs, nobody knows which will run.
func (r *run) workers() int {
	suite, _ := ginkgo.GinkgoConfiguration()
	if r.target != nil || r.opts.Headed || len(suite.FocusStrings)+len(suite.SkipStrings)+len(suite.LabelFilter) > 0 {
		return 0
	}
	return min(runtime.GOMAXPROCS(0), 6) + 1
}

// checkTarget plays a good sign-on on each side that is under test.
func (r *run) checkTarget(ctx context.Context) error {
	for _, side := range []scenarios.Side{scenarios.IdP, scenarios.SP} {
		if slices.ContainsFunc(r.specs, func(s spec) bool { return s.Side() == side }) {
			if err := r.runner.Check(ctx, side); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *run) distrust(problem string) {
	if r.target != nil {
		problem = r.target.Redact(problem)
	}
	r.report.Distrust(problem)
}

func (r *run) runScenario(ctx context.Context, s spec) {
	result := r.record(r.pool.result(ctx, s.Scenario))
	switch result.Status {
	case report.Skipped, report.Known, report.Warning:
		ginkgo.Skip(string(result.Status) + ": " + result.Message)
	default:
		gomega.Expect(result.Status).To(gomega.Equal(report.Passed), result.Explanation)
	}
}

func (r *run) finish(ctx context.Context) {
	if r.pool != nil {
		r.pool.stop()
	}
	if r.report.Problem == "" {
		if ginkgo.CurrentSpecReport().State.Is(types.SpecStateInterrupted | types.SpecStateTimedout) {
			r.distrust("the run was interrupted")
		} else if err := r.checkTarget(ctx); err != nil {
			r.distrust("after the last case, " + err.Error())
		}
	}
	if r.runner != nil {
		r.runner.Close()
	}
	r.report.Seconds = report.SecondsSince(r.report.Started)
	if r.opts.Out != "" {
		r.saveErr = r.report.Save(r.opts.Out)
	}
	if r.opts.WriteBaseline && r.report.Problem == "" {
		r.saveErr = errors.Join(r.saveErr, baseline.Write(r.opts.Baseline, r.report.Results))
	}
	r.progress.Finish(&r.report)
	r.finished = true
}

// outcome is the error of Run.
func (r *run) outcome() error {
	switch {
	case r.report.Problem != "":
		return errors.New(r.report.Problem)
	case r.saveErr != nil:
		return r.saveErr
	case !r.finished || len(r.report.Results) != len(r.specs):
		return fmt.Errorf("the run ended after %d of %d cases", len(r.report.Results), len(r.specs))
	case r.report.Count(report.Failed) > 0 && !r.opts.WriteBaseline:
		return ErrFailed
	case r.report.Count(report.Error) > 0:
		return fmt.Errorf("%d of %d cases could not be judged", r.report.Count(report.Error), len(r.specs))
	}
	return nil
}
