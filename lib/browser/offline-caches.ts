// What the page, which keeps a copy of a report, and the service worker, which answers from it,
// agree on.

/** Set on every answer from a copy. */
export const OFFLINE_HEADER = "Assay-Offline";
export const SERVICE_WORKER = "offline.js";
/** Lists the files that the app needs to open any page. */
export const APP_FILES = "assets/app-files.json";

const PREFIX = "assay ";

/** A copy is of one build of one report, under one version of the app. */
export function copyName(reportUrl: string, edition: string): string {
  return `${PREFIX}${reportUrl} ${edition}`;
}

/** The copies on this device, the oldest first. */
export async function listCopies(): Promise<{ name: string; reportUrl: string }[]> {
  const names = (await caches.keys()).filter((name) => name.startsWith(PREFIX));
  return names.map((name) => ({ name, reportUrl: name.split(" ")[1] as string }));
}

export async function forgetCopies(under: string, except?: string): Promise<void> {
  for (const { name, reportUrl } of await listCopies())
    if (reportUrl.startsWith(under) && name !== except) await caches.delete(name);
}

/** Whether a host keeps an answer for those who have signed in, or does not want it stored. */
export function isPrivate({ status, headers }: Response): boolean {
  return (
    status === 401 || status === 403 || /private|no-store/i.test(headers.get("Cache-Control") ?? "")
  );
}
