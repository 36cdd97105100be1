import type { EngineStarter } from "./engine";

/**
 * What `assay serve` adds to a manifest's response: when a refresh last failed, and whether there
 * is a session.
 */
export const REFRESH_HEADER = "Assay-Refresh-Failed";
export const USER_HEADER = "Assay-Signed-In";

/** The app is built once with this for a base path. Publishing puts the site's own in its place. */
export const BASE_PATH_MARK = "/__base_path__";

/**
 * What shows a report where no site does: a preview, or a single file. Its address is of no use to
 * anyone else.
 */
export interface Host {
  siteUrl: string;
  startEngine: EngineStarter;
}

let host: Host | undefined;

export function setHost(given: Host): void {
  host = given;
}

/** Undefined on a published site. */
export function currentHost(): Host | undefined {
  return host;
}

/** Under it and a token, `assay serve` has the site for a frame in another's page. */
export const EMBED_FOLDER = "_embed";

function embedPrefix(): string {
  const below = location.pathname.slice(
    new URL(`${location.origin}${BASE_PATH_MARK}/`).pathname.length,
  );
  return below.startsWith(`${EMBED_FOLDER}/`) ? `${below.split("/", 2).join("/")}/` : "";
}

export function isEmbedded(): boolean {
  return !host && embedPrefix() !== "";
}

/** The address of the site's root, with a closing slash. */
export function siteUrl(): string {
  return host?.siteUrl ?? `${location.origin}${BASE_PATH_MARK}/${embedPrefix()}`;
}

export interface Route {
  domain: string;
  page?: string;
  /** In a frame: the one visual to show. */
  visual?: string;
  /** The address without its query string. */
  path: string;
  search: string;
}

/** `/<domain>/` is a report's first page, and `/<domain>/<page>/` any other. */
export function routeOf(address: string): Route {
  const [, below = "", search = ""] =
    address.slice(siteUrl().length).match(/^([^?#]*)(\?[^#]+)?/) ?? [];
  const [domain = "", page, visual] = below
    .replace(/index\.html$/, "")
    .split("/")
    .filter(Boolean);
  return { domain, page, visual, path: siteUrl() + below, search };
}

export function reportUrl(domain: string): string {
  return `${siteUrl()}${domain}/`;
}
