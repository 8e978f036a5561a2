package mockidp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// User is someone who can log in to the mock.
type User struct {
	Name string `json:"name" yaml:"name"`
	// Password defaults to the name.
	Password string `json:"password,omitempty" yaml:"password,omitempty"`
	// NameID defaults to the name, with @example.test added if it has no @. It is sent under whichever format a
	// request asks for but persistent, so that a test can tell who signed in.
	NameID string `json:"nameID,omitempty" yaml:"nameID,omitempty"`
	// PersistentID is the persistent identifier that the user has at every partner. Without it,
	// one is made for each partner, if its request allows that.
	PersistentID string      `json:"persistentID,omitempty" yaml:"persistentID,omitempty"`
	Attributes   []Attribute `json:"attributes,omitempty" yaml:"attributes,omitempty"`
}

func defaultUsers() []User {
	user := func(name, givenName, surname string, groups ...string) User {
		return User{Name: name, Attributes: []Attribute{
			{Name: "uid", Values: []string{name}},
			{Name: "email", Values: []string{name + "@example.test"}},
			{Name: "givenName", Values: []string{givenName}},
			{Name: "surname", Values: []string{surname}},
			{Name: "groups", Values: groups},
		}}
	}
	return []User{
		user("alice", "Alice", "Archer", "staff", "admins"),
		user("bob", "Bob", "Baker", "staff"),
		user("carol", "Carol", "Carter", "staff", "newcomers"),
	}
}

func (u User) nameID() string {
	if strings.Contains(u.Name, "@") {
		return cmp.Or(u.NameID, u.Name)
	}
	return cmp.Or(u.NameID, u.Name+"@example.test")
}

// size is that of the text which the login page's editor can set.
func (u User) size() int {
	n := len(u.NameID)
	for _, a := range u.Attributes {
		for _, value := range a.Values {
			n += len(a.Name) + len(value)
		}
	}
	return n
}

type users []User

func (all users) names() []string {
	names := make([]string, len(all))
	for i, u := range all {
		names[i] = u.Name
	}
	return names
}

func (all users) find(name string) (User, bool) {
	if i := slices.IndexFunc(all, func(u User) bool { return u.Name == name }); i >= 0 {
		return all[i], true
	}
	return User{}, false
}

// other returns the user whom faults put in the place of this one.
func (all users) other(name string) User {
	if i := slices.IndexFunc(all, func(u User) bool { return u.Name != name }); i >= 0 {
		return all[i]
	}
	return User{Name: "not-" + name}
}

// check reports a name that is set and is nobody's.
func (all users) check(field, name string) error { return mock.OneOf(field, name, all.names()...) }

func (all users) validate() error {
	seen := map[string]bool{}
	for i, u := range all {
		err := cmp.Or(mock.Writable("name", u.Name), mock.Writable("nameID", u.NameID), validateAttributes(u.Attributes))
		if strings.TrimSpace(u.Name) == "" {
			err = mock.FieldError("name", "is missing")
		} else if seen[u.Name] {
			err = mock.FieldError("name", "%q is there twice; give each user a name of their own", u.Name)
		}
		if err != nil {
			return yamlfile.Within(fmt.Sprintf("users[%d]", i), err)
		}
		seen[u.Name] = true
	}
	return nil
}
