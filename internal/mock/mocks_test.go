package mock_test

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mockprovisioner"
	"github.com/fedrig/fedrig/mocksp"
)

func call(t *testing.T, method, link, body string) (status int, answer string) {
	t.Helper()
	g := NewWithT(t)
	request, err := http.NewRequestWithContext(t.Context(), method, link, strings.NewReader(body))
	g.Expect(err).NotTo(HaveOccurred())
	response, err := http.DefaultClient.Do(request)
	g.Expect(err).NotTo(HaveOccurred())
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	g.Expect(err).NotTo(HaveOccurred())
	return response.StatusCode, string(text)
}

func succeed(t *testing.T, method, link, body string) string {
	t.Helper()
	status, answer := call(t, method, link, body)
	NewWithT(t).Expect(status).To(BeNumerically("<", 300), answer)
	return answer
}

type isolated struct{ ID, URL, Metadata string }

func isolate(t *testing.T, parent, settings string) (made isolated) {
	t.Helper()
	NewWithT(t).Expect(json.Unmarshal([]byte(succeed(t, "POST", parent+"/control/mocks", settings)), &made)).To(Succeed())
	return made
}

// federate starts an IdP and an SP that trust each other.
func federate(t *testing.T, idpConfig mockidp.Config, spConfig mocksp.Config) (*mockidp.Server, *mocksp.Server) {
	t.Helper()
	idpConfig.Key, spConfig.Key = xmlcheck.Key(t, keys.RSA, "idp"), xmlcheck.Key(t, keys.RSA, "sp")
	idp, sp := mockidp.New(t, idpConfig), mocksp.New(t, spConfig)
	NewWithT(t).Expect(errors.Join(
		idp.AddPartner(mockidp.Partner{Metadata: string(sp.Metadata())}), sp.AddPartner(mocksp.Partner{Metadata: string(idp.Metadata())}),
	)).To(Succeed())
	return idp, sp
}

// routes pairs each method of the Go API that reads or changes a mock with its route, or with a plain link.
var routes = map[string]string{
	"Journal": "GET /journal", "Await": "GET /journal", "Reset": "POST /reset", "Advance": "POST /clock", "Close": "DELETE /mocks/{id}",
	"AddPartner": "POST /partners", "RemovePartner": "DELETE /partners", "RotateKey": "POST /rotate-key",
	"Enqueue": "POST /outcomes", "Queued": "GET /outcomes", "SetRules": "PUT /rules", "SetUsers": "PUT /users", "SignIn": "POST /sign-in",
	"RequestLink": "POST /requests", "LogoutLink": "POST /logouts", "Resolve": "POST /resolutions", "AnswerLogout": "PUT /logout-answer", "Results": "GET /results",
	"SetEngine": "PUT /engine", "SetScript": "PUT /script", "Arrivals": "GET /arrivals", "Release": "POST /release",
	"Metadata": "", "Certificate": "", "SignOnURL": "", "LogoutURL": "",
}

func eachMock(t *testing.T) map[string]io.Closer {
	idp, sp := federate(t, mockidp.Config{}, mocksp.Config{})
	provisioner := mockprovisioner.New(t, mockprovisioner.Config{})
	return map[string]io.Closer{idp.URL: idp, sp.URL: sp, provisioner.URL: provisioner}
}

func TestEachControlAPIEqualsItsGoAPI(t *testing.T) {
	g := NewWithT(t)
	for base, server := range eachMock(t) {
		var document struct {
			Paths map[string]map[string]json.RawMessage
		}
		g.Expect(json.Unmarshal([]byte(succeed(t, "GET", base+"/control/openapi.json", "")), &document)).To(Succeed())
		served, want := map[string]bool{"GET /faults": true}, map[string]bool{"POST /mocks": true, "GET /faults": true}
		for path, operations := range document.Paths {
			for method := range operations {
				method = strings.ToUpper(method)
				served[method+" "+path] = true
				_, answer := call(t, method, base+"/control"+path, "")
				g.Expect(answer).NotTo(ContainSubstring("there is no " + method))
			}
		}
		for method := range reflect.TypeOf(server).Methods() {
			g.Expect(routes).To(HaveKey(method.Name))
			want[routes[method.Name]] = true
		}
		delete(want, "")
		g.Expect(served).To(Equal(want), "%T", server)
	}
}

func TestAnIsolatedMockHasItsOwnClockAndJournal(t *testing.T) {
	g := NewWithT(t)
	for base := range eachMock(t) {
		one, two := isolate(t, base, ""), isolate(t, base, "{}")
		year := func(mock, advance string) string {
			return succeed(t, "POST", mock+"/control/clock", "advance: "+advance)[:len(`{"now":"200`)]
		}
		g.Expect(year(one.URL, "876000h")).NotTo(BeElementOf(year(two.URL, "0s"), year(base, "0s")))
		for _, path := range []string{"/", "/sso", "/acs/post"} { // each mock journals one of these as a refusal
			call(t, "GET", one.URL+path, "")
		}
		g.Expect(succeed(t, "GET", one.URL+"/control/journal", "")).To(ContainSubstring("Refusal"))
		g.Expect(succeed(t, "GET", two.URL+"/control/journal", "")).To(MatchJSON("[]"))
		g.Expect(succeed(t, "GET", base+"/control/journal", "")).To(MatchJSON("[]"))

		succeed(t, "DELETE", base+"/control/mocks/"+one.ID, "")
		status, _ := call(t, "GET", one.URL+"/healthz", "")
		g.Expect(status).To(Equal(http.StatusNotFound))
		succeed(t, "GET", two.URL+"/healthz", "")
	}
}

