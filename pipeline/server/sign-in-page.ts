import type { Request, Response } from "express";
import { contentSecurityPolicy } from "./security-headers";

const WORDS = {
  en: {
    title: "Sign in",
    name: "Name",
    password: "Password",
    401: "The name or the password is wrong.",
    429: "Too many failed attempts. Try again later.",
  },
  fr: {
    title: "Se connecter",
    name: "Nom",
    password: "Mot de passe",
    401: "Le nom ou le mot de passe est incorrect.",
    429: "Trop de tentatives. Réessayez plus tard.",
  },
};

const STYLE = `
:root { color-scheme: light dark; font: 16px/1.4 system-ui, sans-serif }
body { margin: 0; min-height: 100dvh; display: grid; place-items: center; background: light-dark(#f4f5f7, #0f141b); color: light-dark(#17202c, #e9edf2) }
form { display: grid; gap: 14px; width: min(300px, 100vw - 88px); padding: 28px; border-radius: 12px; border: 1px solid light-dark(#dde1e7, #303b4a); background: light-dark(#fff, #181f29) }
h1 { margin: 0; font-size: 22px } p { margin: 0; font-size: 14px } [role] { color: light-dark(#b3261e, #f59891) }
label { display: grid; gap: 4px; font-size: 14px }
input, button { height: 40px; box-sizing: border-box; padding: 0 12px; border-radius: 8px; border: 1px solid light-dark(#8792a2, #66768a); font-size: 16px; background: none }
button { border: 0; font-weight: 600; cursor: pointer; background: light-dark(#1f5fa8, #82b6f0); color: light-dark(#fff, #0f141b) }`;

/** Where to go after signing in: a path of this site, never another host. */
export function nextPath(request: Request): string {
  const { next } = request.query;
  return typeof next === "string" && /^\/(?![/\\])[\x21-\x7e]*$/.test(next) ? next : `${request.baseUrl}/`;
}

/** A page of its own, with no script, since even the app's files need a session. */
export function sendSignInPage(request: Request, response: Response, status: 200 | 401 | 429): void {
  const language = request.acceptsLanguages("en", "fr") === "fr" ? "fr" : "en";
  const words = WORDS[language];
  const html = `<!doctype html><html lang="${language}"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>${words.title} · Assay</title><link rel="icon" href="data:,"><style>${STYLE}</style>
<main><form method="post" action="login?next=${encodeURIComponent(nextPath(request))}"><p>Assay</p><h1>${words.title}</h1>
${status === 200 ? "" : `<p role="alert">${words[status]}</p>`}
<label>${words.name}<input name="username" autocomplete="username" autocapitalize="none" required autofocus></label>
<label>${words.password}<input name="password" type="password" autocomplete="current-password" required></label>
<button>${words.title}</button></form></main></html>`;
  response.status(status).set("Content-Security-Policy", contentSecurityPolicy(html)).type("html").send(html);
}
