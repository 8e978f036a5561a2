id: sp/issuer/unknown
title: A response from an unknown issuer signs nobody in, though the key is trusted
level: should
covers: [saml-profiles/4.1.4.2]
why: Hosted IdPs sign for many tenants with one key; only the Issuer tells them apart.
mend: Compare the Issuer, exactly, with the entity ID whose keys verified the signature.
binding: post
steps:
  - respond: {faults: [wrongIssuer]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/issuer/response-differs
title: A response whose own Issuer is unknown is refused
level: should
covers: [saml-profiles/4.1.4.2]
why: The response and its assertion must come from the one IdP.
mend: Compare the Issuer, exactly, with the entity ID whose keys verified the signature.
binding: post
steps:
  - respond: {faults: [wrongResponseIssuer]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/issuer/assertion-differs
title: An assertion whose Issuer is unknown is refused, though the response's is right
level: should
covers: [saml-profiles/4.1.4.2]
why: An SP that picks keys by one Issuer and accounts by the other lets an IdP speak for another's users.
mend: Compare the Issuer, exactly, with the entity ID whose keys verified the signature.
binding: post
steps:
  - respond: {faults: [wrongAssertionIssuer]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/issuer/extended
title: An Issuer that only starts with the IdP's entity ID is refused
level: should
covers: [saml-profiles/4.1.4.2, saml-core/1.3.1]
why: One tenant's entity ID can be the start of another's.
mend: Compare the Issuer, exactly, with the entity ID whose keys verified the signature.
binding: post
steps:
  - respond: {faults: [extendedIssuer]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/issuer/other-case
title: An Issuer in other letter case is refused
level: should
covers: [saml-profiles/4.1.4.2, saml-core/1.3.1]
why: SAML compares strings byte for byte.
mend: Compare the Issuer, exactly, with the entity ID whose keys verified the signature.
binding: post
steps:
  - respond: {faults: [upperCaseIssuer]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/issuer/assertion-has-none
title: An assertion without an Issuer is refused
level: should
covers: [saml-core/2.3.3, saml-profiles/4.1.4.2]
why: A check that runs only where the element is present can be skipped.
mend: Require the Issuer of each assertion.
binding: post
steps:
  - respond: {faults: [noAssertionIssuer]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/issuer/wrong-format
title: An Issuer whose Format is not entity is refused
level: should
covers: [saml-profiles/4.1.4.2]
why: Under another format the same text names someone else.
mend: Accept only the entity format, or none.
binding: post
steps:
  - respond: {faults: [wrongIssuerFormat]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/issuer/entity-format
title: An Issuer that spells out the entity format is accepted
level: interop
covers: [saml-profiles/4.1.4.2]
why: Okta and SiteMinder write the default out.
mend: Accept the entity format, or none.
binding: post
steps:
  - respond: {faults: [entityIssuerFormat]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/issuer/unsigned-response-has-none
title: An unsigned response without an Issuer is accepted on its assertion's
level: interop
covers: [saml-profiles/4.1.4.2]
why: The response's Issuer is needed only where it is signed or its assertion is encrypted.
mend: Fall back to the assertion's Issuer.
binding: post
steps:
  - respond: {sign: assertion, faults: [noIssuer]}
  - signOn: {}
  - expect: {signedIn: true}
