package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/fedrig/fedrig/internal/adminapi"
	"github.com/fedrig/fedrig/internal/web"
)

const defaultAdmin = "http://localhost:8090"

const findingTheEngine = `With neither --admin nor --token, the command finds the engine that runs in the data folder.
It exits with 1 where the engine refuses, and with 2 where it could not ask.`

// adminCall is one run of a command that calls the admin API.
type adminCall struct {
	client  adminapi.Client
	command *cobra.Command
	ctx     context.Context
	out     io.Writer
	json    bool
}

func newAdminGroup(name, short, example string, commands ...*cobra.Command) *cobra.Command {
	group := &cobra.Command{
		Use: name, Short: short, Long: short + ".\n\n" + findingTheEngine, Example: example, Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	group.Flags().String("admin", "", "the admin listener's URL (or FEDRIG_ADMIN)")
	group.Flags().String("token", "", "the admin token (or FEDRIG_ADMIN_TOKEN, which other users cannot see)")
	group.Flags().Bool("json", false, "print JSON")
	addDataFlag(group)
	group.PersistentFlags().AddFlagSet(group.Flags())
	group.AddCommand(commands...)
	return group
}

// newAdminCommand makes a command for newAdminGroup. Each word of use after the first is an argument.
func newAdminCommand(use, short, example string, run func(call adminCall, args []string) error) *cobra.Command {
	command := &cobra.Command{Use: use, Short: short, Example: example, Args: func(command *cobra.Command, args []string) error {
		if len(args) != strings.Count(use, " ") {
			return fmt.Errorf("the usage is: %s", command.UseLine())
		}
		return nil
	}}
	command.RunE = func(command *cobra.Command, args []string) error {
		flag := func(name string) string { return command.Flag(name).Value.String() }
		client, err := findEngine(cmp.Or(flag("admin"), os.Getenv("FEDRIG_ADMIN")), cmp.Or(flag("token"), os.Getenv("FEDRIG_ADMIN_TOKEN")), flag("data"))
		if err != nil {
			return err
		}
		err = run(adminCall{client, command, command.Context(), command.OutOrStdout(), flag("json") == "true"}, args)
		switch status := refusalStatus(err); {
		case status == http.StatusUnauthorized:
			return fmt.Errorf("the engine at %s has another token: give it with --token or FEDRIG_ADMIN_TOKEN", client.URL)
		case status != 0:
			return exitError{1, err}
		}
		return err
	}
	return command
}

// refusalStatus returns the status of a refusal by the engine, and 0 for any other error.
func refusalStatus(err error) int {
	if refused, ok := errors.AsType[*adminapi.Error](err); ok {
		return refused.Status
	}
	return 0
}

// findEngine sends the data folder's token only to the engine that left it there.
func findEngine(address, token, dataDir string) (adminapi.Client, error) {
	if address != "" {
		if _, err := web.ParseURL(address); err != nil {
			return adminapi.Client{}, fmt.Errorf("--admin: %w", err)
		}
		if token != "" {
			return adminapi.Client{URL: address, Token: token}, nil
		}
	}
	contact, err := adminapi.ReadContact(dataDir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return adminapi.Client{}, err
	}
	if origin := web.Origin(address); address == "" || origin == web.Origin(contact.URL) || origin == web.Origin(contact.BaseURL) {
		token = cmp.Or(token, contact.Token)
	}
	switch {
	case token == "" && address != "":
		return adminapi.Client{}, fmt.Errorf("give the token of the engine at %s, with --token or FEDRIG_ADMIN_TOKEN", address)
	case token == "":
		return adminapi.Client{}, fmt.Errorf("no engine runs in the data folder %s: start `fedrig up`, or name one with --data, or with --admin and --token", dataDir)
	}
	return adminapi.Client{URL: cmp.Or(address, contact.URL, defaultAdmin), Token: token}, nil
}

// present prints a result as JSON or, through text, for people.
func present[T any](call adminCall, value T, text func(*columns, T)) error {
	if call.json {
		encoder := json.NewEncoder(call.out)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(value)
	}
	out := &columns{tabwriter.NewWriter(call.out, 0, 0, 2, ' ', 0)}
	text(out, value)
	return out.Flush()
}

// ask calls the API and presents its answer.
func ask[T any](call adminCall, method, path string, in any, text func(*columns, T)) error {
	value, err := adminapi.Call[T](call.ctx, call.client, method, path, in)
	if err != nil {
		return err
	}
	return present(call, value, text)
}

type columns struct{ *tabwriter.Writer }

// row keeps a partner's text from steering the terminal.
func (c *columns) row(cells ...string) {
	for i, cell := range cells {
		cells[i] = strings.Map(func(r rune) rune {
			if unicode.IsControl(r) {
				return ' '
			}
			return r
		}, cell)
	}
	fmt.Fprintln(c, strings.Join(cells, "\t"))
}

func (c adminCall) remove(path, name string) error {
	if _, err := c.client.Send(c.ctx, http.MethodDelete, path+url.PathEscape(name), nil); err != nil {
		return err
	}
	type deletion struct {
		Deleted string `json:"deleted"`
	}
	return present(c, deletion{name}, func(out *columns, _ deletion) { out.row(name + " was deleted.") })
}

// readInput returns a file or, for -, standard input.
func (c adminCall) readInput(name string) ([]byte, error) {
	if name == "-" {
		return io.ReadAll(c.command.InOrStdin())
	}
	return os.ReadFile(name)
}
