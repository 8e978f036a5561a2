// Package mock is what the three mocks have in common: a site with a clock, a journal and a control API,
// bounded tables, keys, partners, and the words of their scripts.
package mock

import (
	"cmp"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// Settings are the part of each mock's Config that Base acts on.
type Settings struct {
	// Party names the mock to people, such as "mock identity provider".
	Party   string
	Site    web.Site
	Token   string
	RootCAs *x509.CertPool
	Limits  Limits
	Now     func() time.Time
}

// Base is one mock's place on the web, with its clock and its journal. It is safe for concurrent use.
type Base struct {
	// URL is the public base URL, with no trailing slash.
	URL     string
	Journal *journal.Journal
	// Client makes the mock's own calls.
	Client *http.Client
	// Limits has every default filled in.
	Limits Limits

	settings Settings
	// listener is nil in an isolated mock, whose parent calls handler.
	listener *web.Server
	handler  http.Handler
	shift    atomic.Int64

	mu sync.Mutex
	// released ends the answers that are being held back.
	released chan struct{}
}

// Start binds the site's address and has build make the mock, which calls Base.Serve. On an error it frees the port.
func Start[S any](settings Settings, build func(*Base) (S, error)) (server S, err error) {
	if err := settings.Limits.validate(); err != nil {
		return server, yamlfile.Within("limits", err)
	}
	if host, _, _ := net.SplitHostPort(settings.Site.Listen); host != "127.0.0.1" && !net.ParseIP(host).IsUnspecified() {
		settings.Site.Host = cmp.Or(settings.Site.Host, host) // localhost would not lead there
	}
	listener, err := web.Listen(settings.Site)
	if err != nil {
		return server, err
	}
	base := newBase(settings, listener.URL)
	base.listener = listener
	if server, err = build(base); err != nil {
		_ = base.Close()
	}
	return server, err
}

// ForTest starts a mock, fails the test on an error, and closes the mock when the test ends.
func ForTest[C any, S io.Closer](tb testing.TB, start func(C) (S, error), config C) S {
	tb.Helper()
	server, err := start(config)
	if err != nil {
		tb.Fatalf("starting the mock: %v", err)
	}
	tb.Cleanup(func() { _ = server.Close() })
	return server
}

func newBase(settings Settings, url string) *Base {
	if settings.Now == nil {
		settings.Now = time.Now
	}
	b := &Base{URL: url, Limits: Filled(settings.Limits), settings: settings, released: make(chan struct{})}
	b.Journal = journal.New(b.Now)
	b.Client = web.Client(time.Duration(b.Limits.BackChannelTime), &tls.Config{RootCAs: settings.RootCAs})
	return b
}

// Serve starts to answer requests. Call it once.
func (b *Base) Serve(handler http.Handler) {
	if b.handler = handler; b.listener != nil {
		b.listener.Serve(handler)
	}
}

// Close frees the port and drops every connection.
func (b *Base) Close() error {
	b.release()
	b.Client.CloseIdleConnections()
	if b.listener == nil {
		return nil
	}
	return b.listener.Close()
}

// Reset empties the journal, puts back the clock and drops the answers that are being held back.
func (b *Base) Reset() {
	b.release()
	b.shift.Store(0)
	b.Journal.Reset()
}

// Now is the mock's time.
func (b *Base) Now() time.Time { return b.settings.Now().Add(time.Duration(b.shift.Load())) }

// Advance moves the clock.
func (b *Base) Advance(by time.Duration) { b.shift.Add(int64(by)) }

func (b *Base) release() {
	b.mu.Lock()
	defer b.mu.Unlock()
	close(b.released)
	b.released = make(chan struct{})
}

// Hold waits for a delay or, with forever, until the caller gives up. It reports whether the answer should still be sent.
// A reset drops the connection.
func (b *Base) Hold(r *http.Request, delay yamlfile.Duration, forever bool) bool {
	if delay == 0 && !forever {
		return true
	}
	b.mu.Lock()
	released := b.released
	b.mu.Unlock()
	var over <-chan time.Time
	if !forever {
		over = time.After(time.Duration(delay))
	}
	select {
	case <-over:
		return true
	case <-released:
		panic(http.ErrAbortHandler)
	case <-r.Context().Done():
		return false
	}
}

// CookieName names the session's cookie. It differs between mocks, since cookies ignore ports.
func (b *Base) CookieName() string {
	sum := sha256.Sum256([]byte(b.URL))
	return fmt.Sprintf("mock-%x", sum[:4])
}

// SetSession gives the browser a session's id.
func (b *Base) SetSession(w http.ResponseWriter, id string) {
	home, _ := url.Parse(b.URL + "/") // web.Listen has checked it
	http.SetCookie(w, &http.Cookie{
		Name: b.CookieName(), Value: id, Path: home.Path, HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: home.Scheme == "https",
	})
}

// Session returns the id that SetSession gave the browser, or "".
func (b *Base) Session(r *http.Request) string {
	if cookie, err := r.Cookie(b.CookieName()); err == nil {
		return cookie.Value
	}
	return ""
}
