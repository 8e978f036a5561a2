package control

import (
	"crypto/subtle"
	"errors"
	"net"
	"net/http"
	"net/url"
	"strings"

	"github.com/fedrig/fedrig/internal/web"
)

var (
	errOtherSite = errors.New("other web sites cannot control the mock; call it from a test, or with curl")
	errNoToken   = errors.New("this needs the mock's token, as a bearer token or as the Basic password")
	errNotLocal  = errors.New("without a token the mock is controlled only from its own machine, by a local host name and through no proxy; start it with --token")
)

func guard(mock Mock, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		web.NoCache(w)
		switch err := objection(r, mock.Token); {
		case errors.Is(err, errNoToken):
			w.Header().Set("WWW-Authenticate", `Basic realm="fedrig: any user name, and the token as password"`)
			web.WriteJSONError(w, http.StatusUnauthorized, err)
		case err != nil:
			web.WriteJSONError(w, http.StatusForbidden, err)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// Admits reports whether the guard of a mock with this token lets the request pass.
func Admits(r *http.Request, token string) bool { return objection(r, token) == nil }

func objection(r *http.Request, token string) error {
	switch {
	case fromOtherSite(r):
		return errOtherSite
	case token != "" && !hasToken(r, token):
		return errNoToken
	case token == "" && !isLocal(r):
		return errNotLocal
	}
	return nil
}

// fromOtherSite lets another origin do no more than link here: it cannot read what a followed link shows.
func fromOtherSite(r *http.Request) bool {
	site := r.Header.Get("Sec-Fetch-Site")
	if site == "same-site" || site == "cross-site" {
		return r.Method != http.MethodGet || r.Header.Get("Sec-Fetch-Dest") != "document"
	}
	// Over plain HTTP, browsers send Sec-Fetch-Site to local hosts only.
	origin := r.Header.Get("Origin")
	parsed, err := url.Parse(origin)
	return site == "" && origin != "" && (err != nil || parsed.Host != r.Host)
}

func hasToken(r *http.Request, token string) bool {
	_, given, basic := r.BasicAuth()
	if scheme, value, _ := strings.Cut(r.Header.Get("Authorization"), " "); !basic && strings.EqualFold(scheme, "Bearer") {
		given = value
	}
	return subtle.ConstantTimeCompare([]byte(given), []byte(token)) == 1
}

// isLocal also looks at the host name, which gives away a web site that has pointed its own name at this machine,
// and at the headers by which a proxy on this machine tells of a caller elsewhere.
func isLocal(r *http.Request) bool {
	peer, _, _ := net.SplitHostPort(r.RemoteAddr)
	proxied := r.Header.Get("Forwarded") != "" || r.Header.Get("X-Forwarded-For") != "" || r.Header.Get("X-Forwarded-Prefix") != ""
	return net.ParseIP(peer).IsLoopback() && web.IsLocalHost((&url.URL{Host: r.Host}).Hostname()) && !proxied
}
