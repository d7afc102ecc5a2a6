# Not run: this image has never been built. See docs/running/installing.md.
FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY . .
# Nothing compiles, and no package needs its install script.
RUN npm ci --ignore-scripts --no-audit --no-fund \
  && npm run build \
  && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:24-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json /app/LICENSE /app/NOTICE ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/assets/sample-meeting.opus assets/
COPY --from=build /app/scripts scripts
COPY --from=build /app/dist dist
COPY deploy/healthcheck.mjs ./
RUN chmod +x dist/cli/subrosa.js \
  && ln -s /app/dist/cli/subrosa.js /usr/local/bin/subrosa \
  && install -d -o node -g node -m 0700 /data
ENV SUBROSA_DATA_DIR=/data SUBROSA_HOST=0.0.0.0
USER node
VOLUME /data
EXPOSE 14443
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s CMD ["node", "/app/healthcheck.mjs"]
ENTRYPOINT ["subrosa"]
CMD ["serve"]
