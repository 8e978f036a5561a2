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
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/crewjam/saml"
	"github.com/crewjam/saml/samlsp"
	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/internal/scenarios"
)

const smallestSP = `
version: 1
role: sp
metadata: URL/metadata
start: URL/login
signedIn: {url: "URL/me", text: "{user}"}
`

var nameID = regexp.MustCompile(`<(?:\w+:)?NameID[^>]*>([^<]+)<`)

// A carelessSP checks nothing, and ends every flow with status 200.
type carelessSP struct {
	// signIn returns who to sign in for a subject; nobody if empty.
	signIn func(w http.ResponseWriter, r *http.Request, subject string) string
	// readsLast takes a message's last NameID for the subject, and not its first.
	readsLast bool
	// key, if any, is listed for encryption, and only what it decrypts is read, unless ignoresKey is set.
	key        *keys.Pair
	ignoresKey bool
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
			<SPSSODescriptor protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol">%s
			<AssertionConsumerService index="0" Binding=%q Location=%q/></SPSSODescriptor></EntityDescriptor>`,
			sp.EntityID, keyDescriptor(c.key), saml.HTTPPostBinding, &sp.AcsURL)
	})
	mux.HandleFunc("/login", func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, must(sp.MakeRedirectAuthenticationRequest("state")).String(), http.StatusFound)
	})
	mux.HandleFunc("/acs", func(w http.ResponseWriter, r *http.Request) {
		message, _ := base64.StdEncoding.DecodeString(r.FormValue("SAMLResponse"))
		if c.key != nil && !c.ignoresKey {
			message = decryptedAssertions(message, *c.key)
		}
		subject := ""
		for _, match := range nameID.FindAllSubmatch(message, -1) {
			if subject == "" || c.readsLast {
				subject = html.UnescapeString(string(match[1]))
			}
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
	return carelessSP{signIn: func(_ http.ResponseWriter, _ *http.Request, subject string) string { return who(subject) }}
}

func anyone(subject string) string { return subject }

func TestAnSPThatChecksNothingFailsEveryRefusalWithASubject(t *testing.T) {
	signsIn(anyone).start(t, "").failsEveryRefusal()
}

// failsEveryRefusal runs the catalogue, in which each refusal case must fail that ends on the welcome page.
func (p *project) failsEveryRefusal() report.Report {
	refusals := map[string]string{}
	for _, s := range must(scenarios.Load()) {
		if last := s.Steps[len(s.Steps)-1].Expect; last.SignedIn != nil && !*last.SignedIn && s.Steps[len(s.Steps)-2].Browser == "" {
			refusals[s.ID] = s.Case
		}
	}
	failed := map[string]bool{}
	run := p.test(1, "--strict")
	for _, result := range run.Results {
		if refusals[result.ID] == "" || result.Status == report.Skipped {
			continue
		}
		if last := result.Hops[len(result.Hops)-1]; strings.HasSuffix(last.URL, "/welcome") {
			p.Expect(result.Status).To(Equal(report.Failed), result.ID)
			failed[refusals[result.ID]] = true
		}
	}
	p.t.Log(len(failed), "refusal cases failed")
	p.Expect(len(failed)).To(BeNumerically(">=", 40))
	p.Expect(run.Count(report.Error)).To(BeZero())
	return run
}

// These cases accept a refusal or the signed user, so they need an SP that picks the wrong one.
func TestEachCaseWithSeveralAnswersCatchesAnSPThatReadsTheWrongName(t *testing.T) {
	var ids, caught []string
	for _, s := range must(scenarios.Load()) {
		if s.Side() == scenarios.SP && len(s.Steps[len(s.Steps)-1].Expect.AnyOf) > 0 && !slices.ContainsFunc(s.Needs, func(f scenarios.Feature) bool {
			return f != scenarios.SecondUser && f != scenarios.Unsolicited && f != scenarios.StableID
		}) && s.Level != scenarios.Vendor {
			ids = append(ids, s.ID)
		}
	}
	for _, readsLast := range []bool{false, true} {
		sp := signsIn(anyone)
		sp.readsLast = readsLast
		for id, status := range statuses(sp.start(t, "features: {unsolicited: true}\n").test(1, "--strict", "--run", strings.Join(ids, ","))) {
			if status == report.Failed {
				caught = append(caught, id)
			}
		}
	}
	NewWithT(t).Expect(len(ids)).To(BeNumerically(">", 15))
	NewWithT(t).Expect(caught).To(ContainElements(ids))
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
	p.Expect(result.Problem).To(And(ContainSubstring("a good sign-on failed"), ContainSubstring("/acs"), ContainSubstring("SameSite=None")))
	p.Expect(result.Count(report.Error)).To(Equal(len(result.Results)))
}

func TestAnSPThatStopsSigningInPassesNothing(t *testing.T) {
	var count atomic.Int32
	p := signsIn(func(subject string) string {
		if count.Add(1) > 2 {
			return ""
		}
		return subject
	}).start(t, "timeout: 2s\n")
	result := p.testOwn(2)
	p.Expect(result.Problem).To(ContainSubstring("after the last case"))
	p.Expect(result.Count(report.Passed)).To(BeZero())
}

func TestNoRefusalPassesWhileAnSPRefusesEverything(t *testing.T) {
	var count atomic.Int32
	p := signsIn(func(subject string) string {
		if n := count.Add(1); n >= 2 && n <= 4 {
			return ""
		}
		return subject
	}).start(t, "")
	p.Expect(statuses(p.testOwn(1, "--strict"))).To(HaveKeyWithValue("sp/own/refusal", report.Failed))
}

// onRefusalCase treats the third response, which is that of sp/own/refusal, in its own way.
func onRefusalCase(treat http.HandlerFunc) carelessSP {
	var count atomic.Int32
	return carelessSP{signIn: func(w http.ResponseWriter, r *http.Request, subject string) string {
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
