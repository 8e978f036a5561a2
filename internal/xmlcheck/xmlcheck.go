// Package xmlcheck lets tests hold our XML to outside judges: the OASIS schemas through xmllint, and xmlsec1.
// A missing tool fails the test; `make test` installs them.
package xmlcheck

import (
	"cmp"
	"crypto/x509"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
)

// Run runs a tool and returns its standard output. Its error holds what the tool said.
func Run(t testing.TB, tool string, args ...string) ([]byte, error) {
	t.Helper()
	if _, err := exec.LookPath(tool); err != nil {
		t.Fatalf("%s is missing: run `make test`, which installs it", tool)
	}
	var complaint strings.Builder
	command := exec.CommandContext(t.Context(), tool, args...)
	command.Stderr = &complaint
	output, err := command.Output()
	if err != nil {
		return output, fmt.Errorf("%s: %w\n%s", tool, err, complaint.String())
	}
	return output, nil
}

// File writes content to a new temporary file and returns its path.
func File(t testing.TB, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

var schemas = [...][2]string{
	{urn.XML, "xmltooling/xml.xsd"},
	{urn.DSig, "xmltooling/xmldsig-core-schema.xsd"},
	{urn.XMLEnc, "xmltooling/xenc-schema.xsd"},
	{urn.XMLEnc11, "xmltooling/xenc11-schema.xsd"},
	{urn.SOAP, "xmltooling/soap-envelope.xsd"},
	{urn.Assertion, "opensaml/saml-schema-assertion-2.0.xsd"},
	{urn.Protocol, "opensaml/saml-schema-protocol-2.0.xsd"},
	{urn.Metadata, "opensaml/saml-schema-metadata-2.0.xsd"},
	{urn.Assertion1, "opensaml/cs-sstc-schema-assertion-1.1.xsd"},
	{urn.Protocol1, "opensaml/cs-sstc-schema-protocol-1.1.xsd"},
}

// Schema fails the test unless each document is valid: SAML 2.0, SAML 1.1 or metadata, bare or in a SOAP envelope.
func Schema(t testing.TB, documents ...[]byte) {
	t.Helper()
	if err := Validate(t, documents...); err != nil {
		t.Fatalf("%v\n%s", err, documents)
	}
}

// Validate is Schema, but returns the verdict. The schemas are under /usr/share/xml, or under FEDRIG_SCHEMAS.
func Validate(t testing.TB, documents ...[]byte) error {
	t.Helper()
	// Importing the W3C schemas first keeps xmllint from following the URLs in the OASIS ones.
	all := `<schema xmlns="` + urn.XS + `" targetNamespace="urn:fedrig:all">`
	for _, schema := range schemas {
		path := filepath.Join(cmp.Or(os.Getenv("FEDRIG_SCHEMAS"), "/usr/share/xml"), schema[1])
		if _, err := os.Stat(path); err != nil {
			t.Fatalf("%v: run `make test`, which installs the schemas", err)
		}
		all += fmt.Sprintf(`<import namespace=%q schemaLocation=%q/>`, schema[0], path)
	}
	args := []string{"--noout", "--nonet", "--nowarning", "--schema", File(t, []byte(all+"</schema>"))}
	for _, document := range documents {
		args = append(args, File(t, document))
	}
	_, err := Run(t, "xmllint", args...)
	return err
}

// IDFlags tell xmlsec1 which attributes are identifiers in SAML.
func IDFlags() []string {
	flags := []string{
		"--id-attr:AssertionID", urn.Assertion1 + ":Assertion", "--id-attr:ResponseID", urn.Protocol1 + ":Response",
		"--id-attr:RequestID", urn.Protocol1 + ":Request", "--id-attr:ID", urn.Assertion + ":Assertion",
		"--id-attr:ID", urn.Metadata + ":EntityDescriptor", "--id-attr:ID", urn.Metadata + ":EntitiesDescriptor",
		"--id-attr:Id", urn.XMLEnc + ":EncryptedKey",
	}
	for _, name := range [...]string{"Response", "AuthnRequest", "ArtifactResolve", "ArtifactResponse", "LogoutRequest", "LogoutResponse"} {
		flags = append(flags, "--id-attr:ID", urn.Protocol+":"+name)
	}
	return flags
}

// Signatures fails the test unless the document has a signature and xmlsec1 finds every one made by that key.
// It returns how many there are.
func Signatures(t testing.TB, document []byte, certificate *x509.Certificate) int {
	t.Helper()
	count, err := Verify(t, document, certificate)
	if err != nil {
		t.Fatalf("%v\n%s", err, document)
	}
	return count
}

// Verify is Signatures, but returns the verdict.
func Verify(t testing.TB, document []byte, certificate *x509.Certificate) (int, error) {
	t.Helper()
	file, key := File(t, document), File(t, keys.CertificatePEM(certificate))
	count := strings.Count(string(document), "SignatureValue>") / 2
	for i := range max(count, 1) {
		// Only a key name may be read from KeyInfo, or xmlsec1 would trust the key that the document brings.
		args := append([]string{"--verify", "--enabled-key-data", "key-name", "--pubkey-cert-pem", key, "--node-xpath",
			fmt.Sprintf("(//*[local-name()='Signature' and namespace-uri()='%s'])[%d]", urn.DSig, i+1)}, IDFlags()...)
		if _, err := Run(t, "xmlsec1", append(args, file)...); err != nil {
			return count, err
		}
	}
	return count, nil
}

// KeyFile writes a pair as PEM to a temporary file.
func KeyFile(t testing.TB, pair keys.Pair) string {
	t.Helper()
	text, err := pair.PEM()
	if err != nil {
		t.Fatal(err)
	}
	return File(t, text)
}

// Decrypt has xmlsec1 replace the first EncryptedData in the document by its plaintext.
func Decrypt(t testing.TB, document []byte, pair keys.Pair) []byte {
	t.Helper()
	args := append([]string{"--decrypt", "--privkey-pem", KeyFile(t, pair)}, IDFlags()...)
	plain, err := Run(t, "xmlsec1", append(args, File(t, document))...)
	if err != nil {
		t.Fatalf("%v\n%s", err, document)
	}
	return plain
}

var testKeys sync.Map

// Key returns a key that is made once in a test process for each kind and name.
func Key(t testing.TB, kind keys.Kind, name string) keys.Pair {
	t.Helper()
	generate, _ := testKeys.LoadOrStore(string(kind)+name, sync.OnceValues(func() (keys.Pair, error) { return keys.Generate(kind, name) }))
	pair, err := generate.(func() (keys.Pair, error))()
	if err != nil {
		t.Fatal(err)
	}
	return pair
}

// Samples returns the files that match a pattern under the folder that FEDRIG_SAMPLES names, which holds other
// products' messages and metadata. It skips the test where that variable is unset.
func Samples(t testing.TB, pattern string) []string {
	t.Helper()
	folder := os.Getenv("FEDRIG_SAMPLES")
	if folder == "" {
		t.Skip("FEDRIG_SAMPLES is unset: it names a folder of other products' files, which are not part of this project")
	}
	names, err := fs.Glob(os.DirFS(folder), pattern)
	if err != nil || len(names) == 0 {
		t.Fatalf("no file matches %s under %s (%v)", pattern, folder, err)
	}
	for i, name := range names {
		names[i] = filepath.Join(folder, name)
	}
	return names
}
