id: idp/metadata/entity-id
title: The entity ID is a URI of at most 1,024 characters
level: must
covers: [saml-metadata/2.2.1, saml-core/8.3.6]
why: Strict SPs and federations refuse any other name.
mend: Use a URL or URN that you control.
steps:
  - expect: {holds: [metadata.entity-id, metadata.entity-uri]}
---
id: idp/metadata/protocols
title: The metadata lists SAML 2.0 among its protocols
level: must
covers: [saml-metadata/2.4.1]
why: An SP skips a role that does not.
mend: Add urn:oasis:names:tc:SAML:2.0:protocol to protocolSupportEnumeration.
steps:
  - expect: {holds: [metadata.protocols]}
---
id: idp/metadata/endpoints
title: The metadata's endpoints are well formed
level: must
covers: [saml-metadata/2.2.2, saml-metadata/2.2.3, saml-metadata/2.4.3]
why: An SP cannot use a relative URL or an ambiguous index.
mend: Give each an absolute Location, each resolution service an index of its own, and only logout services a ResponseLocation.
steps:
  - expect: {holds: [metadata.endpoints, metadata.indexes, metadata.response-location]}
---
id: idp/metadata/keys
title: The metadata has a signing key, and all its keys are strong and current
level: interop
covers: [saml-metadata/2.4.1.1]
why: Some SPs refuse the whole file for one short key or expired certificate.
mend: Publish the signing certificate, and drop those that are no longer in use.
steps:
  - expect: {holds: [metadata.signing-key, metadata.certificates, metadata.key-size, metadata.certificate-current]}
