package demo

import (
	"errors"
	"net/http"
	"net/url"

	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/mockprovisioner"
)

type homeView struct {
	Addresses
	Groups   []group
	WasReset bool
}

var homePage = web.Page[homeView]{Party: "Demo", Body: `
{{define "head"}}<style>.flows{grid-template-columns:repeat(auto-fit,minmax(min(26rem,100%),1fr))}.flows td:last-child{text-align:right;padding-right:0}
.flows td{padding-block:.35rem}.flows table{margin-top:.5rem}.top{justify-content:space-between;margin-bottom:1rem}.top p{margin:0}</style>{{end}}
{{define "nav"}}<a href="{{.App}}/">Sample application</a><a href="{{.MockIdP}}/journal">Mock IdP journal</a>
<a href="{{.MockSP}}/journal">Mock SP journal</a><a href="{{.Admin}}/">Administration</a>{{end}}
<div class="row top"><div><h1>A federation to click through</h1>
<p class="muted">Log in as <code>alice</code> or <code>bob</code>. The password is the name.</p></div>
<form method="post" action="/reset"><button class="secondary" id="reset">Reset the demo</button></form></div>
{{if .WasReset}}<p class="notice good" role="status">Everyone is logged out, and carol is unknown again.</p>{{end}}
<div class="grid flows">{{range .Groups}}<section class="card"><h2>{{.Title}}</h2><p class="help">{{.Note}}</p><table>
{{range .Flows}}<tr><td><a id="{{.ID}}" href="{{.Link}}" aria-label="{{.Title}}, {{.Note}}">{{.Title}}</a></td><td><span class="badge">{{.Note}}</span></td></tr>{{end}}
</table></section>{{end}}</div>
<section class="card"><h2>The parties</h2><table>
<tr><th scope="row">Engine, identity provider</th><td><a href="{{.EngineIdP}}/">{{.EngineIdP}}</a></td><td><a href="{{.EngineIdP}}/metadata">Metadata</a></td></tr>
<tr><th scope="row">Engine, service provider</th><td><a href="{{.EngineSP}}/">{{.EngineSP}}</a></td><td><a href="{{.EngineSP}}/metadata">Metadata</a></td></tr>
<tr><th scope="row">Mock identity provider</th><td><a href="{{.MockIdP}}/">{{.MockIdP}}</a></td><td><a href="{{.MockIdP}}/metadata">Metadata</a></td></tr>
<tr><th scope="row">Mock service provider</th><td><a href="{{.MockSP}}/">{{.MockSP}}</a></td><td><a href="{{.MockSP}}/metadata">Metadata</a></td></tr>
<tr><th scope="row">Mock provisioning application</th><td><a href="{{.Provisioner}}/journal">{{.Provisioner}}</a></td><td></td></tr>
</table></section>`}

func (d *Demo) homeRoutes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) {
		// What a link here scripted lasts for that one flow.
		if d.scripted.Swap(false) {
			_ = d.provisioner.SetScript(mockprovisioner.Script{}) // The zero script is valid.
		}
		homePage.Render(w, http.StatusOK, "fedrig demo", homeView{d.Addresses, d.groups(), r.URL.Query().Has("reset")})
	})
	mux.HandleFunc("GET /start/{flow}", d.startFlow)
	mux.HandleFunc("POST /reset", d.reset)
	return localOnly(http.NewCrossOriginProtection().Handler(mux))
}

// localOnly refuses a request for another site's name, as after that site has pointed its name at loopback.
func localOnly(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !web.IsLocalHost((&url.URL{Host: r.Host}).Hostname()) {
			http.Error(w, "the demo answers at localhost alone", http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func (d *Demo) startFlow(w http.ResponseWriter, r *http.Request) {
	for _, group := range d.groups() {
		for _, flow := range group.Flows {
			if flow.ID != r.PathValue("flow") || flow.outcome == nil {
				continue
			}
			if err := errors.Join(d.idp.Enqueue(*flow.outcome), d.provisioner.SetScript(flow.provisioner)); err != nil {
				http.Error(w, err.Error(), http.StatusInternalServerError)
				return
			}
			d.scripted.Store(true)
			web.Redirect(w, flow.URL)
			return
		}
	}
	http.NotFound(w, r)
}

func (d *Demo) reset(w http.ResponseWriter, r *http.Request) {
	d.idp.Reset()
	d.sp.Reset()
	d.provisioner.Reset()
	if err := d.engine.Reset(r.Context()); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	http.Redirect(w, r, "/?reset", http.StatusSeeOther)
}
