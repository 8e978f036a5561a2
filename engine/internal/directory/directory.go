// Package directory says what the engine needs of a user directory.
package directory

import (
	"context"
	"encoding/json"
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
)

// The answers of a directory that works. Any other error means that it could not answer.
var (
	ErrNotFound    = errors.New("there is no such user")
	ErrExists      = errors.New("a user of that name exists")
	ErrCredentials = errors.New("the user name or the password is wrong")
)

// Directory holds users. The suite in directorytest is its contract.
type Directory interface {
	// Authenticate fails with ErrCredentials for an unknown user, a wrong password or an empty one.
	Authenticate(ctx context.Context, name, password string) (User, error)
	// Lookup finds a user by name, or fails with ErrNotFound.
	Lookup(ctx context.Context, name string) (User, error)
	// Search puts value, as a value only, where search has %s. Two results stand for two or more.
	Search(ctx context.Context, search, value string) ([]User, error)
	// CheckSearch reports a search that this directory cannot run.
	CheckSearch(search string) error
	// Create adds a user, or fails with ErrExists. With an empty password the user cannot log in.
	Create(ctx context.Context, user User, password string) error

	// AddLink stores an identifier on a user, unless the user has one in that scope. It returns the one that stands.
	AddLink(ctx context.Context, name string, scope Scope, value string) (string, error)
	// LinkOf returns the user's identifier in a scope, or fails with ErrNotFound.
	LinkOf(ctx context.Context, name string, scope Scope) (string, error)
	// Linked returns the user who has that identifier in that scope, or fails with ErrNotFound.
	Linked(ctx context.Context, scope Scope, value string) (User, error)

	Ping(ctx context.Context) error
}

// User is one account.
type User struct {
	Name string `json:"name"`
	// DN is the account's distinguished name, where the directory has those.
	DN         string     `json:"dn,omitempty"`
	Attributes Attributes `json:"attributes,omitempty"`
	Groups     []string   `json:"groups,omitempty"`
}

// Scope is where a persistent identifier means something. Side keeps those that we made from those that we were given.
type Scope struct{ Side, IdP, SP string }

// Attributes are a user's values by attribute name.
type Attributes map[string]Values

// Get returns the values of an attribute. Names match in any case, as in LDAP.
func (a Attributes) Get(name string) Values {
	if values, ok := a[name]; ok {
		return values
	}
	for have, values := range a {
		if strings.EqualFold(have, name) {
			return values
		}
	}
	return nil
}

// Values are an attribute's values. YAML and JSON may give a single one without a list.
type Values []string

// UnmarshalJSON reads a string or a list of strings.
func (v *Values) UnmarshalJSON(data []byte) error {
	if len(data) > 0 && data[0] == '"' {
		*v = Values{""}
		return json.Unmarshal(data, &(*v)[0])
	}
	return json.Unmarshal(data, (*[]string)(v))
}

// UnmarshalYAML reads a scalar or a list of them, and keeps numbers as they were typed.
func (v *Values) UnmarshalYAML(node ast.Node) error {
	items := []ast.Node{node}
	if sequence, ok := node.(*ast.SequenceNode); ok {
		items = sequence.Values
	}
	*v = make(Values, len(items))
	for i, item := range items {
		if item.Type() == ast.IntegerType || item.Type() == ast.FloatType {
			(*v)[i] = item.GetToken().Value
		} else if err := yaml.NodeToValue(item, &(*v)[i]); err != nil {
			return err
		}
	}
	return nil
}

// CheckName reports a user name that no directory should be given.
func CheckName(name string) error {
	if strings.TrimSpace(name) == "" || len(name) > 1024 || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
		return errors.New("a user needs a name of at most 1,024 bytes, with no control characters")
	}
	return nil
}
