package pages

import (
	"crypto/rand"
	"errors"
	"net/http"
	"regexp"
	"strings"
	"time"

	"github.com/fedrig/fedrig/engine/internal/admin"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/store"
)

var (
	sessions  = shelf[struct{}]{"session", 12 * time.Hour}
	notices   = shelf[string]{"notice", time.Minute}
	loginPage = newPage[loginView]("login")
	ownPath   = regexp.MustCompile(`^/([a-z][!-~]*)?$`)
)

type loginView struct {
	Next  string
	Wrong bool
}

// cookie is named after the listener, since cookies ignore ports and one host may run several engines.
func (v *visit) cookie() *http.Cookie {
	return &http.Cookie{
		Name: party.CookiePrefix + "admin-" + store.Digest(v.URL)[:8], Value: v.session, Path: "/",
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: strings.HasPrefix(v.URL, "https:"),
	}
}

// sessionID holds the token, so that a new token ends every session.
func (v *visit) sessionID() string { return v.Token + " " + v.session }

// csrf is in every form. Only someone who holds the cookie can know it.
func (v *visit) csrf() string { return store.Digest("csrf", v.session) }

func guarded(service *admin.Service, serve func(*visit) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		v := &visit{Service: service, w: w, r: r}
		if cookie, err := r.Cookie(v.cookie().Name); err == nil {
			v.session = cookie.Value
		}
		if _, err := sessions.get(v, v.sessionID()); err != nil {
			v.turnAway(err)
			return
		}
		err := v.parseForm(v.BodyLimit())
		switch {
		case err != nil:
		case v.posted() && !party.SameSecret(v.csrf(), r.PostFormValue("csrf")):
			v.refuse(http.StatusForbidden, errors.New("this form comes from another site or an earlier session: load the page again"))
		default:
			err = serve(v)
		}
		if err != nil {
			v.refuse(v.Status(err), err)
		}
	}
}

// turnAway answers a stranger, who may not learn what is wrong with the store.
func (v *visit) turnAway(err error) {
	v.session = ""
	if !errors.Is(err, store.ErrNotFound) {
		v.refuse(v.Status(err), errors.New("the engine's store failed; its log has the cause"))
		return
	}
	next := "/"
	if !v.posted() {
		next = v.r.URL.RequestURI()
	}
	_ = loginPage.show(v, http.StatusUnauthorized, "Sign in", loginView{Next: next})
}

// signIn trades the token, from the link or the form, for a session, and takes it out of the address bar.
func signIn(v *visit) {
	_ = v.parseForm(1 << 16) // A form that cannot be read holds no token.
	next := v.text("next")
	if !ownPath.MatchString(next) {
		next = "/"
	}
	if !v.Admits(v.text("token")) {
		_ = loginPage.show(v, http.StatusUnauthorized, "Sign in", loginView{next, v.r.Form.Has("token")})
		return
	}
	v.session = rand.Text()
	if err := sessions.put(v, v.sessionID(), struct{}{}); err != nil {
		v.turnAway(err)
		return
	}
	http.SetCookie(v.w, v.cookie())
	_ = v.redirect(next)
}

func signOut(v *visit) error {
	if _, err := sessions.take(v, v.sessionID()); err != nil {
		return err
	}
	cookie := v.cookie()
	cookie.Value, cookie.MaxAge = "", -1
	http.SetCookie(v.w, cookie)
	return v.redirect("/login")
}

// done goes on to a page that tells what was done. The deed stands even if the notice cannot be kept.
func (v *visit) done(location, notice string) error {
	_ = notices.put(v, v.session, notice)
	return v.redirect(location)
}
