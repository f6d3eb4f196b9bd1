// Fingers and keyboards, as people use them.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { launch, PHONE } from "./harness.js";

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

const keyboardIsUp = (tab) => tab.wait("the keyboard", () => tab.page.evaluate(() => document.activeElement.id === "keyboard"));

test("after a rest, a tap counts and a turned phone gets a new layout", () =>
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

test("a swipe that begins on a slider scrolls, and a sideways drag sets it", () =>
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

test("an on-screen keyboard types, corrects a word and presses Enter", () =>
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

test("on a desktop's user agent, a tap puts the caret in the editor, and keys and AltGr type there", () =>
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
