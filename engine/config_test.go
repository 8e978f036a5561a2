package engine_test

import (
	"bytes"
	"crypto/x509"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding/unicode"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/mockidp"
)

// startFile starts an engine from a file that has both mocks' metadata and a key beside it.
func (r *rig) startFile(content []byte) (*engine.Engine, error) {
	folder := r.tb.TempDir()
	for name, data := range map[string][]byte{
		"fedrig.yaml": content, "sp.xml": r.sp.Metadata(), "idp.xml": r.idp.Metadata(), "key.pem": []byte(r.config.Keys[0].Key),
	} {
		r.Expect(os.WriteFile(filepath.Join(folder, name), data, 0o600)).To(Succeed())
	}
	config, err := engine.LoadConfig(filepath.Join(folder, "fedrig.yaml"))
	if err != nil {
		return nil, err
	}
	config.Keys = append(config.Keys, r.config.Keys...)
	running, err := engine.Start(r.tb.Context(), config)
	if err == nil {
		r.tb.Cleanup(func() { _ = running.Close() })
	}
	return running, err
}

func TestAFileIsReadHoweverItWasSaved(t *testing.T) {
	r := newRig(t)
	t.Setenv("ALICE_PASSWORD", "alice")
	text := `version: 1
keys: [{alias: own, key: key.pem}]
users:
  - {name: alice, password: "${ALICE_PASSWORD}", attributes: {mail: zoë@example.test, badge: 007}}
partnerships:
  - name: café
    side: asserting
    partner: {metadata: sp.xml}
    signing: {key: own}
`
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	r.Expect(err).NotTo(HaveOccurred())
	for _, saved := range []string{text, "\xEF\xBB\xBF" + strings.ReplaceAll(text, "\n", "\r\n"), utf16} {
		running, err := r.startFile([]byte(saved))
		r.Expect(err).NotTo(HaveOccurred())
		r.client().signOn(running.URL("idp") + toMockSP)
		sent := r.received()
		r.Expect(sent[len(sent)-1].XML).To(And(ContainSubstring(">zoë@example.test<"), ContainSubstring(">007<")))
		r.sp.Reset()
	}
}

