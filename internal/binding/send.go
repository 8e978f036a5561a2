package binding

import (
	"bytes"
	"compress/flate"
	"crypto"
	"crypto/sha256"
	"encoding/base64"
	"html"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// Field is one parameter of a query or a form.
type Field struct{ Name, Value string }

// Query encodes fields in their order, and leaves out those with no value.
func Query(fields ...Field) string {
	var pairs []string
	for _, field := range fields {
		if field.Value != "" {
			pairs = append(pairs, url.QueryEscape(field.Name)+"="+url.QueryEscape(field.Value))
		}
	}
	return strings.Join(pairs, "&")
}

// WithQuery extends a URL that may already have a query, which stays as it is.
func WithQuery(endpoint, query string) string {
	base, fragment, hasFragment := strings.Cut(endpoint, "#")
	switch {
	case query == "":
		return endpoint
	case !strings.Contains(base, "?"):
		base += "?"
	case !strings.HasSuffix(base, "?") && !strings.HasSuffix(base, "&"):
		base += "&"
	}
	if hasFragment {
		query += "#" + fragment
	}
	return base + query
}

// A flate.Writer holds about a megabyte, too much to make for each message.
var deflaters = sync.Pool{New: func() any {
	writer, _ := flate.NewWriter(nil, flate.BestSpeed)
	return writer
}}

// Deflate returns XML as the Redirect binding carries it: compressed, then base64.
func Deflate(xml []byte) string {
	var deflated bytes.Buffer
	writer := deflaters.Get().(*flate.Writer)
	defer deflaters.Put(writer)
	writer.Reset(&deflated)
	_, _ = writer.Write(xml)
	_ = writer.Close()
	return base64.StdEncoding.EncodeToString(deflated.Bytes())
}

// RedirectQuery encodes a message for the Redirect binding, unsigned. field is Request or Response.
func RedirectQuery(field string, xml []byte, relayState string) string {
	return Query(Field{field, Deflate(xml)}, Field{RelayState, relayState})
}

// SignQuery adds SigAlg and Signature to the result of RedirectQuery. The zero hash is SHA-256.
func SignQuery(query string, key keys.Pair, hash crypto.Hash) (string, error) {
	query += "&" + Query(Field{"SigAlg", xmlsig.Algorithm(key, hash)})
	value, err := xmlsig.SignBytes([]byte(query), key, hash)
	return query + "&" + Query(Field{"Signature", base64.StdEncoding.EncodeToString(value)}), err
}

// Encoded returns the form field that carries XML by the POST binding.
func Encoded(field string, xml []byte) Field {
	return Field{field, base64.StdEncoding.EncodeToString(xml)}
}

const submitScript = "HTMLFormElement.prototype.submit.call(document.forms[0])"

var formPolicy = func() string {
	digest := sha256.Sum256([]byte(submitScript))
	return "default-src 'none'; img-src data:; base-uri 'none'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(digest[:]) + "'"
}()

// WriteForm answers with a form that submits itself to action, which must be an http or https URL. Fields with
// no value are left out. The page has one form, marked data-autosubmit, and a button where scripts are off.
func WriteForm(w http.ResponseWriter, action string, fields ...Field) {
	if _, err := web.ParseURL(action); err != nil {
		http.Error(w, "cannot post the message: "+err.Error(), http.StatusInternalServerError)
		return
	}
	size := 1024 + len(action)
	for _, field := range fields {
		size += len(field.Value)
	}
	page := append(make([]byte, 0, size), `<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"/><link rel="icon" href="data:,"/>`+
		`<title>Continuing</title></head><body><form data-autosubmit="" method="post" action="`+html.EscapeString(action)+`">`...)
	for _, field := range fields {
		if field.Value != "" {
			page = append(page, `<input type="hidden" name="`+html.EscapeString(field.Name)+`" value="`...)
			page = append(append(page, html.EscapeString(field.Value)...), `"/>`...)
		}
	}
	page = append(page, `<noscript><button type="submit">Continue</button></noscript></form><script>`+submitScript+`</script></body></html>`...)
	web.SetPageHeaders(w, formPolicy)
	w.Header().Set("Content-Length", strconv.Itoa(len(page)))
	_, _ = w.Write(page)
}
