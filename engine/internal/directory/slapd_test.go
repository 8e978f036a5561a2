//go:build interop

package directory_test

import (
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/engine/internal/directory/directorytest"
	"github.com/fedrig/fedrig/internal/peers"
)

func TestLDAPDirectory(t *testing.T) {
	server := peers.StartSlapd(t)
	config := directory.LDAPConfig{URL: server.URL, BindDN: peers.AdminDN, Password: peers.AdminPassword, BaseDN: peers.PeopleDN, GroupsDN: peers.GroupsDN}
	d := openLDAP(t, config)
	create := func(t *testing.T, name string) directory.User {
		g := gomega.NewWithT(t)
		g.Expect(d.Create(t.Context(), directory.User{Name: name}, "password")).To(gomega.Succeed())
		user, err := d.Authenticate(t.Context(), name, "password")
		g.Expect(user, err).To(gomega.HaveField("Name", name))
		return user
	}

	t.Run("contract", func(t *testing.T) { directorytest.Run(t, d) })

	t.Run("a name with DN and filter syntax has its groups", func(t *testing.T) {
		g, user := gomega.NewWithT(t), create(t, `Ödön, *(jr)+\x`)
		for i := range 501 {
			server.Add(t, fmt.Sprintf("cn=group %d,%s", i, peers.GroupsDN), map[string]string{"objectClass": "groupOfNames", "member": user.DN})
		}
		g.Expect(d.Lookup(t.Context(), user.Name)).To(gomega.HaveField("Groups", gomega.And(gomega.HaveLen(501), gomega.ContainElement("group 500"))))
	})

	t.Run("racing writers agree on one identifier", func(t *testing.T) {
		g, scope := gomega.NewWithT(t), directory.Scope{Side: "asserting", IdP: "idp", SP: "sp"}
		create(t, "racer")
		stands := make([]string, 10)
		var writers sync.WaitGroup
		for i := range stands {
			writers.Go(func() { stands[i], _ = d.AddLink(t.Context(), "racer", scope, fmt.Sprint("id", i)) })
		}
		writers.Wait()
		g.Expect(slices.Compact(stands)).To(gomega.ConsistOf(gomega.HavePrefix("id")))

		create(t, "latecomer")
		_, err := d.AddLink(t.Context(), "latecomer", scope, stands[0])
		g.Expect(err).To(gomega.MatchError(directory.ErrNotFound))
		g.Expect(d.Linked(t.Context(), scope, stands[0])).To(gomega.HaveField("Name", "racer"))
	})

	for name, address := range map[string]string{"ldaps": server.TLSURL, "starttls": server.URL} {
		t.Run(name, func(t *testing.T) {
			g, secure := gomega.NewWithT(t), config
			secure.URL, secure.StartTLS = address, name == "starttls"
			g.Expect(openLDAP(t, secure).Ping(t.Context())).To(gomega.MatchError(gomega.ContainSubstring("certificate")))
			secure.CA = server.Certificate
			create(t, name)
			g.Expect(openLDAP(t, secure).Authenticate(t.Context(), name, "password")).To(gomega.HaveField("Name", name))
		})
	}

	t.Run("a wrong service password is no wrong login", func(t *testing.T) {
		wrong := config
		wrong.Password = "stale"
		_, err := openLDAP(t, wrong).Authenticate(t.Context(), "dana", "dana-password")
		gomega.NewWithT(t).Expect(err).To(gomega.MatchError(gomega.ContainSubstring("binding to")))
	})

	t.Run("the first call after a restart reconnects", func(t *testing.T) {
		create(t, "survivor")
		server.Kill(t)
		server.Revive(t)
		gomega.NewWithT(t).Expect(d.Lookup(t.Context(), "survivor")).To(gomega.HaveField("Name", "survivor"))
	})
}
