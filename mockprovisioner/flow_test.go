package mockprovisioner_test

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine/openformat"
	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/mockprovisioner"
)

const secret = "a secret for the tests"

type account struct {
	Name       string
	Attributes map[string][]string
}

// rig is the mock, a stand-in for the engine's side of the contract, and a user's browser.
type rig struct {
	*WithT
	t       *testing.T
	mock    *mockprovisioner.Server
	engine  *httptest.Server
	session browser.Session
	ahead   atomic.Int64

	mu       sync.Mutex
	accounts []account
}

func identity(login string) openformat.Identity {
	return openformat.Identity{LoginID: login, NameID: "n-" + login, Expires: time.Now().Add(time.Hour), Attributes: []openformat.Attribute{
		{Name: "cn", Values: []string{"<b>Zoë</b>, \"Z\"\n"}},
		{Name: "Mail", Values: []string{"someone-else@example.test"}},
	}}
}

func newRig(t *testing.T, script mockprovisioner.Script) *rig {
	r := &rig{WithT: NewWithT(t), t: t}
	r.mock = mockprovisioner.New(t, mockprovisioner.Config{Host: "127.0.0.1", Script: script, Now: func() time.Time {
		return time.Now().Add(time.Duration(r.ahead.Load()))
	}})
	mockURL, _ := url.Parse(r.mock.URL)
	mux := http.NewServeMux()
	mux.HandleFunc("/cookie", func(w http.ResponseWriter, req *http.Request) {
		if err := (openformat.Cookie{Secret: req.FormValue("secret")}).Write(w, req, identity(req.FormValue("login"))); err != nil {
			t.Error(err)
		}
		http.Redirect(w, req, r.mock.URL, http.StatusFound)
	})
	mux.Handle("/proxy/", http.StripPrefix("/proxy", &httputil.ReverseProxy{Rewrite: func(p *httputil.ProxyRequest) {
		p.SetURL(mockURL)
		p.Out.Header.Set("X-Forwarded-Prefix", "/proxy")
		openformat.Headers{Secret: secret}.Write(p.Out.Header, identity("carol"))
	}}))
	mux.HandleFunc("/return", func(http.ResponseWriter, *http.Request) {})
	mux.HandleFunc("POST /users", r.createAccount)
	r.engine = httptest.NewServer(mux)
	t.Cleanup(r.engine.Close)
	r.setToken("token")

	driver := browser.NewHTTP(browser.Options{})
	t.Cleanup(driver.Close)
	var err error
	r.session, err = driver.NewSession(t.Context())
	r.Expect(err).NotTo(HaveOccurred())
	return r
}

func (r *rig) setToken(token string) {
	r.Expect(r.mock.SetEngine(mockprovisioner.Engine{
		Secret: secret, Token: token, UsersAPI: r.engine.URL + "/users", ReturnURL: r.engine.URL + "/return",
	})).To(Succeed())
}

func (r *rig) createAccount(w http.ResponseWriter, req *http.Request) {
	var a account
	if req.Header.Get("Authorization") != "Bearer token" || json.NewDecoder(req.Body).Decode(&a) != nil {
		http.Error(w, "wrong token", http.StatusUnauthorized)
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.accounts) > 0 && r.accounts[0].Name == a.Name {
		w.WriteHeader(http.StatusConflict)
		return
	}
	r.accounts = append(r.accounts, a)
	w.WriteHeader(http.StatusCreated)
}

func (r *rig) created() []account {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.accounts
}

func (r *rig) must(page *browser.Page, err error) *browser.Page {
	r.t.Helper()
	r.Expect(err).NotTo(HaveOccurred())
	return page
}

func (r *rig) open(path string) *browser.Page {
	return r.must(r.session.Open(r.t.Context(), r.engine.URL+path))
}

func (r *rig) logIn(password string) *browser.Page {
	r.Expect(r.session.Fill(r.t.Context(), "[name=password]", password)).To(Succeed())
	return r.must(r.session.Click(r.t.Context(), "#create"))
}

func byCookie(login string) string {
	return "/cookie?" + url.Values{"login": {login}, "secret": {secret}}.Encode()
}

var entrances = map[mockprovisioner.Delivery]string{mockprovisioner.ByCookie: byCookie("carol"), mockprovisioner.ByHeaders: "/proxy/"}

