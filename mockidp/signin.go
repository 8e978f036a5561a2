package mockidp

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/PuerkitoBio/goquery"

	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/web"
)

const (
	maxForms    = 20
	maxPageSize = 64 << 20
)

// Visit is where a sign-in came to rest.
type Visit struct {
	URL        string
	StatusCode int
	Body       string
	// Client has the cookies that were set on the way, so its requests are the user's.
	Client *http.Client

	mockURL, user string
}

// SignIn plays a new browser: it opens start, a page of the application that needs a login or a SignOnURL, logs the
// user in at this mock, and submits each form that carries a SAML message.
//
// An application that refuses the response is no error: look at the Visit. It is an error if the mock sent no response.
func (s *Server) SignIn(ctx context.Context, start, user string) (*Visit, error) {
	return s.signIn(ctx, start, user, func(*url.URL) bool { return true })
}

func (s *Server) signIn(ctx context.Context, start, user string, allowed func(*url.URL) bool) (*Visit, error) {
	if err := mock.Required("user", user, s.currentUsers().names()...); err != nil {
		return nil, err
	}
	jar, _ := cookiejar.New(nil)
	route := &watchedTransport{base: s.base, visitor: visitor{s, user}, allowed: allowed}
	visit := &Visit{Client: &http.Client{Transport: route, Jar: jar, Timeout: time.Minute}, mockURL: s.URL, user: user}
	err := visit.Open(ctx, start)
	if err == nil && !route.reached.Load() {
		err = fmt.Errorf("the application never sent the user to the mock; %s answered %d", visit.URL, visit.StatusCode)
	}
	return visit, err
}

// visitor is the user of a Visit. It comes in the context of the visit's requests to the mock.
type (
	visitor struct {
		at   *Server
		user string
	}
	visitorKey struct{}
)

// autoLogin returns who needs no login page, or "". The user of a Visit takes the place of the configured one.
func (s *Server) autoLogin(r *http.Request) string {
	if v, _ := r.Context().Value(visitorKey{}).(visitor); v.at == s && s.config.AutoLogin != "" {
		return v.user
	}
	return s.config.AutoLogin
}

// watchedTransport goes only where it is allowed, and notes whether any request went to the mock.
type watchedTransport struct {
	base    *mock.Base
	visitor visitor
	allowed func(*url.URL) bool
	reached atomic.Bool
}

func (t *watchedTransport) RoundTrip(r *http.Request) (*http.Response, error) {
	if !t.allowed(r.URL) {
		return nil, errors.New("that site is neither on the mock's machine nor a registered partner's")
	}
	if t.base.Owns(r.URL) {
		t.reached.Store(true)
		return t.base.RoundTrip(r.WithContext(context.WithValue(r.Context(), visitorKey{}, t.visitor)))
	}
	return t.base.Client.Transport.RoundTrip(r)
}

// Open goes on in the same browser, for example to a logout link, and updates the visit.
func (v *Visit) Open(ctx context.Context, link string) error {
	next, err := http.NewRequestWithContext(ctx, http.MethodGet, link, nil)
	for forms := 0; err == nil && next != nil; forms++ {
		if forms > maxForms {
			return fmt.Errorf("the forms go round in circles, last through %s", v.URL)
		}
		next, err = v.step(next)
	}
	return err
}

// step loads one page, and returns the request that it leads to, if any.
func (v *Visit) step(request *http.Request) (*http.Request, error) {
	response, err := v.Client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := web.ReadAll(response.Body, "page size in bytes", maxPageSize)
	if err != nil {
		return nil, err
	}
	at := response.Request.URL
	v.URL, v.StatusCode, v.Body = at.String(), response.StatusCode, string(body)
	page, err := goquery.NewDocumentFromReader(bytes.NewReader(body))
	if err != nil {
		return nil, err
	}

	fields := url.Values{}
	form := page.Find("form:has([name=SAMLRequest],[name=SAMLResponse],[name=SAMLart])").First()
	if strings.HasPrefix(v.URL, v.mockURL+"/") && form.Length() == 0 {
		if problem := page.Find("#refused .notice, #script-error .notice"); problem.Length() > 0 {
			return nil, errors.New("the mock sent no response: " + problem.Text())
		}
		form, fields = page.Find("form#picker"), url.Values{"pick": {v.user}}
	}
	if form.Length() == 0 {
		return nil, nil
	}
	for _, input := range form.Find("input[name]").EachIter() {
		fields.Add(input.AttrOr("name", ""), input.AttrOr("value", ""))
	}
	action, err := at.Parse(form.AttrOr("action", ""))
	if err != nil {
		return nil, err
	}
	next, err := http.NewRequestWithContext(request.Context(), http.MethodPost, action.String(), strings.NewReader(fields.Encode()))
	if err == nil {
		next.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	return next, err
}
