package mocksp

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/fedrig/fedrig/internal/mock"
)

// Config describes a mock. The zero value starts on a free loopback port.
type Config struct {
	// Listen is host:port.
	Listen string `yaml:"listen,omitempty"`
	// PublicURL is the base URL that others use. Without it, that is Host (default localhost) with the bound port.
	PublicURL string `yaml:"publicURL,omitempty"`
	Host      string `yaml:"host,omitempty"`
	// TLS turns on HTTPS.
	TLS *tls.Config `yaml:"-"`
	// RootCAs replaces the system's authorities in the mock's own calls. On back channels, the partner's signing
	// certificates are trusted too.
	RootCAs *x509.CertPool `yaml:"-"`
	// Token guards the control API and the journal page. Without one they answer this machine alone.
	Token string `yaml:"token,omitempty"`

	// EntityID defaults to urn:fedrig:mock-sp.
	EntityID string `yaml:"entityID,omitempty"`
	// Key signs and decrypts. Without it, the mock makes an RSA key when it first needs one.
	Key KeyPair `yaml:"-"`
	// NextKey, where set, is in the metadata too. The fault nextKey signs with it.
	NextKey KeyPair `yaml:"-"`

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
	Skew   Duration `yaml:"skew,omitempty"`
	Limits Limits   `yaml:"limits,omitempty"`
	// Now defaults to time.Now.
	Now func() time.Time `yaml:"-"`
}

func (c Config) validate() error {
	problems := []error{
		mock.NotNegative("skew", c.Skew),
		mock.OneOf("defaultEndpoint", c.DefaultEndpoint, EndpointPOST, EndpointArtifact, EndpointSecondPOST, EndpointQueryPOST, EndpointQueryArtifact),
	}
	for i, b := range c.Bindings {
		problems = append(problems, mock.OneOf(fmt.Sprintf("bindings[%d]", i), b, POST, Artifact))
	}
	for i, b := range c.LogoutBindings {
		problems = append(problems, mock.OneOf(fmt.Sprintf("logoutBindings[%d]", i), b, Redirect, POST, SOAP))
	}
	if e := c.DefaultEndpoint; e != "" && len(c.Bindings) > 0 && !slices.Contains(c.Bindings, consumerNamed(e).binding) {
		problems = append(problems, mock.FieldError("defaultEndpoint", "its binding is not among bindings; add it, or pick another endpoint"))
	}
	return errors.Join(problems...)
}
