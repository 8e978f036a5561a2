// Package form describes the wizard: its steps, its fields, and how their text becomes a partnership. It knows no HTTP.
package form

import (
	"cmp"
	"encoding"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// Kind is the control that a field gets.
type Kind string

// The kinds. The zero Kind is one line of text.
const (
	Secret Kind = "secret"
	Flag   Kind = "flag"
	Choice Kind = "choice"
	// Several has a checkbox for each option, and Lines a text area. Both hold one value on each line.
	Several Kind = "several"
	Lines   Kind = "lines"
	// PEM is a text area that holds certificates.
	PEM  Kind = "pem"
	File Kind = "file"
)

// On is the text of a Flag that is set.
const On = "on"

// Field is one input. In the wizard, Path is the setting's path in the configuration file.
type Field struct {
	Path, Label, Help string
	Kind              Kind
	// Default is what an empty setting stands for: the option that is chosen, or the hint in a text field.
	Default string
	// Unset says in a summary what no value means, where "Not set" would mislead.
	Unset   string
	Options []Option
	// When holds the choices that reveal the field. While it is hidden, its setting is empty.
	When []Condition

	saml2Only bool
}

// Option is one value of a Choice or of Several.
type Option struct{ Value, Label string }

// Condition holds while the Choice at Path has one of the values.
type Condition struct {
	Path   string
	Values []string
}

// Options pairs up values and labels.
func Options(valuesAndLabels ...string) []Option {
	var options []Option
	for pair := range slices.Chunk(valuesAndLabels, 2) {
		options = append(options, Option{pair[0], pair[1]})
	}
	return options
}

// Named returns options whose labels are their values.
func Named(values ...string) []Option {
	options := make([]Option, len(values))
	for i, value := range values {
		options[i] = Option{value, value}
	}
	return options
}

// SplitLines returns the lines that are not blank, trimmed.
func SplitLines(text string) []string {
	var lines []string
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" {
			lines = append(lines, line)
		}
	}
	return lines
}

// CutPair splits "name = value". The name may hold an equals sign where the one that ends it has a space before it.
func CutPair(line string) (name, value string) {
	name, value, spaced := strings.Cut(" "+line, " =")
	if !spaced {
		name, value, _ = strings.Cut(line, "=")
	}
	return strings.TrimSpace(name), strings.TrimSpace(value)
}

func setting(p *partnership.Partnership, path string) reflect.Value {
	value := reflect.ValueOf(p).Elem()
	for key := range strings.SplitSeq(path, ".") {
		for field, inner := range value.Fields() {
			if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name == key {
				value = inner
			}
		}
	}
	return value
}

// text returns a setting as its field shows it.
func (f Field) text(p partnership.Partnership) string {
	text := format(setting(&p, f.Path))
	if f.Kind == Choice {
		return cmp.Or(text, f.Default)
	}
	return text
}

func format(value reflect.Value) string {
	if value.IsZero() {
		return ""
	}
	switch value := value.Interface().(type) {
	case encoding.TextMarshaler:
		text, _ := value.MarshalText()
		return string(text)
	case partnership.Mapping:
		if value.Value == "" && !strings.Contains(value.Name, "=") {
			return value.Name
		}
		return value.Name + " = " + value.Value
	case partnership.Level:
		return fmt.Sprint(value.Class, " = ", value.Level)
	case bool:
		return On
	}
	if value.Kind() != reflect.Slice {
		return fmt.Sprint(value.Interface())
	}
	lines := make([]string, value.Len())
	for i := range lines {
		lines[i] = strings.TrimSpace(format(value.Index(i)))
	}
	return strings.Join(lines, "\n")
}

// set stores a field's text in its setting.
func (f Field) set(p *partnership.Partnership, text string) error {
	value := setting(p, f.Path)
	value.SetZero()
	if text == "" || (f.Kind == Choice && text == f.Default) {
		return nil
	}
	if value.Kind() != reflect.Slice {
		return parse(value, text)
	}
	items := SplitLines(text)
	if f.Kind == PEM {
		items = []string{text}
	}
	value.Set(reflect.MakeSlice(value.Type(), len(items), len(items)))
	for i, item := range items {
		if err := parse(value.Index(i), item); err != nil {
			value.SetZero()
			return fmt.Errorf("line %d: %w", i+1, err)
		}
	}
	return nil
}

func parse(value reflect.Value, text string) (err error) {
	switch target := value.Addr().Interface().(type) {
	case **yamlfile.Duration:
		*target = new(yamlfile.Duration)
		err = (*target).UnmarshalText([]byte(text))
	case *yamlfile.Duration:
		err = target.UnmarshalText([]byte(text))
	case *partnership.Mapping:
		target.Name, target.Value = CutPair(text)
	case *partnership.Level:
		target.Class, text = CutPair(text)
		target.Level, err = wholeNumber(text)
	case *int:
		*target, err = wholeNumber(text)
	case *bool:
		*target = true
	default:
		value.SetString(text)
	}
	return err
}

func wholeNumber(text string) (int, error) {
	number, err := strconv.Atoi(text)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number", text)
	}
	return number, nil
}
