// Fingers and keyboards, as people use them.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { CHROMIUM_ONLY, PHONE, launch, scratch } from "./harness.js";

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

const keyboardIsUp = (tab) => tab.wait("the keyboard", () => tab.page.evaluate(() => document.activeElement.id === "keyboard"));

test("after a rest, a tap counts and a turned phone gets a new layout", CHROMIUM_ONLY, () =>
  browser.visit(PHONE, async (tab) => {
    await tab.open("scene=seek&steps=4");
    await tab.digestAt("seek", 4);
    await tab.rest();
    await tab.tap("Step");
    await tab.digestAt("seek", 5);
    assert.ok((await tab.widget("Redo")).edges[2] <= PHONE.viewport.width);
    await tab.screenshot("phone-seek");
    await tab.rest();
    await tab.page.setViewportSize({ width: 780, height: 390 });
    await tab.rest();
    const { widgets, scale } = await tab.report();
    assert.ok(widgets.find(({ label }) => label === "Play").pixels[3] / scale <= 390);
  }));

test("a swipe that begins on a slider scrolls, and a sideways drag sets it", CHROMIUM_ONLY, () =>
  browser.visit({ ...PHONE, viewport: { width: 1024, height: 1100 } }, async (tab) => {
    await tab.open("scene=flocking&set=count=50&steps=1");
    await tab.digestAt("flocking", 1);
    const { params } = await tab.run("the run");
    for (const label of ["Cohesion", "Cohesion value"]) {
      const [x, y] = await tab.across(label, 0.9);
      await tab.touch([[x, y]], [[x + 2, y - 20]], [[x + 4, y - 60]]);
      assert.ok((await tab.across(label))[1] < y - 40, `${label} has scrolled`);
      assert.deepEqual((await tab.run("the run")).params, params);
    }
    const [x, y] = await tab.across("Cohesion");
    await tab.touch([[x, y]], [[x + 30, y + 2]], [[x + 80, y + 9]]);
    await tab.run("the drag", (run) => run.params.cohesion > params.cohesion);
  }));

test("an on-screen keyboard types, corrects a word and presses Enter", CHROMIUM_ONLY, () =>
  browser.visit(PHONE, async (tab) => {
    await tab.open();
    await tab.tap("Search scenes");
    await keyboardIsUp(tab);
    const session = await tab.page.context().newCDPSession(tab.page);
    for (const text of ["v", "vi", "vix"]) {
      await tab.input(() => session.send("Input.imeSetComposition", { text, selectionStart: text.length, selectionEnd: text.length }));
    }
    await tab.input(() => session.send("Input.insertText", { text: "vicsek" }));
    await tab.press("Enter");
    await tab.run("the best match", (run) => run.scene === "vicsek");
    await tab.wait("the keyboard to go", () => tab.page.evaluate(() => document.activeElement.id !== "keyboard"));
  }));

test("on a desktop's user agent, a tap puts the caret in the editor, and keys and AltGr type there", CHROMIUM_ONLY, () =>
  browser.visit({ hasTouch: true }, async (tab) => {
    await tab.open();
    await tab.tap("New model");
    const { typed } = await tab.run("the template", (run) => run.typed);
    await tab.tap("Model text");
    await keyboardIsUp(tab);
    await tab.page.keyboard.type("qq", { delay: 40 });
    const tapped = await tab.run("the letters", (run) => run.typed.length === typed.length + 2);
    assert.ok(tapped.typed.indexOf("qq") > typed.indexOf("\n"), "the caret is where the tap was");

    // What Chromium reports for AltGr 8 on a German Windows keyboard.
    const keys = [{ key: "Control", ctrlKey: true }, { key: "AltGraph" }, { key: "[", ctrlKey: true, altKey: true }];
    for (const key of keys) {
      const press = (key) => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { ...key, bubbles: true }));
      await tab.input(() => tab.page.evaluate(press, key));
    }
    await tab.run("the bracket", (run) => run.typed.includes("qq["));
  }));

test("a pinch counts in full when it all arrives within one frame", CHROMIUM_ONLY, () =>
  browser.visit(PHONE, async (tab) => {
    await tab.open("scene=life&steps=20");
    await tab.digestAt("life", 20);
    const width = ({ visible: [[left], [right]] }) => right - left;
    const before = width(await tab.run("a view", (run) => run.visible));
    const pinch = ([x, y]) => {
      for (const [type, reach] of [["pointerdown", 20], ["pointermove", 30], ["pointermove", 40], ["pointerup", 40]]) {
        for (const side of [-1, 1]) {
          const finger = { pointerId: 5 + side, pointerType: "touch", clientX: x + side * reach, clientY: y };
          const event = new PointerEvent(type, { ...finger, button: type === "pointermove" ? -1 : 0, bubbles: true });
          event.getCoalescedEvents = () => [event];
          document.querySelector("canvas").dispatchEvent(event);
        }
      }
    };
    await tab.page.evaluate(pinch, await tab.across("World view"));
    await tab.run("twice the size", (run) => Math.abs(before / width(run) - 2) < 0.1);
  }));

test("on a phone, Life has Paste, and a sweep's chart and a card leave the world in view", CHROMIUM_ONLY, () =>
  browser.visit(PHONE, async (tab) => {
    await tab.open("scene=life&set=soup_size=0&steps=0");
    const empty = await tab.digestAt("life", 0);
    await tab.page.evaluate(() => navigator.clipboard.writeText("x = 3, y = 3\nbo$2bo$3o!"));
    await tab.tap("Paste");
    await tab.run("the glider", (run) => run.digest && run.digest !== empty);

    await tab.open("scene=seek&steps=5");
    await tab.digestAt("seek", 5);
    await tab.tap("More");
    await tab.tap("Sweep");
    await tab.tap("Run sweep");
    await tab.widget(" runs");
    const [left, top, right, bottom] = (await tab.widget("Chart")).edges;
    assert.ok(left >= 0 && right <= PHONE.viewport.width && bottom <= PHONE.viewport.height && bottom - top > 200);
    await tab.screenshot("phone-sweep");

    await tab.open("scene=creature&steps=5");
    await tab.digestAt("creature", 5);
    await tab.tap("Muscle");
    assert.ok((await tab.widget("Drag from a node")).edges[1] >= (await tab.widget("World view")).edges[3]);
    await tab.screenshot("phone-creature");
  }));

test("a recipe and its creature open together in either order, and the page asks to keep its files", () => {
  // WebKitGTK has no `navigator.storage` of its own.
  const prepare = () => Object.defineProperty(navigator, "storage", { value: { persist: async () => (globalThis.hasAskedToPersist = true) } });
  return browser.visit({ prepare }, async (tab) => {
    const file = (name, text) => {
      const path = scratch(name);
      writeFileSync(path, text);
      return path;
    };
    const beat = "lengths = [24, 34]\ntimes = [216, 145]\nstrength = 0.5\n";
    const creature = file("a.toml", "nodes = [[0, 40], [30, 40]]\n[[muscles]]\nnodes = [0, 1]\n" + beat);
    const recipe = file("b.toml", 'scene = "creature"\ninput = "a.toml"\nsteps = 7\n');
    await tab.open();
    await tab.pick("Open", [creature, recipe]);
    await tab.digestAt("creature", 7);
    await tab.click("Platform");
    await tab.click("World view");
    await tab.wait("the request", () => tab.page.evaluate(() => globalThis.hasAskedToPersist));
  });
});
