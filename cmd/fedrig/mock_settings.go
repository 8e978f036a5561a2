package main

import (
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

const mockSettingsHelp = `

Each flag can also be set in the environment: --public-url is FEDRIG_MOCK_PUBLIC_URL.
A flag wins over the environment, and that over the --config file.`

// mockSite points into the settings that every mock has.
type mockSite struct {
	listen, publicURL, token *string
	https                    *bool
	tls                      **tls.Config
}

// mockOptions are the flags of every mock.
type mockOptions struct {
	mockSite
	command   *cobra.Command
	data      *string
	file      string
	document  *yamlfile.Document
	port      uint16
	json      bool
	madeToken bool
}

func addMockFlags(command *cobra.Command, port uint16, site mockSite) *mockOptions {
	o := &mockOptions{mockSite: site, command: command, data: addDataFlag(command)}
	command.Args = cobra.NoArgs
	command.Long += mockSettingsHelp
	flags := command.Flags()
	flags.Uint16Var(&o.port, "port", port, "port to listen on; 0 takes a free one")
	flags.StringVar(o.listen, "listen", "", "address to listen on, such as 0.0.0.0:8080 (default loopback)")
	flags.StringVar(o.publicURL, "public-url", "", "base URL by which others reach the mock, if that differs")
	flags.BoolVar(o.https, "https", false, "serve HTTPS, with a self-signed certificate kept in the data folder")
	flags.StringVar(o.token, "token", "", "token for the control API and the journal (beyond loopback, one is made if you give none)")
	flags.StringVar(&o.file, "config", "", "YAML file with the mock's settings")
	flags.BoolVar(&o.json, "json", false, "print one line of JSON once the mock is ready")
	return o
}

// loadMock fills config, to which the flags are bound, from the file, the environment and the flags.
func loadMock[T any](o *mockOptions, config *T) error {
	flags := o.command.Flags()
	var problems []error
	given := map[*pflag.Flag]string{}
	flags.VisitAll(func(flag *pflag.Flag) {
		variable := "FEDRIG_MOCK_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		if value := os.Getenv(variable); value != "" && !flag.Changed {
			if err := flags.Set(flag.Name, value); err != nil {
				problems = append(problems, fmt.Errorf("%s: %w", variable, err))
			}
		}
		if _, list := flag.Value.(pflag.SliceValue); flag.Changed && !list {
			given[flag] = flag.Value.String()
		}
	})
	if o.file != "" {
		document, err := yamlfile.Load(o.file, config)
		o.document, problems = &document, append(problems, err)
		for flag, value := range given {
			problems = append(problems, flag.Value.Set(value))
		}
	}
	return errors.Join(append(problems, o.settleAddress(), o.settleTLS())...)
}

func (o *mockOptions) settleAddress() error {
	host, port, err := net.SplitHostPort(*o.listen)
	if *o.listen != "" && err != nil {
		return fmt.Errorf("the listen address %q is not of the form host:port, such as 0.0.0.0:8080", *o.listen)
	}
	if *o.listen == "" || o.command.Flags().Changed("port") {
		port = strconv.Itoa(int(o.port))
	}
	*o.listen = net.JoinHostPort(host, port)
	if o.madeToken = *o.token == "" && host != "" && !web.IsLocalHost(host); o.madeToken {
		*o.token = rand.Text()
	}
	return nil
}

// locate adds the file and the line to a mistake in the settings.
func (o *mockOptions) locate(err error) error {
	if _, inField := errors.AsType[*yamlfile.FieldError](err); o.document == nil || !inField {
		return err
	}
	return o.document.Locate(err)
}

// path resolves a file name of the configuration file against its folder, unless this flag gave it.
func (o *mockOptions) path(name, flag string) string {
	if name == "" || filepath.IsAbs(name) || web.Origin(name) != "" || o.command.Flags().Changed(flag) {
		return name
	}
	return filepath.Join(filepath.Dir(o.file), name)
}

func (o *mockOptions) settleTLS() error {
	if !*o.https {
		return nil
	}
	host := "localhost"
	if parsed, err := url.Parse(*o.publicURL); err == nil && parsed.Hostname() != "" {
		host = parsed.Hostname()
	}
	pair, err := keys.InFolder(*o.data, "tls-"+strings.ReplaceAll(host, ":", "-"), keys.ECDSA, host)
	if err != nil {
		return err
	}
	*o.tls = &tls.Config{Certificates: []tls.Certificate{pair.TLS()}}
	return nil
}
