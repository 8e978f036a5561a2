id: sp/request/issuer
title: The AuthnRequest names the SP by the entity ID in its metadata
level: must
covers: [saml-profiles/4.1.4.1]
why: The IdP finds keys and endpoints by it.
mend: Send an Issuer with that entity ID, and the entity format or none.
steps:
  - signOn: {}
  - expect: {holds: [issuer.present, issuer.known, issuer.format]}
---
id: sp/request/id
title: The AuthnRequest's ID is a valid xs:ID
level: must
covers: [saml-core/1.3.4]
why: An ID that starts with a digit, as a bare UUID can, is refused by AD FS and Entra ID.
mend: Put an underscore before it.
steps:
  - signOn: {}
  - expect: {holds: [message.id, message.id-syntax]}
---
id: sp/request/id-length
title: The AuthnRequest's ID is long enough to be unique
level: should
covers: [saml-core/1.3.4]
why: IDs that can be guessed can be answered in advance.
mend: Use 160 random bits.
steps:
  - signOn: {}
  - expect: {holds: [message.id-length]}
---
id: sp/request/fresh-id
title: Each AuthnRequest has an ID of its own
level: must
covers: [saml-core/1.3.4]
why: With one ID for all, any response answers any request.
mend: Make a random ID for each request.
steps:
  - signOn: {}
  - browser: other
  - signOn: {}
  - expect: {holds: [message.id-new]}
---
id: sp/request/version
title: The AuthnRequest has Version 2.0
level: must
covers: [saml-core/3.2.1]
why: An IdP must reject other versions.
mend: Send Version 2.0.
steps:
  - signOn: {}
  - expect: {holds: [message.version]}
---
id: sp/request/issue-instant
title: The AuthnRequest's IssueInstant is an xs:dateTime in UTC
level: must
covers: [saml-core/1.3.3]
why: IdPs refuse requests that seem old.
mend: Write the time in UTC, with a Z.
steps:
  - signOn: {}
  - expect: {holds: [message.time-syntax, message.time-utc]}
---
id: sp/request/structure
title: The AuthnRequest has its elements in the schema's order, and its flags are booleans
level: must
covers: [saml-core/3.4.1]
why: Many IdPs validate requests against the schema.
mend: Follow the schema, and write true or false in lower case.
steps:
  - signOn: {}
  - expect: {holds: [message.structure, request.booleans]}
---
id: sp/request/endpoint
title: The AuthnRequest asks for an endpoint that is in the SP's metadata
level: must
covers: [saml-profiles/4.1.4.1]
why: An IdP must not answer anywhere else; behind a proxy the two often differ.
mend: Build the URL from the same public base URL as the metadata.
steps:
  - signOn: {}
  - expect: {holds: [request.endpoint]}
---
id: sp/request/index-alone
title: The AuthnRequest names its endpoint by index or by URL, not both
level: must
covers: [saml-core/3.4.1]
why: They exclude each other.
mend: Send the index alone, or the URL with the binding.
steps:
  - signOn: {}
  - expect: {holds: [request.index-alone]}
---
id: sp/request/response-binding
title: The AuthnRequest does not ask for its answer by Redirect
level: must
covers: [saml-profiles/4.1.2]
why: ProtocolBinding is the binding of the response, not of the request.
mend: Send HTTP-POST or HTTP-Artifact, or leave it out.
steps:
  - signOn: {}
  - expect: {holds: [request.binding]}
---
id: sp/request/relay-state-length
title: The SP's RelayState is at most 80 bytes long
level: must
covers: [saml-bindings/3.4.3]
why: IdPs may cut off or refuse a longer one.
mend: Keep the target URL on your side, and send a key to it.
steps:
  - signOn: {}
  - expect: {received: {kind: AuthnRequest}, holds: [binding.relay-state-length]}
---
id: sp/request/signed
title: An SP whose metadata promises signed requests signs them with a key from it
level: must
covers: [saml-metadata/2.4.4, saml-bindings/3.4.4.1]
why: The IdP refuses every request otherwise.
mend: Sign with the published key, over the query for the Redirect binding.
needs: [signed-requests]
steps:
  - signOn: {}
  - expect: {holds: [request.signed, signature.valid]}
---
id: sp/request/signed-destination
title: A signed AuthnRequest has the IdP's URL as its Destination
level: must
covers: [saml-bindings/3.4.5.2, saml-bindings/3.5.5.2]
why: Without it, a signed request can be passed on to another IdP.
mend: Set Destination to the sign-on URL from the IdP's metadata.
needs: [signed-requests]
steps:
  - signOn: {}
  - expect: {holds: [message.signed-destination, message.destination]}
---
id: sp/request/signature-algorithm
title: The SP signs its requests with SHA-256 or better
level: should
covers: [saml2int/SDP-ALG01]
why: More and more IdPs refuse SHA-1.
mend: Set the signature method to rsa-sha256.
needs: [signed-requests]
steps:
  - signOn: {}
  - expect: {holds: [signature.algorithm]}
---
id: sp/request/conforms
title: The AuthnRequest breaks no rule
level: must
covers: [saml-profiles/4.1.4.1]
why: A strict IdP refuses a request that does.
mend: Mend the rule that the report names.
steps:
  - signOn: {}
  - expect: {received: {kind: AuthnRequest}, conforms: true}