func TestEachOutcomeByEachDelivery(t *testing.T) {
	for outcome, want := range map[mockprovisioner.Outcome]struct {
		status        int
		page, account string
	}{
		mockprovisioner.Succeed:               {200, "", "carol"},
		mockprovisioner.Slow:                  {200, "#waiting", ""},
		mockprovisioner.Refuse:                {403, "#refused", ""},
		mockprovisioner.ReturnWithoutCreating: {200, "", ""},
		mockprovisioner.CreateOther:           {200, "", "other-carol"},
		mockprovisioner.Fail:                  {500, "#failed", ""},
		mockprovisioner.NeverReturn:           {200, "#stranded", "carol"},
	} {
		for delivery, entrance := range entrances {
			t.Run(string(outcome)+"/"+string(delivery), func(t *testing.T) {
				r := newRig(t, mockprovisioner.Script{Outcome: outcome})
				r.Expect(r.open(entrance).Find("#delivered").Text()).To(ContainSubstring("<b>Zoë</b>"))
				r.Expect(r.mock.Arrivals()).To(ConsistOf(HaveField("Delivery", delivery)))
				r.Expect(r.logIn("wrong").Status).To(Equal(http.StatusUnauthorized))
				r.Expect(r.created()).To(BeEmpty())

				page := r.logIn("carol")
				r.Expect(page.Status).To(Equal(want.status))
				if want.page == "" {
					r.Expect(page.URL).To(Equal(r.engine.URL + "/return"))
				} else {
					r.Expect(page.Has(want.page)).To(BeTrue(), page.Text())
				}
				if want.account == "" {
					r.Expect(r.created()).To(BeEmpty())
				} else {
					r.Expect(r.created()).To(ConsistOf(account{want.account, map[string][]string{
						"mail": {want.account}, "cn": {"<b>Zoë</b>, \"Z\"\n"},
					}}))
				}
			})
		}
	}
}

func TestASlowVisitEndsByReleaseClockOrButton(t *testing.T) {
	for name, finish := range map[string]func(*rig){
		"release": func(r *rig) { r.mock.Release() },
		"clock":   func(r *rig) { r.ahead.Store(int64(2 * time.Hour)) },
		"button":  func(r *rig) { r.must(r.session.Click(r.t.Context(), "#finish")) },
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, mockprovisioner.Script{Outcome: mockprovisioner.Slow, AutoLogin: true, Delay: mockprovisioner.Duration(time.Hour)})
			next, _, _ := r.open("/proxy/").Refresh()
			r.Expect(r.must(r.session.Open(t.Context(), next)).Has("#waiting")).To(BeTrue())
			finish(r)
			r.Expect(r.must(r.session.Open(t.Context(), next)).URL).To(HaveSuffix("/return"))
			r.Expect(r.created()).To(HaveLen(1))
		})
	}
}

func TestABadDeliveryIsRefusedWithItsCause(t *testing.T) {
	r := newRig(t, mockprovisioner.Script{AutoLogin: true})
	r.Expect(r.must(r.session.Open(t.Context(), r.mock.URL)).Text()).To(ContainSubstring("no cookie SMDEFAULT"))
	r.Expect(r.open("/cookie?login=carol&secret=another").Text()).To(ContainSubstring("another secret"))
	r.ahead.Store(int64(2 * time.Hour))
	r.Expect(r.open(byCookie("carol")).Text()).To(ContainSubstring("expired"))
	r.Expect(r.mock.Journal(mockprovisioner.Filter{Kind: "Refusal"})).To(HaveLen(3))
	r.Expect(r.created()).To(BeEmpty())
}

func TestAnOlderTabGivesWayToANewerUser(t *testing.T) {
	r := newRig(t, mockprovisioner.Script{})
	older := r.open(byCookie("carol")).Find("[name=visit]").AttrOr("value", "")
	r.open(byCookie("dave"))
	page := r.must(r.session.Open(t.Context(), r.mock.URL+"/?visit="+older))
	r.Expect(page.Has("#superseded")).To(BeTrue())
	r.Expect(r.created()).To(BeEmpty())
}

func TestTheEnginesRefusalIsShown(t *testing.T) {
	r := newRig(t, mockprovisioner.Script{AutoLogin: true})
	r.setToken("stale")
	r.Expect(r.open("/proxy/").Find("#failed").Text()).To(ContainSubstring("wrong token"))
}

func TestTheJournalTellsOneExchange(t *testing.T) {
	r := newRig(t, mockprovisioner.Script{AutoLogin: true})
	r.open("/proxy/")
	r.Expect(r.mock.Journal(mockprovisioner.Filter{Exchange: 1, User: "carol"})).To(HaveExactElements(
		HaveField("Kind", "Arrival"), HaveField("Kind", "Login"), HaveField("Kind", "Account"), HaveField("Kind", "Return")))
}
