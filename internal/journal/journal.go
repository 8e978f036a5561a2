package journal

import (
	"context"
	"sync"
	"time"
)

// A journal drops its oldest entries to stay within both limits, but always keeps the newest.
const (
	MaxEntries = 1000
	MaxBytes   = 16 << 20
)

// Journal is safe for concurrent use.
type Journal struct {
	now func() time.Time

	mu      sync.Mutex
	entries []Entry
	bytes   int
	lastSeq int
	added   chan struct{} // closed and replaced by each Add
}

// New returns an empty journal that stamps entries with now.
func New(now func() time.Time) *Journal {
	return &Journal{now: now, added: make(chan struct{})}
}

// Add records e and returns it with Seq, Time and Exchange set.
// Pass that Exchange with the later hops of the same sign-on or logout.
func (j *Journal) Add(e Entry) Entry {
	e.Time = j.now()

	j.mu.Lock()
	defer j.mu.Unlock()
	j.lastSeq++
	e.Seq = j.lastSeq
	if e.Exchange == 0 {
		e.Exchange = e.Seq
	}
	j.entries = append(j.entries, e)
	j.bytes += e.size()
	for len(j.entries) > MaxEntries || (j.bytes > MaxBytes && len(j.entries) > 1) {
		j.bytes -= j.entries[0].size()
		j.entries[0] = Entry{}
		j.entries = j.entries[1:]
	}
	close(j.added)
	j.added = make(chan struct{})
	return e
}

// Entries returns the entries that f selects, oldest first. It is never nil.
func (j *Journal) Entries(f Filter) []Entry {
	found, _ := j.find(f)
	return found
}

// Wait returns the oldest entry that f selects, waiting for one until ctx ends.
func (j *Journal) Wait(ctx context.Context, f Filter) (Entry, error) {
	for {
		found, added := j.find(f)
		if len(found) > 0 {
			return found[0], nil
		}
		select {
		case <-added:
		case <-ctx.Done():
			return Entry{}, context.Cause(ctx)
		}
	}
}

// Reset drops every entry. Numbering goes on, so a Filter.After from before stays valid.
func (j *Journal) Reset() {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.entries, j.bytes = nil, 0
}

func (j *Journal) find(f Filter) (found []Entry, added <-chan struct{}) {
	j.mu.Lock()
	defer j.mu.Unlock()
	found = []Entry{}
	for i := range j.entries {
		if f.matches(&j.entries[i]) {
			found = append(found, j.entries[i])
		}
	}
	return found, j.added
}
