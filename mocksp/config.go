package mocksp

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// KeyPair is a private key, Key, with its Certificate.
type KeyPair = keys.Pair

// Duration is a time.Duration that YAML and JSON spell as text, such as 90s.
type Duration = yamlfile.Duration

// Config describes a mock. The zero value starts on a free loopback port, with a new key.
type Config struct {
	// Listen is host:port.
	Listen string `yaml:"listen,omitempty"`
	// PublicURL is the base URL that others use. Without it, that is Host (default localhost) with the bound port.
	PublicURL string `yaml:"publicURL,omitempty"`
	Host      string `yaml:"host,omitempty"`
	// TLS turns on HTTPS.
	TLS *tls.Config `yaml:"-"`
	// Token guards the control API and the journal page. Without one they answer this machine alone.
	Token string `yaml:"token,omitempty"`

	// EntityID defaults to urn:fedrig:mock-sp.
	EntityID string `yaml:"entityID,omitempty"`
	// Key signs and decrypts. Passing one saves the time that it takes to make it.
	Key KeyPair `yaml:"-"`
	// SecondKey, if set, is published as a second signing key, for the fault secondKey.
	SecondKey KeyPair `yaml:"-"`

	Partners []Partner `yaml:"partners,omitempty"`

	// SignRequests signs every AuthnRequest, and says so in the metadata.
	SignRequests bool `yaml:"signRequests,omitempty"`
	// WantAssertionsSigned asks in the metadata for a signature on each assertion.
	WantAssertionsSigned bool `yaml:"wantAssertionsSigned,omitempty"`
	// Bindings limits the assertion consumer services in the metadata to POST or Artifact.
	Bindings []Binding `yaml:"bindings,omitempty"`
	// LogoutBindings limits and orders the logout services. The default is Redirect, POST and SOAP.
	LogoutBindings []Binding `yaml:"logoutBindings,omitempty"`
	// DefaultEndpoint is marked as the default in the metadata. Without it, the first is.
	DefaultEndpoint Endpoint `yaml:"defaultEndpoint,omitempty"`

	// Skew is how far a partner's clock may be off. The default is 30 seconds.
	Skew Duration `yaml:"skew,omitempty"`
	// Timeout bounds each call on a back channel. The default is 10 seconds.
	Timeout Duration `yaml:"timeout,omitempty"`
	// RootCAs replaces the system's authorities on back channels. A partner's signing certificates are trusted too.
	RootCAs *x509.CertPool `yaml:"-"`
	// Now defaults to time.Now.
	Now func() time.Time `yaml:"-"`
}

// Validate names each field that cannot work.
func (c Config) Validate() error {
	problems := []error{
		oneOf("defaultEndpoint", c.DefaultEndpoint, EndpointPOST, EndpointArtifact, EndpointSecondPOST, EndpointQueryPOST, EndpointQueryArtifact),
	}
	for i, b := range c.Bindings {
		problems = append(problems, oneOf(fmt.Sprintf("bindings[%d]", i), b, POST, Artifact))
	}
	for i, b := range c.LogoutBindings {
		problems = append(problems, oneOf(fmt.Sprintf("logoutBindings[%d]", i), b, Redirect, POST, SOAP))
	}
	if e := c.DefaultEndpoint; e != "" && len(c.Bindings) > 0 && !slices.Contains(c.Bindings, consumerNamed(e).binding) {
		problems = append(problems, fieldError("defaultEndpoint", "its binding is not among bindings; add it, or pick another endpoint"))
	}
	return errors.Join(problems...)
}

// Partner is an identity provider that the mock trusts.
type Partner struct {
	// Metadata is the document itself, or an http or https URL from which it is fetched once.
	// EntityID picks one entity of an aggregate.
	Metadata string `json:"metadata" yaml:"metadata"`
	EntityID string `json:"entityID,omitempty" yaml:"entityID,omitempty"`
	// Proof is how the mock authenticates itself on this partner's back channels.
	Proof Proof `json:"proof,omitempty" yaml:"proof,omitempty"`
	// Username and Password are for ProofBasic. Username defaults to mock-sp.
	Username string `json:"username,omitempty" yaml:"username,omitempty"`
	Password string `json:"password,omitempty" yaml:"password,omitempty"`
}

// partner is a Partner with its metadata read. It never changes.
type partner struct {
	Partner
	entity metadata.Entity
}

func (s *Server) readPartner(p Partner) (*partner, error) {
	if err := oneOf("proof", p.Proof, proofs...); err != nil {
		return nil, err
	}
	document, err := s.fetch(p.Metadata)
	if err != nil {
		return nil, fieldError("metadata", err.Error())
	}
	entity, err := metadata.ParseOne(document, p.EntityID)
	if err != nil {
		return nil, fieldError("metadata", err.Error())
	}
	if entity.IdP == nil {
		return nil, fieldError("metadata", fmt.Sprintf("%q has no IDPSSODescriptor; give an identity provider's metadata", entity.EntityID))
	}
	p.EntityID, p.Metadata, entity.SP = entity.EntityID, "", nil
	return &partner{p, entity}, nil
}

// fetch never reads a file, since the source may come over the control API.
func (s *Server) fetch(source string) ([]byte, error) {
	if web.Origin(source) == "" {
		return []byte(source), nil
	}
	client := web.Client(time.Duration(s.config.Timeout), &tls.Config{RootCAs: s.config.RootCAs})
	defer client.CloseIdleConnections()
	return metadata.Fetch(context.Background(), client, source, xmlread.MetadataLimits().Bytes)
}

// service picks an endpoint of the wanted binding or, where none is wanted, of the first of the choices on offer.
func (p *partner) service(name string, offered metadata.Endpoints, want Binding, choices ...Binding) (Binding, metadata.Endpoint, error) {
	if want != "" {
		choices = []Binding{want}
	}
	for _, b := range choices {
		if found := offered.With(b.uri()); len(found) > 0 {
			return b, found[0], nil
		}
	}
	return "", metadata.Endpoint{}, fmt.Errorf("the metadata of %q has no %s with a binding among %v", p.EntityID, name, choices)
}

func (b Binding) uri() string {
	switch b {
	case Redirect:
		return urn.BindingRedirect
	case Artifact:
		return urn.BindingArtifact
	case SOAP:
		return urn.BindingSOAP
	default:
		return urn.BindingPOST
	}
}
