// Package store keeps all that the engine remembers, in SQL. The suite in storetest is its contract.
package store

import (
	"context"
	"errors"
	"time"
)

// The answers of a store that works. Any other error means that it could not answer.
var (
	ErrNotFound = errors.New("not found")
	ErrExists   = errors.New("it exists already")
	ErrConflict = errors.New("it was changed in the meantime")
)

// Document is a lasting, named value, such as a partnership or a key.
type Document struct {
	Kind, Name string
	// Revision grows with every write, and is never used twice, even after a deletion.
	Revision int64
	Body     []byte
}

// Documents keeps what lasts until someone changes it.
type Documents interface {
	// Revision returns a number that changes whenever any document does.
	Revision(ctx context.Context) (int64, error)
	// Document fails with ErrNotFound.
	Document(ctx context.Context, kind, name string) (Document, error)
	// Documents returns those of a kind.
	Documents(ctx context.Context, kind string) ([]Document, error)
	// Write applies all the changes or none, and returns the new revision. Each carries the revision that it replaces,
	// or 0 for a new document; a nil Body deletes. Any other revision fails with ErrConflict.
	Write(ctx context.Context, changes ...Document) (int64, error)
	// WriteAt is Write for changes that depend on other documents: it also fails with ErrConflict unless Revision
	// is still the given one.
	WriteAt(ctx context.Context, revision int64, changes ...Document) (int64, error)
}

// Record is a value that expires, such as a session or an artifact.
type Record struct {
	Kind, Key string
	// Owner and Subject are two optional ways to find several records.
	Owner, Subject string
	Value          []byte
	Expires        time.Time
}

const bytesPerWeight = 16 << 10

// Weight is 1, and one more for every 16 KiB of the value, so that a bound on weight also bounds the disk.
func (r Record) Weight() int64 { return 1 + int64(len(r.Value))/bytesPerWeight }

// Records keeps what expires. An expired record is absent, swept or not.
type Records interface {
	// Add fails with ErrExists where a live record has the key: of many callers, exactly one succeeds.
	Add(ctx context.Context, record Record, now time.Time) error
	// Put adds or replaces.
	Put(ctx context.Context, record Record) error
	// Get fails with ErrNotFound.
	Get(ctx context.Context, kind, key string, now time.Time) ([]byte, error)
	// Take is Get and a deletion in one: of many callers, exactly one succeeds.
	Take(ctx context.Context, kind, key string, now time.Time) ([]byte, error)
	// TakeOwned deletes the records of an owner and returns their values.
	TakeOwned(ctx context.Context, kind, owner string, now time.Time) ([][]byte, error)
	// About returns the values of the records with a subject.
	About(ctx context.Context, kind, subject string, now time.Time) ([][]byte, error)
	// Weigh adds up the Weight of the records of a kind.
	Weigh(ctx context.Context, kind string, now time.Time) (int64, error)
	// Sweep deletes what has expired by now.
	Sweep(ctx context.Context, now time.Time) error
}
