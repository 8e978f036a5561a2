package main

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/fedrig/fedrig/internal/demo"
)

func newUpCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "up",
		Short: "Run the demo: the engine, three mocks, a sample application and a home page",
		Example: `  fedrig up
  fedrig up --config shop.yaml    # add your own partnerships and users
  fedrig up --port 0 --json       # free ports, and one line of JSON once ready`,
		Args: cobra.NoArgs,
	}
	flags := addEngineFlags(command, "a configuration file, which adds to the demo's own")
	port := command.Flags().Uint16("port", 8080, "the home page's port; the other parties take some of the next ten, and 0 takes free ones")
	command.RunE = func(command *cobra.Command, _ []string) error {
		config, err := flags.load(command)
		if err != nil {
			return err
		}
		running, err := demo.Start(command.Context(), int(*port), config)
		if err != nil {
			return err
		}
		if *flags.json {
			_ = json.NewEncoder(command.OutOrStdout()).Encode(running.Addresses)
		} else {
			printDemo(command.OutOrStdout(), running.Addresses)
		}
		<-command.Context().Done()
		return running.Close()
	}
	return command
}

func printDemo(out io.Writer, a demo.Addresses) {
	fmt.Fprintf(out, `The demo is ready. Open %s, and log in as alice with the password alice.

  Administration            %s
  Engine IdP metadata       %s/metadata
  Engine SP metadata        %s/metadata
  Mock IdP                  %s
  Mock SP                   %s
  Provisioning application  %s
  Sample application        %s

Press Ctrl-C to stop.
`, a.Home, a.AdminLink, a.EngineIdP, a.EngineSP, a.MockIdP, a.MockSP, a.Provisioner, a.App)
}
