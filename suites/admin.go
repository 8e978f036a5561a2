package suites

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/PuerkitoBio/goquery"
	"github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"golang.org/x/crypto/bcrypt"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/keys"
)

// goSpecs returns the specs of the administration pages. Each starts engines of its own.
func goSpecs() []goSpec {
	return slices.Concat(wizardSpecs(), stateSpecs(), metadataSpecs(), journeySpecs())
}

// adminSpec takes the ids of the rules that it covers with spaces between them.
func adminSpec(id, title, covers string, run func(*operator)) goSpec {
	return goSpec{id: "admin/" + id, title: title, covers: strings.Fields(covers), needsBrowser: true, run: func(ctx context.Context, session browser.Session) {
		run(&operator{ctx: ctx, session: session})
	}}
}

// An operator is an administrator at a browser. Any action that fails ends the spec.
type operator struct {
	ctx     context.Context
	session browser.Session
	page    *browser.Page
}

// startEngine runs an engine with an idp and an sp entity, whose entity IDs and hosts hold its name. Its keys
// are ECDSA, which take no time to make. Each user's password is their name, and alice alone is staff.
func (o *operator) startEngine(name string, users ...string) *engine.Engine {
	ginkgo.GinkgoHelper()
	config := engine.Config{Admin: &engine.Admin{}, Entities: []engine.Entity{
		{Name: "idp", Side: "asserting", EntityID: "urn:" + name + ":idp", BaseURL: "http://" + name + "-idp.localhost:0"},
		{Name: "sp", Side: "relying", EntityID: "urn:" + name + ":sp", BaseURL: "http://fed." + name + ".localhost:0", CookieDomain: name + ".localhost"},
	}}
	for _, alias := range []string{"idp", "sp", "spare"} {
		config.Keys = append(config.Keys, engine.Key{Alias: alias, Kind: keys.ECDSA})
	}
	for _, user := range users {
		hash := must(bcrypt.GenerateFromPassword([]byte(user), bcrypt.MinCost))
		account := engine.User{Name: user, PasswordHash: string(hash), Attributes: engine.Attributes{"mail": {user + "@example.test"}}}
		if user == "alice" {
			account.Groups = []string{"staff"}
		}
		config.Users = append(config.Users, account)
	}
	running := must(engine.Start(o.ctx, config))
	ginkgo.DeferCleanup(running.Close)
	return running
}

// startFederation opens the pages of an engine whose two entities are active partners: to-sp asserts, and from-idp relies.
func (o *operator) startFederation() *engine.Engine {
	ginkgo.GinkgoHelper()
	e := o.startEngine("own", "alice", "bob", "carol")
	Expect(e.Apply(o.ctx,
		engine.Partnership{Name: "to-sp", Side: "asserting", Partner: engine.Partner{Metadata: e.URL("sp") + "/metadata"}},
		engine.Partnership{Name: "from-idp", Side: "relying", Partner: engine.Partner{Metadata: e.URL("idp") + "/metadata"}},
	)).To(Succeed())
	o.open(e.AdminLink())
	return e
}

func (o *operator) open(address string) {
	ginkgo.GinkgoHelper()
	o.page = must(o.session.Open(o.ctx, address))
}

// click clicks each selector in turn.
func (o *operator) click(selectors ...string) {
	ginkgo.GinkgoHelper()
	for _, selector := range selectors {
		o.page = must(o.session.Click(o.ctx, selector))
	}
}

// press clicks the links, buttons or labels with those texts in turn.
func (o *operator) press(texts ...string) {
	ginkgo.GinkgoHelper()
	for _, text := range texts {
		o.click("text=" + text)
	}
}

// field finds a control by its label, as a user does.
func (o *operator) field(label string) string {
	ginkgo.GinkgoHelper()
	found := o.page.Find("label[for]").FilterFunction(func(_ int, s *goquery.Selection) bool { return s.Text() == label })
	Expect(found.Length()).To(Equal(1), "fields labelled %q on: %s", label, o.page.Text())
	return fmt.Sprintf("[id=%q]", found.AttrOr("for", ""))
}

