package mocksp_test

import (
	"net/http"
	"slices"
	"testing"

	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

const alice = "alice@example.test"

// federation is a mock SP, the mock IdP and one browser.
type federation struct {
	t       *testing.T
	sp      *mocksp.Server
	idp     *mockidp.Server
	browser browser.Session
}

func spKey(t testing.TB) keys.Pair  { return xmlcheck.Key(t, keys.RSA, "sp") }
func idpKey(t testing.TB) keys.Pair { return xmlcheck.Key(t, keys.RSA, "idp") }

func federate(t *testing.T, config mocksp.Config) *federation {
	t.Helper()
	idp := mockidp.New(t, mockidp.Config{Key: idpKey(t), AutoLogin: "alice", Now: config.Now})
	config.Key, config.Partners = spKey(t), []mocksp.Partner{{Metadata: string(idp.Metadata()), Password: "secret"}}
	f := &federation{t: t, sp: mocksp.New(t, config), idp: idp, browser: newBrowser(t)}
	check(t, idp.AddPartner(mockidp.Partner{Metadata: string(f.sp.Metadata()), Username: "mock-sp", Password: "secret"}))
	return f
}

func newBrowser(t *testing.T) browser.Session {
	driver := browser.NewHTTP(browser.Options{})
	t.Cleanup(driver.Close)
	return must(driver.NewSession(t.Context()))
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (f *federation) open(address string) *browser.Page {
	f.t.Helper()
	page, err := f.browser.Open(f.t.Context(), address)
	check(f.t, err)
	return page
}

func (f *federation) click(link mocksp.Link, err error) {
	f.t.Helper()
	check(f.t, err)
	f.open(link.Page)
	_, err = f.browser.Click(f.t.Context(), link.Selector)
	check(f.t, err)
}

func (f *federation) latest() mocksp.Result {
	f.t.Helper()
	results := f.sp.Results()
	if len(results) == 0 {
		f.t.Fatalf("the mock SP has no result; the IdP's journal: %+v", f.idp.Journal(mockidp.Filter{}))
	}
	return results[len(results)-1]
}

func (f *federation) signOn(script mocksp.Request, outcomes ...mockidp.Outcome) mocksp.Result {
	f.t.Helper()
	check(f.t, f.idp.Enqueue(outcomes...))
	f.click(f.sp.RequestLink(script))
	return f.latest()
}

func (f *federation) signedIn() bool { return f.open(f.sp.URL+"/whoami").Status == http.StatusOK }

func (f *federation) sent() []mocksp.Entry {
	return f.sp.Journal(mocksp.Filter{Direction: journal.Sent})
}

// checkSent holds all that the mock sent to the OASIS schemas, and its XML signatures to xmlsec1.
func (f *federation) checkSent() {
	f.t.Helper()
	var documents [][]byte
	for _, entry := range f.sent() {
		if entry.XML == "" {
			continue
		}
		documents = append(documents, []byte(entry.XML))
		if entry.Binding != string(mocksp.Redirect) {
			xmlcheck.Signatures(f.t, []byte(entry.XML), spKey(f.t).Certificate)
		}
	}
	if len(documents) > 0 {
		xmlcheck.Schema(f.t, documents...)
	}
}

func breaks(result mocksp.Result, rule string) bool {
	return slices.ContainsFunc(result.Broken, func(b mocksp.Finding) bool { return b.Rule == rule })
}
