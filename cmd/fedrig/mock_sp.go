package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/mocksp"
)

func newMockSPCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "sp",
		Short: "Run a scripted service provider",
		Long:  "Run a SAML 2.0 and SAML 1.1 service provider that judges every response, and shows each rule that it breaks.",
		Example: `  fedrig mock sp --partner http://localhost:8401/metadata
  fedrig mock sp --partner idp.xml --sign-requests`,
	}
	var s struct {
		mocksp.Config    `yaml:",inline"`
		MockSAMLSettings `yaml:",inline"`
	}
	o := addMockFlags(command, 8402, mockSite{&s.Listen, &s.PublicURL, &s.Token, &s.HTTPS, &s.TLS})
	partners := addSAMLFlags(command.Flags(), &s.EntityID, &s.MockSAMLSettings)
	command.Flags().BoolVar(&s.SignRequests, "sign-requests", false, "sign each AuthnRequest, and say so in the metadata")

	command.RunE = func(*cobra.Command, []string) error {
		if err := loadMock(o, &s); err != nil {
			return err
		}
		if err := cmp.Or(
			s.loadKeys(o, "mock-sp", &s.Key, &s.NextKey, nil),
			readPartnerFiles(o, s.Partners, s.Limits, func(p *mocksp.Partner) *string { return &p.Metadata }),
		); err != nil {
			return err
		}
		sp, err := mocksp.Start(s.Config)
		if err != nil {
			return o.locate(err)
		}
		defer sp.Close()
		if err := o.addPartners(*partners, s.Limits, func(metadata string) error { return sp.AddPartner(mocksp.Partner{Metadata: metadata}) }); err != nil {
			return err
		}
		rows := [][2]string{{"Consumer URL", sp.URL + "/acs/post"}, {"Logout URL", sp.URL + "/slo"}, {"Start a sign-on", sp.URL + "/login"}}
		return o.serve("mock service provider", ready{URL: sp.URL, EntityID: sp.EntityID}, rows, keys.CertificatePEM(sp.Certificate()))
	}
	return command
}
