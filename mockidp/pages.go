package mockidp

import (
	"net/http"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/web"
)

const party = "mock identity provider"

type loginView struct {
	Action, Partner, Problem string
	Users                    []string
	Scripted                 bool
}

// The login page shows no NameID: a test that looks for one in the last page must not find it here.
var loginPage = web.Page[loginView]{Party: party, Body: `<div class="narrow">
<form class="card" id="login" method="post" action="{{.Action}}">
<h1>Log in</h1><p class="muted">to continue to <code>{{.Partner}}</code></p>
{{with .Problem}}<p class="notice bad" role="alert">{{.}}</p>{{end}}
{{if .Scripted}}<p class="notice warn">A queued outcome will script this answer.</p>{{end}}
<label for="username">User name</label><input id="username" name="username" autocomplete="username" autocapitalize="none" autofocus>
<label for="password">Password</label><input id="password" name="password" type="password" autocomplete="current-password">
<p class="help">Unless it was set, the password is the user name.</p>
<p><button type="submit">Log in</button></p></form>
<form class="card" id="picker" method="post" action="{{.Action}}"><h2>Or pick a user</h2><table>
{{range .Users}}<tr><td><button class="secondary" name="pick" value="{{.}}">{{.}}</button></td>
<td style="text-align:right;vertical-align:middle"><a href="{{$.Action}}&edit={{.}}" aria-label="Edit the attributes of {{.}}">Edit attributes</a></td></tr>{{end}}
</table></form></div>`}

func (s *Server) showLogin(w http.ResponseWriter, flow *signOn, problem string) {
	view := loginView{s.loginURL(flow), flow.partner.EntityID, problem, s.currentUsers().names(), flow.queued.isSet()}
	loginPage.Render(w, http.StatusOK, "Log in", view)
}

type editor struct{ Action, User, NameID, Attributes, Problem string }

var editorPage = web.Page[editor]{Party: party, Body: `<form class="card medium" method="post" action="{{.Action}}">
<h1>Log in as {{.User}}</h1><p class="muted">These changes last for this session only.</p>
{{with .Problem}}<p class="notice bad" role="alert">The attributes cannot be read: {{.}}.</p>{{end}}
<input type="hidden" name="pick" value="{{.User}}">
<label for="nameID">NameID</label><input id="nameID" name="nameID" value="{{.NameID}}">
<label for="attributes">Attributes</label>
<textarea id="attributes" name="attributes" rows="10" spellcheck="false" style="font-family:ui-monospace,monospace">{{.Attributes}}</textarea>
<p class="help">One <code>name = value</code> a line. Repeat a name to give it several values.</p>
<p class="row"><button type="submit">Log in</button><a href="{{.Action}}">Back</a></p></form>`}

func (s *Server) showEditor(w http.ResponseWriter, flow *signOn, form editor) {
	form.Action = s.loginURL(flow)
	editorPage.Render(w, http.StatusOK, "Log in as "+form.User, form)
}

type problemView struct{ ID, Title, Cause, Base string }

var problemPage = web.Page[problemView]{Party: party, Body: `<div class="card medium" id="{{.ID}}"><h1>{{.Title}}</h1>
<p class="notice bad">{{.Cause}}</p><p><a href="{{.Base}}/journal">See the journal</a></p></div>`}

// refuse answers a browser whose request can get no SAML response.
func (s *Server) refuse(w http.ResponseWriter, a *arrival, err error) {
	s.noteRefusal(a, err)
	const title = "The mock cannot answer this request"
	problemPage.Render(w, http.StatusBadRequest, title, problemView{"refused", title, err.Error(), s.URL})
}

func (s *Server) showScriptError(w http.ResponseWriter, err error) {
	const title = "The script cannot be carried out"
	problemPage.Render(w, http.StatusInternalServerError, title, problemView{"script-error", title, err.Error(), s.URL})
}

type loggedOutView struct {
	Results []logoutResult
	Base    string
}

