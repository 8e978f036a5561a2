package mock

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

const maxPartners = 1000

// Partners are those that a mock has registered, in that order. It is safe for concurrent use, and the zero value is empty.
type Partners[P any] struct {
	mu   sync.Mutex
	ids  []string
	byID map[string]*P
}

// Put registers a partner, in place of any with the same entity ID.
func (all *Partners[P]) Put(entityID string, partner *P) error {
	all.mu.Lock()
	defer all.mu.Unlock()
	if all.byID == nil {
		all.byID = map[string]*P{}
	}
	if all.byID[entityID] == nil {
		if len(all.ids) == maxPartners {
			return fmt.Errorf("the mock holds at most %d partners; remove some", maxPartners)
		}
		all.ids = append(all.ids, entityID)
	}
	all.byID[entityID] = partner
	return nil
}

// Remove forgets a partner.
func (all *Partners[P]) Remove(entityID string) error {
	all.mu.Lock()
	defer all.mu.Unlock()
	if all.byID[entityID] == nil {
		return all.unknown(entityID)
	}
	delete(all.byID, entityID)
	all.ids = slices.DeleteFunc(all.ids, func(id string) bool { return id == entityID })
	return nil
}

// Get returns the partner with that entity ID, or nil.
func (all *Partners[P]) Get(entityID string) *P {
	all.mu.Lock()
	defer all.mu.Unlock()
	return all.byID[entityID]
}

// Named returns the partner with that entity ID or, for none, the first.
func (all *Partners[P]) Named(entityID string) (*P, error) {
	all.mu.Lock()
	defer all.mu.Unlock()
	if entityID == "" && len(all.ids) > 0 {
		entityID = all.ids[0]
	}
	if all.byID[entityID] == nil {
		return nil, all.unknown(entityID)
	}
	return all.byID[entityID], nil
}

func (all *Partners[P]) unknown(entityID string) error {
	if len(all.ids) == 0 {
		return errors.New("no partner is registered yet; give the mock one's metadata, by --partner or POST /control/partners")
	}
	return fmt.Errorf("no partner is registered as %q; %s", entityID, yamlfile.Suggest(entityID, all.ids))
}

// All returns every partner.
func (all *Partners[P]) All() []*P {
	all.mu.Lock()
	defer all.mu.Unlock()
	partners := make([]*P, len(all.ids))
	for i, id := range all.ids {
		partners[i] = all.byID[id]
	}
	return partners
}

// AddEach adds the partners of a Config, and names the position of one that is wrong.
func AddEach[P any](partners []P, add func(P) error) error {
	for i, p := range partners {
		if err := add(p); err != nil {
			return yamlfile.Within(fmt.Sprintf("partners[%d]", i), err)
		}
	}
	return nil
}

// ReadEntity reads one entity from source: metadata, or its URL. It never reads a file, since source may come over the control API.
func (b *Base) ReadEntity(source, entityID string) (metadata.Entity, error) {
	entity, err := b.readEntity(source, entityID)
	if err != nil {
		return entity, FieldError("metadata", "%v", err)
	}
	return entity, nil
}

func (b *Base) readEntity(source, entityID string) (entity metadata.Entity, err error) {
	limits := xmlread.MetadataLimits()
	limits.Bytes = b.Limits.MetadataBytes
	document := []byte(source)
	if web.Origin(source) != "" {
		if document, err = metadata.Fetch(context.Background(), b.Client, source, limits.Bytes); err != nil {
			return entity, err
		}
	} else if !strings.Contains(source, "<") {
		return entity, fmt.Errorf("%.100q is not XML, nor a URL that starts with http:// or https://; give the document itself, or its URL", source)
	}
	root, err := limits.Parse(document)
	if err != nil {
		return entity, err
	}
	entities, err := metadata.Read(root)
	if err != nil {
		return entity, err
	}
	return metadata.Pick(entities, entityID)
}
