package party

import (
	"net/http"
	"unicode"
	"unicode/utf8"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/engine/openformat"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/web"
)

type errorView struct {
	*refusal.Error
	Sentence, StatusText, Transaction string
}

var errorPage = web.Page[errorView]{Party: "Federation engine", Body: `
<section class="card medium" id="error">
<h1>The request was refused</h1>
<p class="notice bad" id="cause">{{.Sentence}}</p>
<dl>
<dt>Status</dt><dd><span id="status">{{.Status}}</span> {{.StatusText}}</dd>
<dt>Condition</dt><dd><code id="condition">{{.Condition}}</code></dd>
<dt>Transaction</dt><dd><code id="transaction">{{.Transaction}}</code></dd>
</dl>
<p class="help">The engine's log has every step under this transaction id.</p>
</section>`}

// ErrorPage shows a refusal.
func ErrorPage(x *Exchange, refused *refusal.Error) {
	cause := refused.Cause
	if len(cause) > 2000 {
		cause = cause[:2000] + "…"
	}
	first, size := utf8.DecodeRuneInString(cause)
	view := errorView{refused, string(unicode.ToUpper(first)) + cause[size:] + ".", http.StatusText(refused.Status), x.Transaction}
	errorPage.Render(x.W, refused.Status, "Refused", view)
}

// JSONError answers a refusal on a route that programs call.
func JSONError(x *Exchange, refused *refusal.Error) {
	web.WriteJSON(x.W, refused.Status, web.ErrorBody{Error: refused.Cause})
}

// Routes adds what every local entity serves: its home page, its metadata and /whoami.
func (p *Party) Routes(mux *http.ServeMux) {
	mux.Handle("/{$}", p.Handle(home, ErrorPage, http.MethodGet))
	mux.Handle("/metadata", p.Handle(serveMetadata, ErrorPage, http.MethodGet, http.MethodHead))
	mux.Handle("/whoami", p.Handle(whoami, JSONError, http.MethodGet))
}

func serveMetadata(x *Exchange) error {
	snapshot, err := x.Registry.Snapshot(x.Ctx)
	if err != nil {
		return err
	}
	x.W.Header().Set("Content-Type", metadata.ContentType)
	_, _ = x.W.Write(x.Metadata(snapshot.Working(x.Local)).XML())
	return nil
}

// visitor is the answer of /whoami. User is the NameID at the relying side, and the account at the asserting side.
type visitor struct {
	User         string                 `json:"user"`
	Account      string                 `json:"account"`
	Partnership  string                 `json:"partnership,omitempty"`
	LoginID      string                 `json:"loginID,omitempty"`
	NameIDFormat string                 `json:"nameIDFormat,omitempty"`
	AuthnContext string                 `json:"authnContext,omitempty"`
	Attributes   []openformat.Attribute `json:"attributes,omitempty"`
}

func (x *Exchange) visitor() (*visitor, error) {
	session, err := x.Session()
	if session == nil || err != nil {
		return nil, err
	}
	arrival := session.Arrival
	if arrival == nil {
		return &visitor{User: session.Account, Account: session.Account}, nil
	}
	asserted := arrival.Claim
	user := asserted.NameID.Value
	if user == "" {
		user = arrival.LoginID
	}
	return &visitor{user, session.Account, arrival.Partnership, arrival.LoginID, asserted.NameID.Format, asserted.AuthnContext, asserted.Attributes}, nil
}

func whoami(x *Exchange) error {
	who, err := x.visitor()
	switch {
	case err != nil:
		return err
	case who == nil:
		web.WriteJSON(x.W, http.StatusUnauthorized, web.ErrorBody{Error: "nobody is signed in"})
	default:
		web.WriteJSON(x.W, http.StatusOK, who)
	}
	return nil
}

type homeView struct {
	*registry.Local
	Visitor   *visitor
	Entries   []*registry.Entry
	Asserting bool
	Logout    string
}

var homePage = web.Page[homeView]{Party: "Federation engine", Body: `
<section class="card medium">
<h1>{{if .Asserting}}Identity provider{{else}}Service provider{{end}}</h1>
{{with .Visitor}}<p class="notice good">Signed in as <strong id="user">{{.User}}</strong>. <a id="sign-out" href="{{$.Logout}}">Log out</a></p>
{{else}}<p class="notice">Nobody is signed in.</p>{{end}}
<dl><dt>Entity ID</dt><dd><code>{{.EntityID}}</code></dd><dt>Metadata</dt><dd><a href="{{.BaseURL}}/metadata">{{.BaseURL}}/metadata</a></dd></dl>
</section>
{{with .Entries}}<section class="card medium"><h2>Sign on</h2><table>
{{range .}}{{if .SignOnLink}}<tr><td><a href="{{.SignOnLink}}">{{.Name}}</a></td><td><code>{{.Remote.EntityID}}</code></td></tr>{{end}}{{end}}
</table></section>{{end}}`}

func home(x *Exchange) error {
	who, err := x.visitor()
	if err != nil {
		return err
	}
	snapshot, err := x.Registry.Snapshot(x.Ctx)
	if err != nil {
		return err
	}
	working := snapshot.Working(x.Local)
	view := homeView{x.Local, who, working[:min(len(working), 100)], x.Side == partnership.Asserting, x.BaseURL + registry.PathLogout}
	homePage.Render(x.W, http.StatusOK, x.EntityID, view)
	return nil
}
