package keys

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/fedrig/fedrig/internal/datadir"
)

// InFolder returns the pair kept as keys/<name>.pem in a data folder, and makes it on first use.
// Processes that start together all get the same pair.
func InFolder(dataDir, name string, kind Kind, hosts ...string) (Pair, error) {
	if err := datadir.Prepare(dataDir); err != nil {
		return Pair{}, err
	}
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
		err = datadir.WriteOnce(path, text)
	}
	if err != nil {
		return Pair{}, fmt.Errorf("keeping the key %s: %w", name, err)
	}
	return Load(path, "", "")
}
