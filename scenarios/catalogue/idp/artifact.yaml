id: idp/artifact/format
title: An artifact is of type 4 and names its issuer
level: should
covers: [saml-bindings/3.6.4]
why: The SP finds the IdP by the source ID.
mend: Use the SHA-1 hash of the entity ID, and 20 random bytes.
binding: artifact
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [artifact.format, artifact.source]}
---
id: idp/artifact/endpoint-index
title: An artifact's endpoint index is in the metadata
level: should
covers: [saml-bindings/3.6.4]
why: The SP picks the resolution service by it.
mend: Put the ArtifactResolutionService's index into the artifact.
binding: artifact
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [artifact.endpoint]}
---
id: idp/artifact/response
title: The ArtifactResponse answers the request and proves its sender
level: must
covers: [saml-core/3.5.2, saml-profiles/5.4.2]
why: The SP has to know who gave it the assertion.
mend: Set Issuer and InResponseTo, and sign it or use TLS.
binding: artifact
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [resolve.success, message.in-response-to, issuer.known, response.signed]}
---
id: idp/artifact/content-type
title: The back channel answers with text/xml
level: must
covers: [saml-bindings/3.2.3]
why: SOAP 1.1 clients refuse any other type.
mend: Set Content-Type to text/xml.
binding: artifact
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [soap.content-type]}
---
id: idp/artifact/no-cache
title: The back channel's answer is not cached
level: should
covers: [saml-bindings/3.2.3.2]
why: A proxy would keep the assertion.
mend: Send Cache-Control with no-cache and no-store.
binding: artifact
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [soap.no-cache]}
---
id: idp/artifact/once
title: An artifact resolves only once
level: must
covers: [saml-core/3.5.3, sso.artifact]
why: It stays in the browser's history and in logs.
mend: Delete the message as you hand it out.
binding: artifact
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - resolve: {}
  - expect: {asserted: false}
---
id: idp/artifact/spent-is-empty
title: A spent artifact gets a successful, empty ArtifactResponse
level: must
covers: [saml-core/3.5.3]
why: The SP can then tell a stale artifact from a broken IdP.
mend: Answer Success with no message, not a fault.
binding: artifact
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - resolve: {}
  - expect: {asserted: false, holds: [resolve.success]}
---
id: idp/artifact/unknown
title: An artifact with another handle gets no message
level: must
covers: [saml-core/3.5.3]
why: Otherwise guessing would do.
mend: Look the whole handle up.
binding: artifact
steps:
  - request: {holdArtifact: true}
  - login: alice
  - resolve: {faults: [unknownArtifact]}
  - expect: {asserted: false}
---
id: idp/artifact/unauthenticated
title: An artifact does not resolve for a caller who proves nothing
level: must
covers: [saml-profiles/4.1.4.4, sso.artifact]
why: Whoever sees the URL could fetch the assertion.
mend: Require a signature, a password or a client certificate.
binding: artifact
steps:
  - request: {holdArtifact: true}
  - login: alice
  - resolve: {proof: none}
  - expect: {asserted: false}
---
id: idp/artifact/wrong-key
title: An artifact does not resolve for a stranger's signature
level: must
covers: [saml-profiles/4.1.4.4]
why: A key that only the message vouches for proves nothing.
mend: Verify with the keys in the SP's metadata.
binding: artifact
steps:
  - request: {holdArtifact: true}
  - login: alice
  - resolve: {proof: signature, faults: [wrongKey]}
  - expect: {asserted: false}
---
id: idp/artifact/other-partner
title: An artifact does not resolve for another SP
level: must
covers: [saml-profiles/4.1.4.4, sso.artifact]
why: One partner could read another's assertions.
mend: Store the SP with the artifact and compare it with the caller.
binding: artifact
steps:
  - request: {holdArtifact: true}
  - login: alice
  - resolve: {}
    sp: second
  - expect: {asserted: false}
    sp: second
