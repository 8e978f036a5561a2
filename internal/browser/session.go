package browser

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"path/filepath"
	"strings"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/cdproto/storage"
	"github.com/chromedp/chromedp"
)

type chromiumSession struct {
	tab    *tab
	closed bool
}

func (s *chromiumSession) bounded(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, s.tab.driver.timeout)
}

// call sends one command to the session's tab.
func call[P, R any](ctx context.Context, s *chromiumSession, command cdp.Command[P, R], params P) (R, error) {
	ctx, cancel := s.bounded(ctx)
	defer cancel()
	return cdp.Call(ctx, s.tab.target, command, params)
}

func (s *chromiumSession) Open(ctx context.Context, address string) (*Page, error) {
	if _, err := call(ctx, s, page.Navigate, page.NavigateParams{URL: address}); err != nil {
		return nil, fmt.Errorf("opening %s: %w", WithoutQuery(address), err)
	}
	return s.Page(ctx)
}

const postForm = `((action, fields) => {
	const form = Object.assign(document.createElement("form"), {method: "post", action});
	for (const [name, values] of Object.entries(fields ?? {}))
		for (const value of values) form.append(Object.assign(document.createElement("input"), {type: "hidden", name, value}));
	document.body.append(form);
	HTMLFormElement.prototype.submit.call(form);
})`

func (s *chromiumSession) Post(ctx context.Context, address string, form url.Values) (*Page, error) {
	var earlier *LoadError
	if _, err := s.Open(ctx, blankPage); err != nil && !errors.As(err, &earlier) {
		return nil, err
	}
	ctx, cancel := s.bounded(ctx)
	defer cancel()
	if _, err := s.tab.evaluate(ctx, invoke(postForm, address, form)); err != nil && !interrupted(err) {
		return nil, err
	}
	return s.Page(ctx)
}

// invoke returns the script that calls a function with arguments, which stay data.
func invoke(function string, arguments ...any) string {
	list, _ := json.Marshal(arguments) // strings and maps of them always encode
	return function + "(..." + string(list) + ")"
}

//go:embed element.js
var elementScript string

type element struct {
	Found bool
	URL   string
	X, Y  float64
}

func (s *chromiumSession) onElement(ctx context.Context, job, selector, value string) (element, error) {
	ctx, cancel := s.bounded(ctx)
	defer cancel()
	var found element
	if err := s.tab.evaluateInto(ctx, invoke(elementScript, job, selector, value), &found); err != nil {
		return found, fmt.Errorf("looking for %q: %w", selector, err)
	}
	if !found.Found {
		return found, &MissingError{selector, found.URL}
	}
	return found, nil
}

func (s *chromiumSession) Click(ctx context.Context, selector string) (*Page, error) {
	at, err := s.onElement(ctx, "aim", selector, "")
	if err != nil {
		return nil, err
	}
	for _, kind := range []input.DispatchMouseEventType{chromedp.MousePressed, chromedp.MouseReleased} {
		if _, err := call(ctx, s, input.DispatchMouseEvent, input.DispatchMouseEventParams{
			Type: kind, X: at.X, Y: at.Y, Button: input.MouseButtonLeft, ClickCount: 1,
		}); err != nil {
			return nil, fmt.Errorf("clicking %q: %w", selector, err)
		}
	}
	return s.Page(ctx)
}

func (s *chromiumSession) Fill(ctx context.Context, selector, value string) error {
	_, err := s.onElement(ctx, "fill", selector, value)
	return err
}

func (s *chromiumSession) Upload(ctx context.Context, selector, path string) error {
	if _, err := s.onElement(ctx, "see", selector, ""); err != nil {
		return err
	}
	path, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	field, err := call(ctx, s, runtime.Evaluate, runtime.EvaluateParams{Expression: invoke(elementScript, "get", selector)})
	if err != nil {
		return err
	}
	_, err = call(ctx, s, dom.SetFileInputFiles, dom.SetFileInputFilesParams{Files: []string{path}, ObjectID: field.Result.ObjectID})
	return err
}

func (s *chromiumSession) Wait(ctx context.Context, selector string) (*Page, error) {
	ctx, cancel := s.bounded(ctx)
	defer cancel()
	for {
		_, err := s.onElement(ctx, "wait", selector, "")
		if err == nil {
			return s.Page(ctx)
		}
		if !interrupted(err) {
			return nil, err
		}
	}
}

func (s *chromiumSession) Visible(ctx context.Context, selector string) (bool, error) {
	found, err := s.onElement(ctx, "see", selector, "")
	if missing := new(MissingError); errors.As(err, &missing) {
		return false, nil
	}
	return found.Found, err
}

func (s *chromiumSession) Page(ctx context.Context) (*Page, error) {
	ctx, cancel := s.bounded(ctx)
	defer cancel()
	current, err := s.tab.rest(ctx)
	if s.tab.driver.headed {
		// Somebody is watching, and needs a moment for each page.
		select {
		case <-time.After(time.Second):
		case <-ctx.Done():
		}
	}
	return current, err
}

