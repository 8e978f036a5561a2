package mockidp

import (
	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// These types are the same in mockidp and mocksp.
type (
	// Binding is the way in which a message travels.
	Binding = mock.Binding
	// Protocol is a version of SAML.
	Protocol = mock.Protocol
	// Duration is a time.Duration that JSON and YAML spell as text, such as 90s or -1h.
	Duration = yamlfile.Duration
	// KeyPair is a private key, Key, with its Certificate. A mock makes the certificate where that is nil.
	KeyPair = keys.Pair
	// Limits bound what the mock reads: MessageBytes, InflatedBytes, XMLDepth, XMLElements, MetadataBytes and BackChannelTime.
	Limits = mock.Limits
	// Entry is one hop in the journal. Its Kind is a message's element name, or the name of a step, such as Login.
	Entry = journal.Entry
	// Finding is a broken rule: its Rule, Level and Clause, and a Text that says what is wrong in plain words.
	Finding = journal.Finding
	// Filter selects journal entries by Kind, Direction, Partner, User, Exchange, After and Broken. The zero value selects all.
	Filter = journal.Filter
)

// Responses go by POST or Artifact, requests by Redirect or POST, and logout messages by SOAP too.
const (
	Redirect = mock.Redirect
	POST     = mock.POST
	Artifact = mock.Artifact
	SOAP     = mock.SOAP
)

// The protocols.
const (
	SAML2  = mock.SAML2
	SAML11 = mock.SAML11
)
