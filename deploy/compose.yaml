# In this folder:
#     openssl rand -hex 32 > token && docker compose up -d
# The file must be readable by the container's user, so keep the folder private instead.
services:
  solvane:
    build: ..
    image: solvane
    restart: unless-stopped
    ports:
      # To serve the plant's network, drop the address and add TLS: see docs/operations.md.
      - "127.0.0.1:8640:8640"
    environment:
      SOLVANE_TOKEN_FILE: /run/secrets/token
      SOLVANE_TIMEZONE: UTC
      SOLVANE_LOG_FORMAT: json
    secrets: [token]
    volumes: ["data:/var/lib/solvane"]
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

secrets:
  token:
    file: ./token

volumes:
  data:
