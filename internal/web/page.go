package web

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"net/http"
	"sync"
)

// CSS is the style sheet of every page; its class names are the design system.
//
//go:embed style.css
var CSS string

// Page renders one template inside the shared layout. Declare it as a package variable: it is parsed on first use.
type Page[T any] struct {
	// Body is html/template text that gets a T. It may define "head" (more tags) and "nav" (links in the top bar).
	Body string
	// Party names who serves the page, in the top bar.
	Party string
	// Script is the only JavaScript that may run on the page. It is constant, never made from input.
	Script string
	Funcs  template.FuncMap

	once     sync.Once
	template *template.Template
	policy   string
}

type layoutData[T any] struct {
	Title, Party string
	Data         T
}

func (p *Page[T]) parse() {
	layout := `<!doctype html><html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<title>{{.Title}}</title>{{style}}{{block "head" .Data}}{{end}}</head><body>
<header class="bar"><span class="brand">fedrig</span><span class="party">{{.Party}}</span><nav>{{block "nav" .Data}}{{end}}</nav></header>
<main>{{template "body" .Data}}</main>{{script}}</body></html>`
	var script template.HTML
	p.policy = "default-src 'self' data:; style-src 'unsafe-inline'; base-uri 'none'; frame-ancestors 'none'; script-src "
	if p.Script == "" {
		p.policy += "'none'"
	} else {
		digest := sha256.Sum256([]byte(p.Script))
		p.policy += "'sha256-" + base64.StdEncoding.EncodeToString(digest[:]) + "'"
		script = template.HTML("<script>" + p.Script + "</script>")
	}
	p.template = template.Must(template.New("layout").Funcs(p.Funcs).Funcs(template.FuncMap{
		"style":  func() template.HTML { return template.HTML("<style>" + CSS + "</style>") },
		"script": func() template.HTML { return script },
	}).Parse(layout))
	template.Must(p.template.New("body").Parse(p.Body))
}

// Render answers with the page, which is never cached or framed.
func (p *Page[T]) Render(w http.ResponseWriter, status int, title string, data T) {
	p.once.Do(p.parse)
	var page bytes.Buffer
	if err := p.template.Execute(&page, layoutData[T]{title, p.Party, data}); err != nil {
		http.Error(w, "the page could not be rendered: "+err.Error(), http.StatusInternalServerError)
		return
	}
	SetPageHeaders(w, p.policy)
	w.WriteHeader(status)
	_, _ = w.Write(page.Bytes())
}

// SetPageHeaders marks an answer as HTML that is never cached, under a content security policy.
func SetPageHeaders(w http.ResponseWriter, policy string) {
	header := w.Header()
	header.Set("Content-Type", "text/html; charset=utf-8")
	header.Set("Content-Security-Policy", policy)
	header.Set("X-Content-Type-Options", "nosniff")
	NoCache(w)
}

// NoCache sets the two headers that the SAML bindings ask for.
func NoCache(w http.ResponseWriter) {
	w.Header().Set("Cache-Control", "no-cache, no-store")
	w.Header().Set("Pragma", "no-cache")
}

// Redirect answers 302 with exactly this location; http.Redirect would tidy it.
func Redirect(w http.ResponseWriter, location string) {
	NoCache(w)
	w.Header().Set("Location", location)
	w.WriteHeader(http.StatusFound)
}
