package browser

import (
	"bytes"
	"context"
	"fmt"
	"mime/multipart"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/PuerkitoBio/goquery"
)

// shown returns the first match that the markup does not hide.
func (s *plainSession) shown(selector string) (*goquery.Selection, error) {
	match := s.page.Find(selector).FilterFunction(func(_ int, element *goquery.Selection) bool {
		return element.Closest("[hidden], input[type=hidden], template").Length() == 0
	}).First()
	if match.Length() == 0 {
		return nil, &MissingError{selector, s.page.URL}
	}
	return match, nil
}

func (s *plainSession) Click(ctx context.Context, selector string) (*Page, error) {
	element, err := s.shown(selector)
	if err != nil {
		return nil, err
	}
	s.page.Download = nil
	if id, ok := element.Filter("label").Attr("for"); ok {
		element = s.page.doc.Find(fmt.Sprintf("[id=%q]", id))
	} else if element.Is("label") {
		element = element.Find("input").First()
	}
	if href, ok := element.Closest("a[href]").Attr("href"); ok {
		return s.navigate(ctx, &navigation{method: http.MethodGet, address: s.page.resolve(href), from: s.page.URL})
	}
	form := element.Closest("form")
	if id, ok := element.Attr("form"); ok {
		form = s.page.doc.Find(fmt.Sprintf("form[id=%q]", id))
	}
	switch {
	case element.Is("[disabled]"):
	case element.Is("input[type=checkbox][checked]"):
		element.RemoveAttr("checked")
	case element.Is("input[type=checkbox]"):
		element.SetAttr("checked", "")
	case element.Is("input[type=radio]"):
		form.Find(fmt.Sprintf("input[type=radio][name=%q]", element.AttrOr("name", ""))).RemoveAttr("checked")
		element.SetAttr("checked", "")
	case form.Length() > 0 && element.Is("button:not([type=button]):not([type=reset]), input[type=submit]"):
		nav, err := submission(s.page, form, element)
		if err != nil {
			return nil, err
		}
		return s.navigate(ctx, nav)
	}
	return s.page, nil
}

func (s *plainSession) Fill(_ context.Context, selector, value string) error {
	field, err := s.shown(selector)
	switch {
	case err != nil:
		return err
	case field.Is("textarea"):
		field.SetText(value)
	case field.Is("select"):
		option := field.Find("option").FilterFunction(func(_ int, option *goquery.Selection) bool {
			return optionValue(option) == value || squeeze(option.Text()) == value
		})
		if option.Length() == 0 {
			return fmt.Errorf("%s has no option %q", selector, value)
		}
		field.Find("option").RemoveAttr("selected")
		option.First().SetAttr("selected", "")
	default:
		field.SetAttr("value", value)
	}
	return nil
}

// chosenFile is the attribute that holds the path that Upload chose. A page cannot set it,
// since the HTML parser puts attribute names in lower case.
const chosenFile = "ChosenFile"

func (s *plainSession) Upload(_ context.Context, selector, path string) error {
	field, err := s.shown(selector)
	if err == nil {
		field.SetAttr(chosenFile, path)
	}
	return err
}

func optionValue(option *goquery.Selection) string {
	return option.AttrOr("value", squeeze(option.Text()))
}

type formField struct{ name, value, file string }

// submission returns the request that sends a form. The button may be nil.
func submission(page *Page, form, button *goquery.Selection) (*navigation, error) {
	setting := func(name string) string {
		if button == nil {
			return form.AttrOr(name, "")
		}
		return button.AttrOr("form"+name, form.AttrOr(name, ""))
	}
	fields := formFields(form, button)
	nav := &navigation{method: http.MethodPost, address: page.resolve(setting("action")), from: page.URL}
	pairs := make([]string, len(fields))
	for i, field := range fields {
		pairs[i] = url.QueryEscape(field.name) + "=" + url.QueryEscape(field.value)
	}
	var err error
	switch {
	case !strings.EqualFold(setting("method"), http.MethodPost):
		nav.method, nav.address = http.MethodGet, WithoutQuery(nav.address)+"?"+strings.Join(pairs, "&")
	case setting("enctype") == "multipart/form-data":
		nav.contentType, nav.body, err = multipartBody(fields)
	default:
		nav.contentType, nav.body = formType, []byte(strings.Join(pairs, "&"))
	}
	return nav, err
}

var lineBreaks = strings.NewReplacer("\r\n", "\r\n", "\n", "\r\n", "\r", "\r\n")

func formFields(form, button *goquery.Selection) []formField {
	var fields []formField
	for _, control := range form.Find("input[name], select[name], textarea[name], button[name]").EachIter() {
		field := formField{name: control.AttrOr("name", ""), value: control.AttrOr("value", ""), file: control.AttrOr(chosenFile, "")}
		switch {
		case control.Closest("[disabled]").Length() > 0:
			continue
		case control.Is("button, [type=submit], [type=button], [type=reset]"):
			if button == nil || !control.IsSelection(button) {
				continue
			}
		case control.Is("[type=checkbox], [type=radio]"):
			if !control.Is("[checked]") {
				continue
			}
			field.value = control.AttrOr("value", "on")
		case control.Is("textarea"):
			field.value = control.Text()
		case control.Is("select"):
			field.value = optionValue(control.Find("option[selected]").AddSelection(control.Find("option")).First())
		}
		field.value = lineBreaks.Replace(field.value)
		fields = append(fields, field)
	}
	return fields
}

func multipartBody(fields []formField) (contentType string, body []byte, err error) {
	var buffer bytes.Buffer
	writer := multipart.NewWriter(&buffer)
	for _, field := range fields {
		if err := writePart(writer, field); err != nil {
			return "", nil, err
		}
	}
	err = writer.Close()
	return writer.FormDataContentType(), buffer.Bytes(), err
}

func writePart(writer *multipart.Writer, field formField) error {
	if field.file == "" {
		return writer.WriteField(field.name, field.value)
	}
	data, err := os.ReadFile(field.file)
	if err != nil {
		return err
	}
	part, err := writer.CreateFormFile(field.name, filepath.Base(field.file))
	if err == nil {
		_, err = part.Write(data)
	}
	return err
}
