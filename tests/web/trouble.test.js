// Runs that misbehave, and browsers that lack something.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { CHROMIUM_ONLY, launch, nativeDigest } from "./harness.js";

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

test("a panic and a full memory end the run with a message, and the page goes on", () =>
  browser.visit({ site: "frail" }, async (tab) => {
    await tab.open("scene=hoards");
    await tab.widget("the scene hoards crashed: it ran out of memory");
    await tab.open("scene=crashes");
    await tab.widget("the scene crashes crashed: out of cheese (at tests/web/frail/main.rs:");
    await tab.screenshot("crash");
    await tab.click("Sweep");
    await tab.click("Run sweep");
    await tab.widget("the sweep ended at run 0: out of cheese");
    await tab.click("From step value");
    await tab.enter("1000000");
    await tab.click("Start again");
    await tab.click("Play");
    await tab.run("it to go on", (run) => run.step > 10);
  }));

test("an endless step says how far it has got, and can be cancelled without losing the run", () =>
  browser.visit({ site: "frail" }, async (tab) => {
    await tab.open("scene=hangs");
    await tab.widget("Still thinking");
    await tab.screenshot("slow-step");
    await tab.click("Cancel");
    await tab.click("From step", 0.9);
    await tab.digestAt("hangs", 5);
    await tab.press(".");
    await tab.digestAt("hangs", 6);
  }));

test("a leap of Life that would take for ever can be cancelled", () =>
  browser.visit({}, async (tab) => {
    await tab.open("scene=life&set=rule=B3/S23:T2000,2000&set=soup_size=2000&set=step_size=1000000000");
    await tab.click("Cancel");
    await tab.wait("the offer to go", async () => !(await tab.report()).widgets.some(({ label }) => label === "Cancel"));
    await tab.open("scene=seek&steps=5");
    assert.equal(await tab.digestAt("seek", 5), nativeDigest("seek", "--steps", 5));
  }));

test("a forbidden store gives a message, and the lab works", () => {
  const prepare = () =>
    Object.defineProperty(globalThis, "indexedDB", {
      get() {
        throw new DOMException("denied", "SecurityError");
      },
    });
  return browser.visit({ prepare }, async (tab) => {
    await tab.open("scene=seek&steps=5");
    await tab.digestAt("seek", 5);
    await tab.widget("does not let the page store anything");
  });
});

test("a full store gives a message", CHROMIUM_ONLY, () =>
  browser.visit({}, async (tab) => {
    const session = await tab.page.context().newCDPSession(tab.page);
    await session.send("Storage.overrideQuotaForOrigin", { origin: new URL(tab.site).origin, quotaSize: 30_000 });
    await tab.open("scene=flocking&set=count=20000&steps=0");
    await tab.click("Add obstacle");
    await tab.click("World view");
    await tab.widget("storage is full");
  }));

test("a forbidden clipboard shows the link instead", () =>
  browser.visit({ prepare: () => delete Navigator.prototype.clipboard }, async (tab) => {
    await tab.open("scene=seek&steps=5");
    await tab.digestAt("seek", 5);
    await tab.click("Share");
    await tab.click("Copy link");
    await tab.shows(/You can copy it from here/);
    const link = await tab.page.evaluate(() => document.getElementById("copied").value);
    assert.equal(nativeDigest(link), nativeDigest("seek", "--steps", 5));
  }));

test("the page says what the browser lacks", async () => {
  const lacks = {
    WebGL2: () => (HTMLCanvasElement.prototype.getContext = () => null),
    "WebAssembly SIMD": () => (WebAssembly.validate = () => false),
    "WebAssembly,": () => delete globalThis.WebAssembly,
    "Web Workers": () => delete globalThis.Worker,
  };
  for (const [lack, prepare] of Object.entries(lacks)) {
    await browser.visit({ prepare }, async (tab) => {
      await tab.page.goto(tab.site);
      await tab.shows(new RegExp(`Biotope needs ${lack}`));
    });
  }
});

test("the page shows its progress, and a download that fails", CHROMIUM_ONLY, () =>
  browser.visit({}, async (tab) => {
    const session = await tab.page.context().newCDPSession(tab.page);
    const slow = { offline: false, latency: 0, downloadThroughput: 4e6, uploadThroughput: -1 };
    await session.send("Network.emulateNetworkConditions", slow);
    await tab.page.goto(tab.site);
    await tab.shows(/Loading… [1-8]\d%/);
    await tab.screenshot("loading");
    tab.host.allow = (path) => !path.endsWith(".wasm");
    await tab.page.reload();
    await tab.shows(/the server answered 404/);
  }));
