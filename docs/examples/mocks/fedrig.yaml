version: 1
entities:
  - {name: sp, side: relying, listen: "0.0.0.0:8082", baseURL: "http://fed.rp.localhost:8082"}
partnerships:
  - name: mock-idp
    side: relying
    partner: {metadata: "http://mock-idp.localhost:8401/metadata"}
    provisioning:
      type: remote
      url: http://prov.rp.localhost:8403/
      secret: example-provisioning-secret
      token: example-provisioning-token
    application: {target: "http://fed.rp.localhost:8082/whoami"}
