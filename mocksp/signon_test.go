package mocksp_test

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

func TestSignOn(t *testing.T) {
	for _, c := range []struct {
		script   mocksp.Request
		endpoint mocksp.Endpoint
	}{
		{mocksp.Request{}, mocksp.EndpointPOST},
		{mocksp.Request{Signed: true, Binding: mocksp.Artifact}, mocksp.EndpointArtifact},
		{mocksp.Request{Via: mocksp.POST, Hash: "sha512", Addressing: mocksp.ByNothing}, mocksp.EndpointPOST},
		{mocksp.Request{Endpoint: mocksp.EndpointSecondPOST, Addressing: mocksp.ByIndex}, mocksp.EndpointSecondPOST},
		{mocksp.Request{Endpoint: mocksp.EndpointQueryPOST}, mocksp.EndpointQueryPOST},
		{mocksp.Request{Endpoint: mocksp.EndpointQueryArtifact}, mocksp.EndpointQueryArtifact},
		{mocksp.Request{Protocol: mocksp.SAML11}, mocksp.EndpointSAML11POST},
		{mocksp.Request{Protocol: mocksp.SAML11, Binding: mocksp.Artifact}, mocksp.EndpointSAML11Artifact},
		{mocksp.Request{
			Via: mocksp.POST, Signed: true, ForceAuthn: true, Subject: alice,
			NameIDPolicy: &mocksp.NameIDPolicy{Format: "emailAddress", AllowCreate: new(false)},
			AuthnContext: &mocksp.AuthnContext{Classes: []string{"Password"}, Comparison: "exact"},
		}, mocksp.EndpointPOST},
	} {
		t.Run(string(c.endpoint), func(t *testing.T) {
			f := federate(t, mocksp.Config{})
			if f.signedIn() {
				t.Fatal("a new visitor is signed in")
			}
			c.script.RelayState = `/a?b="c"&d=é`
			got := f.signOn(c.script)
			if !got.SignedIn || !got.Solicited || got.NameID.Value != alice || got.Endpoint != c.endpoint ||
				got.RelayState != c.script.RelayState || got.AuthnInstant.IsZero() || len(got.Broken) > 0 {
				t.Errorf("result: %+v", got)
			}
			if text := f.open(f.sp.URL + "/whoami").Text(); !strings.Contains(text, `"user":"`+alice+`"`) {
				t.Errorf("/whoami says %s", text)
			}
			if broken := f.idp.Journal(mockidp.Filter{Broken: true}); len(broken) > 0 {
				t.Errorf("the mock's messages break %+v", broken[0].Broken)
			}
			if entries := f.sp.Journal(mocksp.Filter{}); len(f.sp.Journal(mocksp.Filter{Exchange: 1})) != len(entries) {
				t.Errorf("the hops are not one exchange: %+v", entries)
			}
			f.checkSent()
		})
	}
}

func TestMetadata(t *testing.T) {
	full := mocksp.New(t, mocksp.Config{Key: spKey(t), NextKey: xmlcheck.Key(t, keys.ECDSA, "sp"), SignRequests: true}).Metadata()
	narrow := mocksp.New(t, mocksp.Config{
		Key: spKey(t), PublicURL: "https://sp.example.test", Bindings: []mocksp.Binding{mocksp.Artifact},
		DefaultEndpoint: mocksp.EndpointQueryArtifact, LogoutBindings: []mocksp.Binding{mocksp.SOAP},
	}).Metadata()
	xmlcheck.Schema(t, full, narrow)
	if text := string(full); strings.Count(text, `use="signing"`) != 2 || !strings.Contains(text, `AuthnRequestsSigned="true"`) || strings.Contains(text, "unregistered") {
		t.Error(text)
	}
	if text := string(narrow); strings.Contains(text, "HTTP-POST") ||
		!strings.Contains(text, `"https://sp.example.test/acs/query-artifact?tenant=a&amp;lang=en" index="4" isDefault="true"`) {
		t.Error(text)
	}
}