var wildcards = strings.NewReplacer(`\`, `\\`, "*", `\*`, "?", `\?`)

func (s *chromiumSession) Hold(ctx context.Context, prefixes ...string) error {
	return s.hold(ctx, holding{prefixes, 0})
}

func (s *chromiumSession) HoldRepeats(ctx context.Context, prefixes ...string) error {
	return s.hold(ctx, holding{prefixes, 1})
}

func (s *chromiumSession) hold(ctx context.Context, h holding) error {
	s.tab.update(func(state *tabState) { state.held, state.paused = h, h })
	if len(h.prefixes) == 0 {
		_, err := call(ctx, s, fetch.Disable, cdp.Empty{})
		return err
	}
	var patterns []*fetch.RequestPattern
	for _, prefix := range h.prefixes {
		patterns = append(patterns, &fetch.RequestPattern{URLPattern: wildcards.Replace(prefix) + "*", ResourceType: network.ResourceTypeDocument})
	}
	_, err := call(ctx, s, fetch.Enable, fetch.EnableParams{Patterns: patterns})
	return err
}

func (s *chromiumSession) SetHeaders(ctx context.Context, headers http.Header) error {
	extra := network.Headers{}
	for name, values := range headers {
		extra[name] = strings.Join(values, ", ")
	}
	s.tab.update(func(state *tabState) { state.extraHeaders = len(extra) > 0 })
	_, err := call(ctx, s, network.SetExtraHTTPHeaders, network.SetExtraHTTPHeadersParams{Headers: extra})
	return err
}

var sameSiteModes = map[network.CookieSameSite]http.SameSite{
	network.CookieSameSiteStrict: http.SameSiteStrictMode,
	network.CookieSameSiteLax:    http.SameSiteLaxMode,
	network.CookieSameSiteNone:   http.SameSiteNoneMode,
}

func (s *chromiumSession) Cookies(ctx context.Context) ([]*http.Cookie, error) {
	ctx, cancel := s.bounded(ctx)
	defer cancel()
	stored, err := cdp.Call(ctx, chromedp.FromContext(s.tab.ctx).Browser, storage.GetCookies, storage.GetCookiesParams{BrowserContextID: s.tab.contextID})
	if err != nil {
		return nil, err
	}
	cookies := make([]*http.Cookie, len(stored.Cookies))
	for i, c := range stored.Cookies {
		cookies[i] = &http.Cookie{
			Name: c.Name, Value: c.Value, Domain: c.Domain, Path: c.Path,
			Secure: c.Secure, HttpOnly: c.HTTPOnly, SameSite: sameSiteModes[c.SameSite],
		}
		if !c.Session {
			cookies[i].Expires = time.Unix(int64(c.Expires), 0)
		}
	}
	return cookies, nil
}

func (s *chromiumSession) SetCookie(ctx context.Context, c *http.Cookie) error {
	if c.MaxAge < 0 {
		_, err := call(ctx, s, network.DeleteCookies, network.DeleteCookiesParams{Name: c.Name, Domain: c.Domain, Path: c.Path})
		return err
	}
	cookie := &network.CookieParam{Name: c.Name, Value: c.Value, Domain: c.Domain, Path: c.Path, Secure: c.Secure, HTTPOnly: c.HttpOnly}
	for name, mode := range sameSiteModes {
		if mode == c.SameSite {
			cookie.SameSite = name
		}
	}
	_, err := call(ctx, s, network.SetCookies, network.SetCookiesParams{Cookies: []*network.CookieParam{cookie}})
	return err
}

func (s *chromiumSession) Fork(ctx context.Context) (Session, error) {
	cookies, err := s.Cookies(ctx)
	if err != nil {
		return nil, err
	}
	fork := s.tab.driver.plain.session(s.tab.userAgent)
	for _, cookie := range cookies {
		fork.jar.put(*cookie)
	}
	return fork, nil
}

func (s *chromiumSession) Hops() []Hop { return s.tab.snapshot().hops }

// pictureArea is the page's first three screens, at one pixel for each of CSS.
const pictureArea = `({width: innerWidth, height: Math.min(document.documentElement.scrollHeight, 3 * innerHeight), scale: 1 / devicePixelRatio})`

func (s *chromiumSession) Screenshot(ctx context.Context) ([]byte, error) {
	ctx, cancel := s.bounded(ctx)
	defer cancel()
	var area page.Viewport
	if err := s.tab.evaluateInto(ctx, pictureArea, &area); err != nil {
		return nil, err
	}
	picture, err := cdp.Call(ctx, s.tab.target, page.CaptureScreenshot, page.CaptureScreenshotParams{Clip: &area, CaptureBeyondViewport: new(true)})
	return picture.Data, err
}

func (s *chromiumSession) Close() {
	if !s.closed {
		s.closed = true
		s.tab.driver.release(s.tab)
	}
}
