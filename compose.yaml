# Not run: this file has never been started. See docs/running/installing.md.
services:
  subrosa:
    build: .
    restart: unless-stopped
    init: true
    ports:
      - "127.0.0.1:14443:14443"
    environment:
      DATA_ENCRYPTION_KEY: ${DATA_ENCRYPTION_KEY:?Set it in .env, to 32 random characters or more}
      # For `subrosa keys rotate-data`, `backup` and `restore`. The server does not use them.
      NEW_DATA_ENCRYPTION_KEY: ${NEW_DATA_ENCRYPTION_KEY:-}
      SUBROSA_BACKUP_PASSPHRASE: ${SUBROSA_BACKUP_PASSPHRASE:-}
      FIRST_RUN_PASSWORD: ${FIRST_RUN_PASSWORD:-}
      WEB_APP_URL: ${WEB_APP_URL:-}
      DATABASE_URL: ${DATABASE_URL:-}
      SECRET_KEY: ${SECRET_KEY:-}
      SUBROSA_METRICS_TOKEN: ${SUBROSA_METRICS_TOKEN:-}
      SUBROSA_LOG_LEVEL: ${SUBROSA_LOG_LEVEL:-}
      SUBROSA_TLS: ${SUBROSA_TLS:-}
      SUBROSA_TLS_CERT: ${SUBROSA_TLS_CERT:-}
      SUBROSA_TLS_KEY: ${SUBROSA_TLS_KEY:-}
      # A proxy on the host arrives from the gateway below, not from 127.0.0.1.
      SUBROSA_TRUSTED_PROXIES: ${SUBROSA_TRUSTED_PROXIES:-}
      SUBROSA_S3_BUCKET: ${SUBROSA_S3_BUCKET:-}
      SUBROSA_S3_ENDPOINT: ${SUBROSA_S3_ENDPOINT:-}
      SUBROSA_S3_REGION: ${SUBROSA_S3_REGION:-}
      SUBROSA_S3_PREFIX: ${SUBROSA_S3_PREFIX:-}
      SUBROSA_S3_PATH_STYLE: ${SUBROSA_S3_PATH_STYLE:-}
      SUBROSA_S3_ACCESS_KEY_ID: ${SUBROSA_S3_ACCESS_KEY_ID:-}
      SUBROSA_S3_SECRET_ACCESS_KEY: ${SUBROSA_S3_SECRET_ACCESS_KEY:-}
    volumes:
      - data:/data
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    stop_grace_period: 20s
    depends_on:
      postgres:
        condition: service_healthy
        required: false

  # Only with `--profile postgres`.
  postgres:
    image: postgres:16
    profiles:
      - postgres
    restart: unless-stopped
    environment:
      POSTGRES_USER: subrosa
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=subrosa"]
      interval: 5s

# Fixed, so that SUBROSA_TRUSTED_PROXIES can name the gateway.
networks:
  default:
    ipam:
      config:
        - subnet: 10.144.43.0/24
          gateway: 10.144.43.1

volumes:
  data:
  postgres:
