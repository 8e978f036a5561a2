id: idp/endpoint/default
title: A request that names no endpoint is answered at the default one
level: must
covers: [saml-core/3.4.1, saml-metadata/2.2.3]
why: The URL and the index are both optional.
mend: Use the endpoint that the metadata marks as default.
steps:
  - request: {addressing: nothing}
  - login: alice
  - expect: {signedIn: true, endpoint: post}
---
id: idp/endpoint/by-url
title: The answer goes to the registered URL that the request names
level: must
covers: [saml-core/3.4.1]
why: An SP with several hosts needs the answer on the one that asked.
mend: Look AssertionConsumerServiceURL up among all the SP's endpoints.
steps:
  - request: {endpoint: second-post}
  - login: alice
  - expect: {signedIn: true, endpoint: second-post}
---
id: idp/endpoint/url-alone
title: A URL with no ProtocolBinding is enough
level: must
covers: [saml-core/3.4.1]
why: ProtocolBinding is optional.
mend: Take the binding from the metadata's entry for that URL.
steps:
  - request: {endpoint: second-post, addressing: url}
  - login: alice
  - expect: {signedIn: true, endpoint: second-post}
---
id: idp/endpoint/by-index
title: The answer goes to the endpoint whose index the request names
level: must
covers: [saml-core/3.4.1, sso.acs-index]
why: Some SPs name endpoints by index alone.
mend: Look AssertionConsumerServiceIndex up in the SP's metadata.
steps:
  - request: {endpoint: second-post, addressing: index}
  - login: alice
  - expect: {signedIn: true, endpoint: second-post}
---
id: idp/endpoint/index-picks-binding
title: The index of an artifact endpoint gets an artifact
level: must
covers: [saml-core/3.4.1, sso.acs-index]
why: The index stands for both the URL and the binding.
mend: Answer by the binding of the indexed endpoint.
binding: artifact
steps:
  - request: {addressing: index}
  - login: alice
  - expect: {signedIn: true, endpoint: artifact, binding: artifact}
---
id: idp/endpoint/binding-alone
title: ProtocolBinding with no URL picks the binding of the answer
level: must
covers: [saml-core/3.4.1, sso.binding-chosen]
why: The SP may leave the URL to its metadata.
mend: Choose among the SP's endpoints with that binding.
each: {binding: [post, artifact]}
steps:
  - request: {addressing: binding}
  - login: alice
  - expect: {signedIn: true, binding: $binding}
---
id: idp/endpoint/with-query
title: An endpoint URL keeps its own query
level: interop
covers: [saml-bindings/3.5.4, saml-bindings/3.6.3.2]
why: Multi-tenant SPs tell tenants apart by it.
mend: Escape the URL in the form, and add parameters with an ampersand.
each: {binding: [post, artifact]}
steps:
  - request: {endpoint: query-$binding}
  - login: alice
  - expect: {signedIn: true, endpoint: query-$binding}
---
# These requests are unsigned, since a signature is one way to vouch for a URL (saml-core/3.4.1).
id: idp/endpoint/unregistered
title: Nothing is sent to a URL that is not in the SP's metadata
level: must
covers: [saml-profiles/4.1.4.1, sso.acs-registered]
why: Anybody could write a request that sends the user's assertion to their own site.
mend: Compare AssertionConsumerServiceURL with the registered endpoints.
steps:
  - request: {endpoint: unregistered, faults: [unsigned]}
  - login: alice
  - expect:
      anyOf:
        - {answered: false}
        - {holds: [binding.registered]}
---
id: idp/endpoint/extended
title: Nothing is sent to a URL that merely starts like a registered one
level: must
covers: [saml-profiles/4.1.4.1, sso.acs-registered]
why: A longer path may be an open redirect or a user's page.
mend: Compare whole URLs.
steps:
  - request: {endpoint: extended, faults: [unsigned]}
  - login: alice
  - expect:
      anyOf:
        - {answered: false}
        - {holds: [binding.registered]}
