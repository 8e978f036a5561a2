package main

import (
	"crypto/tls"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/yamlfile"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

const metadataTimeout = 10 * time.Second

// MockKeyFiles are the settings that a SAML mock's file has beyond its Config.
type MockKeyFiles struct {
	KeyFile         string `yaml:"key"`
	CertificateFile string `yaml:"cert"`
	HTTPS           bool   `yaml:"https"`
}

func addSAMLFlags(flags *pflag.FlagSet, entityID *string, files *MockKeyFiles) (partners *[]string) {
	flags.StringVar(entityID, "entity-id", "", "the mock's entity ID")
	flags.StringVar(&files.KeyFile, "key", "", "private key to sign with, as PEM, DER or PKCS#12 (default one kept in the data folder)")
	flags.StringVar(&files.CertificateFile, "cert", "", "its certificate, if that is in a file of its own")
	flags.BoolVar(&files.HTTPS, "https", false, "serve HTTPS, with a self-signed certificate kept in the data folder")
	return flags.StringArray("partner", nil, "a partner's metadata, as a file or a URL; may be repeated")
}

func (o *mockOptions) tls(files MockKeyFiles, publicURL string) (*tls.Config, error) {
	if !files.HTTPS {
		return nil, nil
	}
	host := "localhost"
	if parsed, err := url.Parse(publicURL); err == nil && parsed.Hostname() != "" {
		host = parsed.Hostname()
	}
	pair, err := keys.InFolder(*o.data, "tls-"+strings.ReplaceAll(host, ":", "-"), keys.ECDSA, host)
	if err != nil {
		return nil, err
	}
	return &tls.Config{Certificates: []tls.Certificate{pair.TLS()}}, nil
}

// loadPartners reads the metadata of the file's partners, and adds those of the --partner flags.
func loadPartners[P any](o *mockOptions, partners *[]P, flagged []string, metadataOf func(*P) *string) error {
	for i := range *partners {
		source := metadataOf(&(*partners)[i])
		var err error
		if *source, err = o.readMetadata(*source, true); err != nil {
			return o.locate(&yamlfile.FieldError{Field: fmt.Sprintf("partners[%d].metadata", i), Message: err.Error()})
		}
	}
	for _, source := range flagged {
		var added P
		var err error
		if *metadataOf(&added), err = o.readMetadata(source, false); err != nil {
			return fmt.Errorf("--partner: %w", err)
		}
		*partners = append(*partners, added)
	}
	return nil
}

type mockIdPSettings struct {
	mockidp.Config `yaml:",inline"`
	MockKeyFiles   `yaml:",inline"`
	MoreKeys       bool `yaml:"moreKeys"`
}

func newMockIdPCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "idp",
		Short: "Run a scripted identity provider",
		Long: "Run a SAML 2.0 and SAML 1.1 identity provider. It answers any service provider on this machine, with no\n" +
			"registration, as alice, bob or carol. Each one's password is their name.",
		Example: `  fedrig mock idp
  fedrig mock idp --auto-login alice --dialect entra
  fedrig mock idp --listen 0.0.0.0:8080 --public-url http://idp:8080 --partner shop.xml`,
	}
	var s mockIdPSettings
	o := addMockFlags(command, 8401, &s.Listen, &s.PublicURL, &s.Token)
	flags := command.Flags()
	partners := addSAMLFlags(flags, &s.EntityID, &s.MockKeyFiles)
	users := flags.StringSlice("user", nil, "users, by name or e-mail address, in place of alice, bob and carol")
	flags.StringVar(&s.AutoLogin, "auto-login", "", "log this user in, with no login page")
	flags.StringVar((*string)(&s.Dialect), "dialect", "", "shape messages like one of: "+strings.Join(s.Dialect.Choices(), ", "))
	flags.BoolVar(&s.AllowAnyPartner, "allow-any-partner", false, "answer unregistered service providers on other machines too")
	flags.BoolVar(&s.Strict, "strict", false, "refuse requests that a careful identity provider would refuse")
	flags.BoolVar(&s.MoreKeys, "more-keys", false, "also publish a next RSA key and an ECDSA key, which outcomes can sign with")

	command.RunE = func(*cobra.Command, []string) error {
		if err := loadMock(o, &s); err != nil {
			return err
		}
		for _, name := range *users {
			s.Users = append(s.Users, mockidp.User{Name: strings.TrimSpace(name)})
		}
		if err := s.load(o, *partners); err != nil {
			return err
		}
		idp, err := mockidp.Start(s.Config)
		if err != nil {
			return o.locate(err)
		}
		rows := [][2]string{{"Sign-on URL", idp.SSOURL}, {"Logout URL", idp.URL + "/slo"}, {"Certificate", idp.URL + "/certificate.pem, and below"}}
		return o.serve(idp, "mock identity provider", ready{URL: idp.URL, EntityID: idp.EntityID}, rows, keys.CertificatePEM(idp.Certificate()))
	}
	return command
}

func (s *mockIdPSettings) load(o *mockOptions, partners []string) (err error) {
	if s.Key, err = o.key(s.MockKeyFiles, "mock-idp"); err != nil {
		return err
	}
	if s.TLS, err = o.tls(s.MockKeyFiles, s.PublicURL); err != nil {
		return err
	}
	if s.MoreKeys {
		if s.NextKey, err = keys.InFolder(*o.data, "mock-idp-next", keys.RSA); err != nil {
			return err
		}
		if s.ECDSAKey, err = keys.InFolder(*o.data, "mock-idp-ecdsa", keys.ECDSA); err != nil {
			return err
		}
	}
	return loadPartners(o, &s.Partners, partners, func(p *mockidp.Partner) *string { return &p.Metadata })
}

func newMockSPCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "sp",
		Short: "Run a scripted service provider",
		Long:  "Run a SAML 2.0 and SAML 1.1 service provider that judges every response, and shows each rule that it breaks.",
		Example: `  fedrig mock sp --partner http://localhost:8401/metadata
  fedrig mock sp --partner idp.xml --sign-requests`,
	}
	var s struct {
		mocksp.Config `yaml:",inline"`
		MockKeyFiles  `yaml:",inline"`
	}
	o := addMockFlags(command, 8402, &s.Listen, &s.PublicURL, &s.Token)
	partners := addSAMLFlags(command.Flags(), &s.EntityID, &s.MockKeyFiles)
	command.Flags().BoolVar(&s.SignRequests, "sign-requests", false, "sign each AuthnRequest, and say so in the metadata")

	command.RunE = func(*cobra.Command, []string) (err error) {
		if err := loadMock(o, &s); err != nil {
			return err
		}
		if s.Key, err = o.key(s.MockKeyFiles, "mock-sp"); err != nil {
			return err
		}
		if s.TLS, err = o.tls(s.MockKeyFiles, s.PublicURL); err != nil {
			return err
		}
		if err := loadPartners(o, &s.Partners, *partners, func(p *mocksp.Partner) *string { return &p.Metadata }); err != nil {
			return err
		}
		sp, err := mocksp.Start(s.Config)
		if err != nil {
			return o.locate(err)
		}
		rows := [][2]string{{"Consumer URL", sp.URL + "/acs/post"}, {"Start a sign-on", sp.URL + "/login"}}
		return o.serve(sp, "mock service provider", ready{URL: sp.URL, EntityID: sp.EntityID}, rows, keys.CertificatePEM(s.Key.Certificate))
	}
	return command
}
