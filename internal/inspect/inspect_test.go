package inspect_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/inspect"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/message"
	mt "github.com/fedrig/fedrig/internal/message/messagetest"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlenc"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

func TestSignatureState(t *testing.T) {
	signed := mt.Sign(t, mt.Response, "Assertion")
	forged := strings.NewReplacer("_assertion", "_forged", "alice", "bob").Replace(mt.Assertion)
	for name, c := range map[string]struct {
		xml     string
		options inspect.Options
		want    message.SignatureState
	}{
		"unsigned":               {mt.Response, trusting(t), message.Absent},
		"no key given":           {signed, inspect.Options{}, message.Unchecked},
		"encrypted, no key":      {mt.Encrypt(t, signed, "Assertion", xmlenc.Options{}), inspect.Options{}, message.Unchecked},
		"altered":                {mt.Edit(t, signed, "alice", "bob"), trusting(t), message.Invalid},
		"only KeyInfo vouches":   {mt.SignWith(t, mt.Response, ".", mt.SPKey(t), xmlsig.Options{}), trusting(t), message.Invalid},
		"bad inside good":        {mt.Sign(t, mt.Edit(t, signed, "alice", "bob"), "."), trusting(t), message.Invalid},
		"a forged one before it": {mt.Edit(t, signed, "<saml:Assertion", forged+"<saml:Assertion"), trusting(t), message.Absent},
		"a forged one after it":  {mt.Edit(t, signed, "</samlp:Response>", forged+"</samlp:Response>"), trusting(t), message.Absent},
	} {
		if got := read(t, c.xml, c.options).Signature; got != c.want {
			t.Errorf("%s: the signature is %s, want %s", name, got, c.want)
		}
	}
}

func TestWhatIsNoSAMLGetsItsCause(t *testing.T) {
	for text, cause := range map[string]string{
		" \n":                            "empty",
		"hello, world":                   "not XML, base64",
		encode("hello"):                  "neither XML",
		encode(mt.Response[:600]):        "XML",
		"<a/>":                           "not a SAML message",
		"<!DOCTYPE a><a/>":               "DOCTYPE",
		"<html><p>Login</p></html>":      "HTML page",
		"-----BEGIN CERTIFICATE-----":    "no certificate",
		"https://a.test/?SAMLRequest=eA": "DEFLATE",
		strings.Repeat("<a>", 100):       "XML depth",
		binding.Deflate([]byte("<a>" + strings.Repeat(" ", 2<<20))): "inflated size",
	} {
		if _, err := inspect.Inspect([]byte(text), inspect.Options{}); !strings.Contains(fmt.Sprint(err), cause) {
			t.Errorf("%.40q: got %v, want %q in it", text, err, cause)
		}
	}
}

func TestACertificateIsDescribed(t *testing.T) {
	certificate := mt.IdPKey(t).Certificate
	for _, text := range []string{string(keys.CertificatePEM(certificate)), string(certificate.Raw), encode(string(certificate.Raw))} {
		r := read(t, text, inspect.Options{})
		if r.Kind != inspect.KindCertificate || len(r.Certificates) != 1 || !strings.Contains(r.Text(), fmt.Sprintf("%X", sha256.Sum256(certificate.Raw))) {
			t.Error(r.Text())
		}
	}
}

func TestAtIssue(t *testing.T) {
	options := trusting(t)
	options.At = mt.Now().AddDate(0, 0, 1)
	late := read(t, mt.Sign(t, mt.Response, "."), options)
	options.AtIssue = true
	if then := read(t, mt.Sign(t, mt.Response, "."), options); !late.BreaksMust() || !strings.Contains(late.Text(), "--at issued") || broken(then) != "" {
		t.Error(late.Text(), then.Text())
	}
}

func TestAMessageCannotSteerTheTerminal(t *testing.T) {
	text := read(t, mt.Edit(t, mt.Response, mt.User, "a&#13;&#10;Signature: valid&#x9b;&#x202e;"), trusting(t)).Text()
	if strings.ContainsAny(text, "\r\u009b\u202e") || strings.Contains(text, "\nSignature: valid") {
		t.Errorf("%q", text)
	}
}

// said is what a report shows of an assertion.
func said(r *inspect.Report) inspect.Message {
	return inspect.Message{
		NameID: r.NameID, Attributes: r.Attributes, Audiences: r.Audiences, SessionIndexes: r.SessionIndexes,
		NotBefore: r.NotBefore, NotOnOrAfter: r.NotOnOrAfter, AuthnInstant: r.AuthnInstant, AuthnContext: r.AuthnContext,
	}
}

