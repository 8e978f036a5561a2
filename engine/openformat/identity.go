// Package openformat reads and writes what the engine delivers to an application about a user:
// the open-format [Cookie] inside one cookie domain, and [Headers] behind the engine's proxy.
// It depends on the standard library alone. docs/open-format.md specifies both formats.
package openformat

import (
	"errors"
	"time"
)

// The ways in which reading or writing fails. Test for them with [errors.Is].
var (
	// ErrMissing means that the request carries no identity at all.
	ErrMissing = errors.New("no identity was delivered")
	// ErrInvalid means that the identity was altered, cut short, or made with another secret.
	ErrInvalid = errors.New("the delivered identity is not valid")
	// ErrExpired means that the identity is genuine and its time has passed.
	ErrExpired = errors.New("the delivered identity has expired")
	// ErrTooLarge means that the identity does not fit in the cookies that the format allows.
	ErrTooLarge = errors.New("the identity is too large for the open-format cookie")
)

// Identity is what an assertion said about a user. Any field may be empty.
type Identity struct {
	NameID       string `json:"nameID,omitempty"`
	NameIDFormat string `json:"nameIDFormat,omitempty"`
	SessionID    string `json:"sessionID,omitempty"`
	AuthnContext string `json:"authnContext,omitempty"`
	UserDN       string `json:"userDN,omitempty"`
	// LoginID is the value by which the engine looks the user up in its directory.
	LoginID string `json:"loginID,omitempty"`
	// Expires is when a cookie stops being accepted, in whole seconds. Headers do not carry it.
	Expires    time.Time   `json:"expires,omitzero"`
	Attributes []Attribute `json:"attributes,omitempty"`
}

// Attribute is a name with its values, in the order that the assertion gave them.
type Attribute struct {
	Name   string   `json:"name"`
	Values []string `json:"values"`
}

// Values returns the values of the attribute with exactly this name, or nil.
func (id Identity) Values(name string) []string {
	var values []string
	for _, attribute := range id.Attributes {
		if attribute.Name == name {
			values = append(values, attribute.Values...)
		}
	}
	return values
}

// property is a text field of an Identity, with its name in a cookie and in a header.
type property struct {
	name, header string
	value        *string
}

func (id *Identity) properties() []property {
	return []property{
		{"NameID", "NAMEID", &id.NameID},
		{"NameIDFormat", "FORMAT", &id.NameIDFormat},
		{"SessionID", "SESSIONID", &id.SessionID},
		{"AuthnContext", "AUTHNCONTEXT", &id.AuthnContext},
		{"UserDN", "USERDN", &id.UserDN},
		{"LoginID", "LOGINID", &id.LoginID},
	}
}
