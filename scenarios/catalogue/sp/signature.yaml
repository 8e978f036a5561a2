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
---
id: sp/signature/assertion-only
title: A response of which only the assertion is signed is accepted
level: interop
covers: [saml-profiles/4.1.4.5]
why: Entra ID and SiteMinder sign the assertion alone.
mend: Accept a signature on either level, and use only what it covers.
binding: post
steps:
  - respond: {sign: assertion}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/signature/response-only
title: A response that is signed as a whole, with an unsigned assertion, is accepted
level: interop
covers: [saml-profiles/4.1.4.5, saml-core/5.3]
why: The assertion inherits the response's signature, and some IdPs sign nothing else.
mend: Accept a signature on either level, unless your metadata says WantAssertionsSigned.
binding: post
steps:
  - respond: {sign: response}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/signature/longer-hash
title: Signatures with SHA-384 and SHA-512 are accepted
level: interop
covers: [saml-core/5.4.1]
why: Some IdPs are set to use more than SHA-256.
mend: Allow the whole SHA-2 family.
binding: post
each: {hash: [sha384, sha512]}
steps:
  - respond: {hash: $hash}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/signature/ecdsa
title: An ECDSA signature by a key in the metadata is accepted
level: interop
covers: [saml2int/SDP-ALG01]
why: The deployment profile lists ECDSA beside RSA.
mend: Allow ecdsa-sha256, and read its value as r and s side by side, not as DER.
binding: post
steps:
  - respond: {key: ecdsa}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/signature/second-key
title: A signature by the second key in the metadata is accepted
level: interop
covers: [saml-metadata/2.4.1.1]
why: IdPs publish the next key before they use it, so that nobody is locked out at the change.
mend: Trust every signing key in the metadata.
binding: post
steps:
  - respond: {key: next}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/signature/second-key-no-key-info
title: A signature by the second key is accepted with no KeyInfo to point at it
level: interop
covers: [saml-metadata/2.4.1.1, saml-core/5.4.6]
why: Without KeyInfo, an SP that tries only the first key fails at the next rollover.
mend: Try each trusted key in turn.
binding: post
steps:
  - respond: {key: next, faults: [noKeyInfo]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/signature/no-key-info
title: A signature without KeyInfo is accepted
level: interop
covers: [saml-core/5.4.6]
why: KeyInfo is optional.
mend: Verify with the keys in the metadata.
binding: post
steps:
  - respond: {faults: [noKeyInfo]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/signature/bare-key
title: A signature whose KeyInfo holds the bare key is accepted
level: interop
covers: [saml-core/5.4.6]
why: SAML does not restrict what KeyInfo holds.
mend: Verify with the keys in the metadata, whatever KeyInfo says.
binding: post
steps:
  - respond: {faults: [bareKey]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/signature/key-name
title: A signature whose KeyInfo starts with a KeyName is accepted
level: interop
covers: [saml-core/5.4.6]
why: Some IdPs name their key before they give its certificate.
mend: Verify with the keys in the metadata, whatever KeyInfo says.
binding: post
steps:
  - respond: {faults: [keyName]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/signature/reissued-certificate
title: A signature by the trusted key is accepted under a new certificate
level: interop
covers: [saml-core/5.4.6]
why: IdPs renew certificates and keep their keys.
mend: Trust the key, not the bytes of the certificate.
binding: post
steps:
  - respond: {faults: [reissuedCertificate]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/signature/expired-certificate
title: A signature by the trusted key is accepted under an expired certificate
level: interop
covers: [saml-core/5.4.6]
why: Trust comes from the metadata; the certificate only carries the key.
mend: Do not check the dates of a certificate whose key the metadata lists.
binding: post
steps:
  - respond: {faults: [expiredCertificate]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/signature/inclusive-namespaces
title: A signature with an InclusiveNamespaces list is accepted
level: interop
covers: [saml-core/5.4.3]
why: Okta and other IdPs built on OpenSAML send one.
mend: Pass the PrefixList to the canonicalizer.
binding: post
steps:
  - respond: {faults: [typedValues, inclusiveNamespaces]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/signature/canonicalization-with-comments
title: A signature by exclusive canonicalization with comments is accepted
level: interop
covers: [saml-core/5.4.3, saml-core/5.4.4]
why: SAML recommends that form and the one without comments alike.
mend: Allow both identifiers.
binding: post
steps:
  - respond: {faults: [canonicalizationWithComments]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/signature/wrapped-base64
title: Line breaks in SignatureValue and the certificate are ignored
level: interop
covers: [saml-core/5.4]
why: Google and most Java libraries break base64 into lines.
mend: Drop all white space before decoding base64.
binding: post
steps:
  - respond: {faults: [wrappedBase64]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/signature/indented-base64
title: Spaces and tabs in SignatureValue and the certificate are ignored
level: interop
covers: [saml-core/5.4]
why: Many decoders skip line ends but no other white space.
mend: Drop all white space before decoding base64.
binding: post
steps:
  - respond: {faults: [indentedBase64]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/signature/base64-carriage-returns
title: "&#13; in SignatureValue and the certificate is ignored"
level: interop
covers: [saml-core/5.4]
why: Java's signer ends each line so, and the response's digest covers those of the assertion.
mend: Drop all white space before decoding base64. Keep it in what you canonicalize.
binding: post
steps:
  - respond: {faults: [base64CarriageReturns]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/signature/spaced-digest
title: White space around DigestValue is ignored
level: interop
covers: [saml-core/5.4]
why: It is base64 like any other, so comparing it as text fails.
mend: Decode DigestValue, and compare bytes.
binding: post
steps:
  - respond: {faults: [spacedDigest]}
  - signOn: {}
  - expect: {signedIn: true}
