# Two engines behind a round-robin proxy, on one PostgreSQL and one LDAP directory. See docs/back-ends.md.
# DEBIAN_IMAGE stands in for your own proxy, database and directory. Every password here is public.
x-engine: &engine
  image: fedrig
  command: engine --config /fedrig.yaml
  volumes: ["./fedrig.yaml:/fedrig.yaml:ro"]
  environment:
    STORE_URL: postgres://fedrig:fedrig@postgres:5432/postgres?sslmode=disable
    LDAP_PASSWORD: admin
  # It exits if the store or the IdP's metadata is not there yet.
  depends_on: [postgres, ldap, idp]
  restart: on-failure

x-debian: &debian
  image: ${DEBIAN_IMAGE:?set it to what internal/peers/image.sh prints}
  command: sh -c "cp -rT /config /peer && exec sh /peer/serve"

services:
  engine-1: *engine
  engine-2: *engine

  proxy:
    <<: *debian
    command: haproxy -f /haproxy.cfg
    volumes: ["./haproxy.cfg:/haproxy.cfg:ro"]
    ports: ["127.0.0.1:8082:8082"]

  postgres:
    <<: *debian
    volumes: ["../../../internal/peers/config/postgres:/config:ro"]
    environment: {ADDRESS: 0.0.0.0, PORT: 5432}

  ldap:
    <<: *debian
    volumes: ["../../../internal/peers/config/ldap:/config:ro"]
    environment: {ADDRESS: 0.0.0.0, PORT: 389, TLS_PORT: 636}

  idp:
    image: fedrig
    command: mock idp --listen 0.0.0.0:8401 --public-url http://mock-idp.localhost:8401
    ports: ["127.0.0.1:8401:8401"]
    networks: {default: {aliases: [mock-idp.localhost]}}

  provisioner:
    image: fedrig
    command: mock provisioner --config /provisioner.yaml
    volumes: ["./provisioner.yaml:/provisioner.yaml:ro"]
    ports: ["127.0.0.1:8403:8403"]