func TestMistakesNameTheFileTheLineAndTheField(t *testing.T) {
	r := newRig(t)
	const head = "version: 1\nentities: [{name: sp, side: relying, baseURL: 'http://fed.rp.localhost:0'}]\npartnerships:\n  - name: a\n    side: relying\n"
	const valid = head + "    partner: {metadata: idp.xml}\n"
	for text, want := range map[string]string{
		"version: 2":                                          `fedrig.yaml:1: version: this fedrig reads version 1`,
		valid + "    protokol: saml2":                         `fedrig.yaml:7: partnerships[0].protokol: unknown key; did you mean "protocol"`,
		valid + "    protocol: saml1":                         `fedrig.yaml:7: partnerships[0].protocol: "saml1" is not valid; did you mean`,
		valid + "    sso: {skew: 30}":                         `fedrig.yaml:7: partnerships[0].sso.skew: "30" is not a duration`,
		valid + "    signing: {key: gone}":                    `fedrig.yaml:7: partnerships[0].signing.key: there is no key with the alias "gone"`,
		valid + "    signing: {hash: sha1}":                   `fedrig.yaml:7: partnerships[0].signing.hash: SHA-1 is weak`,
		head:                                                  `fedrig.yaml:4: partnerships[0].partner.metadata: give the partner's metadata`,
		head + "    partner: {metadata: gone.xml}":            `fedrig.yaml:6: partnerships[0].partner.metadata: open`,
		head + "    partner: {metadata: sp.xml}":              `is not an identity provider`,
		valid + "    provisioning: {type: remote, secret: s}": `partnerships[0].provisioning.url: remote provisioning needs`,
		valid + "    provisioning: {type: remote, url: 'http://p.rp.localhost/'}":           `partnerships[0].provisioning.secret: remote provisioning needs`,
		valid + "    provisioning: {type: remote, url: 'http://p.localhost/', secret: s}":   `fedrig.yaml:7: partnerships[0].provisioning.url: cookie delivery needs the engine (fed.rp.localhost) and the application (p.localhost) in one cookie domain`,
		valid + "    provisioning: {type: local}":                                           `requires Allow/Create`,
		valid + "    provisioning: {secret: '${FEDRIG_UNSET}'}":                             `fedrig.yaml:7: partnerships[0].provisioning.secret: the environment variable FEDRIG_UNSET is not set`,
		valid + "    application: {mapping: [{name: a, value: '#{attr[x]}'}]}":              `partnerships[0].application.mapping[0]: "#{attr[x]}" is not a reference`,
		valid + "    failures: {userNotFound: {url: /relative}}":                            `partnerships[0].failures.userNotFound.url: "/relative" is not a URL`,
		valid + "    identification: {search: '(&(a=%s)(b=c))'}":                            `the embedded directory searches one attribute`,
		valid + "  - {name: b, side: relying, partner: {metadata: idp.xml}}":                `fedrig.yaml:7: partnerships[1].partner: the partnership "a" is active with the same partner`,
		valid + "  - {name: b, side: asserting, partner: {metadata: sp.xml}}":               `partnerships[1].entity: there is no asserting local entity`,
		"version: 1\nusers:\n  - {name: a}\n  - {name: a}":                                  `fedrig.yaml:4: users[1].name: two users are named "a"`,
		"version: 1\nkeys:\n  - {alias: a, key: sp.xml}":                                    `fedrig.yaml:3: keys[0]: no private key found`,
		"version: 1\nentities:\n  - {name: sp, side: relying, listen: 'no address at all'}": `fedrig.yaml:3: entities[0]: cannot listen on`,
	} {
		_, err := r.startFile([]byte(text))
		r.Expect(err).To(MatchError(ContainSubstring(want)), text)
	}
}

func TestAPartnershipCanBeMadeFromEachSample(t *testing.T) {
	files := xmlcheck.Samples(t, "metadata/*.xml")
	r := newRig(t)
	for _, file := range files {
		data, err := os.ReadFile(file)
		r.Expect(err).NotTo(HaveOccurred())
		entity, err := metadata.ParseOne(data, "")
		r.Expect(err).NotTo(HaveOccurred())
		p := engine.Partnership{Name: filepath.Base(file), Side: "relying", Partner: engine.Partner{Metadata: file}}
		if entity.IdP == nil {
			p.Side = "asserting"
		}
		r.Expect(r.engine.Apply(t.Context(), p)).To(Succeed(), file)

		// The samples name real hosts, so no redirect is followed and no form is sent.
		c := r.client().stopping()
		query := "ID=" + url.QueryEscape(entity.EntityID)
		if p.Side == "relying" {
			sent := c.get(r.relying(public + "saml2authnrequest?Provider" + query))
			r.Expect(sent.header.Get("Location")).To(HavePrefix(entity.IdP.SingleSignOn.With(urn.BindingRedirect)[0].Location), file)
			r.Expect(strings.Contains(sent.header.Get("Location"), "&Signature=")).To(Equal(entity.IdP.WantAuthnRequestsSigned), file)
			continue
		}
		action, fields := c.get(r.asserting(public + "saml2sso?SP" + query)).form()
		fields.Set("username", "alice")
		fields.Set("password", "alice")
		action, fields = c.post(action, fields).form()
		r.Expect(entity.SP.AssertionConsumer).To(ContainElement(HaveField("Location", action)), file)
		r.Expect(fields).To(HaveKey("SAMLResponse"))
	}
}

