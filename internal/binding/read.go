// Package binding carries SAML messages over HTTP: Redirect queries, POST forms, artifacts and SOAP.
package binding

import (
	"bytes"
	"cmp"
	"compress/flate"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// Names of the parameters that the bindings define. Target is the RelayState of SAML 1.1.
const (
	Request    = "SAMLRequest"
	Response   = "SAMLResponse"
	Artifact   = "SAMLart"
	RelayState = "RelayState"
	Target     = "TARGET"
)

// Limits bound a message. A zero field takes its default.
type Limits struct {
	// Body bounds a request or response body; the default is 24 MiB.
	Body int
	// Inflated bounds a Redirect message once inflated; the default is 1 MiB.
	Inflated int
	XML      xmlread.Limits
}

func (l Limits) body() int { return cmp.Or(l.Body, 24<<20) }

// ErrNoMessage reports a request with none of SAMLRequest, SAMLResponse and SAMLart.
var ErrNoMessage = errors.New("there is no SAMLRequest, SAMLResponse or SAMLart")

// Message is what a browser brought.
type Message struct {
	// Binding is urn.BindingRedirect, urn.BindingPOST or urn.BindingArtifact.
	Binding string
	// Field is Request, Response or Artifact.
	Field string
	// XML and Root are the decoded message, and unset for an artifact.
	XML  []byte
	Root *etree.Element
	// Values holds every parameter. It is set even where reading fails, if the parameters could be told apart.
	Values url.Values

	rawQuery string
}

// Read decodes the message in a GET's query or a POST's form.
func Read(r *http.Request, limits Limits) (Message, error) {
	if r.Method != http.MethodPost {
		return ParseQuery(r.URL.RawQuery, limits)
	}
	if r.ContentLength > int64(limits.body()) {
		return Message{}, &xmlread.LimitError{Limit: "message size in bytes", Value: limits.body()}
	}
	body, err := web.ReadAll(r.Body, "message size in bytes", limits.body())
	if err != nil {
		return Message{}, err
	}
	return ParseForm(string(body), limits)
}

// ParseQuery decodes the Redirect binding from a query exactly as it was received.
func ParseQuery(rawQuery string, limits Limits) (Message, error) {
	message := Message{Binding: urn.BindingRedirect, rawQuery: rawQuery}
	err := message.decode(rawQuery, limits)
	return message, err
}

// ParseForm decodes the POST binding from a form body.
func ParseForm(body string, limits Limits) (Message, error) {
	message := Message{Binding: urn.BindingPOST}
	err := message.decode(body, limits)
	return message, err
}

func (m *Message) decode(encoded string, limits Limits) error {
	var err error
	if m.Values, err = url.ParseQuery(strings.ReplaceAll(encoded, ";", "%3B")); err != nil {
		return fmt.Errorf("the parameters are not URL-encoded: %w", err)
	}
	for _, field := range [...]string{Request, Response, Artifact} {
		if !m.Values.Has(field) {
			continue
		}
		if m.Field != "" || len(m.Values[field]) > 1 || len(m.Values[RelayState]) > 1 {
			return errors.New("there is more than one SAML message or RelayState: send one")
		}
		m.Field = field
	}
	switch m.Field {
	case "":
		return ErrNoMessage
	case Artifact:
		m.Binding = urn.BindingArtifact
		return nil
	}
	if m.XML, err = decodeValue(m.Values.Get(m.Field)); err == nil && m.Binding == urn.BindingRedirect {
		m.XML, err = Inflate(m.XML, limits)
	}
	if err == nil {
		m.Root, err = limits.XML.Parse(m.XML)
	}
	if err != nil {
		return fmt.Errorf("%s cannot be read: %w", m.Field, err)
	}
	return nil
}

// decodeValue also reads base64 whose plus signs were sent unescaped, and so arrived as spaces.
func decodeValue(value string) ([]byte, error) {
	if plus := strings.ReplaceAll(value, " ", "+"); plus != value && !strings.ContainsAny(value, "\r\n") &&
		len(plus)%4 == 0 && !strings.Contains(value, "   ") && len(strings.ReplaceAll(value, " ", ""))%4 != 0 {
		value = plus
	}
	return xmlread.Base64(value)
}

// Inflate undoes the DEFLATE encoding of the Redirect binding.
func Inflate(deflated []byte, limits Limits) ([]byte, error) {
	data, err := web.ReadAll(flate.NewReader(bytes.NewReader(deflated)), "inflated size in bytes", cmp.Or(limits.Inflated, 1<<20))
	if limit := new(xmlread.LimitError); err != nil && !errors.As(err, &limit) {
		return nil, fmt.Errorf("it is not compressed with raw DEFLATE: %w", err)
	}
	return data, err
}

// RelayState returns the RelayState parameter.
func (m Message) RelayState() string { return m.Values.Get(RelayState) }

// HasQuerySignature reports whether a Redirect query carries a signature.
func (m Message) HasQuerySignature() bool {
	return m.Binding == urn.BindingRedirect && m.Values.Has("Signature")
}

// VerifyQuery checks the signature of a Redirect query over the bytes that were received.
func (m Message) VerifyQuery(trusted []*x509.Certificate) (xmlsig.Signer, error) {
	if !m.HasQuerySignature() {
		return xmlsig.Signer{}, xmlsig.ErrUnsigned
	}
	var signed []string
	for _, name := range [...]string{m.Field, RelayState, "SigAlg"} {
		for pair := range strings.SplitSeq(m.rawQuery, "&") {
			rawName, _, _ := strings.Cut(pair, "=")
			if decoded, _ := url.QueryUnescape(rawName); decoded == name {
				signed = append(signed, pair)
			}
		}
	}
	value, err := decodeValue(m.Values.Get("Signature"))
	if err != nil {
		return xmlsig.Signer{}, fmt.Errorf("the Signature parameter: %w", err)
	}
	return xmlsig.VerifyBytes([]byte(strings.Join(signed, "&")), value, m.Values.Get("SigAlg"), trusted)
}

// Verify checks whichever signature the binding carries: the query's or the root element's.
func (m Message) Verify(trusted []*x509.Certificate) (xmlsig.Verified, error) {
	if m.Binding != urn.BindingRedirect {
		return xmlsig.Verify(m.Root, trusted)
	}
	signer, err := m.VerifyQuery(trusted)
	if err != nil {
		return xmlsig.Verified{}, err
	}
	return xmlsig.Verified{Signer: signer, Content: xmlread.Bytes(m.Root)}, nil
}
