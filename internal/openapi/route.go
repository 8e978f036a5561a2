package openapi

import (
	"bytes"
	"encoding/json"
	"errors"
	"net/http"
	"reflect"
	"strings"
	"unicode/utf8"

	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// API is a set of routes under one URL, behind a bearer token.
type API struct {
	Title, URL    string
	TokenOptional bool
	// Refusal is the type of the body of every refusal.
	Refusal reflect.Type
	Routes  []Route
}

// Route is one operation.
type Route struct {
	Method, Path, Summary string
	Query                 []string
	// In and Out are the types of the JSON bodies, or nil for none.
	In, Out reflect.Type
	// Optional lets the body be empty. OrSingle lets one value stand for a list, and OrXML a document for the JSON.
	Optional, OrSingle, OrXML bool
	// MediaType, where set, makes the answer a file of that type.
	MediaType string
	// Status is that of an answer with a body; the default is 200.
	Status int
}

// None stands for a request or an answer without a body.
type None struct{}

// Describe reads a pattern: a method and a path, as for http.ServeMux, which may end in the names of its query
// parameters, as in "GET /things?name&kind".
func Describe[In, Out any](pattern, summary string) Route {
	pattern, query, _ := strings.Cut(pattern, "?")
	method, path, _ := strings.Cut(pattern, " ")
	names := strings.FieldsFunc(query, func(r rune) bool { return r == '&' })
	return Route{Method: method, Path: path, Summary: summary, Query: names, In: bodyType[In](), Out: bodyType[Out]()}
}

// Pattern returns the route as http.ServeMux takes it.
func (r Route) Pattern() string { return r.Method + " " + r.Path }

func bodyType[T any]() reflect.Type {
	if t := reflect.TypeFor[T](); t != reflect.TypeFor[None]() {
		return t
	}
	return nil
}

// ReadBody reads a request's body of at most limit bytes, as JSON or YAML, and refuses fields that T does not have.
func ReadBody[T any](r *http.Request, limit int) (T, error) {
	body, err := web.ReadAll(r.Body, "request body size in bytes", limit)
	if err != nil {
		return *new(T), err
	}
	return Decode[T](body)
}

// Decode is ReadBody for a body that has been read.
func Decode[T any](body []byte) (value T, err error) {
	if len(bytes.TrimSpace(body)) == 0 {
		return value, errors.New("the request has no body; send JSON")
	}
	if !json.Valid(body) || !utf8.Valid(body) { // encoding/json would replace the stray bytes without a word
		_, err = yamlfile.Decode("body", body, &value)
		return value, err
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if err = decoder.Decode(&value); err != nil {
		// JSON is YAML too, and that reader names the valid choices.
		if _, worded := yamlfile.Decode("body", body, new(T)); worded != nil {
			err = worded
		}
	}
	return value, err
}
