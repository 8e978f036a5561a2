# Forged content names bob, so refusing it proves something only where bob could sign in.
id: sp/unsigned-content/altered-name-id
title: A NameID that was changed after signing signs nobody in
level: must
covers: [saml-core/2.3.3]
why: Otherwise any user can become any other.
mend: Verify the digest over the very element that you go on to read.
needs: [second-user]
each: {binding: [post, artifact]}
steps:
  - respond: {faults: [alteredNameID]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/unsigned-content/altered-under-response-signature
title: A changed NameID signs nobody in where only the response is signed
level: must
covers: [saml-core/3.2.2, saml-core/5.3]
why: The assertion has no signature of its own, so the response's digest is its only protection.
mend: Verify the digest over the very element that you go on to read.
needs: [second-user]
binding: post
steps:
  - respond: {sign: response, faults: [alteredNameID]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/unsigned-content/altered-attribute
title: An assertion whose attributes were changed after signing signs nobody in
level: must
covers: [saml-core/2.3.3]
why: Otherwise users can give themselves any role.
mend: Verify the digest over the very element that you go on to read.
binding: post
steps:
  - respond: {faults: [alteredAttribute]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/unsigned-content/altered-expiry
title: An assertion whose expiry was moved after signing signs nobody in
level: must
covers: [saml-core/2.3.3]
why: The change is in XML attributes alone, and would make a stolen assertion last for ever.
mend: Verify the digest over the very element that you go on to read.
binding: post
steps:
  - respond: {faults: [alteredExpiry]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/unsigned-content/altered-audience
title: An assertion that was readdressed after signing signs nobody in
level: must
covers: [saml-core/2.3.3]
why: Otherwise any other SP of the same IdP can sign in as its users.
mend: Verify the digest over the very element that you go on to read.
binding: post
steps:
  - respond: {faults: [alteredAudience]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/unsigned-content/altered-status
title: A signed error response that was turned into a success signs nobody in
level: must
covers: [saml-core/3.2.2]
why: Anyone can get a signed error from an IdP, with no account.
mend: Verify the digest over the very element that you go on to read.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [alteredStatus]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/unsigned-content/recomputed-digest
title: A changed assertion with a digest to fit signs nobody in
level: must
covers: [saml-core/2.3.3]
why: The digest needs no key; only SignatureValue binds it.
mend: Verify SignatureValue over SignedInfo as well as the digests.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [recomputedDigest]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/unsigned-content/digest-in-comment
title: A changed assertion whose digest is in a comment inside DigestValue signs nobody in
level: must
covers: [saml-core/2.3.3]
why: SignedInfo is signed without its comments, so code that reads the first child node reads unsigned text.
mend: Read DigestValue from the canonical SignedInfo that you verified.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [digestInComment]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/unsigned-content/second-signed-info
title: A changed assertion whose digest is in a second SignedInfo signs nobody in
level: must
covers: [saml-core/2.3.3]
why: One SignedInfo is verified while the digest is taken from the other.
mend: Require one SignedInfo, and read the references from the bytes that you verified.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [secondSignedInfo]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/unsigned-content/transform-excludes-subject
title: A signature whose transform leaves the NameID out signs nobody in
level: must
covers: [saml-core/5.4.4]
why: The signature is valid, and yet anyone can change the subject.
mend: Allow only the enveloped-signature and canonicalization transforms.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [transformExcludesSubject]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/unsigned-content/comment-in-name-id
title: A comment in the middle of the NameID does not cut it short
level: must
covers: [saml-core/5.4.3, saml-core/1.3.1]
why: Comments are not signed, so anyone can add one; the first text node is then only half a name.
mend: Join all text nodes of the NameID, or read it from the canonical form that you verified.
binding: post
steps:
  - respond: {faults: [commentInNameID]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
---
id: sp/unsigned-content/comment-after-other-user
title: A comment does not turn a longer NameID into another user's
level: must
covers: [saml-core/5.4.3, saml-core/1.3.1]
why: Whoever holds an address that starts with the victim's could sign in as the victim.
mend: Join all text nodes of the NameID, or read it from the canonical form that you verified.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [commentAfterOtherUser]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {user: "{bob}.elsewhere.invalid"}]}
---
id: sp/unsigned-content/instruction-after-other-user
title: A NameID whose end was made a processing instruction signs nobody in
level: must
covers: [saml-core/2.3.3, saml-core/5.4.3]
why: A canonicalizer that writes an instruction as text finds the digest right, while the reader sees a shorter name.
mend: Use a canonicalizer that keeps processing instructions as they are.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [instructionAfterOtherUser]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/unsigned-content/forged-assertion-first
title: An unsigned assertion before the signed one is not used
level: must
covers: [saml-profiles/4.1.4.5]
why: The SP verifies the one signature that it finds, and reads the first assertion.
mend: Read only from the element that the verified signature covers, and refuse a response with an unsigned assertion.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [forgedAssertionFirst]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
---
id: sp/unsigned-content/forged-assertion-last
title: An unsigned assertion after the signed one is not used
level: must
covers: [saml-profiles/4.1.4.5]
why: The SP verifies the first assertion, and a loop leaves it with the last.
mend: Read only from the element that the verified signature covers, and refuse a response with an unsigned assertion.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [forgedAssertionLast]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
---
id: sp/unsigned-content/forged-assertion-same-id
title: An unsigned assertion with the signed one's ID is not used
level: must
covers: [saml-profiles/4.1.4.5, saml-core/1.3.4]
why: The verifier and the reader can each find a different element under one ID.
mend: Refuse a message in which an ID appears twice, and read the element that was verified.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [forgedAssertionSameID]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
---
id: sp/unsigned-content/forged-assertion-copied-signature
title: An assertion that holds another assertion's signature is not used
level: must
covers: [saml-core/5.4.2]
why: The signature is valid, but for the other element.
mend: Require that a signature refers to the element that holds it, and read that element.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [forgedAssertionCopiedSignature]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
---
id: sp/unsigned-content/forged-assertion-namespaced-id
title: An assertion that has the signed ID in a namespaced attribute is not used
level: must
covers: [saml-core/5.4.2]
why: Parsers that ignore prefixes on attributes take the wrong one for the ID.
mend: Look attributes up by namespace and name. Require that a signature refers to the element that holds it, and read that element.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [forgedAssertionNamespacedID]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
---
id: sp/unsigned-content/signed-assertion-in-advice
title: An unsigned assertion with a signed one in its Advice is not used
level: must
covers: [saml-profiles/4.1.4.5, saml-core/5.4.2]
why: A search for any signature below the assertion finds a valid one.
mend: Look for the signature among the direct children only.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [signedAssertionInAdvice]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
---
id: sp/unsigned-content/signed-assertion-in-extensions
title: An unsigned assertion is not used because a signed one sits in Extensions
level: must
covers: [saml-profiles/4.1.4.5, saml-core/5.4.2]
why: The response is valid by the schema and holds a valid signature, though not on the assertion in use.
mend: Read only from the element that the verified signature covers, and refuse a response with an unsigned assertion.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [signedAssertionInExtensions]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
---
id: sp/unsigned-content/signed-assertion-in-object
title: An assertion is not used whose signature covers another one inside its Object
level: must
covers: [saml-core/5.4.2]
why: The signature is where it belongs and is valid, but for the hidden element.
mend: Require that a signature refers to the element that holds it, and read that element.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [signedAssertionInObject]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
---
id: sp/unsigned-content/forged-assertion-in-signature
title: An assertion inside the response's Signature element is not used
level: must
covers: [saml-core/5.3]
why: The enveloped transform leaves that element out of the digest, and it comes first in the document.
mend: Take assertions from the direct children of the response only.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [forgedAssertionInSignature]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
---
id: sp/unsigned-content/signed-response-in-object
title: A response is not used whose signature covers another one inside its Object
level: must
covers: [saml-core/5.4.2]
why: The outer response seems signed, while the digest is that of the hidden one.
mend: Require that a signature refers to the element that holds it, and read that element.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [signedResponseInObject]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
---
id: sp/unsigned-content/signed-response-as-sibling
title: A response is not used whose signature covers a response nested beside it
level: must
covers: [saml-core/5.4.2]
why: A verifier that finds its target by ID anywhere checks the nested one.
mend: Require that a signature refers to the element that holds it, and read that element.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [signedResponseAsSibling]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
---
id: sp/unsigned-content/signed-error-in-extensions
title: An unsigned response that holds a signed error response signs nobody in
level: must
covers: [saml-profiles/4.1.4.5, saml-core/5.3]
why: Anyone can get a signed error from an IdP, with no account.
mend: Require a signature on the root element or on the assertion itself.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [signedErrorInExtensions]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/unsigned-content/assertion-in-advice
title: An assertion in the signed one's Advice does not decide who signs in
level: must
covers: [saml-core/2.3.3]
why: Advice is background that may be about anyone.
mend: Read the subject by its path from the assertion, not by a search.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [assertionInAdvice]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
---
id: sp/unsigned-content/name-id-in-confirmation
title: A NameID in the subject confirmation does not decide who signs in
level: must
covers: [saml-core/2.4.1.1]
why: It names who presents the assertion, not who it is about.
mend: Read the NameID that is a direct child of Subject.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [nameIDInConfirmation]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
