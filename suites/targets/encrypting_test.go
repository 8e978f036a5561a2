package targets

import (
	"encoding/base64"
	"strings"
	"testing"

	"github.com/beevik/etree"
	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/internal/xmlenc"
	"github.com/fedrig/fedrig/internal/xmlread"
)

const alwaysEncrypt = "mock: {respond: {encrypt: {}}}\n"

func keyDescriptor(key *keys.Pair) string {
	if key == nil {
		return ""
	}
	return `<KeyDescriptor use="encryption"><KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><X509Data><X509Certificate>` +
		base64.StdEncoding.EncodeToString(key.Certificate.Raw) + `</X509Certificate></X509Data></KeyInfo></KeyDescriptor>`
}

// decryptedAssertions returns the encrypted assertions of a response in the clear, each followed by its encrypted NameID.
func decryptedAssertions(response []byte, key keys.Pair) (plain []byte) {
	var open func(el *etree.Element, path string)
	open = func(el *etree.Element, path string) {
		for _, wrapper := range el.FindElements(path) {
			if inside, err := xmlenc.Decrypt(wrapper, []keys.Pair{key}, xmlread.MessageLimits()); err == nil {
				plain = append(plain, xmlread.Bytes(inside.Element)...)
				open(inside.Element, ".//EncryptedID")
			}
		}
	}
	if root, err := xmlread.Parse(response); err == nil {
		open(root, ".//EncryptedAssertion")
	}
	return plain
}

func demandsEncryption() carelessSP {
	sp := signsIn(anyone)
	sp.key = new(must(keys.Generate(keys.RSA, "careless")))
	return sp
}

func TestAnSPThatChecksOnlyForEncryptionFailsEveryRefusalWithASubject(t *testing.T) {
	p := demandsEncryption().start(t, alwaysEncrypt)
	p.Expect(statuses(p.failsEveryRefusal())).To(And(
		HaveKeyWithValue("sp/unsigned-content/altered-name-id/post", report.Failed),
		HaveKeyWithValue("sp/encryption/name-id", report.Passed),
		HaveKeyWithValue("sp/encryption/for-stranger", report.Passed),
	))
}

func TestTheDiagnosisOfAnSPThatDemandsEncryptionNamesTheSetting(t *testing.T) {
	p := demandsEncryption().start(t, "")
	p.Expect(p.testOwn(2).Problem).To(ContainSubstring(strings.TrimSpace(alwaysEncrypt)))
}

func TestEncryptionNeedsAKeyInTheMetadata(t *testing.T) {
	for _, setting := range []string{alwaysEncrypt, "features: {encryption: true}\n"} {
		p := signsIn(anyone).start(t, setting)
		output, code := p.fedrig("test", "--target", "target.yaml", "--driver", "http")
		p.Expect(output).To(ContainSubstring("has no key for it"))
		p.Expect(code).To(Equal(2))
	}
}

func TestARefusalOfEncryptionIsSkippedAtAnSPThatDecryptsNothing(t *testing.T) {
	sp := signsIn(anyone)
	sp.key, sp.ignoresKey = demandsEncryption().key, true
	p := sp.start(t, "")
	p.Expect(statuses(p.test(0, "--run", "sp/encryption/for-stranger"))).To(ConsistOf(report.Skipped))
}
