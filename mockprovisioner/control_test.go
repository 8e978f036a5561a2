package mockprovisioner_test

import (
	"net/http"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/mockprovisioner"
)

func TestTheControlAPI(t *testing.T) {
	r := newRig(t, mockprovisioner.Script{})
	call := func(method, path, body string) (*http.Response, error) {
		request, err := http.NewRequestWithContext(t.Context(), method, r.mock.URL+"/control"+path, strings.NewReader(body))
		r.Expect(err).NotTo(HaveOccurred())
		request.Header.Set("Content-Type", "application/json")
		return http.DefaultClient.Do(request)
	}
	answers := func(method, path, body string, status int, text string) {
		t.Helper()
		response, err := call(method, path, body)
		r.Expect(err).NotTo(HaveOccurred())
		defer response.Body.Close()
		r.Expect(response).To(And(HaveHTTPStatus(status), HaveHTTPBody(ContainSubstring(text))))
	}
	answers("PUT", "/script", `{"outcome": "slwo"}`, 400, "neverReturn")
	answers("PUT", "/engine", `{"secret": "s"}`, 400, "returnURL")
	answers("PUT", "/script", `{"outcome": "slow", "autoLogin": true}`, 204, "")
	next, _, _ := r.open("/proxy/").Refresh()
	answers("GET", "/arrivals", "", 200, `"loginID":"carol"`)
	answers("POST", "/release", "", 204, "")
	r.Expect(r.must(r.session.Open(t.Context(), next)).URL).To(HaveSuffix("/return"))

	answers("POST", "/reset", "", 204, "")
	r.Expect(r.mock.Arrivals()).To(BeEmpty())
	r.Expect(r.open("/proxy/").Has("#create")).To(BeTrue(), "the first script is back")
	answers("GET", "/openapi.json", "", 200, "/arrivals")

	for _, path := range []string{"/proxy/control/arrivals", "/proxy/journal"} {
		r.Expect(r.open(path).Text()).To(ContainSubstring("through no proxy"))
	}
}
