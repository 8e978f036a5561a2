package relying

import (
	"fmt"
	"net/http"
	"net/http/httputil"
	"net/url"
	"strings"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/openformat"
	"github.com/fedrig/fedrig/internal/web"
)

// Each proxy shows one origin, from the partnership, under a path of the engine.
const (
	pathProvisioningProxy = "/affwebservices/proxy/provisioning"
	pathApplicationProxy  = "/affwebservices/proxy/application"
)

// proxied returns the address of an application's URL behind a proxy.
func proxied(x *party.Exchange, path, applicationURL string) string {
	parsed, err := url.Parse(applicationURL)
	if err != nil {
		return x.BaseURL + path + "/"
	}
	if parsed.Fragment != "" {
		return x.BaseURL + path + parsed.RequestURI() + "#" + parsed.EscapedFragment()
	}
	return x.BaseURL + path + parsed.RequestURI()
}

func (s *Side) proxyProvisioning(x *party.Exchange) error {
	_, arrival, err := s.pendingArrival(x, refusal.Access)
	if err != nil {
		return err
	}
	settings := x.Entry.Provisioning
	if settings.Delivery != partnership.ProvisionByHeaders {
		return refusal.Access("the partnership %q does not provision by headers", x.Entry.Name)
	}
	return s.proxy(x, pathProvisioningProxy, settings.URL, openformat.Headers{Prefix: settings.HeaderPrefix, Secret: settings.Secret}, *arrival)
}

func (s *Side) proxyApplication(x *party.Exchange) error {
	arrival, err := sessionArrival(x, partnership.DeliverHeaders)
	if err != nil {
		return err
	}
	settings := x.Entry.Application
	return s.proxy(x, pathApplicationProxy, settings.Target, openformat.Headers{Prefix: settings.HeaderPrefix, Secret: settings.Secret}, *arrival)
}

func (s *Side) proxy(x *party.Exchange, path, applicationURL string, headers openformat.Headers, arrival party.Arrival) (failure error) {
	application, err := url.Parse(applicationURL)
	if err != nil {
		return err
	}
	public, err := url.Parse(x.BaseURL + path)
	if err != nil {
		return err
	}
	proxy := httputil.ReverseProxy{
		Transport: s.upstream,
		Rewrite: func(r *httputil.ProxyRequest) {
			out := r.Out.URL
			out.Scheme, out.Host, r.Out.Host = application.Scheme, application.Host, ""
			out.Path, out.RawPath = strings.TrimPrefix(out.Path, path), strings.TrimPrefix(out.RawPath, path)
			r.SetXForwarded()
			r.Out.Header.Set("X-Forwarded-Prefix", public.Path)
			withholdEngineCookies(r.Out.Header)
			headers.Write(r.Out.Header, identityOf(arrival))
		},
		ModifyResponse: func(response *http.Response) error {
			if location, err := response.Location(); err == nil && web.Origin(location.String()) == web.Origin(applicationURL) {
				response.Header.Set("Location", proxied(x, path, location.String()))
			}
			confineCookies(response, public.Path)
			return nil
		},
		ErrorHandler: func(_ http.ResponseWriter, _ *http.Request, err error) {
			failure = fmt.Errorf("the application at %s did not answer the proxy: %w", web.Origin(applicationURL), err)
		},
	}
	proxy.ServeHTTP(x.W, x.R)
	return failure
}

func withholdEngineCookies(header http.Header) {
	var kept []string
	for _, line := range header.Values("Cookie") {
		for pair := range strings.SplitSeq(line, ";") {
			if pair = strings.TrimSpace(pair); pair != "" && !strings.HasPrefix(pair, party.CookiePrefix) {
				kept = append(kept, pair)
			}
		}
	}
	if header.Del("Cookie"); len(kept) > 0 {
		header.Set("Cookie", strings.Join(kept, "; "))
	}
}

// confineCookies keeps the application's cookies under the proxy's path, and off the engine's own names.
func confineCookies(response *http.Response, path string) {
	cookies := response.Cookies()
	response.Header.Del("Set-Cookie")
	for _, cookie := range cookies {
		if strings.HasPrefix(cookie.Name, party.CookiePrefix) {
			continue
		}
		if cookie.Domain = ""; cookie.Path != "" && !strings.HasPrefix(cookie.Path, path) {
			cookie.Path = path + cookie.Path
		}
		response.Header.Add("Set-Cookie", cookie.String())
	}
}
