// Package openapi describes a JSON API by its routes, makes its OpenAPI document from them, and reads its bodies.
package openapi

import (
	"cmp"
	"encoding"
	"net/http"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// These types are the part of OpenAPI 3.1 that our APIs need.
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
		OneOf      []*schema          `json:"oneOf,omitempty"`
		Items      *schema            `json:"items,omitempty"`
		Properties map[string]*schema `json:"properties,omitempty"`
		Values     *schema            `json:"additionalProperties,omitempty"`
	}
)

const jsonType = "application/json"

var (
	pathParameter = regexp.MustCompile(`\{(\w+)\}`)
	notLetters    = regexp.MustCompile(`[^a-zA-Z]+`)
)

// ServeHTTP answers with the API's document.
func (api *API) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	d := document{
		OpenAPI: "3.1.0", Servers: []server{{api.URL}}, Security: []map[string][]string{{"token": {}}},
		Paths:      map[string]map[string]operation{},
		Components: components{map[string]*schema{}, map[string]map[string]string{"token": {"type": "http", "scheme": "bearer"}}},
	}
	if api.TokenOptional {
		d.Security = append([]map[string][]string{{}}, d.Security...)
	}
	d.Info.Title, d.Info.Version = api.Title, "1"
	for _, r := range api.Routes {
		if d.Paths[r.Path] == nil {
			d.Paths[r.Path] = map[string]operation{}
		}
		d.Paths[r.Path][strings.ToLower(r.Method)] = d.Components.operation(r, api.Refusal)
	}
	web.WriteJSON(w, http.StatusOK, d)
}

func (c components) operation(r Route, refusal reflect.Type) operation {
	o := operation{
		ID: strings.Trim(notLetters.ReplaceAllString(strings.ToLower(r.Method)+r.Path, "_"), "_"), Summary: r.Summary,
		Responses: map[string]body{"default": c.body("The reason for the refusal", refusal)},
	}
	for _, name := range pathParameter.FindAllStringSubmatch(r.Path, -1) {
		o.Parameters = append(o.Parameters, parameter{name[1], "path", true, schema{Type: "string"}})
	}
	for _, name := range r.Query {
		o.Parameters = append(o.Parameters, parameter{name, "query", false, schema{Type: "string"}})
	}
	if r.In != nil {
		request := c.body("Unknown fields are refused", r.In)
		if list := request.Content[jsonType].Schema; r.OrSingle {
			request.Content[jsonType] = mediaType{&schema{OneOf: []*schema{list, list.Items}}}
		}
		if r.OrXML {
			request.Content["application/xml"] = mediaType{&schema{Type: "string"}}
		}
		request.Required, o.RequestBody = !r.Optional, &request
	}
	switch status := strconv.Itoa(cmp.Or(r.Status, http.StatusOK)); {
	case r.MediaType != "":
		o.Responses[status] = body{Description: "Done", Content: map[string]mediaType{r.MediaType: {&schema{Type: "string"}}}}
	case r.Out != nil:
		o.Responses[status] = c.body("Done", r.Out)
	default:
		o.Responses["204"] = body{Description: "Done"}
	}
	return o
}

func (c components) body(description string, t reflect.Type) body {
	return body{Description: description, Content: map[string]mediaType{jsonType: {c.schemaOf(t)}}}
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
