package suites

import (
	"bytes"
	"crypto/x509"
	"fmt"
	"net/http"
	"time"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

func metadataSpecs() []goSpec {
	return []goSpec{
		adminSpec("export/unfinished", "An unfinished partnership and a local entity export their metadata, each under its own name", "metadata.export", exportsUnfinished),
		adminSpec("export/active", "For an ACTIVE partnership, the export dialog changes only the validity and the signing key's alias", "metadata.export-active", exportsActive),
		adminSpec("import/aggregate", "Import previews an aggregate and makes a remote entity of the one that is picked, which the wizard then offers", "metadata.import", importsAggregate),
		adminSpec("import/signature", "Import refuses metadata that the given certificate did not sign", "metadata.import", verifiesImports),
		adminSpec("import/saml11", "SAML 1.1 is exported in SAML 2.0 terms, and is producer and consumer again once imported", "metadata.saml11", importsSAML11),
		adminSpec("import/markup", "An entity ID and a name that hold markup show as text", "", showsMarkupAsText),
	}
}

// createUnfinished saves a partnership that has no partner yet.
func (o *operator) createUnfinished(kind, name string) {
	o.press("Create Partnership", kind)
	o.fill("Name", name)
	o.press("Confirm", "Finish")
	Expect(o.state(name)).To(Equal("INCOMPLETE"))
}

// export downloads a partnership's metadata from the list, and returns there.
func (o *operator) export(name string, labelsAndValues ...string) []byte {
	o.act(name, "Export Metadata")
	o.fill(labelsAndValues...)
	o.press("Export")
	document := o.downloaded(name + ".xml")
	o.press("Partnerships")
	return document
}

// certificate downloads a key's certificate, and returns to the list.
func (o *operator) certificate(alias string) []byte {
	o.press("Keys")
	o.click(rowOf(alias) + "a")
	certificate := o.downloaded(alias + ".pem")
	o.press("Partnerships")
	return certificate
}

// preview uploads metadata and, unless it is nil, the certificate that must have signed it.
func (o *operator) preview(document, certificate []byte) {
	o.press("Import Metadata")
	o.upload("Metadata file", document)
	if certificate != nil {
		o.upload("Verify against this certificate", certificate)
	}
	o.press("Preview")
}

func exportsUnfinished(o *operator) {
	e := o.startEngine("own")
	o.open(e.AdminLink())
	o.createUnfinished(asSP, "café shop")
	o.act("café shop", "Export Metadata")
	Expect(o.value("Partnership name")).To(Equal("café shop"))
	Expect(o.page.Has(o.field("Partnership name") + "[readonly]")).To(BeTrue())
	o.press("Artifact", "Export")
	entity := must(metadata.ParseOne(o.downloaded("café shop.xml"), "urn:own:sp"))
	Expect(entity.SP.AssertionConsumer).To(ConsistOf(And(HaveField("Binding", urn.BindingArtifact), HaveField("Location", HavePrefix(e.URL("sp"))))))
	o.press("Close")
	Expect(o.setting("sso.bindings")).To(Equal("Artifact"), "what the file promises is saved")

	o.press("Entities", "urn:own:idp", "Export Metadata", "Export")
	Expect(o.downloaded("idp.xml")).To(Equal(must(e.Metadata(o.ctx, "idp"))))
}

func exportsActive(o *operator) {
	o.startFederation()
	spare := must(keys.ParseCertificates(o.certificate("spare")))
	editable := func() []string {
		names := []string{}
		for _, control := range o.page.Find("main input:not([type=hidden]):not([readonly]), main select").EachIter() {
			if control.Closest("[disabled]").Length() == 0 {
				names = append(names, control.AttrOr("name", ""))
			}
		}
		return names
	}
	o.act("to-sp", "Export Metadata")
	Expect(editable()).To(Equal([]string{"validity", "key"}))
	o.fill("Validity duration", "a month", "Sign the file with", "spare")
	o.press("Export")
	Expect(o.mistake("Validity duration")).To(ContainSubstring("is not a duration"))
	o.fill("Validity duration", "720h")
	o.press("Export")
	document := o.downloaded("to-sp.xml")
	entity := must(metadata.ParseOne(document, "urn:own:idp"))
	Expect(entity.ValidUntil).To(BeTemporally("~", time.Now().Add(720*time.Hour), 10*time.Minute))
	Expect(xmlsig.Verify(must(xmlread.Parse(document)), spare)).Error().NotTo(HaveOccurred())
	Expect(entity.IdP.Signing).NotTo(ContainElement(Satisfy(func(c *x509.Certificate) bool { return c.Equal(spare[0]) })), "the partnership keeps its key")

	o.press("Partnerships")
	o.move("to-sp", "Deactivate", "INACTIVE")
	o.act("to-sp", "Export Metadata")
	Expect(editable()).To(ContainElements("description", "sso.bindings", "signing.key"))
}

func importsAggregate(o *operator) {
	e := o.startEngine("own")
	aggregate := []byte(`<EntitiesDescriptor xmlns="` + urn.Metadata + `">`)
	entity := must(metadata.ParseOne(must(e.Metadata(o.ctx, "idp")), ""))
	for i := range 220 {
		entity.EntityID = fmt.Sprintf("https://campus-%d.example.test/idp?v=2", i)
		aggregate = append(aggregate, xmlread.Bytes(entity.Element())...)
	}
	o.open(e.AdminLink())
	o.preview(append(aggregate, "</EntitiesDescriptor>"...), nil)
	Expect(o.text("h2")).To(HavePrefix("220 entities"))
	o.open(o.page.URL + "?q=campus-219")
	Expect(o.texts("#entities a")).To(Equal([]string{entity.EntityID}))
	o.press(entity.EntityID, "Import the entity")
	Expect(o.texts("#entities .name")).To(Equal([]string{"urn:own:idp", "urn:own:sp", entity.EntityID}))

	o.press("Partnerships", "Create Partnership", asSP)
	o.fill("Name", "campus", "Remote entity", entity.EntityID)
	o.press("Confirm", "Finish")
	Expect([]string{o.state("campus"), o.text(rowOf("campus") + "code")}).To(Equal([]string{"DEFINED", entity.EntityID}))
}

func verifiesImports(o *operator) {
	e := o.startFederation()
	signed, signer := o.export("to-sp", "Sign the file with", "spare"), o.certificate("spare")
	for reason, files := range map[string][2][]byte{
		"another key signed it":       {signed, o.certificate("idp")},
		"changed after it was signed": {bytes.ReplaceAll(signed, []byte("saml2sso"), []byte("elsewhere")), signer},
	} {
		o.open(e.AdminURL())
		o.preview(files[0], files[1])
		Expect(o.page.Status).To(Equal(http.StatusBadRequest))
		Expect(o.mistake("Verify against this certificate")).To(ContainSubstring(reason))
	}
	o.fill("Or a metadata URL", e.URL("idp")+"/metadata")
	o.press("Preview")
	Expect([]string{o.text("#signature"), o.text("#entity-id")}).To(Equal([]string{"The metadata is not signed.", "urn:own:idp"}))
}

func importsSAML11(o *operator) {
	first, second := o.startEngine("first"), o.startEngine("second")
	o.open(first.AdminLink())
	o.createUnfinished(asProducer, "producer")
	o.createUnfinished(asConsumer, "consumer")
	producer, consumer := o.export("producer"), o.export("consumer")
	Expect(string(producer)).To(And(ContainSubstring("IDPSSODescriptor"), ContainSubstring(urn.Protocol11), Not(ContainSubstring(urn.Protocol))))
	Expect(string(consumer)).To(And(ContainSubstring("SPSSODescriptor"), ContainSubstring(urn.BindingPOST1), Not(ContainSubstring(urn.Protocol))))

	o.open(second.AdminLink())
	for _, document := range [][]byte{producer, consumer} {
		o.preview(document, nil)
		o.press("Import the entity")
	}
	Expect(o.text("[data-id='urn:first:idp'] .role")).To(Equal("SAML 1.1 producer"))
	Expect(o.text("[data-id='urn:first:sp'] .role")).To(Equal("SAML 1.1 consumer"))
}

func showsMarkupAsText(o *operator) {
	const markup = `"'><b class=injected>x</b>/?#`
	seesText := func(selector string) {
		Expect(o.text(selector)).To(ContainSubstring(markup))
		Expect(o.page.Has(".injected")).To(BeFalse(), o.page.URL)
	}
	e := o.startEngine("own")
	o.open(e.AdminLink())
	o.press("Entities", "New remote entity")
	o.fill("Entity ID", markup, "The partner is a", "SAML 2.0 SP", "Sign-on URL", e.URL("sp")+"/")
	o.press("Preview")
	seesText("#entity-id")
	preview := o.page.URL
	o.press("Import the entity")
	seesText("#notice")
	o.press(markup)
	seesText("h1")

	o.open(preview)
	o.fill("Partnership name", markup)
	o.press("Create the partnership")
	seesText("h1")
	o.press("Confirm")
	seesText("[data-group=Partner]")
	o.press("Finish")
	seesText("#partnerships .name")
	o.press(markup)
	seesText("h1")
	o.press("Try")
	o.open(e.AdminURL() + "/transactions")
	seesText(".transaction .name")
}
