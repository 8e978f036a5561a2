package suites

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/baseline"
	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/internal/runner"
	"github.com/fedrig/fedrig/internal/target"
	"github.com/fedrig/fedrig/internal/yamlfile"
	"github.com/fedrig/fedrig/scenarios"
)

// A run is one selection of specs against one target.
type run struct {
	opts     Options
	target   *target.Target
	specs    []spec
	known    baseline.List
	progress *report.Progress

	runner *runner.Runner
	report report.Report
	// settle records the result of the Go spec that has just run.
	settle func(context.Context)
	// saveErr is why the reports could not be written; finished is set once that was tried.
	saveErr  error
	finished bool
}

// newRun checks all that can be checked beforehand, since Ginkgo cannot return an error.
func newRun(opts Options, progress io.Writer) (*run, error) {
	opts.Driver, opts.DataDir = cmp.Or(opts.Driver, "browser"), cmp.Or(opts.DataDir, ".fedrig")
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

func loadBaseline(opts Options, all []spec) (baseline.List, error) {
	if opts.Baseline == "" || opts.WriteBaseline {
		return nil, nil
	}
	ids := make([]string, len(all))
	for i, s := range all {
		ids[i] = s.ID
	}
	return baseline.Load(opts.Baseline, ids)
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
		return
	}
	for _, s := range r.specs {
		r.report.Results = append(r.report.Results, runner.Describe(s.Scenario))
	}
	r.distrust(err.Error())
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
	started := time.Now()
	result := r.record(r.runner.Run(ctx, s.Scenario), started)
	switch result.Status {
	case report.Skipped, report.Known, report.Warning:
		ginkgo.Skip(string(result.Status) + ": " + result.Message)
	default:
		gomega.Expect(result.Status).To(gomega.Equal(report.Passed), result.Explanation)
	}
}

func (r *run) runCode(ctx context.Context, s spec) {
	started, result := time.Now(), runner.Describe(s.Scenario)
	var session browser.Session
	// A failure leaves the spec by a panic, and only a later node can ask Ginkgo about it.
	r.settle = func(ctx context.Context) {
		result.Status, result.Message = verdictOf(ginkgo.CurrentSpecReport())
		if session != nil {
			if result.Status != report.Passed {
				result.Screenshot, _ = session.Screenshot(ctx)
			}
			result.Hops = runner.PlainHops(session.Hops())
			session.Close()
		}
		r.record(result, started)
	}
	if s.code.needsBrowser && r.opts.Driver == "http" {
		ginkgo.Skip("needs a browser")
	}
	session, err := r.runner.Driver.NewSession(ctx)
	gomega.Expect(err).NotTo(gomega.HaveOccurred())
	s.code.run(ctx, session)
}

func verdictOf(spec ginkgo.SpecReport) (report.Status, string) {
	message := strings.TrimSpace(spec.Failure.Message + "\n" + spec.Failure.ForwardedPanic)
	switch {
	case spec.State.Is(types.SpecStateSkipped):
		return report.Skipped, message
	case spec.State.Is(types.SpecStateFailed):
		return report.Failed, message + "\nat " + path.Base(spec.Failure.Location.String())
	case spec.Failed():
		return report.Error, message
	}
	return report.Passed, ""
}

// record weighs a result against its level and the baseline, and adds it to the report.
func (r *run) record(result report.Result, started time.Time) report.Result {
	result.Seconds, result.Rerun = seconds(started), r.rerun(result.ID)
	entry, listed := r.known.Find(result.ID)
	lenient := !r.report.Strict && (result.Level == string(scenarios.Should) || result.Level == string(scenarios.Interop))
	switch {
	case result.Status == report.Failed && listed:
		result.Status, result.Message = report.Known, strings.TrimSpace(entry.Comment+"\n"+result.Message)
	case result.Status == report.Failed && lenient:
		result.Status = report.Warning
	case result.Status == report.Passed && listed:
		result.Status, result.Mend = report.Failed, "Take it out of the baseline."
		result.Message = fmt.Sprintf("it passes, but %s:%d lists it as a known failure", r.opts.Baseline, entry.Line)
	}
	r.report.Partial = r.report.Partial || result.Status == report.Skipped
	r.report.Results = append(r.report.Results, result)
	r.progress.Add(result)
	return result
}

func seconds(since time.Time) float64 { return math.Round(time.Since(since).Seconds()*1000) / 1000 }

var shellSafe = regexp.MustCompile(`^[\w./:@=+-]+$`)

func (r *run) rerun(id string) string {
	words := []string{"fedrig", "test"}
	if r.target != nil {
		words = append(words, "--target", r.opts.Target, "--data", r.opts.DataDir)
	}
	for _, folder := range r.opts.Scenarios {
		words = append(words, "--scenarios", folder)
	}
	if r.opts.Driver == "http" {
		words = append(words, "--driver", "http")
	}
	for i, word := range words {
		if !shellSafe.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(append(words, "--run", id), " ")
}

func (r *run) finish(ctx context.Context) {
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
	r.report.Seconds = seconds(r.report.Started)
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
