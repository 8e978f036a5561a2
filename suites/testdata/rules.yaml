# Each rule of the engine, and the passing specs that it needs: a glob over ids, and after a +
# the binding by which that spec's browser must have carried a response.
sso.idp-initiated: sp+post sp+artifact idp+post idp+artifact
sso.sp-initiated: sp+post sp+artifact idp+post idp+artifact
sso.entity-id: sp idp
sso.binding-default: sp+post sp+artifact idp+post idp+artifact
sso.binding-chosen: sp+post sp+artifact idp+post idp+artifact
sso.binding-disabled: sp idp
sso.binding-over-index: idp+post idp+artifact
sso.acs-index: sp idp+post idp+artifact
sso.binding-and-index: sp idp
sso.acs-registered: idp
sso.relay-state: sp+post sp+artifact idp+post idp+artifact
sso.target-allowed: sp+post sp+artifact
sso.session-reused: idp+post idp+artifact
sso.artifact: sp+artifact idp+artifact
sso.validity: sp+post sp+artifact idp+post idp+artifact
force.link: sp+post sp+artifact
force.challenge: idp+post idp+artifact
force.other-user: idp+post idp+artifact
passive.link: sp+post sp+artifact
passive.session: idp+post idp+artifact
passive.no-session: idp+post idp+artifact
passive.with-force: idp+post idp+artifact
identify.lookup: sp+post sp+artifact
provision.known-user: sp+post sp+artifact
provision.unknown-user: sp+post sp+artifact
provision.cookie: sp/provision/new-user/cookie/saml2+post sp/provision/new-user/cookie/saml2+artifact
  sp/provision/new-user/cookie/saml11+post sp/provision/new-user/cookie/saml11+artifact sp/provision/many-groups/cookie
provision.same-domain: admin
provision.headers: sp/provision/new-user/headers/saml2+post sp/provision/new-user/headers/saml2+artifact
  sp/provision/new-user/headers/saml11+post sp/provision/new-user/headers/saml11+artifact sp/provision/many-groups/headers
provision.header-prefix: sp
provision.return: sp+post sp+artifact sp/provision/restart/cookie sp/provision/restart/headers
provision.state: sp
provision.slow: sp/provision/outlasts-assertion
provision.not-created: sp
provision.allow-create: sp+post sp+artifact idp+post idp+artifact
provision.local-linking: sp+post sp+artifact
deliver.modes: sp/deliver/session-only sp/deliver/mode/cookies sp/deliver/mode/open-format sp/deliver/mode/headers
deliver.mapping: sp
failure.user-not-found: sp/failure/user-not-found/redirect sp/failure/user-not-found/post sp/failure/user-not-found/unconfigured
failure.invalid-message: sp/failure/invalid-message/redirect sp/failure/invalid-message/post sp/failure/invalid-message/unconfigured
failure.unaccepted-credential: sp/failure/unaccepted-credential/redirect sp/failure/unaccepted-credential/post sp/failure/unaccepted-credential/unconfigured
failure.http-errors: sp/failure/invalid-request/redirect sp/failure/invalid-request/post sp/failure/invalid-request/unconfigured
  sp/failure/unauthorized-access/redirect sp/failure/unauthorized-access/post sp/failure/unauthorized-access/unconfigured
  sp/failure/server-error/redirect sp/failure/server-error/post sp/failure/server-error/unconfigured
failure.mode-302: sp+post sp+artifact
failure.mode-post: sp+post sp+artifact
failure.unconfigured: sp+post sp+artifact
saml11.post: sp+post idp+post
saml11.artifact: sp+artifact idp+artifact
saml11.consumer-id: idp
saml11.target: sp+post sp+artifact idp
saml11.integration: sp/provision/*/saml11+post sp/provision/*/saml11+artifact sp/deliver/*/saml11
  sp/failure/user-not-found/*/saml11+post sp/failure/user-not-found/*/saml11+artifact
  sp/failure/invalid-message/*/saml11+post sp/failure/invalid-message/*/saml11+artifact
  sp/failure/unaccepted-credential/*/saml11+post sp/failure/unaccepted-credential/*/saml11+artifact
partnership.wizard: admin
partnership.integration-step: admin
partnership.confirm: admin
partnership.states: admin
partnership.active-only: sp idp
partnership.locked: admin
partnership.federation-users: idp
metadata.export: admin
metadata.export-active: admin
metadata.import: admin
metadata.saml11: admin
crypto.signing: sp+post sp+artifact idp+post idp+artifact
crypto.encryption: sp+post sp+artifact idp+post idp+artifact
logout.single: sp/*/from-engine/redirect sp/*/from-engine/post sp/*/from-engine/soap
  sp/*/from-partner/redirect sp/*/from-partner/post sp/*/from-partner/soap
  idp/*/by-each-binding/redirect idp/*/by-each-binding/post idp/*/by-each-binding/soap
  idp/*/one-down/redirect idp/*/one-down/post idp/*/one-down/soap
context.requested: sp+post sp+artifact idp+post idp+artifact
