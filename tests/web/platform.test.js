// What differs between browsers, hosts and visitors: gestures, new versions, small GPUs, Macs and keyboards.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { CHROMIUM_ONLY, PHONE, launch, nativeDigest, scratch } from "./harness.js";

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

/** Runs in the page. Like Safari, it refuses the picker and the clipboard outside the handler of a real press. */
function demandGestures() {
  globalThis.refusals = [];
  const guarded = [[HTMLInputElement, "click"], [Clipboard, "write"], [Clipboard, "writeText"], [Clipboard, "readText"]];
  for (const [{ prototype }, name] of guarded) {
    const original = prototype[name];
    prototype[name] = function (...parameters) {
      const isInGesture = window.event?.isTrusted && ["pointerup", "touchend", "keydown"].includes(window.event.type);
      if (isInGesture || globalThis.isTesting) return original.apply(this, parameters);
      refusals.push(name);
      throw new DOMException("no gesture", "NotAllowedError");
    };
  }
}

/** Does something of the test's own with the clipboard, which needs no gesture. */
async function exempt(tab, action) {
  await tab.page.evaluate(() => (globalThis.isTesting = true));
  return action().finally(() => tab.page.evaluate(() => (globalThis.isTesting = false)));
}

const textOf = (tab, id) => tab.page.evaluate((id) => document.getElementById(id).textContent, id);

/** Presses Tab until a screen reader is told of the control with this label. */
async function tabTo(tab, label) {
  const heard = [];
  while (!heard.at(-1)?.startsWith(`${label}:`)) {
    assert.ok(heard.length < 60, `Tab never reaches ${label}: ${heard}`);
    await tab.press("Tab");
    heard.push(await textOf(tab, "announcement"));
  }
}

test("the picker and the clipboard are asked for inside the user's gesture", () =>
  browser.visit({ prepare: demandGestures }, async (tab) => {
    const recipe = (steps) => {
      const path = scratch("recipe.toml");
      writeFileSync(path, `scene = "seek"\nsteps = ${steps}\n`);
      return [path];
    };
    await tab.open();
    await tab.pick("Open", recipe(3));
    await tab.digestAt("seek", 3);
    await tab.picked(() => tab.press("Control+o"), recipe(4));
    const digest = await tab.digestAt("seek", 4);
    await tab.click("Share");
    await tab.click("Copy link");
    await tab.widget("Copied the link");
    assert.equal(nativeDigest(await exempt(tab, () => tab.clipboard())), digest);

    await tab.click("Edit the rule");
    await tab.click("Model text");
    await tab.press("Control+a");
    await tab.press("Control+c");
    const { typed } = await tab.run("the model", (run) => run.typed);
    await tab.wait("the model on the clipboard", async () => (await exempt(tab, () => tab.clipboard())) === typed);
    assert.deepEqual(await tab.page.evaluate(() => refusals), []);
  }));

test("so they are under a finger", CHROMIUM_ONLY, () =>
  browser.visit({ ...PHONE, prepare: demandGestures }, async (tab) => {
    await tab.open("scene=life&set=soup_size=0&steps=0");
    const empty = await tab.digestAt("life", 0);
    await exempt(tab, () => tab.driver.writeClipboard("x = 3, y = 3\nbo$2bo$3o!"));
    await tab.tap("Paste");
    await tab.run("the glider", (run) => run.digest && run.digest !== empty);
    await tab.tap("More");
    await tab.tap("Copy link");
    await tab.widget("Copied the link");
    assert.deepEqual(await tab.page.evaluate(() => refusals), []);
  }));

