package pages_test

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/engine/internal/admin/admintest"
	"github.com/fedrig/fedrig/engine/internal/admin/pages"
	"github.com/fedrig/fedrig/internal/adminapi"
)

// visitor is a signed-in administrator who sends forms by hand.
type visitor struct {
	*admintest.Rig
	cookie, csrf string
}

func signIn(r *admintest.Rig) visitor {
	answer := r.Send("GET /login?token="+url.QueryEscape(r.Engine.AdminToken()), "")
	r.Expect(answer.Header.Get("Set-Cookie")).To(And(HaveSuffix("HttpOnly; SameSite=Lax"), Not(ContainSubstring(r.Engine.AdminToken()))))
	v := visitor{Rig: r}
	v.cookie, _, _ = strings.Cut(answer.Header.Get("Set-Cookie"), ";")
	v.csrf = regexp.MustCompile(`name="csrf" value="([^"]+)"`).FindStringSubmatch(v.get("/").Body)[1]
	return v
}

func (v visitor) get(path string) admintest.Answer {
	return v.Send("GET "+path, "", "Cookie", v.cookie)
}

func (v visitor) post(path, form string, headers ...string) admintest.Answer {
	return v.Send("POST "+path, "csrf="+v.csrf+"&"+form, append(headers, "Cookie", v.cookie, "Content-Type", "application/x-www-form-urlencoded")...)
}

// furnish gives every page something to show, and returns each route with its path filled in.
func furnish(v visitor) (routes []string) {
	v.Must(http.StatusCreated, "POST /partnerships", v.WithSecrets("sp"))
	v.Must(http.StatusCreated, "POST /import/entity", adminapi.Source{Metadata: v.Metadata("idp")})
	v.Must(http.StatusCreated, "POST /users", engine.User{Name: "sp", Password: admintest.Secret})
	filled := strings.NewReplacer("{$}", "", "{name}", "sp", "{alias}", "sp", "{entityID}", "urn:fedrig:engine-idp",
		"/wizard/{id}", strings.TrimSuffix(v.post("/partnerships/sp/modify", "").Header.Get("Location"), "/basics"), "{step}", "application",
		"/import/{id}", v.post("/import", "url="+v.Engine.URL("idp")+"/metadata").Header.Get("Location"))
	for _, pattern := range pages.Patterns() {
		routes = append(routes, filled.Replace(pattern))
	}
	return routes
}

func TestEveryPageRefusesAStrangerAndEveryFormAnotherSite(t *testing.T) {
	v := signIn(admintest.Start(t))
	routes, other := furnish(v), signIn(v.Rig)
	before := v.Log()
	for _, route := range append(routes, "GET /unknown") {
		for _, cookie := range []string{"", v.cookie + "X", strings.Split(v.cookie, "=")[0] + "=" + v.Engine.AdminToken()} {
			answer := v.Send(route, "", "Cookie", cookie)
			v.Expect(answer.Status).To(Equal(http.StatusUnauthorized), route)
			v.Expect(answer.Body).NotTo(ContainSubstring("csrf"), route)
		}
		if path, posts := strings.CutPrefix(route, "POST "); posts {
			v.Expect([]admintest.Answer{
				visitor{v.Rig, v.cookie, ""}.post(path, ""), visitor{v.Rig, v.cookie, other.csrf}.post(path, ""),
				v.post(path, "", "Sec-Fetch-Site", "same-site"), v.post(path, "", "Origin", "http://other.localhost"),
			}).To(HaveEach(HaveField("Status", http.StatusForbidden)), route)
		}
	}
	v.Expect(v.Log()).To(Equal(before), "nothing was changed")
}

