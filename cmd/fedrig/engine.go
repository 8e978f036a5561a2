package main

import (
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fedrig/fedrig/engine"
)

// engineFlags are those of every command that runs an engine.
type engineFlags struct {
	config, data *string
	json         *bool
}

func addEngineFlags(command *cobra.Command, configHelp string) engineFlags {
	return engineFlags{
		config: command.Flags().String("config", "", configHelp),
		data:   addDataFlag(command),
		json:   command.Flags().Bool("json", false, "print one line of JSON once ready, and log as JSON"),
	}
}

func (f engineFlags) load(command *cobra.Command) (config engine.Config, err error) {
	if *f.config != "" {
		if config, err = engine.LoadConfig(*f.config); err != nil {
			return config, err
		}
	}
	config.DataDir, config.Logger = *f.data, slog.New(slog.NewTextHandler(command.ErrOrStderr(), nil))
	if *f.json {
		config.Logger = slog.New(slog.NewJSONHandler(command.ErrOrStderr(), nil))
	}
	return config, nil
}

// engineAddresses is what `fedrig engine --json` prints.
type engineAddresses struct {
	// Entities holds each base URL by the entity's name.
	Entities   map[string]string `json:"entities"`
	Admin      string            `json:"admin"`
	AdminToken string            `json:"adminToken"`
}

func newEngineCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "engine --config FILE",
		Short: "Run the federation engine alone",
		Example: `  fedrig engine --config fedrig.yaml
  fedrig engine --config fedrig.yaml --data /var/lib/fedrig --json`,
		Args: cobra.NoArgs,
	}
	flags := addEngineFlags(command, "the configuration file")
	_ = command.MarkFlagRequired("config")
	command.RunE = func(command *cobra.Command, _ []string) error {
		config, err := flags.load(command)
		if err != nil {
			return err
		}
		useSteadyPorts(&config)
		running, err := engine.Start(command.Context(), config)
		if err != nil {
			return err
		}
		addresses := engineAddresses{map[string]string{}, running.AdminURL(), running.AdminToken()}
		for _, entity := range config.Entities {
			addresses.Entities[entity.Name] = running.URL(entity.Name)
		}
		if *flags.json {
			_ = json.NewEncoder(command.OutOrStdout()).Encode(addresses)
		} else {
			printEngine(command.OutOrStdout(), addresses, running.AdminLink())
		}
		<-command.Context().Done()
		return running.Close()
	}
	return command
}

// useSteadyPorts gives a file that names no entities the same URLs at every start, since partners keep them.
// A file with its own entities may be one of several on a machine, so its admin listener takes a free port.
func useSteadyPorts(config *engine.Config) {
	admin := &engine.Admin{}
	if len(config.Entities) == 0 {
		admin.Listen = ":8090"
		config.Entities = []engine.Entity{{Name: "idp", Side: "asserting", Listen: ":8081"}, {Name: "sp", Side: "relying", Listen: ":8082"}}
	}
	if config.Admin == nil {
		config.Admin = admin
	}
}

func printEngine(out io.Writer, addresses engineAddresses, adminLink string) {
	fmt.Fprint(out, "The engine is ready.\n\n")
	for _, name := range slices.Sorted(maps.Keys(addresses.Entities)) {
		fmt.Fprintf(out, "  %-16s %s/metadata\n", name, addresses.Entities[name])
	}
	fmt.Fprintf(out, "  %-16s %s\n\nPress Ctrl-C to stop.\n", "Administration", adminLink)
}
