package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/web"
)

// MockSAMLSettings are those that a SAML mock's file has beyond its Config. The YAML reader needs the name exported.
type MockSAMLSettings struct {
	KeyFile         string `yaml:"key"`
	CertificateFile string `yaml:"cert"`
	MoreKeys        bool   `yaml:"moreKeys"`
	HTTPS           bool   `yaml:"https"`
}

func addSAMLFlags(flags *pflag.FlagSet, entityID *string, s *MockSAMLSettings) (partners *[]string) {
	flags.StringVar(entityID, "entity-id", "", "the mock's entity ID")
	flags.StringVar(&s.KeyFile, "key", "", "private key to sign with, as PEM, DER or PKCS#12 (default one kept in the data folder)")
	flags.StringVar(&s.CertificateFile, "cert", "", "its certificate, if that is in a file of its own")
	flags.BoolVar(&s.MoreKeys, "more-keys", false, "publish further keys, which scripts can sign with")
	return flags.StringArray("partner", nil, "a partner's metadata, as a file or a URL; may be repeated")
}

// loadKeys sets the key that the settings name or, without one, the one kept in the data folder under this name.
// With moreKeys it also sets next, and ecdsa where that is not nil.
func (s MockSAMLSettings) loadKeys(o *mockOptions, name string, current, next, ecdsa *keys.Pair) (err error) {
	switch {
	case s.KeyFile != "":
		*current, err = keys.Load(o.path(s.KeyFile, "key"), o.path(s.CertificateFile, "cert"), os.Getenv("FEDRIG_KEY_PASSWORD"))
	case s.CertificateFile != "":
		err = errors.New("a certificate needs its private key; add --key")
	default:
		*current, err = keys.InFolder(*o.data, name, keys.RSA)
	}
	if err == nil && s.MoreKeys {
		*next, err = keys.InFolder(*o.data, name+"-next", keys.RSA)
	}
	if err == nil && s.MoreKeys && ecdsa != nil {
		*ecdsa, err = keys.InFolder(*o.data, name+"-ecdsa", keys.ECDSA)
	}
	return err
}

// readPartnerFiles puts the document in the place of each file name among the settings' partners. The mock fetches URLs itself.
func readPartnerFiles[P any](o *mockOptions, partners []P, limits mock.Limits, metadataOf func(*P) *string) (err error) {
	for i := range partners {
		source := metadataOf(&partners[i])
		if *source == "" || strings.Contains(*source, "<") {
			continue
		}
		if *source, err = o.readPartnerFile(o.path(*source, ""), limits); err != nil {
			return o.locate(mock.FieldError(fmt.Sprintf("partners[%d].metadata", i), "%v", err))
		}
	}
	return nil
}

// addPartners registers those of the --partner flags.
func (o *mockOptions) addPartners(sources []string, limits mock.Limits, add func(metadata string) error) error {
	for _, source := range sources {
		document, err := o.readPartnerFile(source, limits)
		if err == nil {
			err = add(document)
		}
		if err != nil {
			return fmt.Errorf("--partner %s: %w", source, err)
		}
	}
	return nil
}

func (o *mockOptions) readPartnerFile(source string, limits mock.Limits) (string, error) {
	if web.Origin(source) != "" {
		return source, nil
	}
	document, err := metadata.Fetch(o.command.Context(), nil, source, mock.Filled(limits).MetadataBytes)
	if err == nil && len(document) == 0 {
		err = errors.New("the file is empty")
	}
	return string(document), err
}
