# Three NATS servers and three nodes. In this folder:
#     openssl rand -hex 32 > token && docker compose -f compose-cluster.yaml up -d
# The file must be readable by the containers' user, so keep the folder private instead.
# On one host this shows how the parts fit; to outlast a machine, give each pair its own.
name: solvane-cluster

x-nats: &nats
  image: nats:2.9
  command: ["-c", "/etc/nats/solvane.conf"]
  restart: unless-stopped
  configs: [{source: nats, target: /etc/nats/solvane.conf}]

x-nats-settings: &nats-settings
  NATS_LISTEN: '"0.0.0.0:4222"'
  NATS_MQTT: '"0.0.0.0:1883"'
  NATS_CLUSTER: '"0.0.0.0:6222"'
  NATS_ROUTES: '["nats://nats1:6222", "nats://nats2:6222", "nats://nats3:6222"]'
  NATS_STORE: '"/data"'

x-node: &node
  build: ..
  image: solvane
  restart: unless-stopped
  depends_on: [nats1, nats2, nats3]
  environment:
    SOLVANE_NATS: nats://nats1:4222,nats://nats2:4222,nats://nats3:4222
    SOLVANE_TOKEN_FILE: /run/secrets/token
    SOLVANE_TIMEZONE: UTC
    SOLVANE_LOG_FORMAT: json
  secrets: [token]
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  nats1:
    <<: *nats
    environment: {<<: *nats-settings, NATS_NAME: nats1}
    volumes: ["nats1:/data"]
    ports: ["127.0.0.1:4222:4222", "127.0.0.1:1883:1883"]
  nats2:
    <<: *nats
    environment: {<<: *nats-settings, NATS_NAME: nats2}
    volumes: ["nats2:/data"]
  nats3:
    <<: *nats
    environment: {<<: *nats-settings, NATS_NAME: nats3}
    volumes: ["nats3:/data"]
  node1:
    <<: *node
    hostname: node1
    volumes: ["node1:/var/lib/solvane"]
    ports: ["127.0.0.1:8641:8640"]
  node2:
    <<: *node
    hostname: node2
    volumes: ["node2:/var/lib/solvane"]
    ports: ["127.0.0.1:8642:8640"]
  node3:
    <<: *node
    hostname: node3
    volumes: ["node3:/var/lib/solvane"]
    ports: ["127.0.0.1:8643:8640"]

configs:
  nats:
    file: ./nats.conf

secrets:
  token:
    file: ./token

volumes:
  nats1:
  nats2:
  nats3:
  node1:
  node2:
  node3:
