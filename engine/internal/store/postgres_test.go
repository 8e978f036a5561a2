//go:build interop

package store_test

import (
	"testing"
	"time"

	"github.com/onsi/gomega"
	"golang.org/x/sync/errgroup"

	"github.com/fedrig/fedrig/engine/internal/directory/directorytest"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/engine/internal/store/storetest"
	"github.com/fedrig/fedrig/internal/peers"
)

func TestPostgresStore(t *testing.T) {
	server := peers.StartPostgres(t)
	open := func(t *testing.T) *store.SQL {
		t.Helper()
		s, err := store.OpenPostgres(t.Context(), server.NewDatabase(t))
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = s.Close() })
		return s
	}
	t.Run("contract", func(t *testing.T) { storetest.Run(t, open(t)) })
	t.Run("embedded directory", func(t *testing.T) { directorytest.Run(t, open(t).Users()) })

	t.Run("replicas migrate together", func(t *testing.T) {
		address := server.NewDatabase(t)
		var replicas errgroup.Group
		for range 8 {
			replicas.Go(func() error {
				s, err := store.OpenPostgres(t.Context(), address)
				if err != nil {
					return err
				}
				return s.Close()
			})
		}
		gomega.NewWithT(t).Expect(replicas.Wait()).To(gomega.Succeed())
	})

	t.Run("a crash loses nothing", func(t *testing.T) {
		g, ctx, s, now := gomega.NewWithT(t), t.Context(), open(t), time.Now()
		g.Expect(s.Put(ctx, store.Record{Kind: "a", Key: "key", Value: []byte("kept"), Expires: now.Add(time.Hour)})).To(gomega.Succeed())
		server.Kill(t)
		_, err := s.Get(ctx, "a", "key", now)
		g.Expect(err).To(gomega.HaveOccurred())
		g.Expect(err).NotTo(gomega.MatchError(store.ErrNotFound))
		server.Revive(t)
		g.Expect(s.Get(ctx, "a", "key", now)).To(gomega.BeEquivalentTo("kept"))
	})
}
