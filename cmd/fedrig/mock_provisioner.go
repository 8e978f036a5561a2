package main

import (
	"github.com/spf13/cobra"

	"github.com/fedrig/fedrig/mockprovisioner"
)

func newMockProvisionerCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "provisioner",
		Short: "Run a scripted provisioning application",
		Long: "Run the application to which a relying engine sends unknown users. It creates their accounts and sends them back.\n" +
			"Give it the engine's settings by flags, in the file, or later through the control API.",
		Example: `  fedrig mock provisioner --config provisioner.yaml
  fedrig mock provisioner --port 0 --json    # then PUT /control/engine`,
	}
	var config struct {
		mockprovisioner.Config `yaml:",inline"`
		HTTPS                  bool `yaml:"https"`
	}
	o := addMockFlags(command, 8403, mockSite{&config.Listen, &config.PublicURL, &config.Token, &config.HTTPS, &config.TLS})
	flags := command.Flags()
	flags.StringVar(&config.Engine.Secret, "secret", "", "the partnership's provisioning secret")
	flags.StringVar(&config.Engine.ReturnURL, "return-url", "", "the engine's assertion consumer URL")
	flags.StringVar(&config.Engine.UsersAPI, "users-api", "", "the URL at which accounts are created")
	flags.StringVar(&config.Engine.Token, "users-token", "", "the bearer token for that URL")

	command.RunE = func(*cobra.Command, []string) error {
		if err := loadMock(o, &config); err != nil {
			return err
		}
		application, err := mockprovisioner.Start(config.Config)
		if err != nil {
			return o.locate(err)
		}
		defer application.Close()
		rows := [][2]string{{"Provisioning URL", application.URL + "/"}}
		return o.serve("mock provisioning application", ready{URL: application.URL}, rows, nil)
	}
	return command
}
