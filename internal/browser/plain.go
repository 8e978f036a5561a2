package browser

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"html"
	"io"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/html/charset"
)

const (
	// maxHops ends a loop of redirects or self-submitting pages.
	maxHops      = 40
	maxPageBytes = 32 << 20
	blankPage    = "about:blank"
	formType     = "application/x-www-form-urlencoded"
)

type plainDriver struct {
	transport *http.Transport
	timeout   time.Duration
}

// NewHTTP returns a driver that needs no browser and runs no scripts. It follows redirects,
// self-submitting forms and meta refresh, and keeps cookies as Chromium does.
func NewHTTP(opts Options) Driver { return newPlainDriver(opts) }

func newPlainDriver(opts Options) *plainDriver {
	return &plainDriver{transport: Transport(opts.Trust), timeout: opts.timeout()}
}

func (d *plainDriver) NewSession(context.Context) (Session, error) {
	return d.session("Mozilla/5.0 (compatible; fedrig)"), nil
}

func (d *plainDriver) session(userAgent string) *plainSession {
	return &plainSession{driver: d, userAgent: userAgent, page: newPage(blankPage, 0, "")}
}

func (d *plainDriver) Close() { d.transport.CloseIdleConnections() }

type plainSession struct {
	driver    *plainDriver
	userAgent string
	jar       jar
	headers   http.Header
	held      holding
	hops      []Hop
	page      *Page
}

// A navigation is a request that the session is about to make.
type navigation struct {
	method, address string
	contentType     string
	body            []byte
	// from is the page that started it, or empty for a typed address.
	from string
}

func (s *plainSession) Open(ctx context.Context, address string) (*Page, error) {
	return s.navigate(ctx, &navigation{method: http.MethodGet, address: address})
}

func (s *plainSession) Post(ctx context.Context, address string, form url.Values) (*Page, error) {
	return s.navigate(ctx, &navigation{http.MethodPost, address, formType, []byte(form.Encode()), blankPage})
}

func (s *plainSession) navigate(ctx context.Context, next *navigation) (*Page, error) {
	ctx, cancel := context.WithTimeout(ctx, s.driver.timeout)
	defer cancel()
	for range maxHops {
		var err error
		if next, err = s.load(ctx, next); err != nil {
			return nil, err
		}
		if next == nil {
			return s.page, nil
		}
	}
	return nil, s.fail(next.address, errors.New("too many redirects"))
}

// load makes one request and returns the navigation that follows by itself, if any.
func (s *plainSession) load(ctx context.Context, nav *navigation) (*navigation, error) {
	hop := Hop{Time: time.Now(), Method: nav.method, URL: nav.address, Held: s.held.stops(nav.address)}
	if nav.contentType == formType {
		hop.Form, _ = url.ParseQuery(string(nav.body))
	}
	s.hops = append(s.hops, hop)
	if hop.Held {
		s.page = newPage(nav.address, 0, "")
		s.page.Held = true
		return nil, nil
	}
	response, body, err := s.exchange(ctx, nav) //nolint:bodyclose // exchange has closed it
	if ctx.Err() != nil {
		return nil, fmt.Errorf("waiting for %s: %w", WithoutQuery(nav.address), ctx.Err())
	}
	if err != nil {
		return nil, s.fail(nav.address, err)
	}
	s.hops[len(s.hops)-1].Status = response.StatusCode

	if location, err := response.Location(); err == nil && response.StatusCode/100 == 3 {
		next := *nav
		if response.StatusCode != http.StatusTemporaryRedirect && response.StatusCode != http.StatusPermanentRedirect {
			next = navigation{method: http.MethodGet, from: nav.from}
		}
		next.address = location.String()
		return &next, nil
	}
	if kind, params, _ := mime.ParseMediaType(response.Header.Get("Content-Disposition")); kind == "attachment" {
		stayed := *s.page
		stayed.Download = &Download{Name: params["filename"], Data: body}
		s.page = &stayed
		return nil, nil
	}
	s.page = newPage(nav.address, response.StatusCode, markup(response.Header.Get("Content-Type"), body))
	if form := s.page.selfSubmitting(); form != nil {
		return submission(s.page, form, nil)
	}
	if address, seconds, ok := s.page.Refresh(); ok && seconds == 0 {
		return &navigation{method: http.MethodGet, address: address, from: s.page.URL}, nil
	}
	return nil, nil
}

