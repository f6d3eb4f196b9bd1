// The built page in a real browser: Chromium, or the one that BIOTOPE_BROWSER names.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { startHost } from "./server.js";

/** Only a guard against hanging, in ms: a loaded machine may be very slow. */
const GIVE_UP_AFTER = Number(process.env.BIOTOPE_PATIENCE ?? 180_000);
/** How long a person holds a press, in ms. */
const PRESS_TIME = 100;
const BROWSER = process.env.BIOTOPE_BROWSER ?? "chromium";
const PICTURES = join("dist/web-screenshots", BROWSER);
export const PHONE = { viewport: { width: 390, height: 780 }, hasTouch: true, isMobile: true };
/** The options of a test that needs touch, frames, several tabs or Chromium's own protocol. */
export const CHROMIUM_ONLY = { skip: BROWSER !== "chromium" };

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

/** Starts the browser. */
export async function launch() {
  const driver = await import(BROWSER === "chromium" ? "./drivers/chromium.js" : "./drivers/webdriver.js");
  const browser = await driver.launch(GIVE_UP_AFTER, BROWSER);
  return {
    /** Opens a tab with a profile and a host of its own, runs `use`, and checks that nothing went astray. */
    async visit({ site = "lab", ...options }, use) {
      const host = await startHost();
      let tab;
      try {
        tab = new Tab(await browser.open(host, { viewport: { width: 1280, height: 720 }, ...options }), host, site);
        await use(tab);
        assert.deepEqual(await tab.driver.faults(), []);
      } catch (error) {
        await tab?.screenshot(`failure-${Date.now()}`).catch(() => {});
        throw error;
      } finally {
        host.close();
        await tab?.driver.close();
      }
    },
    close: () => browser.close(),
  };
}

class Tab {
  constructor(driver, host, site) {
    Object.assign(this, { driver, host, page: driver.page });
    /** Where the app is: the page, or a frame in it. */
    this.frame = driver.page;
    this.site = `${host.origin}/course/${site}/index.html`;
  }

  /** The first call loads the page. Later ones change its fragment, as following a link does. */
  async open(fragment = "") {
    await this.page.goto(`${this.site}?probe${fragment && `#${fragment}`}`);
    await this.loaded();
  }

  async loaded() {
    await this.wait("the page to load", () => this.frame.evaluate(() => document.getElementById("cover")?.hidden));
  }

  /** Waits until the page's HTML shows a text that matches. */
  shows(pattern) {
    return this.wait(pattern, async () => pattern.test(await this.page.evaluate(() => document.body.innerText)));
  }

  address() {
    return this.page.evaluate(() => location.href);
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
    // The editor's text may reach far below the part that is in view.
    return [left + (right - left) * share, label === "Model text" ? top + 250 : (top + bottom) / 2];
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

  pick(label, files) {
    return this.picked(() => this.click(label), files);
  }

  picked(cause, files) {
    return this.driver.pick(cause, files);
  }

  /** Clicks these in turn, and returns the path of the download that follows. */
  download(...labels) {
    return this.downloaded(async () => {
      for (const label of labels) await this.click(label);
    });
  }

  downloaded(cause) {
    return this.driver.download(cause, scratch);
  }

  /** `kind` is "drop" or "paste". */
  drop(name, content, kind = "drop") {
    const give = ([name, base64, kind]) => {
      const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
      const data = new DataTransfer();
      data.items.add(new File([bytes], name));
      // Only Chromium's constructors of these events keep the files.
      const event = Object.assign(new Event(kind, { bubbles: true, cancelable: true }), { dataTransfer: data, clipboardData: data });
      document.querySelector("canvas").dispatchEvent(event);
    };
    return this.page.evaluate(give, [name, Buffer.from(content).toString("base64"), kind]);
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
    return this.driver.readClipboard();
  }

  async paste(text) {
    await this.driver.writeClipboard(text);
    await this.press("Control+v");
  }

  async screenshot(name) {
    mkdirSync(PICTURES, { recursive: true });
    return this.page.screenshot({ path: join(PICTURES, `${name}.png`) });
  }
}