test("code has a hash in its path, and an open tab goes on when a new version replaces it", () =>
  browser.visit({}, async (tab) => {
    tab.host.headers = { "Cache-Control": "no-store" };
    await tab.open();
    const code = tab.host.requests.filter((path) => /\.(js|wasm|css)$/.test(path) && !path.endsWith("/loader.js"));
    assert.ok(code.length > 10);
    code.forEach((path) => assert.match(path, /\/code-[0-9a-f]{12}\//));
    tab.host.allow = () => false;
    for (const scene of ["seek", "life", "wolf-sheep"]) {
      await tab.open(`scene=${scene}&steps=5`);
      assert.equal(await tab.digestAt(scene, 5), nativeDigest(scene, "--steps", 5));
    }
  }));

test("a host that forbids workers from blobs still runs scenes", () =>
  browser.visit({}, async (tab) => {
    tab.host.headers = { "Content-Security-Policy": "worker-src 'self'" };
    await tab.open("scene=seek&steps=5");
    assert.equal(await tab.digestAt("seek", 5), nativeDigest("seek", "--steps", 5));
  }));

test("while the program loads, a highlight can be chosen, and it opens when it can", () =>
  browser.visit({}, async (tab) => {
    let release;
    const gate = new Promise((resolve) => (release = resolve));
    tab.host.allow = (path) => !path.endsWith(".wasm") || gate;
    await tab.page.goto(`${tab.site}?probe`);
    const areLoaded = () => [...document.querySelectorAll("#highlights img")].filter((image) => image.naturalWidth > 0).length === 6;
    await tab.wait("the pictures", () => tab.page.evaluate(areLoaded));
    const { x, y } = await tab.page.evaluate(() => document.querySelector('[href="#scene=lenia"]').getBoundingClientRect().toJSON());
    await tab.page.mouse.click(x + 40, y + 40, { delay: 50 });
    await tab.screenshot("highlights");
    release();
    await tab.run("Lenia", (run) => run.scene === "lenia");
  }));

test("pictures and rare fonts are downloaded only when they are needed", () =>
  browser.visit({}, async (tab) => {
    const fetched = (folder) => tab.host.requests.filter((path) => path.includes(`/${folder}/`)).map((path) => path.split("/").pop());
    tab.host.headers = { "Cache-Control": "no-store" };
    await tab.open("scene=seek&steps=1");
    await tab.digestAt("seek", 1);
    assert.deepEqual([...fetched("thumbnails"), ...fetched("fonts")], []);
    await tab.press("Escape");
    await tab.wait("a picture", () => fetched("thumbnails").includes("flocking-dark.jpg"));
    assert.ok(!fetched("thumbnails").some((name) => name.includes("-light") || name.startsWith("wolf-sheep")));

    const drawing = '    def draw(self):\n        label(self.position, "🐑 √2", INK)\n';
    await tab.drop("sheep.py", `from biotope import *\nclass Sheep(Agent, count=1):\n${drawing}def setup():\n    print("羊")\n`);
    await tab.wait("the fonts", () => new Set(fetched("fonts")).size === 4);
    await tab.run("some steps", (run) => run.step > 0);
    await tab.click("Pause");
    await tab.screenshot("fonts");
    const { step } = await tab.run("a pause", (run) => !run.playing && run.digest);
    // A picture is drawn in a worker, which downloads the font for itself.
    tab.host.requests.length = 0;
    await tab.download("Share", "Export picture", `Download sheep-${step}.png`);
    assert.ok(fetched("fonts").includes("NotoEmoji-Regular.ttf"));
  }));

test("a dense phone with small textures gets a canvas that fits them and fills its screen", CHROMIUM_ONLY, () => {
  const prepare = () => {
    const { getParameter, MAX_TEXTURE_SIZE } = WebGL2RenderingContext.prototype;
    WebGL2RenderingContext.prototype.getParameter = function (name) {
      return name === MAX_TEXTURE_SIZE ? 2048 : getParameter.call(this, name);
    };
  };
  return browser.visit({ ...PHONE, deviceScaleFactor: 3, prepare }, async (tab) => {
    await tab.open("scene=seek&steps=4");
    await tab.tap("Step");
    await tab.digestAt("seek", 5);
    const measure = () => ["width", "height", "clientWidth", "clientHeight"].map((name) => document.querySelector("canvas")[name]);
    const [width, height, ...shown] = await tab.page.evaluate(measure);
    assert.ok(Math.max(width, height) <= 2048 && height > 1800, `${width} × ${height}`);
    assert.deepEqual(shown, [PHONE.viewport.width, PHONE.viewport.height]);
  });
});

test("on a Mac, the help says Cmd", () => {
  const prepare = () => Object.defineProperty(navigator, "userAgent", { value: "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7)" });
  return browser.visit({ prepare }, async (tab) => {
    await tab.open();
    await tab.click("?");
    await tab.widget("Cmd O");
    assert.ok(!(await tab.report()).widgets.some(({ label }) => label.includes("Ctrl")));
  });
});

test("the keyboard alone opens a scene, moves a slider and leaves the canvas, and the scene is described", () =>
  browser.visit({}, async (tab) => {
    const focused = () => tab.page.evaluate(() => document.activeElement.id);
    await tab.open();
    assert.match(await textOf(tab, "description"), /^The menu/);
    await tabTo(tab, "1. Seek");
    await tab.press("Enter");
    const { params } = await tab.run("the scene", (run) => run.scene === "seek" && run.step > 0);
    await tab.press(" ");
    const { step } = await tab.run("a pause", (run) => !run.playing && run.digest);
    assert.match(await textOf(tab, "description"), new RegExp(`^Seek\\. .* Paused at step ${step.toLocaleString("en")}\\. \\w`));
    await tabTo(tab, "Max speed");
    await tab.press("ArrowRight");
    await tab.run("the change", (run) => run.params.max_speed > params.max_speed);
    await tab.screenshot("keyboard");
    await tabTo(tab, "New seed");
    await tab.widget("New seed");
    for (let presses = 0; (await focused()) === "biotope"; presses += 1) {
      assert.ok(presses < 60, "Tab never leaves the canvas");
      await tab.press("Tab");
    }
    assert.equal(await focused(), "description");
    await tab.screenshot("description");

    await tab.page.keyboard.press("Shift+Tab");
    await tab.wait("the canvas", async () => (await focused()) === "biotope");
    await tab.press("Tab");
    await tab.press("Shift+Tab");
    await tab.wait("the way out backwards", () => tab.page.evaluate(() => document.activeElement.nextElementSibling?.id === "biotope"));
  }));
