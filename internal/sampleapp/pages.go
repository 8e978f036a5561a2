package sampleapp

import "github.com/fedrig/fedrig/internal/web"

type view struct {
	Visit
	Settings Settings
}

const nav = `{{define "nav"}}{{with .Settings.HomeURL}}<a href="{{.}}">Demo home</a>{{end}}{{end}}`

var targetPage = web.Page[view]{Party: "Sample application", Body: nav + `
<section class="card medium" id="application">
{{if .User}}<h1>Signed in as <span id="user">{{.User}}</span></h1>
<dl>
<dt>Page</dt><dd><code>{{.URL}}</code></dd>
<dt>Delivery</dt><dd><span class="badge good" id="delivery">{{.Delivery}}</span>
{{if eq .Delivery "session"}}<span class="muted">Nothing was delivered; the application asked the engine's /whoami.</span>{{end}}</dd>
{{with .Identity.LoginID}}<dt>Login ID</dt><dd>{{.}}</dd>{{end}}
{{with .Identity.NameIDFormat}}<dt>NameID format</dt><dd><code>{{.}}</code></dd>{{end}}
{{with .Identity.AuthnContext}}<dt>Context</dt><dd><code>{{.}}</code></dd>{{end}}
</dl>
{{with .Problem}}<p class="notice warn">{{.}}</p>{{end}}
<p><a class="button secondary" id="sign-out" href="{{.Settings.EngineURL}}/affwebservices/public/saml2slo">Log out everywhere</a></p>
{{else}}<h1>Nobody is signed in</h1><p class="muted" id="signed-out">Start a sign-on, and this page shows what arrives.</p>{{end}}
</section>
{{with .Identity.Attributes}}<section class="card medium"><h2>Attributes that arrived</h2><table id="attributes">
{{range .}}<tr><th scope="row">{{.Name}}</th><td>{{range .Values}}<div>{{.}}</div>{{end}}</td></tr>{{end}}
</table></section>{{end}}`}

var failurePage = web.Page[view]{Party: "Sample application", Body: nav + `
<section class="card medium" id="failure">
<h1>Sign-on failed</h1>
<p class="notice warn">The engine sent the browser to this landing page, as the partnership's failure redirect says.</p>
<dl><dt>Page</dt><dd><code>{{.URL}}</code></dd><dt>Method</dt><dd id="method">{{.Method}}</dd>
{{range $name, $values := .Form}}<dt>{{$name}}</dt><dd><code data-field="{{$name}}">{{range $values}}{{printf "%.300s" .}}{{if gt (len .) 300}}…{{end}}{{end}}</code></dd>
{{else}}<dt>Data</dt><dd>None: a 302 carries nothing.</dd>{{end}}</dl>
</section>`}
