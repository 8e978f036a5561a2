package store

import (
	"cmp"
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
)

//go:embed migrations/postgres
var postgresMigrations embed.FS

const (
	postgresConnections = 16
	postgresTimeout     = 10 * time.Second
	// migrationLock is the advisory lock that replicas take turns on: "fedrig" in ASCII.
	migrationLock = 0x666564726967
)

// OpenPostgres opens the database at a postgres:// URL. Any number of engines may do so at once.
func OpenPostgres(ctx context.Context, address string) (*SQL, error) {
	config, err := pgx.ParseConfig(address)
	if err != nil {
		// The library's error quotes the URL, and cannot find the password in every malformed one.
		return nil, errors.New("the store is not a PostgreSQL URL such as postgres://user:password@host:5432/database")
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, postgresTimeout)
	db := stdlib.OpenDB(*config)
	db.SetMaxOpenConns(postgresConnections)
	db.SetMaxIdleConns(postgresConnections)
	db.SetConnMaxIdleTime(5 * time.Minute)
	if err := migratePostgres(ctx, db); err != nil {
		return nil, errors.Join(fmt.Errorf("opening the store at %s:%d: %w", config.Host, config.Port, err), db.Close())
	}
	s := newSQL(db, db)
	s.reader.timeout, s.writer.timeout = postgresTimeout, postgresTimeout
	return s, nil
}

// migratePostgres holds the lock in a transaction of its own, so it is released however that ends.
// The lock also covers goose's making of its version table, which goose's own lock does not.
func migratePostgres(ctx context.Context, db *sql.DB) error {
	migrations, err := fs.Sub(postgresMigrations, "migrations/postgres")
	if err != nil {
		return err
	}
	lock, err := db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = lock.Rollback() }()
	if _, err := lock.ExecContext(ctx, `SELECT pg_advisory_xact_lock($1)`, migrationLock); err != nil {
		return err
	}
	return migrate(ctx, db, goose.DialectPostgres, migrations)
}
