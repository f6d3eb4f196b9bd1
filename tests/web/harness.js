// The built page in a real Chromium, served from a sub-folder by a host that adds no headers.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { basename, extname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

/** Only a guard against hanging, in ms: a loaded machine may be very slow. */
const GIVE_UP_AFTER = Number(process.env.BIOTOPE_PATIENCE ?? 180_000);
/** How long a person holds a press, in ms. */
const PRESS_TIME = 100;
const SITES = { lab: "dist/web", frail: process.env.BIOTOPE_FRAIL_SITE, game: process.env.BIOTOPE_GAME_SITE };
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
export const PICTURES = "dist/web-screenshots";
export const PHONE = { viewport: { width: 390, height: 780 }, hasTouch: true, isMobile: true };

/** Runs the native program, and returns what it prints. */
export function native(...words) {
  return execFileSync(process.env.BIOTOPE, words.map(String), { encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
}

export function nativeDigest(...words) {
  return JSON.parse(native("run", ...words, "--json")).digest;
}

export function scratch(name) {
  return join(mkdtempSync(join(tmpdir(), "biotope-")), name);
}

/** Starts a server and a browser. `close` ends both. */
export async function launch() {
  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, "http://localhost");
    const [, , site, file = ""] = pathname.split("/");
    try {
      const body = searchParams.get("html") ?? readFileSync(join(SITES[site], basename(file || "index.html")));
      response.writeHead(200, { "Content-Type": TYPES[extname(file) || ".html"] ?? "application/octet-stream" });
      response.end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"],
  });
  const origin = `http://127.0.0.1:${server.address().port}`;
  return {
    /** Opens a tab with a profile of its own, runs `use`, and checks that nothing went astray. */
    async visit({ site = "lab", prepare, ...options }, use) {
      const permissions = ["clipboard-read", "clipboard-write"];
      const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, permissions, ...options });
      context.setDefaultTimeout(GIVE_UP_AFTER);
      const tab = new Tab(await context.newPage(), `${origin}/course/${site}/index.html`);
      const astray = [];
      context.on("request", (request) => request.url().includes(origin) || astray.push(request.url()));
      tab.page.on("pageerror", (error) => astray.push(error.message));
      try {
        if (prepare) await context.addInitScript(prepare);
        await use(tab);
        assert.deepEqual(astray, []);
      } catch (error) {
        await tab.screenshot(`failure-${Date.now()}`).catch(() => {});
        throw error;
      } finally {
        await context.close();
      }
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}

class Tab {
  constructor(page, site) {
    this.page = page;
    /** Where the app is: the page, or a frame in it. */
    this.frame = page.mainFrame();
    this.site = site;
  }

