// Package directorytest is the contract that every directory keeps.
package directorytest

import (
	"testing"

	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine/internal/directory"
)

// Run checks a directory that has no users named dana, erin or frank.
func Run(t *testing.T, d directory.Directory) {
	g := gomega.NewWithT(t)
	g.Expect(d.Ping(t.Context())).To(gomega.Succeed())
	for _, user := range []directory.User{
		{Name: "dana", Attributes: directory.Attributes{"mail": {"dana@example.test"}, "title": {"twin"}, "description": {`a*(b)\c é`}}},
		{Name: "erin", Attributes: directory.Attributes{"mail": {"erin@example.test"}, "title": {"twin"}}},
	} {
		g.Expect(d.Create(t.Context(), user, user.Name+"-password")).To(gomega.Succeed())
	}
	g.Expect(d.Create(t.Context(), directory.User{Name: "frank"}, "")).To(gomega.Succeed())
	g.Expect(d.Create(t.Context(), directory.User{Name: "dana"}, "other")).To(gomega.MatchError(directory.ErrExists))

	t.Run("login", func(t *testing.T) { login(t, d) })
	t.Run("search", func(t *testing.T) { search(t, d) })
	t.Run("links", func(t *testing.T) { links(t, d) })
}

func named(name string) gomega.OmegaMatcher { return gomega.HaveField("Name", name) }

func login(t *testing.T, d directory.Directory) {
	g := gomega.NewWithT(t)
	user, err := d.Authenticate(t.Context(), "dana", "dana-password")
	g.Expect(user, err).To(named("dana"))
	g.Expect(user.Attributes.Get("MAIL")).To(gomega.ConsistOf("dana@example.test"))
	for _, wrong := range [][2]string{{"dana", "other"}, {"dana", ""}, {"frank", ""}, {"frank", "x"}, {"nobody", "x"}, {"d*", "dana-password"}, {"", ""}, {"\x00\xff", "x"}} {
		_, err := d.Authenticate(t.Context(), wrong[0], wrong[1])
		g.Expect(err).To(gomega.MatchError(directory.ErrCredentials), "%q", wrong)
	}
}

func search(t *testing.T, d directory.Directory) {
	g, ctx := gomega.NewWithT(t), t.Context()
	g.Expect(d.Lookup(ctx, "erin")).To(named("erin"))
	_, err := d.Lookup(ctx, "nobody")
	g.Expect(err).To(gomega.MatchError(directory.ErrNotFound))

	g.Expect(d.CheckSearch("mail=%s")).To(gomega.Succeed())
	g.Expect(d.CheckSearch("((mail=%s")).NotTo(gomega.Succeed())
	g.Expect(d.Search(ctx, "mail=%s", "Dana@Example.test")).To(gomega.ConsistOf(named("dana")))
	g.Expect(d.Search(ctx, "(mail=%s@example.test)", "erin")).To(gomega.ConsistOf(named("erin")))
	g.Expect(d.Search(ctx, "uid=%s", "frank")).To(gomega.ConsistOf(named("frank")))
	g.Expect(d.Search(ctx, "title=%s", "twin")).To(gomega.HaveLen(2))
	g.Expect(d.Search(ctx, "description=%s", `a*(b)\c é`)).To(gomega.ConsistOf(named("dana")))
	for _, value := range []string{"*", "dana*", "%", "x)(uid=dana", `\2a`, "' OR 1=1 --"} {
		g.Expect(d.Search(ctx, "mail=%s", value)).To(gomega.BeEmpty(), "%q stays a value", value)
	}
}

func links(t *testing.T, d directory.Directory) {
	g, ctx := gomega.NewWithT(t), t.Context()
	scope := directory.Scope{Side: "relying", IdP: "urn:idp", SP: "urn:sp"}
	_, err := d.LinkOf(ctx, "dana", scope)
	g.Expect(err).To(gomega.MatchError(directory.ErrNotFound))
	g.Expect(d.AddLink(ctx, "dana", scope, "First*")).To(gomega.Equal("First*"))
	g.Expect(d.AddLink(ctx, "dana", scope, "second")).To(gomega.Equal("First*"), "the first identifier stands")
	g.Expect(d.LinkOf(ctx, "dana", scope)).To(gomega.Equal("First*"))
	g.Expect(d.Linked(ctx, scope, "First*")).To(named("dana"))

	for _, other := range []directory.Scope{{Side: "relying", IdP: "urn:other", SP: "urn:sp"}, {Side: "relying", IdP: "urn:idp", SP: "urn:other"}, {Side: "asserting", IdP: "urn:idp", SP: "urn:sp"}} {
		_, err = d.Linked(ctx, other, "First*")
		g.Expect(err).To(gomega.MatchError(directory.ErrNotFound), "%v", other)
	}
	_, err = d.Linked(ctx, scope, "first*")
	g.Expect(err).To(gomega.MatchError(directory.ErrNotFound), "identifiers are case-sensitive")
}