func (s *plainSession) fail(address string, err error) error {
	s.hops[len(s.hops)-1].Failure = err.Error()
	s.page = newPage(address, 0, "")
	return &LoadError{URL: address, Reason: err.Error()}
}

// exchange sends a request and returns the answer with its body read and closed.
func (s *plainSession) exchange(ctx context.Context, nav *navigation) (*http.Response, []byte, error) {
	request, err := http.NewRequestWithContext(ctx, nav.method, nav.address, bytes.NewReader(nav.body))
	if err != nil {
		return nil, nil, err
	}
	request.URL.RawQuery = queryEscaper.Replace(request.URL.RawQuery)
	for name, values := range s.headers {
		request.Header[name] = values
	}
	request.Header.Set("User-Agent", s.userAgent)
	request.Header.Set("Accept", "text/html,application/xhtml+xml,*/*;q=0.8")
	from, _ := url.Parse(nav.from)
	crossSite := nav.from != "" && (from == nil || !sameSite(from, request.URL))
	if nav.method == http.MethodPost {
		request.Header.Set("Content-Type", nav.contentType)
		// Unsent, this lets a POST be repeated where a reused connection turns out closed, as Chromium does.
		request.Header["Idempotency-Key"] = nil
		request.Header.Set("Origin", "null")
		if from != nil && from.Host != "" {
			request.Header.Set("Origin", from.Scheme+"://"+from.Host)
		}
	}
	if cookies := s.jar.header(nav.method, request.URL, crossSite); cookies != "" {
		request.Header.Set("Cookie", cookies)
	}
	response, err := s.driver.transport.RoundTrip(request)
	if err != nil {
		return nil, nil, err
	}
	defer response.Body.Close()
	for _, cookie := range response.Cookies() {
		s.jar.receive(request.URL, *cookie)
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, maxPageBytes))
	return response, body, err
}

// queryEscaper escapes what a browser escapes in a typed query.
var queryEscaper = strings.NewReplacer(" ", "%20", `"`, "%22", "'", "%27", "<", "%3C", ">", "%3E")

// markup returns a body as UTF-8 HTML; other text is wrapped as a browser wraps it.
func markup(contentType string, body []byte) string {
	if contentType == "" {
		contentType = http.DetectContentType(body)
	}
	if !strings.Contains(contentType, "html") {
		return "<pre>" + html.EscapeString(string(body)) + "</pre>"
	}
	encoding, _, _ := charset.DetermineEncoding(body, contentType)
	if decoded, err := encoding.NewDecoder().Bytes(body); err == nil {
		body = decoded
	}
	return string(body)
}

func (s *plainSession) Wait(ctx context.Context, selector string) (*Page, error) {
	for range maxHops {
		_, err := s.shown(selector)
		address, _, refreshes := s.page.Refresh()
		if err == nil || !refreshes {
			return s.page, err
		}
		if _, err := s.navigate(ctx, &navigation{method: http.MethodGet, address: address, from: s.page.URL}); err != nil {
			return nil, err
		}
	}
	return nil, &MissingError{selector, s.page.URL}
}

func (s *plainSession) Visible(_ context.Context, selector string) (bool, error) {
	_, err := s.shown(selector)
	return err == nil, nil
}

func (s *plainSession) Page(context.Context) (*Page, error) { return s.page, nil }

func (s *plainSession) Hold(_ context.Context, prefixes ...string) error {
	s.held = holding{prefixes, 0}
	return nil
}

func (s *plainSession) HoldRepeats(_ context.Context, prefixes ...string) error {
	s.held = holding{prefixes, 1}
	return nil
}

func (s *plainSession) SetHeaders(_ context.Context, headers http.Header) error {
	s.headers = headers
	return nil
}

func (s *plainSession) Cookies(context.Context) ([]*http.Cookie, error) {
	var cookies []*http.Cookie
	for _, entry := range s.jar.live() {
		cookies = append(cookies, &entry.cookie)
	}
	return cookies, nil
}

func (s *plainSession) SetCookie(_ context.Context, cookie *http.Cookie) error {
	s.jar.put(*cookie)
	return nil
}

func (s *plainSession) Fork(context.Context) (Session, error) {
	fork := s.driver.session(s.userAgent)
	fork.jar.entries = slices.Clone(s.jar.entries)
	return fork, nil
}

func (s *plainSession) Hops() []Hop { return slices.Clone(s.hops) }

func (s *plainSession) Screenshot(context.Context) ([]byte, error) { return nil, nil }

func (s *plainSession) Close() {}
