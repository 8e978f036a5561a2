id: idp/encryption/readable
title: An encrypted assertion decrypts with the SP's key
level: must
covers: [saml-core/6.1]
why: The SP has no other.
mend: Encrypt for the key that the SP's metadata lists for encryption.
needs: [encryption]
each: {binding: [post, artifact]}
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [encryption.readable]}
---
id: idp/encryption/type
title: EncryptedData is of the type Element
level: must
covers: [saml-core/6.1, saml-core/2.3.4]
why: Some SPs decrypt no other.
mend: Set Type to http://www.w3.org/2001/04/xmlenc#Element.
needs: [encryption]
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [encryption.type]}
---
id: idp/encryption/algorithm
title: Encryption uses AES and RSA-OAEP
level: interop
covers: [saml-core/6.1]
why: RSA 1.5 is open to padding attacks, and current SPs refuse it.
mend: Use AES-GCM with RSA-OAEP.
needs: [encryption]
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [encryption.algorithm]}
---
id: idp/encryption/integrity
title: An assertion in CBC mode lies inside a signed Response
level: should
covers: [saml-core/6.2]
why: Otherwise changed ciphertext makes the SP reveal the plaintext.
mend: Use GCM, or sign the Response.
needs: [encryption]
steps:
  - request: {}
  - login: alice
  - expect: {asserted: true, holds: [encryption.integrity]}
---
id: idp/encryption/default
title: An encrypted assertion uses AES-256-GCM and RSA-OAEP by default, and is signed inside
level: vendor
covers: [crypto.encryption]
why: GCM also protects the ciphertext from change.
mend: Sign the assertion, and then encrypt it.
each: {binding: [post, artifact]}
setup:
  partnership: {encryption: {assertion: true}}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true, encrypted: [assertion], signed: [assertion], algorithms: [aes256-gcm, rsa-oaep-mgf1p]}
---
id: idp/encryption/cipher
title: A partnership can pick the cipher
level: vendor
covers: [crypto.encryption]
why: Older partners have no GCM.
mend: Follow the partnership's setting.
each: {cipher: [aes128-gcm, aes192-gcm, aes128-cbc, aes192-cbc, aes256-cbc]}
setup:
  partnership: {encryption: {assertion: true, cipher: $cipher}}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true, algorithms: [$cipher]}
---
id: idp/encryption/name-id
title: A partnership can encrypt the NameID alone
level: vendor
covers: [crypto.encryption]
why: It hides the user from the browser and from logs.
mend: Send an EncryptedID.
each: {binding: [post, artifact]}
setup:
  partnership: {encryption: {nameID: true}}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true, encrypted: [nameID], nameID: "{alice}"}
---
id: idp/encryption/attributes
title: A partnership can encrypt the attributes alone
level: vendor
covers: [crypto.encryption]
why: They may be more private than the name.
mend: Send each as an EncryptedAttribute.
each: {binding: [post, artifact]}
setup:
  partnership: {encryption: {attributes: true}}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true, encrypted: [attribute], attributes: {mail: ["{alice}"]}, received: {kind: Response, noXML: [//Attribute]}}
---
id: idp/encryption/everything
title: The NameID and the attributes can be encrypted inside an encrypted assertion
level: vendor
covers: [crypto.encryption]
why: The three settings are independent.
mend: Encrypt the parts, sign, and then encrypt the whole.
setup:
  partnership: {encryption: {assertion: true, nameID: true, attributes: true}}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true, encrypted: [assertion, nameID, attribute], conforms: true}
---
id: idp/encryption/logout-name
title: A LogoutRequest with an EncryptedID ends the session
level: vendor
covers: [crypto.encryption, logout.single]
why: Shibboleth encrypts the NameID where the IdP publishes a key for that.
mend: Decrypt the identifier before looking the session up.
each: {via: [redirect, post, soap]}
steps:
  - request: {}
  - login: alice
  - expect: {signedIn: true}
  - logout: {via: $via, faults: [encryptedNameID]}
  - expect: {exchange: logout-response, status: success}
  - request: {}
  - expect: {loginShown: true, asserted: false}