var loggedOutPage = web.Page[loggedOutView]{Party: party, Body: `<div class="card medium" id="logged-out"><h1>You are logged out</h1>
{{with .Results}}<table><thead><tr><th>Service provider</th><th>Result</th></tr></thead><tbody>
{{range .}}<tr><td><code>{{.Partner}}</code></td><td>{{with .Problem}}<span class="badge bad">not confirmed</span> {{.}}
{{else}}<span class="badge good">logged out</span>{{end}}</td></tr>{{end}}</tbody></table>
{{else}}<p class="muted">No service provider had a session to end.</p>{{end}}
<p><a href="{{.Base}}/journal">See the journal</a></p></div>`}

func (s *Server) showLoggedOut(w http.ResponseWriter, flow *logout) {
	loggedOutPage.Render(w, http.StatusOK, "Logged out", loggedOutView{flow.results, s.URL})
}

type homeView struct {
	Base, EntityID, SSO, SLO, Certificate, Fingerprint, User string
	Partners                                                 []partnerView
}

type partnerView struct{ EntityID, SAML2, SAML11 string }

var homePage = web.Page[homeView]{Party: party, Body: `{{define "nav"}}<a href="{{.Base}}/" aria-current="page">Home</a>
<a href="{{.Base}}/journal">Journal</a><a href="{{.Base}}/control/openapi.json">Control API</a>{{end}}
<h1>Mock identity provider</h1>
<p class="muted">{{with .User}}You are logged in as <strong>{{.}}</strong>. <a href="{{$.Base}}/logout">Log out everywhere</a>
{{else}}Start a sign-on at your application. Service providers on this machine need no registration.{{end}}</p>
<section class="card"><h2>Give these to your service provider</h2><dl>
<dt>Metadata</dt><dd><a href="{{.Base}}/metadata"><code>{{.Base}}/metadata</code></a></dd>
<dt>Entity ID</dt><dd><code>{{.EntityID}}</code></dd>
<dt>Sign-on URL</dt><dd><code>{{.SSO}}</code></dd>
<dt>Logout URL</dt><dd><code>{{.SLO}}</code></dd>
<dt>SHA-256 fingerprint</dt><dd><code>{{.Fingerprint}}</code></dd>
<dt>Certificate</dt><dd><details><summary><a href="{{.Base}}/certificate.pem">certificate.pem</a></summary><pre>{{.Certificate}}</pre></details></dd>
</dl></section>
<section class="card"><h2>Registered service providers</h2>{{with .Partners}}<table>
{{range .}}<tr><td><code>{{.EntityID}}</code></td><td style="text-align:right">
{{with .SAML2}}<a class="button secondary" href="{{.}}">Sign in by SAML 2.0</a>{{end}}
{{with .SAML11}}<a class="button secondary" href="{{.}}">Sign in by SAML 1.1</a>{{end}}</td></tr>{{end}}</table>
{{else}}<p class="muted">None. Register one to start sign-on from here, to encrypt for it, and to log it out.</p>{{end}}</section>`}

func (s *Server) serveHome(w http.ResponseWriter, r *http.Request) {
	certificate := s.Certificate()
	view := homeView{
		Base: s.URL, EntityID: s.EntityID, SSO: s.SSOURL, SLO: s.URL + pathSLO,
		Certificate: string(keys.CertificatePEM(certificate)), Fingerprint: keys.Fingerprint(certificate),
	}
	if current := s.sessionOf(r); current != nil {
		view.User = current.user.Name
	}
	for _, p := range s.partners.All() {
		row := partnerView{EntityID: p.EntityID}
		if p.SP.SAML2() {
			row.SAML2 = s.SignOnURL(SignOn{Partner: p.EntityID})
		}
		if p.described && p.SP.SAML11() {
			row.SAML11 = s.SignOnURL(SignOn{Partner: p.EntityID, Protocol: SAML11})
		}
		view.Partners = append(view.Partners, row)
	}
	homePage.Render(w, http.StatusOK, "Mock identity provider", view)
}
