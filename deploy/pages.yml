# Copy this to .github/workflows/ in a repository that has a domain in report/ and its files in exports/.
# Whoever can open the pages can download all of the report's data.
name: Publish the report

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read
  pages: write
  id-token: write

concurrency: pages

jobs:
  publish:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - id: pages
        uses: actions/configure-pages@v5
      # The repository's package.json names Assay's tarball or git URL.
      - run: npm ci
      # A failed check ends the job here, so the last good site stays up.
      - run: npx --no assay build ./report --data exports --base-path "$BASE_PATH/"
        env:
          BASE_PATH: ${{ steps.pages.outputs.base_path }}
      - uses: actions/upload-pages-artifact@v3
        with:
          path: output/site
      - id: deploy
        uses: actions/deploy-pages@v4
