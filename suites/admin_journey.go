package suites

import (
	"net/http"

	"github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/sampleapp"
	"github.com/fedrig/fedrig/mockprovisioner"
)

func journeySpecs() []goSpec {
	const covers = "metadata.export metadata.import partnership.wizard partnership.states partnership.active-only"
	const title = "Two engines federate by the pages alone, with remote provisioning, deactivation and a change: "
	return []goSpec{
		adminSpec("journey/saml2", title+"SAML 2.0", covers, func(o *operator) { federates(o, asIdP, asSP, "saml2assertionconsumer") }),
		adminSpec("journey/saml11", title+"SAML 1.1", covers+" metadata.saml11", func(o *operator) { federates(o, asProducer, asConsumer, "samlcc") }),
	}
}

// federates has carol, who is known at home alone, reach an application at the shop.
func federates(o *operator, assertingKind, relyingKind, consumerPath string) {
	const secret, token = "shared with the provisioner", "for-the-users-api"
	home, shop := o.startEngine("home", "carol"), o.startEngine("shop")
	provisioner := must(mockprovisioner.Start(mockprovisioner.Config{Host: "accounts.shop.localhost", Engine: mockprovisioner.Engine{
		Secret: secret, Token: token,
		UsersAPI: shop.URL("sp") + "/affwebservices/provisioning/users", ReturnURL: shop.URL("sp") + "/affwebservices/public/" + consumerPath,
	}}))
	ginkgo.DeferCleanup(provisioner.Close)
	app := must(sampleapp.Start(sampleapp.Config{Host: "app.shop.localhost"}))
	ginkgo.DeferCleanup(app.Close)
	app.Configure(sampleapp.Settings{EngineURL: shop.URL("sp"), Secret: secret})

	ginkgo.By("exporting from the first engine")
	o.open(home.AdminLink())
	o.createUnfinished(assertingKind, "shop")
	fromHome, signer := o.export("shop", "Validity duration", "24h", "Sign the file with", "spare"), o.certificate("spare")

	ginkgo.By("importing in the second, and finishing the wizard")
	o.open(shop.AdminLink())
	o.preview(fromHome, signer)
	Expect(o.text("#signature")).To(ContainSubstring("is valid"))
	Expect(o.texts("option")).To(Equal([]string{relyingKind}))
	o.fill("Partnership name", "home")
	o.press("Create the partnership", "Application Integration")
	o.fill("Target", app.URL+"/first", "Redirect mode", "Open-format cookie", "Application secret", secret,
		"Provisioning type", "Remote", "Provisioning server URL", provisioner.URL+"/", "Provisioning secret", secret, "Users API token", token)
	o.press("Next", "Finish")
	o.move("home", "Activate", "ACTIVE")
	fromShop := o.export("home")

	ginkgo.By("giving the first engine its partner")
	o.open(home.AdminURL())
	o.act("shop", "Modify")
	o.upload("Or a metadata file", fromShop)
	o.press("Confirm", "Finish")
	o.move("shop", "Activate", "ACTIVE")

	ginkgo.By("signing in")
	link := o.link(home, "shop")
	o.press("Try")
	o.logIn("carol")
	Expect(o.page.URL).To(HavePrefix(provisioner.URL))
	o.logIn("carol")
	Expect([]string{o.page.URL, o.text("#user")}).To(Equal([]string{app.URL + "/first", "carol@example.test"}))

	ginkgo.By("being refused once it is deactivated")
	o.open(shop.AdminURL())
	o.move("home", "Deactivate", "INACTIVE")
	o.open(link)
	Expect(o.page.URL).To(HavePrefix(shop.URL("sp")))
	Expect(o.page.Status).To(Equal(http.StatusForbidden))

	ginkgo.By("modifying it, with its secrets kept, and activating it again")
	o.open(shop.AdminURL())
	o.act("home", "Modify")
	o.press("Application Integration")
	o.fill("Target", app.URL+"/second")
	o.press("Next", "Finish")
	o.move("home", "Activate", "ACTIVE")
	o.forgetUser()
	o.open(link)
	o.logIn("carol")
	Expect([]string{o.page.URL, o.text("#user")}).To(Equal([]string{app.URL + "/second", "carol@example.test"}))
	Expect(provisioner.Arrivals()).To(HaveLen(1))
}