func TestIsolatedMocksFederateOverHTTPAlone(t *testing.T) {
	g := NewWithT(t)
	parentIdP, parentSP := federate(t, mockidp.Config{}, mocksp.Config{})
	sp := isolate(t, parentSP.URL, "signRequests: true")
	idp := isolate(t, parentIdP.URL, `{"strict": true, "autoLogin": "alice", "partners": [{"metadata": "`+sp.Metadata+`"}]}`)
	succeed(t, "POST", sp.URL+"/control/partners", succeed(t, "GET", idp.Metadata, ""))
	succeed(t, "POST", idp.URL+"/control/outcomes", "# two at once\n- {faults: [expired]}\n- {encrypt: {}}\n")

	for _, want := range []string{`"statusCode":403`, "Signed in as bob@example.test"} {
		g.Expect(succeed(t, "POST", idp.URL+"/control/sign-in", `{"url": "`+sp.URL+`/login?binding=artifact", "user": "bob"}`)).To(ContainSubstring(want))
	}
	links := regexp.MustCompile(`href="([^"]*)"`).FindAllStringSubmatch(succeed(t, "GET", sp.URL+"/", "")+succeed(t, "GET", sp.URL+"/results/2", ""), -1)
	g.Expect(links).To(HaveEach(ContainElement(Or(HavePrefix(sp.URL+"/"), Equal("data:,")))))
	g.Expect(parentSP.Results()).To(BeEmpty())
}

func TestSignInNeedsNoWayToTheMocksPublicURL(t *testing.T) {
	idp, sp := federate(t, mockidp.Config{PublicURL: "https://idp.localhost:1/behind/a/proxy"}, mocksp.Config{})
	NewWithT(t).Expect(idp.SignIn(t.Context(), sp.URL+"/login?via=post", "bob")).To(HaveField("Body", ContainSubstring("Signed in as bob")))
}

func TestPastALimitTheRefusalNamesItAndTheMockGoesOn(t *testing.T) {
	limits := mock.Limits{MessageBytes: 50_000, InflatedBytes: 5000, XMLDepth: 20, XMLElements: 200, MetadataBytes: 20_000}
	idp, sp := federate(t, mockidp.Config{Limits: limits}, mocksp.Config{Limits: limits})
	form := func(xml string) string { return binding.Query(binding.Encoded(binding.Request, []byte(xml))) }
	g := NewWithT(t)
	for base, endpoint := range map[string]string{idp.URL: "/sso", sp.URL: "/slo"} {
		for limit, request := range map[string][3]string{
			"50000": {"POST", endpoint, form("<a>" + strings.Repeat("a", 50_000) + "</a>")},
			"5000":  {"GET", endpoint + "?" + binding.RedirectQuery(binding.Request, make([]byte, 5001), ""), ""},
			"20":    {"POST", endpoint, form(strings.Repeat("<a>", 21) + strings.Repeat("</a>", 21))},
			"200":   {"POST", "/slo/soap", "<a>" + strings.Repeat("<a/>", 200) + "</a>"},
			"20000": {"POST", "/control/partners", "<a>" + strings.Repeat("a", 20_000) + "</a>"},
		} {
			status, answer := call(t, request[0], base+request[1], request[2])
			g.Expect(status).To(BeNumerically(">=", 400))
			g.Expect(answer).To(MatchRegexp(`past the limit on [^(]+ \(%s\)`, limit))
		}
	}
	g.Expect(idp.SignIn(t.Context(), sp.URL+"/login", "alice")).To(HaveField("StatusCode", http.StatusOK))
	g.Expect(mocksp.Start(mocksp.Config{Limits: mock.Limits{XMLDepth: -1}})).Error().To(MatchError(ContainSubstring("limits.xmlDepth")))
}

func TestAKeyNeedsNoCertificateButNotAnothersOne(t *testing.T) {
	g, own := NewWithT(t), xmlcheck.Key(t, keys.RSA, "idp")
	g.Expect(mockidp.New(t, mockidp.Config{Key: keys.Pair{Key: own.Key}}).Certificate().PublicKey).To(Equal(own.Key.Public()))
	mixed := keys.Pair{Key: own.Key, Certificate: xmlcheck.Key(t, keys.RSA, "sp").Certificate}
	g.Expect(mocksp.Start(mocksp.Config{NextKey: mixed})).Error().To(MatchError(ContainSubstring("NextKey: needs the private key")))
}

func TestTheQueueAndThePartnersAreBounded(t *testing.T) {
	g := NewWithT(t)
	idp := mockidp.New(t, mockidp.Config{})
	g.Expect(idp.Enqueue(make([]mockidp.Outcome, 1000)...)).To(Succeed())
	g.Expect(idp.Enqueue(mockidp.Outcome{})).To(MatchError(ContainSubstring("at most 1000")))
	add := func(i int) error {
		return idp.AddPartner(mockidp.Partner{EntityID: strconv.Itoa(i), ACS: "http://localhost/acs"})
	}
	for i := range 1000 {
		g.Expect(add(i)).To(Succeed())
	}
	g.Expect(add(1000)).To(MatchError(ContainSubstring("at most 1000")))
	g.Expect(add(0)).To(Succeed())
}
