id: sp/dialect/siteminder
title: A response in the shape of SiteMinder's is accepted
level: interop
covers: [saml-profiles/4.1.4.2]
why: The Response has no prefix, the rest has numbered ones, and only the assertion is signed.
mend: Match elements by namespace, and accept a signature on the assertion alone.
binding: post
steps:
  - respond: {dialect: siteminder}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/dialect/entra
title: A response in the shape of Entra ID's is accepted
level: interop
covers: [saml-profiles/4.1.4.2]
why: Assertion and Signature are in default namespaces, and attributes are named by claim URIs.
mend: Match elements by namespace, and accept a signature on the assertion alone.
binding: post
steps:
  - respond: {dialect: entra}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/dialect/okta
title: A response in the shape of Okta's is accepted
level: interop
covers: [saml-profiles/4.1.4.2]
why: Both levels are signed with an InclusiveNamespaces list, and values are typed.
mend: Pass the PrefixList to the canonicalizer.
binding: post
steps:
  - respond: {dialect: okta}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/dialect/google
title: A response in the shape of Google's is accepted
level: interop
covers: [saml-profiles/4.1.4.2]
why: SignatureValue has white space in it.
mend: Drop all white space before decoding base64.
binding: post
steps:
  - respond: {dialect: google}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/dialect/keycloak
title: A response in the shape of Keycloak's is accepted
level: interop
covers: [saml-profiles/4.1.4.2]
why: The signature has the prefix dsig, and an Attribute is repeated for each role.
mend: Match elements by namespace, and allow repeated attributes.
binding: post
steps:
  - respond: {dialect: keycloak}
  - signOn: {}
  - expect: {signedIn: true}
