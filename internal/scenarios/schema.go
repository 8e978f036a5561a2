package scenarios

import (
	"encoding"
	"encoding/json"
	"reflect"
	"strings"

	"github.com/fedrig/fedrig/internal/yamlfile"
)

// A schema is the part of JSON Schema that the scenario types need.
type schema struct {
	Dialect     string             `json:"$schema,omitempty"`
	Ref         string             `json:"$ref,omitempty"`
	Type        string             `json:"type,omitempty"`
	Enum        []string           `json:"enum,omitempty"`
	Pattern     string             `json:"pattern,omitempty"`
	AnyOf       []*schema          `json:"anyOf,omitempty"`
	Items       *schema            `json:"items,omitempty"`
	Properties  map[string]*schema `json:"properties,omitempty"`
	Required    []string           `json:"required,omitempty"`
	Others      json.RawMessage    `json:"additionalProperties,omitempty"`
	Definitions map[string]*schema `json:"definitions,omitempty"`
}

// Schema returns the JSON Schema of a scenario document, for editors.
func Schema() []byte {
	definitions := map[string]*schema{}
	root := objectSchema(reflect.TypeFor[Scenario](), definitions)
	root.Dialect, root.Definitions = "http://json-schema.org/draft-07/schema#", definitions
	root.Required = []string{"id", "title", "level", "steps"}
	root.Properties["id"].Pattern = idPattern
	root.Properties["each"].Others = json.RawMessage(`{"type": "array"}`)
	text, _ := json.MarshalIndent(root, "", "  ") // a schema holds nothing that cannot be encoded
	return append(text, '\n')
}

func objectSchema(t reflect.Type, definitions map[string]*schema) *schema {
	object := &schema{Type: "object", Properties: map[string]*schema{}, Others: json.RawMessage("false")}
	for _, field := range reflect.VisibleFields(t) {
		if key, _, _ := strings.Cut(field.Tag.Get("yaml"), ","); key != "" && key != "-" {
			object.Properties[key] = schemaOf(field.Type, definitions)
		}
	}
	return object
}

func schemaOf(t reflect.Type, definitions map[string]*schema) *schema {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	orVariable := func(s *schema) *schema {
		return &schema{AnyOf: []*schema{s, {Type: "string", Pattern: `\$[A-Za-z]+`}}}
	}
	switch value := reflect.New(t).Interface().(type) {
	case *Overlay:
		return &schema{Type: "object"}
	case yamlfile.Enum:
		return orVariable(&schema{Enum: value.Choices()})
	case encoding.TextUnmarshaler:
		return &schema{Type: "string"}
	}
	switch t.Kind() {
	case reflect.Struct:
		if name := t.String(); definitions[name] == nil {
			definitions[name] = &schema{} // ends the recursion of Expect.AnyOf
			definitions[name] = objectSchema(t, definitions)
		}
		return &schema{Ref: "#/definitions/" + t.String()}
	case reflect.Map:
		values, _ := json.Marshal(schemaOf(t.Elem(), definitions))
		return &schema{Type: "object", Others: values}
	case reflect.Slice:
		return &schema{Type: "array", Items: schemaOf(t.Elem(), definitions)}
	case reflect.Bool:
		return orVariable(&schema{Type: "boolean"})
	case reflect.Int:
		return orVariable(&schema{Type: "integer"})
	default:
		return &schema{Type: "string"}
	}
}
