id: sp/metadata/entity-id
title: The SP's entity ID is a URI of at most 1,024 characters
level: must
covers: [saml-metadata/2.2.1, saml-core/8.3.6]
why: Federations and strict IdPs refuse any other.
mend: Use a URL in a domain that you own.
steps:
  - expect: {holds: [metadata.entity-id, metadata.entity-uri]}
---
id: sp/metadata/not-expired
title: The SP's metadata has not expired
level: must
covers: [saml-metadata/2.3.2]
why: IdPs drop an entity once validUntil has passed.
mend: Publish a later validUntil, or none.
steps:
  - expect: {holds: [metadata.valid-now]}
---
id: sp/metadata/protocols
title: The SP's role lists the protocols that it speaks
level: must
covers: [saml-metadata/2.4.1]
why: IdPs pick a role by protocolSupportEnumeration.
mend: List urn:oasis:names:tc:SAML:2.0:protocol.
steps:
  - expect: {holds: [metadata.protocols]}
---
id: sp/metadata/consumer-service
title: The SP has an assertion consumer service, and none by Redirect
level: must
covers: [saml-metadata/2.4.4, saml-profiles/4.1.2]
why: An IdP may pick any that is listed.
mend: List HTTP-POST or HTTP-Artifact endpoints only.
steps:
  - expect: {holds: [metadata.services, metadata.consumer-binding]}
---
id: sp/metadata/endpoints
title: Each of the SP's endpoints has a binding and an absolute URL
level: must
covers: [saml-metadata/2.2.2]
why: A relative URL means nothing at the IdP.
mend: Set the SP's public base URL.
steps:
  - expect: {holds: [metadata.endpoints]}
---
id: sp/metadata/indexes
title: The SP's indexed endpoints have indexes of their own
level: must
covers: [saml-metadata/2.2.3]
why: A request by index is otherwise ambiguous.
mend: Number the endpoints.
steps:
  - expect: {holds: [metadata.indexes]}
---
id: sp/metadata/certificates
title: Each key in the SP's metadata can be read
level: must
covers: [saml-metadata/2.4.1.1]
why: An IdP cannot verify or encrypt with a broken certificate.
mend: Put the base64 of the DER certificate there, without PEM lines.
steps:
  - expect: {holds: [metadata.certificates]}
---
id: sp/metadata/key-size
title: The SP's keys have at least 2,048 bits for RSA, or 256 for EC
level: should
covers: [saml2int/SDP-MD06, saml2int/SDP-MD07]
why: Shorter keys can be broken, and federations refuse them.
mend: Make a new key, and roll over to it.
steps:
  - expect: {holds: [metadata.key-size]}
