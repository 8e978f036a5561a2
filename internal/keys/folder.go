package keys

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// InFolder returns the pair kept as keys/<name>.pem in a data folder, and makes it on first use.
// Processes that start together all get the same pair.
func InFolder(dataDir, name string, kind Kind, hosts ...string) (Pair, error) {
	path := filepath.Join(dataDir, "keys", name+".pem")
	if pair, err := Load(path, "", ""); !errors.Is(err, fs.ErrNotExist) {
		return pair, err
	}
	pair, err := Generate(kind, name, hosts...)
	if err != nil {
		return Pair{}, err
	}
	text, err := pair.PEM()
	if err == nil {
		err = writeOnce(path, text)
	}
	if err != nil {
		return Pair{}, fmt.Errorf("keeping the key %s: %w", name, err)
	}
	return Load(path, "", "")
}

// writeOnce makes the file whole or not at all, and leaves it alone if another process made it first.
func writeOnce(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	temporary, err := os.CreateTemp(filepath.Dir(path), ".new-*")
	if err != nil {
		return err
	}
	defer os.Remove(temporary.Name())
	_, err = temporary.Write(content)
	if err = errors.Join(err, temporary.Sync(), temporary.Close()); err != nil {
		return err
	}
	err = os.Link(temporary.Name(), path)
	if err == nil || errors.Is(err, fs.ErrExist) {
		return nil
	}
	return os.Rename(temporary.Name(), path) // Some mounted file systems have no hard links.
}
