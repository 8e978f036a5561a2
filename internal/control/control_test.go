package control_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/control"
	"github.com/fedrig/fedrig/internal/journal"
)

type thing struct {
	Name  string `json:"name" yaml:"name"`
	Count int    `json:"count" yaml:"count"`
}

type fixture struct {
	mux     *http.ServeMux
	journal *journal.Journal
	things  []thing
	resets  int
}

func newFixture(token string) *fixture {
	f := &fixture{mux: http.NewServeMux(), journal: journal.New(time.Now)}
	api := control.Mount(f.mux, control.Mock{Party: "mock", URL: "http://localhost:1", Token: token, Journal: f.journal, Reset: func() { f.resets++ }})
	control.Do(api, "POST /things", "Add", func(t thing) error { f.things = append(f.things, t); return nil })
	control.Handle(api, "GET /things/{name}", "Find", func(*http.Request, control.None) (thing, error) {
		return thing{}, control.Missing(errors.New("no such thing"))
	})
	return f
}

// call goes straight to the handler. Its headers are pairs, among which Peer and Host say who calls, and by what name.
func (f *fixture) call(method, path, body string, headers ...string) *httptest.ResponseRecorder {
	r := httptest.NewRequest(method, "http://localhost:1"+path, strings.NewReader(body))
	r.RemoteAddr = "127.0.0.1:5000"
	for i := 0; i < len(headers); i += 2 {
		switch headers[i] {
		case "Peer":
			r.RemoteAddr = headers[i+1]
		case "Host":
			r.Host = headers[i+1]
		default:
			r.Header.Set(headers[i], headers[i+1])
		}
	}
	w := httptest.NewRecorder()
	f.mux.ServeHTTP(w, r)
	return w
}

func TestGuard(t *testing.T) {
	for _, c := range []struct {
		name, token string
		headers     []string
		status      int
	}{
		{"this machine", "", nil, 204},
		{"its own page", "", []string{"Sec-Fetch-Site", "same-origin", "Origin", "http://localhost:1"}, 204},
		{"another site", "", []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "document"}, 403},
		{"another port", "", []string{"Sec-Fetch-Site", "same-site"}, 403},
		{"another origin, told by Origin alone", "", []string{"Origin", "http://site.invalid"}, 403},
		{"a sandboxed frame", "", []string{"Origin", "null"}, 403},
		{"a name that points here", "", []string{"Host", "site.invalid:1"}, 403},
		{"another machine", "", []string{"Peer", "192.0.2.1:5000"}, 403},
		{"through a local proxy", "", []string{"X-Forwarded-For", "192.0.2.1"}, 403},
		{"no token", "t0ken", nil, 401},
		{"a wrong token", "t0ken", []string{"Authorization", "Bearer token"}, 401},
		{"the token from afar", "t0ken", []string{"Authorization", "Bearer t0ken", "Peer", "192.0.2.1:5000", "Host", "idp:1"}, 204},
		{"the token as password", "t0ken", []string{"Authorization", "Basic YW55OnQwa2Vu"}, 204},
		{"another site with a remembered password", "t0ken", []string{"Authorization", "Basic YW55OnQwa2Vu", "Sec-Fetch-Site", "cross-site"}, 403},
	} {
		g, f := NewWithT(t), newFixture(c.token)
		g.Expect(f.call("POST", "/control/reset", "", c.headers...).Code).To(Equal(c.status), c.name)
		g.Expect(f.resets == 1).To(Equal(c.status == 204), c.name)
	}
}

func TestOtherSitesMayLinkToTheJournalButNotFetchIt(t *testing.T) {
	g, f := NewWithT(t), newFixture("")
	g.Expect(f.call("GET", "/journal", "", "Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "document").Code).To(Equal(200))
	g.Expect(f.call("GET", "/control/journal", "", "Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "empty").Code).To(Equal(403))
	g.Expect(f.call("GET", "/journal", "", "Peer", "192.0.2.1:5000").Code).To(Equal(403))
}

func TestBodiesAreJSONOrYAML(t *testing.T) {
	g, f := NewWithT(t), newFixture("")
	for _, body := range []string{`{"name": "\u00e9", "count": 2}`, "name: é\ncount: 2", "\uFEFF" + `{"name": "é", "count": 2}`} {
		g.Expect(f.call("POST", "/control/things", body).Code).To(Equal(204), body)
	}
	g.Expect(f.things).To(HaveEach(thing{"é", 2}))
}

func TestMistakesNameTheChoices(t *testing.T) {
	for _, c := range []struct {
		method, path, body string
		status             int
		text               string
	}{
		{"POST", "/control/things", `{"nane": "x"}`, 400, "count, name"},
		{"POST", "/control/things", `{"count": "many"}`, 400, "count"},
		{"POST", "/control/things", `{"name": `, 400, "body"},
		{"POST", "/control/things", "", 400, "no body"},
		{"POST", "/control/thing", "{}", 404, "POST /control/things"},
		{"GET", "/control/things/x", "", 404, "no such thing"},
		{"GET", "/control/journal?usr=x", "", 400, "user"},
		{"GET", "/control/journal?wait=1h", "", 400, "at most"},
	} {
		g, f := NewWithT(t), newFixture("")
		w := f.call(c.method, c.path, c.body)
		g.Expect(w.Code).To(Equal(c.status), c.path+c.body)
		g.Expect(w.Body.String()).To(ContainSubstring(c.text))
		g.Expect(f.things).To(BeEmpty())
	}
}

func TestReadingTheJournalCanWait(t *testing.T) {
	g, f := NewWithT(t), newFixture("")
	g.Expect(f.call("GET", "/control/journal?wait=0s", "").Body).To(MatchJSON("[]"))
	go f.journal.Add(journal.Entry{Kind: "Response"})
	var entries []journal.Entry
	g.Expect(json.Unmarshal(f.call("GET", "/control/journal?kind=Response&wait=1m", "").Body.Bytes(), &entries)).To(Succeed())
	g.Expect(entries).To(HaveLen(1))
}

func TestOpenAPIDescribesParametersAndBodies(t *testing.T) {
	var document bytes.Buffer
	g := NewWithT(t)
	g.Expect(json.Compact(&document, newFixture("").call("GET", "/control/openapi.json", "").Body.Bytes())).To(Succeed())
	g.Expect(document.String()).To(And(
		ContainSubstring(`{"name":"name","in":"path","required":true,`),
		ContainSubstring(`{"name":"wait","in":"query","required":false,`),
		ContainSubstring(`"control_test_thing":{"type":"object","properties":{"count":{"type":"integer"},"name":{"type":"string"}}}`),
	))
}
