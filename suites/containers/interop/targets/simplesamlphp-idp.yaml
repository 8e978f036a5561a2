version: 1
role: idp
metadata: ${PEER}/simplesamlphp/saml2/idp/metadata.php
start: ${PEER}/simplesamlphp/saml2/idp/SSOService.php?spentityid={mockID}
logout: ${PEER}/simplesamlphp/saml2/idp/SingleLogoutService.php?ReturnTo=/whoami
users:
  alice: {username: alice, password: alice, nameID: alice@example.test}
  bob: {username: bob, password: bob, nameID: bob@example.test}
features: {several-sps: true, attributes: true, persistent-id: true, transient-id: true, post-requests: true}
