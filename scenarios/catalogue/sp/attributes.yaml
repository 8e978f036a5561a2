id: sp/attributes/delivered
title: Attributes reach the application, with all their values
level: interop
covers: [saml-core/2.7.3]
why: Applications decide what a user may do by them.
mend: Keep every AttributeValue, not just the first.
binding: post
steps:
  - respond: {attributes: [{name: groups, values: [editors, auditors]}]}
  - signOn: {}
  - expect: {signedIn: true, attributes: {groups: [editors, auditors]}}
---
id: sp/attributes/repeated
title: An Attribute that is repeated for each value is merged
level: interop
covers: [saml-core/2.7.3.1]
why: Keycloak sends roles so; keeping the last one drops the rest.
mend: Append the values of attributes that have the same name.
binding: post
steps:
  - respond: {attributes: [{name: groups, values: [editors, auditors]}], faults: [repeatedAttributes]}
  - signOn: {}
  - expect: {signedIn: true, attributes: {groups: [editors, auditors]}}
---
id: sp/attributes/several-statements
title: Attributes in several statements all arrive
level: interop
covers: [saml-core/2.3.3, saml-core/2.7.3]
why: An assertion may have any number of attribute statements.
mend: Read every AttributeStatement.
binding: post
steps:
  - respond: {attributes: [{name: groups, values: [editors]}], faults: [statementPerAttribute]}
  - signOn: {}
  - expect: {signedIn: true, attributes: {groups: [editors]}}
---
id: sp/attributes/non-ascii
title: Non-ASCII values arrive whole
level: interop
covers: [saml-core/1.3.1]
why: Names are not ASCII.
mend: Keep text in Unicode from the parser to the page.
binding: post
steps:
  - respond: {attributes: [{name: givenName, values: [Zoë Åström 李]}]}
  - signOn: {}
  - expect: {signedIn: true, attributes: {givenName: [Zoë Åström 李]}}
---
id: sp/attributes/latin-1
title: A value in ISO-8859-1 arrives as the same text
level: interop
covers: [saml-core/1.3.1]
why: Bytes that are read as UTF-8 give another name, or a wrong digest.
mend: Let the parser honour the declared encoding.
binding: post
steps:
  - respond: {attributes: [{name: givenName, values: [Zoë Åström]}], faults: [latin1]}
  - signOn: {}
  - expect: {signedIn: true, attributes: {givenName: [Zoë Åström]}}
---
id: sp/attributes/last-of-many
title: The last of 300 groups arrives
level: interop
covers: [saml-core/2.7.3.1]
why: A silent limit takes rights away from some users only.
mend: Keep attributes on the server, not in a cookie.
binding: post
steps:
  - respond: {attributes: [{name: groups, generate: 300}]}
  - signOn: {}
  - expect: {signedIn: true, attributes: {groups: [groups-1, groups-300]}}
---
id: sp/attributes/none
title: An assertion without attributes is accepted
level: interop
covers: [saml-profiles/4.1.4.2]
why: Attribute statements are optional.
mend: Do not require an AttributeStatement where the NameID identifies the user.
binding: post
steps:
  - respond: {faults: [noAttributes]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/attributes/empty-value
title: An attribute with an empty value is accepted
level: interop
covers: [saml-core/2.7.3.1.1]
why: Directories have empty fields.
mend: Keep an empty value as an empty string.
binding: post
steps:
  - respond: {attributes: [{name: middleName, values: [""]}]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/attributes/no-values
title: An attribute with no values is accepted
level: interop
covers: [saml-core/2.7.3.1]
why: That is how SAML says that an attribute exists and has none.
mend: Do not assume a first value.
binding: post
steps:
  - respond: {attributes: [{name: middleName}]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/attributes/nil-value
title: An attribute value that is xsi:nil is accepted
level: interop
covers: [saml-core/2.7.3.1.1]
why: That is how SAML writes null.
mend: Treat it as no text.
binding: post
steps:
  - respond: {faults: [nilValue]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/attributes/typed-values
title: Values with xsi:type are accepted
level: interop
covers: [saml-core/2.7.3.1.1]
why: The prefix xs is used only inside a value, so canonicalization drops its declaration.
mend: Do not resolve xsi:type in the canonical form.
binding: post
steps:
  - respond: {faults: [typedValues]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/attributes/name-id-as-value
title: An attribute whose value is a NameID element is accepted, and is not taken for the subject
level: interop
covers: [saml-core/2.7.3.1.1]
why: eduPersonTargetedID has such values.
mend: Read the subject by its path, and allow elements in values.
binding: post
steps:
  - respond: {faults: [nameIDAsValue]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/attributes/no-name-formats
title: Attributes without a NameFormat are accepted
level: interop
covers: [saml-core/2.7.3.1]
why: NameFormat is optional.
mend: Treat a missing NameFormat as unspecified.
binding: post
steps:
  - respond: {faults: [noNameFormats]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/attributes/uri-names
title: Attributes named by URIs, with friendly names, are accepted
level: interop
covers: [saml-core/2.7.3.1, saml-core/8.2.2]
why: Research and education federations name attributes by OID.
mend: Do not use attribute names as identifiers or header names unescaped.
binding: post
steps:
  - respond: {attributes: [{name: "urn:oid:2.5.4.12", friendlyName: title, values: [Engineer]}]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/attributes/markup-characters
title: Values with ampersands, angle brackets and quotes are accepted
level: interop
covers: [saml-core/1.3.1, saml-core/5.4.3]
why: They are escaped on the way, and a second round of escaping breaks the digest.
mend: Verify the document as it was parsed, without writing it out again.
binding: post
steps:
  - respond: {attributes: [{name: department, values: ["R&D <lab> \"one\" o'clock"]}]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/attributes/carriage-return
title: A value with &#xD; in it is accepted
level: interop
covers: [saml-core/5.4.3]
why: Postal addresses have it, and writing the document out again turns it into a line feed.
mend: Keep carriage returns escaped wherever you copy signed XML.
binding: post
steps:
  - respond: {attributes: [{name: address, values: ["1 High Street\r\nLondon"]}]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/attributes/five-thousand-groups
title: A user in 5,000 groups can sign in
level: interop
covers: [saml-core/2.7.3.1]
why: Large directories have such users, often the administrators.
mend: Raise limits on body size and element count, and keep the groups out of cookies.
binding: post
steps:
  - respond: {attributes: [{name: groups, generate: 5000}]}
  - signOn: {}
  - expect: {signedIn: true}
