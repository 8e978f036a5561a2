package pages

import (
	"embed"
	"html/template"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/fedrig/fedrig/engine/internal/admin"
	"github.com/fedrig/fedrig/engine/internal/admin/form"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
)

//go:embed templates
var templates embed.FS

// frame is what every template gets.
type frame[T any] struct {
	Title, Section, Notice string
	// CSRF is empty where nobody is signed in.
	CSRF string
	Data T
}

type page[T any] struct{ *web.Page[frame[T]] }

func source(name string) string {
	text, err := templates.ReadFile("templates/" + name)
	if err != nil {
		panic(err)
	}
	return string(text)
}

var functions = template.FuncMap{
	"css":      func() template.CSS { return template.CSS(source("admin.css")) },
	"segment":  url.PathEscape,
	"upper":    strings.ToUpper,
	"join":     strings.Join,
	"short":    urn.Short,
	"sentence": sentence,
	"date":     func(t time.Time) string { return t.UTC().Format(time.DateOnly) },
	"clock":    func(t time.Time) string { return t.UTC().Format("15:04:05.000") },
	"role": func(side, protocol string) string {
		return admin.Role(partnership.Side(side), partnership.Protocol(protocol))
	},
}

func newPage[T any](name string) page[T] {
	return page[T]{&web.Page[frame[T]]{
		Party: "Administration", Body: source("shared.html") + source(name+".html"), Script: source("admin.js"), Funcs: functions,
	}}
}

func (p page[T]) show(v *visit, status int, title string, data T) error {
	view := frame[T]{Title: title, Data: data}
	if v.session != "" {
		view.Section, _, _ = strings.Cut(strings.TrimPrefix(v.r.URL.Path, "/"), "/")
		view.CSRF = v.csrf()
		if _, err := notices.get(v, v.session); err == nil {
			view.Notice, _ = notices.take(v, v.session)
		}
	}
	v.w.Header().Set("Referrer-Policy", "same-origin")
	p.Render(v.w, status, title+" · fedrig", view)
	return nil
}

// sentence words an error for a page. A first word such as a path or a URL keeps its case.
func sentence(text string) string {
	if word, _, _ := strings.Cut(text, " "); text != "" && !strings.ContainsAny(word, ".:/") {
		first, size := utf8.DecodeRuneInString(text)
		text = string(unicode.ToUpper(first)) + text[size:]
	}
	return strings.TrimSuffix(text, ".") + "."
}

var errorPage = newPage[[]string]("error")

func (v *visit) refuse(status int, err error) {
	_ = errorPage.show(v, status, http.StatusText(status), strings.Split(err.Error(), "\n"))
}

// control is a field with what it holds now.
type control struct {
	form.Field
	Value  string
	Errors []string
	// Lacking marks Errors as those of an empty field, which do not stop a save.
	Lacking      bool
	Fixed, Focus bool
	// Stored says that a Secret has a value, which is never sent to the browser.
	Stored bool
}

// Has reports whether an option is chosen.
func (c control) Has(value string) bool {
	return value == c.Value || (c.Kind == form.Several && slices.Contains(form.SplitLines(c.Value), value))
}

// Shown returns the value in the form's own words.
func (c control) Shown() string {
	switch {
	case c.Stored:
		return "Set"
	case c.Kind == form.Flag && c.Value != "":
		return "Yes"
	case c.Kind == form.Flag:
		return "No"
	case c.Kind == form.PEM && c.Value != "":
		return certificateSummary(c.Value)
	case c.Kind == "" && c.Value == "":
		return c.Default
	}
	var labels []string
	for _, option := range c.Options {
		if c.Has(option.Value) {
			labels = append(labels, option.Label)
		}
	}
	if len(labels) > 0 {
		return strings.Join(labels, ", ")
	}
	return c.Value
}

// dialog is a page that is one form.
type dialog struct {
	Intro, Submit, Back string
	Danger              bool
	Controls            []control
	// Errors are those that belong to no field.
	Errors []string
}

var dialogPage = newPage[dialog]("dialog")

// controls fills fields with what was posted.
func (v *visit) controls(fields ...form.Field) []control {
	all := make([]control, len(fields))
	for i, field := range fields {
		if all[i].Field = field; field.Kind != form.Secret {
			all[i].Value = v.text(field.Path)
		}
	}
	return all
}

// place puts each mistake in err beside its field, and returns the status of the page and the other mistakes.
func (v *visit) place(controls []control, err error) (status int, others []string) {
	if err == nil {
		return http.StatusOK, nil
	}
	problems := admin.Problems(err)
	if len(problems) == 0 {
		others = append(others, err.Error())
	}
	for i, problem := range problems {
		if at := slices.IndexFunc(controls, func(c control) bool { return c.Path == problem.Field }); at >= 0 {
			controls[at].Errors, controls[at].Focus = append(controls[at].Errors, problem.Message), controls[at].Focus || i == 0
		} else {
			others = append(others, problem.Field+": "+problem.Message)
		}
	}
	return v.Status(err), others
}

// ask shows a dialog. Once it is posted, submit answers; if that fails, the dialog comes back with the mistakes.
func (v *visit) ask(title string, d dialog, submit func() error) error {
	var err error
	if v.posted() {
		if err = submit(); err == nil {
			return nil
		}
	}
	var status int
	status, d.Errors = v.place(d.Controls, err)
	return dialogPage.show(v, status, title, d)
}