func TestResultSaysWhatWasProtected(t *testing.T) {
	f := federate(t, mocksp.Config{})
	got := f.signOn(mocksp.Request{}, mockidp.Outcome{
		Sign: "assertion", Hash: "sha384", Attributes: []mockidp.Attribute{{Name: "role", Values: []string{"a", "", "b"}}},
		Encrypt: &mockidp.Encryption{Parts: []string{"assertion", "nameID", "attributes"}, Cipher: "aes128-gcm"},
	})
	if !got.SignedIn || got.NameID.Value != alice || !slices.Equal(got.Attributes["role"], []string{"a", "", "b"}) ||
		!slices.Equal(got.Signed, []mocksp.Part{mocksp.PartAssertion}) ||
		!slices.Equal(got.Encrypted, []mocksp.Part{mocksp.PartAssertion, mocksp.PartNameID, mocksp.PartAttribute}) ||
		!slices.Contains(got.Algorithms, urn.XMLEnc11+"aes128-gcm") || !slices.Contains(got.Algorithms, "http://www.w3.org/2001/04/xmldsig-more#rsa-sha384") {
		t.Errorf("result: %+v", got)
	}
}

func TestErrorStatus(t *testing.T) {
	f := federate(t, mocksp.Config{})
	got := f.signOn(mocksp.Request{}, mockidp.Outcome{SubStatus: "NoPassive", StatusMessage: "<b>no</b>"})
	page := must(f.browser.Page(t.Context()))
	if got.Status != "Responder" || got.SubStatus != "NoPassive" || got.Assertions != 0 || !strings.Contains(page.Text(), "<b>no</b>") || f.signedIn() {
		t.Errorf("result: %+v", got)
	}
}

func TestBadResponsesAreRefusedAndNamed(t *testing.T) {
	for rule, outcome := range map[string]mockidp.Outcome{
		"response.signed":     {Faults: []mockidp.Fault{"unsigned"}},
		"assertion.valid-now": {Shift: mockidp.Duration(-time.Hour)},
		"authn.forced":        {AuthnAge: mockidp.Duration(time.Hour)},
	} {
		t.Run(rule, func(t *testing.T) {
			f := federate(t, mocksp.Config{})
			got := f.signOn(mocksp.Request{ForceAuthn: true}, outcome)
			page := must(f.browser.Page(t.Context()))
			if !got.Refused || !breaks(got, rule) || page.Status != http.StatusForbidden || !strings.Contains(page.Text(), rule) || f.signedIn() {
				t.Errorf("status %d, result %+v", page.Status, got)
			}
		})
	}
}

// Whatever the mock IdP can do to a response, the mock SP signs in the right user or nobody.
func TestNoFaultSignsInAnotherUser(t *testing.T) {
	f := federate(t, mocksp.Config{})
	refused := 0
	for _, fault := range mockidp.Faults() {
		if !slices.Contains(fault.Messages, "Response") {
			continue
		}
		before := len(f.sp.Results())
		check(t, f.idp.Enqueue(mockidp.Outcome{Faults: []mockidp.Fault{fault.Name}}))
		f.open(f.sp.URL + "/login")
		for _, got := range f.sp.Results()[before:] {
			if got.SignedIn && got.NameID.Value == "bob@example.test" {
				t.Errorf("%s signs bob in", fault.Name)
			}
			if !got.SignedIn {
				refused++
			}
		}
	}
	if refused < 40 {
		t.Errorf("only %d faults were refused", refused)
	}
}

func TestAResponseSignsInOnce(t *testing.T) {
	f := federate(t, mocksp.Config{})
	check(t, f.browser.Hold(t.Context(), f.sp.URL+"/acs/"))
	f.open(f.idp.SignOnURL(mockidp.SignOn{}))
	hops := f.browser.Hops()
	held := hops[len(hops)-1]
	var group sync.WaitGroup
	for range 20 {
		group.Go(func() {
			if response, err := http.PostForm(held.URL, held.Form); err == nil {
				_ = response.Body.Close()
			}
		})
	}
	group.Wait()
	results := f.sp.Results()
	replays := slices.DeleteFunc(slices.Clone(results), func(r mocksp.Result) bool { return !breaks(r, "message.id-new") })
	signedIn := slices.DeleteFunc(results, func(r mocksp.Result) bool { return !r.SignedIn })
	if len(signedIn) != 1 || signedIn[0].Solicited || len(replays) != 19 {
		t.Errorf("%d sign-ons and %d replays", len(signedIn), len(replays))
	}
}

