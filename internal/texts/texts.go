// Package texts rewrites the strings inside a value, and matches text against patterns.
package texts

import (
	"reflect"
	"strings"
)

// Map returns a deep copy of value in which every exported string has gone through change.
// Map keys stay as they are.
func Map[T any](value T, change func(string) string) T {
	rewrite(reflect.ValueOf(&value).Elem(), change)
	return value
}

// rewrite changes v in place, after giving it its own copy of whatever it refers to.
func rewrite(v reflect.Value, change func(string) string) {
	if !v.CanSet() || v.IsZero() {
		return
	}
	switch v.Kind() {
	case reflect.String:
		v.SetString(change(v.String()))
	case reflect.Pointer:
		v.Set(rewritten(v.Elem(), change).Addr())
	case reflect.Struct:
		for _, field := range v.Fields() {
			rewrite(field, change)
		}
	case reflect.Slice:
		v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		if v.Type().Elem().Kind() != reflect.Uint8 {
			for i := range v.Len() {
				rewrite(v.Index(i), change)
			}
		}
	case reflect.Map:
		own := reflect.MakeMap(v.Type())
		for key, element := range v.Seq2() {
			own.SetMapIndex(key, rewritten(element, change))
		}
		v.Set(own)
	}
}

func rewritten(v reflect.Value, change func(string) string) reflect.Value {
	own := reflect.New(v.Type()).Elem()
	own.Set(v)
	rewrite(own, change)
	return own
}

// Match reports whether all of text fits a pattern in which * stands for any text.
func Match(pattern, text string) bool {
	parts := strings.Split(pattern, "*")
	last := len(parts) - 1
	rest, fits := strings.CutPrefix(text, parts[0])
	if last == 0 {
		return text == pattern
	}
	for i := 1; fits && i < last; i++ {
		_, rest, fits = strings.Cut(rest, parts[i])
	}
	return fits && strings.HasSuffix(rest, parts[last])
}

// MatchID reports whether a glob selects an id: it matches the id, or a path above it.
// A * stands for any text, slashes too.
func MatchID(glob, id string) bool {
	return Match(glob, id) || Match(strings.TrimSuffix(glob, "/")+"/*", id)
}

// Clip shortens text to at most limit characters, and marks the cut.
func Clip(text string, limit int) string {
	for at := range text {
		if limit--; limit < 0 {
			return text[:at] + "…"
		}
	}
	return text
}
