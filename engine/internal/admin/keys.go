package admin

import (
	"context"
	"errors"
	"fmt"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/internal/adminapi"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// Key is the public part of one of the engine's keys. The private part never leaves it.
type Key struct {
	Alias       string               `json:"alias"`
	Certificate adminapi.Certificate `json:"certificate"`
}

// NewKey is a key to add. With no Key, one of that Kind is made.
type NewKey struct {
	Alias string    `json:"alias"`
	Kind  keys.Kind `json:"kind,omitempty"`
	// Key may hold the certificate too. Password opens a PKCS#12 file.
	Key         string `json:"key,omitempty"`
	Certificate string `json:"certificate,omitempty"`
	Password    string `json:"password,omitempty"`
}

// AllKeys lists the keys by alias.
func (s *Service) AllKeys(ctx context.Context) ([]Key, error) {
	aliases, err := s.Keys.Aliases(ctx)
	if err != nil {
		return nil, err
	}
	all := make([]Key, len(aliases))
	for i, alias := range aliases {
		pair, err := s.Keys.Get(ctx, alias)
		if err != nil {
			return nil, err
		}
		all[i] = Key{alias, s.Certificate(pair.Certificate)}
	}
	return all, nil
}

// AddKey stores a key under a new alias.
func (s *Service) AddKey(ctx context.Context, given NewKey) (Key, error) {
	err := errors.Join(Invalid("alias", partnership.CheckName(given.Alias)), Invalid("kind", yamlfile.CheckChoice(string(given.Kind), given.Kind.Choices())))
	var pair keys.Pair
	switch {
	case err != nil:
	case given.Key != "":
		pair, err = keys.Parse([]byte(given.Key), []byte(given.Certificate), given.Password)
		err = Invalid("key", err)
	case given.Certificate != "":
		err = Invalid("key", errors.New("a certificate needs its private key"))
	default:
		pair, err = keys.Generate(given.Kind, given.Alias)
	}
	if err != nil {
		return Key{}, err
	}
	if err := s.Keys.Add(ctx, given.Alias, pair); err != nil {
		return Key{}, fmt.Errorf("the key %q was not added: %w", given.Alias, err)
	}
	s.Logger.InfoContext(ctx, "key added", "name", given.Alias)
	return Key{given.Alias, s.Certificate(pair.Certificate)}, nil
}
