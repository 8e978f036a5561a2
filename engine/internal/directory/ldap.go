package directory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/go-ldap/ldap/v3"

	"github.com/fedrig/fedrig/internal/ldapconn"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// LDAPConfig describes an LDAP directory, which partnerships choose by its name.
type LDAPConfig struct {
	Name string `json:"name"`
	// URL starts with ldap:// or ldaps://.
	URL      string `json:"url"`
	StartTLS bool   `json:"startTLS,omitempty"`
	// CA, a file or PEM, holds the certificates to trust in place of the system's.
	CA string `json:"ca,omitempty"`
	// BindDN and Password are the account that searches and writes. Without them the engine is anonymous.
	BindDN   string `json:"bindDN,omitempty"`
	Password string `json:"password,omitempty"`
	// BaseDN is the subtree that holds the users. New ones are made directly under it.
	BaseDN string `json:"baseDN"`
	// GroupsDN is the subtree whose groups list users as member or uniqueMember. Without it nobody has groups.
	GroupsDN string `json:"groupsDN,omitempty"`
	// NameAttribute holds the name that users log in with; the default is uid.
	NameAttribute string `json:"nameAttribute,omitempty"`
	// Attributes are the only ones that are read and written. The default is cn, sn, givenName, displayName, mail, title and description.
	Attributes []string `json:"attributes,omitempty"`
	// LinkAttribute holds persistent identifiers; the default is businessCategory.
	// It must take several values, and users must not be able to write it.
	LinkAttribute string `json:"linkAttribute,omitempty"`
	// Timeout bounds connecting and each operation; the default is 5s.
	Timeout yamlfile.Duration `json:"timeout,omitempty"`
}

// LDAP is a Directory on an LDAP server. It shares one connection, and opens another when that is lost.
type LDAP struct {
	config LDAPConfig
	dialer *ldapconn.Dialer
	conn   atomic.Pointer[ldap.Conn]
}

var _ Directory = (*LDAP)(nil)