// fill takes labels and values in turn.
func (o *operator) fill(labelsAndValues ...string) {
	ginkgo.GinkgoHelper()
	for pair := range slices.Chunk(labelsAndValues, 2) {
		succeed(o.session.Fill(o.ctx, o.field(pair[0]), pair[1]))
	}
}

func (o *operator) upload(label string, content []byte) {
	ginkgo.GinkgoHelper()
	folder := must(os.MkdirTemp("", "fedrig-upload-"))
	ginkgo.DeferCleanup(os.RemoveAll, folder)
	path := filepath.Join(folder, "upload")
	Expect(os.WriteFile(path, content, 0o600)).To(Succeed())
	succeed(o.session.Upload(o.ctx, o.field(label), path))
}

func (o *operator) downloaded(name string) []byte {
	ginkgo.GinkgoHelper()
	Expect(o.page.Download).NotTo(BeNil(), o.page.Text())
	Expect(o.page.Download.Name).To(Equal(name))
	return o.page.Download.Data
}

func (o *operator) texts(selector string) []string {
	return o.page.Find(selector).Map(func(_ int, s *goquery.Selection) string { return strings.Join(strings.Fields(s.Text()), " ") })
}

func (o *operator) text(selector string) string { return strings.Join(o.texts(selector), "\n") }

// value returns what the server put in a text field.
func (o *operator) value(label string) string {
	ginkgo.GinkgoHelper()
	control := o.page.Find(o.field(label))
	return control.AttrOr("value", control.Text())
}

// mistake returns the error that a field names as its own.
func (o *operator) mistake(label string) string {
	ginkgo.GinkgoHelper()
	id, _, _ := strings.Cut(o.page.Find(o.field(label)+"[aria-invalid]").AttrOr("aria-describedby", ""), " ")
	return o.text(fmt.Sprintf("[id=%q]", id))
}

func (o *operator) visible(label string) bool {
	ginkgo.GinkgoHelper()
	return must(o.session.Visible(o.ctx, o.field(label)))
}

// setting returns what Confirm or a partnership's page shows for a path.
func (o *operator) setting(path string) string { return o.text(fmt.Sprintf("dd[data-field=%q]", path)) }

func rowOf(name string) string { return fmt.Sprintf("tr[data-name=%q] ", name) }

func (o *operator) state(name string) string { return o.text(rowOf(name) + ".state") }

func (o *operator) offered(name string) []string {
	return o.texts(rowOf(name) + ".menu a, " + rowOf(name) + ".menu button")
}

// act picks from the Actions menu of a row in the list.
func (o *operator) act(name, action string) {
	ginkgo.GinkgoHelper()
	o.click(rowOf(name)+"summary", "text="+action)
}

// move activates or deactivates from the list, and confirms.
func (o *operator) move(name, action, state string) {
	ginkgo.GinkgoHelper()
	o.act(name, action)
	Expect(o.text("h1")).To(Equal(action + " " + name + "?"))
	o.press(action)
	Expect(o.state(name)).To(Equal(state), o.page.Text())
}

// link returns the first sign-on link on a partnership's page, and leaves the browser there.
func (o *operator) link(e *engine.Engine, name string) string {
	ginkgo.GinkgoHelper()
	o.open(e.AdminURL())
	o.click(rowOf(name) + "a.name")
	Expect(o.texts("#links code")).NotTo(BeEmpty())
	return o.texts("#links code")[0]
}

func (o *operator) logIn(user string) {
	ginkgo.GinkgoHelper()
	succeed(o.session.Fill(o.ctx, "[name=username]", user))
	succeed(o.session.Fill(o.ctx, "[name=password]", user))
	o.click("form button")
}

// forgetUser drops the cookies of every party, and keeps the administrator's.
func (o *operator) forgetUser() {
	ginkgo.GinkgoHelper()
	for _, cookie := range must(o.session.Cookies(o.ctx)) {
		if cookie.Domain != "localhost" {
			cookie.MaxAge = -1
			succeed(o.session.SetCookie(o.ctx, cookie))
		}
	}
}
