package adminapi

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/fedrig/fedrig/internal/datadir"
)

// Contact is what a running engine leaves in its data folder, so that commands find it.
type Contact struct {
	// URL reaches the listener from its own machine. BaseURL is how others do.
	URL     string `json:"url"`
	BaseURL string `json:"baseURL"`
	Token   string `json:"token"`
}

func contactFile(dataDir string) string { return filepath.Join(dataDir, "admin.json") }

// ReadContact fails with fs.ErrNotExist where no engine runs in the folder.
func ReadContact(dataDir string) (contact Contact, err error) {
	data, err := os.ReadFile(contactFile(dataDir))
	if err != nil {
		return contact, err
	}
	if err := json.Unmarshal(data, &contact); err != nil {
		return contact, fmt.Errorf("%s is damaged; start the engine again: %w", contactFile(dataDir), err)
	}
	return contact, nil
}

// Leave writes the contact privately, over any that a killed engine left.
func (c Contact) Leave(dataDir string) error {
	data, err := json.Marshal(c)
	if err = errors.Join(err, datadir.Prepare(dataDir)); err != nil {
		return err
	}
	if err := os.Remove(contactFile(dataDir)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return datadir.WriteOnce(contactFile(dataDir), append(data, '\n'))
}

// Withdraw removes the contact, unless another engine has put its own there since.
func (c Contact) Withdraw(dataDir string) {
	if found, _ := ReadContact(dataDir); found == c {
		_ = os.Remove(contactFile(dataDir))
	}
}
