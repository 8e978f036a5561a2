id: sp/xml/declaration
title: A response with an XML declaration is accepted
level: interop
covers: [saml-bindings/3.5.4]
why: Most IdPs send one.
mend: Give the decoded bytes to the XML parser as they are.
binding: post
steps:
  - respond: {faults: [declaration]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/xml/bom
title: A response with a byte order mark is accepted
level: interop
covers: [saml-bindings/3.5.4]
why: .NET writes one by default.
mend: Give the decoded bytes to the XML parser as they are.
binding: post
steps:
  - respond: {faults: [bom]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/xml/utf-16
title: A response in UTF-16 is accepted
level: interop
covers: [saml-bindings/3.5.4]
why: Every XML parser must read UTF-16.
mend: Give the decoded bytes to the XML parser as they are.
binding: post
steps:
  - respond: {faults: [utf16]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/xml/iso-8859-1
title: A response in ISO-8859-1 is accepted
level: interop
covers: [saml-bindings/3.5.4]
why: Older IdPs declare their platform's encoding.
mend: Give the decoded bytes to the XML parser as they are.
binding: post
steps:
  - respond: {attributes: [{name: surname, values: [Müller]}], faults: [latin1]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/xml/comment-first
title: A response that starts with a comment is accepted
level: interop
covers: [saml-bindings/3.5.4]
why: The first node of a document need not be its root element.
mend: Ask the parser for the root element.
binding: post
steps:
  - respond: {faults: [commentFirst]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/xml/blank-line-first
title: A response that starts with a blank line is accepted
level: interop
covers: [saml-bindings/3.5.4]
why: Templates leave one behind.
mend: Do not look at the first byte to tell whether it is XML.
binding: post
steps:
  - respond: {faults: [blankLineFirst]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/xml/indented
title: An indented response is accepted
level: interop
covers: [saml-core/5.4.3]
why: White space between elements is signed like any text.
mend: Parse without dropping white space.
binding: post
steps:
  - respond: {faults: [indented]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/xml/crlf
title: A response with CRLF line ends is accepted
level: interop
covers: [saml-core/1.3.1, saml-core/5.4.3]
why: XML turns them into line feeds before the digest is taken.
mend: Use a parser that normalizes line ends.
binding: post
steps:
  - respond: {faults: [crlf]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/xml/single-quotes
title: Attributes in single quotes, with spaces around the equals sign, are accepted
level: interop
covers: [saml-bindings/3.5.4]
why: It is the same XML, but not to a regular expression.
mend: Read the message with an XML parser only.
binding: post
steps:
  - respond: {faults: [singleQuotes]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/xml/cdata-name-id
title: A NameID in a CDATA section is read as its text
level: interop
covers: [saml-core/5.4.3]
why: Canonicalization turns CDATA into text, so the signature holds.
mend: Treat CDATA as text, in reading and in canonicalizing.
binding: post
steps:
  - respond: {faults: [cdataNameID]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/xml/character-references
title: A NameID written as character references is read as its text
level: interop
covers: [saml-core/5.4.3]
why: Some serializers escape every character that is not a letter.
mend: Read the message with an XML parser only.
binding: post
steps:
  - respond: {faults: [characterReferences]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/xml/numbered-prefixes
title: The prefixes ns0, ns1 and ns2 are accepted
level: interop
covers: [saml-core/1.2]
why: JAXB and Python's ElementTree number their prefixes.
mend: Match elements by namespace URI and local name, never by prefix.
binding: post
steps:
  - respond: {faults: [numberedPrefixes]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/xml/default-namespaces
title: A response with no prefixes at all is accepted
level: interop
covers: [saml-core/1.2]
why: .NET puts each element in a default namespace.
mend: Match elements by namespace URI and local name, never by prefix.
binding: post
steps:
  - respond: {faults: [defaultNamespaces]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/xml/swapped-prefixes
title: The usual prefixes are accepted with their meanings swapped
level: interop
covers: [saml-core/1.2]
why: A prefix means only what its declaration says.
mend: Match elements by namespace URI and local name, never by prefix.
binding: post
steps:
  - respond: {faults: [swappedPrefixes]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/xml/namespaces-on-root
title: An assertion whose prefix is declared on the response is accepted
level: interop
covers: [saml-core/1.2, saml-core/5.4.3]
why: Cutting the assertion out loses the declaration.
mend: Verify the assertion in place, or copy the declarations with it.
binding: post
steps:
  - respond: {sign: assertion, faults: [namespacesOnRoot]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/xml/wrong-protocol-namespace
title: A Response in a foreign namespace signs nobody in
level: should
covers: [saml-core/3.1]
why: It is not a SAML message, whatever its elements are called.
mend: Match elements by namespace URI and local name, never by prefix.
binding: post
steps:
  - respond: {faults: [wrongProtocolNamespace]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/xml/wrong-assertion-namespace
title: An Assertion in a foreign namespace signs nobody in
level: should
covers: [saml-core/2.1]
why: The IdP's key may sign other documents, whose elements mean other things.
mend: Match elements by namespace URI and local name, never by prefix.
binding: post
steps:
  - respond: {faults: [wrongAssertionNamespace]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/xml/doctype
title: A response with a DOCTYPE is refused
level: should
covers: [saml-iip/IIP-G03]
why: A parser that reads DTDs can be made to read files and to exhaust memory.
mend: Refuse any document that has a DOCTYPE.
binding: post
steps:
  - respond: {faults: [doctype]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/xml/entity-in-name-id
title: A response whose NameID is a declared entity is refused
level: should
covers: [saml-iip/IIP-G03]
why: The DTD is not signed, and two parsers may expand it differently.
mend: Refuse any document that has a DOCTYPE.
binding: post
steps:
  - respond: {faults: [entityInNameID]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/xml/truncated
title: A response that lacks its last end tag signs nobody in
level: should
covers: [saml-bindings/3.5.4]
why: A parser that repairs XML can build another tree than the verifier's.
mend: Use a strict XML parser, with error recovery off.
binding: post
steps:
  - respond: {faults: [truncated]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/xml/two-roots
title: A response with a second root element signs nobody in
level: should
covers: [saml-bindings/3.5.4]
why: Two readers may each take a different one for the message.
mend: Use a strict XML parser, with error recovery off.
binding: post
steps:
  - respond: {faults: [twoRoots]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/xml/duplicate-attribute
title: A response with an attribute twice on one element signs nobody in
level: should
covers: [saml-bindings/3.5.4]
why: One reader keeps the first value and another the last.
mend: Use a strict XML parser, with error recovery off.
binding: post
steps:
  - respond: {faults: [duplicateAttribute]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/xml/not-xml
title: A SAMLResponse that is not XML signs nobody in
level: must
covers: [saml-profiles/4.1.4.3]
why: An error path must not fall through to a session.
mend: Open a session only after every check has passed.
binding: post
steps:
  - respond: {faults: [notXML]}
  - signOn: {}
  - expect: {signedIn: false}
