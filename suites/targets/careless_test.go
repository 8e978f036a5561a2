package targets

import (
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/crewjam/saml"
	"github.com/crewjam/saml/samlsp"
	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/scenarios"
)

const smallestSP = `
version: 1
role: sp
metadata: URL/metadata
start: URL/login
signedIn: {url: "URL/me", text: "{user}"}
`

var firstNameID = regexp.MustCompile(`<(?:\w+:)?NameID[^>]*>([^<]+)<`)

// A carelessSP checks nothing, and ends every flow with status 200.
type carelessSP struct {
	// signIn returns who to sign in for a subject; nobody if empty.
	signIn func(w http.ResponseWriter, r *http.Request, subject string) string
}

func (c carelessSP) start(t *testing.T, moreSettings string) *project {
	mux := http.NewServeMux()
	server := httptest.NewServer(mux)
	t.Cleanup(func() { server.CloseClientConnections(); server.Close() })
	p := newProject(t, smallestSP+moreSettings, server.URL)
	sp := saml.ServiceProvider{
		EntityID: "urn:test:careless", AcsURL: *must(url.Parse(server.URL + "/acs")), IDPMetadata: must(samlsp.ParseMetadata([]byte(p.mockMetadata()))),
	}
	mux.HandleFunc("/metadata", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintf(w, `<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID=%q>
			<SPSSODescriptor protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol">
			<AssertionConsumerService index="0" Binding=%q Location=%q/></SPSSODescriptor></EntityDescriptor>`, sp.EntityID, saml.HTTPPostBinding, &sp.AcsURL)
	})
	mux.HandleFunc("/login", func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, must(sp.MakeRedirectAuthenticationRequest("state")).String(), http.StatusFound)
	})
	mux.HandleFunc("/acs", func(w http.ResponseWriter, r *http.Request) {
		message, _ := base64.StdEncoding.DecodeString(r.FormValue("SAMLResponse"))
		subject := ""
		if match := firstNameID.FindSubmatch(message); match != nil {
			subject = html.UnescapeString(string(match[1]))
		}
		if user := c.signIn(w, r, subject); user != "" {
			http.SetCookie(w, &http.Cookie{Name: "user", Value: url.QueryEscape(user), Path: "/"})
			http.Redirect(w, r, "/welcome", http.StatusFound)
		}
	})
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		user := "stranger"
		if cookie, err := r.Cookie("user"); err == nil {
			user = must(url.QueryUnescape(cookie.Value))
		}
		fmt.Fprintf(w, "Hello, %s. It is %s, request %s.", user, time.Now().Format(time.StampMicro), rand.Text())
	})
	return p
}

func signsIn(who func(subject string) string) carelessSP {
	return carelessSP{func(_ http.ResponseWriter, _ *http.Request, subject string) string { return who(subject) }}
}

func anyone(subject string) string { return subject }

func TestAnSPThatChecksNothingFailsEveryRefusalWithASubject(t *testing.T) {
	p := signsIn(anyone).start(t, "")
	refusals := map[string]string{}
	for _, s := range must(scenarios.Load()) {
		if last := s.Steps[len(s.Steps)-1].Expect; last.SignedIn != nil && !*last.SignedIn {
			refusals[s.ID] = s.Case
		}
	}
	failed := map[string]bool{}
	for _, result := range p.test(1, "--strict").Results {
		if refusals[result.ID] == "" || result.Status == report.Skipped {
			continue
		}
		if last := result.Hops[len(result.Hops)-1]; strings.HasSuffix(last.URL, "/welcome") {
			p.Expect(result.Status).To(Equal(report.Failed), result.ID)
			failed[refusals[result.ID]] = true
		}
	}
	t.Log(len(failed), "refusal cases failed")
	p.Expect(len(failed)).To(BeNumerically(">=", 40))
}

// ownCases are two scenarios of a user's own, which keep these tests apart from the catalogue.
const ownCases = `
id: sp/own/bob
title: bob signs in
level: must
steps: [{signOn: {user: bob}}, {expect: {signedIn: true}}]
---
id: sp/own/refusal
title: A wrong key signs nobody in
level: should
steps: [{respond: {faults: [wrongKey]}}, {signOn: {}}, {expect: {signedIn: false}}]
`

func (p *project) testOwn(wantCode int, args ...string) report.Report {
	p.THelper()
	p.write("cases/own.yaml", ownCases)
	return p.test(wantCode, append([]string{"--scenarios", "cases", "--run", "sp/own"}, args...)...)
}

func TestAnSPThatSignsInTheWrongUserFails(t *testing.T) {
	p := signsIn(func(string) string { return "alice@example.test" }).start(t, "")
	p.Expect(statuses(p.testOwn(1))).To(HaveKeyWithValue("sp/own/bob", report.Failed))
}

func TestSigningInSomebodyElseIsNoRefusal(t *testing.T) {
	var count atomic.Int32
	p := signsIn(func(subject string) string {
		if count.Add(1) == 3 {
			return "guest"
		}
		return subject
	}).start(t, "")
	result := p.testOwn(1, "--strict")
	p.Expect(result.Results[1].Message).To(And(ContainSubstring("expected nobody"), ContainSubstring("Hello, guest")))
}

