// Package datadir looks after the folder that holds keys and state.
package datadir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const format = "1"

// Prepare makes the folder private to its owner and marks it with the format version. A folder of another
// version is refused before anything in it is touched.
func Prepare(dir string) error {
	marker := filepath.Join(dir, "format")
	found, err := os.ReadFile(marker)
	if err == nil {
		if version := strings.TrimSpace(string(found)); version != format {
			return fmt.Errorf("the data folder %s has format %q and this fedrig knows %s: use a newer fedrig, or another folder", dir, version, format)
		}
		return nil
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = WriteOnce(marker, []byte(format+"\n"))
	}
	if err != nil {
		return fmt.Errorf("the data folder %s cannot be used (name another with --data): %w", dir, err)
	}
	// A folder that holds other things, or belongs to someone else, keeps its mode. Our files are private anyway.
	if entries, _ := os.ReadDir(dir); len(entries) == 1 {
		_ = os.Chmod(dir, 0o700)
	}
	return nil
}

// WriteOnce makes a private file whole or not at all, and leaves it alone if another process made it first.
func WriteOnce(path string, content []byte) error {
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
