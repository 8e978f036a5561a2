package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"github.com/spf13/cobra"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/adminapi"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/xmlcheck"
)

// desk is a working folder with an engine in its data folder, and that engine's metadata as idp.xml and sp.xml.
type desk struct {
	*WithT
	engine *engine.Engine
	signer keys.Pair
}

func newDesk(t *testing.T) desk {
	t.Chdir(t.TempDir())
	for _, name := range []string{"FEDRIG_DATA", "FEDRIG_ADMIN", "FEDRIG_ADMIN_TOKEN"} {
		t.Setenv(name, "")
	}
	d := desk{WithT: NewWithT(t), signer: xmlcheck.Key(t, keys.ECDSA, "idp")}
	key, err := d.signer.PEM()
	d.Expect(err).NotTo(HaveOccurred())
	d.engine, err = engine.Start(t.Context(), engine.Config{
		DataDir: ".fedrig", Admin: &engine.Admin{}, Keys: []engine.Key{{Alias: "idp", Key: string(key)}, {Alias: "sp", Kind: keys.ECDSA}},
	})
	d.Expect(err).NotTo(HaveOccurred())
	t.Cleanup(func() { _ = d.engine.Close() })
	for _, entity := range []string{"idp", "sp"} {
		document, err := d.engine.Metadata(t.Context(), entity)
		d.Expect(err).NotTo(HaveOccurred())
		d.write(entity+".xml", string(document))
	}
	return d
}

func (d desk) write(name, content string) {
	d.Expect(errors.Join(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, []byte(content), 0o600))).To(Succeed())
}

func (d desk) run(line string) (string, error) {
	var out bytes.Buffer
	root := newRootCommand()
	root.SetOut(&out)
	root.SetArgs(strings.Fields(line))
	err := root.Execute()
	return out.String(), err
}

func (d desk) prints(line string) string {
	out, err := d.run(line)
	d.ExpectWithOffset(1, err).NotTo(HaveOccurred(), line)
	return out
}

// fails returns the exit code and the message.
func (d desk) fails(line string) string {
	_, err := d.run(line)
	d.ExpectWithOffset(1, err).To(HaveOccurred(), line)
	if exit, ok := errors.AsType[exitError](err); ok {
		return fmt.Sprint(exit.code, " ", err)
	}
	return fmt.Sprint(2, " ", err)
}

func (d desk) show(name string) (detail partnershipDetail) {
	d.Expect(json.Unmarshal([]byte(d.prints("partnership show --json "+name)), &detail)).To(Succeed())
	return detail
}

func TestPartnershipCommandsLeadThroughItsLife(t *testing.T) {
	d := newDesk(t)
	d.Expect(d.prints("partnership import sp.xml --name a/b --activate")).To(ContainSubstring("saml2sso?SPID=urn%3Afedrig%3Aengine-sp"))
	d.Expect(d.prints("partnership list")).To(MatchRegexp(`a/b +ACTIVE +asserting +saml2 +urn:fedrig:engine-sp`))
	d.Expect(d.fails("partnership delete a/b")).To(MatchRegexp(`^1 .*deactivate it first`))
	d.Expect(d.fails("partnership import sp.xml --name rival --activate")).To(MatchRegexp(`^1 rival was saved, but not activated: .*"a/b" is active`))

	saved := d.prints("partnership show a/b --yaml")
	d.write("shop.yaml", saved)
	d.Expect(d.prints("partnership apply shop.yaml")).To(Equal("a/b is ACTIVE.\n"))
	d.write("shop.yaml", saved+"    description: changed\n")
	d.Expect(d.fails("partnership apply shop.yaml")).To(MatchRegexp(`^1 shop.yaml:3: .*deactivate it first`))
	old := d.show("a/b").Revision
	d.Expect(d.prints("partnership deactivate a/b")).To(Equal("a/b is INACTIVE.\n"))
	d.Expect(d.fails(fmt.Sprint("partnership apply shop.yaml --revision ", old))).To(ContainSubstring("changed in the meantime"))
	d.prints("partnership apply shop.yaml")
	d.Expect(d.show("a/b")).To(And(HaveField("Description", "changed"), HaveField("State", "active")))

	xmlcheck.Signatures(t, []byte(d.prints("partnership export a/b --key idp --validity 24h")), d.signer.Certificate)
	d.Expect(d.prints("partnership delete rival --json")).To(MatchJSON(`{"deleted": "rival"}`))
	d.Expect(d.fails("partnership show rival")).To(HavePrefix("1 "))
}

