package mockidp

import "github.com/fedrig/fedrig/internal/binding"

// SignOn describes a sign-on that starts at the mock.
type SignOn struct {
	// Partner is a registered entity ID. It defaults to the first.
	Partner string
	// Binding defaults to that of the partner's default endpoint.
	Binding Binding
	// RelayState is the TARGET in SAML 1.1.
	RelayState string
	// Protocol defaults to SAML2.
	Protocol Protocol
}

// SignOnURL returns the link that sends a partner an unsolicited response.
func (s *Server) SignOnURL(start SignOn) string {
	return s.link(pathStart, binding.Field{Name: "partner", Value: start.Partner}, binding.Field{Name: "protocol", Value: string(start.Protocol)},
		binding.Field{Name: "binding", Value: string(start.Binding)}, binding.Field{Name: "relayState", Value: start.RelayState})
}

// LogoutURL returns the link that ends the browser's session at the mock and at each of its partners.
// Without a binding, each partner gets the first that it has of Redirect, POST and SOAP.
func (s *Server) LogoutURL(via Binding) string {
	return s.link(pathLogout, binding.Field{Name: "via", Value: string(via)})
}

func (s *Server) link(path string, fields ...binding.Field) string {
	if query := binding.Query(fields...); query != "" {
		return s.URL + path + "?" + query
	}
	return s.URL + path
}
