package control

import (
	"bytes"
	"errors"
	"net/http"
	"regexp"

	"github.com/fedrig/fedrig/internal/openapi"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// None stands for a request or an answer without a body.
type None = openapi.None

type notFound struct{ error }

// Missing marks an error, if there is one, for the status 404. Any other gets 400.
func Missing(err error) error {
	if err == nil {
		return nil
	}
	return notFound{err}
}

// Handle adds a route. The pattern is a method and a path under Prefix, as for http.ServeMux, and may end in the
// names of its query parameters, as in "GET /things?name&kind". The body is JSON or YAML, and read strictly.
// An empty one is the zero value.
func Handle[In, Out any](api *API, pattern, summary string, handle func(*http.Request, In) (Out, error)) {
	added := openapi.Describe[In, Out](pattern, summary)
	added.Optional = true
	add(api, added, handle, func(body []byte) (in In, err error) {
		if len(bytes.TrimSpace(body)) == 0 {
			return in, nil
		}
		return openapi.Decode[In](body)
	})
}

func add[In, Out any](api *API, added openapi.Route, handle func(*http.Request, In) (Out, error), read func([]byte) (In, error)) {
	api.described.Routes = append(api.described.Routes, added)
	api.mux.HandleFunc(added.Pattern(), func(w http.ResponseWriter, r *http.Request) {
		var in In
		var out Out
		body, err := web.ReadAll(r.Body, "request body size in bytes", maxBody)
		if err == nil && added.In != nil {
			in, err = read(body)
		}
		if err == nil {
			out, err = handle(r, in)
		}
		switch _, missing := errors.AsType[notFound](err); {
		case missing:
			web.WriteJSONError(w, http.StatusNotFound, err)
		case err != nil:
			web.WriteJSONError(w, http.StatusBadRequest, err)
		case added.Out == nil:
			w.WriteHeader(http.StatusNoContent)
		default:
			web.WriteJSON(w, http.StatusOK, out)
		}
	})
}

// Do adds a route that takes a body and answers 204.
func Do[In any](api *API, pattern, summary string, do func(In) error) {
	add(api, openapi.Describe[In, None](pattern, summary), withNoAnswer(do), openapi.Decode[In])
}

// startsList matches JSON or YAML that is a list, after any comments and document marker.
var startsList = regexp.MustCompile(`^(\s|#.*\n|---\s)*(\[|-\s)`)

// DoEach is Do for a list. A body with a single value stands for the list of that one.
func DoEach[In any](api *API, pattern, summary string, do func(...In) error) {
	added := openapi.Describe[[]In, None](pattern, summary)
	added.OrSingle = true
	add(api, added, withNoAnswer(func(all []In) error { return do(all...) }), func(body []byte) ([]In, error) {
		if startsList.Match(xmlread.PlainText(body)) {
			return openapi.Decode[[]In](body)
		}
		single, err := openapi.Decode[In](body)
		return []In{single}, err
	})
}

// DoXML is Do for a route whose body may also be an XML document, from which wrap makes the value.
func DoXML[In any](api *API, pattern, summary string, wrap func(document string) In, do func(In) error) {
	added := openapi.Describe[In, None](pattern, summary)
	added.OrXML = true
	add(api, added, withNoAnswer(do), func(body []byte) (In, error) {
		if bytes.HasPrefix(bytes.TrimSpace(xmlread.PlainText(body)), []byte("<")) {
			return wrap(string(body)), nil
		}
		return openapi.Decode[In](body)
	})
}

func withNoAnswer[In any](do func(In) error) func(*http.Request, In) (None, error) {
	return func(_ *http.Request, in In) (None, error) { return None{}, do(in) }
}

// Get adds a route that takes nothing and cannot fail.
func Get[Out any](api *API, path, summary string, get func() Out) {
	Handle(api, "GET "+path, summary, func(*http.Request, None) (Out, error) { return get(), nil })
}
