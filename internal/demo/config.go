package demo

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/crypto/bcrypt"

	"github.com/fedrig/fedrig/engine"
)

// configure adds the demo's entities, users and partnerships after the user's own, whose positions name
// the lines of their file.
func (d *Demo) configure(config engine.Config, secrets secrets) (engine.Config, error) {
	site := func(host string, offset int) string { return fmt.Sprintf("http://%s:%d", host, d.portAt(offset)) }
	config.Entities = withDefaults(config.Entities, func(e engine.Entity) string { return e.Name },
		engine.Entity{Name: "idp", Side: "asserting", BaseURL: site("idp.localhost", offsetEngineIdP)},
		engine.Entity{Name: "sp", Side: "relying", BaseURL: site("fed.rp.localhost", offsetEngineSP), CookieDomain: "rp.localhost"})
	if config.Admin == nil {
		config.Admin = &engine.Admin{Listen: d.listen(offsetAdmin), BaseURL: site("localhost", offsetAdmin)}
	}

	var users []engine.User
	for name, groups := range map[string][]string{"alice": {"staff", "admins"}, "bob": {"staff"}} {
		// These passwords are public, so the cheapest hash does, and keeps the start quick.
		hash, err := bcrypt.GenerateFromPassword([]byte(name), bcrypt.MinCost)
		if err != nil {
			return config, err
		}
		users = append(users, engine.User{Name: name, PasswordHash: string(hash), Groups: groups, Attributes: engine.Attributes{
			"mail": {name + "@example.test"}, "givenName": {strings.ToUpper(name[:1]) + name[1:]}, "sn": {"Example"},
		}})
	}
	config.Users = withDefaults(config.Users, func(u engine.User) string { return u.Name }, users...)

	own := d.partnerships(secrets)
	config.Partnerships = slices.Clone(config.Partnerships)
	for i := range config.Partnerships {
		p := &config.Partnerships[i]
		if p.Side == "relying" {
			p.Application.Target = cmp.Or(p.Application.Target, d.App+"/")
		}
		if at := slices.IndexFunc(own, func(o engine.Partnership) bool { return o.Name == p.Name }); at >= 0 && p.Partner.Metadata == "" {
			p.Partner.Metadata = own[at].Partner.Metadata
		}
	}
	config.Partnerships = withDefaults(config.Partnerships, func(p engine.Partnership) string { return p.Name }, own...)
	return config, nil
}

func withDefaults[T any](given []T, name func(T) string, defaults ...T) []T {
	all := slices.Clone(given)
	for _, item := range defaults {
		if !slices.ContainsFunc(given, func(other T) bool { return name(other) == name(item) }) {
			all = append(all, item)
		}
	}
	return all
}

func (d *Demo) partnerships(secrets secrets) []engine.Partnership {
	asserting := engine.Partnership{
		Name: "mock-sp", Description: "The engine signs users in to the mock SP", Side: "asserting", Entity: "idp",
		Partner: engine.Partner{Metadata: string(d.sp.Metadata())}, SSO: engine.SSO{AllowCreate: true},
	}
	relying := engine.Partnership{
		Name: "mock-idp", Description: "The mock IdP signs users in to the sample application", Side: "relying", Entity: "sp",
		Partner:      engine.Partner{Metadata: string(d.idp.Metadata())},
		Provisioning: engine.Provisioning{Type: "remote", URL: d.Provisioner + "/", Secret: secrets.shared, Token: secrets.token},
		Application:  engine.Application{Target: d.App + "/", Delivery: "openFormat", Secret: secrets.shared},
		Failures: engine.Failures{
			UserNotFound:         engine.Redirect{URL: d.App + "/failure/user-not-found"},
			UnacceptedCredential: engine.Redirect{URL: d.App + "/failure/unaccepted-credential", Mode: "post"},
		},
	}
	all := []engine.Partnership{asserting, relying}
	for _, p := range all {
		p.Name, p.Protocol = p.Name+"-saml11", "saml11"
		all = append(all, p)
	}
	return all
}
