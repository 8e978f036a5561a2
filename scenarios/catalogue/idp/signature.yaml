id: idp/signature/valid
title: Each signature verifies with a key in the metadata
level: must
covers: [saml-core/5]
why: The SP trusts no other key.
mend: Publish the signing key, and change nothing after signing.
each: {binding: [post, artifact]}
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [signature.valid]}
---
id: idp/signature/reference
title: A signature has one reference, to the element that holds it
level: must
covers: [saml-core/5.4.2]
why: An SP refuses any other, since it cannot tell what was signed.
mend: "Refer to # and the element's ID."
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [signature.reference]}
---
id: idp/signature/canonicalization
title: A signature uses exclusive canonicalisation
level: should
covers: [saml-core/5.4.3]
why: Any other breaks when the assertion is moved into an envelope or decrypted.
mend: Use http://www.w3.org/2001/10/xml-exc-c14n#.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [signature.canonicalization]}
---
id: idp/signature/transforms
title: A signature has only the two standard transforms
level: should
covers: [saml-core/5.4.4]
why: An SP may refuse any other.
mend: Use the enveloped-signature transform and exclusive canonicalisation.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [signature.transforms]}
---
id: idp/signature/algorithm
title: Signatures and digests do not use SHA-1
level: should
covers: [saml2int/SDP-ALG01]
why: SHA-1 has collisions, and current SPs refuse it.
mend: Sign and digest with SHA-256.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [signature.algorithm]}
---
id: idp/signature/key
title: The signing key is strong and its certificate current
level: interop
covers: [saml-core/5]
why: Many SPs refuse a short key or an expired certificate.
mend: Roll over to a new RSA key of 2,048 bits or more.
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [signature.key-size, signature.certificate-current]}
---
id: idp/signature/default
title: By default the assertion alone is signed, with RSA-SHA256
level: vendor
covers: [crypto.signing]
why: Partners set their checks up by it.
mend: Sign the assertion.
each: {binding: [post, artifact]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true, signed: [assertion], algorithms: [rsa-sha256, "#sha256"]}
---
id: idp/signature/response-only
title: A partnership can sign the response alone
level: vendor
covers: [crypto.signing]
why: Some SPs check only that.
mend: Follow the partnership's setting.
each: {binding: [post, artifact]}
setup:
  partnership: {signing: {sign: response}}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true, signed: [message]}
---
id: idp/signature/both
title: A partnership can sign both the response and the assertion
level: vendor
covers: [crypto.signing]
why: Some SPs demand both.
mend: Sign the assertion first.
each: {binding: [post, artifact]}
setup:
  partnership: {signing: {sign: both}}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true, signed: [message, assertion]}
---
id: idp/signature/hash
title: A partnership can sign with a longer hash
level: vendor
covers: [crypto.signing]
why: Some policies ask for it.
mend: Follow the partnership's setting.
each: {hash: [sha384, sha512]}
setup:
  partnership: {signing: {hash: $hash}}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true, algorithms: [rsa-$hash]}
---
id: idp/signature/sha1-switched-on
title: A partnership signs with SHA-1 once weak algorithms are switched on
level: vendor
covers: [crypto.signing]
why: Old partners know nothing else.
mend: Follow the partnership's setting.
setup:
  partnership: {signing: {hash: sha1, allowWeak: true}}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true, algorithms: [rsa-sha1]}
---
id: idp/signature/ecdsa
title: A partnership can sign with an ECDSA key
level: vendor
covers: [crypto.signing]
why: Its signatures are shorter and faster to make.
mend: Write r and s side by side, as XML Signature asks.
each: {binding: [post, artifact]}
setup:
  partnership: {signing: {key: curve}}
  engine: {keys: [{alias: curve, kind: ecdsa}]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true, algorithms: [ecdsa-sha256]}
