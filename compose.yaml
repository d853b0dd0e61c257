# Two nodes behind a proxy that ends TLS. docs/scaling.md says what .env must hold.
name: chargecoin

x-node: &node
  build: .
  restart: unless-stopped
  stop_grace_period: 30s
  env_file: .env
  environment:
    DATABASE_URL: postgres://chargecoin:${POSTGRES_PASSWORD:?}@postgres/chargecoin
    REDIS_URL: redis://:${REDIS_PASSWORD:?}@redis
    DEPLOYMENT_FILE: /deployment.json
    HOST: 0.0.0.0
    PORT: "8080"
    TRUST_PROXY: "true"
  configs:
    - source: deployment
      target: /deployment.json
  ulimits:
    nofile: 65536
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_started

services:
  node1: *node
  node2: *node

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: chargecoin
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, chargecoin]
      interval: 2s
      retries: 30

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?}"]

  proxy:
    image: caddy:2
    restart: unless-stopped
    ports: ["80:80", "443:443"]
    ulimits:
      nofile: 131072
    configs:
      - source: proxy
        target: /etc/caddy/Caddyfile
    volumes:
      - certificates:/data

configs:
  deployment:
    file: ./deployment.json
  proxy:
    content: |
      ${PUBLIC_URL:?} {
        reverse_proxy node1:8080 node2:8080 {
          lb_policy least_conn
          lb_try_duration 5s
          fail_duration 10s
        }
      }

volumes:
  postgres:
  certificates:
