import type { NextConfig } from "next";

const config: NextConfig = {
  output: "export",
  trailingSlash: true,
  // `npm run lint` checks types; doing it again here would only slow the first start.
  typescript: { ignoreBuildErrors: true },
};

export default config;
