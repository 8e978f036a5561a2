package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/fedrig/fedrig/internal/inspect"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
)

type inspectFlags struct {
	metadata, cert, key, audience, at string
	json, xml, strict                 bool
}

func newInspectCommand() *cobra.Command {
	var flags inspectFlags
	command := &cobra.Command{
		Use:   "inspect FILE",
		Short: "Decode and judge a SAML message or metadata file",
		Long: `Decode and judge a SAML 2.0 or 1.1 message, an artifact or a metadata file. It contacts nothing.

FILE holds XML, base64, a URL, a form body, an HTML form or a SOAP envelope. With - it is standard input.
The exit code is 0 where the file could be read, whatever the verdict, and 2 where it could not.`,
		Example: `  fedrig inspect response.xml --metadata idp.xml --at issued
  pbpaste | fedrig inspect - --key sp.pem
  fedrig inspect idp.xml --json`,
		Args: cobra.MatchAll(cobra.MaximumNArgs(1), func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return fmt.Errorf("name a file to inspect, or - for standard input")
			}
			return nil
		}),
		RunE: func(command *cobra.Command, args []string) error { return flags.run(command, args[0]) },
	}
	set := command.Flags()
	set.StringVar(&flags.metadata, "metadata", "", "the sender's metadata `file`, for its keys and entity ID")
	set.StringVar(&flags.cert, "cert", "", "the sender's certificate `file`")
	set.StringVar(&flags.key, "key", "", "the receiver's private key `file`, to decrypt (its password in FEDRIG_KEY_PASSWORD)")
	set.StringVar(&flags.audience, "audience", "", "the receiver's entity `ID`, to check the audience")
	set.StringVar(&flags.at, "at", "", "the `time` at which to judge, such as 2030-01-02T03:04:05Z, or issued (default now)")
	set.BoolVar(&flags.json, "json", false, "print the report as JSON")
	set.BoolVar(&flags.xml, "xml", false, "print the decoded XML and its decrypted parts in place of the report")
	set.BoolVar(&flags.strict, "strict", false, "exit 1 where a rule of the level must is broken")
	command.MarkFlagsMutuallyExclusive("json", "xml")
	return command
}

func (f inspectFlags) run(command *cobra.Command, name string) error {
	options, err := f.options()
	if err != nil {
		return err
	}
	data, err := readInspected(name, command.InOrStdin())
	if err != nil {
		return err
	}
	report, err := inspect.Inspect(data, options)
	if err != nil {
		return fmt.Errorf("%s: %s", name, inspect.Printable(err.Error(), ""))
	}
	out := command.OutOrStdout()
	switch {
	case f.json:
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		err = encoder.Encode(report)
	case f.xml:
		_, err = fmt.Fprintf(out, "%s\n", report.XML)
	default:
		_, err = io.WriteString(out, report.Text())
	}
	if err == nil && f.strict && report.BreaksMust() {
		return exitError{code: 1}
	}
	return err
}

func readInspected(name string, stdin io.Reader) ([]byte, error) {
	if name != "-" {
		file, err := os.Open(name)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		stdin = file
	}
	return web.ReadAll(stdin, "file size in bytes", xmlread.MetadataLimits().Bytes)
}

func (f inspectFlags) options() (inspect.Options, error) {
	options := inspect.Options{Audience: f.audience, At: time.Now().UTC().Truncate(time.Second), AtIssue: f.at == "issued"}
	var err error
	if f.at != "" && !options.AtIssue {
		if options.At, err = xmlread.Time(f.at); err != nil {
			return options, fmt.Errorf("--at: %w, nor the word issued", err)
		}
	}
	if options.Senders, err = parseFlagFile("metadata", f.metadata, metadata.Parse); err != nil {
		return options, err
	}
	if options.Trusted, err = parseFlagFile("cert", f.cert, keys.ParseCertificates); err != nil {
		return options, err
	}
	options.Keys, err = parseFlagFile("key", f.key, func(data []byte) ([]keys.Pair, error) {
		pair, err := keys.Parse(data, nil, os.Getenv("FEDRIG_KEY_PASSWORD"))
		return []keys.Pair{pair}, err
	})
	return options, err
}

// parseFlagFile returns nothing for a flag that is not set.
func parseFlagFile[T any](flag, name string, parse func([]byte) ([]T, error)) (parsed []T, err error) {
	if name == "" {
		return nil, nil
	}
	data, err := os.ReadFile(name)
	if err == nil {
		parsed, err = parse(data)
	}
	if err != nil {
		return nil, fmt.Errorf("--%s %s: %w", flag, name, err)
	}
	return parsed, nil
}
