id: idp/input/default-namespace
title: A request with default namespaces and no prefixes is read
level: interop
covers: [saml-core/1.2]
why: Prefixes mean nothing in XML.
mend: Match elements by namespace URI.
steps:
  - request: {faults: [defaultNamespaces]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/input/other-prefixes
title: A request with the prefixes ns1 and ns2 is read
level: interop
covers: [saml-core/1.2]
why: Generated code picks such prefixes.
mend: Match elements by namespace URI.
steps:
  - request: {faults: [numberedPrefixes]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/input/indented
title: An indented request with CRLF line ends is read
level: interop
covers: [saml-core/3.4.1]
why: Some SPs build requests from templates.
mend: Skip white space between elements.
steps:
  - request: {faults: [crlf]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/input/leading-comment
title: A request that starts with an XML declaration and a comment is read
level: interop
covers: [saml-core/3.4.1]
why: The root element need not be the first node.
mend: Ask the parser for the root element.
steps:
  - request: {faults: [commentFirst]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/input/bom
title: A request with a byte-order mark is read
level: interop
covers: [saml-core/3.4.1]
why: .NET writes one by default.
mend: Hand the bytes to the XML parser, or drop the mark.
steps:
  - request: {faults: [bom]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/input/utf-16
title: A request in UTF-16 is read
level: interop
covers: [saml-core/3.4.1]
why: Every XML parser has to read it.
mend: Hand the bytes to the XML parser without decoding them first.
steps:
  - request: {faults: [utf16]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/input/latin-1
title: A request declared as ISO-8859-1 is read
level: interop
covers: [saml-core/3.4.1]
why: Older SPs send it.
mend: Honour the encoding in the XML declaration.
steps:
  - request: {faults: [latin1]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/input/wrapped-base64
title: A POST request whose base64 has line breaks is read
level: interop
covers: [saml-bindings/3.5.4]
why: MIME encoders wrap lines.
mend: Drop white space before decoding.
steps:
  - request: {via: post, faults: [wrappedFormValue]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/input/fractional-time
title: An IssueInstant with seven decimal places is read
level: interop
covers: [saml-core/1.3.3]
why: .NET writes times so.
mend: Parse fractions of any length.
steps:
  - request: {faults: [longFractions]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/input/time-offset
title: An IssueInstant with a zone offset is read
level: interop
covers: [saml-core/1.3.3]
why: Some SPs write local time, against the standard.
mend: Parse any xs:dateTime.
steps:
  - request: {faults: [zoneOffsets]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/input/time-no-zone
title: An IssueInstant with no zone is read as UTC
level: interop
covers: [saml-core/1.3.3]
why: Some SPs take the standard's words to mean that there is no Z.
mend: Treat a time with no zone as UTC.
steps:
  - request: {faults: [noZones]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/input/no-destination
title: An unsigned request with no Destination is read
level: interop
covers: [saml-core/3.2.1]
why: Only a signed request needs one.
mend: Compare Destination only where it is present or the request is signed.
steps:
  - request: {faults: [optionalDestination]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/input/issuer-format
title: An Issuer with the explicit entity format is read
level: interop
covers: [saml-profiles/4.1.4.1]
why: The profile allows it.
mend: Accept the entity format.
steps:
  - request: {faults: [entityIssuerFormat]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/input/long-id
title: A request ID of 200 characters comes back whole
level: interop
covers: [saml-core/1.3.4]
why: IDs have no fixed length or alphabet.
mend: Store the ID as it is.
steps:
  - request: {faults: [longID]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/input/extensions
title: A request with an unknown extension is answered
level: interop
covers: [saml-core/3.2.1]
why: SPs send hints that not every IdP knows.
mend: Ignore what you do not know inside Extensions.
steps:
  - request: {faults: [extensions]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/input/optional-attributes
title: A request with ProviderName and Consent is answered
level: interop
covers: [saml-core/3.4.1]
why: Both are optional and common.
mend: Ignore them if you have no use for them.
steps:
  - request: {faults: [optionalAttributes]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/input/scoping
title: A request with Scoping is answered
level: interop
covers: [saml-core/3.4.1.2]
why: Proxies add it to name the SP behind them.
mend: Ignore Scoping if you do not proxy.
steps:
  - request: {faults: [scoping]}
  - login: alice
  - expect: {signedIn: true}
---
id: idp/input/conditions
title: A request with Conditions is answered
level: interop
covers: [saml-core/3.4.1]
why: An SP may state the audience that it expects.
mend: Accept the element; you may change the conditions.
steps:
  - request: {faults: [conditions]}
  - login: alice
  - expect: {signedIn: true}
