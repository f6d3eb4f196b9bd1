// What the second release kept in a browser's store still opens. `store.json` holds that store's records, and the
// digests that the release showed.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { launch, nativeDigest, scratch } from "./harness.js";

const { records, digests, typed } = JSON.parse(readFileSync("tests/fixtures/second-release/store.json", "utf8"));

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

/** Runs in the page. It makes the database as the release did. */
function fillStore(records) {
  return new Promise((resolve) => {
    const opening = indexedDB.open("biotope", 1);
    opening.onupgradeneeded = () => {
      const table = opening.result.createObjectStore("files", { keyPath: "path" });
      for (const { path, time, base64 } of records) {
        table.put({ path, time, bytes: Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)) });
      }
    };
    opening.onsuccess = () => resolve(opening.result.close());
  });
}

test("the settings, presets, autosaves and models of the second release's store open", () =>
  browser.visit({}, async (tab) => {
    await tab.page.goto(`${tab.site}?html=empty`);
    await tab.page.evaluate(fillStore, records);
    await tab.open();
    await tab.click("Game of Life, step 0");
    assert.equal(await tab.digestAt("life", 0), digests.life);
    await tab.press("Escape");
    await tab.click("shoal, step 30");
    // A model's numbers are widened when it is opened, so its digest is not the release's.
    const saved = scratch("shoal.biotope");
    writeFileSync(saved, Buffer.from(records.find(({ path }) => path.endsWith("shoal.biotope")).base64, "base64"));
    assert.equal(await tab.digestAt("shoal", 30), nativeDigest(saved, "--steps", 0));
    await tab.press("Escape");
    await tab.click("shoal.py");
    await tab.run("what was typed", (run) => run.typed === typed);
    await tab.open("scene=seek");
    await tab.click("Quick");
    await tab.run("the preset", (run) => run.params.max_speed === 7);
    const settings = await tab.page.evaluate(() => new TextDecoder().decode(biotopeHost.readFile("/configuration/settings.toml")));
    assert.match(settings, /light/);
  }));
