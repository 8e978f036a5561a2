// Package yamlfile reads YAML strictly, however it was saved, and words each mistake with its file, line and key.
package yamlfile

import (
	"errors"
	"fmt"
	"os"
	"reflect"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"

	"github.com/fedrig/fedrig/internal/xmlread"
)

// Enum is a string type with a fixed set of values. Decoding refuses any other, and names the nearest.
type Enum interface{ Choices() []string }

// FieldError is a mistake in one field. Field is a path such as partnerships[0].sso.bindings.
type FieldError struct{ Field, Message string }

func (e *FieldError) Error() string { return e.Field + ": " + e.Message }

// Duration is a time.Duration that YAML and JSON spell as text, such as 90s or 15m.
type Duration time.Duration

// MarshalText writes the duration without zero parts at its end.
func (d Duration) MarshalText() ([]byte, error) {
	text := time.Duration(d).String()
	if strings.HasSuffix(text, "m0s") {
		text = strings.Replace(strings.TrimSuffix(text, "0s"), "h0m", "h", 1)
	}
	return []byte(text), nil
}

// UnmarshalText reads a duration.
func (d *Duration) UnmarshalText(text []byte) error {
	parsed, err := time.ParseDuration(string(text))
	if err != nil {
		return fmt.Errorf("%q is not a duration: write it with a unit, as in 90s, 15m or 8h", text)
	}
	*d = Duration(parsed)
	return nil
}

// Document is one YAML document of a file.
type Document struct {
	name string
	body ast.Node
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// Text returns a file as UTF-8 with plain line ends, however it was saved. name is used in errors.
func Text(name string, data []byte) (string, error) {
	text := string(xmlread.PlainText(data))
	if !utf8.ValidString(text) {
		return "", fmt.Errorf("%s: the file is not UTF-8 or UTF-16: save it as UTF-8", name)
	}
	return lineEnds.Replace(text), nil
}

// Parse splits a file into its documents, and drops the empty ones. name is used in errors.
func Parse(name string, data []byte) (documents []Document, err error) {
	defer recoverAsError(name, &err)
	text, err := Text(name, data)
	if err != nil {
		return nil, err
	}
	file, err := parser.ParseBytes([]byte(text), 0)
	if err != nil {
		return nil, errors.Join(located(name, err), unseenCause(name, text))
	}
	for _, document := range file.Docs {
		if document.Body != nil && document.Body.Type() != ast.DirectiveType {
			documents = append(documents, Document{name, document.Body})
		}
	}
	return documents, nil
}

// Decode reads a file that holds one document into value. Fields that it does not mention keep what they have.
func Decode[T any](name string, data []byte, value *T) (Document, error) {
	documents, err := Parse(name, data)
	if err != nil {
		return Document{}, err
	}
	if len(documents) == 0 {
		return Document{}, fmt.Errorf("%s: the file is empty", name)
	}
	if len(documents) > 1 {
		return Document{}, fmt.Errorf("%s: the file holds %d YAML documents, not one", name, len(documents))
	}
	return documents[0], DecodeDocument(documents[0], value)
}

// Load is Decode on a file.
func Load[T any](path string, value *T) (Document, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return Document{}, err
	}
	return Decode(path, data, value)
}

// DecodeDocument reads one document into value.
func DecodeDocument[T any](document Document, value *T) (err error) {
	defer recoverAsError(document.name, &err)
	if err := document.check(document.body, reflect.TypeFor[T](), ""); err != nil {
		return err
	}
	if err := yaml.NodeToValue(document.body, value, yaml.Strict()); err != nil {
		return located(document.name, err)
	}
	return nil
}

// Locate puts the file and the line before each *FieldError in err, which may be joined from several.
// A field that is absent gets the line of the nearest part that is there.
func (d Document) Locate(err error) error {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		var all []error
		for _, one := range joined.Unwrap() {
			all = append(all, d.Locate(one))
		}
		return errors.Join(all...)
	}
	if err == nil || d.body == nil {
		return err
	}
	node := d.body
	if field, ok := errors.AsType[*FieldError](err); ok {
		for path := field.Field; path != ""; path = path[:max(strings.LastIndexAny(path, ".["), 0)] {
			if found := d.find(path); found != nil {
				node = found
				break
			}
		}
	}
	return fmt.Errorf("%s:%d: %w", d.name, node.GetToken().Position.Line, err)
}

func (d Document) find(field string) ast.Node {
	path, err := yaml.PathString("$." + field)
	if err != nil {
		return nil
	}
	node, _ := path.FilterNode(d.body)
	return node
}

func located(name string, err error) error {
	if problem, ok := errors.AsType[yaml.Error](err); ok && problem.GetToken() != nil {
		return fmt.Errorf("%s:%d: %s", name, problem.GetToken().Position.Line, problem.GetMessage())
	}
	return fmt.Errorf("%s: %w", name, err)
}

// unseenCause names the first line with white space that looks right and is not.
func unseenCause(name, text string) error {
	for i, line := range strings.Split(text, "\n") {
		switch indent := line[:len(line)-len(strings.TrimLeft(line, " \t\u00a0"))]; {
		case strings.Contains(indent, "\t"):
			return fmt.Errorf("%s:%d: the line is indented with a tab: use spaces", name, i+1)
		case strings.Contains(indent, "\u00a0"), strings.Contains(line, ":\u00a0"):
			return fmt.Errorf("%s:%d: the line has a no-break space, as text from a web page does: type a plain space", name, i+1)
		}
	}
	return nil
}

// recoverAsError covers the YAML library, which panics on some malformed input.
func recoverAsError(name string, err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%s: the YAML is malformed: %v", name, cause)
	}
}
