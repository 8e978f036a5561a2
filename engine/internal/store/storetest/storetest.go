// Package storetest is the contract that every store keeps.
package storetest

import (
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine/internal/store"
)

// Run checks an empty store.
func Run(t *testing.T, s *store.SQL) {
	t.Run("documents", func(t *testing.T) { documents(t, s) })
	t.Run("records", func(t *testing.T) { records(t, s) })
	t.Run("single use", func(t *testing.T) { singleUse(t, s) })
}

func documents(t *testing.T, s store.Documents) {
	g, ctx := gomega.NewWithT(t), t.Context()
	document := func(name string, revision int64, body []byte) store.Document {
		return store.Document{Kind: "kind", Name: name, Revision: revision, Body: body}
	}
	const name = `it's "é"; DROP TABLE documents`
	created, err := s.Write(ctx, document(name, 0, []byte("one")))
	g.Expect(err).NotTo(gomega.HaveOccurred())
	g.Expect(s.Revision(ctx)).To(gomega.Equal(created))

	_, err = s.Write(ctx, document("other", 0, []byte("x")), document(name, 0, []byte("again")))
	g.Expect(err).To(gomega.MatchError(store.ErrConflict))
	g.Expect(s.Documents(ctx, "kind")).To(gomega.ConsistOf(document(name, created, []byte("one"))), "a failed write changes nothing")

	updated, err := s.Write(ctx, document(name, created, []byte("two")))
	g.Expect(err).NotTo(gomega.HaveOccurred())
	g.Expect(s.Document(ctx, "kind", name)).To(gomega.Equal(document(name, updated, []byte("two"))))
	for _, stale := range [][]byte{[]byte("three"), nil} {
		_, err = s.Write(ctx, document(name, created, stale))
		g.Expect(err).To(gomega.MatchError(store.ErrConflict))
	}

	g.Expect(s.Write(ctx, document(name, updated, nil))).To(gomega.BeNumerically(">", updated))
	_, err = s.Document(ctx, "kind", name)
	g.Expect(err).To(gomega.MatchError(store.ErrNotFound))

	current, err := s.Revision(ctx)
	g.Expect(err).NotTo(gomega.HaveOccurred())
	g.Expect(s.WriteAt(ctx, current, document("first", 0, []byte("x")))).To(gomega.BeNumerically(">", current))
	_, err = s.WriteAt(ctx, current, document("second", 0, []byte("x")))
	g.Expect(err).To(gomega.MatchError(store.ErrConflict))
	g.Expect(s.Documents(ctx, "kind")).To(gomega.ConsistOf(gomega.HaveField("Name", "first")))
}

func records(t *testing.T, s store.Records) {
	g, ctx := gomega.NewWithT(t), t.Context()
	now := time.Unix(1_800_000_000, 0)
	later := now.Add(time.Minute)
	record := store.Record{Kind: "a", Key: "key", Owner: "owner", Subject: "subject", Value: []byte("value\x00"), Expires: later}
	g.Expect(s.Add(ctx, record, now)).To(gomega.Succeed())
	g.Expect(s.Add(ctx, record, now)).To(gomega.MatchError(store.ErrExists))
	g.Expect(s.Get(ctx, "a", "key", later.Add(-time.Millisecond))).To(gomega.Equal(record.Value))
	g.Expect(s.About(ctx, "a", "subject", now)).To(gomega.Equal([][]byte{record.Value}))
	g.Expect(s.Weigh(ctx, "a", now)).To(gomega.BeEquivalentTo(1))

	_, err := s.Get(ctx, "b", "key", now)
	g.Expect(err).To(gomega.MatchError(store.ErrNotFound), "kinds are apart")
	_, err = s.Take(ctx, "a", "key", later)
	g.Expect(err).To(gomega.MatchError(store.ErrNotFound), "an expired record is absent")
	g.Expect(s.About(ctx, "a", "subject", later)).To(gomega.BeEmpty())
	g.Expect(s.Add(ctx, record, later)).To(gomega.Succeed(), "and its key is free")

	record.Value = []byte("replaced")
	g.Expect(s.Put(ctx, record)).To(gomega.Succeed())
	g.Expect(s.TakeOwned(ctx, "a", "owner", now)).To(gomega.Equal([][]byte{record.Value}))
	g.Expect(s.Weigh(ctx, "a", now)).To(gomega.BeZero())

	g.Expect(s.Put(ctx, record)).To(gomega.Succeed())
	g.Expect(s.Sweep(ctx, now)).To(gomega.Succeed())
	g.Expect(s.Weigh(ctx, "a", now)).To(gomega.BeEquivalentTo(1))
	g.Expect(s.Sweep(ctx, later)).To(gomega.Succeed())
	g.Expect(s.Weigh(ctx, "a", now)).To(gomega.BeZero(), "a sweep deletes")

	record.Value = make([]byte, 40<<10)
	g.Expect(s.Put(ctx, record)).To(gomega.Succeed())
	g.Expect(s.Weigh(ctx, "a", now)).To(gomega.And(gomega.Equal(record.Weight()), gomega.BeEquivalentTo(3)))
}

func singleUse(t *testing.T, s store.Records) {
	now := time.Unix(1_800_000_000, 0)
	exactlyOne := func(lost error, use func() error) {
		var won atomic.Int32
		var group sync.WaitGroup
		for range 50 {
			group.Go(func() {
				if err := use(); err == nil {
					won.Add(1)
				} else if !errors.Is(err, lost) {
					t.Error(err)
				}
			})
		}
		if group.Wait(); won.Load() != 1 {
			t.Errorf("%d of 50 callers succeeded", won.Load())
		}
	}
	exactlyOne(store.ErrExists, func() error {
		return s.Add(t.Context(), store.Record{Kind: "once", Key: "key", Expires: now.Add(time.Hour)}, now)
	})
	exactlyOne(store.ErrNotFound, func() error {
		_, err := s.Take(t.Context(), "once", "key", now)
		return err
	})
}
