// Package browsertest drives a browser from plain Go tests, where any error ends the test.
package browsertest

import (
	"context"
	"strings"
	"testing"

	"github.com/fedrig/fedrig/internal/browser"
)

// Launch starts Chromium, and ends it with the test.
func Launch(t *testing.T) browser.Driver {
	t.Helper()
	driver, err := browser.Launch(context.WithoutCancel(t.Context()), browser.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(driver.Close)
	return driver
}

// Visitor is one user with a new browser. If the test fails, the hops are logged.
type Visitor struct {
	Session browser.Session
	// Page is where the last action came to rest.
	Page *browser.Page

	t *testing.T
}

// NewVisitor opens a session that ends with the test.
func NewVisitor(t *testing.T, driver browser.Driver) *Visitor {
	t.Helper()
	session, err := driver.NewSession(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if t.Failed() {
			for _, hop := range session.Hops() {
				t.Log(hop.Status, hop.Method, browser.WithoutQuery(hop.URL), hop.Failure)
			}
		}
		session.Close()
	})
	return &Visitor{Session: session, t: t}
}

// Rest takes the result of an action on Session.
func (v *Visitor) Rest(page *browser.Page, err error) *Visitor {
	v.t.Helper()
	if err != nil {
		v.t.Fatal(err)
	}
	v.Page = page
	return v
}

// Open goes to an address.
func (v *Visitor) Open(address string) *Visitor {
	v.t.Helper()
	return v.Rest(v.Session.Open(v.t.Context(), address))
}

// LogIn sends the page's login form, with the name as the password too.
func (v *Visitor) LogIn(name string) *Visitor {
	v.t.Helper()
	for _, field := range []string{"[name=username]", "[name=password]"} {
		if err := v.Session.Fill(v.t.Context(), field, name); err != nil {
			v.t.Fatalf("%v, which says: %s", err, v.Page.Text())
		}
	}
	return v.Rest(v.Session.Click(v.t.Context(), "form:has([name=password]) :is(button:not([type=button]), [type=submit])"))
}

// Sees fails the test unless the page has the text.
func (v *Visitor) Sees(text string) *Visitor {
	v.t.Helper()
	if !strings.Contains(v.Page.Text(), text) {
		v.t.Fatalf("expected %q, but %s says: %s", text, browser.WithoutQuery(v.Page.URL), v.Page.Text())
	}
	return v
}

// Finds fails the test unless the page has a match for the selector.
func (v *Visitor) Finds(selector string) *Visitor {
	v.t.Helper()
	if !v.Page.Has(selector) {
		v.t.Fatalf("expected %s, but %s says: %s", selector, browser.WithoutQuery(v.Page.URL), v.Page.Text())
	}
	return v
}

// Carried returns the newest value of a form or query field that the browser sent, and fails the test if there is none.
func (v *Visitor) Carried(field string) string {
	v.t.Helper()
	var value string
	for _, hop := range v.Session.Hops() {
		if hop.Field(field) != "" {
			value = hop.Field(field)
		}
	}
	if value == "" {
		v.t.Fatalf("the browser never carried %s", field)
	}
	return value
}
