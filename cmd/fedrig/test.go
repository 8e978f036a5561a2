package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/fedrig/fedrig/suites"
)

func newTestCommand() *cobra.Command {
	var opts suites.Options
	command := &cobra.Command{
		Use:   "test",
		Short: "Run the conformance suites against the bundled engine, or your own SP or IdP",
		Long: `Run the conformance suites against the bundled engine, or your own SP or IdP.

The exit code is 0 where all went as expected, 1 where a case failed, and 2 where it could not test.`,
		Example: `  fedrig test --out reports
  fedrig test --target shop.yaml --out reports
  fedrig test --target shop.yaml --baseline known.txt --write-baseline
  fedrig test --run sp/signature/unsigned --headed`,
		Args: cobra.NoArgs,
	}
	dataDir := addDataFlag(command)
	addSelectionFlags(command, &opts)
	flags := command.Flags()
	flags.StringVar(&opts.Out, "out", "", "`folder` for report.json, junit.xml and report.html")
	flags.StringVar(&opts.Driver, "driver", "browser", "browser, or http to run without one")
	flags.BoolVar(&opts.Headed, "headed", false, "show the browser's window, and linger on each page")
	flags.BoolVar(&opts.Strict, "strict", false, "let should and interop cases fail the run too")
	flags.StringVar(&opts.Baseline, "baseline", "", "`file` of known failures")
	flags.BoolVar(&opts.WriteBaseline, "write-baseline", false, "write this run's failures to the --baseline file")
	command.RunE = func(command *cobra.Command, _ []string) error {
		opts.DataDir = *dataDir
		err := suites.Run(command.Context(), opts, command.OutOrStdout())
		if errors.Is(err, suites.ErrFailed) {
			return exitError{code: 1}
		}
		return err
	}
	return command
}

// addSelectionFlags gives test and list the same way to choose cases.
func addSelectionFlags(command *cobra.Command, opts *suites.Options) {
	flags := command.Flags()
	flags.StringVar(&opts.Target, "target", "", "`file` that describes your SP or IdP")
	flags.StringSliceVar(&opts.Run, "run", nil, "only the cases whose ids match a `glob`, or lie below it")
	flags.StringSliceVar(&opts.Skip, "skip", nil, "leave out the cases that match a `glob`")
	flags.StringVar(&opts.Shard, "shard", "", "only part `K/N` of the cases")
	flags.StringArrayVar(&opts.Scenarios, "scenarios", nil, "`folder` with scenarios of your own")
}
