# The server with its portal. It has no local chain, so the demo and the replay do not run in it.
FROM node:24-bookworm-slim AS portal
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN node scripts/build-web.ts

FROM node:24-bookworm-slim
WORKDIR /app
COPY package.json package-lock.json LICENSE ./
RUN npm ci --ignore-scripts --omit=dev --omit=optional && npm cache clean --force
RUN install -d -o node -g node /data
COPY backend backend
COPY --from=portal /app/web/dist web/dist

USER node
WORKDIR /data
ENV NODE_ENV=production HOST=0.0.0.0 PORT=8080
EXPOSE 8080
ENTRYPOINT ["node", "--", "/app/backend/cli/main.ts"]
CMD ["serve"]
