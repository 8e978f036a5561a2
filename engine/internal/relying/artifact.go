package relying

import (
	"errors"
	"net/http"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/engine/internal/claim"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/internal/saml11"
	"github.com/fedrig/fedrig/engine/internal/saml2"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// resolveArtifact fetches the response over the back channel, from an endpoint in the issuer's metadata.
func resolveArtifact(x *party.Exchange, protocol partnership.Protocol, message binding.Message) (claim.Claim, error) {
	artifact, err := binding.ParseArtifact(message.Values.Get(binding.Artifact))
	if err != nil {
		return claim.Claim{}, refusal.Message("%v", err)
	}
	endpoint, err := findResolver(x, protocol, artifact)
	if err != nil {
		return claim.Claim{}, err
	}
	id := xmlread.NewID()
	build := x.Builder().ArtifactResolve
	if protocol == partnership.SAML11 {
		build = saml11.Builder{Entry: x.Entry, Now: x.Now()}.Request
	}
	request, err := build(id, artifact.String())
	if err != nil {
		return claim.Claim{}, err
	}
	x.Step("artifact received", "resolving it at %s", endpoint)
	answer, err := call(x, endpoint, request)
	if err != nil {
		return claim.Claim{}, err
	}
	if protocol == partnership.SAML11 {
		return saml11.Reader{Reader: x.Reader()}.Response(answer, x.Consumer(protocol), id)
	}
	return saml2.Reader{Reader: x.Reader()}.ArtifactResponse(answer, id)
}

func findResolver(x *party.Exchange, protocol partnership.Protocol, artifact binding.ArtifactParts) (string, error) {
	snapshot, err := x.Registry.Snapshot(x.Ctx)
	if err != nil {
		return "", err
	}
	entry := snapshot.WithSource(x.Local, protocol, artifact.SourceID)
	if entry == nil {
		return "", refusal.Credential("the artifact comes from no partner of a %s partnership", protocol)
	}
	if err := x.Use(entry); err != nil {
		return "", err
	}
	if (artifact.Type == binding.ArtifactSAML11) != (protocol == partnership.SAML11) {
		return "", refusal.Message("the artifact has the type 0x%04x, which is not of %s", artifact.Type, protocol)
	}
	if err := checkEnabled(x, partnership.Artifact); err != nil {
		return "", err
	}
	resolvers := entry.Role.ArtifactResolution.With(partnership.SOAP.URI(protocol))
	endpoint, indexed := resolvers.At(int(artifact.EndpointIndex))
	if !indexed || protocol == partnership.SAML11 {
		// Some identity providers write the index wrongly, and all of these endpoints are theirs.
		endpoint, _ = resolvers.Default()
	}
	return endpoint.Location, nil
}

func call(x *party.Exchange, endpoint string, request *etree.Element) (*etree.Element, error) {
	reply, err := x.Entry.Channel.Call(x.Ctx, endpoint, xmlread.Bytes(request))
	limit, pastLimit := errors.AsType[*xmlread.LimitError](err)
	switch {
	case err == nil:
		return reply.Message, nil
	case pastLimit:
		return nil, refusal.Message("the back channel's answer is refused: %v", limit)
	case reply.Status == http.StatusOK && len(reply.Raw) > 0:
		return nil, refusal.Message("%v", err)
	}
	refused := refusal.New(refusal.ServerError, http.StatusInternalServerError,
		"the artifact could not be resolved: the partner's back channel failed, or passed the limit on back-channel time (%s)", x.Entry.Channel.Client.Timeout)
	refused.Detail = err
	return nil, refused
}
