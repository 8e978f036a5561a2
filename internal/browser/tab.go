package browser

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"sync"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/css"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/storage"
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
	// chromedp's own queries are not used, and these domains slow every page down.
	for _, method := range []string{css.Disable.Method, dom.Disable.Method, log.Disable.Method} {
		if err := t.target.Call(t.ctx, method, cdp.Empty{}, nil); err != nil {
			return err
		}
	}
	if _, err := cdp.Call(t.ctx, t.target, network.Enable, network.EnableParams{MaxPostDataSize: new(int64(maxPageBytes))}); err != nil {
		return err
	}
	if _, err := cdp.Call(t.ctx, t.target, network.SetCacheDisabled, network.SetCacheDisabledParams{CacheDisabled: true}); err != nil {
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

// observe runs on chromedp's event loop, so it must not wait for Chromium.
func (t *tab) observe(event any) {
	switch e := event.(type) {
	case *page.EventJavascriptDialogOpening:
		go t.answer(page.HandleJavaScriptDialog.Method, page.HandleJavaScriptDialogParams{Accept: true})
	case *fetch.EventRequestPaused:
		var stops bool
		t.update(func(s *tabState) { stops = s.paused.stops(e.Request.URL) })
		if !stops {
			go t.answer(fetch.ContinueRequest.Method, fetch.ContinueRequestParams{RequestID: e.RequestID})
			return
		}
		go t.answer(fetch.FulfillRequest.Method, fetch.FulfillRequestParams{
			RequestID: e.RequestID, ResponseCode: http.StatusOK, Body: []byte("held"),
			ResponseHeaders: []*fetch.HeaderEntry{{Name: "Content-Type", Value: "text/plain"}},
		})
	default:
		t.update(func(s *tabState) {
			s.followPage(event, t.frame)
			s.followNetwork(event, t.frame)
		})
	}
}

// answer replies to an event. A failure shows as a time-out of the action that waits.
func (t *tab) answer(method string, params any) { _ = t.target.Call(t.ctx, method, params, nil) }

func (s *tabState) followPage(event any, frame cdp.FrameID) {
	switch e := event.(type) {
	case *page.EventFrameRequestedNavigation:
		if e.FrameID == frame && e.Disposition == page.ClientNavigationDispositionCurrentTab {
			s.leaving = true
			s.moves++
		}
	case *page.EventFrameStartedLoading:
		if e.FrameID == frame {
			s.loading = true
			s.moves++
		}
	case *page.EventFrameStoppedLoading:
		s.loading = s.loading && e.FrameID != frame
	case *page.EventFrameNavigated:
		if e.Frame.ID == frame {
			s.leaving, s.fetching = false, nil
			s.moves++
		}
	case *page.EventNavigatedWithinDocument:
		s.leaving = s.leaving && e.FrameID != frame
	case *browser.EventDownloadWillBegin:
		if e.FrameID == frame {
			s.leaving, s.download = false, &pendingDownload{guid: e.GUID, name: e.SuggestedFilename}
		}
	case *browser.EventDownloadProgress:
		if s.download != nil && s.download.guid == e.GUID {
			s.download.done = e.State != browser.DownloadProgressStateInProgress
		}
	}
}

func (s *tabState) followNetwork(event any, frame cdp.FrameID) {
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		switch {
		case e.Type == network.ResourceTypeDocument && e.FrameID == frame:
			s.startHop(e)
		case e.Type == network.ResourceTypeXHR || e.Type == network.ResourceTypeFetch:
			if s.fetching == nil {
				s.fetching = map[network.RequestID]bool{}
			}
			s.fetching[e.RequestID] = true
		}
	case *network.EventResponseReceived:
		if e.RequestID == s.request {
			s.endHop(e.Response)
		}
	case *network.EventLoadingFinished:
		delete(s.fetching, e.RequestID)
	case *network.EventLoadingFailed:
		delete(s.fetching, e.RequestID)
		if e.RequestID != s.request {
			return
		}
		if hop := &s.hops[len(s.hops)-1]; e.Canceled {
			s.leaving = false
		} else if hop.Status == 0 {
			hop.Failure, s.status = e.ErrorText, 0
		}
	}
}

func (s *tabState) startHop(e *network.EventRequestWillBeSent) {
	if e.RedirectResponse != nil && e.RequestID == s.request {
		s.hops[len(s.hops)-1].Status = int(e.RedirectResponse.Status)
	}
	hop := Hop{Time: time.Now(), Method: e.Request.Method, URL: e.Request.URL, Held: s.held.stops(e.Request.URL)}
	if e.Request.Headers["Content-Type"] == formType {
		var body []byte
		for _, entry := range e.Request.PostDataEntries {
			body = append(body, entry.Bytes...)
		}
		hop.Form, _ = url.ParseQuery(string(body))
	}
	s.hops, s.request = append(s.hops, hop), e.RequestID
	s.moves++
}

func (s *tabState) endHop(response *network.Response) {
	hop := &s.hops[len(s.hops)-1]
	if !hop.Held {
		hop.Status = int(response.Status)
	}
	for name, value := range response.Headers {
		if text, _ := value.(string); http.CanonicalHeaderKey(name) == "Content-Disposition" && hasAnyPrefix(text, []string{"attachment"}) {
			// The download's own events may come after the navigation has been given up.
			if s.download == nil {
				s.download = &pendingDownload{}
			}
			return
		}
	}
	s.status = hop.Status
}
