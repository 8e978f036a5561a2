// Package runner plays scenarios against a target and judges what happens.
package runner

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/target"
	"github.com/fedrig/fedrig/internal/web"
)

// Options say what to test, and with what.
type Options struct {
	// Target is nil for the bundled engine.
	Target *target.Target
	// DataDir keeps the port and the keys of the target's mock.
	DataDir string
	// HTTP runs with no browser.
	HTTP   bool
	Headed bool
}

// A venue provides the stage for each scenario.
type venue interface {
	// lacks returns the features of a list that the target does not have.
	lacks(needs []scenarios.Feature) []scenarios.Feature
	// stage returns the parties, in their first state, and the function that ends their use.
	stage(ctx context.Context, s scenarios.Scenario, elsewhere string) (*stage, func(), error)
	close()
}

// A Runner plays scenarios: any number at once against the bundled engine, and one at a time
// against another target, whose mocks they share.
type Runner struct {
	// Driver is the run's browser.
	Driver browser.Driver

	venue     venue
	external  *target.Target
	elsewhere *web.Server
	// controls has the outcome of each good flow that was tried, by its title.
	controls map[string]report.Result
	health   health
}

// Start reads the target's metadata, and starts the browser and what else outlives a scenario.
func Start(ctx context.Context, opts Options) (_ *Runner, err error) {
	r := &Runner{external: opts.Target, controls: map[string]report.Result{}}
	defer func() {
		if err != nil {
			r.Close()
		}
	}()
	browsing := browser.Options{Headed: opts.Headed}
	if opts.Target == nil {
		venue := newBundled()
		if browsing.Trust, err = venue.certificates(); err != nil {
			return nil, err
		}
		r.venue = venue
	} else {
		venue, err := startExternal(ctx, opts.Target, opts.DataDir)
		if err != nil {
			return nil, err
		}
		r.venue = venue
		browsing.Timeout, browsing.Trust, browsing.TrustURLs = opts.Target.Patience(), venue.trust, venue.urls()
	}
	if r.elsewhere, err = web.Listen(web.Site{Host: "elsewhere.localhost"}); err != nil {
		return nil, err
	}
	r.elsewhere.Serve(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, "This site stands for one that no party should trust.")
	}))
	if opts.HTTP {
		r.Driver = browser.NewHTTP(browsing)
	} else if r.Driver, err = browser.Launch(ctx, browsing); err != nil {
		return nil, err
	}
	return r, nil
}

// Close stops all that Start started.
func (r *Runner) Close() {
	if r.Driver != nil {
		r.Driver.Close()
	}
	if r.elsewhere != nil {
		_ = r.elsewhere.Close() // it has nothing to lose
	}
	if r.venue != nil {
		r.venue.close()
	}
}

// Describe returns a result that has no verdict yet.
func Describe(s scenarios.Scenario) report.Result {
	return report.Result{ID: s.ID, Title: s.Title, Level: string(s.Level), Covers: append([]string{}, s.Covers...), Why: s.Why, Mend: s.Mend}
}

// Run plays a scenario. Its status is passed, failed, error or skipped.
func (r *Runner) Run(ctx context.Context, s scenarios.Scenario) (result report.Result) {
	defer func(started time.Time) { result.Seconds = report.SecondsSince(started) }(time.Now())
	if lacking := r.venue.lacks(s.Needs); len(lacking) > 0 {
		result = Describe(s)
		result.Status, result.Message = report.Skipped, skipReason(lacking)
		return result
	}
	if r.external == nil {
		return r.play(ctx, s)
	}
	if result = r.playWhenWell(ctx, s); result.Status == report.Passed {
		if control, failed := r.failedControl(ctx, s); failed {
			result.Status = report.Skipped
			if control.Status == report.Error {
				result.Status = report.Error
			}
			result.Message = fmt.Sprintf("cannot be judged, since %s fails too: %s", control.Title, control.Message)
		}
	}
	return result
}

func skipReason(lacking []scenarios.Feature) string {
	if slices.Contains(lacking, scenarios.Bundled) {
		return "needs control of the target's clock or settings"
	}
	names := make([]string, len(lacking))
	for i, feature := range lacking {
		names[i] = string(feature)
	}
	return "neither the target's metadata nor its file has the feature " + strings.Join(names, " or ")
}

// A mismatch is an expectation that did not hold. Any other error means that nothing was judged.
type mismatch []string

func (m mismatch) Error() string { return strings.Join(m, "\n") }

const maxPlays = 3

// play starts over, whatever the verdict, where the browser gave up a request for a reason of the machine's own.
func (r *Runner) play(ctx context.Context, s scenarios.Scenario) (result report.Result) {
	for range maxPlays {
		result = r.playOnce(ctx, s)
		if !slices.ContainsFunc(result.Hops, func(hop report.Hop) bool { return hop.Answer == browser.NetworkChanged }) {
			return result
		}
	}
	result.Status, result.Message = report.Error, "the machine's network kept changing, as when containers start and stop: "+result.Message
	return result
}

func (r *Runner) playOnce(ctx context.Context, s scenarios.Scenario) report.Result {
	result := Describe(s)
	stage, strike, err := r.venue.stage(ctx, s, r.elsewhere.URL)
	if err != nil {
		result.Status, result.Message = report.Error, "setting up: "+err.Error()
		return result
	}
	defer strike()
	p := newPlay(s, stage, r.Driver)
	defer p.close()

	result.Status = report.Passed
	if err := p.run(ctx); err != nil {
		result.Status, result.Message = report.Error, err.Error()
		if _, judged := errors.AsType[mismatch](err); judged {
			result.Status = report.Failed
			result.Message += "\nthe browser ended on " + summary(p.current.page)
		}
	}
	p.addEvidence(ctx, &result)
	return stage.redact(result)
}
