package main

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fedrig/fedrig/internal/control"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

const mockSettingsHelp = `

Each flag can also be set in the environment: --public-url is FEDRIG_MOCK_PUBLIC_URL.
A flag wins over the environment, and that over the --config file.`

func newMockCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "mock",
		Short: "Run one mock partner",
		Example: `  fedrig mock idp
  fedrig mock sp --partner http://localhost:8401/metadata`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return errors.New("say which mock: idp, sp or provisioner") },
	}
	command.AddCommand(newMockIdPCommand(), newMockSPCommand(), newMockProvisionerCommand())
	return command
}

// mockOptions are the flags of every mock. The pointers lead into its Config.
type mockOptions struct {
	command       *cobra.Command
	listen, token *string
	data          *string
	file          string
	document      *yamlfile.Document
	port          uint16
	json          bool
	madeToken     bool
}

func addMockFlags(command *cobra.Command, port uint16, listen, publicURL, token *string) *mockOptions {
	o := &mockOptions{command: command, listen: listen, token: token, data: addDataFlag(command)}
	command.Args = cobra.NoArgs
	command.Long += mockSettingsHelp
	flags := command.Flags()
	flags.Uint16Var(&o.port, "port", port, "port to listen on; 0 takes a free one")
	flags.StringVar(listen, "listen", "", "address to listen on, such as 0.0.0.0:8080 (default loopback)")
	flags.StringVar(publicURL, "public-url", "", "base URL by which others reach the mock, if that differs")
	flags.StringVar(token, "token", "", "token for the control API and the journal (beyond loopback, one is made if you give none)")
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
	return errors.Join(append(problems, o.settleAddress())...)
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

// readMetadata returns the document that source is, or that it names as a file or a URL.
func (o *mockOptions) readMetadata(source string, inFile bool) (string, error) {
	if source == "" || strings.Contains(source, "<") {
		return source, nil
	}
	if inFile {
		source = o.path(source, "")
	}
	document, err := metadata.Fetch(o.command.Context(), web.Client(metadataTimeout, nil), source, xmlread.MetadataLimits().Bytes)
	return string(document), err
}

// ready is what a mock tells once it serves.
type ready struct {
	URL      string `json:"url"`
	EntityID string `json:"entityID,omitempty"`
	Metadata string `json:"metadata,omitempty"`
	// Token is there only where the mock made it.
	Token string `json:"token,omitempty"`
}

// serve announces a running mock, with rows of a label and a value for people, and closes it on a signal.
func (o *mockOptions) serve(mock io.Closer, title string, r ready, rows [][2]string, footer []byte) error {
	defer mock.Close()
	out := o.command.OutOrStdout()
	rows = append(rows, [2]string{"Journal", r.URL + "/journal"}, [2]string{"Control API", r.URL + control.Prefix + "/openapi.json"})
	if o.madeToken {
		r.Token, rows = *o.token, append(rows, [2]string{"Token", *o.token})
	}
	if r.EntityID != "" {
		r.Metadata = r.URL + "/metadata"
		rows = append([][2]string{{"Metadata", r.Metadata}, {"Entity ID", r.EntityID}}, rows...)
	}
	if o.json {
		if err := json.NewEncoder(out).Encode(r); err != nil {
			return err
		}
	} else {
		table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
		fmt.Fprintf(table, "The %s is at %s\n\n", title, r.URL)
		for _, row := range rows {
			fmt.Fprintf(table, "  %s\t%s\n", row[0], row[1])
		}
		fmt.Fprintf(table, "\n%s", footer)
		if err := table.Flush(); err != nil {
			return err
		}
	}
	<-o.command.Context().Done()
	return nil
}

// key loads the key that the settings name or, without one, the one kept in the data folder under this name.
func (o *mockOptions) key(files MockKeyFiles, name string) (keys.Pair, error) {
	if files.KeyFile != "" {
		return keys.Load(o.path(files.KeyFile, "key"), o.path(files.CertificateFile, "cert"), os.Getenv("FEDRIG_KEY_PASSWORD"))
	}
	if files.CertificateFile != "" {
		return keys.Pair{}, errors.New("a certificate needs its private key; add --key")
	}
	return keys.InFolder(*o.data, name, keys.RSA)
}
