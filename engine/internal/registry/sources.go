package registry

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/fedrig/fedrig/engine/internal/limits"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

var errNoFiles = errors.New("this is neither the content itself nor a URL of metadata, and only the configuration can name a file on the engine's machine")

// ReadInlineOrFile returns PEM as it is, and the content of a file otherwise.
func ReadInlineOrFile(value string) ([]byte, error) {
	if value == "" || yamlfile.IsInline(value) {
		return []byte(value), nil
	}
	return os.ReadFile(value)
}

// fetch returns the content of a URL or inline XML and, where files allows it, of a file.
func (r *Registry) fetch(ctx context.Context, source string, files bool) ([]byte, error) {
	if yamlfile.IsInline(source) {
		return []byte(source), nil
	}
	if !files && web.Origin(source) == "" {
		return nil, errNoFiles
	}
	client := web.Client(6*time.Duration(r.Limits.BackChannelTime), nil)
	defer client.CloseIdleConnections()
	return metadata.Fetch(ctx, client, source, r.Limits.MetadataBytes)
}

func (r *Registry) readEntities(data []byte) ([]metadata.Entity, error) {
	root, err := limits.Metadata(r.Limits).Parse(data)
	if err != nil {
		return nil, err
	}
	return metadata.Read(root)
}

// inliner replaces files, URLs and imported entities by their content, so that a stored partnership stands alone.
// It reads each source once, since many partnerships may pick from one aggregate.
type inliner struct {
	*Registry
	files bool
	read  map[string][]metadata.Entity
}

func (n inliner) inline(ctx context.Context, p *partnership.Partnership) (problems partnership.Problems) {
	if entity, err := n.partner(ctx, p.Partner); err != nil {
		problems.Refuse("partner.metadata", err)
	} else if entity != nil {
		p.Partner.Metadata, p.Partner.EntityID = string(entity.XML()), entity.EntityID
	}
	for field, list := range map[string]*[]string{"partner.certificates": &p.Partner.Certificates, "backChannel.trust": &p.BackChannel.Trust} {
		*list = slices.Clone(*list)
		for i, value := range *list {
			var err error
			(*list)[i], err = n.asPEM(value)
			problems.Refuse(fmt.Sprintf("%s[%d]", field, i), err)
		}
	}
	return problems
}

func (n inliner) partner(ctx context.Context, partner partnership.Partner) (*metadata.Entity, error) {
	if partner.Metadata == "" {
		if partner.EntityID == "" {
			return nil, nil
		}
		imported, err := n.Documents.Document(ctx, remoteKind, store.Digest(partner.EntityID))
		if errors.Is(err, store.ErrNotFound) {
			err = fmt.Errorf("no entity %q has been imported: give its metadata", partner.EntityID)
		}
		if err != nil {
			return nil, err
		}
		partner.Metadata = string(imported.Body)
	}
	entities, cached := n.read[partner.Metadata]
	if !cached {
		data, err := n.fetch(ctx, partner.Metadata, n.files)
		if err == nil {
			entities, err = n.readEntities(data)
		}
		if err != nil {
			return nil, err
		}
		n.read[partner.Metadata] = entities
	}
	entity, err := metadata.Pick(entities, partner.EntityID)
	return &entity, err
}

func (n inliner) asPEM(value string) (string, error) {
	if !n.files && !yamlfile.IsInline(value) {
		return "", errNoFiles
	}
	data, err := ReadInlineOrFile(value)
	if err != nil {
		return "", err
	}
	return keys.CertificatesAsPEM(data)
}
