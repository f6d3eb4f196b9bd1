// Firefox and WebKitGTK as Debian ships them, driven over W3C WebDriver on an X display.
//
// Playwright drives only its own builds of these browsers. `Page` has the part of Playwright's page that
// the portable tests use. The clipboard is the X server's. WebDriver cannot answer the system's file
// dialogs, so a script in the page notes when one would open.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";

const BROWSERS = {
  firefox: {
    driver: process.env.GECKODRIVER ?? "geckodriver",
    // Firefox blocks WebGL on a software renderer.
    capabilities: { "moz:firefoxOptions": { prefs: { "webgl.force-enabled": true } } },
  },
  webkit: { driver: "WebKitWebDriver", capabilities: {} },
};

/** WebDriver's code for each key that is no character. */
const KEYS = {
  Tab: "\uE004", Enter: "\uE006", "\n": "\uE006", Shift: "\uE008", Control: "\uE009", Escape: "\uE00C",
  End: "\uE010", ArrowRight: "\uE014",
};

/** Runs in each page before its scripts. */
function observe() {
  Object.assign(globalThis, { faults: [], downloads: [], pickers: [] });
  addEventListener("error", (event) => faults.push(event.message));
  HTMLInputElement.prototype.click = () => pickers.push(true);
  HTMLAnchorElement.prototype.click = async function () {
    const reader = new FileReader();
    reader.onload = () => downloads.push([this.download, reader.result.split(",")[1]]);
    reader.readAsDataURL(await (await fetch(this.href)).blob());
  };
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

async function request(method, url, body) {
  const response = await fetch(url, { method, headers: { "Content-Type": "application/json" }, body: body && JSON.stringify(body) });
  const { value } = await response.json();
  if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
  return value;
}

async function until(what, timeout, look) {
  for (const began = Date.now(); Date.now() - began < timeout; await sleep(50)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`gave up waiting for ${what}`);
}

class Page {
  #session;
  #viewport;
  #pointer = { x: 0, y: 0 };

  constructor(session) {
    this.#session = session;
  }

  send(path, body = {}) {
    return request("POST", `${this.#session}/${path}`, body);
  }

  goto(url) {
    return this.send("url", { url });
  }

  reload() {
    return this.send("refresh");
  }

  /** The argument and the result pass as JSON, since drivers differ in how they convert values. */
  async evaluate(action, argument) {
    const script = `const [json, done] = arguments;
      (async () => (${action})(...JSON.parse(json)))().then(
        (value) => done(JSON.stringify({ value })), (error) => done(JSON.stringify({ error: String(error) })));`;
    const { value, error } = JSON.parse(await this.send("execute/async", { script, args: [JSON.stringify(argument === undefined ? [] : [argument])] }));
    if (error) throw new Error(error);
    return value;
  }

  viewportSize() {
    return this.#viewport;
  }

  async setViewportSize({ width, height }) {
    const outer = await this.send("window/rect", { x: 0, y: 0, width: 1000, height: 800 });
    await sleep(300);
    const inner = await this.evaluate(() => ({ width: innerWidth, height: innerHeight }));
    await this.send("window/rect", { width: width + outer.width - inner.width, height: height + outer.height - inner.height });
    await sleep(300);
    this.#viewport = { width, height };
  }

  async screenshot({ path }) {
    writeFileSync(path, await request("GET", `${this.#session}/screenshot`), "base64");
  }

  #perform(type, ...actions) {
    return this.send("actions", { actions: [{ type, id: type, actions }] });
  }

  #moveTo(x, y) {
    this.#pointer = { x: Math.round(x), y: Math.round(y) };
    return { type: "pointerMove", ...this.#pointer };
  }

  mouse = {
    move: (x, y) => this.#perform("pointer", this.#moveTo(x, y)),
    down: () => this.#perform("pointer", { type: "pointerDown", button: 0 }),
    up: () => this.#perform("pointer", { type: "pointerUp", button: 0 }),
    click: async (x, y, { delay }) => {
      await this.mouse.move(x, y);
      await this.mouse.down();
      await sleep(delay);
      await this.mouse.up();
    },
    wheel: (deltaX, deltaY) => this.#perform("wheel", { type: "scroll", ...this.#pointer, deltaX, deltaY }),
  };

  #strike(keys) {
    const values = keys.map((key) => KEYS[key] ?? key);
    const [downs, ups] = [values, values.toReversed()];
    return this.#perform("key", ...downs.map((value) => ({ type: "keyDown", value })), ...ups.map((value) => ({ type: "keyUp", value })));
  }

  keyboard = {
    press: (chord) => this.#strike(chord.split("+")),
    type: async (text, { delay }) => {
      for (const character of text) await Promise.all([this.#strike([character]), sleep(delay)]);
    },
  };
}

/** Has the same interface as the Chromium driver's `launch`. */
export async function launch(timeout, name) {
  const [{ driver, capabilities }, port] = [BROWSERS[name], await freePort()];
  const [server, address] = [spawn(driver, [`--port=${port}`], { stdio: "ignore" }), `http://127.0.0.1:${port}`];
  await until(driver, timeout, () => request("GET", `${address}/status`).catch(() => false));
  return {
    async open(host, { prepare, viewport }) {
      host.script = `(${observe})(); (${prepare ?? "() => {}"})();`;
      const alwaysMatch = { ...capabilities, timeouts: { script: timeout } };
      const { sessionId } = await request("POST", `${address}/session`, { capabilities: { alwaysMatch } });
      const page = new Page(`${address}/session/${sessionId}`);
      await page.setViewportSize(viewport);
      return {
        page,
        faults: () => page.evaluate(() => faults),
        async pick(cause, files) {
          await cause();
          await until("the file picker", timeout, () => page.evaluate(() => pickers.shift()));
          const [picker] = Object.values(await page.send("element", { using: "css selector", value: "#picker" }));
          await page.send(`element/${picker}/value`, { text: files.join("\n") });
        },
        async download(cause, pathFor) {
          await cause();
          const [name, content] = await until("a download", timeout, () => page.evaluate(() => downloads.shift()));
          const path = pathFor(name);
          writeFileSync(path, content, "base64");
          return path;
        },
        readClipboard: async () => (await promisify(execFile)("xclip", ["-selection", "clipboard", "-out"])).stdout,
        async writeClipboard(text) {
          const owner = spawn("xclip", ["-selection", "clipboard"], { stdio: ["pipe", "ignore", "ignore"] });
          owner.stdin.end(text);
          await once(owner, "exit");
        },
        close: () => request("DELETE", `${address}/session/${sessionId}`),
      };
    },
    close: () => server.kill(),
  };
}
