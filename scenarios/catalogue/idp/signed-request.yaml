id: idp/signed-request/accepted
title: A rightly signed request signs the user in
level: must
covers: [saml-core/3.2.1, saml-bindings/3.4.4.1]
why: Many SPs sign every request.
mend: Verify it with the keys in the SP's metadata.
each: {via: [redirect, post]}
steps:
  - request: {via: $via, signed: true}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/signed-request/unsigned
title: An unsigned request gets no assertion where signatures are required
level: must
covers: [saml-metadata/2.4.4, crypto.signing]
why: Otherwise anybody can strip the signature and change the request.
mend: Refuse a request with no signature.
needs: [signed-requests]
each: {via: [redirect, post]}
steps:
  - request: {via: $via, faults: [unsigned]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/signed-request/wrong-key
title: A request signed with a stranger's key gets no assertion
level: must
covers: [saml-core/3.2.1]
why: A key that only the message vouches for proves nothing.
mend: Verify with the keys in the SP's metadata, never with KeyInfo.
needs: [signed-requests]
each: {via: [redirect, post]}
steps:
  - request: {via: $via, faults: [wrongKey]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/signed-request/altered
title: A request that was changed after signing gets no assertion
level: must
covers: [saml-core/3.2.1]
why: The user could remove ForceAuthn or a requested context.
mend: Verify the digest and the signature before reading the request.
needs: [signed-requests]
each: {via: [redirect, post]}
steps:
  - request: {via: $via, faults: [altered]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/signed-request/altered-relay-state
title: A Redirect request whose RelayState was changed after signing gets no assertion
level: must
covers: [saml-bindings/3.4.4.1]
why: The query's signature covers the RelayState too.
mend: Verify over SAMLRequest, RelayState and SigAlg.
needs: [signed-requests]
steps:
  - request: {via: redirect, faults: [alteredQuery]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/signed-request/wrapped
title: An unsigned request with a signed one inside gets no assertion
level: must
covers: [saml-core/5.4.2]
why: A signature somewhere in the document does not vouch for its root.
mend: Check that the signature's reference is the element that you read.
needs: [signed-requests]
steps:
  - request: {via: post, faults: [wrapped]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/signed-request/no-destination
title: A signed request with no Destination gets no assertion
level: must
covers: [saml-bindings/3.4.5.2, saml-bindings/3.5.5.2]
why: It could have been meant for any other IdP.
mend: Require Destination in a signed request, and compare it with your URL.
needs: [signed-requests]
each: {via: [redirect, post]}
steps:
  - request: {via: $via, signed: true, faults: [noDestination]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/signed-request/optional-but-wrong
title: A bad signature is refused also where none is required
level: should
covers: [saml-core/3.2.1]
why: A receiver should not rely on a request whose signature fails.
mend: Verify every signature that is present.
each: {via: [redirect, post]}
steps:
  - request: {via: $via, faults: [wrongKey]}
  - login: alice
  - expect: {asserted: false}
---
id: idp/signed-request/sha512
title: A request signed with RSA-SHA512 is accepted
level: interop
covers: [saml-core/5.4.1]
why: Some SPs sign with more than SHA-256.
mend: Take the algorithm from SigAlg or SignatureMethod.
needs: [signed-requests]
each: {via: [redirect, post]}
steps:
  - request: {via: $via, hash: sha512}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/signed-request/lower-case-escapes
title: A query signature holds with lower-case percent escapes
level: must
covers: [saml-bindings/3.4.4.1]
why: .NET writes them so, and encoding the values again changes the signed bytes.
mend: Verify over the query's bytes as they arrived.
needs: [signed-requests]
steps:
  - request: {via: redirect, signed: true, faults: [lowerCaseEscapes]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/signed-request/reordered-query
title: A query signature holds with the parameters in another order
level: must
covers: [saml-bindings/3.4.4.1]
why: The order in the URL is free; only the signed string has a fixed one.
mend: Pick the parameters by name and join them in the standard's order.
needs: [signed-requests]
steps:
  - request: {via: redirect, signed: true, faults: [reorderedQuery]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/signed-request/extra-parameter
title: A query signature holds beside a parameter that is not SAML's
level: interop
covers: [saml-bindings/3.4.4.1]
why: SPs add hints such as a language, which are not signed.
mend: Verify over the SAML parameters alone.
needs: [signed-requests]
steps:
  - request: {via: redirect, signed: true, faults: [extraQueryParameter]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/signed-request/no-relay-state
title: A query signature holds where there is no RelayState
level: must
covers: [saml-bindings/3.4.4.1]
why: An absent RelayState is left out of the signed string.
mend: Do not add an empty RelayState before verifying.
needs: [signed-requests]
steps:
  - request: {via: redirect, signed: true, faults: [noRelayState]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/signed-request/no-key-info
title: A signature with no KeyInfo is accepted
level: interop
covers: [saml-core/5.4.6]
why: KeyInfo is optional.
mend: Try each signing key in the SP's metadata.
needs: [signed-requests]
steps:
  - request: {via: post, faults: [noKeyInfo]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/signed-request/bare-key
title: A signature whose KeyInfo holds a bare key is accepted
level: interop
covers: [saml-core/5.4.6]
why: Some SPs send the key and no certificate.
mend: Try each signing key in the SP's metadata.
needs: [signed-requests]
steps:
  - request: {via: post, faults: [bareKey]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/signed-request/reissued-certificate
title: A signature with a reissued certificate for the known key is accepted
level: interop
covers: [saml-metadata/2.4.1.1]
why: Certificates are renewed while the key stays.
mend: Trust the key in the metadata, not the certificate around it.
needs: [signed-requests]
steps:
  - request: {via: post, faults: [reissuedCertificate]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/signed-request/spaced-signature
title: White space inside a signature's base64 values is ignored
level: interop
covers: [saml-core/5.4]
why: Many libraries wrap and indent them.
mend: Drop white space before decoding.
needs: [signed-requests]
steps:
  - request: {via: post, faults: [indentedBase64]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/signed-request/inclusive-namespaces
title: A signature with an InclusiveNamespaces list is accepted
level: interop
covers: [saml-core/5.4.3]
why: Several libraries add one by default.
mend: Pass the prefix list to the canonicaliser.
needs: [signed-requests]
steps:
  - request: {via: post, faults: [inclusiveNamespaces]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/signed-request/carriage-return
title: A carriage return in signed text keeps the signature valid
level: interop
covers: [saml-core/5.4.3]
why: A parser that writes the message out again turns it into a line feed.
mend: Canonicalise the parsed message without writing it out first.
needs: [signed-requests]
steps:
  - request: {via: post, faults: [carriageReturn]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/signed-request/second-key
title: A request signed with the second key in the metadata is accepted
level: interop
covers: [saml-metadata/2.4.1.1, crypto.signing]
why: An SP lists two keys while it rolls over.
mend: Try every signing key in the metadata.
needs: [signed-requests, key-rollover]
each: {via: [redirect, post]}
steps:
  - request: {via: $via, faults: [nextKey]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/signed-request/sha1-refused
title: A request signed with SHA-1 is refused by default
level: vendor
covers: [crypto.signing]
why: SHA-1 has collisions.
mend: Refuse it unless weak algorithms are switched on.
needs: [signed-requests]
each: {via: [redirect, post]}
steps:
  - request: {via: $via, hash: sha1}
  - login: alice
  - expect: {asserted: false}
---
id: idp/signed-request/sha1-switched-on
title: A request signed with SHA-1 is accepted once weak algorithms are switched on
level: vendor
covers: [crypto.signing]
why: Old partners know nothing else.
mend: Follow the partnership's setting.
each: {via: [redirect, post]}
setup:
  partnership: {signing: {requests: true, allowWeak: true}}
steps:
  - request: {via: $via, hash: sha1}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/signed-request/ecdsa
title: A request signed with the partner's ECDSA key is accepted
level: vendor
covers: [crypto.signing]
why: Partners move to ECDSA by listing a second key.
mend: Read r and s side by side, as XML Signature asks.
needs: [signed-requests]
each: {via: [redirect, post]}
setup:
  mockSP: {nextKey: ecdsa}
steps:
  - request: {via: $via, faults: [nextKey]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/signed-request/promised
title: An unsigned request is refused where the SP's metadata says that it signs
level: vendor
covers: [crypto.signing, saml-metadata/2.4.4]
why: The SP relies on that to protect its requests.
mend: Honour AuthnRequestsSigned.
setup:
  mockSP: {signRequests: true}
steps:
  - request: {faults: [unsigned]}
  - login: alice
  - expect: {asserted: false}
  - request: {}
  - login: alice
  - expect: {signedIn: true}
