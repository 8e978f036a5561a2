package main

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/mockidp"
)

func newMockIdPCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "idp",
		Short: "Run a scripted identity provider",
		Long: "Run a SAML 2.0 and SAML 1.1 identity provider. It answers any service provider on this machine, with no\n" +
			"registration, as alice, bob or carol. Each one's password is their name.",
		Example: `  fedrig mock idp
  fedrig mock idp --auto-login alice --dialect entra
  fedrig mock idp --listen 0.0.0.0:8080 --public-url http://idp:8080 --partner shop.xml`,
	}
	var s struct {
		mockidp.Config   `yaml:",inline"`
		MockSAMLSettings `yaml:",inline"`
	}
	o := addMockFlags(command, 8401, mockSite{&s.Listen, &s.PublicURL, &s.Token, &s.HTTPS, &s.TLS})
	flags := command.Flags()
	partners := addSAMLFlags(flags, &s.EntityID, &s.MockSAMLSettings)
	users := flags.StringSlice("user", nil, "users, by name or e-mail address, in place of alice, bob and carol")
	flags.StringVar(&s.AutoLogin, "auto-login", "", "log this user in, with no login page")
	flags.StringVar((*string)(&s.Dialect), "dialect", "", "shape messages like one of: "+strings.Join(s.Dialect.Choices(), ", "))
	flags.BoolVar(&s.AllowAnyPartner, "allow-any-partner", false, "answer unregistered service providers on other machines too")
	flags.BoolVar(&s.Strict, "strict", false, "refuse requests that a careful identity provider would refuse")

	command.RunE = func(*cobra.Command, []string) error {
		if err := loadMock(o, &s); err != nil {
			return err
		}
		for _, name := range *users {
			s.Users = append(s.Users, userNamed(strings.TrimSpace(name)))
		}
		if err := cmp.Or(
			s.loadKeys(o, "mock-idp", &s.Key, &s.NextKey, &s.ECDSAKey),
			readPartnerFiles(o, s.Partners, s.Limits, func(p *mockidp.Partner) *string { return &p.Metadata }),
		); err != nil {
			return err
		}
		idp, err := mockidp.Start(s.Config)
		if err != nil {
			return o.locate(err)
		}
		defer idp.Close()
		if err := o.addPartners(*partners, s.Limits, func(metadata string) error { return idp.AddPartner(mockidp.Partner{Metadata: metadata}) }); err != nil {
			return err
		}
		rows := [][2]string{{"Sign-on URL", idp.SSOURL}, {"Logout URL", idp.URL + "/slo"}}
		return o.serve("mock identity provider", ready{URL: idp.URL, EntityID: idp.EntityID}, rows, keys.CertificatePEM(idp.Certificate()))
	}
	return command
}

// userNamed gives a user of the --user flag the two attributes that applications most often need.
func userNamed(name string) mockidp.User {
	uid, domain, _ := strings.Cut(name, "@")
	return mockidp.User{Name: name, Attributes: []mockidp.Attribute{
		{Name: "uid", Values: []string{uid}}, {Name: "email", Values: []string{uid + "@" + cmp.Or(domain, "example.test")}},
	}}
}
