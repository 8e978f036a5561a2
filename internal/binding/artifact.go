package binding

import (
	"crypto/rand"
	"crypto/sha1"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"slices"
)

// Type codes of artifacts.
const (
	ArtifactSAML11 = 0x0001
	ArtifactSAML2  = 0x0004
)

// ArtifactParts are the fields of an artifact. EndpointIndex is SAML 2.0's alone.
type ArtifactParts struct {
	Type          uint16
	EndpointIndex uint16
	SourceID      [20]byte
	Handle        [20]byte
}

// SourceID is how an artifact names its issuer.
func SourceID(entityID string) [20]byte { return sha1.Sum([]byte(entityID)) }

// NewArtifact returns an artifact with a random handle.
func NewArtifact(typeCode uint16, issuer string, endpointIndex uint16) ArtifactParts {
	artifact := ArtifactParts{Type: typeCode, EndpointIndex: endpointIndex, SourceID: SourceID(issuer)}
	_, _ = rand.Read(artifact.Handle[:])
	return artifact
}

// String returns the value of SAMLart.
func (a ArtifactParts) String() string {
	head := binary.BigEndian.AppendUint16(nil, a.Type)
	if a.Type != ArtifactSAML11 {
		head = binary.BigEndian.AppendUint16(head, a.EndpointIndex)
	}
	return base64.StdEncoding.EncodeToString(slices.Concat(head, a.SourceID[:], a.Handle[:]))
}

// ParseArtifact reads an artifact of type 0x0001 or 0x0004.
func ParseArtifact(text string) (ArtifactParts, error) {
	data, err := decodeValue(text)
	if err != nil {
		return ArtifactParts{}, fmt.Errorf("the artifact cannot be read: %w", err)
	}
	var artifact ArtifactParts
	if len(data) >= 2 {
		artifact.Type = binary.BigEndian.Uint16(data)
	}
	switch {
	case artifact.Type == ArtifactSAML2 && len(data) == 44:
		artifact.EndpointIndex = binary.BigEndian.Uint16(data[2:])
	case artifact.Type == ArtifactSAML11 && len(data) == 42:
	default:
		return ArtifactParts{}, fmt.Errorf("the artifact has type 0x%04x and %d bytes, not 0x0004 and 44 or 0x0001 and 42", artifact.Type, len(data))
	}
	artifact.SourceID, artifact.Handle = [20]byte(data[len(data)-40:]), [20]byte(data[len(data)-20:])
	return artifact, nil
}
