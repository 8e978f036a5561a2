package inspect_test

import (
	"crypto/sha256"
	"encoding/pem"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fedrig/fedrig/internal/inspect"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/message"
	mt "github.com/fedrig/fedrig/internal/message/messagetest"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// xpath has xmllint, which shares no code with the inspector, read a value.
func xpath(t *testing.T, xml []byte, path string) string {
	t.Helper()
	return strings.TrimSpace(string(must(xmlcheck.Run(t, "xmllint", "--nonet", "--xpath", "string("+path+")", xmlcheck.File(t, xml)))))
}

func TestSampleMessages(t *testing.T) {
	// Each maps to the file beside it that holds its signer's key, if it is signed.
	signers := map[string]string{
		"mellon": "mellon.cert.pem", "shibboleth": "", "simplesamlphp": "simplesamlphp.cert.pem",
		"adfs": "adfs-saml11.cert.pem", "pingfederate": "pingfederate.cert.pem", "pingone": "pingone.metadata.xml",
	}
	for _, file := range append(xmlcheck.Samples(t, "peers/*"), xmlcheck.Samples(t, "responses/*")...) {
		name := filepath.Base(file)
		if strings.HasSuffix(name, ".pem") || strings.Contains(name, "metadata") {
			continue
		}
		t.Run(name, func(t *testing.T) {
			options, want := inspect.Options{AtIssue: true}, message.Absent
			if signer := signers[name[:strings.IndexAny(name, "-.")]]; signer != "" {
				want = message.Valid
				if key := must(os.ReadFile(filepath.Join(filepath.Dir(file), signer))); strings.HasSuffix(signer, ".pem") {
					options.Trusted = must(keys.ParseCertificates(key))
				} else {
					options.Senders = senders(t, string(key))
				}
			}
			r := read(t, string(must(os.ReadFile(file))), options)
			if r.Signature != want || r.BreaksMust() ||
				r.Kind != xpath(t, r.XML, `local-name((//*[starts-with(namespace-uri(), "urn:oasis")])[1])`) ||
				r.Issuer != xpath(t, r.XML, `//*[local-name()="Issuer"] | //@Issuer`) ||
				r.Subject != xpath(t, r.XML, `//*[local-name()="NameID" or local-name()="NameIdentifier"]`) {
				t.Error(r.Text())
			}
		})
	}
}

func TestSampleCertificates(t *testing.T) {
	for _, file := range xmlcheck.Samples(t, "*/*.pem") {
		data := must(os.ReadFile(file))
		block, _ := pem.Decode(data)
		if r := read(t, string(data), inspect.Options{}); len(r.Certificates) != 1 || r.Certificates[0].Fingerprint != fmt.Sprintf("%X", sha256.Sum256(block.Bytes)) {
			t.Errorf("%s: %s", file, r.Text())
		}
	}
}

func TestSampleMetadata(t *testing.T) {
	for _, file := range append(xmlcheck.Samples(t, "metadata/*"), xmlcheck.Samples(t, "responses/*metadata*")...) {
		t.Run(filepath.Base(file), func(t *testing.T) {
			data, options, want := must(os.ReadFile(file)), inspect.Options{At: mt.Now()}, message.Absent
			if signature := must(xmlread.Parse(data)).SelectElement("Signature"); signature != nil {
				options.Trusted, want = must(xmlsig.Certificates(signature)), message.Valid
				if _, err := xmlcheck.Verify(t, data, options.Trusted[0]); err != nil {
					want = message.Invalid
				}
			}
			r := read(t, string(data), options)
			if len(r.Entities) != 1 || r.Entities[0].EntityID != xpath(t, data, "//@entityID") || r.Signature != want {
				t.Errorf("xmlsec1 finds the signature %s\n%s", want, r.Text())
			}
			location := xpath(t, data, `//*[local-name()="SingleSignOnService" or local-name()="AssertionConsumerService"]/@Location`)
			if !strings.Contains(r.Text(), location+" (") {
				t.Errorf("%s is missing from\n%s", location, r.Text())
			}
		})
	}
}
