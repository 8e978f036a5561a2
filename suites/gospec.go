package suites

import (
	"context"
	"path"
	"strings"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
	"github.com/onsi/gomega"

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
