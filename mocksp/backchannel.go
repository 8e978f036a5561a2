package mocksp

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// soapAnswer is a partner's answer on a back channel, and the context to judge it in.
type soapAnswer struct {
	*message.Message
	raw     []byte
	context rules.Context
}

// call seals a message, sends it by SOAP and reads the answer. Where there is none, the verdict says why.
func (s *Server) call(ctx context.Context, v *verdict, d *draft, proof Proof) (answer soapAnswer, ok bool) {
	response, err := s.post(ctx, v, d, proof)
	if err != nil {
		v.Unreachable = true
		s.fail(v, err, nil)
		return answer, false
	}
	defer response.Body.Close()
	root, raw, err := binding.ReadSOAP(response.Body, s.base.Reading())
	v.Unreachable = err != nil && raw == nil // the body never came whole
	if err == nil {
		answer.Message, err = message.Read(root, s.keysFor(d.to))
	}
	if err != nil {
		s.fail(v, fmt.Errorf("the back channel answered %d: %w", response.StatusCode, err), raw)
		return answer, false
	}
	answer.raw, answer.context = raw, s.context(v)
	answer.context.Binding, answer.context.RelayState = rules.SOAP, ""
	answer.context.Header, answer.context.Authenticated = response.Header, response.TLS != nil
	answer.context.Asked = &rules.Asked{ID: xmlsig.ID(d.root), At: d.now}
	return answer, true
}

func (s *Server) post(ctx context.Context, v *verdict, d *draft, proof Proof) (*http.Response, error) {
	if err := s.seal(d); err != nil {
		return nil, err
	}
	d.xml = d.envelope()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, d.url, bytes.NewReader(d.xml))
	if err != nil {
		return nil, err
	}
	request.Close = true // each call has a client of its own
	request.Header.Set("Content-Type", "text/xml; charset=utf-8")
	request.Header.Set("SOAPAction", `"http://www.oasis-open.org/committees/security"`)
	if d.has("emptySOAPAction") {
		request.Header.Set("SOAPAction", `""`)
	}
	if user := cmp.Or(d.to.Username, "mock-sp"); d.has("wrongPassword") {
		request.SetBasicAuth(user, "not-"+d.to.Password)
	} else if proof == ProofBasic {
		request.SetBasicAuth(user, d.to.Password)
	}
	client := web.Client(time.Duration(s.base.Limits.BackChannelTime), s.tlsConfig(d, proof))
	client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	v.Exchange = s.base.Journal.Add(d.entry(v.Exchange)).Exchange
	response, err := client.Do(request)
	if err != nil {
		return nil, fmt.Errorf("the back channel did not answer: %w", err)
	}
	return response, nil
}

func (s *Server) tlsConfig(d *draft, proof Proof) *tls.Config {
	if !strings.HasPrefix(d.url, "https:") {
		return nil
	}
	config := &tls.Config{RootCAs: x509.NewCertPool()}
	if s.config.RootCAs != nil {
		config.RootCAs = s.config.RootCAs.Clone()
	} else if system, err := x509.SystemCertPool(); err == nil {
		config.RootCAs = system
	}
	for _, certificate := range d.to.entity.IdP.Signing {
		config.RootCAs.AddCert(certificate)
	}
	if proof == ProofCertificate {
		// A self-signed certificate is sent whichever authorities the server names.
		config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return new(d.key.TLS()), nil }
	}
	return config
}

func (d *draft) envelope() []byte {
	var declarations, header string
	xml := d.xml
	if d.has("namespacesOnEnvelope") {
		for _, attr := range d.root.Attr {
			if prefix, declares := xmlread.Declares(attr); declares && prefix != "" {
				declaration := fmt.Sprintf(` %s="%s"`, attr.FullKey(), attr.Value)
				declarations += declaration
				xml = bytes.Replace(xml, []byte(declaration), nil, 1)
			}
		}
	}
	if d.has("soapHeader") {
		header = `<soap:Header><trace:ID xmlns:trace="urn:example:trace">17</trace:ID></soap:Header>`
	}
	return fmt.Appendf(nil, `<soap:Envelope xmlns:soap="%s"%s>%s<soap:Body>%s</soap:Body></soap:Envelope>`, urn.SOAP, declarations, header, xml)
}
