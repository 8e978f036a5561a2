package main

import (
	"encoding/json"
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/suites"
)

func newListCommand() *cobra.Command {
	var opts suites.Options
	command := &cobra.Command{
		Use:   "list",
		Short: "List the conformance cases",
		Example: `  fedrig list --run 'sp/signature'
  fedrig list --json
  fedrig list --schema > scenario.schema.json`,
		Args: cobra.NoArgs,
	}
	addSelectionFlags(command, &opts)
	asJSON := command.Flags().Bool("json", false, "print JSON, with each case's clauses and needs")
	schema := command.Flags().Bool("schema", false, "print the JSON Schema of a scenario file instead")
	command.RunE = func(command *cobra.Command, _ []string) error {
		out := command.OutOrStdout()
		if *schema {
			_, err := out.Write(scenarios.Schema())
			return err
		}
		cases, err := suites.List(opts)
		if err != nil {
			return err
		}
		if *asJSON {
			encoder := json.NewEncoder(out)
			encoder.SetIndent("", "  ")
			return encoder.Encode(cases)
		}
		table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
		for _, c := range cases {
			fmt.Fprintf(table, "%s\t%s\t%s\n", c.ID, c.Level, c.Title)
		}
		return table.Flush()
	}
	return command
}