func TestAResponseAtAnUnregisteredEndpointIsSeen(t *testing.T) {
	f := federate(t, mocksp.Config{})
	check(t, f.idp.AddPartner(mockidp.Partner{EntityID: f.sp.EntityID, ACS: f.sp.URL + "/acs/post/extended"}))
	if got := f.signOn(mocksp.Request{Endpoint: mocksp.EndpointExtended}); got.Assertions != 1 || got.SignedIn || !breaks(got, "binding.registered") {
		t.Errorf("result: %+v", got)
	}
}

func TestSessionEndsWhenTheAssertionSays(t *testing.T) {
	f := federate(t, mocksp.Config{})
	f.signOn(mocksp.Request{}, mockidp.Outcome{SessionFor: mockidp.Duration(time.Hour)})
	before := f.signedIn()
	f.sp.Advance(2 * time.Hour)
	if !before || f.signedIn() {
		t.Errorf("signed in before: %v, and after: %v", before, f.signedIn())
	}
}

func TestRotateKey(t *testing.T) {
	f := federate(t, mocksp.Config{NextKey: xmlcheck.Key(t, keys.RSA, "next"), SignRequests: true})
	f.sp.RotateKey()
	if !f.signOn(mocksp.Request{}).SignedIn || len(f.idp.Journal(mockidp.Filter{Broken: true})) > 0 {
		t.Error("the next key, which the partner knew, did not take over")
	}
	f.sp.RotateKey()
	if f.signOn(mocksp.Request{}); len(f.idp.Journal(mockidp.Filter{Broken: true})) == 0 {
		t.Error("the second rotation made no new key")
	}
	check(t, f.idp.AddPartner(mockidp.Partner{Metadata: string(f.sp.Metadata())}))
	if got := f.signOn(mocksp.Request{}, mockidp.Outcome{Encrypt: &mockidp.Encryption{}}); !got.SignedIn {
		t.Errorf("the new key does not decrypt: %+v", got)
	}
}

func TestReset(t *testing.T) {
	f := federate(t, mocksp.Config{})
	f.signOn(mocksp.Request{})
	f.sp.Advance(time.Hour)
	f.sp.Reset()
	if f.signedIn() || len(f.sp.Results())+len(f.sp.Journal(mocksp.Filter{})) > 0 || !f.signOn(mocksp.Request{}).SignedIn {
		t.Error("Reset left state behind, or lost the partner")
	}
}

func TestUnreadableInputGetsItsCause(t *testing.T) {
	f := federate(t, mocksp.Config{})
	for value, cause := range map[string]string{"!": "base64", "PGE+": "cut short", "PGEvPg==": "not a SAML message", "PCFET0NUWVBFIGE+PGEvPg==": "DOCTYPE"} {
		page := must(f.browser.Post(t.Context(), f.sp.URL+"/acs/post", url.Values{"SAMLResponse": {value}}))
		if page.Status != http.StatusBadRequest || !strings.Contains(f.latest().Failure, cause) || !strings.Contains(page.Text(), cause) {
			t.Errorf("%q: status %d, %q", value, page.Status, f.latest().Failure)
		}
	}
}

func TestWrongScriptsNameTheChoices(t *testing.T) {
	f := federate(t, mocksp.Config{})
	for want, script := range map[string]mocksp.Request{
		"artifact":            {Binding: "artefact"},
		"wrongKey":            {Faults: []mocksp.Fault{"wrongkey"}},
		"faults[0]":           {Faults: []mocksp.Fault{"otherNameID"}},
		"fit one binding":     {Via: mocksp.Redirect, Faults: []mocksp.Fault{"noKeyInfo"}},
		"resolve.proof":       {Resolve: mocksp.Resolution{Proof: "password"}},
		"persistent":          {NameIDPolicy: &mocksp.NameIDPolicy{Format: "persistant"}}, //nolint:misspell // on purpose
		"saml11 takes only":   {Protocol: mocksp.SAML11, ForceAuthn: true},
		"urn:fedrig:mock-idp": {Partner: "urn:example:other"},
		"no next key":         {Faults: []mocksp.Fault{"nextKey"}},
	} {
		if _, err := f.sp.RequestLink(script); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
	if err := f.sp.AddPartner(mocksp.Partner{Metadata: string(f.sp.Metadata())}); !strings.Contains(fmt.Sprint(err), "no IDPSSODescriptor") {
		t.Errorf("an SP's metadata as partner: %v", err)
	}
}
