import type { NextConfig } from "next";
import { BASE_PATH_MARK } from "./lib/browser/site";

const config: NextConfig = {
  output: "export",
  trailingSlash: true,
  assetPrefix: BASE_PATH_MARK,
  // `npm run lint` checks types; doing it again here would only slow the first start.
  typescript: { ignoreBuildErrors: true },
};

export default config;
