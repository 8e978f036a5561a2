package mock

import (
	"container/list"
	"crypto/sha256"
	"slices"
	"sync"
)

// A Table forgets its oldest values to stay within both limits, but always keeps the newest.
const (
	TableValues = 10_000
	TableBytes  = 16 << 20
)

// Table is a bounded map. It is safe for concurrent use, and the zero value is empty.
type Table[V any] struct {
	mu    sync.Mutex
	order list.List // of row[V], oldest first
	rows  map[digest]*list.Element
	bytes int
}

// digest stands for a key, which may come from a partner and be of any length.
type digest = [sha256.Size]byte

type row[V any] struct {
	key   digest
	value V
	bytes int
}

// Put keeps a value as the newest, and reports whether its key is new. bytes is the size of the text that it holds.
func (t *Table[V]) Put(key string, value V, bytes int) bool {
	added := row[V]{sha256.Sum256([]byte(key)), value, bytes}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.rows == nil {
		t.rows = map[digest]*list.Element{}
	}
	before := t.rows[added.key]
	t.remove(before)
	t.rows[added.key], t.bytes = t.order.PushBack(added), t.bytes+bytes
	for len(t.rows) > TableValues || (t.bytes > TableBytes && len(t.rows) > 1) {
		t.remove(t.order.Front())
	}
	return before == nil
}

func (t *Table[V]) remove(element *list.Element) (value V) {
	if element == nil {
		return value
	}
	removed := t.order.Remove(element).(row[V])
	delete(t.rows, removed.key)
	t.bytes -= removed.bytes
	return removed.value
}

// Get returns the key's value, or the zero value.
func (t *Table[V]) Get(key string) (value V) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if element := t.rows[sha256.Sum256([]byte(key))]; element != nil {
		return element.Value.(row[V]).value
	}
	return value
}

// Take is Get, and forgets the value. Of several callers, one gets it.
func (t *Table[V]) Take(key string) V {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.remove(t.rows[sha256.Sum256([]byte(key))])
}

// All returns the values, oldest first. It is never nil.
func (t *Table[V]) All() []V {
	t.mu.Lock()
	defer t.mu.Unlock()
	all := make([]V, 0, len(t.rows))
	for element := t.order.Front(); element != nil; element = element.Next() {
		all = append(all, element.Value.(row[V]).value)
	}
	return all
}

// Where returns the values that match, oldest first.
func (t *Table[V]) Where(match func(V) bool) []V {
	return slices.DeleteFunc(t.All(), func(value V) bool { return !match(value) })
}

// Clear forgets every value.
func (t *Table[V]) Clear() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.order.Init()
	t.rows, t.bytes = nil, 0
}
