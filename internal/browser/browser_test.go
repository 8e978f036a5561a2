package browser_test

import (
	"bytes"
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"image/color"
	"image/png"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/browser"
)

// A site serves the same test pages under any *.localhost name.
type site struct{ port string }

func (s site) at(host, path string) string { return "http://" + host + ".localhost:" + s.port + path }

func startSite(t testing.TB) site {
	var s site
	mux := http.NewServeMux()
	page := func(path string, markup func(*http.Request) string) {
		mux.HandleFunc(path, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Type", "text/html; charset=utf-8")
			fmt.Fprint(w, markup(r))
		})
	}
	mux.HandleFunc("/start", func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, s.at("b", "/login"), http.StatusFound)
	})
	page("/login", func(*http.Request) string {
		return `<form method=post action=/answer enctype=multipart/form-data><input name=user value=old><input type=file name=file>
			<select name=role><option>dev<option value=adm>Admin</select><label><input type=checkbox name=keep>Keep</label>
			<button hidden>Go</button><button name=via value=go>Go</button></form><a href=/file>Save</a>`
	})
	page("/answer", func(r *http.Request) string {
		said := strings.Join([]string{r.FormValue("user"), r.FormValue("role"), r.FormValue("keep"), r.FormValue("via")}, " ")
		if file, _, err := r.FormFile("file"); err == nil {
			data, _ := io.ReadAll(file)
			said += " " + string(data)
		}
		return `<body onload="document.forms[0].submit()"><form method=post action="` + s.at("a", "/consume") +
			`"><input type=hidden name=said value="` + said + `"></form>`
	})
	page("/consume", func(r *http.Request) string {
		return `<meta http-equiv=refresh content="0; url=/end?said=` + url.QueryEscape(r.FormValue("said")) + `">`
	})
	page("/end", func(r *http.Request) string { return "<h1>Said</h1><p>" + r.FormValue("said") })
	page("/cookies", func(r *http.Request) string { return r.Header.Get("Cookie") + r.Header.Get("X-Extra") })
	page("/slow", func(*http.Request) string { return `<meta http-equiv=refresh content="1; url=/end">wait` })
	page("/script", func(*http.Request) string {
		return `<body><script>localStorage.n = Number(localStorage.n ?? 0) + 1; sessionStorage.n = Number(sessionStorage.n ?? 0) + 1;
			fetch("/cookies").then(() => document.body.append("visits " + localStorage.n + sessionStorage.n))</script>`
	})
	page("/frames", func(*http.Request) string {
		return `<body style="background: #f00"><script>let n = 0; (function next() {
			++n < 5 ? requestAnimationFrame(next) : document.body.innerHTML = "<h1>Drawn</h1>" })()</script>`
	})
	mux.HandleFunc("/set", func(w http.ResponseWriter, r *http.Request) {
		w.Header()["Set-Cookie"] = r.URL.Query()["c"]
		fmt.Fprint(w, "set")
	})
	mux.HandleFunc("/file", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Disposition", `attachment; filename="shop.xml"`)
		fmt.Fprint(w, "<a/>")
	})
	mux.HandleFunc("/empty", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusForbidden) })
	mux.HandleFunc("/hang", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	mux.HandleFunc("/drop", func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	server := httptest.NewServer(mux)
	t.Cleanup(func() { server.CloseClientConnections(); server.Close() })
	s.port = server.URL[strings.LastIndex(server.URL, ":")+1:]
	return s
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type contract struct {
	*WithT
	ctx     context.Context
	t       *testing.T
	site    site
	driver  browser.Driver
	session browser.Session
	scripts bool
}

func (c contract) open(host, path string) *browser.Page {
	return must(c.session.Open(c.ctx, c.site.at(host, path)))
}

// Both drivers keep one contract.
func TestDrivers(t *testing.T) {
	s := startSite(t)
	secure := httptest.NewTLSServer(http.NotFoundHandler())
	defer secure.Close()
	opts := browser.Options{Trust: []*x509.Certificate{secure.Certificate()}, TrustURLs: []string{secure.URL}}
	cases := map[string]func(contract){
		"a flow comes to rest at its last page": flow,
		"cookies follow Chromium's rules":       cookieRules,
		"a held request can be sent later":      holdAndSend,
		"failures are told apart":               failures,
		"a new session starts clean":            startsClean,
		"a page is drawn":                       drawn,
		"a file is downloaded": func(c contract) {
			c.open("a", "/login")
			c.Expect(must(c.session.Click(c.ctx, "text=Save")).Download).To(Equal(&browser.Download{Name: "shop.xml", Data: []byte("<a/>")}))
		},
		"a delayed refresh is awaited on request": func(c contract) {
			c.open("a", "/slow")
			c.Expect(must(c.session.Wait(c.ctx, "h1")).Text()).To(Equal("Said"))
		},
		"extra headers are sent": func(c contract) {
			c.Expect(c.session.SetHeaders(c.ctx, http.Header{"X-Extra": {"yes"}})).To(Succeed())
			c.Expect(c.open("a", "/cookies").Text()).To(Equal("yes"))
		},
		"a private certificate is trusted": func(c contract) {
			c.Expect(must(c.session.Open(c.ctx, secure.URL)).Status).To(Equal(http.StatusNotFound))
		},
	}
	for name, driver := range map[string]browser.Driver{"http": browser.NewHTTP(opts), "chromium": must(browser.Launch(t.Context(), opts))} {
		for title, run := range cases {
			t.Run(name+"/"+title, func(t *testing.T) {
				session := must(driver.NewSession(t.Context()))
				defer session.Close()
				run(contract{NewWithT(t), t.Context(), t, s, driver, session, name == "chromium"})
			})
		}
		driver.Close()
	}
}

func flow(c contract) {
	file := filepath.Join(c.t.TempDir(), "note")
	c.Expect(os.WriteFile(file, []byte("uploaded"), 0o600)).To(Succeed())
	c.Expect(c.open("a", "/start").URL).To(Equal(c.site.at("b", "/login")))
	c.Expect(c.session.Fill(c.ctx, "[name=user]", "zoë")).To(Succeed())
	c.Expect(c.session.Fill(c.ctx, "select", "Admin")).To(Succeed())
	c.Expect(c.session.Upload(c.ctx, "[name=file]", file)).To(Succeed())
	must(c.session.Click(c.ctx, "text=Keep"))
	page := must(c.session.Click(c.ctx, "text=Go"))

	c.Expect(page.Text()).To(Equal("Said zoë adm on go uploaded"))
	var trail []string
	for _, hop := range c.session.Hops() {
		trail = append(trail, fmt.Sprint(hop.Method, " ", must(url.Parse(hop.URL)).Path, " ", hop.Status))
	}
	c.Expect(trail).To(Equal([]string{"GET /start 302", "GET /login 200", "POST /answer 200", "POST /consume 200", "GET /end 200"}))
	c.Expect(c.session.Hops()[3].Field("said")).To(HavePrefix("zoë"))
}

func drawn(c contract) {
	c.open("a", "/frames")
	if !c.scripts {
		c.Expect(c.session.Screenshot(c.ctx)).To(BeEmpty())
		return
	}
	c.Expect(must(c.session.Wait(c.ctx, "h1")).Text()).To(Equal("Drawn"))
	picture := must(png.Decode(bytes.NewReader(must(c.session.Screenshot(c.ctx)))))
	c.Expect(picture.Bounds().Dx()).To(Equal(1200))
	c.Expect(color.RGBAModel.Convert(picture.At(600, 300))).To(Equal(color.RGBA{R: 255, A: 255}))
}

func cookieRules(c contract) {
	c.open("fed.rp", "/set?"+url.Values{"c": {
		"host=1", "shared=1; Domain=rp.localhost", "foreign=1; Domain=a.localhost", "wide=1; Domain=localhost",
		"lax=1; SameSite=Lax", "none=1; SameSite=None; Secure", "insecure=1; SameSite=None", "deep=1; Path=/deep",
		"gone=1; Max-Age=0", "big=" + strings.Repeat("x", 4096),
	}}.Encode())
	sent := func(page *browser.Page) []string { return strings.Split(page.Text(), "; ") }

	c.Expect(sent(c.open("fed.rp", "/cookies"))).To(ConsistOf("host=1", "shared=1", "lax=1", "none=1"))
	c.Expect(sent(c.open("app.rp", "/cookies"))).To(ConsistOf("shared=1"))
	c.Expect(c.open("a", "/cookies").Text()).To(BeEmpty())
	c.Expect(sent(must(c.session.Post(c.ctx, c.site.at("fed.rp", "/cookies"), nil)))).To(ConsistOf("host=1", "shared=1", "none=1"))

	for _, cookie := range must(c.session.Cookies(c.ctx)) {
		cookie.Value = "2"
		if cookie.Name == "lax" {
			cookie.MaxAge = -1
		}
		c.Expect(c.session.SetCookie(c.ctx, cookie)).To(Succeed())
	}
	fork := must(c.session.Fork(c.ctx))
	c.Expect(sent(must(fork.Open(c.ctx, c.site.at("fed.rp", "/cookies"))))).To(ConsistOf("host=2", "shared=2", "none=2"))
	c.Expect(sent(c.open("app.rp", "/cookies"))).To(ConsistOf("shared=2"))
}

func holdAndSend(c contract) {
	c.Expect(c.session.Hold(c.ctx, c.site.at("a", "/consume"), c.site.at("b", "/login"))).To(Succeed())
	c.Expect(c.open("a", "/start").Held).To(BeTrue())
	c.Expect(c.open("b", "/answer?user=bob").Held).To(BeTrue())
	hops := c.session.Hops()
	held := hops[len(hops)-1]
	c.Expect(held.Held).To(BeTrue())
	c.Expect(c.session.Hold(c.ctx)).To(Succeed())
	c.Expect(must(c.session.Post(c.ctx, held.URL, held.Form)).Text()).To(Equal("Said bob"))

	c.Expect(c.session.HoldRepeats(c.ctx, c.site.at("b", "/login"))).To(Succeed())
	c.Expect(c.open("a", "/start").Has("form")).To(BeTrue())
	c.Expect(c.open("a", "/start").Held).To(BeTrue())
}

func failures(c contract) {
	c.Expect(c.open("a", "/empty").Status).To(Equal(http.StatusForbidden))
	_, err := c.session.Click(c.ctx, "#absent")
	c.Expect(errors.As(err, new(*browser.MissingError))).To(BeTrue(), "%v", err)
	_, err = c.session.Open(c.ctx, c.site.at("a", "/drop"))
	c.Expect(errors.As(err, new(*browser.LoadError))).To(BeTrue(), "%v", err)
	c.Expect(c.open("a", "/end").Status).To(Equal(http.StatusOK))

	ctx, cancel := context.WithTimeout(c.ctx, 100*time.Millisecond)
	defer cancel()
	_, err = c.session.Open(ctx, c.site.at("a", "/hang"))
	c.Expect(err).To(MatchError(context.DeadlineExceeded))
}

func startsClean(c contract) {
	c.open("a", "/set?c=left=1")
	c.open("a", "/script")
	c.open("b", "/end")
	c.session.Close()
	c.session = must(c.driver.NewSession(c.ctx))
	defer c.session.Close()
	c.Expect(c.session.Hops()).To(BeEmpty())
	c.Expect(c.open("a", "/cookies").Text()).To(BeEmpty())
	if c.scripts {
		c.Expect(c.open("a", "/script").Text()).To(Equal("visits 11"))
	}
}

func TestAMissingBrowserIsAnError(t *testing.T) {
	t.Setenv("FEDRIG_BROWSER", filepath.Join(t.TempDir(), "absent"))
	_, err := browser.Launch(t.Context(), browser.Options{})
	NewWithT(t).Expect(err).To(MatchError(ContainSubstring("FEDRIG_BROWSER")))
}
