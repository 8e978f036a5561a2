package binding_test

import (
	"crypto/x509"
	"encoding/base64"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

const request = `<AuthnRequest ID="é???>>>"/>`

func verify(query string, trusted ...*x509.Certificate) error {
	message, err := binding.ParseQuery(query, binding.Limits{})
	if err == nil {
		_, err = message.VerifyQuery(trusted)
	}
	return err
}

func TestAQuerySignatureIsCheckedOverTheBytesReceived(t *testing.T) {
	g := NewWithT(t)
	key := xmlcheck.Key(t, keys.RSA, "signer")
	query := binding.RedirectQuery(binding.Request, []byte(request), "/a b") + "&SigAlg=" + url.QueryEscape(xmlsig.Algorithm(key, 0))
	query = regexp.MustCompile(`%..`).ReplaceAllStringFunc(query, strings.ToLower)
	value, err := xmlcheck.Run(t, "openssl", "dgst", "-sha256", "-sign", xmlcheck.KeyFile(t, key), xmlcheck.File(t, []byte(query)))
	g.Expect(err).NotTo(HaveOccurred())
	pairs := append(strings.Split(query, "&"), "tenant=own", "Signature="+url.QueryEscape(base64.StdEncoding.EncodeToString(value)))
	slices.Reverse(pairs)
	received := strings.Join(pairs, "&")

	g.Expect(verify(received, key.Certificate)).To(Succeed())
	g.Expect(verify(strings.Replace(received, "a+b", "a+c", 1), key.Certificate)).To(MatchError(xmlsig.ErrUntrusted))
	g.Expect(verify(received+"&Relay%53tate=other", key.Certificate)).To(MatchError(ContainSubstring("more than one")))
}

func TestOpenSSLVerifiesOurQuerySignature(t *testing.T) {
	g := NewWithT(t)
	key := xmlcheck.Key(t, keys.RSA, "signer")
	query, err := binding.SignQuery(binding.RedirectQuery(binding.Request, []byte(request), "state"), key, 0)
	g.Expect(err).NotTo(HaveOccurred())
	signed, escaped, _ := strings.Cut(query, "&Signature=")
	value, _ := url.QueryUnescape(escaped)
	signature, _ := base64.StdEncoding.DecodeString(value)
	g.Expect(xmlcheck.Run(t, "openssl", "dgst", "-sha256", "-prverify", xmlcheck.KeyFile(t, key),
		"-signature", xmlcheck.File(t, signature), xmlcheck.File(t, []byte(signed)))).To(ContainSubstring("Verified OK"))
}

func TestMellonsQueriesVerify(t *testing.T) {
	g := NewWithT(t)
	text, err := os.ReadFile(xmlcheck.Samples(t, "peers/mellon.cert.pem")[0])
	g.Expect(err).NotTo(HaveOccurred())
	trusted, err := keys.ParseCertificates(text)
	g.Expect(err).NotTo(HaveOccurred())
	for _, file := range xmlcheck.Samples(t, "peers/mellon-*.url") {
		link, err := os.ReadFile(file)
		_, query, _ := strings.Cut(strings.TrimSpace(string(link)), "?")
		g.Expect(verify(query, trusted...), err).To(Succeed(), file)
	}
}

func TestAnEndpointKeepsItsQuery(t *testing.T) {
	for endpoint, want := range map[string]string{"/a": "/a?x=1", "/a?b=%2f": "/a?b=%2f&x=1", "/a?": "/a?x=1", "/a?b#c?": "/a?b&x=1#c?"} {
		NewWithT(t).Expect(binding.WithQuery(endpoint, "x=1")).To(Equal(want))
	}
}

func TestMessagesAndArtifactsSurviveTheirBindings(t *testing.T) {
	xmlcheck.Property(t, func(t *rapid.T) {
		state := rapid.String().Draw(t, "RelayState")
		redirected, redirectErr := binding.ParseQuery(binding.RedirectQuery(binding.Request, []byte(request), state), binding.Limits{})
		form, formErr := binding.ParseForm(binding.Query(binding.Encoded(binding.Response, []byte(request)), binding.Field{Name: binding.RelayState, Value: state}), binding.Limits{})
		for _, message := range []binding.Message{redirected, form} {
			if string(message.XML) != request || message.RelayState() != state {
				t.Fatal(redirectErr, formErr, message)
			}
		}
		artifact := binding.NewArtifact(binding.ArtifactSAML2, state, rapid.Uint16().Draw(t, "index"))
		if read, err := binding.ParseArtifact(artifact.String()); err != nil || read != artifact {
			t.Fatal(read, err)
		}
	})
}

func FuzzMessage(f *testing.F) {
	f.Add(binding.RedirectQuery(binding.Request, []byte(request), "state") + "&SigAlg=a&Signature=AAAA")
	f.Add(binding.Query(binding.Encoded(binding.Response, binding.Envelope([]byte(request)))))
	trusted := []*x509.Certificate{xmlcheck.Key(f, keys.ECDSA, "signer").Certificate}
	f.Fuzz(func(t *testing.T, encoded string) {
		for _, parse := range []func(string, binding.Limits) (binding.Message, error){binding.ParseQuery, binding.ParseForm} {
			if message, err := parse(encoded, binding.Limits{}); err == nil && message.Root != nil {
				_, _ = binding.OpenEnvelope(message.Root)
				if _, err := message.Verify(trusted); err == nil {
					t.Fatal("a message that nobody signed verifies")
				}
			}
		}
	})
}

func FuzzArtifact(f *testing.F) {
	f.Add(binding.NewArtifact(binding.ArtifactSAML2, "a", 1).String())
	f.Add(binding.NewArtifact(binding.ArtifactSAML11, "a", 0).String())
	f.Fuzz(func(t *testing.T, text string) {
		if artifact, err := binding.ParseArtifact(text); err == nil {
			if again, err := binding.ParseArtifact(artifact.String()); err != nil || again != artifact {
				t.Fatal(again, err)
			}
		}
	})
}
