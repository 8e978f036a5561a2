-- +goose Up
CREATE TABLE revision (value BIGINT NOT NULL);
INSERT INTO revision VALUES (0);

CREATE TABLE documents (
  kind TEXT NOT NULL, name TEXT COLLATE "C" NOT NULL, revision BIGINT NOT NULL, body BYTEA NOT NULL,
  PRIMARY KEY (kind, name)
);

CREATE TABLE records (
  kind TEXT NOT NULL, id TEXT NOT NULL, owner TEXT, subject TEXT, value BYTEA, expires BIGINT NOT NULL,
  PRIMARY KEY (kind, id)
);
CREATE INDEX records_by_owner ON records (kind, owner) WHERE owner IS NOT NULL;
CREATE INDEX records_by_subject ON records (kind, subject) WHERE subject IS NOT NULL;
CREATE INDEX records_by_expiry ON records (expires);

CREATE TABLE users (name TEXT COLLATE "C" PRIMARY KEY, password_hash TEXT NOT NULL, file_digest TEXT NOT NULL, body BYTEA NOT NULL);
CREATE TABLE user_terms (term TEXT NOT NULL, name TEXT COLLATE "C" NOT NULL REFERENCES users ON DELETE CASCADE, PRIMARY KEY (term, name));
CREATE INDEX user_terms_by_name ON user_terms (name);
CREATE TABLE user_links (
  name TEXT COLLATE "C" NOT NULL REFERENCES users ON DELETE CASCADE, scope TEXT NOT NULL, value TEXT NOT NULL,
  PRIMARY KEY (name, scope), UNIQUE (scope, value)
);