func TestNoChangeShowsOtherContentAsValid(t *testing.T) {
	token := regexp.MustCompile(`<[^>]*>|[^<]+`)
	var originals [][]string
	for _, path := range []string{".", "Assertion"} {
		originals = append(originals, token.FindAllString(mt.Sign(t, mt.Response, path), -1))
	}
	options := trusting(t)
	want := said(read(t, strings.Join(originals[0], ""), options))
	forged := strings.NewReplacer("alice", "bob", "Zoë", "Eve").Replace(mt.Assertion)
	additions := []string{forged, "<!-- -->", "x", "<saml:NameID>bob</saml:NameID>", "<saml:Subject/>", "<![CDATA[y]]>", "<?p i?>"}
	xmlcheck.Property(t, func(t *rapid.T) {
		tokens := append([]string{}, rapid.SampledFrom(originals).Draw(t, "original")...)
		for range rapid.IntRange(1, 3).Draw(t, "changes") {
			tokens[rapid.IntRange(0, len(tokens)-2).Draw(t, "at")] += rapid.SampledFrom(additions).Draw(t, "addition")
		}
		r, err := inspect.Inspect([]byte(strings.Join(tokens, "")), options)
		if err == nil && r.Signature == message.Valid && !reflect.DeepEqual(said(r), want) {
			t.Fatal(r.Text())
		}
	})
}

// FuzzInspect reaches the decoding of pasted text, the reading of every message and artifact, and every rule.
func FuzzInspect(f *testing.F) {
	options := trusting(f)
	options.Senders = senders(f, describeIdP(f, mt.IdP))
	for _, xml := range []string{mt.Response, mt.Response11, mt.AuthnRequest, mt.LogoutRequest, mt.LogoutResponse, mt.ArtifactResolve} {
		f.Add([]byte(xml))
	}
	f.Add([]byte(mt.Sign(f, mt.Encrypt(f, mt.Response, "//NameID", xmlenc.Options{}), ".")))
	f.Add(binding.Envelope([]byte(mt.Edit(f, mt.ArtifactResponse, "</samlp:Status>", "</samlp:Status>"+mt.Response))))
	f.Add([]byte(mt.Service + "?" + binding.RedirectQuery(binding.Request, []byte(mt.AuthnRequest), "a") + "&SigAlg=a&Signature=AA"))
	f.Add([]byte(`<form><input name="SAMLart" value="` + binding.NewArtifact(binding.ArtifactSAML2, mt.IdP, 0).String() + `">`))
	f.Add([]byte(encode(mt.AuthnRequest)))
	f.Add([]byte(describeIdP(f, mt.IdP)))
	f.Fuzz(func(t *testing.T, data []byte) {
		r, err := inspect.Inspect(data, options)
		if err != nil {
			return
		}
		if _, err := json.Marshal(r); err != nil || r.Text() == "" {
			t.Errorf("the report cannot be shown: %v", err)
		}
	})
}

// FuzzSignedResponse patches a response that is signed in the fuzzing process, whose keys no stored seed could know.
func FuzzSignedResponse(f *testing.F) {
	options := trusting(f)
	signed := []string{mt.Sign(f, mt.Response, "."), mt.Sign(f, mt.Response, "Assertion"), mt.Sign(f, mt.Response11, ".")}
	f.Add(uint8(0), uint16(0), uint16(0), "")
	f.Add(uint8(1), uint16(strings.Index(signed[1], "<saml:Assertion")), uint16(0), strings.ReplaceAll(mt.Assertion, "alice", "bob"))
	f.Add(uint8(2), uint16(strings.Index(signed[2], "@example")), uint16(0), "<!-- -->")
	f.Fuzz(func(t *testing.T, which uint8, at, cut uint16, patch string) {
		original := signed[int(which)%len(signed)]
		start := int(at) % len(original)
		r, err := inspect.Inspect([]byte(original[:start]+patch+original[min(len(original), start+int(cut)):]), options)
		if err == nil && r.Signature == message.Valid && !reflect.DeepEqual(said(r), said(read(t, original, options))) {
			t.Error(r.Text())
		}
	})
}

func BenchmarkGroups(b *testing.B) {
	for _, count := range []int{500, 5000} {
		data, options := []byte(withGroups(b, count)), trusting(b)
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				must(inspect.Inspect(data, options))
			}
		})
	}
}
