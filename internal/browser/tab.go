package browser

import (
	"context"
	"errors"
	"net/url"
	"sync"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/css"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/storage"
	"github.com/chromedp/cdproto/target"
	"github.com/chromedp/chromedp"
)

// A tab is the one page of a browser context. It follows Chromium's events, which arrive
// in order, to know the hops and whether a navigation is under way.
type tab struct {
	driver    *chromiumDriver
	ctx       context.Context
	close     func()
	target    *chromedp.Target
	contextID cdp.BrowserContextID
	userAgent string

	mu    sync.Mutex
	frame cdp.FrameID
	state tabState
	// changed is closed and replaced whenever state changes.
	changed chan struct{}
}

type tabState struct {
	hops []Hop
	// request is the latest request for a top-level document.
	request network.RequestID
	// leaving holds from the wish to navigate until the commit, and loading until the load.
	leaving, loading bool
	// moves counts the starts of navigations and of requests by scripts.
	moves int
	// fetching holds the requests by scripts that await an answer.
	fetching map[network.RequestID]bool
	status   int
	// held marks hops and paused answers Chromium. Their events come in either order, so each counts for itself.
	held, paused holding
	extraHeaders bool
	download     *pendingDownload
}

type pendingDownload struct {
	guid, name string
	done       bool
}

func (s *tabState) busy() bool {
	return s.leaving || s.loading || (s.download != nil && !s.download.done)
}

func (d *chromiumDriver) openTab(ctx context.Context) (*tab, error) {
	t := &tab{driver: d, changed: make(chan struct{})}
	t.ctx, t.close = chromedp.NewContext(d.root,
		chromedp.WithNewBrowserContext(), chromedp.WithRuntimeDisabled(), chromedp.WithListener(t.observe))
	ctx, cancel := context.WithTimeout(ctx, max(d.timeout, DefaultTimeout))
	defer cancel()
	defer context.AfterFunc(ctx, t.close)()
	if err := t.prepare(); err != nil {
		t.close()
		return nil, err
	}
	return t, nil
}

func (t *tab) prepare() error {
	if err := chromedp.Do(t.ctx); err != nil {
		return err
	}
	attached := chromedp.FromContext(t.ctx)
	t.target, t.contextID = attached.Target, attached.BrowserContextID
	t.update(func(*tabState) { t.frame = cdp.FrameID(t.target.TargetID) })
	// chromedp's own queries are not used, and the events that they need slow every page down.
	if err := errors.Join(
		send(t.ctx, t, css.Disable, cdp.Empty{}),
		send(t.ctx, t, dom.Disable, cdp.Empty{}),
		send(t.ctx, t, log.Disable, cdp.Empty{}),
		send(t.ctx, t, page.SetLifecycleEventsEnabled, page.SetLifecycleEventsEnabledParams{}),
		send(t.ctx, t, target.SetDiscoverTargets, target.SetDiscoverTargetsParams{}),
		send(t.ctx, t, target.SetAutoAttach, target.SetAutoAttachParams{Flatten: new(true)}),
		send(t.ctx, t, network.Enable, network.EnableParams{MaxPostDataSize: new(int64(maxPageBytes))}),
		send(t.ctx, t, network.SetCacheDisabled, network.SetCacheDisabledParams{CacheDisabled: true}),
	); err != nil {
		return err
	}
	version, err := chromedp.CallBrowser(t.ctx, browser.GetVersion, cdp.Empty{})
	if err != nil {
		return err
	}
	t.userAgent = version.UserAgent
	if _, err := chromedp.CallBrowser(t.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
		Behavior: browser.SetDownloadBehaviorBehaviorAllowAndName, BrowserContextID: t.contextID,
		DownloadPath: t.driver.downloads, EventsEnabled: new(true),
	}); err != nil {
		return err
	}
	return chromedp.ListenBrowser(t.ctx, t.observe)
}

// send gives the tab a command whose answer is of no interest.
func send[P, R any](ctx context.Context, t *tab, command cdp.Command[P, R], params P) error {
	return t.target.Call(ctx, command.Method, params, nil)
}

// wipe makes the tab as good as new: a blank page, no cookies, no stored data.
func (t *tab) wipe(ctx context.Context) error {
	state := t.snapshot()
	if state.busy() || state.extraHeaders {
		return errors.New("the tab is not in its usual state")
	}
	if len(state.held.prefixes) > 0 {
		if _, err := cdp.Call(ctx, t.target, fetch.Disable, cdp.Empty{}); err != nil {
			return err
		}
	}
	if _, err := t.evaluate(ctx, `try { sessionStorage.clear() } catch {}; document.open(); document.close()`); err != nil {
		return err
	}
	cleared := map[string]bool{}
	for _, hop := range state.hops {
		u, err := url.Parse(hop.URL)
		if err != nil || cleared[u.Host] || hop.Status/100 != 2 {
			continue
		}
		cleared[u.Host] = true
		if _, err := cdp.Call(ctx, t.target, storage.ClearDataForOrigin, storage.ClearDataForOriginParams{
			Origin: u.Scheme + "://" + u.Host, StorageTypes: "local_storage,indexeddb,service_workers",
		}); err != nil {
			return err
		}
	}
	if _, err := cdp.Call(ctx, t.target, network.ClearBrowserCookies, cdp.Empty{}); err != nil {
		return err
	}
	if _, err := t.rest(ctx); err != nil {
		return err
	}
	t.update(func(s *tabState) { *s = tabState{} })
	return nil
}

func (t *tab) update(change func(*tabState)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	change(&t.state)
	close(t.changed)
	t.changed = make(chan struct{})
}

func (t *tab) snapshot() tabState {
	t.mu.Lock()
	defer t.mu.Unlock()
	state := t.state
	state.hops = append([]Hop(nil), state.hops...)
	if state.download != nil {
		state.download = new(*state.download)
	}
	return state
}

// until waits for a condition on the state.
func (t *tab) until(ctx context.Context, holds func(*tabState) bool) error {
	for {
		t.mu.Lock()
		done, changed := holds(&t.state), t.changed
		t.mu.Unlock()
		if done {
			return nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return ctx.Err()
		case <-t.ctx.Done():
			return t.ctx.Err()
		}
	}
}
