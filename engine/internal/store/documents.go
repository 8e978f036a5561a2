package store

import (
	"context"
	"database/sql"
)

func documentFields(d *Document) []any { return []any{&d.Kind, &d.Name, &d.Revision, &d.Body} }

// Revision implements Documents.
func (s *SQL) Revision(ctx context.Context) (int64, error) {
	rows, err := query(ctx, s.reader, column[int64], `SELECT value FROM revision`)
	return first(rows, err, ErrNotFound)
}

// Document implements Documents.
func (s *SQL) Document(ctx context.Context, kind, name string) (Document, error) {
	rows, err := query(ctx, s.reader, documentFields, `SELECT kind, name, revision, body FROM documents WHERE kind = $1 AND name = $2`, kind, name)
	return first(rows, err, ErrNotFound)
}

// Documents implements Documents.
func (s *SQL) Documents(ctx context.Context, kind string) ([]Document, error) {
	return query(ctx, s.reader, documentFields, `SELECT kind, name, revision, body FROM documents WHERE kind = $1 ORDER BY name`, kind)
}

// Write implements Documents.
func (s *SQL) Write(ctx context.Context, changes ...Document) (int64, error) {
	return s.write(ctx, nil, changes)
}

// WriteAt implements Documents.
func (s *SQL) WriteAt(ctx context.Context, revision int64, changes ...Document) (int64, error) {
	return s.write(ctx, &revision, changes)
}

// write takes the next revision first, which makes writers take turns.
func (s *SQL) write(ctx context.Context, base *int64, changes []Document) (revision int64, err error) {
	err = s.transaction(ctx, func(ctx context.Context, tx *sql.Tx) error {
		if err := tx.QueryRowContext(ctx, `UPDATE revision SET value = value + 1 RETURNING value`).Scan(&revision); err != nil {
			return err
		}
		if base != nil && revision != *base+1 {
			return ErrConflict
		}
		for _, change := range changes {
			changed, err := affected(apply(ctx, tx, change, revision))
			if err != nil {
				return err
			}
			if changed == 0 {
				return ErrConflict
			}
		}
		return nil
	})
	return revision, err
}

func apply(ctx context.Context, tx *sql.Tx, d Document, revision int64) (sql.Result, error) {
	switch {
	case d.Body == nil:
		return tx.ExecContext(ctx, `DELETE FROM documents WHERE kind = $1 AND name = $2 AND revision = $3`, d.Kind, d.Name, d.Revision)
	case d.Revision == 0:
		return tx.ExecContext(ctx, `INSERT INTO documents VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING`, d.Kind, d.Name, revision, d.Body)
	}
	return tx.ExecContext(ctx, `UPDATE documents SET revision = $1, body = $2 WHERE kind = $3 AND name = $4 AND revision = $5`,
		revision, d.Body, d.Kind, d.Name, d.Revision)
}
