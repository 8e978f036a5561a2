package browser

import (
	"net/http"
	"net/url"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
)

// observe runs on chromedp's event loop, so it must not wait for Chromium.
func (t *tab) observe(event any) {
	switch e := event.(type) {
	case *page.EventJavascriptDialogOpening:
		go answer(t, page.HandleJavaScriptDialog, page.HandleJavaScriptDialogParams{Accept: true})
	case *fetch.EventRequestPaused:
		var stops bool
		t.update(func(s *tabState) { stops = s.paused.stops(e.Request.URL) })
		if !stops {
			go answer(t, fetch.ContinueRequest, fetch.ContinueRequestParams{RequestID: e.RequestID})
			return
		}
		go answer(t, fetch.FulfillRequest, fetch.FulfillRequestParams{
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
func answer[P, R any](t *tab, command cdp.Command[P, R], params P) {
	_ = send(t.ctx, t, command, params)
}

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
