// Package browser drives web pages as a user would, in Chromium or over plain HTTP.
//
// Every action that can navigate returns once the flow has come to rest: redirects are
// followed, self-submitting forms are sent, and the last page has loaded.
//
// A selector is CSS, or "text=Save" for the link, button, label or summary with that text.
package browser

import (
	"context"
	"crypto/x509"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"time"
)

// DefaultTimeout bounds one action unless Options says otherwise.
const DefaultTimeout = 30 * time.Second

// Options configure a Driver. The zero value is ready to use.
type Options struct {
	// Timeout bounds each action.
	Timeout time.Duration
	// Trust holds private CAs, or self-signed certificates, to trust beside the system's.
	Trust []*x509.Certificate
	// TrustURLs names the HTTPS servers whose certificates come from Trust. Chromium takes
	// no extra roots, so each is verified at launch and its key is pinned.
	TrustURLs []string
	// Headed shows Chromium's window, and lingers on each page.
	Headed bool
}

func (o Options) timeout() time.Duration {
	if o.Timeout > 0 {
		return o.Timeout
	}
	return DefaultTimeout
}

// A Driver makes sessions. It is safe for concurrent use.
type Driver interface {
	// NewSession returns a browser with no cookies and no history.
	NewSession(ctx context.Context) (Session, error)
	// Close ends the driver and all its sessions.
	Close()
}

// A Session is one user's browser, with one tab. It is for one goroutine at a time.
type Session interface {
	// Open goes to an address, as if typed.
	Open(ctx context.Context, address string) (*Page, error)
	// Post submits a form to an address, as another site's page would.
	Post(ctx context.Context, address string, form url.Values) (*Page, error)
	// Click clicks the first visible match.
	Click(ctx context.Context, selector string) (*Page, error)
	// Fill replaces a field's text, or picks a select's option by value or label.
	Fill(ctx context.Context, selector, value string) error
	// Upload chooses a file for a file input.
	Upload(ctx context.Context, selector, path string) error
	// Wait returns once a match is visible, through delayed refreshes and scripts.
	Wait(ctx context.Context, selector string) (*Page, error)
	// Visible reports whether a match is shown. The HTTP driver knows no style sheets.
	Visible(ctx context.Context, selector string) (bool, error)
	// Page returns the current page.
	Page(ctx context.Context) (*Page, error)

	// Hold stops navigations to addresses with one of the prefixes before they are sent.
	// Each is recorded as a held hop. With no prefixes, everything is sent again.
	Hold(ctx context.Context, prefixes ...string) error
	// HoldRepeats is Hold, but lets the first such navigation through.
	HoldRepeats(ctx context.Context, prefixes ...string) error
	// SetHeaders adds headers to every later request, in place of any set before.
	SetHeaders(ctx context.Context, headers http.Header) error
	// Cookies returns all cookies. Domain starts with a dot unless the cookie is host-only.
	Cookies(ctx context.Context) ([]*http.Cookie, error)
	// SetCookie stores a cookie in the form that Cookies returns. A negative MaxAge deletes it.
	SetCookie(ctx context.Context, cookie *http.Cookie) error
	// Fork returns a plain HTTP session with a copy of this one's cookies and user agent,
	// to look at a page without disturbing this session.
	Fork(ctx context.Context) (Session, error)

	// Hops returns every top-level request so far, in order.
	Hops() []Hop
	// Screenshot returns the page as PNG. The HTTP driver returns nil.
	Screenshot(ctx context.Context) ([]byte, error)
	// Close ends the session.
	Close()
}

// A Hop is one top-level request and its answer.
type Hop struct {
	Time   time.Time
	Method string
	URL    string
	// Form holds the fields of a URL-encoded POST.
	Form url.Values
	// Status is 0 where no answer came.
	Status int
	// Held is set where Hold stopped the request.
	Held bool
	// Failure says why no answer came.
	Failure string
}

// Field returns a field of the form or, failing that, of the query.
func (h Hop) Field(name string) string {
	if h.Form.Has(name) {
		return h.Form.Get(name)
	}
	if u, err := url.Parse(h.URL); err == nil {
		return u.Query().Get(name)
	}
	return ""
}

// NetworkChanged is the reason with which Chromium gives up every request in flight when any of the machine's
// addresses changes, as when a container starts. It says nothing of the server.
const NetworkChanged = "net::ERR_NETWORK_CHANGED"

// A LoadError says that a navigation got no HTTP answer.
type LoadError struct {
	URL    string
	Reason string
}

func (e *LoadError) Error() string {
	return fmt.Sprintf("could not load %s: %s", WithoutQuery(e.URL), e.Reason)
}

// Dropped reports that the server took the connection and ended it with no answer.
func (e *LoadError) Dropped() bool {
	return droppedReason.MatchString(e.Reason)
}

var droppedReason = regexp.MustCompile(`EOF$|connection reset|broken pipe|ERR_EMPTY_RESPONSE|ERR_CONNECTION_(RESET|CLOSED)`)

// A MissingError says that a page has nothing visible that matches a selector.
type MissingError struct {
	Selector string
	URL      string
}

func (e *MissingError) Error() string {
	return fmt.Sprintf("nothing visible matches %q on %s", e.Selector, WithoutQuery(e.URL))
}
