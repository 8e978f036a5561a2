package store_test

import (
	"testing"

	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/engine/internal/directory/directorytest"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/engine/internal/store/storetest"
)

func openSQLite(t *testing.T, dataDir string) *store.SQL {
	t.Helper()
	s, err := store.OpenSQLite(t.Context(), dataDir)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func TestSQLiteInMemory(t *testing.T) { storetest.Run(t, openSQLite(t, "")) }

func TestSQLiteInAFolder(t *testing.T) { storetest.Run(t, openSQLite(t, t.TempDir()+"/my data? é#1")) }

func TestEmbeddedDirectory(t *testing.T) { directorytest.Run(t, openSQLite(t, "").Users()) }

func TestTheFileOwnsOnlyItsOwnUsers(t *testing.T) {
	g, ctx := gomega.NewWithT(t), t.Context()
	users := openSQLite(t, "").Users()
	withMail := func(name, mail string) store.FileUser {
		return store.FileUser{User: directory.User{Name: name, Attributes: directory.Attributes{"mail": {mail}}}}
	}
	scope := directory.Scope{IdP: "idp", SP: "sp"}
	g.Expect(users.LoadFile(ctx, []store.FileUser{withMail("kept", "old"), withMail("dropped", "x")})).To(gomega.Succeed())
	g.Expect(users.Create(ctx, directory.User{Name: "provisioned"}, "")).To(gomega.Succeed())
	g.Expect(users.AddLink(ctx, "kept", scope, "id")).To(gomega.Equal("id"))

	g.Expect(users.LoadFile(ctx, []store.FileUser{withMail("kept", "new")})).To(gomega.Succeed())
	g.Expect(users.List(ctx, "", 10)).To(gomega.HaveExactElements(gomega.HaveField("Name", "kept"), gomega.HaveField("Name", "provisioned")))
	g.Expect(users.Search(ctx, "mail=%s", "old")).To(gomega.BeEmpty())
	g.Expect(users.Search(ctx, "mail=%s", "new")).To(gomega.HaveLen(1))
	g.Expect(users.LinkOf(ctx, "kept", scope)).To(gomega.Equal("id"))
}
