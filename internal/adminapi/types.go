// Package adminapi holds the bodies of the admin API, for the engine that serves it and the commands that call it.
package adminapi

import "time"

// Prefix is where the API lies under the admin listener.
const Prefix = "/api"

// Refusal is the body of every refusal.
type Refusal struct {
	Error  string    `json:"error"`
	Fields []Problem `json:"fields,omitempty"`
}

// Problem is a mistake in one field, or a required one that is empty.
type Problem struct {
	Field   string `json:"field"`
	Message string `json:"message"`
}

// Partnership is a partnership without its settings.
type Partnership struct {
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
	State       string `json:"state"`
	Side        string `json:"side"`
	Protocol    string `json:"protocol"`
	// Entity is the local entity's name, and Partner the remote entity's ID.
	Entity   string `json:"entity"`
	Partner  string `json:"partner"`
	Revision int64  `json:"revision"`
	// FromFile marks one that the configuration file names.
	FromFile bool      `json:"fromFile"`
	Links    []Link    `json:"links,omitempty"`
	Problems []Problem `json:"problems,omitempty"`
}

// Link starts a sign-on.
type Link struct {
	Title string `json:"title"`
	URL   string `json:"url"`
}

// Entity is a local entity, which has a name, or a remote one.
type Entity struct {
	EntityID string `json:"entityID"`
	// Location is local or remote.
	Location string `json:"location"`
	Name     string `json:"name,omitempty"`
	// Roles are such as "SAML 2.0 IdP" and "SAML 1.1 consumer".
	Roles        []string      `json:"roles"`
	ValidUntil   time.Time     `json:"validUntil,omitzero"`
	Partnerships []string      `json:"partnerships,omitempty"`
	Endpoints    []Endpoint    `json:"endpoints,omitempty"`
	Certificates []Certificate `json:"certificates,omitempty"`
	Warnings     []string      `json:"warnings,omitempty"`
}

// The locations of an entity.
const (
	Local  = "local"
	Remote = "remote"
)

// Endpoint is one URL of an entity's service.
type Endpoint struct {
	Service  string `json:"service"`
	Binding  string `json:"binding"`
	Location string `json:"location"`
}

// Certificate is the public part of a key.
type Certificate struct {
	Subject   string    `json:"subject"`
	Algorithm string    `json:"algorithm"`
	NotAfter  time.Time `json:"notAfter"`
	Expired   bool      `json:"expired"`
	SHA256    string    `json:"sha256"`
	// Uses are signing and encryption, in an entity.
	Uses []string `json:"uses,omitempty"`
	PEM  string   `json:"pem"`
}

// Source is a metadata document to import.
type Source struct {
	// Metadata is a URL or the XML itself. File takes its place with a file's bytes, in any encoding.
	Metadata string `json:"metadata,omitempty"`
	File     []byte `json:"file,omitempty"`
	// Certificate, as PEM, must have signed the document.
	Certificate string `json:"certificate,omitempty"`
	// EntityID picks from an aggregate.
	EntityID string `json:"entityID,omitempty"`
}

// Preview is what a Source holds. Where that is several entities, they come without endpoints and certificates.
type Preview struct {
	// Signature is valid, unchecked or absent.
	Signature string   `json:"signature"`
	Weakness  string   `json:"weakness,omitempty"`
	Entities  []Entity `json:"entities"`
}

// EntityImport makes a remote entity.
type EntityImport struct {
	Source  `json:",inline"`
	Replace bool `json:"replace,omitempty"`
}

// PartnershipImport makes a partnership. The metadata decides Side and Protocol where they are empty.
type PartnershipImport struct {
	Source   `json:",inline"`
	Name     string `json:"name"`
	Side     string `json:"side,omitempty"`
	Protocol string `json:"protocol,omitempty"`
	Entity   string `json:"entity,omitempty"`
}
