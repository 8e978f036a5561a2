package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"

	"github.com/pressly/goose/v3"
	_ "modernc.org/sqlite" // The driver.

	"github.com/fedrig/fedrig/internal/datadir"
)

//go:embed migrations/sqlite
var sqliteMigrations embed.FS

// OpenSQLite opens the database in a data folder or, where dataDir is empty, in memory.
func OpenSQLite(ctx context.Context, dataDir string) (*SQL, error) {
	source := "file::memory:?_pragma=foreign_keys(1)"
	if dataDir != "" {
		path, err := createPrivately(dataDir)
		if err != nil {
			return nil, err
		}
		// With a write-ahead log, a commit survives the death of the process without a sync on each.
		source = "file:" + (&url.URL{Path: filepath.ToSlash(path)}).EscapedPath() +
			"?_pragma=busy_timeout(10000)&_pragma=journal_mode(wal)&_pragma=synchronous(normal)&_pragma=foreign_keys(1)&_txlock=immediate"
	}
	writer, err := sql.Open("sqlite", source)
	if err != nil {
		return nil, err
	}
	writer.SetMaxOpenConns(1)
	migrations, err := fs.Sub(sqliteMigrations, "migrations/sqlite")
	if err == nil {
		err = migrate(ctx, writer, goose.DialectSQLite3, migrations)
	}
	reader := writer
	if err == nil && dataDir != "" {
		if reader, err = sql.Open("sqlite", source); err == nil {
			reader.SetMaxOpenConns(4)
			reader.SetMaxIdleConns(4)
		}
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("opening the store in %s: %w", dataDir, err), writer.Close())
	}
	s := newSQL(reader, writer)
	s.reader.local, s.writer.local = true, true
	return s, nil
}

// createPrivately makes the file before SQLite does, which would make it readable by all.
func createPrivately(dataDir string) (string, error) {
	if err := datadir.Prepare(dataDir); err != nil {
		return "", err
	}
	path := filepath.Join(dataDir, "engine.db")
	// Only a file that we just made is closed here: closing any other would drop the locks that SQLite holds on it.
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		// In a folder that it cannot write, SQLite gives no cause, or opens the database and fails at the first write.
		if file, err = os.CreateTemp(dataDir, ".probe-*"); err == nil {
			defer os.Remove(file.Name())
		}
	}
	if err != nil {
		return "", fmt.Errorf("the data folder cannot be written (name another with --data): %w", err)
	}
	return path, file.Close()
}