func TestAnSPThatSignsNobodyInCannotBeTested(t *testing.T) {
	p := signsIn(func(string) string { return "" }).start(t, "")
	result := p.test(2)
	p.Expect(result.Problem).To(And(ContainSubstring("a good sign-on failed"), ContainSubstring("/acs")))
	p.Expect(result.Count(report.Error)).To(Equal(len(result.Results)))
}

func TestAnSPThatStopsSigningInPassesNothing(t *testing.T) {
	var count atomic.Int32
	p := signsIn(func(subject string) string {
		if count.Add(1) > 2 {
			return ""
		}
		return subject
	}).start(t, "")
	result := p.testOwn(2)
	p.Expect(result.Problem).To(ContainSubstring("after the last case"))
	p.Expect(result.Count(report.Passed)).To(BeZero())
}

// onRefusalCase treats the third response, which is that of sp/own/refusal, in its own way.
func onRefusalCase(treat http.HandlerFunc) carelessSP {
	var count atomic.Int32
	return carelessSP{func(w http.ResponseWriter, r *http.Request, subject string) string {
		if count.Add(1) != 3 {
			return subject
		}
		treat(w, r)
		return ""
	}}
}

func TestATimeOutIsAnError(t *testing.T) {
	p := onRefusalCase(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }).start(t, "timeout: 2s\n")
	p.Expect(statuses(p.testOwn(2))).To(Equal(map[string]report.Status{"sp/own/bob": report.Passed, "sp/own/refusal": report.Error}))
}

func TestARefusalCountsWhereTheSPThenStartsOver(t *testing.T) {
	for _, driver := range []string{"http", "browser"} {
		p := onRefusalCase(func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, "/login", http.StatusFound) }).start(t, "")
		p.Expect(statuses(p.testOwn(0, "--driver", driver))).To(HaveKeyWithValue("sp/own/refusal", report.Passed))
	}
}

func TestSignedOutAndRenderDescribeTheSessionPage(t *testing.T) {
	p := onRefusalCase(func(http.ResponseWriter, *http.Request) {}).start(t, "signedOut: {status: 200, text: stranger}\n")
	p.write("target.yaml", strings.Replace(p.read("target.yaml"), `"{user}"`, `"{user}", render: true`, 1))
	result := p.testOwn(0, "--strict", "--driver", "browser")
	p.Expect(result.Count(report.Passed)).To(Equal(2))
	p.Expect(statuses(p.testOwn(1, "--strict"))).To(HaveKeyWithValue("sp/own/refusal", report.Failed))
}

func TestWarningsBaselinesAndShards(t *testing.T) {
	p := signsIn(anyone).start(t, "")
	p.Expect(statuses(p.testOwn(0))).To(HaveKeyWithValue("sp/own/refusal", report.Warning))
	p.Expect(statuses(p.testOwn(1, "--strict"))).To(HaveKeyWithValue("sp/own/refusal", report.Failed))

	p.testOwn(0, "--strict", "--baseline", "known.txt", "--write-baseline")
	p.Expect(p.read("known.txt")).To(ContainSubstring("sp/own/refusal  # should: A wrong key"))
	p.Expect(statuses(p.testOwn(0, "--strict", "--baseline", "known.txt"))).To(HaveKeyWithValue("sp/own/refusal", report.Known))

	p.write("known.txt", "sp/own # both\n")
	p.Expect(p.testOwn(1, "--baseline", "known.txt").Results[0].Message).To(ContainSubstring("it passes, but known.txt:1"))

	p.Expect(statuses(p.testOwn(0, "--shard", "1/2"))).To(And(HaveLen(1), HaveKey("sp/own/bob")))
	p.Expect(statuses(p.testOwn(0, "--shard", "2/2"))).To(And(HaveLen(1), HaveKey("sp/own/refusal")))
}

func TestMistakesEndWithCode2AndTheirCause(t *testing.T) {
	p := signsIn(anyone).start(t, "")
	p.write("stale.txt", "sp/no-such-case\n")
	p.write("gone.yaml", strings.Replace(p.read("target.yaml"), "/metadata", "/login", 1))
	p.env = []string{"FEDRIG_BROWSER=no-such-browser"}
	for args, cause := range map[string]string{
		"test --run sp/no-such-case":          `no case matches "sp/no-such-case"`,
		"test --shard 3/2":                    "K from 1 to N",
		"test --driver firefox":               "browser, http",
		"test --baseline stale.txt":           "stale.txt:1",
		"test --target absent.yaml":           "absent.yaml",
		"test --target gone.yaml":             "reading the target's metadata",
		"test --target target.yaml":           "FEDRIG_BROWSER",
		"test --target target.yaml --run idp": "no case is left",
		"target init":                         "there already",
	} {
		output, code := p.fedrig(strings.Fields(args)...)
		p.Expect(output).To(ContainSubstring(cause), args)
		p.Expect(code).To(Equal(2), args)
	}
}

func TestTheMocksMetadataHoldsWithoutTheTarget(t *testing.T) {
	p := newProject(t, "", "")
	for _, role := range []string{"sp", "idp"} {
		_, code := p.fedrig("target", "init", role+".yaml", "--role", role)
		p.Expect(code).To(BeZero())
		p.write("target.yaml", p.read(role+".yaml"))
		p.Expect(p.mockMetadata()).To(And(ContainSubstring("X509Certificate"), Equal(p.mockMetadata())))
	}
}
