package rules_test

import (
	"crypto/x509"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/message"
	mt "github.com/fedrig/fedrig/internal/message/messagetest"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
)

// A trial is a correct message in its context, for a test to spoil.
type trial struct {
	t   *testing.T
	xml string
	// sign is the path of the element that is signed last, if any.
	sign string
	keys message.Keys
	rules.Context
}

func (tr *trial) edit(pairs ...string) { tr.xml = mt.Edit(tr.t, tr.xml, pairs...) }

func (tr *trial) judge() rules.Verdict {
	tr.t.Helper()
	if tr.sign != "" {
		tr.xml = mt.Sign(tr.t, tr.xml, tr.sign)
	}
	m, err := message.Read(mt.Parse(tr.t, tr.xml), tr.keys)
	if err != nil {
		tr.t.Fatal(err)
	}
	return rules.Judge(m, tr.Context)
}

func identityProvider() *metadata.Entity {
	return &metadata.Entity{EntityID: mt.IdP, IdP: &metadata.Role{
		SingleLogout:       metadata.Endpoints{{Binding: urn.BindingPOST, Location: mt.Service}},
		ArtifactResolution: metadata.Endpoints{{Binding: urn.BindingSOAP, Location: mt.Service, Index: 1}},
	}}
}

func serviceProvider() *metadata.Entity {
	return &metadata.Entity{EntityID: mt.SP, SP: &metadata.Role{
		AssertionConsumer: metadata.Endpoints{{Binding: urn.BindingPOST, Location: mt.Consumer, Index: 1}},
	}}
}

func newTrial(t *testing.T, xml string) *trial {
	tr := &trial{t: t, xml: xml, sign: "."}
	tr.keys = message.Keys{Trusted: []*x509.Certificate{mt.IdPKey(t).Certificate}, Decrypt: []keys.Pair{mt.SPKey(t)}}
	tr.Context = rules.Context{
		Now: mt.Now(), Binding: rules.POST, ReceivedAt: mt.Consumer, RelayState: "page", Sender: identityProvider(), Receiver: mt.SP,
		Seen: func(string) bool { return false },
	}
	switch xml {
	case mt.Response, mt.LogoutResponse:
		tr.Asked = &rules.Asked{ID: mt.RequestID, At: mt.Now(), RelayState: "page", URL: mt.Consumer, Binding: rules.POST, Authn: &message.AuthnRequest{}}
	case mt.Response11:
		tr.Unsolicited = true
	case mt.LogoutRequest:
		tr.Sessions = []rules.Session{{NameID: message.NameID{Value: mt.User, Format: urn.FormatEmail}, Index: "session-1"}}
	case mt.AuthnRequest:
		tr.Sender, tr.Receiver, tr.ReceivedAt = serviceProvider(), mt.IdP, mt.Service
	case mt.ArtifactResolve:
		tr.Sender, tr.Receiver, tr.ReceivedAt, tr.Binding = serviceProvider(), mt.IdP, mt.Service, rules.SOAP
	case mt.ArtifactResponse:
		tr.Binding, tr.Asked = rules.SOAP, &rules.Asked{ID: mt.RequestID}
		tr.Header = http.Header{"Content-Type": {"text/xml; charset=utf-8"}, "Cache-Control": {"no-cache, no-store"}}
	}
	return tr
}

func brokenIDs(v rules.Verdict) []string {
	var ids []string
	for _, f := range v.Broken {
		ids = append(ids, f.ID)
	}
	return ids
}

func expectBroken(t *testing.T, v rules.Verdict, id string) {
	t.Helper()
	if !slices.Contains(brokenIDs(v), id) || slices.Contains(v.Held, id) {
		t.Errorf("broken are %v, want %s among them", brokenIDs(v), id)
	}
	for _, f := range v.Broken {
		if f.Detail == "" || strings.Contains(f.Detail, "%!") {
			t.Errorf("%s has the detail %q", f.ID, f.Detail)
		}
	}
}

