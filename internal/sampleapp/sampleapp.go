// Package sampleapp is an application behind the engine. It shows who is signed in and what was delivered, and
// under /failure what a failure redirect brought.
package sampleapp

import (
	"cmp"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fedrig/fedrig/engine/openformat"
	"github.com/fedrig/fedrig/internal/web"
)

const keptVisits = 200

// Config says where the application listens.
type Config struct {
	Listen, Host string
	Now          func() time.Time
}

// Settings are the application's side of a partnership.
type Settings struct {
	// EngineURL is the relying entity, whose /whoami is asked with the browser's cookies.
	EngineURL string
	// Secret opens the open-format cookie and proves the proxy.
	Secret, CookieName, HeaderPrefix string
	// HomeURL, where set, is linked from every page.
	HomeURL string
}

// Visit is one request, with what was delivered in it.
type Visit struct {
	Method, URL string
	Form        url.Values
	Header      http.Header
	// Delivery is headers, openFormat, cookies, session or, for a stranger, empty.
	Delivery string
	// Identity is what arrived. By session that is nothing, and User is what the engine said when asked.
	Identity openformat.Identity
	User     string
	// Problem says why something that arrived was refused.
	Problem string
}

// App is a running application.
type App struct {
	URL string

	server *web.Server
	client *http.Client
	now    func() time.Time

	mutex    sync.Mutex
	settings Settings
	visits   []Visit
}

// Start serves the application.
func Start(config Config) (*App, error) {
	server, err := web.Listen(web.Site{Listen: config.Listen, Host: config.Host})
	if err != nil {
		return nil, err
	}
	app := &App{URL: server.URL, server: server, client: web.Client(10*time.Second, nil), now: config.Now}
	server.Serve(http.HandlerFunc(app.serve))
	return app, nil
}

// Configure sets what the application shares with the engine.
func (a *App) Configure(settings Settings) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.settings = settings
}

// Visits returns the recent requests, oldest first.
func (a *App) Visits() []Visit {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return slices.Clone(a.visits)
}

// Close stops the application.
func (a *App) Close() error {
	a.client.CloseIdleConnections()
	return a.server.Close()
}

func (a *App) serve(w http.ResponseWriter, r *http.Request) {
	a.mutex.Lock()
	settings := a.settings
	a.mutex.Unlock()

	r.Body = http.MaxBytesReader(w, r.Body, 32<<20)
	_ = r.ParseForm()
	visit := Visit{Method: r.Method, URL: a.URL + r.URL.RequestURI(), Form: r.Form, Header: r.Header.Clone()}
	a.recognize(r, settings, &visit)
	a.mutex.Lock()
	a.visits = append(a.visits[max(0, len(a.visits)+1-keptVisits):], visit)
	a.mutex.Unlock()

	if strings.HasPrefix(r.URL.Path, "/failure") {
		failurePage.Render(w, http.StatusOK, "Sign-on failed", view{visit, settings})
	} else {
		targetPage.Render(w, http.StatusOK, "Sample application", view{visit, settings})
	}
}

func (a *App) recognize(r *http.Request, settings Settings, visit *Visit) {
	identity, err := openformat.Headers{Prefix: settings.HeaderPrefix, Secret: settings.Secret}.Read(r.Header)
	if err == nil {
		visit.Delivery, visit.Identity, visit.User = "headers", identity, cmp.Or(identity.NameID, identity.LoginID)
		return
	}
	// Cookies outlive a logout that took the back channel, and provisioning sets one too, so the session decides.
	session := a.session(r, settings)
	if visit.User = session.User; visit.User == "" {
		return
	}
	identity, err = openformat.Cookie{Name: settings.CookieName, Secret: settings.Secret, Now: a.now}.Read(r)
	if err == nil && identity.LoginID == session.LoginID {
		visit.Delivery, visit.Identity = "openFormat", identity
		return
	}
	if err != nil && !errors.Is(err, openformat.ErrMissing) {
		visit.Problem = err.Error()
	}
	visit.Delivery = "session"
	if visit.Identity.Attributes = attributeCookies(r, cmp.Or(settings.CookieName, openformat.DefaultCookieName)); len(visit.Identity.Attributes) > 0 {
		visit.Delivery = "cookies"
	}
}

type session struct {
	User    string `json:"user"`
	LoginID string `json:"loginID"`
}

func (a *App) session(r *http.Request, settings Settings) (found session) {
	request, err := http.NewRequestWithContext(r.Context(), http.MethodGet, settings.EngineURL+"/whoami", nil)
	if err != nil || r.Header.Get("Cookie") == "" {
		return found
	}
	request.Header["Cookie"] = r.Header["Cookie"]
	response, err := a.client.Do(request)
	if err != nil {
		return found
	}
	defer response.Body.Close()
	_ = json.NewDecoder(response.Body).Decode(&found)
	return found
}

// attributeCookies reads one cookie per attribute: percent-encoded, with an ampersand between values.
func attributeCookies(r *http.Request, openFormatName string) []openformat.Attribute {
	var attributes []openformat.Attribute
	for _, cookie := range r.Cookies() {
		if strings.HasPrefix(cookie.Name, "fedrig") || strings.HasPrefix(cookie.Name, openFormatName) {
			continue
		}
		var attribute openformat.Attribute
		attribute.Name, _ = url.PathUnescape(cookie.Name)
		for value := range strings.SplitSeq(cookie.Value, "&") {
			decoded, _ := url.PathUnescape(value)
			attribute.Values = append(attribute.Values, decoded)
		}
		attributes = append(attributes, attribute)
	}
	return attributes
}
