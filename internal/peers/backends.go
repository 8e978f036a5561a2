package peers

import (
	"cmp"
	"crypto/rand"
	"database/sql"
	"fmt"
	"io"
	"strconv"
	"strings"
	"testing"

	"github.com/go-ldap/ldap/v3"
	_ "github.com/jackc/pgx/v5/stdlib" // the driver "pgx"
)

// The directory's layout, and the account that may write to it.
const (
	PeopleDN      = "ou=people,dc=example,dc=test"
	GroupsDN      = "ou=groups,dc=example,dc=test"
	AdminDN       = "cn=admin,dc=example,dc=test"
	AdminPassword = "admin"
)

// Slapd is a running OpenLDAP server whose people and groups are empty.
type Slapd struct {
	Container
	// URL is plain LDAP, which offers StartTLS; TLSURL is LDAPS.
	URL, TLSURL string
	// Certificate is the server's self-signed certificate, as PEM.
	Certificate string
}

// StartSlapd starts the directory.
func StartSlapd(tb testing.TB) Slapd {
	tb.Helper()
	port, tlsPort := FreePort(tb), FreePort(tb)
	s := Slapd{URL: fmt.Sprintf("ldap://127.0.0.1:%d", port), TLSURL: fmt.Sprintf("ldaps://127.0.0.1:%d", tlsPort)}
	env := portEnv(port)
	env["TLS_PORT"] = strconv.Itoa(tlsPort)
	s.Container = start(tb, recipe{folders: []string{"ldap"}, env: env, ready: succeeds("ldapwhoami -x -H %s", s.URL)})

	file, err := s.docker.CopyFileFromContainer(tb.Context(), "/peer/cert.pem")
	if err != nil {
		tb.Fatal(err)
	}
	defer file.Close()
	certificate, err := io.ReadAll(file)
	if err != nil {
		tb.Fatal(err)
	}
	s.Certificate = string(certificate)
	return s
}

// Add writes an entry whose attributes have one value each.
func (s Slapd) Add(tb testing.TB, dn string, attributes map[string]string) {
	tb.Helper()
	request := ldap.NewAddRequest(dn, nil)
	for name, value := range attributes {
		request.Attribute(name, []string{value})
	}
	s.asAdmin(tb, func(conn *ldap.Conn) error { return conn.Add(request) })
}

// Search returns the people that match a filter.
func (s Slapd) Search(tb testing.TB, filter string) []*ldap.Entry {
	tb.Helper()
	var result *ldap.SearchResult
	s.asAdmin(tb, func(conn *ldap.Conn) (err error) {
		result, err = conn.Search(&ldap.SearchRequest{BaseDN: PeopleDN, Scope: ldap.ScopeWholeSubtree, Filter: filter})
		return err
	})
	return result.Entries
}

func (s Slapd) asAdmin(tb testing.TB, operation func(*ldap.Conn) error) {
	tb.Helper()
	conn, err := ldap.DialURL(s.URL)
	if err != nil {
		tb.Fatal(err)
	}
	defer conn.Close()
	if err := cmp.Or(conn.Bind(AdminDN, AdminPassword), operation(conn)); err != nil {
		tb.Fatal(err)
	}
}

// Postgres is a running PostgreSQL server.
type Postgres struct {
	Container
	port int
}

// StartPostgres starts the server.
func StartPostgres(tb testing.TB) Postgres {
	tb.Helper()
	port := FreePort(tb)
	ready := succeeds("/usr/lib/postgresql/*/bin/pg_isready -h 127.0.0.1 -p %d", port)
	return Postgres{start(tb, recipe{folders: []string{"postgres"}, env: portEnv(port), ready: ready}), port}
}

// NewDatabase makes an empty database and returns its URL.
func (p Postgres) NewDatabase(tb testing.TB) string {
	tb.Helper()
	db, err := sql.Open("pgx", p.url("postgres"))
	if err != nil {
		tb.Fatal(err)
	}
	defer db.Close()
	name := "test_" + strings.ToLower(rand.Text())
	if _, err := db.ExecContext(tb.Context(), "CREATE DATABASE "+name); err != nil {
		tb.Fatal(err)
	}
	return p.url(name)
}

func (p Postgres) url(database string) string {
	return fmt.Sprintf("postgres://fedrig:fedrig@127.0.0.1:%d/%s?sslmode=disable", p.port, database)
}
