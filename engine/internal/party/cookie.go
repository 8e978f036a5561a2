package party

import (
	"encoding/hex"
	"net/http"
	"strings"

	"github.com/fedrig/fedrig/internal/binding"
)

// CookiePrefix starts the name of each of the engine's own cookies.
const CookiePrefix = "fedrig_engine_"

// Cookie is the purpose of one of the engine's cookies.
type Cookie string

const sessionCookie Cookie = "session"

// cookieName differs between local entities, since cookies ignore ports.
func (p *Party) cookieName(purpose Cookie) string {
	entity := binding.SourceID(p.EntityID + " " + p.Name)
	return CookiePrefix + string(purpose) + "_" + hex.EncodeToString(entity[:3])
}

// Secure reports whether the entity is reached over HTTPS.
func (p *Party) Secure() bool { return strings.HasPrefix(p.BaseURL, "https:") }

// Cookie returns the value of one of the engine's cookies, or "".
func (x *Exchange) Cookie(purpose Cookie) string {
	cookie, err := x.R.Cookie(x.cookieName(purpose))
	if err != nil {
		return ""
	}
	return cookie.Value
}

// SetCookie sets a cookie, or with an empty value removes it. Cookies are SameSite=Lax, which works over plain
// HTTP and however slow the login. They do not come back on a partner's POST, so no step relies on that.
func (x *Exchange) SetCookie(purpose Cookie, value string) {
	cookie := &http.Cookie{Name: x.cookieName(purpose), Value: value, Path: "/", HttpOnly: true, Secure: x.Secure(), SameSite: http.SameSiteLaxMode}
	if purpose == sessionCookie {
		cookie.Domain = x.CookieDomain
	}
	if value == "" {
		cookie.MaxAge = -1
	}
	http.SetCookie(x.W, cookie)
}
