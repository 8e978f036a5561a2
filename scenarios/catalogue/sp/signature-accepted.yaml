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
mend: Trust the key that the metadata lists, whatever the dates and the other bytes of the certificate in KeyInfo.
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
