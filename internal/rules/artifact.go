package rules

import (
	"bytes"
	"encoding/binary"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// JudgeArtifact judges the base64 text of an artifact. The sender may be nil.
func JudgeArtifact(text string, saml11 bool, sender *metadata.Entity) Verdict {
	raw, _ := xmlread.Base64(text) // what does not decode breaks the rule on format
	return run(artifactChecks, &artifact{raw, saml11, sender})
}

type artifact struct {
	raw    []byte
	saml11 bool
	sender *metadata.Entity
}

// An artifact ends in a source ID and a handle of this size each.
const artifactField = 20

// head is the type code and, in SAML 2.0, room for the endpoint index.
func (a *artifact) head() (typeCode []byte, size int) {
	if a.saml11 {
		return []byte{0, 1}, 2
	}
	return []byte{0, 4}, 4
}

func (a *artifact) wellFormed() bool {
	typeCode, size := a.head()
	return bytes.HasPrefix(a.raw, typeCode) && len(a.raw) == size+2*artifactField
}

var artifactChecks = []check[*artifact]{
	{
		Rule: Rule{"artifact.format", Should, "saml-bindings/3.6.4", "An artifact is of type 4 with 44 bytes, or in SAML 1.1 of type 1 with 42.", reports},
		test: func(a *artifact, p *problems) {
			p.addIf(!a.wellFormed(), "it has %d bytes and starts with %#.2x", len(a.raw), a.raw)
		},
	},
	{
		Rule: Rule{"artifact.source", Should, "saml-bindings/3.6.4.2", "An artifact's source ID is the SHA-1 hash of its issuer's entity ID.", reports},
		when: func(a *artifact) bool { return a.wellFormed() && a.sender != nil },
		test: func(a *artifact, p *problems) {
			_, start := a.head()
			got, want := a.raw[start:start+artifactField], binding.SourceID(a.sender.EntityID)
			p.addIf(!bytes.Equal(got, want[:]), "it is %x, not %x", got, want)
		},
	},
	{
		Rule: Rule{"artifact.endpoint", Should, "saml-bindings/3.6.4", "An artifact's endpoint index is that of one of its issuer's resolution services.", reports},
		when: func(a *artifact) bool { return a.wellFormed() && a.sender != nil && !a.saml11 },
		test: func(a *artifact, p *problems) {
			index := int(binary.BigEndian.Uint16(a.raw[2:]))
			p.addIf(!resolvesAt(a.sender, index), "the metadata has no resolution service with the index %d", index)
		},
	},
}