var attributeName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9-]*$`)

// NewLDAP checks the configuration, whose CA must be the PEM itself, and does not connect yet.
// Its errors are *yamlfile.FieldError.
func NewLDAP(c LDAPConfig) (*LDAP, error) {
	c.NameAttribute = cmp.Or(c.NameAttribute, "uid")
	c.LinkAttribute = cmp.Or(c.LinkAttribute, "businessCategory")
	if len(c.Attributes) == 0 {
		c.Attributes = []string{"cn", "sn", "givenName", "displayName", "mail", "title", "description"}
	}
	for field, names := range map[string][]string{"nameAttribute": {c.NameAttribute}, "linkAttribute": {c.LinkAttribute}, "attributes": c.Attributes} {
		if i := slices.IndexFunc(names, func(name string) bool { return !attributeName.MatchString(name) }); i >= 0 {
			return nil, &yamlfile.FieldError{Field: field, Message: fmt.Sprintf("%q is not the name of an LDAP attribute", names[i])}
		}
	}
	if slices.ContainsFunc(append([]string{c.NameAttribute}, c.Attributes...), func(name string) bool { return strings.EqualFold(name, c.LinkAttribute) }) {
		return nil, &yamlfile.FieldError{Field: "linkAttribute", Message: c.LinkAttribute + " is one of the user's attributes too; identifiers need one of their own"}
	}
	if err := cmp.Or(ldapconn.CheckDN("baseDN", c.BaseDN), ldapconn.CheckDN("groupsDN", cmp.Or(c.GroupsDN, c.BaseDN))); err != nil {
		return nil, err
	}
	dialer, err := ldapconn.NewDialer(ldapconn.Settings{
		URL: c.URL, StartTLS: c.StartTLS, CA: []byte(c.CA), BindDN: c.BindDN, Password: c.Password, Timeout: time.Duration(c.Timeout),
	})
	if err != nil {
		return nil, err
	}
	return &LDAP{config: c, dialer: dialer}, nil
}

// Close drops the connection.
func (d *LDAP) Close() error {
	if conn := d.conn.Swap(nil); conn != nil {
		return conn.Close()
	}
	return nil
}

// do runs an operation on the shared connection and, if that turns out to be dead, once more on a new one.
func (d *LDAP) do(ctx context.Context, operation func(*ldap.Conn) error) error {
	if conn := d.conn.Load(); conn != nil {
		err := operation(conn)
		if err == nil || (!conn.IsClosing() && !ldap.IsErrorWithCode(err, ldap.ErrorNetwork)) {
			return err
		}
		d.conn.CompareAndSwap(conn, nil)
		_ = conn.Close()
	}
	conn, err := d.dialer.Dial(ctx)
	if err != nil {
		return err
	}
	if !d.conn.CompareAndSwap(nil, conn) {
		defer conn.Close()
	}
	return operation(conn)
}

// Ping implements Directory. It reads the base entry, which proves the account and the base as well.
func (d *LDAP) Ping(ctx context.Context) error {
	return d.do(ctx, func(conn *ldap.Conn) error {
		_, err := conn.Search(&ldap.SearchRequest{BaseDN: d.config.BaseDN, Filter: "(objectClass=*)", Attributes: []string{"1.1"}})
		return err
	})
}

// entries returns up to two of the users that match a filter.
func (d *LDAP) entries(ctx context.Context, filter string) (found []*ldap.Entry, err error) {
	err = d.do(ctx, func(conn *ldap.Conn) error {
		result, err := conn.Search(&ldap.SearchRequest{
			BaseDN: d.config.BaseDN, Scope: ldap.ScopeWholeSubtree, SizeLimit: 2,
			Filter:     fmt.Sprintf("(&(%s=*)%s)", d.config.NameAttribute, filter),
			Attributes: append([]string{d.config.NameAttribute, d.config.LinkAttribute}, d.config.Attributes...),
		})
		// A server with a limit below ours would hide the second match.
		if err == nil || (ldap.IsErrorWithCode(err, ldap.LDAPResultSizeLimitExceeded) && len(result.Entries) == 2) {
			found, err = result.Entries, nil
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("searching %s in the directory %s: %w", d.config.BaseDN, d.config.Name, err)
	}
	return found, nil
}

// entry returns the one user whose attribute has a value.
func (d *LDAP) entry(ctx context.Context, attribute, value string) (*ldap.Entry, error) {
	found, err := d.entries(ctx, "("+attribute+"="+ldap.EscapeFilter(value)+")")
	switch {
	case err != nil:
		return nil, err
	case len(found) == 0:
		return nil, ErrNotFound
	case len(found) > 1:
		return nil, fmt.Errorf("%s and %s have the same %s", found[0].DN, found[1].DN, attribute)
	}
	return found[0], nil
}

func (d *LDAP) user(ctx context.Context, entry *ldap.Entry) (User, error) {
	user := User{Name: entry.GetEqualFoldAttributeValue(d.config.NameAttribute), DN: entry.DN, Attributes: Attributes{}}
	for _, name := range d.config.Attributes {
		if values := entry.GetEqualFoldAttributeValues(name); len(values) > 0 {
			user.Attributes[name] = values
		}
	}
	if d.config.GroupsDN == "" {
		return user, nil
	}
	err := d.do(ctx, func(conn *ldap.Conn) error {
		result, err := conn.SearchWithPaging(&ldap.SearchRequest{
			BaseDN: d.config.GroupsDN, Scope: ldap.ScopeWholeSubtree, Attributes: []string{"cn"},
			Filter: fmt.Sprintf("(|(member=%[1]s)(uniqueMember=%[1]s))", ldap.EscapeFilter(entry.DN)),
		}, 500)
		if err != nil {
			return fmt.Errorf("searching %s for groups: %w", d.config.GroupsDN, err)
		}
		for _, group := range result.Entries {
			user.Groups = append(user.Groups, group.GetEqualFoldAttributeValue("cn"))
		}
		return nil
	})
	return user, err
}

func (d *LDAP) userBy(ctx context.Context, attribute, value string) (User, error) {
	entry, err := d.entry(ctx, attribute, value)
	if err != nil {
		return User{}, err
	}
	return d.user(ctx, entry)
}

// Lookup implements Directory.
func (d *LDAP) Lookup(ctx context.Context, name string) (User, error) {
	return d.userBy(ctx, d.config.NameAttribute, name)
}

// Authenticate implements Directory, by a bind on a connection of its own.
func (d *LDAP) Authenticate(ctx context.Context, name, password string) (User, error) {
	// Many servers take a name with no password for an anonymous bind, and report success.
	if password == "" {
		return User{}, ErrCredentials
	}
	entry, err := d.entry(ctx, d.config.NameAttribute, name)
	if errors.Is(err, ErrNotFound) {
		return User{}, ErrCredentials
	}
	if err != nil {
		return User{}, err
	}
	conn, err := d.dialer.DialAnonymous(ctx)
	if err != nil {
		return User{}, err
	}
	defer conn.Close()
	err = conn.Bind(entry.DN, password)
	if ldap.IsErrorAnyOf(err, ldap.LDAPResultInvalidCredentials, ldap.LDAPResultInappropriateAuthentication) {
		return User{}, ErrCredentials
	}
	if err != nil {
		return User{}, err
	}
	return d.user(ctx, entry)
}

func searchFilter(search, value string) string {
	if search = strings.TrimSpace(search); !strings.HasPrefix(search, "(") {
		search = "(" + search + ")"
	}
	return strings.ReplaceAll(search, "%s", ldap.EscapeFilter(value))
}

// slotOutsideValue matches a %s that stands before the = of its item, where no escaping would keep it a value.
var slotOutsideValue = regexp.MustCompile(`(^|\()[^=()]*%s`)

// CheckSearch implements Directory.
func (*LDAP) CheckSearch(search string) error {
	if _, err := ldap.CompileFilter(searchFilter(search, "x")); err != nil || !strings.Contains(search, "%s") || slotOutsideValue.MatchString(search) {
		return fmt.Errorf("%q is not an LDAP filter with %%s for a value, such as mail=%%s or (|(mail=%%s)(uid=%%s))", search)
	}
	return nil
}

// Search implements Directory.
func (d *LDAP) Search(ctx context.Context, search, value string) ([]User, error) {
	found, err := d.entries(ctx, searchFilter(search, value))
	if err != nil {
		return nil, err
	}
	users := make([]User, len(found))
	for i, entry := range found {
		if users[i], err = d.user(ctx, entry); err != nil {
			return nil, err
		}
	}
	return users, nil
}
