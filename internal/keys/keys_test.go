package keys_test

import (
	"encoding/base64"
	"slices"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/xmlcheck"
)

func TestEveryFormThatOpenSSLWritesIsRead(t *testing.T) {
	for _, kind := range []keys.Kind{keys.RSA, keys.ECDSA} {
		g := NewWithT(t)
		pair := xmlcheck.Key(t, kind, "owner")
		file := xmlcheck.KeyFile(t, pair)
		openssl := func(args string) []byte {
			output, err := xmlcheck.Run(t, "openssl", append(strings.Fields(args), "-in", file)...)
			g.Expect(err).NotTo(HaveOccurred())
			return output
		}
		bare := func(der []byte) []byte { return []byte(base64.StdEncoding.EncodeToString(der)) }
		pem, der := openssl("x509"), openssl("x509 -outform DER")
		certificates := [][]byte{pem, der, bare(der), []byte("\xEF\xBB\xBF  " + strings.ReplaceAll(string(pem), "\n", "\r\n  "))}
		for i, key := range [][]byte{
			openssl("pkey"), openssl("pkey -traditional"), openssl("pkey -outform DER"), bare(openssl("pkcs8 -topk8 -nocrypt -outform DER")),
		} {
			read, err := keys.Parse(key, certificates[i], "")
			g.Expect(err).NotTo(HaveOccurred(), "form %d", i)
			g.Expect(read.Certificate.Raw).To(Equal(pair.Certificate.Raw))
		}
		bundle := openssl("pkcs12 -export -passout pass:secret")
		g.Expect(keys.Parse(bundle, nil, "secret")).To(HaveField("Certificate.Raw", pair.Certificate.Raw))

		g.Expect(keys.Parse(bundle, nil, "wrong")).Error().To(MatchError(ContainSubstring("another password")))
		g.Expect(keys.Parse(openssl("pkey -aes128 -passout pass:secret"), nil, "")).Error().To(MatchError(ContainSubstring("is encrypted")))
		g.Expect(keys.Parse(openssl("pkey"), xmlcheck.Key(t, kind, "other").Certificate.Raw, "")).Error().To(MatchError(ContainSubstring("not for this private key")))
	}
}

func TestACertificateWithANegativeSerialNumberIsReadAsItIs(t *testing.T) {
	g := NewWithT(t)
	key := xmlcheck.KeyFile(t, xmlcheck.Key(t, keys.ECDSA, "owner"))
	for _, serial := range []string{"-1", "-128", "-129", "-12345678901234567890123456789"} {
		der, err := xmlcheck.Run(t, "openssl", "req", "-x509", "-key", key, "-subj", "/CN=partner", "-set_serial", serial, "-outform", "DER")
		g.Expect(err).NotTo(HaveOccurred())
		chain, err := keys.ParseCertificates(slices.Concat(der, der))
		g.Expect(chain, err).To(HaveLen(2))
		read := chain[1]
		g.Expect(read.Raw).To(Equal(der))
		g.Expect(read.SerialNumber.String()).To(Equal(serial))
		g.Expect(read.CheckSignature(read.SignatureAlgorithm, read.RawTBSCertificate, read.Signature)).To(Succeed())
	}
}

func TestThoseWhoStartTogetherGetOneKey(t *testing.T) {
	folder := t.TempDir()
	fingerprints := make([]string, 8)
	var starts sync.WaitGroup
	for i := range fingerprints {
		starts.Go(func() {
			if pair, err := keys.InFolder(folder, "key", keys.ECDSA); err != nil {
				t.Error(err)
			} else {
				fingerprints[i] = keys.Fingerprint(pair.Certificate)
			}
		})
	}
	starts.Wait()
	NewWithT(t).Expect(fingerprints).To(HaveEach(fingerprints[0]))
}
