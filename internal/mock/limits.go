package mock

import (
	"cmp"
	"time"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// Limits bound what a mock reads from its partners. A zero field takes its default.
type Limits struct {
	// MessageBytes bounds a form or a SOAP body. The default is 24 MiB.
	MessageBytes int `yaml:"messageBytes,omitempty"`
	// InflatedBytes bounds a Redirect message once inflated. The default is 1 MiB.
	InflatedBytes int `yaml:"inflatedBytes,omitempty"`
	// XMLDepth and XMLElements bound a message's tree. The defaults are 64 and 200,000.
	XMLDepth    int `yaml:"xmlDepth,omitempty"`
	XMLElements int `yaml:"xmlElements,omitempty"`
	// MetadataBytes bounds a partner's metadata. The default is 256 MiB.
	MetadataBytes int `yaml:"metadataBytes,omitempty"`
	// BackChannelTime bounds each call that the mock makes. The default is 10 seconds.
	BackChannelTime yamlfile.Duration `yaml:"backChannelTime,omitempty"`
}

// Filled returns the limits with every default in place.
func Filled(l Limits) Limits {
	xml := xmlread.MessageLimits()
	return Limits{
		MessageBytes: cmp.Or(l.MessageBytes, 24<<20), InflatedBytes: cmp.Or(l.InflatedBytes, 1<<20),
		XMLDepth: cmp.Or(l.XMLDepth, xml.Depth), XMLElements: cmp.Or(l.XMLElements, xml.Elements),
		MetadataBytes:   cmp.Or(l.MetadataBytes, xmlread.MetadataLimits().Bytes),
		BackChannelTime: cmp.Or(l.BackChannelTime, yamlfile.Duration(10*time.Second)),
	}
}

func (l Limits) validate() error {
	return cmp.Or(
		NotNegative("messageBytes", l.MessageBytes), NotNegative("inflatedBytes", l.InflatedBytes),
		NotNegative("xmlDepth", l.XMLDepth), NotNegative("xmlElements", l.XMLElements),
		NotNegative("metadataBytes", l.MetadataBytes), NotNegative("backChannelTime", l.BackChannelTime),
	)
}

// Reading returns the limits on a message.
func (b *Base) Reading() binding.Limits {
	l := b.Limits
	return binding.Limits{
		Body: l.MessageBytes, Inflated: l.InflatedBytes,
		XML: xmlread.Limits{Bytes: max(l.MessageBytes, l.InflatedBytes), Depth: l.XMLDepth, Elements: l.XMLElements},
	}
}
