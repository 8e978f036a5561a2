// Package limits states how much the engine reads, keeps and waits for.
package limits

import (
	"cmp"
	"time"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// Limits bound what the engine reads, keeps and waits for. A zero field takes the default in docs/security.md.
type Limits struct {
	MessageBytes     int               `json:"messageBytes,omitempty"`
	InflatedBytes    int               `json:"inflatedBytes,omitempty"`
	XMLDepth         int               `json:"xmlDepth,omitempty"`
	XMLElements      int               `json:"xmlElements,omitempty"`
	MetadataBytes    int               `json:"metadataBytes,omitempty"`
	LoginAttempts    int               `json:"loginAttempts,omitempty"`
	PendingSignOns   int               `json:"pendingSignOns,omitempty"`
	BackChannelTime  yamlfile.Duration `json:"backChannelTime,omitempty"`
	BackChannelBytes int               `json:"backChannelBytes,omitempty"`
}

// Filled returns the limits with every default in place.
func Filled(l Limits) Limits {
	xml := xmlread.MessageLimits()
	return Limits{
		MessageBytes:     cmp.Or(l.MessageBytes, 24<<20),
		InflatedBytes:    cmp.Or(l.InflatedBytes, 1<<20),
		XMLDepth:         cmp.Or(l.XMLDepth, xml.Depth),
		XMLElements:      cmp.Or(l.XMLElements, xml.Elements),
		MetadataBytes:    cmp.Or(l.MetadataBytes, xmlread.MetadataLimits().Bytes),
		LoginAttempts:    cmp.Or(l.LoginAttempts, 10),
		PendingSignOns:   cmp.Or(l.PendingSignOns, 100_000),
		BackChannelTime:  cmp.Or(l.BackChannelTime, yamlfile.Duration(10*time.Second)),
		BackChannelBytes: cmp.Or(l.BackChannelBytes, 24<<20),
	}
}

// Reading returns the limits on a message whose body may have that many bytes.
func Reading(l Limits, body int) binding.Limits {
	return binding.Limits{
		Body: body, Inflated: l.InflatedBytes,
		XML: xmlread.Limits{Bytes: max(body, l.InflatedBytes), Depth: l.XMLDepth, Elements: l.XMLElements},
	}
}

// Metadata returns the limits on a metadata document.
func Metadata(l Limits) xmlread.Limits {
	return xmlread.Limits{Bytes: l.MetadataBytes, Depth: l.XMLDepth, Elements: xmlread.MetadataLimits().Elements}
}
