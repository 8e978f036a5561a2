package party

import (
	"encoding/json"
	"errors"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/internal/store"
)

// PendingLifetime is how long a sign-on or a logout waits for the user.
const PendingLifetime = 30 * time.Minute

// Table is one kind of expiring state, apart for each local entity. Keys are stored as digests.
type Table[T any] struct {
	Kind string
	// estimate errs high: it weighs what this process added since it last asked the store.
	estimate atomic.Int64
}

// Row is a value with its key, its end, and the two optional ways to find it.
type Row[T any] struct {
	Key, Owner, Subject string
	Value               T
	Expires             time.Time
}

func (t *Table[T]) kind(x *Exchange) string { return x.Name + "/" + t.Kind }

func (t *Table[T]) record(x *Exchange, row Row[T]) (store.Record, error) {
	value, err := json.Marshal(row.Value)
	return store.Record{Kind: t.kind(x), Key: store.Digest(row.Key), Owner: row.Owner, Subject: row.Subject, Value: value, Expires: row.Expires}, err
}

// Put adds or replaces a row.
func (t *Table[T]) Put(x *Exchange, row Row[T]) error {
	record, err := t.record(x, row)
	if err != nil {
		return err
	}
	return x.Records.Put(x.Ctx, record)
}

// Hold is Put for state that a stranger can cause, which the limit on pending sign-ons bounds by its weight.
func (t *Table[T]) Hold(x *Exchange, key string, value T, lifetime time.Duration) error {
	record, err := t.record(x, Row[T]{Key: key, Value: value, Expires: x.Now().Add(lifetime)})
	if err != nil {
		return err
	}
	limit, weight := int64(x.Registry.Limits.PendingSignOns), record.Weight()
	if estimate := t.estimate.Add(weight); estimate > limit || estimate == weight {
		held, err := x.Records.Weigh(x.Ctx, record.Kind, x.Now())
		if err != nil {
			return err
		}
		if t.estimate.Store(held + weight); held+weight > limit {
			return refusal.New(refusal.ServerError, http.StatusServiceUnavailable, "the limit on pending sign-ons (%d) is reached: try again later", limit)
		}
	}
	return x.Records.Put(x.Ctx, record)
}

// Once reports whether this call is the first with the key: of many, on any replica, exactly one is.
func (t *Table[T]) Once(x *Exchange, key string, expires time.Time) (bool, error) {
	err := x.Records.Add(x.Ctx, store.Record{Kind: t.kind(x), Key: store.Digest(key), Expires: expires}, x.Now())
	if errors.Is(err, store.ErrExists) {
		return false, nil
	}
	return err == nil, err
}

// Get returns a value, or nil.
func (t *Table[T]) Get(x *Exchange, key string) (*T, error) {
	if key == "" {
		return nil, nil
	}
	return decode[T](x.Records.Get(x.Ctx, t.kind(x), store.Digest(key), x.Now()))
}

// Take returns a value and removes it: of many callers, exactly one gets it, and the others nil.
func (t *Table[T]) Take(x *Exchange, key string) (*T, error) {
	if key == "" {
		return nil, nil
	}
	return decode[T](x.Records.Take(x.Ctx, t.kind(x), store.Digest(key), x.Now()))
}

// TakeOwned removes and returns an owner's values.
func (t *Table[T]) TakeOwned(x *Exchange, owner string) ([]T, error) {
	return decodeAll[T](x.Records.TakeOwned(x.Ctx, t.kind(x), owner, x.Now()))
}

// About returns the values with a subject.
func (t *Table[T]) About(x *Exchange, subject string) ([]T, error) {
	return decodeAll[T](x.Records.About(x.Ctx, t.kind(x), subject, x.Now()))
}

func decode[T any](data []byte, err error) (*T, error) {
	if errors.Is(err, store.ErrNotFound) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	value := new(T)
	return value, json.Unmarshal(data, value)
}

func decodeAll[T any](all [][]byte, err error) ([]T, error) {
	values := make([]T, len(all))
	for i, data := range all {
		err = errors.Join(err, json.Unmarshal(data, &values[i]))
	}
	return values, err
}
