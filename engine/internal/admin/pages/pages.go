// Package pages serves the admin pages. They are plain forms, and work without scripts.
package pages

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"strings"
	"time"

	"github.com/fedrig/fedrig/engine/internal/admin"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// visit is one request by a signed-in administrator.
type visit struct {
	*admin.Service
	w http.ResponseWriter
	r *http.Request
	// session is the value of the browser's cookie.
	session string
}

type route struct {
	pattern string
	serve   func(*visit) error
}

var routes = []route{
	{"GET /{$}", listPartnerships},
	{"POST /logout", signOut},
	{"GET /partnerships/{name}", showPartnership},
	{"GET /partnerships/{name}/yaml", saveAsYAML},
	{"GET /partnerships/{name}/export", exportPartnership},
	{"POST /partnerships/{name}/export", exportPartnership},
	{"GET /partnerships/{name}/activate", activate},
	{"POST /partnerships/{name}/activate", activate},
	{"GET /partnerships/{name}/deactivate", deactivate},
	{"POST /partnerships/{name}/deactivate", deactivate},
	{"GET /partnerships/{name}/delete", deletePartnership},
	{"POST /partnerships/{name}/delete", deletePartnership},
	{"POST /partnerships/{name}/modify", modify},
	{"POST /wizard", startWizard},
	{"GET /wizard/{id}/confirm", showConfirm},
	{"POST /wizard/{id}/confirm", submitConfirm},
	{"GET /wizard/{id}/{step}", showStep},
	{"POST /wizard/{id}/{step}", submitStep},
	{"GET /import", readMetadata},
	{"POST /import", readMetadata},
	{"GET /import/{id}", preview},
	{"POST /import/{id}", preview},
	{"GET /entities", listEntities},
	{"GET /entities/new", describeByHand},
	{"POST /entities/new", describeByHand},
	{"GET /entities/local/{name}", showLocal},
	{"GET /entities/local/{name}/export", exportLocal},
	{"POST /entities/local/{name}/export", exportLocal},
	{"GET /entities/remote/{entityID}", showRemote},
	{"GET /entities/remote/{entityID}/delete", deleteRemote},
	{"POST /entities/remote/{entityID}/delete", deleteRemote},
	{"GET /keys", listKeys},
	{"GET /keys/new", addKey},
	{"POST /keys/new", addKey},
	{"GET /keys/{alias}/certificate", downloadCertificate},
	{"GET /users", listUsers},
	{"GET /users/new", addUser},
	{"POST /users/new", addUser},
	{"GET /users/{name}/delete", deleteUser},
	{"POST /users/{name}/delete", deleteUser},
	{"GET /transactions", listTransactions},
}

// New returns the handler of every page. All but /login need the session that the token opens.
func New(service *admin.Service) http.Handler {
	mux := http.NewServeMux()
	for _, route := range routes {
		mux.Handle(route.pattern, guarded(service, route.serve))
	}
	mux.Handle("/", guarded(service, func(v *visit) error { return fmt.Errorf("the page %s was %w", v.r.URL.Path, store.ErrNotFound) }))
	mux.HandleFunc("/login", func(w http.ResponseWriter, r *http.Request) { signIn(&visit{Service: service, w: w, r: r}) })
	sameOrigin := http.NewCrossOriginProtection()
	// Behind a proxy, the Host header may not be the name that the browser used.
	_ = sameOrigin.AddTrustedOrigin(web.Origin(service.URL))
	return sameOrigin.Handler(mux)
}

func (v *visit) posted() bool { return v.r.Method == http.MethodPost }

// parseForm keeps uploads in memory, since one may be a private key.
func (v *visit) parseForm(limit int) error {
	v.r.Body = http.MaxBytesReader(v.w, v.r.Body, int64(limit))
	err := v.r.ParseForm()
	if err == nil {
		err = v.r.ParseMultipartForm(int64(limit))
	}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return &xmlread.LimitError{Limit: "request body size in bytes", Value: limit}
	}
	if errors.Is(err, http.ErrNotMultipart) {
		return nil
	}
	return admin.Invalid("the form", err)
}

// text returns a field of the form or the query, without the white space that copying brings along.
func (v *visit) text(name string) string {
	text := strings.ToValidUTF8(strings.Join(v.r.Form[name], "\n"), "\uFFFD")
	return strings.TrimSpace(strings.ReplaceAll(text, "\r\n", "\n"))
}

// upload returns the content of a file field, or nil where no file was chosen.
func (v *visit) upload(name string) ([]byte, error) {
	file, _, err := v.r.FormFile(name)
	if errors.Is(err, http.ErrMissingFile) || errors.Is(err, http.ErrNotMultipart) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(file)
	if err == nil && len(data) == 0 {
		err = admin.Invalid(name, errors.New("the file is empty"))
	}
	return data, err
}

func (v *visit) redirect(location string) error {
	web.NoCache(v.w)
	v.w.Header().Set("Location", location)
	v.w.WriteHeader(http.StatusSeeOther)
	return nil
}

func (v *visit) download(name, mediaType string, content []byte) error {
	name = strings.NewReplacer("/", "_", `\`, "_").Replace(name)
	v.w.Header().Set("Content-Type", mediaType)
	v.w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	v.w.Header().Set("X-Content-Type-Options", "nosniff")
	web.NoCache(v.w)
	_, _ = v.w.Write(content)
	return nil
}

// shelf keeps unfinished work in the store, where every replica finds it.
type shelf[T any] struct {
	kind     string
	lifetime time.Duration
}

func (s shelf[T]) put(v *visit, id string, value T) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return v.Store.Put(v.r.Context(), store.Record{Kind: "admin-" + s.kind, Key: store.Digest(id), Value: body, Expires: v.Now().Add(s.lifetime)})
}

func (s shelf[T]) get(v *visit, id string) (T, error) { return s.read(v, id, v.Store.Get) }

func (s shelf[T]) take(v *visit, id string) (T, error) { return s.read(v, id, v.Store.Take) }

func (s shelf[T]) read(v *visit, id string, from func(context.Context, string, string, time.Time) ([]byte, error)) (value T, err error) {
	body, err := from(v.r.Context(), "admin-"+s.kind, store.Digest(id), v.Now())
	if errors.Is(err, store.ErrNotFound) {
		err = fmt.Errorf("this %s was %w: it was finished or cancelled, or has expired", s.kind, err)
	}
	if err != nil {
		return value, err
	}
	err = json.Unmarshal(body, &value)
	return value, err
}
