package directory

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/go-ldap/ldap/v3"
)

// Create implements Directory. It makes an inetOrgPerson with the configured attributes, and joins no group.
func (d *LDAP) Create(ctx context.Context, user User, password string) error {
	// The name may be taken anywhere in the subtree, not only at the new entry's own DN.
	if _, err := d.entry(ctx, d.config.NameAttribute, user.Name); err == nil {
		return ErrExists
	} else if !errors.Is(err, ErrNotFound) {
		return err
	}
	entry := map[string][]string{"objectclass": {"inetOrgPerson"}, "cn": {user.Name}, "sn": {user.Name}}
	for _, name := range d.config.Attributes {
		// LDAP has no empty values.
		if values := slices.DeleteFunc(slices.Clone(user.Attributes.Get(name)), func(v string) bool { return v == "" }); len(values) > 0 {
			entry[strings.ToLower(name)] = values
		}
	}
	entry[strings.ToLower(d.config.NameAttribute)] = []string{user.Name}
	request := ldap.NewAddRequest(d.config.NameAttribute+"="+ldap.EscapeDN(user.Name)+","+d.config.BaseDN, nil)
	for name, values := range entry {
		request.Attribute(name, values)
	}
	err := d.do(ctx, func(conn *ldap.Conn) error { return conn.Add(request) })
	if ldap.IsErrorWithCode(err, ldap.LDAPResultEntryAlreadyExists) {
		return ErrExists
	}
	if err != nil || password == "" {
		return err
	}
	// This operation has the server hash the password; a plain write would store it as it is.
	return d.do(ctx, func(conn *ldap.Conn) error {
		_, err := conn.PasswordModify(ldap.NewPasswordModifyRequest(request.DN, "", password))
		return err
	})
}

// A link is two values of the link attribute: "fedrig:SCOPE" and "fedrig:SCOPE:IDENTIFIER". They are added in one
// operation, which the server refuses where the first is there, so of two racing writers one wins.
// Both parts are in hexadecimal, because servers match text without regard to case or spacing.
func linkMarker(scope Scope) string {
	digest := sha256.Sum256(fmt.Appendf(nil, "%q %q %q", scope.Side, scope.IdP, scope.SP))
	return "fedrig:" + hex.EncodeToString(digest[:16])
}

func linkValue(scope Scope, value string) string {
	return linkMarker(scope) + ":" + hex.EncodeToString([]byte(value))
}

// AddLink implements Directory.
func (d *LDAP) AddLink(ctx context.Context, name string, scope Scope, value string) (string, error) {
	entry, err := d.entry(ctx, d.config.NameAttribute, name)
	if err != nil {
		return "", err
	}
	// An identifier that someone has already stays theirs alone.
	_, err = d.entry(ctx, d.config.LinkAttribute, linkValue(scope, value))
	if errors.Is(err, ErrNotFound) {
		request := ldap.NewModifyRequest(entry.DN, nil)
		request.Add(d.config.LinkAttribute, []string{linkMarker(scope), linkValue(scope, value)})
		err = d.do(ctx, func(conn *ldap.Conn) error { return conn.Modify(request) })
	}
	if err != nil && !ldap.IsErrorWithCode(err, ldap.LDAPResultAttributeOrValueExists) {
		return "", fmt.Errorf("writing %s of %s: %w", d.config.LinkAttribute, entry.DN, err)
	}
	return d.LinkOf(ctx, name, scope)
}

// LinkOf implements Directory.
func (d *LDAP) LinkOf(ctx context.Context, name string, scope Scope) (string, error) {
	entry, err := d.entry(ctx, d.config.NameAttribute, name)
	if err != nil {
		return "", err
	}
	for _, stored := range entry.GetEqualFoldAttributeValues(d.config.LinkAttribute) {
		if encoded, ok := strings.CutPrefix(stored, linkValue(scope, "")); ok {
			value, err := hex.DecodeString(encoded)
			return string(value), err
		}
	}
	return "", ErrNotFound
}

// Linked implements Directory.
func (d *LDAP) Linked(ctx context.Context, scope Scope, value string) (User, error) {
	return d.userBy(ctx, d.config.LinkAttribute, linkValue(scope, value))
}