---
id: idp/endpoint/unregistered-error
title: Not even an error is sent to an unregistered URL
level: must
covers: [saml-profiles/4.1.4.1, sso.acs-registered]
why: A passive request would turn the IdP into a silent relay to any site.
mend: Check the endpoint before anything else.
steps:
  - request: {endpoint: unregistered, isPassive: true, faults: [unsigned]}
  - expect:
      anyOf:
        - {answered: false}
        - {holds: [binding.registered]}
---
id: idp/endpoint/unknown-index
title: An unknown index gets an error or the default endpoint
level: must
covers: [saml-core/3.4.1]
why: An index is a name, not a position in the list.
mend: Answer with an error, or at the default endpoint.
steps:
  - request: {faults: [unknownIndex]}
  - login: alice
  - expect:
      anyOf:
        - {asserted: false}
        - {endpoint: post}
---
id: idp/endpoint/no-redirect
title: No Response is sent by the Redirect binding, even on request
level: must
covers: [saml-profiles/4.1.2]
why: URLs end up in logs and are too short for assertions.
mend: Answer with an error, or by another binding.
steps:
  - request: {faults: [redirectBinding]}
  - login: alice
  - expect:
      anyOf:
        - {answered: false}
        - {holds: [binding.no-redirect]}
---
id: idp/endpoint/index-and-url
title: A valid index does not vouch for an unregistered URL beside it
level: must
covers: [saml-profiles/4.1.4.1]
why: An IdP that checks one and uses the other can be led anywhere.
mend: Refuse a request with both, or use the index alone.
steps:
  - request: {endpoint: unregistered, addressing: index-and-url, faults: [unsigned]}
  - login: alice
  - expect:
      anyOf:
        - {answered: false}
        - {holds: [binding.registered]}
---
id: idp/endpoint/post-disabled
title: A request for the post binding, which is not enabled, gets Requester/UnsupportedBinding
level: vendor
covers: [sso.binding-disabled]
why: The SP learns what to change.
mend: Answer with that status, by a binding that is enabled.
setup:
  partnership: {sso: {bindings: [artifact]}}
steps:
  - request: {binding: post}
  - login: alice
  - expect: {status: Requester, subStatus: UnsupportedBinding, asserted: false, conforms: true}
  - expect: {binding: artifact}
---
id: idp/endpoint/artifact-disabled
title: A request for the artifact binding, which is not enabled, gets Requester/UnsupportedBinding
level: vendor
covers: [sso.binding-disabled]
why: The SP learns what to change.
mend: Answer with that status, by a binding that is enabled.
setup:
  partnership: {sso: {bindings: [post]}}
steps:
  - request: {binding: artifact}
  - login: alice
  - expect: {status: Requester, subStatus: UnsupportedBinding, asserted: false, conforms: true}
  - expect: {binding: post}
---
id: idp/endpoint/unknown-binding
title: A request for a binding that does not exist gets Requester/UnsupportedBinding
level: vendor
covers: [sso.binding-disabled]
why: The SP learns what to change.
mend: Answer with that status at the default endpoint.
steps:
  - request: {faults: [unknownBinding]}
  - login: alice
  - expect: {status: Requester, subStatus: UnsupportedBinding, asserted: false, conforms: true}
---
id: idp/endpoint/index-and-binding
title: A request with both an index and a binding gets a Requester status
level: vendor
covers: [sso.binding-and-index]
why: They exclude each other, and may disagree.
mend: Answer Requester.
each: {binding: [post, artifact]}
steps:
  - request: {addressing: index-and-binding}
  - login: alice
  - expect: {status: Requester, asserted: false}
---
id: idp/endpoint/unknown-index-fails
title: An unknown index fails, and does not fall back on the default
level: vendor
covers: [sso.acs-index]
why: A wrong index is a mistake in the set-up that should show.
mend: Refuse the request.
steps:
  - request: {faults: [unknownIndex]}
  - login: alice
  - expect: {asserted: false}
