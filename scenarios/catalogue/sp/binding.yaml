id: sp/binding/wrapped-form-value
title: A SAMLResponse whose base64 is broken into lines is accepted
level: interop
covers: [saml-bindings/3.5.4]
why: MIME encoders end a line every 76 characters.
mend: Drop all white space before decoding base64.
binding: post
steps:
  - respond: {faults: [wrappedFormValue]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/binding/extra-form-field
title: A form with one more field is accepted
level: interop
covers: [saml-bindings/3.5.4]
why: The binding allows more controls, such as a named submit button.
mend: Read the fields that you need, and pass over the rest.
binding: post
steps:
  - respond: {faults: [extraFormField]}
  - signOn: {}
  - expect: {signedIn: true}
---
id: sp/binding/not-base64
title: A SAMLResponse that is not base64 signs nobody in
level: must
covers: [saml-bindings/3.5.4, saml-profiles/4.1.4.3]
why: An error path must not fall through to a session.
mend: Open a session only after every check has passed.
binding: post
steps:
  - respond: {faults: [notBase64]}
  - signOn: {}
  - expect: {signedIn: false}
---
id: sp/binding/response-by-redirect
title: A response that comes by the Redirect binding signs nobody in
level: should
covers: [saml-profiles/4.1.2]
why: The profile forbids it, and URLs end up in logs and Referer headers.
mend: Take SAMLResponse from a POST body only.
binding: post
steps:
  - respond: {binding: redirect}
  - signOn: {}
  - expect: {signedIn: false}
