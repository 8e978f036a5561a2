package mocksp

import "sync"

// maxRemembered bounds each of the mock's tables.
const maxRemembered = 10_000

// table is a map that forgets its oldest entries. It is safe for concurrent use, and the zero value is empty.
type table[V any] struct {
	mu    sync.Mutex
	order []string
	items map[string]V
}

// put reports whether the key is new.
func (t *table[V]) put(key string, value V) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.items == nil {
		t.items = map[string]V{}
	}
	_, known := t.items[key]
	if !known {
		t.order = append(t.order, key)
	}
	t.items[key] = value
	if len(t.order) > maxRemembered {
		delete(t.items, t.order[0])
		t.order = t.order[1:]
	}
	return !known
}

func (t *table[V]) get(key string) (V, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	value, found := t.items[key]
	return value, found
}

// take removes an entry. Of several callers, one finds it.
func (t *table[V]) take(key string) (V, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	value, found := t.items[key]
	delete(t.items, key)
	return value, found
}

// where returns the values that match, oldest first.
func (t *table[V]) where(match func(V) bool) []V {
	t.mu.Lock()
	defer t.mu.Unlock()
	var found []V
	for _, key := range t.order {
		if value, present := t.items[key]; present && match(value) {
			found = append(found, value)
		}
	}
	return found
}

func (t *table[V]) clear() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.order, t.items = nil, nil
}
