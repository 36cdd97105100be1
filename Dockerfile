FROM node:20-bookworm-slim AS package
WORKDIR /source
COPY . .
RUN npm ci --include=dev --ignore-scripts && npm pack --pack-destination /tmp

FROM node:20-bookworm-slim
COPY --from=package /tmp/assay-bi-*.tgz /tmp/
RUN npm install --global /tmp/assay-bi-*.tgz \
  && npm cache clean --force \
  && install -d -o node -g node /assay
USER node
WORKDIR /assay
ENV ASSAY_CACHE=/assay/cache
EXPOSE 3000
ENTRYPOINT ["assay"]
CMD ["serve", "--host", "0.0.0.0"]
