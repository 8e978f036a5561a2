// Package party holds what the asserting and the relying side share: requests, sessions, the login page and
// the error page.
package party

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/fedrig/fedrig/engine/internal/limits"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/engine/internal/trace"
	"github.com/fedrig/fedrig/internal/binding"
)

// Party is one local entity at work.
type Party struct {
	*registry.Local
	Registry *registry.Registry
	Records  store.Records
	Trace    *trace.Log
	Now      func() time.Time
}

// Exchange is one request, with what has been learnt about it so far.
type Exchange struct {
	*Party
	W   http.ResponseWriter
	R   *http.Request
	Ctx context.Context
	// Transaction is new for each request, until a step finds that the request continues an earlier one.
	Transaction string
	// Entry is nil until the partner is known.
	Entry *registry.Entry
	// Fields are the request's SAML parameters, once read.
	Fields url.Values

	started time.Time
}

// Handle serves a step by the given methods. fail answers its refusal, which has been logged.
func (p *Party) Handle(step func(*Exchange) error, fail func(*Exchange, *refusal.Error), methods ...string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		x := &Exchange{Party: p, W: w, R: r, Ctx: r.Context(), Transaction: trace.NewID(), started: time.Now()}
		err := x.AllowMethods(methods...)
		if err == nil {
			err = step(x)
		}
		if err != nil {
			refused := refusal.Of(err)
			x.End("refused", string(refused.Condition), refused.Error())
			fail(x, refused)
		}
	})
}

// AllowMethods refuses any other method with 405. With none, it allows all.
func (x *Exchange) AllowMethods(methods ...string) error {
	if len(methods) == 0 || slices.Contains(methods, x.R.Method) {
		return nil
	}
	x.W.Header().Set("Allow", strings.Join(methods, ", "))
	return refusal.New(refusal.InvalidRequest, http.StatusMethodNotAllowed, "this URL takes %s, not %s", strings.Join(methods, " or "), x.R.Method)
}

// Step logs a step of the transaction.
func (x *Exchange) Step(name, format string, args ...any) {
	x.End(name, "", fmt.Sprintf(format, args...))
}

// End logs a step with an outcome: trace.Success, or why not.
func (x *Exchange) End(name, outcome, detail string) {
	header := trace.Transaction{ID: x.Transaction, Entity: x.Name}
	if x.Entry != nil {
		header.Partnership = x.Entry.Name
	}
	x.Trace.Add(x.Ctx, header, trace.Step{At: x.Now(), Name: name, Detail: detail, Outcome: outcome}, time.Since(x.started))
}

// Warn logs what was accepted with misgivings.
func (x *Exchange) Warn(warnings []string) {
	for _, warning := range slices.Compact(warnings) {
		x.Step("warning", "%s", warning)
	}
}

// ReadMessage reads what the browser brought, and keeps its fields even if that fails.
func (x *Exchange) ReadMessage() (binding.Message, error) {
	message, err := binding.Read(x.R, limits.Reading(x.Registry.Limits, x.Registry.Limits.MessageBytes))
	x.Fields = message.Values
	return message, err
}

// Use makes entry the exchange's partnership, and refuses one that does not sign anyone in.
func (x *Exchange) Use(entry *registry.Entry) error {
	x.Entry = entry
	if entry.State != partnership.Active {
		return refusal.Access("the partnership %q is %s: activate it", entry.Name, entry.State)
	}
	if err := entry.Problems.Err(""); err != nil {
		return fmt.Errorf("the stored partnership %q no longer fits the configuration: %w", entry.Name, err)
	}
	return nil
}

// Partnership returns this entity's partnership of that name, or nil.
func (x *Exchange) Partnership(name string) (*registry.Entry, error) {
	snapshot, err := x.Registry.Snapshot(x.Ctx)
	if err != nil {
		return nil, err
	}
	if entry := snapshot.Named(name); entry != nil && entry.Local == x.Local {
		return entry, nil
	}
	return nil, nil
}

// Flow names the transaction and the partnership in state that waits for a later request.
type Flow struct {
	Transaction string `json:"transaction"`
	Partnership string `json:"partnership"`
}

// Flow returns the exchange's flow.
func (x *Exchange) Flow() Flow { return Flow{x.Transaction, x.Entry.Name} }

// Resume continues a flow, if its partnership is still active.
func (x *Exchange) Resume(flow Flow) error {
	x.Transaction = cmp.Or(flow.Transaction, x.Transaction)
	entry, err := x.Partnership(flow.Partnership)
	if err != nil {
		return err
	}
	if entry == nil {
		return refusal.Access("the partnership %q no longer exists", flow.Partnership)
	}
	return x.Use(entry)
}

// UsePartner finds the partnership by the partner's entity ID. named says where that came from, and refuse
// words the refusal of an unknown one.
func (x *Exchange) UsePartner(protocol partnership.Protocol, named, entityID string, refuse func(string, ...any) error) error {
	snapshot, err := x.Registry.Snapshot(x.Ctx)
	if err != nil {
		return err
	}
	if entry := snapshot.With(x.Local, protocol, entityID); entry != nil {
		return x.Use(entry)
	}
	for _, entry := range snapshot.Entries {
		switch {
		case entry.Local != x.Local || !strings.EqualFold(entry.Remote.EntityID, entityID):
		case entry.Remote.EntityID == entityID:
			return refuse("the partnership with %q is for %s, not %s", entityID, entry.Protocol, protocol)
		default:
			return refuse("%s is case-sensitive: %q differs only in case from the partner %q", named, entityID, entry.Remote.EntityID)
		}
	}
	return refuse("%s %q is unknown: there is no %s partnership with that entity ID", named, entityID, protocol)
}
