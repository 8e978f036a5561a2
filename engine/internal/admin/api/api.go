// Package api serves the admin API. Its OpenAPI document is made from its routes.
package api

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/engine/internal/admin"
	"github.com/fedrig/fedrig/internal/adminapi"
	"github.com/fedrig/fedrig/internal/openapi"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

type none = openapi.None

type server struct {
	*admin.Service
	mux       *http.ServeMux
	described openapi.API
}

// New returns the handler of everything under adminapi.Prefix. It takes the bearer token alone, never the pages'
// cookie, so no other site can make a browser call it.
func New(service *admin.Service) http.Handler {
	s := &server{service, http.NewServeMux(), openapi.API{
		Title: "Admin API of the fedrig engine", URL: service.URL + adminapi.Prefix, Refusal: reflect.TypeFor[adminapi.Refusal](),
	}}
	s.partnershipRoutes()
	s.entityRoutes()
	s.otherRoutes()
	s.mux.Handle("GET "+adminapi.Prefix+"/openapi.json", &s.described)
	s.mux.HandleFunc("/", s.serveUnknown)
	return s
}

func (s *server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); !strings.EqualFold(scheme, "Bearer") || !s.Admits(token) {
		w.Header().Set("WWW-Authenticate", "Bearer")
		refuse(w, http.StatusUnauthorized, errors.New("send Authorization: Bearer with the admin token, which the engine shows when it starts"))
		return
	}
	s.mux.ServeHTTP(w, r)
}

func refuse(w http.ResponseWriter, status int, err error) {
	web.WriteJSON(w, status, adminapi.Refusal{Error: err.Error(), Fields: admin.Problems(err)})
}

func (s *server) add(route openapi.Route, serve func(http.ResponseWriter, *http.Request) error) {
	s.described.Routes = append(s.described.Routes, route)
	s.mux.HandleFunc(route.Method+" "+adminapi.Prefix+route.Path, func(w http.ResponseWriter, r *http.Request) {
		// A misspelt key must not give an unsigned export.
		for name := range r.URL.Query() {
			if !slices.Contains(route.Query, name) {
				refuse(w, http.StatusBadRequest, fmt.Errorf("there is no parameter %q; %s", name, yamlfile.Suggest(name, route.Query)))
				return
			}
		}
		if err := serve(w, r); err != nil {
			refuse(w, s.Status(err), err)
		}
	})
}

func handle[In, Out any](s *server, pattern, summary string, answer func(*http.Request, In) (Out, error)) {
	handleAs(s, 0, pattern, summary, answer)
}

func create[In, Out any](s *server, pattern, summary string, answer func(*http.Request, In) (Out, error)) {
	handleAs(s, http.StatusCreated, pattern, summary, answer)
}

func handleAs[In, Out any](s *server, status int, pattern, summary string, answer func(*http.Request, In) (Out, error)) {
	route := openapi.Describe[In, Out](pattern, summary)
	route.Status = status
	s.add(route, func(w http.ResponseWriter, r *http.Request) (err error) {
		var in In
		if route.In != nil {
			in, err = openapi.ReadBody[In](r, s.BodyLimit())
		}
		if _, tooLarge := errors.AsType[*xmlread.LimitError](err); err != nil {
			if !tooLarge && len(admin.Problems(err)) == 0 {
				err = admin.Invalid("body", err)
			}
			return err
		}
		out, err := answer(r, in)
		switch {
		case err != nil:
		case route.Out == nil:
			w.WriteHeader(http.StatusNoContent)
		default:
			web.WriteJSON(w, cmp.Or(status, http.StatusOK), out)
		}
		return err
	})
}

// file adds a route that answers with a document of its own media type.
func (s *server) file(pattern, summary, mediaType string, content func(*http.Request) ([]byte, error)) {
	route := openapi.Describe[none, none](pattern, summary)
	route.MediaType = mediaType
	s.add(route, func(w http.ResponseWriter, r *http.Request) error {
		data, err := content(r)
		if err == nil {
			w.Header().Set("Content-Type", mediaType)
			web.NoCache(w)
			_, _ = w.Write(data)
		}
		return err
	})
}

func (s *server) serveUnknown(w http.ResponseWriter, r *http.Request) {
	refuse(w, http.StatusNotFound, fmt.Errorf("there is no %s %s; GET %s/openapi.json lists the routes", r.Method, r.URL.Path, adminapi.Prefix))
}
