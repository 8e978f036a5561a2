package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/fedrig/fedrig/internal/control"
)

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

// ready is what a mock tells once it serves.
type ready struct {
	URL      string `json:"url"`
	EntityID string `json:"entityID,omitempty"`
	Metadata string `json:"metadata,omitempty"`
	// Token is there only where the mock made it.
	Token string `json:"token,omitempty"`
}

// serve announces a running mock, with rows of a label and a value for people, and waits for a signal.
func (o *mockOptions) serve(title string, r ready, rows [][2]string, footer []byte) error {
	out := o.command.OutOrStdout()
	if r.EntityID != "" {
		r.Metadata = r.URL + "/metadata"
		rows = slices.Concat([][2]string{{"Metadata", r.Metadata}, {"Entity ID", r.EntityID}}, rows, [][2]string{{"Certificate", r.URL + "/certificate.pem"}})
	}
	rows = append(rows, [2]string{"Journal", r.URL + "/journal"}, [2]string{"Control API", r.URL + control.Prefix + "/openapi.json"})
	if o.madeToken {
		r.Token, rows = *o.token, append(rows, [2]string{"Token", *o.token})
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
