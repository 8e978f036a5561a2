package main

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fedrig/fedrig/internal/adminapi"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/web"
)

// exported is what export prints with --json: the file that it wrote, or else the document.
type exported struct {
	File     string `json:"file,omitempty"`
	Metadata string `json:"metadata,omitempty"`
}

// newExportCommand exports what lies under a path of the API.
func newExportCommand(path, short, example string) *cobra.Command {
	var validity, key, file string
	command := newAdminCommand("export NAME", short, example, func(call adminCall, args []string) error {
		query := url.Values{"validity": {validity}, "key": {key}}
		document, err := call.client.Send(call.ctx, http.MethodGet, path+url.PathEscape(args[0])+"/metadata?"+query.Encode(), nil)
		switch {
		case err != nil:
			return err
		case file == "" && call.json:
			return present(call, exported{Metadata: string(document)}, nil)
		case file == "":
			_, err = call.out.Write(document)
			return err
		}
		if err := os.WriteFile(file, document, 0o644); err != nil {
			return err
		}
		return present(call, exported{File: file}, func(out *columns, _ exported) { out.row("Wrote " + file + ".") })
	})
	command.Flags().StringVar(&validity, "validity", "", "how long the partner may rely on the file, such as 720h (default no end)")
	command.Flags().StringVar(&key, "key", "", "the alias of the key that signs the file (default unsigned)")
	command.Flags().StringVar(&file, "out", "", "write this file, in place of standard output")
	return command
}

// newImportCommand reads SOURCE and hands it to store, unless only a preview is wanted.
func newImportCommand(short, example string, store func(adminCall, adminapi.Source) error) *cobra.Command {
	var source adminapi.Source
	var certificate string
	var previewOnly bool
	command := newAdminCommand("import SOURCE", short, example, func(call adminCall, args []string) (err error) {
		if web.Origin(args[0]) != "" {
			source.Metadata = args[0]
		} else if source.File, err = call.readInput(args[0]); err != nil {
			return err
		} else if len(source.File) == 0 {
			return fmt.Errorf("%s is empty", args[0])
		}
		// An empty --cert, as from an unset variable, must not skip the check.
		if call.command.Flags().Changed("cert") {
			if source.Certificate, err = readCertificates(certificate); err != nil {
				return fmt.Errorf("--cert: %w", err)
			}
		}
		if previewOnly {
			return ask(call, http.MethodPost, "/import/preview", source, printPreview)
		}
		return store(call, source)
	})
	command.Long = short + ".\n\nSOURCE is a metadata file, - for standard input, or a URL, which the engine fetches."
	command.Flags().StringVar(&source.EntityID, "entity-id", "", "the entity to pick from an aggregate")
	command.Flags().StringVar(&certificate, "cert", "", "refuse the metadata unless the certificate in this file signed it")
	command.Flags().BoolVar(&previewOnly, "preview", false, "show what the metadata holds, and import nothing")
	return command
}

// readCertificates returns a file of any format as PEM.
func readCertificates(path string) (string, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	return keys.CertificatesAsPEM(data)
}

func printPreview(out *columns, preview adminapi.Preview) {
	out.row("Signature", strings.TrimSuffix(preview.Signature+", but weak: "+preview.Weakness, ", but weak: "))
	if len(preview.Entities) == 1 {
		printEntity(out, preview.Entities[0])
		return
	}
	out.row()
	printEntities(out, preview.Entities)
}
