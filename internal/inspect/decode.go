package inspect

import (
	"bytes"
	"crypto/x509"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"

	"github.com/PuerkitoBio/goquery"
	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// input is what was inside the pasted text: XML, an artifact or certificates.
type input struct {
	// Message has an empty Binding where the text does not tell it.
	binding.Message
	artifact     string
	certificates []*x509.Certificate
	// layers are the wrappings that were taken off, from the outside in.
	layers []string
	// endpoint is a URL's part before the query.
	endpoint string
}

var (
	parameter    = regexp.MustCompile(`(^|[?&;\s])SAML(Request|Response|art)=`)
	samlValue    = regexp.MustCompile(`SAML(Request|Response)=[^&]*`)
	labelled     = regexp.MustCompile(`^SAML(Request|Response|art)\s*[:\n]\s*`)
	requestLine  = regexp.MustCompile(`^GET (\S+) HTTP/`)
	htmlPage     = regexp.MustCompile(`(?i)^(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!doctype html|html|body|form|input)\b`)
	metadataRoot = regexp.MustCompile(`<([\w.-]+:)?Entit(y|ies)Descriptor\b`)
	lineBreaks   = strings.NewReplacer("\r", "", "\n", "")
)

// sniffed is how much of a file's start tells what it is.
const sniffed = 64 << 10

func decode(data []byte) (input, error) {
	text := bytes.TrimSpace(xmlread.PlainText(data))
	head := text[:min(len(text), sniffed)]
	switch {
	case len(text) == 0:
		return input{}, errors.New("the input is empty")
	case htmlPage.Match(head):
		return decodePage(text)
	case text[0] == '<' && metadataRoot.Match(head):
		return decodeXML(data, xmlread.MetadataLimits())
	case text[0] == '<':
		return decodeXML(data, xmlread.MessageLimits())
	}
	if certificates, err := keys.ParseCertificates(data); err == nil {
		return input{certificates: certificates}, nil
	}
	if bytes.HasPrefix(text, []byte("-----BEGIN")) {
		return input{}, errors.New("this is PEM, but no certificate that can be read: give a private key with --key, beside a message")
	}
	pasted := strings.Trim(string(text), `"'`)
	if parameter.MatchString(pasted) {
		in, err := decodeParameters(pasted)
		if err != nil { // a browser's tools show a form with its plus signs unescaped
			if retried, err := decodeParameters(samlValue.ReplaceAllStringFunc(pasted, escapePlus)); err == nil {
				return retried, nil
			}
		}
		return in, err
	}
	return decodeBase64(labelled.ReplaceAllString(pasted, ""))
}

func escapePlus(text string) string { return strings.ReplaceAll(text, "+", "%2B") }

func decodeXML(xml []byte, limits xmlread.Limits, layers ...string) (input, error) {
	root, err := limits.Parse(xml)
	if err != nil {
		return input{}, err
	}
	in := input{Message: binding.Message{Root: root, XML: xml}, layers: layers}
	switch {
	case root.Tag == "Envelope":
		in.Binding, in.layers = urn.BindingSOAP, append(layers, "SOAP envelope")
		in.Root, err = binding.OpenEnvelope(root)
	case strings.HasPrefix(root.Tag, "RequestSecurityTokenResponse"):
		in.layers = append(layers, "WS-Trust response")
		in.Root, err = issuedToken(root)
	}
	return in, err
}

func issuedToken(response *etree.Element) (*etree.Element, error) {
	if token := response.FindElement(".//RequestedSecurityToken/*"); token != nil {
		return token, nil
	}
	return nil, errors.New("the WS-Trust response has no RequestedSecurityToken")
}

func decodePage(page []byte) (input, error) {
	document, err := goquery.NewDocumentFromReader(bytes.NewReader(page))
	if err != nil {
		return input{}, err
	}
	form := url.Values{}
	for _, field := range document.Find("input[name], textarea[name]").EachIter() {
		form.Add(field.AttrOr("name", ""), field.AttrOr("value", field.Text()))
	}
	carried, err := binding.ParseForm(form.Encode(), binding.Limits{})
	if err != nil {
		return input{}, fmt.Errorf("this is an HTML page, and in its form: %w", err)
	}
	return fromCarried(carried, "HTML form"), nil
}

// decodeParameters reads a URL, a query or a form body. Whether the message is compressed tells the binding.
func decodeParameters(text string) (input, error) {
	if line := requestLine.FindStringSubmatch(text); line != nil {
		text = line[1]
	}
	text = lineBreaks.Replace(text)
	if strings.Contains(text, "&amp;") { // copied from a page's source
		text = strings.ReplaceAll(text, "&amp;", "&")
	}
	var endpoint string
	layer := "form body"
	if base, query, found := strings.Cut(text, "?"); found && !strings.Contains(base, "=") {
		text, _, _ = strings.Cut(query, "#")
		endpoint, layer = base, "URL"
	}
	carried, asQuery := binding.ParseQuery(text, binding.Limits{})
	if asQuery != nil {
		var asForm error
		if carried, asForm = binding.ParseForm(text, binding.Limits{}); asForm != nil {
			if _, limited := errors.AsType[*xmlread.LimitError](asQuery); limited || layer == "URL" {
				return input{}, asQuery
			}
			return input{}, asForm
		}
	} else if layer != "URL" && carried.Root != nil {
		layer = "query"
	}
	in := fromCarried(carried, layer)
	in.endpoint = endpoint
	return in, nil
}

func fromCarried(carried binding.Message, layer string) input {
	switch carried.Binding {
	case urn.BindingArtifact:
		return input{Message: carried, artifact: carried.Values.Get(binding.Artifact), layers: []string{layer}}
	case urn.BindingRedirect:
		return input{Message: carried, layers: []string{layer, "base64", "DEFLATE"}}
	default:
		return input{Message: carried, layers: []string{layer, "base64"}}
	}
}

func decodeBase64(text string) (input, error) {
	var layers []string
	if unescaped, err := url.PathUnescape(lineBreaks.Replace(text)); err == nil && strings.Contains(text, "%") {
		text, layers = unescaped, []string{"percent escapes"}
		if strings.HasPrefix(text, "<") {
			return decodeXML([]byte(text), xmlread.MessageLimits(), layers...)
		}
	}
	if _, err := binding.ParseArtifact(text); err == nil {
		return input{artifact: text, layers: layers}, nil
	}
	raw, err := xmlread.Base64(strings.NewReplacer("-", "+", "_", "/").Replace(text))
	if err != nil {
		return input{}, errors.New("this is not XML, base64, or a URL or form with SAMLRequest, SAMLResponse or SAMLart")
	}
	layers = append(layers, "base64")
	// Compressed data can start with any byte, so the check for plain XML comes second.
	inflated, err := binding.Inflate(raw, binding.Limits{})
	if _, limited := errors.AsType[*xmlread.LimitError](err); limited {
		return input{}, err
	}
	if err == nil && looksLikeXML(inflated) {
		return decodeXML(inflated, xmlread.MessageLimits(), append(layers, "DEFLATE")...)
	}
	if !looksLikeXML(raw) {
		return input{}, errors.New("this is base64, but of neither XML, compressed XML nor an artifact: was it cut short?")
	}
	return decodeXML(raw, xmlread.MessageLimits(), layers...)
}

func looksLikeXML(data []byte) bool {
	return bytes.HasPrefix(bytes.TrimSpace(xmlread.PlainText(data)), []byte("<"))
}
