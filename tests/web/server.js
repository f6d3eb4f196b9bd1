// A static host on localhost. It serves each site from a sub-folder, and adds no headers unless a test does.

import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";

const SITES = { lab: "dist/web", frail: process.env.BIOTOPE_FRAIL_SITE, game: process.env.BIOTOPE_GAME_SITE };
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/**
 * Starts a host. `/course/SITE/FILE` is a file of a site, and any path with `?html=TEXT` is that text.
 * A test may set the returned object's fields to change how it answers.
 */
export async function startHost() {
  const host = {
    /** The path of each request so far. */
    requests: [],
    headers: {},
    /** A script that is put at the start of each page. */
    script: "",
    /** Is awaited with each path before the answer. If it gives `false`, the answer is 404. */
    allow: () => true,
  };
  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, "http://localhost");
    const [, , site, ...parts] = pathname.split("/");
    const file = parts.join("/") || "index.html";
    host.requests.push(pathname);
    try {
      if ((await host.allow(pathname)) === false) throw new Error("withheld");
      let body = searchParams.get("html") ?? readFileSync(join(SITES[site], file));
      if (host.script && file.endsWith(".html")) {
        body = String(body).replace(/^(<!doctype html>)?/, (doctype) => `${doctype}<script>${host.script}</script>`);
      }
      const type = TYPES[extname(file)] ?? "application/octet-stream";
      response.writeHead(200, { "Content-Type": type, ...host.headers }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => server.close().closeAllConnections();
  return Object.assign(host, { origin: `http://127.0.0.1:${server.address().port}`, close });
}
