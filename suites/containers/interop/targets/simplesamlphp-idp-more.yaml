# The same IdP, where it requires signed requests, encrypts its assertions and speaks SAML 1.1 too.
version: 1
role: idp
metadata: ${PEER}/both-protocols.php
users:
  alice: {username: alice, password: alice}
features: {post-requests: true, signed-requests: true, key-rollover: true, encryption: true}
