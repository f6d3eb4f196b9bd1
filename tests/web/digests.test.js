// The browser computes the same bits as the native program.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { after, before, test } from "node:test";
import { launch, native, nativeDigest } from "./harness.js";

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

const scenes = JSON.parse(native("list", "--json")).map((scene) => scene.id);
const SMALL = { viewport: { width: 320, height: 240 } };

test("every scene has the native digest at step 100, and its main parameters in view", () =>
  browser.visit({}, async (tab) => {
    for (const scene of scenes) {
      await tab.open(`scene=${scene}&seed=7&steps=100`);
      assert.equal(await tab.digestAt(scene, 100), nativeDigest(scene, "--seed", 7, "--steps", 100), scene);
      // The presets' heading follows the main parameters.
      const { widgets, scale } = await tab.report();
      assert.ok(widgets.find(({ label }) => label === "Presets").pixels[1] / scale < 720, `${scene}'s main parameters are in view`);
      await tab.screenshot(`scene-${scene}`);
    }
  }));

test("so has every preset", () =>
  browser.visit(SMALL, async (tab) => {
    // Neighbours differ in their steps, so that the last one's digest is never taken for the next one's.
    let count = 0;
    for (const scene of scenes) {
      for (const preset of JSON.parse(native("describe", scene, "--json")).presets) {
        const steps = (/million/.test(preset) ? 2 : 10) + (count++ % 2);
        await tab.open(`scene=${scene}&preset=${preset}&steps=${steps}`);
        const expected = nativeDigest(scene, "--preset", preset, "--steps", steps);
        assert.equal(await tab.digestAt(scene, steps), expected, `${scene} ${preset}`);
      }
    }
  }));

test("each scene's saved run resumes here, and what is saved here resumes natively", () =>
  browser.visit(SMALL, async (tab) => {
    await tab.open(`scene=${scenes.at(-1)}&steps=0`);
    const fixtures = readdirSync("tests/fixtures");
    for (const scene of scenes.filter((scene) => fixtures.includes(`${scene}-v1.biotope`))) {
      const fixture = `tests/fixtures/${scene}-v1.biotope`;
      await tab.drop(`${scene}.biotope`, readFileSync(fixture));
      assert.equal(await tab.digestAt(scene, 30), nativeDigest(fixture, "--steps", 0), scene);
      await tab.page.keyboard.press(".");
      await tab.digestAt(scene, 31);
      const saved = await tab.downloaded(() => tab.page.keyboard.press("Control+s"));
      assert.equal(nativeDigest(saved, "--steps", 9), nativeDigest(fixture, "--steps", 10), scene);
    }
  }));
