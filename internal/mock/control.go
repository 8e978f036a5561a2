package mock

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/fedrig/fedrig/internal/control"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

const (
	maxIsolated  = 1000
	pathIsolated = "/mocks/"
)

// The bodies of the routes that every mock has.
type (
	clockShift struct {
		Advance yamlfile.Duration `json:"advance" yaml:"advance"`
	}
	clock struct {
		Now time.Time `json:"now"`
	}
	isolatedMock struct {
		ID       string `json:"id"`
		URL      string `json:"url"`
		EntityID string `json:"entityID,omitempty"`
		Metadata string `json:"metadata,omitempty"`
	}
)

// Builder makes an isolated mock on base from the settings that it has for itself, and returns its entity ID, if any.
type Builder[Own any] func(base *Base, id string, own Own) (entityID string, err error)

// Mount adds the journal page and the control API to mux, with the routes that every mock has.
func Mount[Own any](b *Base, mux *http.ServeMux, reset func(), isolate Builder[Own]) *control.API {
	api := control.Mount(mux, control.Mock{Party: b.settings.Party, URL: b.URL, Token: b.settings.Token, Journal: b.Journal, Reset: reset})
	control.Handle(api, "POST /clock", "Move the clock, backwards too", func(_ *http.Request, shift clockShift) (clock, error) {
		b.Advance(time.Duration(shift.Advance))
		return clock{b.Now().UTC()}, nil
	})
	if b.listener == nil {
		mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
		return api
	}
	n := &nest[Own]{parent: b, build: isolate, mocks: map[string]*Base{}}
	control.Handle(api, "POST /mocks", "Make a mock with a script, sessions and journal of its own, under a URL of its own", n.add)
	control.Handle(api, "DELETE /mocks/{id}", "Remove such a mock", n.remove)
	mux.Handle(pathIsolated+"{id}/", n)
	return api
}

// MayControl reports whether the control API would answer this request.
func (b *Base) MayControl(r *http.Request) bool { return control.Admits(r, b.settings.Token) }

// nest holds the isolated mocks that share one port.
type nest[Own any] struct {
	parent *Base
	build  Builder[Own]

	mu    sync.Mutex
	mocks map[string]*Base
}

var errNoSuchMock = errors.New("there is no mock with that id; make one with POST /control/mocks")

func (n *nest[Own]) add(_ *http.Request, own Own) (made isolatedMock, err error) {
	made.ID = strings.ToLower(rand.Text()[:12])
	made.URL = n.parent.URL + pathIsolated + made.ID
	base := newBase(n.parent.settings, made.URL)
	if made.EntityID, err = n.build(base, made.ID, own); err != nil {
		return made, err
	}
	if made.EntityID != "" {
		made.Metadata = made.URL + "/metadata"
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	if len(n.mocks) == maxIsolated {
		return made, fmt.Errorf("there are %d mocks already; delete those that you are done with", maxIsolated)
	}
	n.mocks[made.ID] = base
	return made, nil
}

func (n *nest[Own]) remove(r *http.Request, none control.None) (control.None, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	base := n.mocks[r.PathValue("id")]
	if base == nil {
		return none, control.Missing(errNoSuchMock)
	}
	delete(n.mocks, r.PathValue("id"))
	return none, base.Close()
}

func (n *nest[Own]) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	id := r.PathValue("id")
	n.mu.Lock()
	base := n.mocks[id]
	n.mu.Unlock()
	if base == nil {
		web.WriteJSONError(w, http.StatusNotFound, errNoSuchMock)
		return
	}
	http.StripPrefix(pathIsolated+id, base.handler).ServeHTTP(w, r)
}
