package control

import (
	"encoding"
	"reflect"
	"regexp"
	"strings"

	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// These types are the part of OpenAPI 3.1 that the mocks need.
type (
	document struct {
		OpenAPI string `json:"openapi"`
		Info    struct {
			Title   string `json:"title"`
			Version string `json:"version"`
		} `json:"info"`
		Servers    []server                        `json:"servers"`
		Security   []map[string][]string           `json:"security"`
		Paths      map[string]map[string]operation `json:"paths"`
		Components components                      `json:"components"`
	}
	server struct {
		URL string `json:"url"`
	}
	components struct {
		Schemas         map[string]*schema           `json:"schemas"`
		SecuritySchemes map[string]map[string]string `json:"securitySchemes"`
	}
	operation struct {
		ID          string          `json:"operationId"`
		Summary     string          `json:"summary"`
		Parameters  []parameter     `json:"parameters,omitempty"`
		RequestBody *body           `json:"requestBody,omitempty"`
		Responses   map[string]body `json:"responses"`
	}
	parameter struct {
		Name     string `json:"name"`
		In       string `json:"in"`
		Required bool   `json:"required"`
		Schema   schema `json:"schema"`
	}
	body struct {
		Description string               `json:"description"`
		Required    bool                 `json:"required,omitempty"`
		Content     map[string]mediaType `json:"content,omitempty"`
	}
	mediaType struct {
		Schema *schema `json:"schema"`
	}
	schema struct {
		Ref        string             `json:"$ref,omitempty"`
		Type       string             `json:"type,omitempty"`
		Enum       []string           `json:"enum,omitempty"`
		Items      *schema            `json:"items,omitempty"`
		Properties map[string]*schema `json:"properties,omitempty"`
		Values     *schema            `json:"additionalProperties,omitempty"`
	}
)

var (
	pathParameter = regexp.MustCompile(`\{(\w+)\}`)
	notLetters    = regexp.MustCompile(`[^a-zA-Z]+`)
)

func (api *API) document() document {
	d := document{
		OpenAPI: "3.1.0", Servers: []server{{api.mock.URL + Prefix}}, Security: []map[string][]string{{}, {"token": {}}},
		Paths:      map[string]map[string]operation{},
		Components: components{map[string]*schema{}, map[string]map[string]string{"token": {"type": "http", "scheme": "bearer"}}},
	}
	d.Info.Title, d.Info.Version = "Control API of the fedrig "+api.mock.Party, "1"
	for _, r := range api.routes {
		if d.Paths[r.path] == nil {
			d.Paths[r.path] = map[string]operation{}
		}
		d.Paths[r.path][strings.ToLower(r.method)] = d.Components.operation(r)
	}
	return d
}

func (c components) operation(r route) operation {
	o := operation{
		ID: strings.Trim(notLetters.ReplaceAllString(strings.ToLower(r.method)+r.path, "_"), "_"), Summary: r.summary,
		Responses: map[string]body{"default": c.body("The reason for the refusal", reflect.TypeFor[web.ErrorBody]())},
	}
	for _, name := range pathParameter.FindAllStringSubmatch(r.path, -1) {
		o.Parameters = append(o.Parameters, parameter{name[1], "path", true, schema{Type: "string"}})
	}
	for _, name := range r.query {
		o.Parameters = append(o.Parameters, parameter{name, "query", false, schema{Type: "string"}})
	}
	if r.in != nil {
		request := c.body("Unknown fields are refused", r.in)
		request.Required, o.RequestBody = true, &request
	}
	if r.out == nil {
		o.Responses["204"] = body{Description: "Done"}
	} else {
		o.Responses["200"] = c.body("Done", r.out)
	}
	return o
}

func (c components) body(description string, t reflect.Type) body {
	return body{Description: description, Content: map[string]mediaType{"application/json": {c.schemaOf(t)}}}
}

func (c components) schemaOf(t reflect.Type) *schema {
	switch value := reflect.New(t).Interface().(type) {
	case yamlfile.Enum:
		return &schema{Type: "string", Enum: value.Choices()}
	case encoding.TextMarshaler, *[]byte:
		return &schema{Type: "string"}
	}
	switch t.Kind() {
	case reflect.Pointer:
		return c.schemaOf(t.Elem())
	case reflect.Struct:
		return c.object(t)
	case reflect.Map:
		return &schema{Type: "object", Values: c.schemaOf(t.Elem())}
	case reflect.Slice:
		return &schema{Type: "array", Items: c.schemaOf(t.Elem())}
	case reflect.Bool:
		return &schema{Type: "boolean"}
	case reflect.Int, reflect.Int64:
		return &schema{Type: "integer"}
	}
	return &schema{Type: "string"}
}

func (c components) object(t reflect.Type) *schema {
	name := strings.ReplaceAll(t.String(), ".", "_")
	if c.Schemas[name] == nil {
		object := &schema{Type: "object", Properties: map[string]*schema{}}
		c.Schemas[name] = object
		for _, field := range reflect.VisibleFields(t) {
			key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			if key == "" && !field.Anonymous && field.IsExported() {
				key = field.Name
			}
			if key != "" && key != "-" {
				object.Properties[key] = c.schemaOf(field.Type)
			}
		}
	}
	return &schema{Ref: "#/components/schemas/" + name}
}
