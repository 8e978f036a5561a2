package mocksp

import (
	"cmp"
	_ "embed"
	"html/template"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
)

// maxShown bounds the links and results on the home page.
const maxShown = 10

var (
	//go:embed home.html
	homeHTML string
	//go:embed result.html
	resultHTML string

	homePage   = newPage[home](homeHTML)
	resultPage = newPage[resultView](resultHTML)
)

func newPage[T any](body string) *web.Page[T] {
	return &web.Page[T]{
		Party: party,
		Body: `{{define "nav"}}<a href="{{.URL}}/">Home</a><a href="{{.URL}}/journal">Journal</a>` +
			`<a href="{{.URL}}/control/openapi.json">Control API</a>{{end}}` + body,
		Funcs: template.FuncMap{
			"short":    urn.Short,
			"headline": Result.headline,
			"tone":     Result.tone,
			"time":     func(t time.Time) string { return t.UTC().Format("2006-01-02 15:04:05 UTC") },
		},
	}
}

type home struct {
	URL, EntityID, ConsumerURL string
	Session                    *Result
	Logouts, Scripted          []anchor
	Partners                   []partnerLinks
	Results                    []Result
}

type resultView struct {
	Result
	URL string
}

type partnerLinks struct {
	EntityID string
	Links    []anchor
}

type anchor struct{ ID, Path, Text, Help string }

func (s *Server) serveHome(w http.ResponseWriter, r *http.Request) {
	page := home{URL: s.URL, EntityID: s.EntityID, ConsumerURL: s.URL + s.defaultConsumer().path}
	if s.base.MayControl(r) {
		page.Results = newestFirst(s.Results())
	}
	if current := s.sessionOf(r); current != nil {
		page.Session, page.Logouts = &current.result, logoutLinks(current)
	}
	for _, p := range s.partners.All() {
		page.Partners = append(page.Partners, partnerLinks{p.EntityID, s.signOnLinks(p)})
	}
	only := r.FormValue("link")
	for _, link := range newestFirst(s.links.Where(func(l scripted) bool { return only == "" || l.id == only })) {
		text, script := link.caption()
		page.Scripted = append(page.Scripted, anchor{"link-" + link.id, "/links/" + link.id, text, script})
	}
	homePage.Render(w, http.StatusOK, "Mock service provider", page)
}

func newestFirst[T any](all []T) []T {
	slices.Reverse(all)
	return all[:min(len(all), maxShown)]
}

// signOnLinks returns a link for each flow that both sides' metadata allow.
func (s *Server) signOnLinks(p *partner) []anchor {
	idp := p.entity.IdP
	post := len(idp.SingleSignOn.With(urn.BindingPOST)) > 0
	saml2 := post || len(idp.SingleSignOn.With(urn.BindingRedirect)) > 0
	saml11 := len(idp.SingleSignOn.With(urn.BindingShibboleth)) > 0
	resolves := func(soap string) bool {
		return s.lists(consumerNamed(EndpointArtifact)) && len(idp.ArtifactResolution.With(soap)) > 0
	}
	var links []anchor
	offer := func(possible bool, query, text, help string) {
		if possible {
			links = append(links, anchor{Path: "/login?partner=" + url.QueryEscape(p.EntityID) + query, Text: text, Help: help})
		}
	}
	offer(saml2, "", "Sign in", "An ordinary SAML 2.0 request")
	offer(saml2 && resolves(urn.BindingSOAP), "&binding=artifact", "By artifact", "The response is fetched over the back channel")
	offer(post, "&via=post&signed=true", "Signed POST request", "The request is a form with an XML signature")
	offer(saml2, "&forceAuthn=true", "Force a login", "ForceAuthn: credentials even with a session")
	offer(saml2, "&isPassive=true", "Passively", "IsPassive: no login page may show")
	offer(saml11, "&protocol=saml11", "SAML 1.1", "A Shibboleth-style request")
	offer(saml11 && resolves(urn.BindingSOAP1), "&protocol=saml11&binding=artifact", "SAML 1.1 by artifact", "The same, over the back channel")
	return links
}

func logoutLinks(current *session) []anchor {
	var links []anchor
	for _, via := range []Binding{Redirect, POST, SOAP} {
		if current.result.Protocol == SAML2 && len(current.partner.entity.IdP.SingleLogout.With(mock.BindingURI(SAML2, via))) > 0 {
			links = append(links, anchor{Path: "/logout?via=" + string(via), Text: "Log out by " + strings.TrimPrefix(urn.Short(mock.BindingURI(SAML2, via)), "HTTP-")})
		}
	}
	return links
}

// serveResult shows an earlier verdict to those who may read the journal too.
func (s *Server) serveResult(w http.ResponseWriter, r *http.Request) {
	result := s.results.Get(r.PathValue("number"))
	if result.Number == 0 || !s.base.MayControl(r) {
		http.Error(w, "there is no such result, or it needs the mock's token", http.StatusNotFound)
		return
	}
	resultPage.Render(w, http.StatusOK, result.headline(), resultView{result, s.URL})
}

func (s *Server) showResult(w http.ResponseWriter, result Result) {
	status := http.StatusOK
	if result.Refused {
		status = http.StatusForbidden
	} else if result.Failure != "" {
		status = http.StatusBadRequest
	}
	resultPage.Render(w, status, result.headline(), resultView{result, s.URL})
}

func (r Result) headline() string {
	switch {
	case r.Failure != "":
		return "No message to judge"
	case r.Refused:
		return "Refused"
	case r.SignedIn:
		return "Signed in as " + cmp.Or(r.NameID.Value, "a user with no NameID")
	case r.Kind == ResultLogoutRequest:
		return "Asked to log out " + r.NameID.Value
	case r.Status == "":
		return "The artifact is held"
	case r.Status != "Success" || r.SubStatus != "":
		return "The answer is " + strings.TrimSuffix(r.Status+"/"+r.SubStatus, "/")
	case r.Kind == ResultLogoutResponse:
		return "Logged out"
	case r.Assertions == 0:
		return "The answer holds no assertion"
	default:
		return "The artifact resolved"
	}
}

// tone is the style sheet's class for the result.
func (r Result) tone() string {
	switch {
	case r.Failure != "" || r.Refused:
		return "bad"
	case len(r.Broken) > 0 || r.SubStatus != "" || (r.Status != "" && r.Status != "Success"):
		return "warn"
	default:
		return "good"
	}
}

// reason says in one line why a message was not acted on.
func (r Result) reason() string {
	reasons := []string{r.Failure}
	for _, broken := range r.Broken {
		reasons = append(reasons, broken.Text)
	}
	return strings.TrimSpace(strings.Join(reasons, " "))
}