func TestTheDataFolderIsPrivateAndANewerOneIsLeftAlone(t *testing.T) {
	r := newRig(t, func(r *rig) { r.config.DataDir = filepath.Join(t.TempDir(), "data") })
	r.client().signOn(r.relying(toMockIdP))
	snapshot := func() map[string]string {
		files := map[string]string{}
		r.Expect(filepath.Walk(r.config.DataDir, func(path string, info os.FileInfo, err error) error {
			r.Expect(info.Mode().Perm()&0o077, err).To(BeZero(), path)
			content, _ := os.ReadFile(path)
			files[path] = string(content)
			return nil
		})).To(Succeed())
		return files
	}
	r.Expect(r.engine.Close()).To(Succeed())
	r.Expect(os.WriteFile(filepath.Join(r.config.DataDir, "format"), []byte("2\n"), 0o600)).To(Succeed())
	before := snapshot()
	r.Expect(before).To(HaveKey(HaveSuffix("engine.db")))
	_, err := engine.Start(t.Context(), r.config)
	r.Expect(err).To(MatchError(ContainSubstring("use a newer fedrig")))
	r.Expect(snapshot()).To(Equal(before))
}

func TestTheLogHasTheCauseUnderThePagesTransaction(t *testing.T) {
	var log bytes.Buffer
	r := newRig(t, func(r *rig) { r.config.Logger = slog.New(slog.NewTextHandler(&log, nil)) })
	r.Expect(r.idp.Enqueue(mockidp.Outcome{Encrypt: &mockidp.Encryption{Parts: []string{"assertion"}}, Sign: "assertion", Faults: []mockidp.Fault{"wrongKey"}})).To(Succeed())
	refused := r.client().signOn(r.relying(toMockIdP))
	r.Expect(r.engine.Close()).To(Succeed())

	r.Expect(refused.status).To(Equal(http.StatusForbidden))
	r.Expect(refused.body).NotTo(ContainSubstring("signature"))
	id := refused.find("#transaction").Text()
	r.Expect(log.String()).To(And(
		MatchRegexp(`"request sent" transaction=%s `, id),
		MatchRegexp(`refused transaction=%s .*condition=unaccepted-credential cause=".*not made by any of the partner's keys`, id)))
}

func TestHTTPSWithAGivenOrGeneratedCertificate(t *testing.T) {
	r := newRig(t, func(r *rig) {
		r.config.Entities[0].BaseURL, r.config.Entities[0].TLSKey = "https://localhost:0", "idp"
		r.config.Entities[1].BaseURL, r.config.Entities[1].HTTPS = "https://fed.rp.localhost:0", true
	})
	r.transport.TLSClientConfig = web.Trusting(nil, []*x509.Certificate{xmlcheck.Key(t, keys.RSA, "idp").Certificate})
	c := r.client()
	r.Expect(c.get(r.asserting(toMockSP)).header.Get("Set-Cookie")).To(ContainSubstring("Secure"))
	r.Expect(c.signOn(r.asserting(toMockSP)).body).To(ContainSubstring(alice))
	_, err := c.http.Get(r.relying("/healthz")) //nolint:bodyclose // There is no response.
	r.Expect(fmt.Sprint(err)).To(ContainSubstring("unknown authority"), "the generated certificate names the host, and nobody vouches for it")
}

func FuzzConfig(f *testing.F) {
	f.Add([]byte("version: 1\nusers: [{name: a, attributes: {b: [1, c]}}]\npartnerships:\n  - {name: a, side: relying, sso: {skew: 1s}, application: {mapping: [{name: a}]}}\n"))
	f.Add([]byte("version: &a 1\nlimits: {<<: {xmlDepth: *a}}\n"))
	f.Fuzz(func(t *testing.T, text []byte) {
		config, err := engine.LoadConfig(xmlcheck.File(t, text))
		if err != nil && !strings.Contains(err.Error(), "file") {
			t.Fatalf("the error does not name the file: %v", err)
		}
		for _, p := range config.Partnerships {
			partnership.Validate(p, "http://localhost")
		}
	})
}
