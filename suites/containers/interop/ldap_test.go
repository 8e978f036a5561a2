//go:build interop

package interop

import (
	"testing"

	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/browser/browsertest"
	"github.com/fedrig/fedrig/internal/peers"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mockprovisioner"
)

func TestLDAPWithTheEngine(t *testing.T) {
	g, driver, slapd := gomega.NewWithT(t), browsertest.Launch(t), peers.StartSlapd(t)
	config := bothSides()
	config.Users, config.Directories = nil, []engine.Directory{{
		Name: "corp", URL: slapd.URL, StartTLS: true, CA: slapd.Certificate,
		BindDN: peers.AdminDN, Password: peers.AdminPassword, BaseDN: peers.PeopleDN, GroupsDN: peers.GroupsDN,
	}}
	e := startEngine(t, config)
	m := startMocks(t)
	m.trust(t, e.URL("idp"), e.URL("sp"))
	g.Expect(m.provisioner.SetEngine(mockprovisioner.Engine{
		Secret: provisioningSecret, ReturnURL: e.URL("sp") + public + "saml2assertionconsumer",
		LDAP: &mockprovisioner.LDAP{URL: slapd.TLSURL, CA: slapd.Certificate, BindDN: peers.AdminDN, Password: peers.AdminPassword, BaseDN: peers.PeopleDN},
	})).To(gomega.Succeed())
	for _, name := range []string{"alice", "bob"} {
		slapd.Add(t, "uid="+name+","+peers.PeopleDN, map[string]string{
			"objectClass": "inetOrgPerson", "cn": name, "sn": name, "mail": name + "@example.test", "userPassword": name,
		})
	}
	slapd.Add(t, "cn=staff,"+peers.GroupsDN, map[string]string{"objectClass": "groupOfNames", "member": "uid=alice," + peers.PeopleDN})

	start, whoami := e.URL("sp")+public+"saml2authnrequest?ProviderID="+m.idp.EntityID, e.URL("sp")+"/whoami"
	remote, asserting := m.relying(whoami), m.asserting()
	remote.Directory, asserting.Directory = "corp", "corp"
	flow := func(name string, p engine.Partnership, steps func(*testing.T, *gomega.WithT, *browsertest.Visitor)) {
		t.Run(name, func(t *testing.T) {
			apply(t, e, p)
			m.idp.Reset()
			m.provisioner.Reset()
			steps(t, gomega.NewWithT(t), browsertest.NewVisitor(t, driver))
		})
	}

	flow("a known user is not provisioned", remote, func(_ *testing.T, g *gomega.WithT, v *browsertest.Visitor) {
		v.Open(start).LogIn("alice").Sees(aliceAtTheEngine)
		g.Expect(m.provisioner.Arrivals()).To(gomega.BeEmpty())
	})
	flow("remote provisioning", remote, func(t *testing.T, g *gomega.WithT, v *browsertest.Visitor) {
		v.Open(start).LogIn("carol").Finds("#delivered").LogIn("carol").Sees(carolAtTheEngine)
		g.Expect(slapd.Search(t, "(mail=carol@example.test)")).To(gomega.HaveLen(1))
		browsertest.NewVisitor(t, driver).Open(start).LogIn("carol").Sees(carolAtTheEngine)
	})

	linking := remote
	linking.Provisioning, linking.SSO = engine.Provisioning{Type: "local"}, engine.SSO{NameIDFormat: "persistent", AllowCreate: true}
	flow("local linking", linking, func(t *testing.T, g *gomega.WithT, v *browsertest.Visitor) {
		v.Open(start).LogIn("carol").Finds("#login").LogIn("bob").Sees(`"account":"bob"`)
		g.Expect(slapd.Search(t, "(businessCategory=fedrig:*)")).To(gomega.ConsistOf(gomega.HaveField("DN", gomega.HavePrefix("uid=bob,"))))
		g.Expect(m.idp.Enqueue(mockidp.Outcome{User: "carol"})).To(gomega.Succeed())
		browsertest.NewVisitor(t, driver).Open(start).Sees(`"account":"bob"`)
	})

	unprovisioned := remote
	unprovisioned.Provisioning = engine.Provisioning{}
	flow("filter syntax in a login ID stays a value", unprovisioned, func(_ *testing.T, g *gomega.WithT, v *browsertest.Visitor) {
		for _, loginID := range []string{"alice*", "x)(uid=alice", `\61lice@example.test`} {
			g.Expect(m.idp.Enqueue(mockidp.Outcome{User: "alice", NameID: &mockidp.NameID{Value: loginID}})).To(gomega.Succeed())
			v.Open(start).Finds("#error").Sees("user-not-found")
		}
	})

	staffOnly := asserting
	staffOnly.Users.Groups = []string{"staff"}
	flow("login by bind, with attributes and groups", staffOnly, func(t *testing.T, g *gomega.WithT, v *browsertest.Visitor) {
		v.Open(m.sp.URL + "/login").LogIn("alice").Open(m.sp.URL + "/whoami").Sees(alice).Sees("staff")
		g.Expect(browsertest.NewVisitor(t, driver).Open(m.sp.URL + "/login").LogIn("bob").Page.Status).To(gomega.Equal(403))
	})
	t.Run("an empty password never logs in", func(t *testing.T) {
		// A browser would not send the form with its required field empty.
		plain := browser.NewHTTP(browser.Options{})
		defer plain.Close()
		v := browsertest.NewVisitor(t, plain).Open(m.sp.URL + "/login")
		gomega.NewWithT(t).Expect(v.Session.Fill(t.Context(), "[name=username]", "alice")).To(gomega.Succeed())
		v.Rest(v.Session.Click(t.Context(), "#login [type=submit]")).Finds("#login [role=alert]")
	})

	flow("a directory that is down is a server error, and the engine recovers", remote, func(t *testing.T, g *gomega.WithT, v *browsertest.Visitor) {
		g.Expect(m.idp.SetUsers(mockidp.User{Name: "dave"})).To(gomega.Succeed())
		v.Open(start).LogIn("dave").LogIn("dave").Sees(`"account":"dave@`)
		m.provisioner.Reset()

		slapd.Kill(t)
		g.Expect(v.Open(e.URL("sp") + "/readyz").Sees(`"directory corp":"down"`).Page.Status).To(gomega.Equal(503))
		g.Expect(v.Open(start).Sees("server-error").Page.Status).To(gomega.Equal(500))
		slapd.Revive(t)
		v.Open(start).Sees(`"account":"dave@`)
		g.Expect(v.Open(e.URL("sp") + "/readyz").Page.Status).To(gomega.Equal(200))
		g.Expect(m.provisioner.Arrivals()).To(gomega.BeEmpty())
		v.Open(e.URL("sp") + "/metrics").Sees(`fedrig_outcome_seconds_count{outcome="server-error",partnership="mock-idp"} 1`)
	})
}
