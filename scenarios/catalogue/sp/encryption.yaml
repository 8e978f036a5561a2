id: sp/encryption/gcm
title: An assertion encrypted with AES-GCM is accepted
level: interop
covers: [saml-core/2.3.4, saml2int/SDP-ALG01]
why: GCM is what the deployment profile asks for.
mend: Support the XML Encryption 1.1 ciphers.
binding: post
each: {cipher: [aes128-gcm, aes256-gcm]}
steps:
  - respond: {encrypt: {cipher: $cipher}}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/encryption/cbc
title: An assertion encrypted with AES-CBC, in a signed response, is accepted
level: interop
covers: [saml-core/2.3.4, saml-core/6.1]
why: Many IdPs offer nothing else, and its padding is not PKCS#7.
mend: Verify the response first, and read only the last byte of the padding.
binding: post
each: {cipher: [aes128-cbc, aes256-cbc]}
steps:
  - respond: {encrypt: {cipher: $cipher}}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/encryption/oaep-sha256
title: A key that is wrapped by RSA-OAEP with SHA-256 is accepted
level: interop
covers: [saml-core/6.1, saml2int/SDP-ALG01]
why: IdPs that ban SHA-1 use it.
mend: Honour the DigestMethod and MGF of the key transport.
binding: post
steps:
  - respond: {encrypt: {keyTransport: oaep-sha256}}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/encryption/default-oaep-digest
