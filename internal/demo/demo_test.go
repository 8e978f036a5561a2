package demo_test

import (
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/browser/browsertest"
	"github.com/fedrig/fedrig/internal/demo"
)

func TestTheHomePage(t *testing.T) {
	running, err := demo.Start(t.Context(), 0, engine.Config{DataDir: t.TempDir()})
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	defer running.Close()
	driver := browsertest.Launch(t)
	click := func(v *browsertest.Visitor, id string) *browsertest.Visitor {
		return v.Rest(v.Open(running.Home).Session.Click(t.Context(), "#"+id))
	}

	t.Run("one click provisions carol, once, and one click resets", func(t *testing.T) {
		g, v := NewWithT(t), browsertest.NewVisitor(t, driver)
		viaProvisioner := func() bool {
			before := len(v.Session.Hops())
			click(v, "provision").Sees("Signed in as carol@example.test")
			return slices.ContainsFunc(v.Session.Hops()[before:], func(hop browser.Hop) bool { return strings.HasPrefix(hop.URL, running.Provisioner) })
		}
		g.Expect(viaProvisioner()).To(BeTrue())
		g.Expect(viaProvisioner()).To(BeFalse())
		click(v, "reset").Sees("carol is unknown again")
		g.Expect(viaProvisioner()).To(BeTrue())
		click(v, "reset")
	})

	t.Run("a scripted failure is over once the user is back", func(t *testing.T) {
		v := browsertest.NewVisitor(t, driver)
		click(v, "fail-not-found")
		click(v, "sp-force").LogIn("carol").LogIn("carol").Sees("Signed in as carol@example.test")
		click(v, "reset")
	})

	const app, mock = "Signed in as alice@example.test", "alice@example.test"
	ends := map[string]string{
		"sp-post": app, "sp-artifact": app, "sp-unsolicited": app, "sp-unsolicited-artifact": app, "sp-force": app,
		"sp-saml11": app, "sp-saml11-artifact": app, "sp-passive": "unaccepted-credential", "sp-logout": "You are logged out",
		"idp-post": mock, "idp-artifact": mock, "idp-unsolicited": mock, "idp-unsolicited-artifact": mock, "idp-force": mock,
		"idp-saml11": mock, "idp-saml11-artifact": mock, "idp-passive": "NoPassive", "idp-logout": "You are logged out",
		"provision-by-hand": "carol@example.test", "provision-slow": "wait",
		"fail-not-found": "/failure/user-not-found", "fail-expired": "unaccepted-credential", "fail-key": "unaccepted-credential",
		"fail-unreadable": "invalid-message",
	}
	links := browsertest.NewVisitor(t, driver).Open(running.Home).Page.Find(".flows a:not(#provision)")
	NewWithT(t).Expect(links.Length()).To(Equal(len(ends)))
	for _, link := range links.EachIter() {
		id := link.AttrOr("id", "")
		t.Run(id, func(t *testing.T) {
			NewWithT(t).Expect(ends).To(HaveKey(id))
			v := click(browsertest.NewVisitor(t, driver), id)
			if v.Page.Has("#login [name=password]") && id != "provision-by-hand" {
				v.LogIn("alice")
			}
			v.Sees(ends[id])
		})
	}
}
