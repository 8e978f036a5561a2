id: sp/crypto/demanded-signature-present
title: A partnership that demands a signature on one part accepts a message that has it
level: vendor
covers: [crypto.signing]
each: {part: [assertion, response, both]}
setup: {partnership: {signing: {sign: $part}}}
steps:
  - respond: {sign: $part}
  - signOn: {}
  - expect: {user: alice}
---
id: sp/crypto/assertion-signature-demanded
title: Where the assertion must be signed, a signature on the response alone is refused
level: vendor
covers: [crypto.signing]
each: {part: [assertion, both]}
setup: {partnership: {signing: {sign: $part}}}
steps:
  - respond: {sign: response}
  - signOn: {}
  - expect: {signedIn: false, text: [unaccepted-credential]}
---
id: sp/crypto/response-signature-demanded
title: Where the response must be signed, a signature on the assertion alone is refused
level: vendor
covers: [crypto.signing]
each: {part: [response, both]}
setup: {partnership: {signing: {sign: $part}}}
steps:
  - respond: {sign: assertion}
  - signOn: {}
  - expect: {signedIn: false, text: [unaccepted-credential]}
---
id: sp/crypto/signed-requests
title: AuthnRequests are signed with the partnership's key and hash, by either binding
level: vendor
covers: [crypto.signing]
each: {kind: [rsa, ecdsa], via: [redirect, post]}
setup:
  partnership: {sso: {requestBinding: $via}, signing: {requests: true, key: chosen, hash: sha384}}
  engine: {keys: [{alias: chosen, kind: $kind}]}
steps:
  - signOn: {}
  - expect:
      user: alice
      conforms: true
      holds: [signature.valid]
      anyOf:
        - hop: {fields: {SigAlg: "*#$kind-sha384"}}
        - received: {xml: ["//SignatureMethod[@Algorithm='http://www.w3.org/2001/04/xmldsig-more#$kind-sha384']"]}
---
id: sp/crypto/partner-keys
title: Each of the partner's keys is trusted, with SHA-256 and up
level: vendor
covers: [crypto.signing]
each: {key: [next, ecdsa], hash: [sha256, sha512]}
steps:
  - respond: {key: $key, hash: $hash}
  - signOn: {}
  - expect: {user: alice}
---
id: sp/crypto/sha1-refused
title: SHA-1 is refused by default
level: vendor
covers: [crypto.signing]
each: {protocol: [saml2, saml11]}
steps:
  - respond: {hash: sha1}
  - signOn: {}
  - expect: {signedIn: false, text: [unaccepted-credential]}
---
id: sp/crypto/sha1-switched-on
title: SHA-1 is accepted once it is switched on
level: vendor
covers: [crypto.signing]
each: {binding: [post, artifact]}
setup: {partnership: {signing: {allowWeak: true}}}
steps:
  - respond: {hash: sha1}
  - signOn: {}
  - expect: {user: alice}
---
id: sp/crypto/encrypted-parts
title: A part that must be encrypted is refused in the clear, and read when it is encrypted
level: vendor
covers: [crypto.encryption]
each: {part: [assertion, nameID, attributes], cipher: [aes256-gcm, aes128-cbc]}
setup: {partnership: {encryption: {$part: true}}}
steps:
  - signOn: {}
  - expect: {signedIn: false, text: [unaccepted-credential]}
  - respond: {encrypt: {parts: [$part], cipher: $cipher}}
  - signOn: {}
  - expect: {user: alice, attributes: {groups: [staff, admins]}}
---
id: sp/crypto/encrypted-by-artifact
title: An assertion that must be encrypted is refused in the clear on the back channel too
level: vendor
covers: [crypto.encryption]
binding: artifact
setup: {partnership: {encryption: {assertion: true}}}
steps:
  - signOn: {}
  - expect: {signedIn: false, text: [unaccepted-credential]}
  - respond: {encrypt: {}}
  - signOn: {}
  - expect: {user: alice}