func TestLookingAtAPageChangesNothingAndShowsNoSecret(t *testing.T) {
	v := signIn(admintest.Start(t))
	routes := furnish(v)
	before := v.Log()
	for _, route := range routes {
		if path, gets := strings.CutPrefix(route, "GET "); gets {
			answer := v.get(path)
			v.Expect(answer.Status).To(Equal(http.StatusOK), "%s: %s", route, answer.Body)
			v.Expect(answer.Header.Get("Cache-Control")).To(ContainSubstring("no-store"), route)
			for _, secret := range []string{admintest.Secret, v.Engine.AdminToken(), "PRIVATE KEY", "$2a$"} {
				v.Expect(answer.Body).NotTo(ContainSubstring(secret), route)
			}
		}
	}
	v.Expect(v.Log()).To(Equal(before))
}

func TestASessionEndsBySigningOutByTimeAndWithItsToken(t *testing.T) {
	var ahead atomic.Int64
	r := admintest.Start(t, func(c *engine.Config) {
		c.DataDir, c.Now = t.TempDir(), func() time.Time { return time.Now().Add(time.Duration(ahead.Load())) }
	})
	r.Config.Admin.BaseURL = r.Engine.AdminURL()
	for how, end := range map[string]func(visitor){
		"signing out": func(v visitor) { v.post("/logout", "") },
		"time":        func(visitor) { ahead.Add(int64(12*time.Hour + time.Second)) },
		"a new token": func(visitor) {
			r.Config.Admin.Token = "another+token"
			r.Restart()
		},
	} {
		v := signIn(r)
		end(v)
		r.Expect(v.get("/").Status).To(Equal(http.StatusUnauthorized), how)
	}
}

func TestSigningInLeadsOnlyToTheAdminPages(t *testing.T) {
	r := admintest.Start(t)
	r.Expect(r.Send("GET /login?token=wrong", "")).To(And(HaveField("Status", http.StatusUnauthorized), HaveField("Header", Not(HaveKey("Set-Cookie")))))
	for next, location := range map[string]string{"/keys?a=b": "/keys?a=b", "//other.localhost": "/", `/\other.localhost`: "/", "http://other.localhost": "/", "/\t/other.localhost": "/"} {
		answer := visitor{Rig: r}.post("/login", url.Values{"token": {r.Engine.AdminToken()}, "next": {next}}.Encode())
		r.Expect(answer.Header.Get("Location")).To(Equal(location), next)
	}
}

func TestFieldsThatAPageLocksAreLockedOnTheServerToo(t *testing.T) {
	v := signIn(admintest.Start(t))
	v.Must(http.StatusCreated, "POST /partnerships", v.Shop("shop"))
	basics := v.post("/partnerships/shop/modify", "").Header.Get("Location")
	v.post(v.post(basics, "name=renamed&description=kept&entity=idp&directory=embedded&go=confirm").Header.Get("Location"), "go=finish")
	v.Expect(v.Get("shop").Description).To(Equal("kept"))
	v.Must(http.StatusNotFound, "GET /partnerships/renamed", nil)

	v.Must(http.StatusOK, "POST /partnerships/shop/activate", nil)
	active := v.Get("shop")
	v.Expect(v.post("/partnerships/shop/export", "name=renamed").Header.Get("Content-Disposition")).To(Equal("attachment; filename=shop.xml"))
	v.Expect(v.post("/partnerships/shop/export", fmt.Sprint("signing.key=sp&revision=", active.Revision)).Status).To(Equal(http.StatusConflict))
	v.Expect(v.post("/partnerships/shop/modify", "").Status).To(Equal(http.StatusConflict))
	v.Expect(v.Get("shop")).To(Equal(active))
}

func TestUsersComeInPages(t *testing.T) {
	v := signIn(admintest.Start(t, func(c *engine.Config) {
		for i := range 201 {
			c.Users = append(c.Users, engine.User{Name: fmt.Sprintf("user%03d", i)})
		}
	}))
	v.Expect(v.get("/users").Body).To(And(ContainSubstring("/users?after=user199"), Not(ContainSubstring("user200"))))
	v.Expect(v.get("/users?after=user199").Body).To(And(ContainSubstring("user200"), Not(ContainSubstring("user199"))))
}
