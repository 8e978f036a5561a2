package browser

import (
	"cmp"
	"net"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/publicsuffix"
)

const (
	maxCookieBytes = 4096
	// laxPostGrace is how long Chromium sends a cookie with no SameSite on a cross-site POST.
	laxPostGrace = 2 * time.Minute
)

// A jar keeps cookies by Chromium's rules, which net/http/cookiejar does not know:
// SameSite, name prefixes, the size limit, and loopback as a secure origin.
type jar struct {
	entries []jarEntry
}

type jarEntry struct {
	cookie  http.Cookie
	created time.Time
}

// receive stores a cookie that the server at u set, unless Chromium would refuse it.
func (j *jar) receive(u *url.URL, c http.Cookie) {
	host := strings.ToLower(u.Hostname())
	domain := strings.TrimPrefix(strings.ToLower(c.Domain), ".")
	switch {
	case len(c.Name)+len(c.Value) > maxCookieBytes,
		c.Secure && !trustworthy(u),
		c.SameSite == http.SameSiteNoneMode && !c.Secure,
		strings.HasPrefix(c.Name, "__Secure-") && !c.Secure,
		strings.HasPrefix(c.Name, "__Host-") && (!c.Secure || domain != "" || c.Path != "/"):
		return
	case domain == "", domain == host && (net.ParseIP(host) != nil || !strings.Contains(host, ".")):
		c.Domain = host
	case within(host, domain) && within(domain, site(host)):
		c.Domain = "." + domain
	default:
		return
	}
	if !strings.HasPrefix(c.Path, "/") {
		c.Path = path.Dir(cmp.Or(u.Path, "/"))
	}
	j.put(c)
}

// put stores, replaces or deletes a cookie whose Domain and Path are settled.
func (j *jar) put(c http.Cookie) {
	j.entries = slices.DeleteFunc(j.entries, func(e jarEntry) bool {
		return e.cookie.Name == c.Name && e.cookie.Domain == c.Domain && e.cookie.Path == c.Path
	})
	if c.MaxAge < 0 {
		return
	}
	if c.MaxAge > 0 {
		c.Expires, c.MaxAge = time.Now().Add(time.Duration(c.MaxAge)*time.Second), 0
	}
	j.entries = append(j.entries, jarEntry{c, time.Now()})
}

func (j *jar) live() []jarEntry {
	j.entries = slices.DeleteFunc(j.entries, func(e jarEntry) bool {
		return !e.cookie.Expires.IsZero() && e.cookie.Expires.Before(time.Now())
	})
	return j.entries
}

// header returns the Cookie header for a top-level request.
func (j *jar) header(method string, u *url.URL, crossSite bool) string {
	sent := slices.DeleteFunc(slices.Clone(j.live()), func(e jarEntry) bool {
		return !e.inScope(u) || (crossSite && !e.crossesSites(method))
	})
	slices.SortStableFunc(sent, func(a, b jarEntry) int { return len(b.cookie.Path) - len(a.cookie.Path) })
	pairs := make([]string, len(sent))
	for i, e := range sent {
		value := e.cookie.Value
		if e.cookie.Quoted {
			value = `"` + value + `"`
		}
		pairs[i] = e.cookie.Name + "=" + value
	}
	return strings.Join(pairs, "; ")
}

func (e jarEntry) inScope(u *url.URL) bool {
	host := strings.ToLower(u.Hostname())
	domain, shared := strings.CutPrefix(e.cookie.Domain, ".")
	if host != domain && (!shared || !within(host, domain)) {
		return false
	}
	requested := cmp.Or(u.Path, "/")
	onPath := requested == e.cookie.Path || strings.HasPrefix(requested, strings.TrimSuffix(e.cookie.Path, "/")+"/")
	return onPath && (!e.cookie.Secure || trustworthy(u))
}

func (e jarEntry) crossesSites(method string) bool {
	switch e.cookie.SameSite {
	case http.SameSiteNoneMode:
		return true
	case http.SameSiteStrictMode:
		return false
	case http.SameSiteLaxMode:
		return method == http.MethodGet
	default:
		return method == http.MethodGet || time.Since(e.created) < laxPostGrace
	}
}

func within(host, domain string) bool { return host == domain || strings.HasSuffix(host, "."+domain) }

// site returns the registrable domain of a host, such as rp.localhost for fed.rp.localhost.
func site(host string) string {
	if registrable, err := publicsuffix.EffectiveTLDPlusOne(host); err == nil && net.ParseIP(host) == nil {
		return registrable
	}
	return host
}

func sameSite(a, b *url.URL) bool {
	return a.Scheme == b.Scheme && site(a.Hostname()) == site(b.Hostname())
}

func trustworthy(u *url.URL) bool {
	return u.Scheme == "https" || within(u.Hostname(), "localhost") || net.ParseIP(u.Hostname()).IsLoopback()
}
