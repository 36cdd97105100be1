import { once } from "node:events";
import net from "node:net";

/**
 * Passes connections on to a port on loopback. The first `faults` of them are cut after some
 * `bytes` of answer or, with `stall`, stay open and say no more. `cut` and `stall` do the same at
 * once, to those that are open.
 */
export async function faultyProxy(port, { bytes = 0, faults = 0, stall = false } = {}) {
  const open = new Set();
  const proxy = { sent: [], received: 0, connections: 0 };
  const server = net.createServer({ allowHalfOpen: true }, (client) => {
    const upstream = net.connect(port, "127.0.0.1");
    const limit = proxy.connections++ < faults ? bytes : Number.POSITIVE_INFINITY;
    let isStalled = false;
    const pair = {
      cut: () => [client, upstream].map((socket) => socket.destroy()) && open.delete(pair),
      stall() {
        isStalled = true;
        upstream.unpipe(client).pause();
        client.unpipe(upstream).resume();
      },
    };
    open.add(pair);
    for (const socket of [client, upstream]) socket.on("error", pair.cut);
    client.on("close", pair.cut).on("data", (chunk) => proxy.sent.push(chunk));
    upstream.on("close", () => isStalled || client.end());
    client.pipe(upstream).pipe(client);
    upstream.on("data", (chunk) => {
      proxy.received += chunk.length;
      if (upstream.bytesRead > limit) pair[stall ? "stall" : "cut"]();
    });
    if (stall && limit === 0) pair.stall();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const toAll = (action) => [...open].map((pair) => pair[action]());
  return Object.assign(proxy, {
    port: server.address().port,
    cut: () => toAll("cut"),
    stall: () => toAll("stall"),
    close: () => toAll("cut") && server.close(),
  });
}
