package demo_test

import (
	"net/http"
	"testing"

	"github.com/PuerkitoBio/goquery"
	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/demo"
)

type visitor struct {
	*WithT
	t *testing.T
	browser.Session
	home string
}

func start(t *testing.T) func(*testing.T) visitor {
	g := NewWithT(t)
	running, err := demo.Start(t.Context(), 0, engine.Config{DataDir: t.TempDir()})
	g.Expect(err).NotTo(HaveOccurred())
	t.Cleanup(func() { g.Expect(running.Close()).To(Succeed()) })
	driver, err := browser.Launch(t.Context(), browser.Options{})
	g.Expect(err).NotTo(HaveOccurred())
	t.Cleanup(driver.Close)
	return func(t *testing.T) visitor {
		session, err := driver.NewSession(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(session.Close)
		return visitor{NewWithT(t), t, session, running.Home}
	}
}

func (v visitor) must(page *browser.Page, err error) *browser.Page {
	v.t.Helper()
	v.Expect(err).NotTo(HaveOccurred())
	return page
}

func (v visitor) click(id string) *browser.Page {
	v.t.Helper()
	v.must(v.Open(v.t.Context(), v.home))
	return v.must(v.Click(v.t.Context(), "#"+id))
}

func TestTheHomePage(t *testing.T) {
	visit := start(t)
	t.Run("one click provisions carol, once, and one click resets", func(t *testing.T) {
		v := visit(t)
		viaProvisioner := func() bool {
			before := len(v.Hops())
			page := v.click("provision")
			v.Expect(page.Find("#application #user").Text()).To(Equal("carol@example.test"), page.Text())
			met, _ := ContainElement(HaveField("URL", ContainSubstring("//prov.rp.localhost"))).Match(v.Hops()[before:])
			return met
		}
		v.Expect(viaProvisioner()).To(BeTrue())
		v.Expect(viaProvisioner()).To(BeFalse())
		v.Expect(v.click("reset").Text()).To(ContainSubstring("carol is unknown again"))
		v.Expect(viaProvisioner()).To(BeTrue())
		v.click("reset")
	})

	const app, mock = "Signed in as alice@example.test", "alice@example.test"
	ends := map[string]string{
		"sp-post": app, "sp-artifact": app, "sp-unsolicited": app, "sp-force": app, "sp-saml11": app, "sp-saml11-artifact": app,
		"sp-passive": "unaccepted-credential", "sp-logout": "You are logged out", "idp-logout": "You are logged out",
		"idp-post": mock, "idp-artifact": mock, "idp-unsolicited": mock, "idp-unsolicited-artifact": mock, "idp-force": mock,
		"idp-saml11": mock, "idp-saml11-artifact": mock, "idp-passive": "NoPassive",
		"provision-by-hand": "carol@example.test", "provision-slow": "wait",
		"fail-not-found": "/failure/user-not-found", "fail-expired": "unaccepted-credential", "fail-key": "unaccepted-credential",
		"fail-unreadable": "invalid-message",
	}
	first := visit(t)
	first.must(first.Open(t.Context(), first.home)).Find(".flows a:not(#provision)").Each(func(_ int, link *goquery.Selection) {
		id := link.AttrOr("id", "")
		t.Run(id, func(t *testing.T) {
			v := visit(t)
			v.Expect(ends).To(HaveKey(id))
			page := v.click(id)
			if page.Has("#login [name=password]") {
				v.Expect(v.Fill(t.Context(), "#login [name=username]", "alice")).To(Succeed())
				v.Expect(v.Fill(t.Context(), "#login [name=password]", "alice")).To(Succeed())
				page = v.must(v.Click(t.Context(), "#login button"))
			}
			v.Expect(page.Text()).To(ContainSubstring(ends[id]))
			v.Expect(page.Status).To(BeNumerically("<", http.StatusInternalServerError))
		})
	})
}
