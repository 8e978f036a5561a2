// Package admin is what the admin pages and API share: the token, the words for partnerships and entities,
// the keys and users, and the status of each error. The rules of partnerships are the registry's.
package admin

import (
	"context"
	"crypto/rand"
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/engine/internal/trace"
	"github.com/fedrig/fedrig/internal/adminapi"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// Service is one engine as its administrator sees it.
type Service struct {
	*registry.Registry
	Store *store.SQL
	Trace *trace.Log
	Now   func() time.Time
	// URL is the base URL of the admin listener.
	URL, Token string
}

// KeptToken returns the token that the store keeps, and makes it on first use. Replicas all get the same one.
func KeptToken(ctx context.Context, documents store.Documents) (string, error) {
	const kind, name = "admin", "token"
	document, err := documents.Document(ctx, kind, name)
	if errors.Is(err, store.ErrNotFound) {
		_, err = documents.Write(ctx, store.Document{Kind: kind, Name: name, Body: []byte(rand.Text())})
		if err == nil || errors.Is(err, store.ErrConflict) {
			document, err = documents.Document(ctx, kind, name)
		}
	}
	return string(document.Body), err
}

// Admits reports whether a text is the token.
func (s *Service) Admits(token string) bool { return party.SameSecret(s.Token, token) }

// BodyLimit bounds a request, which may carry a metadata file in base64.
func (s *Service) BodyLimit() int { return s.Limits.MetadataBytes/3*4 + 1<<20 }

// Invalid returns a mistake in one field, or nil where err is.
func Invalid(field string, err error) error {
	if err == nil {
		return nil
	}
	return &yamlfile.FieldError{Field: field, Message: err.Error()}
}

// Problems returns the mistakes in fields that err holds.
func Problems(err error) []adminapi.Problem {
	var problems []adminapi.Problem
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, one := range joined.Unwrap() {
			problems = append(problems, Problems(one)...)
		}
	} else if field, ok := errors.AsType[*yamlfile.FieldError](err); ok {
		problems = append(problems, adminapi.Problem(*field))
	}
	return problems
}

// Status returns the HTTP status for an error, and logs one that is not the caller's doing.
func (s *Service) Status(err error) int {
	is := func(targets ...error) bool {
		return slices.ContainsFunc(targets, func(target error) bool { return errors.Is(err, target) })
	}
	switch _, tooLarge := errors.AsType[*xmlread.LimitError](err); {
	case is(store.ErrNotFound, directory.ErrNotFound):
		return http.StatusNotFound
	case is(store.ErrExists, store.ErrConflict, directory.ErrExists, registry.ErrLocked, registry.ErrState):
		return http.StatusConflict
	case tooLarge:
		return http.StatusRequestEntityTooLarge
	case len(Problems(err)) > 0:
		return http.StatusBadRequest
	}
	s.Logger.Error("administration failed", "cause", err)
	return http.StatusInternalServerError
}
