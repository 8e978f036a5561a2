package mockidp

// memory is a map that forgets its oldest key once it holds limit of them. It has no lock of its own.
type memory[V any] struct {
	limit  int
	values map[string]V
	order  []string
}

func newMemory[V any](limit int) *memory[V] {
	return &memory[V]{limit: limit, values: map[string]V{}}
}

func (m *memory[V]) put(key string, value V) {
	if _, known := m.values[key]; !known {
		m.order = append(m.order, key)
	}
	m.values[key] = value
	if len(m.order) > m.limit {
		delete(m.values, m.order[0])
		m.order = m.order[1:]
	}
}

func (m *memory[V]) take(key string) V {
	value := m.values[key]
	delete(m.values, key)
	return value
}
