package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"runtime"

	"golang.org/x/crypto/bcrypt"
	"golang.org/x/sync/errgroup"

	"github.com/fedrig/fedrig/engine/internal/directory"
)

// FileUser is a user as the configuration file gives it, with a password or a bcrypt hash.
type FileUser struct {
	directory.User
	Password, Hash string
}

type storedUser struct{ name, hash, digest string }

// LoadFile makes the file's users the stored ones: it adds and updates them, and removes those that an earlier
// file had and this one has not. Users made at run time stay, and so do everyone's identifiers.
func (u Users) LoadFile(ctx context.Context, users []FileUser) error {
	rows, err := query(ctx, u.sql.reader, func(s *storedUser) []any { return []any{&s.name, &s.hash, &s.digest} },
		`SELECT name, password_hash, file_digest FROM users WHERE file_digest <> ''`)
	if err != nil {
		return err
	}
	earlier := make(map[string]storedUser, len(rows))
	for _, row := range rows {
		earlier[row.name] = row
	}
	hashes, err := hashAll(users, earlier)
	if err != nil {
		return err
	}
	return u.sql.transaction(ctx, func(ctx context.Context, tx *sql.Tx) error {
		for i, user := range users {
			body, err := json.Marshal(user.User)
			if digest := Digest(string(body), hashes[i]); err == nil && digest != earlier[user.Name].digest {
				err = writeUser(ctx, tx, `DO UPDATE SET password_hash = excluded.password_hash, file_digest = excluded.file_digest, body = excluded.body`,
					user.User, hashes[i], digest)
			}
			if err != nil {
				return err
			}
			delete(earlier, user.Name)
		}
		for name := range earlier {
			if _, err := tx.ExecContext(ctx, `DELETE FROM users WHERE name = $1`, name); err != nil {
				return err
			}
		}
		return nil
	})
}

func hashAll(users []FileUser, earlier map[string]storedUser) ([]string, error) {
	hashes := make([]string, len(users))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, user := range users {
		if hashes[i] = user.Hash; user.Password == "" {
			continue
		}
		group.Go(func() (err error) {
			if hashes[i] = earlier[user.Name].hash; bcrypt.CompareHashAndPassword([]byte(hashes[i]), []byte(user.Password)) != nil {
				hashes[i], err = hashPassword(user.Password)
			}
			return err
		})
	}
	return hashes, group.Wait()
}

// Reset forgets every record and identifier, and the users that did not come from the file.
func (s *SQL) Reset(ctx context.Context) error {
	return s.transaction(ctx, func(ctx context.Context, tx *sql.Tx) error {
		for _, statement := range [...]string{`DELETE FROM records`, `DELETE FROM user_links`, `DELETE FROM users WHERE file_digest = ''`} {
			if _, err := tx.ExecContext(ctx, statement); err != nil {
				return err
			}
		}
		return nil
	})
}
