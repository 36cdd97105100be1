import { finished, startCli } from "./project";

export const PASSWORD = "correct horse";

/** Runs `assay serve` until `stop`. */
export async function startServer(args, env = {}) {
  const child = startCli(["serve", "--port", "0", ...args], env);
  const ended = finished(child);
  const url = await Promise.race([
    new Promise((resolve) =>
      child.stdout.on(
        "data",
        (text) => text.includes("Serving") && resolve(text.match(/http\S+/)[0]),
      ),
    ),
    ended.then(({ stderr }) => Promise.reject(new Error(stderr))),
  ]);
  return {
    url,
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return ended;
    },
  };
}

export function post(url, body, token, headers = {}) {
  return fetch(url, {
    method: "POST",
    body: JSON.stringify(body),
    headers: {
      "Content-Type": "application/json",
      ...(token && { Authorization: `Bearer ${token}` }),
      ...headers,
    },
  });
}

export async function signIn(url, username) {
  const { token } = await (await post(`${url}login`, { username, password: PASSWORD })).json();
  return {
    token,
    get: (path, headers = {}) =>
      fetch(url + path, {
        redirect: "manual",
        headers: { Authorization: `Bearer ${token}`, ...headers },
      }),
    async query(query, domain = "bank") {
      const response = await post(`${url}query`, { query, domain }, token);
      return { status: response.status, ...(await response.json()) };
    },
  };
}
