package runner

import (
	"context"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/internal/scenarios"
)

// BenchmarkBrowserScenario takes turns between a whole scenario, with its own new engine and
// mocks, and bare chromedp in one reused tab on the same pages, which stay up.
func BenchmarkBrowserScenario(b *testing.B) {
	g, r, s := NewWithT(b), start(b, Options{}), goodSignOn(scenarios.SP)
	parties, strike, err := r.venue.stage(b.Context(), s, r.elsewhere.URL)
	g.Expect(err).NotTo(HaveOccurred())
	defer strike()
	link, tab := newPlay(s, parties, nil).engineLink("saml2authnrequest?ProviderID=", parties.idp.EntityID, scenarios.SignOn{}), bareTab(b)

	timed := func(flow func()) time.Duration {
		started := time.Now()
		flow()
		return time.Since(started)
	}
	scenario := func() { g.Expect(r.Run(b.Context(), s).Status).To(Equal(report.Passed)) }
	bare := func() {
		g.Expect(chromedp.Call(tab, network.ClearBrowserCookies, cdp.Empty{})).Error().NotTo(HaveOccurred())
		g.Expect(chromedp.Do(tab,
			chromedp.Navigate(link),
			chromedp.SetValue(chromedp.ID("username"), alice),
			chromedp.SetValue(chromedp.ID("password"), alice),
			chromedp.Click(chromedp.CSS("#login button")),
			chromedp.WaitReady(chromedp.ID("user")),
		)).To(Succeed())
	}
	scenario()
	bare()
	var inRunner, inBare time.Duration
	for b.Loop() {
		inRunner += timed(scenario)
		inBare += timed(bare)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(inRunner.Milliseconds())/float64(b.N), "ms/scenario")
	b.ReportMetric(float64(inBare.Milliseconds())/float64(b.N), "ms/chromedp")
	b.ReportMetric(float64(inRunner)/float64(inBare), "times-chromedp")
}

func bareTab(b *testing.B) context.Context {
	path, err := browser.Find(false)
	NewWithT(b).Expect(err).NotTo(HaveOccurred())
	bounded, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	b.Cleanup(cancel)
	allocator, stop := chromedp.NewExecAllocator(bounded, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path))...)
	b.Cleanup(stop)
	tab, _ := chromedp.NewContext(allocator, chromedp.WithErrorf(func(string, ...any) {}))
	b.Cleanup(func() { _ = chromedp.Cancel(tab) })
	return tab
}
