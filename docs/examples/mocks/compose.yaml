# The engine as a relying party, between a mock IdP and a mock provisioning application. See docs/containers.md.
# Each party listens on the port that it publishes, and has its public host name as an alias,
# so one URL works from the browser and from the other containers.
services:
  idp:
    image: fedrig
    command: mock idp --listen 0.0.0.0:8401 --public-url http://mock-idp.localhost:8401 --token example-control-token
    ports: ["127.0.0.1:8401:8401"]
    networks: {default: {aliases: [mock-idp.localhost]}}

  provisioner:
    image: fedrig
    command: >-
      mock provisioner --listen 0.0.0.0:8403 --public-url http://prov.rp.localhost:8403 --token example-control-token
      --secret example-provisioning-secret --users-token example-provisioning-token
      --return-url http://fed.rp.localhost:8082/affwebservices/public/saml2assertionconsumer
      --users-api http://fed.rp.localhost:8082/affwebservices/provisioning/users
    ports: ["127.0.0.1:8403:8403"]

  engine:
    image: fedrig
    command: engine --config /fedrig.yaml
    volumes: ["./fedrig.yaml:/fedrig.yaml:ro"]
    ports: ["127.0.0.1:8082:8082"]
    networks: {default: {aliases: [fed.rp.localhost]}}
    # It reads the IdP's metadata when it starts, and exits if the IdP is not up yet.
    depends_on: [idp]
    restart: on-failure
