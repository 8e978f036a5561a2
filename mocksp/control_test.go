package mocksp_test

import (
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/fedrig/fedrig/mocksp"
)

func (f *federation) control(method, path, body string) (status int, answer string) {
	f.t.Helper()
	request := must(http.NewRequestWithContext(f.t.Context(), method, f.sp.URL+"/control"+path, strings.NewReader(body)))
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	check(f.t, err)
	defer response.Body.Close()
	return response.StatusCode, string(must(io.ReadAll(response.Body)))
}

func controlled[T any](f *federation, method, path, body string) (answer T) {
	f.t.Helper()
	status, text := f.control(method, path, body)
	if status >= http.StatusMultipleChoices {
		f.t.Fatalf("%s %s: %d %s", method, path, status, text)
	}
	if text != "" {
		check(f.t, json.Unmarshal([]byte(text), &answer))
	}
	return answer
}

func TestControlAPI(t *testing.T) {
	f := federate(t, mocksp.Config{})
	do := controlled[struct{}]
	do(f, "DELETE", "/partners?entityID=urn:fedrig:mock-idp", "")
	if !strings.Contains(f.open(f.sp.URL).Text(), "No identity provider yet") {
		t.Error("the partner is still there")
	}
	do(f, "POST", "/partners", `{"metadata": "`+f.idp.URL+`/metadata"}`)

	f.open(controlled[mocksp.Link](f, "POST", "/requests", `{"binding": "artifact", "holdArtifact": true}`).URL)
	held := controlled[[]mocksp.Result](f, "GET", "/results", "")[0]
	if got := controlled[mocksp.Result](f, "POST", "/resolutions", `{"artifact": "`+held.Artifact+`"}`); got.NameID.Value != alice {
		t.Errorf("resolved: %+v", got)
	}

	f.open(f.sp.URL + "/login")
	do(f, "PUT", "/logout-answer", `{"answer": "error"}`)
	f.open(f.idp.LogoutURL(""))
	if !f.signedIn() {
		t.Error("the scripted failure ended the session")
	}
	f.open(controlled[mocksp.Link](f, "POST", "/logouts", `{"via": "soap"}`).URL)
	if got := controlled[[]mocksp.Result](f, "GET", "/results?after=4", ""); len(got) != 1 || got[0].Binding != mocksp.SOAP {
		t.Errorf("after the fourth: %+v", got)
	}

	do(f, "POST", "/clock", `{"advance": "1h"}`)
	if got := f.signOn(mocksp.Request{}); !breaks(got, "assertion.valid-now") {
		t.Errorf("an hour ahead: %+v", got)
	}
}

func TestControlAPIRefusesWrongScripts(t *testing.T) {
	f := federate(t, mocksp.Config{})
	for _, c := range [][4]string{
		{"POST", "/requests", `{"forceAuth": true}`, "forceAuthn"},
		{"POST", "/requests", `{"faults": ["unsinged"]}`, "unsigned"},
		{"PUT", "/logout-answer", `{"answer": "fail"}`, "error"},
		{"POST", "/partners", `{"metadata": "idp.xml"}`, "not XML"},
		{"GET", "/results?after=last", "", "number"},
	} {
		if status, answer := f.control(c[0], c[1], c[2]); status != http.StatusBadRequest || !strings.Contains(answer, c[3]) {
			t.Errorf("%v: %d %s", c, status, answer)
		}
	}
	if _, document := f.control("GET", "/openapi.json", ""); !strings.Contains(document, `"holdArtifact"`) {
		t.Errorf("the OpenAPI document lacks the request's fields: %.200s", document)
	}
}

func TestATokenAlsoHidesOthersVerdicts(t *testing.T) {
	for token, shown := range map[string]bool{"": true, "secret": false} {
		f := federate(t, mocksp.Config{Token: token})
		f.signOn(mocksp.Request{})
		f.browser = newBrowser(t)
		for _, path := range []string{"/", "/results/1", "/journal", "/control/results"} {
			if got := strings.Contains(f.open(f.sp.URL+path).Text(), alice); got != shown {
				t.Errorf("with the token %q, %s shows the user: %v", token, path, got)
			}
		}
	}
}
