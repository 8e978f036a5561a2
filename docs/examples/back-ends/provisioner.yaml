listen: 0.0.0.0:8403
publicURL: http://prov.rp.localhost:8403
engine:
  secret: example-provisioning-secret
  returnURL: http://fed.rp.localhost:8082/affwebservices/public/saml2assertionconsumer
  ldap:
    url: ldap://ldap
    bindDN: cn=admin,dc=example,dc=test
    password: admin
    baseDN: ou=people,dc=example,dc=test
