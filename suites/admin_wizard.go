package suites

import (
	"fmt"

	"github.com/PuerkitoBio/goquery"
	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/browser"
)

// The entries of the Create Partnership menu.
const (
	asIdP      = "SAML 2.0 IdP, with a remote SP"
	asSP       = "SAML 2.0 SP, with a remote IdP"
	asProducer = "SAML 1.1 producer, with a remote consumer"
	asConsumer = "SAML 1.1 consumer, with a remote producer"
)

func wizardSpecs() []goSpec {
	asserting := []string{"Basics", "Federation Users", "Assertion Configuration", "SSO and SLO", "Signature and Encryption", "Confirm"}
	relying := []string{"Basics", "User Identification", "SSO and SLO", "Signature and Encryption", "Application Integration", "Confirm"}
	steps := func(id, kind, partner string, titles []string) goSpec {
		return adminSpec("wizard/steps/"+id, "The wizard leads through its steps, with a label and help on every field: "+kind, "partnership.wizard",
			func(o *operator) { walksTheSteps(o, kind, partner, titles) })
	}
	return []goSpec{
		steps("asserting/saml2", asIdP, "sp", asserting), steps("relying/saml2", asSP, "idp", relying),
		steps("asserting/saml11", asProducer, "sp", asserting), steps("relying/saml11", asConsumer, "idp", relying),
		adminSpec("wizard/integration", "Application Integration reveals the provisioning fields for Remote, and refuses a cookie across domains",
			"partnership.integration-step provision.same-domain", integrates),
		adminSpec("wizard/confirm", "Confirm shows every group with its own Modify button, and only Finish saves", "partnership.confirm", confirms),
		adminSpec("wizard/nothing-lost", "A mistake shows beside its field, and nothing typed is lost on Back", "partnership.wizard", losesNothing),
		adminSpec("wizard/keyboard", "A partnership is made and activated with the keyboard alone", "partnership.wizard", worksByKeyboard),
		adminSpec("wizard/conflict", "Of two people who edit one partnership, the second gets a conflict and can keep both changes", "partnership.confirm", conflicts),
	}
}

// startWizard fills in the basics of a partnership named shop, with one of the engine's own entities as partner.
func (o *operator) startWizard(kind, partner string) *engine.Engine {
	e := o.startEngine("own")
	o.open(e.AdminLink())
	o.press("Create Partnership", kind)
	o.fill("Name", "shop", "Or a metadata URL", e.URL(partner)+"/metadata")
	return e
}

func (o *operator) step() string { return o.text("[aria-current=step]") }

func walksTheSteps(o *operator, kind, partner string, titles []string) {
	o.startWizard(kind, partner)
	Expect(o.texts(".steps button")).To(Equal(titles))
	for _, title := range titles[:len(titles)-1] {
		Expect(o.step()).To(Equal(title))
		controls := o.page.Find("main input:not([type=hidden]), main select, main textarea")
		Expect(controls.Length()).NotTo(BeZero())
		controls.Each(func(_ int, control *goquery.Selection) {
			label := control.Closest("label").Text() + o.text(fmt.Sprintf("label[for=%q]", control.AttrOr("id", "")))
			help := o.text(fmt.Sprintf(".help[id=%q]", control.AttrOr("aria-describedby", "")))
			Expect([]string{label, help}).NotTo(ContainElement(""), "the label and help of %s", control.AttrOr("name", ""))
		})
		o.press("Next")
	}
	Expect(o.step()).To(Equal("Confirm"))
	o.press("Finish")
	Expect(o.state("shop")).To(Equal("DEFINED"))
	Expect(kind).To(HavePrefix(o.texts(rowOf("shop") + "td")[1] + ","))
	Expect(o.text(rowOf("shop") + "code")).To(Equal("urn:own:" + partner))
}

func integrates(o *operator) {
	o.startWizard(asSP, "idp")
	o.press("Application Integration")
	Expect(o.texts("legend h2")).To(Equal([]string{"Target Application", "Attribute Mapping", "User Provisioning", "Status Redirect URLs"}))
	remoteFields := []string{"Provisioning server URL", "Delivery option", "Provisioning secret"}
	Expect(remoteFields).To(HaveEach(Not(Satisfy(o.visible))))
	o.fill("Provisioning type", "Remote")
	Expect(remoteFields).To(HaveEach(Satisfy(o.visible)))

	o.fill("Target", "http://app.own.localhost/", "Redirect mode", "One cookie for each attribute", "Mapping rules", `name = #{attr["first"]}`,
		"Provisioning server URL", "http://accounts.other.localhost/", "Provisioning secret", "shared",
		"User not found", "http://app.own.localhost/unknown", "User not found: mode", "HTTP POST")
	o.press("Next")
	Expect(o.mistake("Provisioning server URL")).To(ContainSubstring("one cookie domain"))
	o.fill("Delivery option", "HTTP headers")
	o.press("Next", "Finish", "shop")
	for path, shown := range map[string]string{
		"application.target": "http://app.own.localhost/", "application.delivery": "One cookie for each attribute", "application.mapping": `name = #{attr["first"]}`,
		"provisioning.type": "Remote", "provisioning.delivery": "HTTP headers", "provisioning.secret": "Set",
		"failures.userNotFound.url": "http://app.own.localhost/unknown", "failures.userNotFound.mode": "HTTP POST",
	} {
		Expect(o.setting(path)).To(Equal(shown), path)
	}
}

