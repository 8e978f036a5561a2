id: sp/signature/unsigned
title: A response with no signature signs nobody in
level: must
covers: [saml-profiles/4.1.4.5]
why: Without a signature, anyone can write a response for any user.
mend: Refuse a response unless it or its assertion has a valid signature.
binding: post
steps:
  - respond: {faults: [unsigned]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/wrong-key
title: A response signed by a key that only KeyInfo vouches for signs nobody in
level: must
covers: [saml-profiles/4.1.4.3, saml-profiles/4.1.4.5]
why: Anyone can make a key, sign with it and attach its certificate.
mend: Verify against the keys in the IdP's metadata, and never against what the message brings.
each: {binding: [post, artifact]}
steps:
  - respond: {faults: [wrongKey]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/wrong-key-right-certificate
title: A signature by another key is refused though KeyInfo shows the trusted certificate
level: must
covers: [saml-profiles/4.1.4.3]
why: The certificate is public, so showing it proves nothing.
mend: Check SignatureValue with the trusted key, not just that the certificates are equal.
binding: post
steps:
  - respond: {faults: [wrongKeyRightCertificate]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/wrong-key-both-certificates
title: A signature by another key is refused though the trusted certificate follows its own in KeyInfo
level: must
covers: [saml-profiles/4.1.4.3, saml-profiles/4.1.4.5]
why: Code that finds a trusted certificate in one place and verifies with the first one accepts anything.
mend: Verify against the keys in the IdP's metadata, and never against what the message brings.
binding: post
steps:
  - respond: {faults: [wrongKeyBothCertificates]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/wrong-key-same-name
title: A signature by another key is refused though its certificate has the trusted one's name and serial number
level: must
covers: [saml-profiles/4.1.4.3, saml-profiles/4.1.4.5]
why: Anyone can put any name and number in a self-signed certificate.
mend: Compare public keys, not names or serial numbers.
binding: post
steps:
  - respond: {faults: [wrongKeySameName]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/wrong-bare-key
title: A signature by another key is refused when KeyInfo holds that bare key
level: must
covers: [saml-profiles/4.1.4.3, saml-core/5.4.6]
why: Some XML libraries prefer a KeyValue in the message to the key that they were given.
mend: Turn off every source of keys but your own list.
binding: post
steps:
  - respond: {faults: [wrongKey, bareKey]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/wrong-key-no-key-info
title: A signature by another key is refused when there is no KeyInfo
level: must
covers: [saml-profiles/4.1.4.3, saml-core/5.4.6]
why: Code that finds no key to check with may skip the check.
mend: Try each trusted key, and refuse when none fits.
binding: post
steps:
  - respond: {faults: [wrongKey, noKeyInfo]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/broken-assertion-only
title: An assertion whose signature, the only one, is wrong signs nobody in
level: must
covers: [saml-core/2.3.3]
why: A signature that is present but not verified protects nothing.
mend: Treat every failure of verification, an exception too, as a refusal.
binding: post
steps:
  - respond: {sign: assertion, faults: [brokenSignatures]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/broken-response-only
title: A response whose signature, the only one, is wrong signs nobody in
level: must
covers: [saml-core/3.2.2]
why: An SP that verifies assertions alone may take the response's signature on trust.
mend: Treat every failure of verification, an exception too, as a refusal.
binding: post
steps:
  - respond: {sign: response, faults: [brokenSignatures]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/broken-response-signature
title: A wrong signature on the response is refused though the assertion's is right
level: must
covers: [saml-profiles/4.1.4.3, saml-core/3.2.2]
why: Every signature that is present must be verified; a wrong one means that the message was changed.
mend: Verify both signatures where there are two.
binding: post
steps:
  - respond: {faults: [brokenResponseSignature]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/broken-assertion-signature
title: A wrong signature on the assertion is refused though the response's is right
level: must
covers: [saml-profiles/4.1.4.3, saml-core/2.3.3]
why: Every signature that is present must be verified; nothing in an assertion with a wrong one may be relied on.
mend: Verify both signatures where there are two.
binding: post
steps:
  - respond: {faults: [brokenAssertionSignature]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/empty-signature-value
title: A signature with an empty value signs nobody in
level: must
covers: [saml-core/2.3.3]
why: Comparisons over zero bytes can succeed.
mend: Treat every failure of verification, an exception too, as a refusal.
binding: post
steps:
  - respond: {faults: [emptySignatureValue]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/no-signature-value
title: A signature without a SignatureValue signs nobody in
level: must
covers: [saml-core/2.3.3]
why: The digests still match, so code that stops there is satisfied.
mend: Treat every failure of verification, an exception too, as a refusal.
binding: post
steps:
  - respond: {faults: [noSignatureValue]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/empty-signature
title: An empty Signature element signs nobody in
level: must
covers: [saml-core/2.3.3, saml-profiles/4.1.4.5]
why: Code that asks whether there is a signature, and then checks each reference in it, checks nothing.
mend: Treat every failure of verification, an exception too, as a refusal.
binding: post
steps:
  - respond: {faults: [emptySignature]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/unknown-signature-method
title: A signature by an algorithm that does not exist signs nobody in
level: must
covers: [saml-core/2.3.3]
why: An algorithm that the SP cannot check must not count as checked.
mend: Allow a fixed list of algorithms, and refuse all others.
binding: post
steps:
  - respond: {faults: [unknownSignatureMethod]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/hmac-signature
title: An HMAC keyed with the IdP's public certificate signs nobody in
level: must
covers: [saml-profiles/4.1.4.3, saml-profiles/4.1.4.5]
why: A library that lets the message choose the algorithm turns a public certificate into a shared secret.
mend: Allow only RSA and ECDSA signature methods.
binding: post
steps:
  - respond: {faults: [hmacSignature]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/no-reference
title: A signature that refers to nothing signs nobody in
level: must
covers: [saml-core/5.4.2, saml-profiles/4.1.4.5]
why: Its value is right, but it covers no part of the message.
mend: Require one Reference, to the ID of the element that holds the signature.
binding: post
steps:
  - respond: {faults: [noReference]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/two-references
title: A signature with two references is refused
level: should
covers: [saml-core/5.4.2]
why: SAML allows one; with more, the reference that is checked may not be the one that is trusted.
mend: Require exactly one Reference.
binding: post
steps:
  - respond: {faults: [twoReferences]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/signature/sha1
title: A response signed with SHA-1 is refused by default
level: should
covers: [saml2int/SDP-ALG01]
why: Collisions in SHA-1 are practical, and the deployment profile asks for SHA-256.
mend: Allow SHA-1 only for a partner that is set up to need it.
binding: post
steps:
  - respond: {hash: sha1}
  - signOn: {}
  - expect: {signedIn: false}
