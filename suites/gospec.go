package suites

import (
	"context"
	"errors"
	"path"
	"strings"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"

	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/internal/runner"
	"github.com/fedrig/fedrig/internal/scenarios"
)

// A goSpec is a spec of the bundled engine that scenario steps cannot express. It shares the
// list, the filters and the reports with the scenarios, at level vendor.
type goSpec struct {
	// id starts with admin/.
	id, title string
	covers    []string
	// needsBrowser skips the spec under the HTTP driver.
	needsBrowser bool
	// run is the body of a Ginkgo It: it uses Gomega's Expect, and may use By and DeferCleanup.
	run func(ctx context.Context, session browser.Session)
}

func (g goSpec) describe() spec {
	return spec{code: &g, Scenario: scenarios.Scenario{
		ID: g.id, Case: g.id, Title: g.title, Level: scenarios.Vendor, Covers: g.covers, Needs: []scenarios.Feature{scenarios.Bundled},
	}}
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
		result.Seconds = report.SecondsSince(started)
		r.record(result)
	}
	if s.code.needsBrowser && r.opts.Driver == "http" {
		ginkgo.Skip("needs a browser")
	}
	session, err := r.runner.Driver.NewSession(ctx)
	if err != nil {
		ginkgo.Fail(notJudged + err.Error())
	}
	s.code.run(ctx, session)
}

// notJudged starts the message of a spec that ended before it could hold or fail.
const notJudged = "nothing was judged: "

// failureOf words an error that ends a spec. A time-out, or a page that did not load, judges nothing.
func failureOf(err error) string {
	if _, unloaded := errors.AsType[*browser.LoadError](err); unloaded || errors.Is(err, context.DeadlineExceeded) {
		return notJudged + err.Error()
	}
	return err.Error()
}

func succeed(err error) {
	ginkgo.GinkgoHelper()
	if err != nil {
		ginkgo.Fail(failureOf(err))
	}
}

func must[T any](value T, err error) T {
	ginkgo.GinkgoHelper()
	succeed(err)
	return value
}

func verdictOf(spec ginkgo.SpecReport) (report.Status, string) {
	message := strings.TrimSpace(spec.Failure.Message + "\n" + spec.Failure.ForwardedPanic)
	switch {
	case spec.State.Is(types.SpecStateSkipped):
		return report.Skipped, message
	case spec.State.Is(types.SpecStateFailed) && !strings.HasPrefix(message, notJudged):
		return report.Failed, message + "\nat " + path.Base(spec.Failure.Location.String())
	case spec.Failed():
		return report.Error, message
	}
	return report.Passed, ""
}