func TestCorrectMessagesBreakNothing(t *testing.T) {
	var documents [][]byte
	for _, xml := range []string{mt.Response, mt.Response11, mt.AuthnRequest, mt.LogoutRequest, mt.LogoutResponse, mt.ArtifactResolve, mt.ArtifactResponse} {
		tr := newTrial(t, xml)
		if v := tr.judge(); len(v.Broken) > 0 || !slices.Contains(v.Held, "signature.valid") {
			t.Errorf("%.30s: broken %v, held %v", xml, v.Broken, v.Held)
		}
		documents = append(documents, []byte(tr.xml))
	}
	xmlcheck.Schema(t, documents...)
}

func TestEveryRuleHasATestInWhichItFails(t *testing.T) {
	var tested []string
	for _, breach := range slices.Concat(breaches, protectionBreaches) {
		tested = append(tested, breach.rule)
	}
	for _, breach := range metadataBreaches {
		tested = append(tested, breach.rule)
	}
	for rule := range artifactBreaches {
		tested = append(tested, rule)
	}
	seen := map[string]bool{}
	for _, rule := range rules.All() {
		if !slices.Contains(tested, rule.ID) {
			t.Errorf("no test breaks %s", rule.ID)
		}
		if seen[rule.ID] || (rule.Clause == "") != (rule.Level == rules.Advice) {
			t.Errorf("%s is repeated, or its clause does not fit its level", rule.ID)
		}
		seen[rule.ID] = true
	}
}

func TestAllBrokenRulesAreReported(t *testing.T) {
	tr := newTrial(t, mt.Response)
	tr.sign, tr.Receiver, tr.Now = "", "urn:example:other", mt.Now().Add(6*time.Minute)
	want := []string{"response.signed", "assertion.delivery-window", "assertion.audience", "assertion.valid-now"}
	if v := tr.judge(); !slices.Equal(brokenIDs(v), want) || !v.Refused() {
		t.Errorf("broken are %v, want %v and a refusal", brokenIDs(v), want)
	}
}

func TestLegalVariantsBreakNothing(t *testing.T) {
	for name, vary := range map[string]func(*trial){
		"only the assertion is signed": func(tr *trial) { tr.sign = "Assertion" },
		"no NotBefore":                 replacing(` NotBefore="2030-01-02T03:03:00Z"`, ""),
		"several audiences":            replacing("<saml:Audience>", "<saml:Audience>urn:example:other</saml:Audience><saml:Audience>"),
		"a confirmation for another site comes first": replacing(mt.Confirmation,
			strings.Replace(mt.Confirmation, "sp.example", "other.example", 1)+mt.Confirmation),
		"a zero offset and a long fraction": replacing("03:09:00Z", "03:09:00.123456789012+00:00"),
		"no zone":                           replacing("03:09:00Z", "03:09:00"),
		"expired within the skew":           func(tr *trial) { tr.Now, tr.Skew = mt.Now().Add(5*time.Minute), 2*time.Minute },
		"unsigned on a proven channel":      func(tr *trial) { tr.sign, tr.Authenticated = "", true },
	} {
		t.Run(name, func(t *testing.T) {
			tr := newTrial(t, mt.Response)
			vary(tr)
			if v := tr.judge(); len(v.Broken) > 0 {
				t.Error(v.Broken)
			}
		})
	}
}

func TestARuleOfFormDoesNotRefuse(t *testing.T) {
	tr := newTrial(t, mt.Response)
	tr.edit("03:09:00Z", "04:09:00+01:00")
	if v := tr.judge(); !slices.Equal(brokenIDs(v), []string{"message.time-utc"}) || v.Refused() {
		t.Errorf("broken are %v, refused %v", brokenIDs(v), v.Refused())
	}
}

func TestMergeDropsWhatEitherBreaks(t *testing.T) {
	broken := rules.Verdict{Held: []string{"a"}, Broken: []rules.Finding{{Rule: rules.Rule{ID: "b"}}}}
	if got := (rules.Verdict{Held: []string{"a", "b", "c"}}).Merge(broken); !slices.Equal(got.Held, []string{"a", "c"}) || len(got.Broken) != 1 {
		t.Errorf("merged: %+v", got)
	}
}
