version: 1
partnerships:
  - name: mock-idp          # takes the place of the demo's own, and keeps its partner
    side: relying
    provisioning:
      type: remote
      url: http://accounts.rp.localhost:3000/
      delivery: cookie      # or headers
      secret: example-secret-for-this-machine-only
      token: example-token-for-this-machine-only
