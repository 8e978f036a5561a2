package mockidp

import "github.com/fedrig/fedrig/internal/mock"

// Dialect is the shape of one vendor's messages. Dialects are shaped after samples; no vendor certified them.
type Dialect string

// The dialects.
const (
	SiteMinder Dialect = "siteminder"
	Entra      Dialect = "entra"
	Okta       Dialect = "okta"
	Google     Dialect = "google"
	Keycloak   Dialect = "keycloak"
)

// Choices lists the dialects.
func (Dialect) Choices() []string {
	return []string{string(SiteMinder), string(Entra), string(Okta), string(Google), string(Keycloak)}
}

func (d Dialect) check() error { return mock.OneOf("dialect", string(d), d.Choices()...) }

// googleQuery is part of that dialect's entity ID and sign-on URL.
const googleQuery = "?idpid=C0fedrig1"

// identity returns the default entity ID and the sign-on URL of a mock at this base URL.
func identity(url string, dialect Dialect) (entityID, ssoURL string) {
	if dialect == Google {
		return url + "/o/saml2" + googleQuery, url + pathSSO + googleQuery
	}
	return defaultEntityID, url + pathSSO
}
