/** What `assay serve` adds to a manifest's response: when a refresh last failed, and whether there is a session. */
export const REFRESH_HEADER = "Assay-Refresh-Failed";
export const USER_HEADER = "Assay-Signed-In";

/** The app is built once with this for a base path. Publishing puts the site's own in its place. */
export const BASE_PATH_MARK = "/__base_path__";

/** The address of the site's root, with a closing slash. */
export function siteUrl(): string {
  return `${location.origin}${BASE_PATH_MARK}/`;
}

/** `/<domain>/` is a report's first page, and `/<domain>/<page>/` any other. */
export function routeOf(pathname: string): { domain: string; page?: string } {
  const below = pathname.slice(new URL(siteUrl()).pathname.length).replace(/index\.html$/, "");
  const [domain = "", page] = below.split("/").filter(Boolean);
  return { domain, page };
}

export function reportUrl(domain: string): string {
  return `${siteUrl()}${domain}/`;
}
