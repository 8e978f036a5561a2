package suites

import (
	"net/http"

	. "github.com/onsi/gomega"
)

func stateSpecs() []goSpec {
	return []goSpec{
		adminSpec("states/actions", "Each state offers its own actions, behind a confirmation, and the list shows the new state", "partnership.states", offersActions),
		adminSpec("states/active-only", "A partnership that is deactivated in the middle of a flow refuses it, and Transactions says why", "partnership.active-only", refusesUnlessActive),
		adminSpec("states/locked", "Pages that were opened earlier can neither change nor delete an ACTIVE partnership", "partnership.locked", locksWhileActive),
		adminSpec("users/federation-users", "Federation Users admits the users and groups that it names, and refuses others", "partnership.federation-users", limitsUsers),
		adminSpec("users/added", "A user who is added in the pages signs on with a key that was made there, until deleted", "", addsUserAndKey),
	}
}

func offersActions(o *operator) {
	e := o.startEngine("own")
	o.open(e.AdminLink())
	expect := func(state string, actions ...string) {
		Expect(o.state("shop")).To(Equal(state))
		Expect(o.offered("shop")).To(ConsistOf(append(actions, "View", "Export Metadata", "Save as YAML")))
	}
	o.press("Create Partnership", asIdP)
	o.fill("Name", "shop")
	o.press("Confirm")
	Expect(o.text("#incomplete")).To(ContainSubstring("INCOMPLETE"))
	o.press("Finish")
	expect("INCOMPLETE", "Modify", "Delete")

	o.act("shop", "Modify")
	o.upload("Or a metadata file", must(e.Metadata(o.ctx, "sp")))
	o.press("Confirm", "Finish")
	o.act("shop", "Activate")
	o.press("Cancel")
	expect("DEFINED", "Modify", "Activate", "Delete")

	o.move("shop", "Activate", "ACTIVE")
	expect("ACTIVE", "Deactivate")
	o.move("shop", "Deactivate", "INACTIVE")
	expect("INACTIVE", "Modify", "Activate", "Delete")
	o.move("shop", "Delete", "")
	Expect(o.text("#notice")).To(Equal("shop was deleted."))
}

func refusesUnlessActive(o *operator) {
	e := o.startFederation()
	link := o.link(e, "from-idp")
	o.press("Try")
	login := o.page.URL
	o.open(e.AdminURL())
	o.move("from-idp", "Deactivate", "INACTIVE")

	o.open(login)
	o.logIn("alice")
	Expect(o.page.URL).To(HavePrefix(e.URL("sp")))
	Expect(o.page.Status).To(Equal(http.StatusForbidden))
	transaction := o.text("#transaction")
	o.open(link)
	Expect(o.page.Status).To(Equal(http.StatusForbidden))
	o.open(e.URL("sp") + "/whoami")
	Expect(o.page.Status).To(Equal(http.StatusUnauthorized))

	o.open(e.AdminURL())
	o.press("Transactions")
	Expect(o.text("[data-id='" + transaction + "'] .failed")).To(And(ContainSubstring("from-idp"), ContainSubstring("active")))
	o.press("Partnerships")
	o.move("from-idp", "Activate", "ACTIVE")
	o.open(link)
	Expect(o.text("#user")).To(Equal("alice@example.test"))
}

func locksWhileActive(o *operator) {
	e := o.startFederation()
	o.move("to-sp", "Deactivate", "INACTIVE")
	o.act("to-sp", "Delete")
	deletion := o.page.URL
	o.press("Cancel")
	o.act("to-sp", "Modify")
	o.fill("Description", "changed")
	o.press("Confirm")
	confirm := o.page.URL
	o.open(e.AdminURL())
	o.move("to-sp", "Activate", "ACTIVE")
	Expect(o.offered("to-sp")).NotTo(ContainElement(BeElementOf("Modify", "Delete")))

	for address, button := range map[string]string{confirm: "Finish", deletion: "Delete"} {
		o.open(address)
		o.press(button)
		Expect(o.page.Status).To(Equal(http.StatusConflict))
		Expect(o.text("[role=alert]")).To(ContainSubstring("deactivate it first"))
	}
	o.press("Partnerships", "to-sp")
	Expect([]string{o.text("h1 .state"), o.setting("description")}).To(Equal([]string{"ACTIVE", "Not set"}))
}

// reconfigure changes one step of an active partnership, from the list.
func (o *operator) reconfigure(name, step string, labelsAndValues ...string) {
	o.move(name, "Deactivate", "INACTIVE")
	o.act(name, "Modify")
	o.press(step)
	o.fill(labelsAndValues...)
	o.press("Confirm", "Finish")
	o.move(name, "Activate", "ACTIVE")
}

func limitsUsers(o *operator) {
	e := o.startFederation()
	o.reconfigure("to-sp", "Federation Users", "Users", "nobody\ncarol", "Groups", "staff")
	link := o.link(e, "to-sp")
	for user, status := range map[string]int{"alice": http.StatusOK, "bob": http.StatusForbidden, "carol": http.StatusOK} {
		o.forgetUser()
		o.open(link)
		o.logIn(user)
		Expect(o.page.Status).To(Equal(status), user)
		Expect(o.text("#user") == user+"@example.test").To(Equal(status == http.StatusOK), user)
	}
}

func addsUserAndKey(o *operator) {
	e := o.startFederation()
	o.press("Keys", "Add a key")
	o.fill("Alias", "next", "Kind of key to make", "ECDSA P-256")
	o.press("Add key")
	o.click(rowOf("next") + "a")
	certificate := o.downloaded("next.pem")
	o.press("Users", "Add a user")
	o.fill("User name", "dana", "Password", "dana", "Attributes", "mail = dana@example.test")
	o.press("Add user", "Partnerships")
	o.reconfigure("to-sp", "Signature and Encryption", "Signing key", "next")

	link := o.link(e, "to-sp")
	o.press("Try")
	o.logIn("dana")
	Expect(o.text("#condition")).To(Equal("unaccepted-credential"), "the relying side does not know the new key yet")
	o.open(e.AdminURL())
	o.reconfigure("from-idp", "Signature and Encryption", "More partner certificates", string(certificate))
	o.open(link)
	Expect(o.text("#user")).To(Equal("dana@example.test"))

	o.open(e.AdminURL() + "/users")
	o.click(rowOf("dana")+"a", "#submit")
	Expect(o.texts("#users .name")).To(Equal([]string{"alice", "bob", "carol"}))
}
