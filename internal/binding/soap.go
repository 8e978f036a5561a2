package binding

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
)

const soapContentType = "text/xml; charset=utf-8"

// Envelope wraps a message, as xmlread.Bytes wrote it, in a SOAP 1.1 envelope.
func Envelope(xml []byte) []byte {
	return bytes.Join([][]byte{[]byte(`<soap:Envelope xmlns:soap="` + urn.SOAP + `"><soap:Body>`), xml, []byte(`</soap:Body></soap:Envelope>`)}, nil)
}

// OpenEnvelope returns the one element in the body, still attached so that its prefixes resolve.
// A fault is an error.
func OpenEnvelope(envelope *etree.Element) (*etree.Element, error) {
	body := xmlread.Child(envelope, urn.SOAP, "Body")
	if !xmlread.Is(envelope, urn.SOAP, "Envelope") || body == nil {
		return nil, errors.New("it is not a SOAP 1.1 envelope with a Body")
	}
	children := body.ChildElements()
	if len(children) != 1 {
		return nil, fmt.Errorf("the SOAP Body holds %d elements, not one", len(children))
	}
	if xmlread.Is(children[0], urn.SOAP, "Fault") {
		return nil, fmt.Errorf("SOAP fault: %s", xmlread.Text(children[0].SelectElement("faultstring")))
	}
	return children[0], nil
}

// ReadSOAP reads an envelope, and returns its message and, even on an error, the bytes that came.
func ReadSOAP(body io.Reader, limits Limits) (message *etree.Element, raw []byte, err error) {
	if raw, err = web.ReadAll(body, "back-channel size in bytes", limits.body()); err != nil {
		return nil, nil, err
	}
	envelope, err := limits.XML.Parse(raw)
	if err != nil {
		return nil, raw, err
	}
	message, err = OpenEnvelope(envelope)
	return message, raw, err
}

// WriteSOAP answers with a message in an envelope.
func WriteSOAP(w http.ResponseWriter, xml []byte) { writeEnvelope(w, http.StatusOK, xml) }

// WriteFault answers with a SOAP fault. SOAP asks for status 500; SAML allows 403 for a refused requester.
func WriteFault(w http.ResponseWriter, status int, cause string) {
	fault := etree.NewElement("soap:Fault")
	fault.CreateElement("faultcode").SetText("soap:Client")
	fault.CreateElement("faultstring").SetText(cause)
	writeEnvelope(w, status, xmlread.Bytes(fault))
}

func writeEnvelope(w http.ResponseWriter, status int, xml []byte) {
	w.Header().Set("Content-Type", soapContentType)
	web.NoCache(w)
	w.WriteHeader(status)
	_, _ = w.Write(Envelope(xml))
}

// BackChannel calls a partner's SOAP endpoints.
type BackChannel struct {
	// Client's time-out bounds the wait. Redirects are never followed.
	Client *http.Client
	// Username and Password, where set, are sent as Basic credentials.
	Username, Password string
	Limits             Limits
}

// Reply is a partner's answer. Status and Raw are set whenever one came, even with an error.
type Reply struct {
	Status  int
	Header  http.Header
	Raw     []byte
	Message *etree.Element
}

// Call sends one message and reads the answer.
func (b BackChannel) Call(ctx context.Context, endpoint string, xml []byte) (Reply, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, endpoint, bytes.NewReader(Envelope(xml)))
	if err != nil {
		return Reply{}, err
	}
	request.Header.Set("Content-Type", soapContentType)
	request.Header.Set("SOAPAction", `"http://www.oasis-open.org/committees/security"`)
	if b.Username != "" {
		request.SetBasicAuth(b.Username, b.Password)
	}
	client := *b.Client
	client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	response, err := client.Do(request)
	if err != nil {
		return Reply{}, fmt.Errorf("the back channel did not answer: %w", err)
	}
	defer response.Body.Close()
	reply := Reply{Status: response.StatusCode, Header: response.Header}
	reply.Message, reply.Raw, err = ReadSOAP(response.Body, b.Limits)
	if err == nil && reply.Status != http.StatusOK {
		err = errors.New("the status is not 200")
	}
	if err != nil {
		return reply, fmt.Errorf("the back channel at %s answered %d: %w", endpoint, reply.Status, err)
	}
	return reply, nil
}
