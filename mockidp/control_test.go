package mockidp_test

import (
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

func call(t *testing.T, method, url, body string) (int, string) {
	t.Helper()
	g := NewWithT(t)
	request, err := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(body))
	g.Expect(err).NotTo(HaveOccurred())
	response, err := http.DefaultClient.Do(request)
	g.Expect(err).NotTo(HaveOccurred())
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	g.Expect(err).NotTo(HaveOccurred())
	return response.StatusCode, string(answer)
}

func (f *federation) control(method, path, body string) string {
	f.t.Helper()
	code, answer := call(f.t, method, f.idp.URL+"/control"+path, body)
	f.Expect(code).To(BeNumerically("<", 300), answer)
	return answer
}

func TestTheControlAPIDoesWhatTheGoAPIDoes(t *testing.T) {
	f := newFederation(t, mockidp.Config{})
	f.control("PUT", "/users", `[{"name": "alice", "nameID": "a@shop.test"}]`)
	f.control("PUT", "/rules", `[{"user": "alice", "outcome": {"attributes": [{"name": "plan", "values": ["gold"]}]}}]`)
	f.control("POST", "/outcomes", `{"validFor": "90s"}`)
	f.Expect(f.control("GET", "/outcomes", "")).To(MatchJSON(`[{"validFor": "1m30s"}]`))
	f.control("POST", "/clock", `{"advance": "-20s"}`)

	result := f.signOn(mocksp.Request{})
	f.Expect(result).To(And(signedInAs("a@shop.test"), HaveField("Attributes", Equal(map[string][]string{"plan": {"gold"}}))))
	f.Expect(result.IssueInstant).To(BeTemporally("<=", time.Now().Add(-20*time.Second)))
	f.Expect(result.NotOnOrAfter.Sub(result.IssueInstant)).To(Equal(90 * time.Second))
	f.Expect(f.control("GET", "/journal?kind=Response&user=alice", "")).To(ContainSubstring("a@shop.test"))

	before := f.idp.Certificate()
	f.control("POST", "/rotate-key", "")
	f.Expect(f.idp.Certificate()).NotTo(Equal(before))

	f.control("DELETE", "/partners?entityID=urn:sp", "")
	f.Expect(f.open(f.idp.SignOnURL(mockidp.SignOn{}))).To(MatchError(ContainSubstring("no partner is registered")))
	f.control("POST", "/partners", `{"metadata": "`+f.sp.URL+`/metadata"}`)
	f.control("POST", "/reset", "")
	f.Expect(f.open(f.idp.SignOnURL(mockidp.SignOn{}))).To(Succeed())
	f.Expect(f.last(f.sp)).To(signedInAsAlice())
}

func TestTheControlAPINamesTheChoices(t *testing.T) {
	f := newFederation(t, mockidp.Config{})
	for body, want := range map[string]string{
		`{"faults": ["expird"]}`: `did you mean \"expired\"`, `{"fault": []}`: `did you mean \"faults\"`,
		`{"user": "dave"}`: "alice, bob, carol", `{"delay": "soon"}`: "delay", `{"status": "AuthnFailed"}`: "give it as subStatus",
		`[{}, {"hash": "md5"}]`: "outcomes[1].hash", `{"nameID": {"value": "a\u0000"}}`: "U+0000", ``: "no body", "{\"statusMessage\": \"caf\xe9\"}": "not UTF-8",
	} {
		code, answer := call(t, "POST", f.idp.URL+"/control/outcomes", body)
		f.Expect(code).To(Equal(http.StatusBadRequest))
		f.Expect(answer).To(ContainSubstring(want))
	}
	f.Expect(f.idp.Queued()).To(BeEmpty())
}

func TestMocksMadeOverHTTPAreIsolated(t *testing.T) {
	f := newFederation(t, mockidp.Config{})
	type made struct{ ID, URL, EntityID, Metadata string }
	isolate := func(config string) (mock made) {
		f.Expect(json.Unmarshal([]byte(f.control("POST", "/mocks", config)), &mock)).To(Succeed())
		_, metadata := call(t, "GET", mock.Metadata, "")
		f.Expect(f.sp.AddPartner(mocksp.Partner{Metadata: metadata})).To(Succeed())
		return mock
	}
	one, two := isolate(`{"autoLogin": "bob"}`), isolate(`{"autoLogin": "carol"}`)
	call(t, "POST", one.URL+"/control/outcomes", `{"subStatus": "AuthnFailed"}`)

	f.Expect(f.signOn(mocksp.Request{Partner: two.EntityID, Binding: mocksp.Artifact})).To(signedInAs("carol@example.test"))
	f.Expect(f.signOn(mocksp.Request{Partner: one.EntityID})).To(status("Responder", "AuthnFailed"))
	f.Expect(f.signOn(mocksp.Request{Partner: one.EntityID, Via: mocksp.POST})).To(signedInAs("bob@example.test"))
	f.Expect(f.idp.Journal(mockidp.Filter{})).To(BeEmpty())
	_, journal := call(t, "GET", two.URL+"/control/journal", "")
	f.Expect(journal).To(And(ContainSubstring("carol"), Not(ContainSubstring("bob"))))

	f.control("DELETE", "/mocks/"+one.ID, "")
	code, _ := call(t, "GET", one.Metadata, "")
	f.Expect(code).To(Equal(http.StatusNotFound))
}

func TestATokenGuardsTheControlAPIButNotSAML(t *testing.T) {
	f := newFederation(t, mockidp.Config{Token: "t0ken"})
	f.Expect(f.signOn(mocksp.Request{})).To(signedInAsAlice())
	for _, path := range []string{"/control/journal", "/journal"} {
		code, _ := call(t, "GET", f.idp.URL+path, "")
		f.Expect(code).To(Equal(http.StatusUnauthorized))
	}
}
