version: 1
store: ${STORE_URL}
directories:
  - name: corp
    url: ldap://ldap
    bindDN: cn=admin,dc=example,dc=test
    password: ${LDAP_PASSWORD}
    baseDN: ou=people,dc=example,dc=test
    groupsDN: ou=groups,dc=example,dc=test
entities:
  - {name: sp, side: relying, listen: "0.0.0.0:8082", baseURL: "http://fed.rp.localhost:8082"}
partnerships:
  - name: mock-idp
    side: relying
    directory: corp
    partner: {metadata: "http://mock-idp.localhost:8401/metadata"}
    provisioning: {type: remote, url: "http://prov.rp.localhost:8403/", secret: example-provisioning-secret}
    application: {target: "http://fed.rp.localhost:8082/whoami"}
