// A game that is built for the web runs a model from its assets, and gets the lab's digest.

import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { launch, native } from "./harness.js";

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

const PAGE = '<script type="module">import start from "./biotope.js"; start();</script>';
const SITE = process.env.BIOTOPE_GAME_SITE;

for (const [model, classes] of [
  ["foragers", ["forager", "food"]],
  ["flappy", ["bird", "pipe"]],
  ["sugarscape", ["forager"]],
]) {
  test(`${model} runs in a game`, () =>
    browser.visit({ site: "game" }, async (tab) => {
      copyFileSync(`assets/models/${model}.py`, join(SITE, "model.py"));
      copyFileSync("assets/models/sugar-hills.asc", join(SITE, "sugar-hills.asc"));
      await tab.page.goto(`${tab.site}?html=${encodeURIComponent(PAGE)}`);
      const report = await tab.wait("the game's report", () => tab.page.evaluate(() => globalThis.report));
      const { digest, metrics } = JSON.parse(native("run", model, "--seed", 3, "--steps", 40, "--json"));
      const agents = classes.reduce((total, name) => total + metrics[name], 0);
      assert.equal(report, `${agents} entities, digest ${digest}`);
    }));
}
