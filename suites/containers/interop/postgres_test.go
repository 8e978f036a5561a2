//go:build interop

package interop

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/browser/browsertest"
	"github.com/fedrig/fedrig/internal/peers"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mockprovisioner"
)

func TestPostgresWithTwoEngines(t *testing.T) {
	driver, postgres, m, c := browsertest.Launch(t), peers.StartPostgres(t), startMocks(t), newCluster(t)
	whoami, consumer := c.sp+"/whoami", c.sp+public+"saml2assertionconsumer"
	start := c.sp + public + "saml2authnrequest?ProviderID=" + m.idp.EntityID
	c.start(postgres.NewDatabase(t), m.asserting(), m.relying(whoami))
	a, b := c.replicas[0], c.replicas[1]
	m.trust(t, c.idp, c.sp)
	gomega.NewWithT(t).Expect(m.provisioner.SetEngine(mockprovisioner.Engine{
		Secret: provisioningSecret, Token: provisioningToken, ReturnURL: consumer, UsersAPI: c.sp + "/affwebservices/provisioning/users",
	})).To(gomega.Succeed())

	// A replica that a flow starts again must outlive that flow.
	restart := func(r *replica) { r.launch(t)() }
	flow := func(name string, steps func(*testing.T, *gomega.WithT, *browsertest.Visitor)) {
		t.Run(name, func(t *testing.T) {
			c.route(a, b)
			m.idp.Reset()
			steps(t, gomega.NewWithT(t), browsertest.NewVisitor(t, driver))
		})
	}
	unsolicited := func(v *browsertest.Visitor) string {
		return v.Open(m.idp.SignOnURL(mockidp.SignOn{Binding: mockidp.POST})).LogIn("alice").Sees(aliceAtTheEngine).Carried("SAMLResponse")
	}
	replayIsRefused := func(t *testing.T, response string) {
		v := browsertest.NewVisitor(t, driver)
		v.Rest(v.Session.Post(t.Context(), consumer, url.Values{"SAMLResponse": {response}})).Finds("#error").Sees("replay")
	}

	for field, binding := range map[string]string{"SAMLResponse": byPOST, "SAMLart": byArtifact} {
		flow("relying, with "+field, func(_ *testing.T, g *gomega.WithT, v *browsertest.Visitor) {
			v.Open(start + binding).LogIn("alice").Sees(aliceAtTheEngine).Carried(field)
			v.Open(whoami).Sees(aliceAtTheEngine)
			v.Open(c.sp + public + "saml2slo").Finds("#logout[data-status=success]")
			for range c.replicas {
				g.Expect(v.Open(whoami).Page.Status).To(gomega.Equal(401))
			}
			v.Open(start).Finds("[name=password]")
		})
		flow("asserting, with "+field, func(_ *testing.T, g *gomega.WithT, v *browsertest.Visitor) {
			v.Open(c.idp + public + "saml2sso?SPID=" + m.sp.EntityID + binding).LogIn("alice").Carried(field)
			v.Open(m.sp.URL + "/whoami").Sees(alice).Open(m.sp.URL + "/logout")
			g.Expect(v.Open(m.sp.URL + "/whoami").Page.Status).To(gomega.Equal(401))
			for range c.replicas {
				v.Open(m.sp.URL + "/login").Finds("#login")
			}
		})
	}
	flow("provisioning", func(_ *testing.T, _ *gomega.WithT, v *browsertest.Visitor) {
		v.Open(start).LogIn("carol").Finds("#delivered").LogIn("carol").Sees(carolAtTheEngine)
	})
	flow("an assertion used on one is refused on the other", func(t *testing.T, _ *gomega.WithT, v *browsertest.Visitor) {
		c.route(a)
		response := unsolicited(v)
		c.route(b)
		replayIsRefused(t, response)
	})
	flow("a deactivation on one holds on the other", func(_ *testing.T, g *gomega.WithT, v *browsertest.Visitor) {
		c.route(b)
		v.Open(start)
		g.Expect(a.status("admin", http.MethodPost, "/api/partnerships/mock-idp/deactivate")).To(gomega.Equal(200))
		g.Expect(v.LogIn("alice").Page.Status).To(gomega.Equal(403))
		g.Expect(a.status("admin", http.MethodPost, "/api/partnerships/mock-idp/activate")).To(gomega.Equal(200))
		v.Open(start).Sees(aliceAtTheEngine)
	})

	flow("replicas are killed in the middle of a flow", func(t *testing.T, g *gomega.WithT, v *browsertest.Visitor) {
		g.Expect(m.idp.SetUsers(mockidp.User{Name: "dave"})).To(gomega.Succeed())
		c.route(a)
		v.Open(start)
		a.kill(t)
		c.route(b)
		v.LogIn("dave").Finds("#delivered")
		b.kill(t)
		restart(a)
		c.route(a)
		v.LogIn("dave").Sees(`"account":"dave@`)
		restart(b)
		c.route(b)
		v.Open(whoami).Sees(`"account":"dave@`)
	})
	flow("PostgreSQL is killed in the middle of a flow", func(t *testing.T, g *gomega.WithT, v *browsertest.Visitor) {
		g.Expect(m.idp.SetUsers(mockidp.User{Name: "alice"}, mockidp.User{Name: "erin"})).To(gomega.Succeed())
		g.Expect(m.idp.SetRules(mockidp.Rule{Outcome: mockidp.Outcome{ValidFor: mockidp.Duration(time.Hour)}})).To(gomega.Succeed())
		response := unsolicited(v)
		pending := browsertest.NewVisitor(t, driver).Open(start).LogIn("erin").Finds("#delivered")

		postgres.Kill(t)
		for _, r := range c.replicas {
			g.Expect(r.status("sp", http.MethodGet, "/readyz")).To(gomega.Equal(503))
		}
		g.Expect(v.Open(start).Sees("server-error").Page.Status).To(gomega.Equal(500))
		postgres.Revive(t)
		for _, r := range c.replicas {
			g.Eventually(r.status, 30*time.Second).WithArguments("sp", http.MethodGet, "/readyz").Should(gomega.Equal(200))
		}

		v.Open(whoami).Sees(aliceAtTheEngine)
		pending.LogIn("erin").Sees(`"account":"erin@`)
		replayIsRefused(t, response)
	})
}
