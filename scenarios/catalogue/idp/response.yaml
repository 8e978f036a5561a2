id: idp/response/version
title: The Response and its assertions have the version 2.0
level: must
covers: [saml-core/3.2.2, saml-core/2.3.3]
why: An SP refuses a version that it does not know.
mend: Set Version="2.0" on both.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [message.version]}
---
id: idp/response/id
title: The Response and its assertions each have a valid ID of their own
level: must
covers: [saml-core/1.3.4]
why: A schema-validating SP refuses an ID that starts with a digit, and a repeated ID makes signatures ambiguous.
mend: Make each ID from an underscore and fresh random hex.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [message.id, message.id-syntax, message.id-unique]}
---
id: idp/response/id-length
title: IDs are long enough to be unique
level: should
covers: [saml-core/1.3.4]
why: An SP takes a colliding ID for a replay.
mend: Use 160 random bits.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [message.id-length]}
---
id: idp/response/id-new
title: A second sign-on uses new IDs
level: must
covers: [saml-core/1.3.4]
why: An SP takes a repeated assertion ID for a replay.
mend: Make new IDs for every message, also within one session.
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [message.id-new]}
---
id: idp/response/times
title: All times are in UTC
level: must
covers: [saml-core/1.3.3]
why: Some SPs misread or refuse an offset.
mend: Write times like 2030-01-02T03:04:05Z.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [message.time-syntax, message.time-utc]}
---
id: idp/response/clock
title: IssueInstant is the present time
level: interop
covers: [saml-core/3.2.2]
why: SPs refuse responses from a clock that is minutes off.
mend: Synchronise the clock, and convert to UTC before adding the Z.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [message.recent]}
---
id: idp/response/structure
title: Elements come in the schema's order
level: must
covers: [saml-core/3.2.2, saml-core/2.3.3]
why: A schema-validating SP refuses a Signature that is not right after the Issuer, or an empty AttributeStatement.
mend: Validate a response against the OASIS schemas.
each: {binding: [post, artifact]}
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [message.structure]}
---
id: idp/response/strings
title: No name or identifier is blank
level: must
covers: [saml-core/1.3.1]
why: An empty qualifier or InResponseTo is not the same as an absent one.
mend: Leave out what has no value.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [message.strings]}
---
id: idp/response/uris
title: Formats, methods and addresses are absolute URIs
level: must
covers: [saml-core/1.3.2]
why: An SP compares them as whole strings.
mend: Write the full URI, and leave out an attribute that has no value.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [message.uris]}
---
id: idp/response/issuer
title: The issuer is the entity ID in the metadata
level: must
covers: [saml-profiles/4.1.4.2]
why: The SP picks the key by that name.
mend: Put the exact entity ID into the Issuer of the Response and of each assertion.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [response.issuer, issuer.present, issuer.known]}
---
id: idp/response/issuer-format
title: The Issuer has the entity format and no qualifiers
level: must
covers: [saml-profiles/4.1.4.2, saml-core/8.3.6]
why: Strict SPs refuse any other.
mend: Leave Format and the qualifiers off the Issuer.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [issuer.format]}
---
id: idp/response/destination
title: Destination is the URL to which the Response is sent
level: must
covers: [saml-core/3.2.2, saml-bindings/3.5.5.2]
why: It stops a response for one site from being used at another.
mend: Set Destination to the assertion consumer URL.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [message.destination, message.signed-destination]}
---
id: idp/response/in-response-to
title: The Response names the request that it answers
level: must
covers: [saml-core/3.2.2]
why: The SP uses it to tie the answer to the browser that asked.
mend: Copy the request's ID into InResponseTo.
each: {binding: [post, artifact]}
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [message.in-response-to]}
---
id: idp/response/one-assertion
title: A Response holds one assertion
level: interop
covers: [saml-profiles/4.1.4.2]
why: Many SPs read only one, or refuse several.
mend: Put all statements into one assertion.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [response.one-assertion]}
---
id: idp/response/error-form
title: An error Response has a standard top-level status, the request's ID and no assertion
level: must
covers: [saml-core/3.2.2.2, saml-profiles/4.1.4.2]
why: An SP cannot tell what failed, or for whom, from any other.
mend: Put Requester or Responder on top and the cause below it, and set InResponseTo.
steps:
  - request: {isPassive: true}
  - expect: {status: error, holds: [message.status, message.in-response-to, message.structure, response.error-alone]}
