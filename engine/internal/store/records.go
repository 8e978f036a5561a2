package store

import (
	"context"
	"time"
)

const upsertRecord = `INSERT INTO records VALUES ($1, $2, NULLIF($3, ''), NULLIF($4, ''), $5, $6) ON CONFLICT (kind, id)
	DO UPDATE SET owner = excluded.owner, subject = excluded.subject, value = excluded.value, expires = excluded.expires`

// Add implements Records.
func (s *SQL) Add(ctx context.Context, r Record, now time.Time) error {
	changed, err := s.writer.exec(ctx, upsertRecord+` WHERE records.expires <= $7`,
		r.Kind, r.Key, r.Owner, r.Subject, r.Value, r.Expires.UnixMilli(), now.UnixMilli())
	if err == nil && changed == 0 {
		return ErrExists
	}
	return err
}

// Put implements Records.
func (s *SQL) Put(ctx context.Context, r Record) error {
	_, err := s.writer.exec(ctx, upsertRecord, r.Kind, r.Key, r.Owner, r.Subject, r.Value, r.Expires.UnixMilli())
	return err
}

// Get implements Records.
func (s *SQL) Get(ctx context.Context, kind, key string, now time.Time) ([]byte, error) {
	rows, err := query(ctx, s.reader, column[[]byte], `SELECT value FROM records WHERE kind = $1 AND id = $2 AND expires > $3`, kind, key, now.UnixMilli())
	return first(rows, err, ErrNotFound)
}

// Take implements Records.
func (s *SQL) Take(ctx context.Context, kind, key string, now time.Time) ([]byte, error) {
	rows, err := query(ctx, s.writer, column[[]byte], `DELETE FROM records WHERE kind = $1 AND id = $2 AND expires > $3 RETURNING value`, kind, key, now.UnixMilli())
	return first(rows, err, ErrNotFound)
}

// TakeOwned implements Records.
func (s *SQL) TakeOwned(ctx context.Context, kind, owner string, now time.Time) ([][]byte, error) {
	return query(ctx, s.writer, column[[]byte], `DELETE FROM records WHERE kind = $1 AND owner = $2 AND expires > $3 RETURNING value`, kind, owner, now.UnixMilli())
}

// About implements Records.
func (s *SQL) About(ctx context.Context, kind, subject string, now time.Time) ([][]byte, error) {
	return query(ctx, s.reader, column[[]byte], `SELECT value FROM records WHERE kind = $1 AND subject = $2 AND expires > $3`, kind, subject, now.UnixMilli())
}

// Weigh implements Records.
func (s *SQL) Weigh(ctx context.Context, kind string, now time.Time) (int64, error) {
	rows, err := query(ctx, s.reader, column[int64],
		`SELECT COUNT(*) + COALESCE(SUM(LENGTH(value) / $1), 0) FROM records WHERE kind = $2 AND expires > $3`, bytesPerWeight, kind, now.UnixMilli())
	return first(rows, err, ErrNotFound)
}

// Sweep implements Records.
func (s *SQL) Sweep(ctx context.Context, now time.Time) error {
	_, err := s.writer.exec(ctx, `DELETE FROM records WHERE expires <= $1`, now.UnixMilli())
	return err
}
