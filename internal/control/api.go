// Package control is what the mocks' control APIs share: the guard, the routes that every mock has,
// strict decoding, and an OpenAPI document that is made from the routes themselves.
package control

import (
	"context"
	"fmt"
	"net/http"
	"reflect"
	"time"

	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/openapi"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// Prefix is where the API lies under a mock's base URL.
const Prefix = "/control"

const (
	maxBody = 16 << 20
	maxWait = time.Minute
)

// Mock is what the shared routes need of a mock.
type Mock struct {
	// Party names it on its journal page and in its OpenAPI document, such as "mock identity provider".
	Party string
	// URL is its public base URL.
	URL string
	// Token, where set, is asked of every caller. Without one, only this machine may call.
	Token   string
	Journal *journal.Journal
	Reset   func()
}

// API is one mock's control API. Add its routes before it serves.
type API struct {
	mock      Mock
	mux       *http.ServeMux
	described openapi.API
}

// Mount puts the API under Prefix and the journal page at /journal, both behind the guard.
// The API starts with the routes for the journal, for reset and for openapi.json.
func Mount(mux *http.ServeMux, mock Mock) *API {
	api := &API{mock: mock, mux: http.NewServeMux(), described: openapi.API{
		Title: "Control API of the fedrig " + mock.Party, URL: mock.URL + Prefix, TokenOptional: true, Refusal: reflect.TypeFor[web.ErrorBody](),
	}}
	api.mux.HandleFunc("/", api.serveUnknown)
	guarded := guard(mock, http.StripPrefix(Prefix, api.mux))
	for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete, http.MethodOptions} {
		mux.Handle(method+" "+Prefix+"/", guarded)
	}
	mux.Handle("GET /journal", guard(mock, mock.Journal.Page(mock.Party, mock.URL)))

	Handle(api, "GET /journal?after&exchange&direction&kind&partner&user&broken&wait",
		"Read the journal, oldest first. With wait (such as 5s), wait that long for a first entry.", api.readJournal)
	Do(api, "POST /reset", "Empty the journal and go back to the configured script", func(None) error {
		mock.Reset()
		return nil
	})
	api.mux.Handle("GET /openapi.json", &api.described)
	return api
}

func (api *API) readJournal(r *http.Request, _ None) ([]journal.Entry, error) {
	query := r.URL.Query()
	wait := query.Get("wait")
	query.Del("wait")
	filter, err := journal.ParseFilter(query)
	if err != nil {
		return nil, err
	}
	if wait != "" {
		limit, err := time.ParseDuration(wait)
		if err != nil || limit < 0 || limit > maxWait {
			return nil, fmt.Errorf("wait is %q; use a duration of at most %s, such as 5s", wait, maxWait)
		}
		ctx, cancel := context.WithTimeout(r.Context(), limit)
		defer cancel()
		_, _ = api.mock.Journal.Wait(ctx, filter) // When nothing comes, the answer is an empty list.
	}
	return api.mock.Journal.Entries(filter), nil
}

func (api *API) serveUnknown(w http.ResponseWriter, r *http.Request) {
	known := []string{"GET " + Prefix + "/openapi.json"}
	for _, route := range api.described.Routes {
		known = append(known, route.Method+" "+Prefix+route.Path)
	}
	asked := r.Method + " " + Prefix + r.URL.Path
	web.WriteJSONError(w, http.StatusNotFound, fmt.Errorf("there is no %s; %s", asked, yamlfile.Suggest(asked, known)))
}
