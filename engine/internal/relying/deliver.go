package relying

import (
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/openformat"
	"github.com/fedrig/fedrig/internal/web"
)

const (
	pathCookies = "/affwebservices/public/deliver"
	// deliveredCookie lists the attribute cookies, so that the next user of this browser does not inherit them.
	deliveredCookie party.Cookie = "delivered"
	// Browsers drop a larger cookie without a word, and keep about 180 for a domain.
	maxCookieBytes      = 4096
	maxAttributeCookies = 100
)

func identityOf(arrival party.Arrival) openformat.Identity {
	c := arrival.Claim
	return openformat.Identity{
		NameID: c.NameID.Value, NameIDFormat: c.NameID.Format, SessionID: c.SessionIndex, AuthnContext: c.AuthnContext,
		UserDN: arrival.UserDN, LoginID: arrival.LoginID, Attributes: c.Attributes,
	}
}

func openFormatCookie(x *party.Exchange, settings partnership.Cookie, secret, applicationURL string) openformat.Cookie {
	domain, _ := settings.DomainFor(x.BaseURL, applicationURL) // It was checked when the partnership was saved.
	secure := x.Secure() && strings.HasPrefix(applicationURL, "https:")
	return openformat.Cookie{Name: settings.Name, Secret: secret, KeyBits: settings.KeyBits, Domain: domain, Secure: secure, Now: x.Now}
}

func provisioningCookie(x *party.Exchange) openformat.Cookie {
	settings := x.Entry.Provisioning
	return openFormatCookie(x, settings.Cookie, settings.Secret, settings.URL)
}

func applicationCookie(x *party.Exchange) openformat.Cookie {
	settings := x.Entry.Application
	return openFormatCookie(x, settings.Cookie, settings.Secret, settings.Target)
}

func tooLarge(format string, args ...any) error {
	return refusal.New(refusal.ServerError, http.StatusInternalServerError, format+": drop attributes by mapping, or deliver by headers", args...)
}

func writeOpenFormat(x *party.Exchange, cookie openformat.Cookie, identity openformat.Identity) error {
	err := cookie.Write(x.W, x.R, identity)
	if errors.Is(err, openformat.ErrTooLarge) {
		return tooLarge("%v", err)
	}
	return err
}

// deliver gives the target what the partnership's mode says, and returns where the browser goes next.
func deliver(x *party.Exchange, session *party.Session) (string, error) {
	application, arrival := x.Entry.Application, *session.Arrival
	switch application.Delivery {
	case partnership.DeliverCookies:
		// They are set one hop later, on a GET, where the browser shows those of an earlier user.
		_, err := attributeCookies(x, arrival)
		return x.BaseURL + pathCookies, err
	case partnership.DeliverOpenFormat:
		identity := identityOf(arrival)
		identity.Expires = session.Expires
		return arrival.Target, writeOpenFormat(x, applicationCookie(x), identity)
	case partnership.DeliverHeaders:
		if web.Origin(arrival.Target) == web.Origin(application.Target) {
			return proxied(x, pathApplicationProxy, arrival.Target), nil
		}
	}
	return arrival.Target, nil
}

func percentEncoded(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") }

func attributeCookie(x *party.Exchange, name, value string) *http.Cookie {
	scope := applicationCookie(x)
	return &http.Cookie{Name: name, Value: value, Path: "/", Domain: scope.Domain, Secure: scope.Secure, HttpOnly: true, SameSite: http.SameSiteLaxMode}
}

// attributeCookies percent-encodes each name and value, and joins an attribute's values with an ampersand.
func attributeCookies(x *party.Exchange, arrival party.Arrival) ([]*http.Cookie, error) {
	var cookies []*http.Cookie
	names := 0
	for _, attribute := range arrival.Claim.Attributes {
		values := make([]string, len(attribute.Values))
		for i, value := range attribute.Values {
			values[i] = percentEncoded(value)
		}
		cookie := attributeCookie(x, percentEncoded(attribute.Name), strings.Join(values, "&"))
		if strings.HasPrefix(cookie.Name, party.CookiePrefix) {
			continue
		}
		if len(cookie.Name)+len(cookie.Value) > maxCookieBytes {
			return nil, tooLarge("the attribute %q is too large for a cookie of %d bytes", attribute.Name, maxCookieBytes)
		}
		cookies, names = append(cookies, cookie), names+len(cookie.Name)+1
	}
	if len(cookies) > maxAttributeCookies || names > maxCookieBytes-100 {
		return nil, tooLarge("%d attributes are too many for one cookie each", len(cookies))
	}
	return cookies, nil
}

// sessionArrival returns the browser's session, and makes its partnership the exchange's.
func sessionArrival(x *party.Exchange, delivery partnership.Delivery) (*party.Arrival, error) {
	session, err := x.Session()
	if err != nil {
		return nil, err
	}
	if session == nil {
		return nil, refusal.Access("nobody is signed in: start the sign-on")
	}
	if err := x.Resume(session.Arrival.Flow); err != nil {
		return nil, err
	}
	if x.Entry.Application.Delivery != delivery {
		return nil, refusal.Access("the partnership %q does not deliver by %s", x.Entry.Name, delivery)
	}
	return session.Arrival, nil
}

func setAttributeCookies(x *party.Exchange) error {
	arrival, err := sessionArrival(x, partnership.DeliverCookies)
	if err != nil {
		return err
	}
	cookies, err := attributeCookies(x, *arrival)
	if err != nil {
		return err
	}
	replaceAttributeCookies(x, cookies)
	web.Redirect(x.W, arrival.Target)
	return nil
}

func replaceAttributeCookies(x *party.Exchange, cookies []*http.Cookie) {
	var names []string
	for _, cookie := range cookies {
		http.SetCookie(x.W, cookie)
		names = append(names, cookie.Name)
	}
	for name := range strings.SplitSeq(x.Cookie(deliveredCookie), "&") {
		if name != "" && !slices.Contains(names, name) {
			stale := attributeCookie(x, name, "")
			stale.MaxAge = -1
			http.SetCookie(x.W, stale)
		}
	}
	x.SetCookie(deliveredCookie, strings.Join(names, "&"))
}

// Withdraw removes from the browser what the exchange's partnership delivered to it.
func Withdraw(x *party.Exchange) {
	switch x.Entry.Application.Delivery {
	case partnership.DeliverCookies:
		replaceAttributeCookies(x, nil)
	case partnership.DeliverOpenFormat:
		applicationCookie(x).Clear(x.W, x.R)
	}
}
