package compose

import (
	"strings"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/mock/respell"
	"github.com/fedrig/fedrig/internal/urn"
)

// wire holds the changes to how a message travels.
type wire struct {
	// Each of these edits one text, where set.
	formValue, unsignedQuery, signedQuery, artifact func(string) string
	extraField                                      bool
	artifactByPOST                                  bool
	strangersEnvelope, unsignedEnvelope, soapFault  bool
}

var bindingFaults = []Fault{
	{"wrappedFormValue", anyKind, "The form's base64 is broken into lines.",
		by(POST, func(w *wire) { w.formValue = func(value string) string { return respell.Lines(value, "\r\n") } })},
	{"notBase64", anyKind, "The form's value is not base64.", by(POST, func(w *wire) { w.formValue = func(string) string { return "%%% not base64 %%%" } })},
	{"extraFormField", anyKind, "The form has one more field.", by(POST, func(w *wire) { w.extraField = true })},

	{"lowerCaseEscapes", saml2, "The query's percent escapes are in lower case, and signed so.", by(Redirect, func(w *wire) { w.unsignedQuery = respell.LowerCaseEscapes })},
	{"reorderedQuery", saml2, "The query's parameters are in reverse order.", by(Redirect, func(w *wire) { w.signedQuery = respell.Reversed })},
	{"extraQueryParameter", saml2, "The query starts with a parameter of the endpoint's own, which is not signed.",
		by(Redirect, func(w *wire) { w.signedQuery = func(query string) string { return "tenant=blue&" + query } })},
	{"alteredQuery", saml2, "The query's RelayState is changed after signing.", all(func(d *draft) { d.RelayState += "-signed" },
		by(Redirect, func(w *wire) {
			w.signedQuery = func(query string) string { return strings.Replace(query, "-signed&SigAlg=", "-altered&SigAlg=", 1) }
		}))},

	{"artifactByPOST", Response, "The artifact comes in a form.", by(Artifact, func(w *wire) { w.artifactByPOST = true })},
	{"unknownArtifactSource", responses, "The artifact's SourceID is that of an unknown identity provider.",
		editArtifact(func(a *binding.ArtifactParts) { a.SourceID = binding.SourceID(otherIssuer) })},
	{"unknownArtifact", responses, "The artifact's handle was never issued, so it resolves to nothing.",
		editArtifact(func(a *binding.ArtifactParts) { a.Handle[0] ^= 1 })},
	{"shortArtifact", responses, "The artifact is cut off after twelve bytes.",
		by(Artifact, func(w *wire) { w.artifact = func(artifact string) string { return artifact[:16] } })},
	{"soapFault", responses, "The artifact's resolution is a SOAP fault.", by(Artifact, func(w *wire) { w.soapFault = true })},
	{"soapHeader", responses, "The SOAP envelope has a Header with a foreign element.", all(by(Artifact, func(*wire) {}),
		replaceAll("<soap:Body>", `<soap:Header><ext:Trace xmlns:ext="`+namespaceExtension+`">42</ext:Trace></soap:Header><soap:Body>`))},
	{"unsignedArtifactResponse", Response, "The ArtifactResponse is not signed; the message inside is.",
		by(Artifact, func(w *wire) { w.unsignedEnvelope = true })},
	{"artifactResponseWrongKey", Response, "The ArtifactResponse is signed by an unknown key; the message inside by the right one.",
		by(Artifact, func(w *wire) { w.strangersEnvelope = true })},
	{"artifactResponseWrongInResponseTo", Response, "The ArtifactResponse answers a request that was never sent.",
		inEnvelope(func(el *etree.Element) { el.CreateAttr("InResponseTo", otherRequest) })},
	{"artifactResponseWrongIssuer", Response, "The ArtifactResponse's Issuer names an unknown identity provider.",
		inEnvelope(func(el *etree.Element) { el.SelectElement("Issuer").SetText(otherIssuer) })},
	{"artifactResponseError", Response, "The ArtifactResponse has an error status, and the message all the same.",
		inEnvelope(func(el *etree.Element) { el.FindElement("Status/StatusCode").CreateAttr("Value", urn.StatusResponder) })},
}

func by(needed string, edit func(*wire)) change {
	return func(d *draft) {
		if d.Binding != needed {
			d.cannot("it needs the %s binding, and this message goes by %s", needed, d.Binding)
		}
		edit(&d.wire)
	}
}

func editArtifact(edit func(*binding.ArtifactParts)) change {
	return by(Artifact, func(w *wire) {
		w.artifact = func(artifact string) string {
			parts, _ := binding.ParseArtifact(artifact)
			edit(&parts)
			return parts.String()
		}
	})
}

func inEnvelope(edit func(artifactResponse *etree.Element)) change {
	return all(by(Artifact, func(*wire) {}), at(enveloped, func(d *draft) { edit(d.root) }))
}
