package relying

import (
	"net/http"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/web"
)

// fail is the one place that turns a failure into a redirect or a page.
func fail(x *party.Exchange, refused *refusal.Error) {
	// No failure leaves a session, or the data of one.
	x.W.Header().Del("Set-Cookie")
	var redirect partnership.Redirect
	if x.Entry != nil {
		redirect = redirectFor(x.Entry.Failures, refused)
	}
	switch {
	case redirect.URL == "":
		party.ErrorPage(x, refused)
	case redirect.Mode == partnership.RedirectByPOST:
		fields := []binding.Field{{Name: "reason", Value: string(refused.Condition)}}
		for _, name := range [...]string{binding.Response, binding.Artifact, binding.RelayState, binding.Target, "ProviderID"} {
			fields = append(fields, binding.Field{Name: name, Value: x.Fields.Get(name)})
		}
		binding.WriteForm(x.W, redirect.URL, fields...)
	default:
		web.Redirect(x.W, redirect.URL)
	}
}

// redirectFor prefers the condition's own redirect to the one for its HTTP status, which SAML 1.1 cannot have.
func redirectFor(failures partnership.Failures, refused *refusal.Error) partnership.Redirect {
	own := map[refusal.Condition]partnership.Redirect{
		refusal.UserNotFound:         failures.UserNotFound,
		refusal.InvalidMessage:       failures.InvalidMessage,
		refusal.UnacceptedCredential: failures.UnacceptedCredential,
	}[refused.Condition]
	if own.URL != "" {
		return own
	}
	return map[int]partnership.Redirect{
		http.StatusBadRequest:          failures.InvalidRequest,
		http.StatusMethodNotAllowed:    failures.InvalidRequest,
		http.StatusForbidden:           failures.UnauthorizedAccess,
		http.StatusInternalServerError: failures.ServerError,
		http.StatusServiceUnavailable:  failures.ServerError,
	}[refused.Status]
}
