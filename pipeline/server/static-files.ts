import path from "node:path";
import compression from "compression";
import express, { type RequestHandler } from "express";
import { isImmutable } from "../publish/site";

/** Compresses text. A range is a part of the file as it is stored, so it is never compressed. */
export function compressText(): RequestHandler {
  return compression({
    filter: (request, response) =>
      !request.headers.range && !/\.(parquet|bin)$/.test(request.path) && compression.filter(request, response),
  });
}

/** Files named after their content are cached for good; the rest are checked on every visit. */
export function staticFiles(folder: string): RequestHandler {
  return express.static(folder, {
    cacheControl: false,
    // Its one-second steps could hide a second build; the ETag does not.
    lastModified: false,
    setHeaders(response, file) {
      const isFixed = isImmutable(file.replaceAll(path.sep, "/"));
      response.setHeader("Cache-Control", isFixed ? "public, max-age=31536000, immutable" : "no-cache");
      if (file.endsWith(".parquet")) response.setHeader("Content-Type", "application/vnd.apache.parquet");
    },
  });
}
