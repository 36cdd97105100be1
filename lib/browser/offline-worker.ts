// The service worker. The network always comes first; a copy answers only when the host cannot be
// reached.
import { forgetCopies, isPrivate, listCopies, OFFLINE_HEADER } from "./offline-caches";

interface FetchEvent extends Event {
  request: Request;
  respondWith(response: Promise<Response>): void;
}

const SITE = new URL(".", location.href).href;
/** What a proxy says when the server behind it is down. */
const UNREACHED = [502, 503, 504];

/**
 * Every page of a report is the same file. All else but the manifest is the app's, or is named
 * after its content.
 */
async function fromCopies({ url, mode }: Request): Promise<Response | undefined> {
  for (const { name: cacheName, reportUrl } of (await listCopies()).toReversed()) {
    const find = (wanted: string): Promise<Response | undefined> =>
      caches.match(wanted, { cacheName, ignoreVary: true });
    const isWhole = (await find(`${reportUrl}manifest.json`)) !== undefined;
    const found =
      isWhole && (await find(mode === "navigate" && url.startsWith(reportUrl) ? reportUrl : url));
    if (found)
      return new Response(found.body, { headers: [...found.headers, [OFFLINE_HEADER, "yes"]] });
  }
  // The list of reports is not kept, so its address leads to the report that is.
  const kept = (await listCopies()).findLast(
    ({ reportUrl }) => url === SITE || `${url}/` === reportUrl,
  );
  return mode === "navigate" && kept ? Response.redirect(kept.reportUrl) : undefined;
}

/** A report that has been put behind sign-in, or taken down, does not stay on the device. */
async function heed({ url, mode }: Request, response: Response): Promise<void> {
  const isManifest = url.endsWith("/manifest.json");
  if ((isManifest || mode === "navigate") && isPrivate(response)) await forgetCopies(SITE);
  else if (mode === "navigate" && (response.type === "opaqueredirect" || response.status === 404)) {
    // Some hosts send a stranger on to their sign-in page.
    for (const { reportUrl } of await listCopies())
      if (url.startsWith(reportUrl)) await forgetCopies(reportUrl);
  }
}

async function answer(request: Request): Promise<Response> {
  const response = await fetch(request).catch(() => undefined);
  if (!response || UNREACHED.includes(response.status))
    return (await fromCopies(request)) ?? response ?? Response.error();
  await heed(request, response);
  return response;
}

self.addEventListener("fetch", (event) => {
  const { request } = event as FetchEvent;
  if (request.method === "GET" && request.url.startsWith(SITE))
    (event as FetchEvent).respondWith(answer(request));
});
