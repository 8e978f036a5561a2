package mockprovisioner

import (
	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/web"
)

const party = "mock provisioning application"

type loginView struct {
	Visit, Name, Problem string
	Delivery             Delivery
	Details              []journal.Detail
}

var loginPage = web.Page[loginView]{Party: party, Body: `
<div class="medium">
<form class="card" method="post">
<h1>Create your account</h1>
<p class="muted">Your identity provider vouches for you, but you have no account here yet.</p>
{{with .Problem}}<p class="notice bad" role="alert">{{.}}</p>{{end}}
<input type="hidden" name="visit" value="{{.Visit}}">
<label for="username">User name</label>
<input id="username" name="username" value="{{.Name}}" autocomplete="username" required>
<label for="password">Password</label>
<input id="password" name="password" type="password" autocomplete="off" autofocus>
<p class="help">Any user name will do, with the same name as its password.</p>
<p><button id="create" type="submit">Log in and create the account</button></p>
</form>
<section class="card" id="delivered">
<h2>What the engine delivered <span class="badge" id="delivery">{{.Delivery}}</span></h2>
<table><tbody>{{range .Details}}<tr><th scope="row">{{.Name}}</th><td>{{.Value}}</td></tr>{{end}}</tbody></table>
</section>
</div>`}

var waitingPage = web.Page[string]{Party: party, Body: `
{{define "head"}}<meta http-equiv="refresh" content="1; url=?visit={{.}}">{{end}}
<form class="card narrow" id="waiting" method="post">
<h1>Please wait</h1>
<p role="status">Your account is being set up. This page goes on by itself when it is ready.</p>
<input type="hidden" name="visit" value="{{.}}">
<button class="secondary" id="finish" name="finish" value="now">Finish now</button>
</form>`}

type endView struct{ ID, Title, Text string }

var endPage = web.Page[endView]{Party: party, Body: `
<section class="card medium" id="{{.ID}}"><h1>{{.Title}}</h1><p>{{.Text}}</p></section>`}