  /** The first call loads the page. Later ones change its fragment, as following a link does. */
  async open(fragment = "") {
    await this.page.goto(`${this.site}?probe${fragment && `#${fragment}`}`);
    await this.loaded();
  }

  async loaded() {
    await this.frame.locator("#cover").waitFor({ state: "hidden" });
  }

  async wait(what, look) {
    for (const began = Date.now(); Date.now() - began < GIVE_UP_AFTER; await sleep(25)) {
      const found = await look();
      if (found) return found;
    }
    assert.fail(`gave up waiting for ${what}; the run is ${JSON.stringify((await this.report()).run)}`);
  }

  async report() {
    return (await this.frame.evaluate(() => globalThis.biotopeProbe)) ?? { widgets: [] };
  }

  /** The probe's account of the run, once it passes a test. */
  run(what, holds = () => true) {
    return this.wait(what, async () => {
      const { run } = await this.report();
      return run && holds(run) && run;
    });
  }

  /** The digest in the body, once that has this scene and step. */
  digestAt(scene, step) {
    return this.wait(`${scene} at step ${step}`, async () => {
      const body = await this.frame.evaluate(() => ({ ...document.body.dataset }));
      return body.scene === scene && body.step === String(step) && body.digest;
    });
  }

  /** The visible widget with this label, or else one whose label contains it. Its edges are in CSS pixels. */
  widget(label) {
    return this.wait(label, async () => {
      const { widgets, scale } = await this.report();
      const { width, height } = this.page.viewportSize();
      const found = widgets
        .map((widget) => ({ label: widget.label, edges: widget.pixels.map((edge) => edge / scale) }))
        .filter(({ label: own, edges: [left, top] }) => own.includes(label) && left < width && top >= 0 && top < height);
      return found.find((widget) => widget.label === label) ?? found[0];
    });
  }

  async across(label, share = 0.5) {
    await this.widget(label);
    // A pop-up finds its place in its second frame.
    await sleep(300);
    const [left, top, right, bottom] = (await this.widget(label)).edges;
    return [left + (right - left) * share, (top + bottom) / 2];
  }

  /** Gives input, and waits until frames have been drawn since. */
  async input(give) {
    const before = (await this.report()).frame;
    await give();
    await this.wait("a frame", async () => (await this.report()).frame > before);
    await sleep(150);
  }

  async click(label, share) {
    const place = await this.across(label, share);
    await this.input(() => this.page.mouse.move(place[0], place[1] - 1));
    await this.input(() => this.page.mouse.click(...place, { delay: PRESS_TIME }));
  }

  async drag(...places) {
    await this.input(() => this.page.mouse.move(...places[0]));
    await this.input(() => this.page.mouse.down());
    for (const place of places.slice(1)) await this.input(() => this.page.mouse.move(...place));
    await this.input(() => this.page.mouse.up());
  }

  /** Each of `moments` has a place for each finger. */
  async touch(...moments) {
    const session = await this.page.context().newCDPSession(this.page);
    for (const [number, fingers] of [...moments, []].entries()) {
      const type = number === 0 ? "touchStart" : fingers.length === 0 ? "touchEnd" : "touchMove";
      const touchPoints = fingers.map(([x, y], id) => ({ x, y, id }));
      await this.input(() => session.send("Input.dispatchTouchEvent", { type, touchPoints }));
    }
  }

  async tap(label) {
    const [x, y] = await this.across(label);
    const session = await this.page.context().newCDPSession(this.page);
    await this.input(async () => {
      await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [{ x, y }] });
      await sleep(PRESS_TIME);
      await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    });
  }

  /** Gives no input for long enough that the page goes to sleep. */
  rest() {
    return sleep(3000);
  }

  /** Replaces the text of the field that has the keyboard, and presses Enter. */
  async enter(text) {
    await this.press("Control+a");
    await this.input(() => this.page.keyboard.type(text, { delay: 25 }));
    await this.press("Enter");
  }

  async press(key) {
    await this.input(() => this.page.keyboard.press(key));
  }

  async pick(label, files) {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.click(label)]);
    await chooser.setFiles(files);
  }

  /** Clicks these in turn, and returns the path of the download that follows. */
  download(...labels) {
    return this.downloaded(async () => {
      for (const label of labels) await this.click(label);
    });
  }

  async downloaded(cause) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), cause()]);
    const path = scratch(download.suggestedFilename());
    await download.saveAs(path);
    return path;
  }

  /** `kind` is "drop" or "paste". */
  drop(name, content, kind = "drop") {
    const give = ([name, bytes, kind]) => {
      const data = new DataTransfer();
      data.items.add(new File([new Uint8Array(bytes)], name));
      const options = { bubbles: true, cancelable: true, dataTransfer: data, clipboardData: data };
      document.querySelector("canvas").dispatchEvent(new (kind === "drop" ? DragEvent : ClipboardEvent)(kind, options));
    };
    return this.page.evaluate(give, [name, [...Buffer.from(content)], kind]);
  }

  /** Waits until the store has a file whose path matches. */
  stored(pattern) {
    const paths = () =>
      new Promise((resolve) => {
        indexedDB.open("biotope").onsuccess = ({ target: { result } }) =>
          (result.transaction("files").objectStore("files").getAllKeys().onsuccess = (event) => resolve(event.target.result));
      });
    return this.wait(pattern, async () => (await this.page.evaluate(paths)).some((path) => pattern.test(path)));
  }

  async reload() {
    await this.page.reload();
    await this.loaded();
  }

  clipboard() {
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  async paste(text) {
    await this.page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await this.press("Control+v");
  }

  async screenshot(name) {
    mkdirSync(PICTURES, { recursive: true });
    return this.page.screenshot({ path: join(PICTURES, `${name}.png`) });
  }
}