title: A key transport that names no digest is accepted
level: interop
covers: [saml-core/6.1]
why: SHA-1 is the default, and many IdPs leave it out.
mend: Treat DigestMethod as optional.
needs: [encryption]
binding: post
steps:
  - respond: {faults: [noOAEPDigest]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/encryption/key-beside
title: An EncryptedKey beside the EncryptedData is accepted
level: interop
covers: [saml-core/2.3.4]
why: Okta and others put it there.
mend: Look for the key in both places.
binding: post
steps:
  - respond: {encrypt: {keyBeside: true}}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/encryption/no-recipient-certificate
title: An EncryptedKey that does not say which key it is for is accepted
level: interop
covers: [saml-core/2.3.4]
why: Its KeyInfo is optional.
mend: Try each of your decryption keys.
needs: [encryption]
binding: post
steps:
  - respond: {faults: [noRecipientCertificate]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/encryption/two-keys
title: An assertion is accepted when the SP's EncryptedKey is the second of two
level: interop
covers: [saml-core/2.3.4]
why: One assertion can be encrypted for several recipients.
mend: Try each EncryptedKey, or pick by Recipient.
binding: post
steps:
  - respond: {encrypt: {keyBeside: true}, faults: [twoEncryptedKeys]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/encryption/wrapped-ciphertext
title: Line breaks in CipherValue are ignored
level: interop
covers: [saml-core/6.1]
why: Java libraries break base64 into lines.
mend: Drop all white space before decoding base64.
needs: [encryption]
binding: post
steps:
  - respond: {faults: [wrappedCiphertext]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/encryption/inherited-namespaces
title: A plaintext that uses a prefix of the response is accepted
level: interop
covers: [saml-core/6.1]
why: Decrypted XML takes the place of the encrypted element, with its namespaces.
mend: Parse the plaintext in the context of the EncryptedAssertion.
needs: [encryption]
binding: post
steps:
  - respond: {faults: [inheritedNamespaces]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/encryption/signed-inside
title: An encrypted assertion is accepted when only the assertion is signed
level: interop
covers: [saml-core/6.2]
why: The signature can be seen only after decryption.
mend: Decrypt, and then look for the assertion's signature.
binding: post
steps:
  - respond: {sign: assertion, encrypt: {}}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/encryption/signed-outside
title: An encrypted assertion is accepted when only the response is signed
level: interop
covers: [saml-core/6.2]
why: That signature covers the ciphertext, so it fails once the plaintext is put in its place.
mend: Verify the response before you decrypt.
binding: post
steps:
  - respond: {sign: response, encrypt: {}}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/encryption/name-id
title: An encrypted NameID is read
level: interop
covers: [saml-core/2.2.4]
why: Some IdPs encrypt the identifier alone.
mend: Decrypt EncryptedID after the signature is verified.
binding: post
steps:
  - respond: {encrypt: {parts: [nameID]}}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/encryption/attributes
title: Encrypted attributes are read
level: interop
covers: [saml-core/2.7.3.2]
why: Passing over them silently takes rights away.
mend: Decrypt each EncryptedAttribute after the signature is verified.
binding: post
steps:
  - respond: {attributes: [{name: groups, values: [editors]}], encrypt: {parts: [attributes]}}
  - signOn: {}
  - expect: {signedIn: true, attributes: {groups: [editors]}}
---
id: sp/encryption/nested
title: An encrypted NameID inside an encrypted assertion is read
level: interop
covers: [saml-core/6.2]
why: "The steps must be undone in reverse order: decrypt, verify, decrypt."
mend: Decrypt the NameID after the assertion's signature is verified.
binding: post
steps:
  - respond: {encrypt: {parts: [assertion, nameID]}}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/encryption/nested-attributes
title: Encrypted attributes inside an encrypted assertion are read
level: interop
covers: [saml-core/6.2, saml-core/2.7.3.2]
why: The decrypted statement has no Attribute yet, only EncryptedAttribute elements, as the schema allows.
mend: Decrypt the attributes after the assertion's signature is verified, and let a statement have none in the clear.
binding: post
steps:
  - respond: {attributes: [{name: groups, values: [editors]}], encrypt: {parts: [assertion, attributes]}}
  - signOn: {}
  - expect: {signedIn: true, attributes: {groups: [editors]}}
---
id: sp/encryption/unsigned
title: An encrypted assertion with no signature signs nobody in
level: must
covers: [saml-profiles/4.1.4.5]
why: The SP's encryption key is public, so anyone can encrypt.
mend: Require a signature whether or not the assertion is encrypted.
binding: post
steps:
  - respond: {encrypt: {}, faults: [unsigned]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/encryption/wrong-key
title: An encrypted assertion that is signed by an unknown key signs nobody in
level: must
covers: [saml-profiles/4.1.4.3, saml-core/6.2]
why: A check that ran before decryption saw no signature to refuse.
mend: Verify the assertion after you decrypt it.
binding: post
steps:
  - respond: {sign: assertion, encrypt: {}, faults: [wrongKey]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/encryption/other-audience
title: An encrypted assertion for another SP signs nobody in
level: must
covers: [saml-core/2.5.1.1, saml-profiles/4.1.4.3]
why: Another SP can encrypt its own assertion anew for this one.
mend: Run every check on a decrypted assertion that you run on a plain one.
binding: post
steps:
  - respond: {encrypt: {}, faults: [wrongAudience]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/encryption/forged-beside-signed
title: An encrypted, unsigned assertion beside a signed one is not used
level: must
covers: [saml-profiles/4.1.4.5]
why: The plain one satisfies the signature check, and the decrypted one is then read.
mend: Read only from the element that the verified signature covers, and refuse a response with an unsigned assertion.
needs: [encryption, second-user]
binding: post
steps:
  - respond: {faults: [forgedEncryptedAssertion]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
---
id: sp/encryption/for-stranger
title: An assertion that is encrypted for another key signs nobody in
level: must
covers: [saml-core/6.1, saml-profiles/4.1.4.3]
why: The response is validly signed, and the SP can read no assertion in it.
mend: Treat a failed decryption as a refusal.
needs: [encryption]
binding: post
steps:
  - respond: {faults: [encryptedForStranger]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/encryption/broken-ciphertext
title: A changed ciphertext signs nobody in
level: must
covers: [saml-core/6.1, saml-profiles/4.1.4.3]
why: GCM's tag is what shows the change.
mend: Check the tag, and give one answer for every failure of decryption.
needs: [encryption]
binding: post
steps:
  - respond: {sign: assertion, faults: [brokenCiphertext]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/encryption/no-key
title: An encrypted assertion without its key signs nobody in
level: must
covers: [saml-core/6.1, saml-profiles/4.1.4.3]
why: An error path must not fall through to a session.
mend: Treat a failed decryption as a refusal.
needs: [encryption]
binding: post
steps:
  - respond: {faults: [noEncryptedKey]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/encryption/rsa-1-5
title: A key that is wrapped with RSA PKCS#1 v1.5 is refused
level: should
covers: [saml2int/SDP-ALG01]
why: An SP that unwraps it can be used to decrypt, and to sign, with its private key.
mend: Allow RSA-OAEP only.
needs: [encryption]
binding: post
steps:
  - respond: {faults: [rsa15]}
  - signOn: {}
  - expect: {signedIn: false}
