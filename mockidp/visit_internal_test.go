package mockidp

import (
	"net/http"
	"net/url"
	"testing"

	. "github.com/onsi/gomega"
)

func TestTheSignInRouteVisitsOnlySitesThatTheMockWouldAnswer(t *testing.T) {
	g := NewWithT(t)
	s := New(t, Config{Partners: []Partner{{EntityID: "urn:shop", ACS: "https://shop.invalid/acs"}}})
	for site, want := range map[string]bool{
		"http://app.localhost:3000/": true, "https://shop.invalid/login": true, "https://shop.invalid:8443/": false, "http://other.invalid/": false,
	} {
		parsed, _ := url.Parse(site)
		g.Expect(s.mayVisit(parsed)).To(Equal(want), site)
	}

	// With no transport underneath, a request that got past the check would panic.
	client := http.Client{Transport: &watchedTransport{allowed: s.mayVisit}}
	g.Expect(client.Get("http://other.invalid/")).Error().To(MatchError(ContainSubstring("neither on the mock's machine"))) //nolint:bodyclose // There is no response.
}
