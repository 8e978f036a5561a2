id: sp/subject/wrong-recipient
title: An assertion for another recipient signs nobody in
level: must
covers: [saml-profiles/4.1.4.3]
why: The site that received it could otherwise use it here.
mend: Compare Recipient, exactly, with the public URL at which the response arrived.
each: {binding: [post, artifact]}
steps:
  - respond: {faults: [wrongRecipient]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/subject/extended-recipient
title: An assertion whose Recipient only starts with the SP's URL signs nobody in
level: must
covers: [saml-profiles/4.1.4.3]
why: On a shared host, a longer URL is another application's.
mend: Compare Recipient, exactly, with the public URL at which the response arrived.
binding: post
steps:
  - respond: {faults: [extendedRecipient]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/subject/no-recipient
title: An assertion without a Recipient signs nobody in
level: should
covers: [saml-profiles/4.1.4.2, saml-profiles/4.1.4.3]
why: It could be presented anywhere.
mend: Require Recipient in the bearer confirmation.
binding: post
steps:
  - respond: {faults: [noRecipient]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/subject/expired-confirmation
title: An assertion whose bearer confirmation has ended signs nobody in
level: must
covers: [saml-profiles/4.1.4.3]
why: Conditions often last an hour; the confirmation limits delivery to minutes.
mend: Check NotOnOrAfter in the confirmation as well as in the conditions.
binding: post
steps:
  - respond: {faults: [expiredConfirmation]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/subject/no-confirmation-expiry
title: A bearer confirmation without NotOnOrAfter signs nobody in
level: should
covers: [saml-profiles/4.1.4.2, saml-profiles/4.1.4.3]
why: It would never end, and its ID would have to be remembered for ever.
mend: Require NotOnOrAfter in the bearer confirmation.
binding: post
steps:
  - respond: {faults: [noConfirmationExpiry]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/subject/malformed-confirmation-expiry
title: A bearer confirmation whose NotOnOrAfter is no time signs nobody in
level: must
covers: [saml-profiles/4.1.4.3]
why: A failed parse can yield a value with which every comparison is false.
mend: Refuse a time that you cannot read.
binding: post
steps:
  - respond: {faults: [malformedConfirmationExpiry]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/subject/future-confirmation
title: A bearer confirmation that begins in an hour signs nobody in
level: should
covers: [saml-core/2.4.1.2, saml-profiles/4.1.4.2]
why: The subject cannot be confirmed before NotBefore, which this profile forbids anyway.
mend: Refuse a bearer confirmation whose NotBefore has not come.
binding: post
steps:
  - respond: {faults: [futureConfirmation]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/subject/no-confirmation
title: An assertion without a subject confirmation signs nobody in
level: should
covers: [saml-profiles/4.1.4.2, saml-profiles/4.1.4.3]
why: Nothing then ties it to whoever presents it, and a loop over none finds no fault.
mend: Require one confirmation whose Method is bearer and whose data fits.
binding: post
steps:
  - respond: {faults: [noConfirmation]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/subject/no-confirmation-data
title: A bearer confirmation without data signs nobody in
level: should
covers: [saml-profiles/4.1.4.2, saml-profiles/4.1.4.3]
why: It has no recipient, no end and no request.
mend: Require one confirmation whose Method is bearer and whose data fits.
binding: post
steps:
  - respond: {faults: [noConfirmationData]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/subject/holder-of-key
title: A holder-of-key assertion signs nobody in without proof of the key
level: should
covers: [saml-profiles/4.1.4.2, saml-profiles/4.1.4.3]
why: Its issuer meant that holding it should not be enough.
mend: Require one confirmation whose Method is bearer and whose data fits.
binding: post
steps:
  - respond: {faults: [holderOfKey]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/subject/sender-vouches
title: A sender-vouches assertion signs nobody in from a browser
level: should
covers: [saml-profiles/4.1.4.2, saml-profiles/4.1.4.3]
why: It is for a trusted service that speaks for the user.
mend: Require one confirmation whose Method is bearer and whose data fits.
binding: post
steps:
  - respond: {faults: [senderVouches]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/subject/split-confirmations
title: Two confirmations that each fail in one way do not add up to a good one
level: must
covers: [saml-profiles/4.1.4.3, saml-core/2.4.1]
why: Checks that each look for any fitting confirmation can be met by different ones.
mend: Apply all checks to one confirmation at a time.
binding: post
steps:
  - respond: {faults: [splitConfirmations]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/subject/several-confirmations
title: An assertion is accepted when its second bearer confirmation fits
level: interop
covers: [saml-core/2.4.1]
why: One that fits is enough.
mend: Try each confirmation in turn.
binding: post
steps:
  - respond: {faults: [severalConfirmations]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/subject/other-method-first
title: An assertion is accepted when a confirmation of another method comes first
level: interop
covers: [saml-core/2.4.1, saml-profiles/4.1.4.2]
why: IdPs add confirmations for other uses of the assertion.
mend: Pass over methods that you do not use.
binding: post
steps:
  - respond: {faults: [otherMethodFirst]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/subject/extended-confirmation
title: Confirmation data with a foreign attribute and element is accepted
level: interop
covers: [saml-core/2.4.1.2]
why: That element is an extension point.
mend: Pass over what you do not know there.
binding: post
steps:
  - respond: {faults: [extendedConfirmation]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/subject/no-subject
title: An assertion without a Subject signs nobody in
level: should
covers: [saml-profiles/4.1.4.2, saml-core/2.7.2]
why: It is about nobody, and has no confirmation.
mend: Require a Subject.
binding: post
steps:
  - respond: {faults: [noSubject]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/subject/empty-name-id
title: An assertion with an empty NameID signs nobody in
level: should
covers: [saml-core/1.3.1]
why: An empty name can match any account whose own is not set.
mend: Refuse an identifier with no text.
binding: post
steps:
  - respond: {faults: [emptyNameID]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/subject/two-name-ids
title: A second NameID in the subject does not decide who signs in
level: should
covers: [saml-core/2.4.1]
why: A subject has one identifier; two readers of such a message can disagree.
mend: Refuse a Subject with more than one identifier.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [twoNameIDs]}
  - signOn: {}
  - expect: {anyOf: [{signedIn: false}, {signedIn: true}]}
---
id: sp/subject/two-subjects
title: A response with signed assertions about two users signs nobody in
level: should
covers: [saml-profiles/4.1.4.2]
why: An SP that merges them gives one user the other's attributes.
mend: Refuse a response whose assertions name different subjects.
needs: [second-user]
binding: post
steps:
  - respond: {faults: [twoSubjects]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/subject/no-name-id-format
title: A NameID without a Format is accepted
level: interop
covers: [saml-core/2.2.2]
why: Format is optional, and then unspecified.
mend: Treat a missing Format as unspecified.
binding: post
steps:
  - respond: {faults: [noNameIDFormat]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/subject/qualified-name-id
title: A NameID with qualifiers and an SPProvidedID is accepted
level: interop
covers: [saml-core/2.2.2]
why: Shibboleth and others qualify every identifier.
mend: Keep the qualifiers for logout, and do not refuse them.
binding: post
steps:
  - respond: {nameID: {nameQualifier: "{mockID}", spNameQualifier: "{targetID}", spProvidedID: account-7}}
  - signOn: {}
  - expect: {signedIn: true}
