// Real partners have certificates with negative serial numbers, and present them in TLS too.
//go:debug x509negativeserial=1

// Command fedrig runs a SAML federation engine, mock partners and conformance suites.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

// exitError ends the process with a code. With no err, nothing is printed.
type exitError struct {
	code int
	err  error
}

func (e exitError) Error() string {
	if e.err == nil {
		return ""
	}
	return e.err.Error()
}

func (e exitError) Unwrap() error { return e.err }

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "fedrig",
		Short: "A SAML federation engine, mock partners and conformance suites",
		Example: `  fedrig up                       # a demo federation to click through
  fedrig mock idp                 # an identity provider for your application
  fedrig test --target app.yaml   # a conformance verdict on your SP or IdP`,
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.AddCommand(newUpCommand(), newEngineCommand(), newInspectCommand(), newListCommand(), newMockCommand(), newTargetCommand(), newTestCommand(), newVersionCommand())
	root.AddCommand(newPartnershipCommand(), newEntityCommand())
	return root
}

// addDataFlag gives a command --data, the folder for keys and state.
func addDataFlag(command *cobra.Command) *string {
	folder := os.Getenv("FEDRIG_DATA")
	if folder == "" {
		folder = ".fedrig"
	}
	return command.Flags().String("data", folder, "folder for keys and state (or FEDRIG_DATA)")
}

// run returns 2 for any error that names no code: the command could not do its job.
func run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	err := newRootCommand().ExecuteContext(ctx)
	if err == nil {
		return 0
	}
	if message := err.Error(); message != "" {
		fmt.Fprintln(os.Stderr, "fedrig:", message)
	}
	if exit, ok := errors.AsType[exitError](err); ok {
		return exit.code
	}
	return 2
}

func main() { os.Exit(run()) }
