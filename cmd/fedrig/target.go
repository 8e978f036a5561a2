package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/target"
	"github.com/fedrig/fedrig/internal/yamlfile"
	"github.com/fedrig/fedrig/suites"
)

func newTargetCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "target",
		Short: "Prepare your own SP or IdP for fedrig test",
		Example: `  fedrig target init shop.yaml
  fedrig target metadata shop.yaml > fedrig.xml`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(newTargetInitCommand(), newTargetMetadataCommand())
	return command
}

const nextSteps = `Wrote %[1]s. Next:
  1. Edit it: the comments say what to change.
  2. fedrig target metadata %[1]s > fedrig.xml
  3. Make your %[2]s trust fedrig.xml, and start it.
  4. fedrig test --target %[1]s --out reports
`

func newTargetInitCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a commented target file, by default target.yaml",
		Example: `  fedrig target init shop.yaml
  fedrig target init login.yaml --role idp`,
		Args: cobra.MaximumNArgs(1),
	}
	role := command.Flags().String("role", "sp", "what is under test: sp or idp")
	command.RunE = func(command *cobra.Command, args []string) error {
		side, path := scenarios.Side(*role), append(args, "target.yaml")[0]
		if err := yamlfile.CheckChoice(*role, side.Choices()); err != nil {
			return fmt.Errorf("--role: %w", err)
		}
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
		if errors.Is(err, fs.ErrExist) {
			return fmt.Errorf("%s is there already; give another name", path)
		} else if err != nil {
			return err
		}
		_, err = file.WriteString(target.Template(side))
		if err := errors.Join(err, file.Close()); err != nil {
			return err
		}
		party := "application"
		if side == scenarios.IdP {
			party = "identity provider"
		}
		fmt.Fprintf(command.OutOrStdout(), nextSteps, path, party)
		return nil
	}
	return command
}

func newTargetMetadataCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "metadata FILE",
		Short: "Print the metadata that the target must trust",
		Long: `Print the metadata that the target must trust.

It does not contact the target. Its keys and URLs hold for every later run with the same data folder.`,
		Example: "  fedrig target metadata shop.yaml > fedrig.xml",
		Args:    cobra.ExactArgs(1),
	}
	dataDir := addDataFlag(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		document, err := suites.Metadata(suites.Options{Target: args[0], DataDir: *dataDir})
		if err != nil {
			return err
		}
		_, err = command.OutOrStdout().Write(document)
		return err
	}
	return command
}
