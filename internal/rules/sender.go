package rules

import (
	"slices"
	"strconv"

	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/metadata"
)

func offersLogout(sender *metadata.Entity) bool {
	return sender.IdP != nil && len(sender.IdP.SingleLogout) > 0
}

func signsRequests(sender *metadata.Entity) bool {
	return sender != nil && sender.SP != nil && sender.SP.AuthnRequestsSigned
}

func resolvesAt(sender *metadata.Entity, index int) bool {
	if sender.IdP == nil {
		return false
	}
	return slices.ContainsFunc(sender.IdP.ArtifactResolution, func(e metadata.Endpoint) bool { return e.Index == index })
}

func checkConsumer(sender *metadata.Entity, request *message.AuthnRequest, p *problems) {
	var listed metadata.Endpoints
	if sender.SP != nil {
		listed = sender.SP.AssertionConsumer
	}
	if request.ACSIndex != "" {
		index, err := strconv.Atoi(request.ACSIndex)
		_, found := listed.At(index)
		p.addIf(err != nil || !found, "the metadata has no endpoint with the index %q", request.ACSIndex)
	}
	if request.ACSURL != "" {
		found := slices.ContainsFunc(listed, func(e metadata.Endpoint) bool { return e.Location == request.ACSURL })
		p.addIf(!found, "the metadata does not list %q", request.ACSURL)
	}
}
