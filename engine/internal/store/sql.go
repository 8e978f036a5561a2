package store

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"sync"
	"time"

	"github.com/pressly/goose/v3"
)

// SQL is Documents and Records, and holds the embedded directory. Its statements suit SQLite and PostgreSQL alike.
type SQL struct {
	// SQLite takes one writer at a time, so writes queue on a pool of their own. The two may be one pool.
	reader, writer *pool
}

// pool prepares each statement once.
type pool struct {
	db       *sql.DB
	prepared sync.Map
	// local marks a database in this process. Its statements are too short to be worth cancelling, and
	// cancelling one can cost the connection, which for a database in memory is the data.
	local bool
	// timeout bounds a single statement on a database that may stop answering.
	timeout time.Duration
}

func (p *pool) statementContext(ctx context.Context) (context.Context, context.CancelFunc) {
	if p.timeout > 0 {
		return context.WithTimeout(ctx, p.timeout)
	}
	return p.context(ctx), func() {}
}

func (p *pool) context(ctx context.Context) context.Context {
	if p.local {
		return context.WithoutCancel(ctx)
	}
	return ctx
}

func newSQL(reader, writer *sql.DB) *SQL {
	return &SQL{&pool{db: reader}, &pool{db: writer}}
}

// migrate applies the numbered migrations, and refuses a database that a newer release has written.
func migrate(ctx context.Context, db *sql.DB, dialect goose.Dialect, migrations fs.FS, options ...goose.ProviderOption) error {
	provider, err := goose.NewProvider(dialect, db, migrations, append(options, goose.WithDisableGlobalRegistry(true))...)
	if err != nil {
		return err
	}
	if _, err := provider.Up(ctx); err != nil {
		return err
	}
	current, known, err := provider.GetVersions(ctx)
	if err == nil && current > known {
		return fmt.Errorf("the store has schema %d and this fedrig knows %d: use a newer fedrig", current, known)
	}
	return err
}

// Ping checks that the database answers.
func (s *SQL) Ping(ctx context.Context) error {
	_, err := s.Revision(ctx)
	return err
}

// Close closes the database.
func (s *SQL) Close() error { return errors.Join(s.reader.db.Close(), s.writer.db.Close()) }

func (p *pool) statement(ctx context.Context, query string) (*sql.Stmt, error) {
	if cached, ok := p.prepared.Load(query); ok {
		return cached.(*sql.Stmt), nil
	}
	statement, err := p.db.PrepareContext(ctx, query)
	if err != nil {
		return nil, err
	}
	if cached, raced := p.prepared.LoadOrStore(query, statement); raced {
		return cached.(*sql.Stmt), statement.Close()
	}
	return statement, nil
}

// exec returns how many rows changed.
func (p *pool) exec(ctx context.Context, query string, args ...any) (int64, error) {
	ctx, cancel := p.statementContext(ctx)
	defer cancel()
	statement, err := p.statement(ctx, query)
	if err != nil {
		return 0, err
	}
	return affected(statement.ExecContext(ctx, args...))
}

func affected(result sql.Result, err error) (int64, error) {
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

// query scans every row, with fields giving the destinations in one T.
func query[T any](ctx context.Context, p *pool, fields func(*T) []any, text string, args ...any) ([]T, error) {
	ctx, cancel := p.statementContext(ctx)
	defer cancel()
	statement, err := p.statement(ctx, text)
	if err != nil {
		return nil, err
	}
	rows, err := statement.QueryContext(ctx, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var all []T
	for rows.Next() {
		var row T
		if err := rows.Scan(fields(&row)...); err != nil {
			return nil, err
		}
		all = append(all, row)
	}
	return all, errors.Join(rows.Err(), rows.Close())
}

func column[T any](value *T) []any { return []any{value} }

// first returns the first row, or absent where there is none.
func first[T any](rows []T, err, absent error) (T, error) {
	if err == nil && len(rows) > 0 {
		return rows[0], nil
	}
	var none T
	if err == nil {
		err = absent
	}
	return none, err
}

func (s *SQL) transaction(ctx context.Context, work func(context.Context, *sql.Tx) error) error {
	ctx = s.writer.context(ctx)
	tx, err := s.writer.db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	if err := work(ctx, tx); err != nil {
		return err
	}
	return tx.Commit()
}

// Digest joins parts into a short key. Keys that come from outside go through it, so that they fit any
// index, hold no byte that a database refuses, and give away no session to someone who reads the store.
func Digest(parts ...string) string {
	hash := sha256.New()
	for _, part := range parts {
		fmt.Fprintf(hash, "%d:%s", len(part), part)
	}
	return base64.RawURLEncoding.EncodeToString(hash.Sum(nil))
}