---
id: idp/artifact/wrong-destination
title: An ArtifactResolve addressed to another site gets no message
level: must
covers: [saml-core/3.2.1]
why: It was meant for another IdP.
mend: Compare Destination with your URL.
binding: artifact
steps:
  - request: {holdArtifact: true}
  - login: alice
  - resolve: {faults: [wrongDestination]}
  - expect: {asserted: false}
---
id: idp/artifact/soap-header
title: A SOAP header that the IdP does not know is ignored
level: interop
covers: [saml-bindings/3.2.2.2]
why: A requester may add any.
mend: Read the Body alone.
binding: artifact
steps:
  - request: {resolve: {faults: [soapHeader]}}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/artifact/no-soap-action
title: The back channel does not depend on the SOAPAction header
level: must
covers: [saml-bindings/3.2.3.1]
why: Its value is the requester's choice.
mend: Route by URL and body.
binding: artifact
steps:
  - request: {resolve: {faults: [emptySOAPAction]}}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/artifact/namespaces-on-envelope
title: A request whose namespaces are declared on the envelope resolves
level: interop
covers: [saml-bindings/3.2.2]
why: mod_auth_mellon sends it so.
mend: Keep the namespaces in scope when you take the request out.
binding: artifact
steps:
  - request: {resolve: {faults: [namespacesOnEnvelope]}}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/artifact/late
title: An artifact does not resolve after its lifetime
level: vendor
covers: [sso.artifact]
why: A copy in a log would work for ever.
mend: Let it expire.
each: {protocol: [saml2, saml11]}
binding: artifact
steps:
  - request: {holdArtifact: true}
  - login: alice
  - advance: 61s
  - resolve: {}
  - expect: {asserted: false}
---
id: idp/artifact/in-time
title: A held artifact resolves within its lifetime
level: vendor
covers: [sso.artifact]
why: A slow SP must still get its assertion.
mend: Keep it for the whole lifetime.
each: {protocol: [saml2, saml11]}
binding: artifact
steps:
  - request: {holdArtifact: true}
  - login: alice
  - advance: 45s
  - resolve: {}
  - expect: {asserted: true}
---
id: idp/artifact/survives-stranger
title: A refused attempt does not spend an artifact
level: vendor
covers: [sso.artifact]
why: Whoever sees the URL could block the sign-on.
mend: Authenticate the caller before taking the artifact.
binding: artifact
steps:
  - request: {holdArtifact: true}
  - login: alice
  - resolve: {proof: none}
  - expect: {asserted: false}
  - resolve: {}
  - expect: {asserted: true}
---
id: idp/artifact/once-across-restart
title: A spent artifact stays spent across a restart
level: vendor
covers: [sso.artifact]
why: A restart must not open a replay.
mend: Delete it in the store.
binding: artifact
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - engine: restart
  - resolve: {}
  - expect: {asserted: false}
---
id: idp/artifact/basic
title: An artifact resolves for the partner's Basic credentials, and for no wrong password
level: vendor
covers: [sso.artifact]
why: Some partners cannot sign SOAP requests.
mend: Compare the credentials with the partnership's.
each: {protocol: [saml2, saml11]}
binding: artifact
setup:
  mockSP: {proof: basic}
steps:
  - request: {holdArtifact: true}
  - login: alice
  - resolve: {proof: basic, faults: [wrongPassword]}
  - expect: {asserted: false}
  - resolve: {proof: basic}
  - expect: {asserted: true}
---
id: idp/artifact/certificate
title: An artifact resolves for the partner's TLS client certificate, and for no stranger's
level: vendor
covers: [sso.artifact]
why: Shibboleth proves itself so over HTTPS.
mend: Compare the client's key with those in the partner's metadata.
each: {protocol: [saml2, saml11]}
binding: artifact
setup:
  engine: {entities: [{name: idp, side: asserting, baseURL: "https://idp.localhost:0", https: true, tlsKey: idp}]}
  mockSP: {proof: certificate}
steps:
  - request: {holdArtifact: true}
  - login: alice
  - resolve: {proof: certificate, faults: [wrongKey, unsigned]}
  - expect: {asserted: false}
  - resolve: {proof: certificate}
  - expect: {asserted: true}
