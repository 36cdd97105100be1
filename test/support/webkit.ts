import { spawn } from "node:child_process";
import { once } from "node:events";
import net from "node:net";
import { expect } from "vitest";

const ELEMENT = "element-6066-11e4-a52e-4f735466cecf";
const PATIENCE = { timeout: 90_000, interval: 200 };

async function freePort() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Debian's WebKit, on a screen that nobody sees, driven through plain WebDriver. */
export async function openWebKit() {
  const port = await freePort();
  const driver = spawn(
    "xvfb-run",
    ["-a", "-s", "-screen 0 1440x1200x24", "WebKitWebDriver", `--port=${port}`],
    {
      detached: true,
      stdio: "ignore",
    },
  );
  async function send(method, path, body) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, {
      method,
      body: body && JSON.stringify(body),
    });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
    return value;
  }
  const stop = () => process.kill(-driver.pid);
  try {
    await expect.poll(() => send("GET", "/status"), PATIENCE).toBeDefined();
    const { sessionId } = await send("POST", "/session", { capabilities: {} });
    const command = (path, body = {}) => send("POST", `/session/${sessionId}/${path}`, body);
    await command("window/rect", { x: 0, y: 0, width: 1440, height: 1150 });
    return {
      command,
      goto: (url) => command("url", { url }),
      run: (script, ...args) => command("execute/sync", { script, args }),
      /** Tries until the element is there and takes the click. */
      async click(xpath) {
        const attempt = async () => {
          const found = await command("element", { using: "xpath", value: xpath });
          await command(`element/${found[ELEMENT]}/click`);
          return true;
        };
        await expect.poll(attempt, PATIENCE).toBe(true);
      },
      async press(value) {
        const actions = ["keyDown", "keyUp"].map((type) => ({ type, value }));
        await command("actions", { actions: [{ type: "key", id: "keyboard", actions }] });
      },
      close: () => send("DELETE", `/session/${sessionId}`).finally(stop),
    };
  } catch (error) {
    stop();
    throw error;
  }
}
