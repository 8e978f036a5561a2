package runner

import (
	"context"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/internal/scenarios"
)

// changingNetwork gives its first sessions a request that was given up.
type changingNetwork struct {
	browser.Driver
	changes, sessions int
}

type interrupted struct{ browser.Session }

func (s interrupted) Hops() []browser.Hop {
	return append(s.Session.Hops(), browser.Hop{Method: "GET", URL: "http://localhost/", Failure: browser.NetworkChanged})
}

func (d *changingNetwork) NewSession(ctx context.Context) (browser.Session, error) {
	session, err := d.Driver.NewSession(ctx)
	if d.sessions++; d.sessions <= d.changes {
		return interrupted{session}, err
	}
	return session, err
}

func TestACaseIsPlayedAgainWhenTheNetworkChanges(t *testing.T) {
	g, r := NewWithT(t), start(t, Options{HTTP: true})
	plain := r.Driver
	for changes, want := range []report.Status{report.Passed, report.Passed, report.Passed, report.Error} {
		driver := &changingNetwork{Driver: plain, changes: changes}
		r.Driver = driver
		g.Expect(r.Run(t.Context(), goodSignOn(scenarios.SP)).Status).To(Equal(want))
		g.Expect(driver.sessions).To(Equal(min(changes+1, maxPlays)))
	}
}
