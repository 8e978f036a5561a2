package suites

import (
	"context"

	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/scenarios"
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