func TestApplyReadsFilesAndSecretsHereAndNamesTheLineOfAMistake(t *testing.T) {
	d := newDesk(t)
	d.write("in/next.der", string(d.signer.Certificate.Raw))
	const file = `version: 1
partnerships:
  - name: home
    side: relying
    partner: {metadata: ../idp.xml, certificates: [next.der]}
    application:
      delivery: headers
      secret: ${SHOP_SECRET}
      target: http://localhost/
  - {name: later, side: asserting}
`
	d.write("in/home.yaml", file)
	d.Expect(d.fails("partnership apply in/home.yaml")).To(HavePrefix("1 in/home.yaml:8: partnerships[0].application.secret: ${SHOP_SECRET} stands for no"))
	t.Setenv("SHOP_SECRET", "from the environment")
	d.Expect(d.prints("partnership apply in/home.yaml")).To(HavePrefix("home is DEFINED.\nlater is INCOMPLETE.\n  partner.metadata: "))
	d.Expect(d.show("home").Settings.Partner.Certificates).To(Equal([]string{string(keys.CertificatePEM(d.signer.Certificate))}))
	for mistake, message := range map[[2]string]string{
		{"http://localhost/", "localhost"}: "1 in/home.yaml:9: partnerships[0].application.target: ",
		{"../idp.xml", "idp.xml"}:          "2 in/home.yaml:5: partnerships[0].partner.metadata: open ",
		{"name: later", "name: home"}:      "2 in/home.yaml:10: partnerships[1].name: two partnerships",
		{"version: 1", "version: 2"}:       "2 in/home.yaml needs `version: 1`",
	} {
		d.write("in/home.yaml", strings.Replace(file, mistake[0], mistake[1], 1))
		d.Expect(d.fails("partnership apply in/home.yaml")).To(HavePrefix(message))
	}
}

func TestEntityCommandsExportVerifyAndImport(t *testing.T) {
	d := newDesk(t)
	d.write("signer.pem", string(keys.CertificatePEM(d.signer.Certificate)))
	d.prints("entity export sp --key idp --out signed.xml")
	d.Expect(d.prints("entity import signed.xml --cert signer.pem --preview")).To(MatchRegexp(`^Signature +valid\nEntity ID +urn:fedrig:engine-sp\n`))
	d.Expect(d.fails("entity import sp.xml --cert signer.pem")).To(MatchRegexp(`^1 .*not signed`))
	d.Expect(d.fails("entity import sp.xml --cert=")).To(HavePrefix("2 --cert"))
	d.Expect(d.prints("entity list")).NotTo(ContainSubstring(adminapi.Remote))

	const entityID = "https://shop.example.test/saml?a=b"
	d.write("shop.xml", strings.Replace(d.prints("entity export sp"), "urn:fedrig:engine-sp", entityID, 1))
	d.prints("entity import shop.xml")
	d.Expect(d.fails("entity import shop.xml")).To(ContainSubstring("--replace"))
	d.prints("entity import " + d.engine.URL("idp") + "/metadata --replace")
	d.Expect(d.prints("entity show " + entityID)).To(MatchRegexp(`Roles +SAML 2.0 SP, SAML 1.1 consumer`))
	d.Expect(d.prints("entity show idp")).To(ContainSubstring(keys.Fingerprint(d.signer.Certificate)))
	d.prints("entity delete " + entityID)
	var listed []adminapi.Entity
	d.Expect(json.Unmarshal([]byte(d.prints("entity list --json")), &listed)).To(Succeed())
	d.Expect(listed).To(HaveLen(3))
}

func TestCommandsFindTheEngineAndKeepItsTokenFromOthers(t *testing.T) {
	d := newDesk(t)
	d.prints("partnership list --admin " + d.engine.AdminURL())
	d.Expect(d.fails("partnership list --admin " + d.engine.URL("sp"))).To(HavePrefix("2 give the token"))
	d.Expect(d.fails("partnership list --token any --admin " + d.engine.URL("sp"))).To(ContainSubstring("not an engine's admin listener"))
	d.Expect(d.fails("partnership list --token wrong")).To(MatchRegexp(`^2 .* has another token`))
	d.Expect(d.fails("partnership list --data elsewhere")).To(HavePrefix("2 no engine runs in the data folder elsewhere"))
	t.Setenv("FEDRIG_ADMIN", d.engine.AdminURL())
	t.Setenv("FEDRIG_ADMIN_TOKEN", d.engine.AdminToken())
	d.Expect(d.prints("partnership --json list --data elsewhere")).To(MatchJSON("[]"))

	for _, group := range []*cobra.Command{newPartnershipCommand(), newEntityCommand()} {
		d.Expect(group.Commands()).To(HaveEach(HaveField("Example", ContainSubstring("fedrig "+group.Name()))))
	}
}
