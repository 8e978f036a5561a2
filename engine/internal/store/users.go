package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"

	"golang.org/x/crypto/bcrypt"

	"github.com/fedrig/fedrig/engine/internal/directory"
)

// Users is the embedded directory.
type Users struct{ sql *SQL }

var _ directory.Directory = Users{}

// Users returns the embedded directory.
func (s *SQL) Users() Users { return Users{s} }

// Ping implements directory.Directory.
func (u Users) Ping(ctx context.Context) error { return u.sql.Ping(ctx) }

func (u Users) find(ctx context.Context, text string, args ...any) ([]directory.User, error) {
	bodies, err := query(ctx, u.sql.reader, column[[]byte], text, args...)
	users := make([]directory.User, len(bodies))
	for i, body := range bodies {
		err = errors.Join(err, json.Unmarshal(body, &users[i]))
	}
	return users, err
}

// storable reports whether a database can hold a name. One that it cannot hold belongs to nobody.
func storable(name string) bool {
	return name != "" && name == strings.ToValidUTF8(strings.ReplaceAll(name, "\x00", ""), "")
}

// Lookup implements directory.Directory.
func (u Users) Lookup(ctx context.Context, name string) (directory.User, error) {
	if !storable(name) {
		return directory.User{}, directory.ErrNotFound
	}
	users, err := u.find(ctx, `SELECT body FROM users WHERE name = $1`, name)
	return first(users, err, directory.ErrNotFound)
}

// List returns up to limit users whose names come after the given one.
func (u Users) List(ctx context.Context, after string, limit int) ([]directory.User, error) {
	return u.find(ctx, `SELECT body FROM users WHERE name > $1 ORDER BY name LIMIT $2`, after, limit)
}

// decoy makes a login by an unknown user take as long as any other.
var decoy = sync.OnceValue(func() []byte {
	hash, _ := bcrypt.GenerateFromPassword(nil, bcrypt.DefaultCost)
	return hash
})

// Authenticate implements directory.Directory.
func (u Users) Authenticate(ctx context.Context, name, password string) (directory.User, error) {
	if !storable(name) || password == "" {
		return directory.User{}, directory.ErrCredentials
	}
	hashes, err := query(ctx, u.sql.reader, column[string], `SELECT password_hash FROM users WHERE name = $1 AND password_hash <> ''`, name)
	if err != nil {
		return directory.User{}, err
	}
	if len(hashes) == 0 {
		_ = bcrypt.CompareHashAndPassword(decoy(), []byte(password))
	} else if bcrypt.CompareHashAndPassword([]byte(hashes[0]), []byte(password)) == nil {
		return u.Lookup(ctx, name)
	}
	return directory.User{}, directory.ErrCredentials
}

var simpleSearch = regexp.MustCompile(`^\(?([^=()&|!]+)=([^()]*%s[^()]*)\)?$`)

// CheckSearch implements directory.Directory.
func (Users) CheckSearch(search string) error {
	if !simpleSearch.MatchString(search) {
		return fmt.Errorf("the embedded directory searches one attribute, as in mail=%%s or uid=%%s, and cannot run %q", search)
	}
	return nil
}

// Search implements directory.Directory. uid is the user's name.
func (u Users) Search(ctx context.Context, search, value string) ([]directory.User, error) {
	match := simpleSearch.FindStringSubmatch(search)
	if match == nil {
		return nil, u.CheckSearch(search)
	}
	return u.find(ctx, `SELECT body FROM user_terms JOIN users USING (name) WHERE term = $1 LIMIT 2`,
		term(match[1], strings.ReplaceAll(match[2], "%s", value)))
}

// term indexes one value. Values match exactly, but for the case of ASCII letters in mail: wider folding would
// let one person's address stand for another's.
func term(attribute, value string) string {
	attribute = strings.ToLower(strings.TrimSpace(attribute))
	if attribute == "mail" {
		value = strings.Map(func(r rune) rune {
			if 'A' <= r && r <= 'Z' {
				return r + 'a' - 'A'
			}
			return r
		}, value)
	}
	return Digest(attribute, value)
}

// Create implements directory.Directory.
func (u Users) Create(ctx context.Context, user directory.User, password string) error {
	hash, err := hashPassword(password)
	if err != nil {
		return err
	}
	return u.sql.transaction(ctx, func(ctx context.Context, tx *sql.Tx) error {
		return writeUser(ctx, tx, `DO NOTHING`, user, hash, "")
	})
}

// Delete removes a user with all identifiers, or fails with directory.ErrNotFound.
func (u Users) Delete(ctx context.Context, name string) error {
	changed, err := u.sql.writer.exec(ctx, `DELETE FROM users WHERE name = $1`, name)
	if err == nil && changed == 0 {
		return directory.ErrNotFound
	}
	return err
}

func hashPassword(password string) (string, error) {
	if password == "" {
		return "", nil
	}
	hash, err := bcrypt.GenerateFromPassword([]byte(password), bcrypt.DefaultCost)
	return string(hash), err
}

func writeUser(ctx context.Context, tx *sql.Tx, onConflict string, user directory.User, hash, fileDigest string) error {
	body, err := json.Marshal(user)
	if err != nil {
		return err
	}
	changed, err := affected(tx.ExecContext(ctx, `INSERT INTO users VALUES ($1, $2, $3, $4) ON CONFLICT (name) `+onConflict, user.Name, hash, fileDigest, body))
	if err != nil {
		return err
	}
	if changed == 0 {
		return directory.ErrExists
	}
	terms := []string{term("uid", user.Name)}
	for attribute, values := range user.Attributes {
		for _, value := range values {
			terms = append(terms, term(attribute, value))
		}
	}
	_, err = tx.ExecContext(ctx, `DELETE FROM user_terms WHERE name = $1`, user.Name)
	for i := 0; i < len(terms) && err == nil; i++ {
		_, err = tx.ExecContext(ctx, `INSERT INTO user_terms VALUES ($1, $2) ON CONFLICT DO NOTHING`, terms[i], user.Name)
	}
	return err
}

func scopeKey(scope directory.Scope) string { return Digest(scope.Side, scope.IdP, scope.SP) }

// AddLink implements directory.Directory.
func (u Users) AddLink(ctx context.Context, name string, scope directory.Scope, value string) (string, error) {
	if _, err := u.sql.writer.exec(ctx, `INSERT INTO user_links VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`, name, scopeKey(scope), value); err != nil {
		return "", err
	}
	return u.LinkOf(ctx, name, scope)
}

// LinkOf implements directory.Directory.
func (u Users) LinkOf(ctx context.Context, name string, scope directory.Scope) (string, error) {
	values, err := query(ctx, u.sql.reader, column[string], `SELECT value FROM user_links WHERE name = $1 AND scope = $2`, name, scopeKey(scope))
	return first(values, err, directory.ErrNotFound)
}

// Linked implements directory.Directory.
func (u Users) Linked(ctx context.Context, scope directory.Scope, value string) (directory.User, error) {
	users, err := u.find(ctx, `SELECT body FROM user_links JOIN users USING (name) WHERE scope = $1 AND value = $2`, scopeKey(scope), value)
	return first(users, err, directory.ErrNotFound)
}