func confirms(o *operator) {
	e := o.startWizard(asIdP, "sp")
	o.press("Confirm")
	groups := o.texts("[data-group] h2")
	Expect(groups).To(Equal([]string{
		"Partnership", "Partner", "Federation Users", "Name ID", "Assertion", "Single sign-on", "Authentication context", "Back channel",
		"Single logout", "Signature", "Encryption",
	}))
	Expect(o.texts("[data-group] button")).To(And(HaveLen(len(groups)), HaveEach("Modify")))
	for _, change := range []struct{ group, step, label, value string }{
		{"Assertion", "Assertion Configuration", "Validity duration", "2m"}, {"Signature", "Signature and Encryption", "Hash", "SHA-512"},
	} {
		o.click(fmt.Sprintf("[data-group=%q] button", change.group))
		Expect(o.step()).To(Equal(change.step))
		o.fill(change.label, change.value)
		o.press("Confirm")
	}
	shown := func() []string {
		return []string{o.setting("name"), o.setting("assertion.validity"), o.setting("signing.hash")}
	}
	Expect(shown()).To(Equal([]string{"shop", "2m", "SHA-512"}))

	confirm := o.page.URL
	o.open(e.AdminURL())
	Expect(o.state("shop")).To(BeEmpty())
	o.open(confirm)
	o.press("Finish", "shop")
	Expect(shown()).To(Equal([]string{"shop", "2m", "SHA-512"}))
}

func losesNothing(o *operator) {
	o.startWizard(asSP, "idp")
	o.press("SSO and SLO")
	o.fill("Skew time", "a while", "User name", "caller", "Password", "back-channel-secret")
	o.press("Artifact", "Back")
	Expect(o.step()).To(Equal("User Identification"))
	o.press("Next")
	Expect([]string{o.value("Skew time"), o.value("User name"), o.value("Password")}).To(Equal([]string{"a while", "caller", ""}))
	o.press("Next")
	Expect(o.step()).To(Equal("SSO and SLO"))
	Expect(o.mistake("Skew time")).To(ContainSubstring("is not a duration"))
	o.fill("Skew time", "45s")
	o.press("Confirm", "Finish", "shop")
	Expect([]string{o.setting("sso.skew"), o.setting("sso.bindings"), o.setting("backChannel.password")}).To(Equal([]string{"45s", "Artifact", "Set"}))
}

func conflicts(o *operator) {
	e := o.startWizard(asIdP, "sp")
	o.press("Confirm", "Finish")
	o.act("shop", "Modify")
	o.fill("Description", "mine")
	o.press("Confirm")
	mine := o.page.URL

	o.open(e.AdminURL())
	o.act("shop", "Modify")
	o.press("Federation Users")
	o.fill("Groups", "theirs")
	o.press("Confirm", "Finish")

	o.open(mine)
	o.press("Finish")
	Expect(o.page.Status).To(Equal(409))
	Expect(o.text("#conflict")).To(ContainSubstring("nothing was saved"))
	o.press("Review my changes on top of theirs", "Finish", "shop")
	Expect([]string{o.setting("description"), o.setting("users.groups")}).To(Equal([]string{"mine", "theirs"}))
}

func worksByKeyboard(o *operator) {
	const enter, escape = "\r", "\x1b"
	keys := func(text string) { o.page = must(o.session.(browser.Keyboard).Type(o.ctx, text)) }
	tabTo := func(selector, text string) {
		for tabs := 0; !must(o.session.Visible(o.ctx, selector+":focus")); tabs++ {
			Expect(tabs).To(BeNumerically("<", 40), "Tab never reaches %s", selector)
			keys("\t")
		}
		keys(text)
	}
	e := o.startEngine("own")
	o.open(e.AdminLink())
	tabTo("summary", enter+escape)
	Expect(o.page.Has("details[open]")).To(BeFalse())
	keys(enter)
	tabTo("[name=kind]", enter)
	tabTo(o.field("Description"), enter)
	Expect(o.mistake("Name")).To(Equal("A name is required."))
	must(o.session.Wait(o.ctx, o.field("Name")+":focus"))
	keys("shop")
	tabTo(o.field("Or a metadata URL"), e.URL("sp")+"/metadata"+enter)
	Expect(o.step()).To(Equal("Federation Users"), "Enter means Next")
	tabTo("[value=confirm]", enter)
	tabTo("[value=finish]", enter)
	tabTo(rowOf("shop")+"summary", enter)
	tabTo("[href$='/activate']", enter)
	tabTo("#submit", enter)
	Expect(o.state("shop")).To(Equal("ACTIVE"))
}
