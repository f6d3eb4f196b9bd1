// The lab's instruments and files, used as a person does.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { CHROMIUM_ONLY, PHONE, launch, native, nativeDigest, scratch } from "./harness.js";

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

const GLIDER = "x = 3, y = 3, rule = B3/S23\nbo$2bo$3o!\n";

test("the menu searches, jumps to a topic, and leads a learner on", () =>
  browser.visit({}, async (tab) => {
    await tab.open();
    await tab.click("Go to Creatures");
    await tab.widget("Open Draw a creature");
    await tab.click("Go to Highlights");
    await tab.click("1. Seek");
    await tab.click("Next: Wander");
    await tab.run("wander", (run) => run.scene === "wander" && run.step > 0);
    await tab.press("Escape");
    await tab.screenshot("menu");
    await tab.click("Search scenes");
    await tab.enter("boids");
    await tab.run("flocking", (run) => run.scene === "flocking");
  }));

test("a slider, the timeline and a comparison give the native digests", () =>
  browser.visit({}, async (tab) => {
    await tab.open("scene=flocking&steps=40");
    const first = await tab.digestAt("flocking", 40);
    await tab.click("Compare");
    await tab.click("Separation", 0.9);
    const { separation } = (await tab.run("the change", (run) => run.params.separation > 3)).params;
    await tab.press(".");
    const { digests } = await tab.run("step 41", (run) => run.step === 41 && run.digests.length === 2);
    const changed = nativeDigest("flocking", "--steps", 41, "--do", `40 set separation=${separation}`);
    assert.deepEqual(digests, [nativeDigest("flocking", "--steps", 41), changed]);
    await tab.screenshot("compare");
    await tab.press(",");
    await tab.digestAt("flocking", 40);
    assert.equal((await tab.run("both sides")).digests[0], first);
    await tab.click("Timeline", 0.5);
    const { step, digest } = await tab.run("the middle", (run) => run.step < 30 && run.digest);
    assert.equal(digest, nativeDigest("flocking", "--steps", step));
  }));

test("a sweep's table is the native one, and a stopped sweep goes on after a reload", () =>
  browser.visit({}, async (tab) => {
    await tab.open("scene=vicsek&steps=0");
    await tab.click("Sweep");
    await tab.click("Run sweep");
    await tab.stored(/sweeps/);
    await tab.wait("a row", async () => !(await tab.widget(" of ")).label.startsWith("0 "));
    await tab.reload();
    await tab.click("Sweep");
    await tab.click("Run sweep");
    await tab.widget(" runs");
    await tab.screenshot("sweep");
    const table = await tab.download("Export", "Export runs");
    await tab.click("Export");
    await tab.click("Copy the sweep's command");
    await tab.widget("Copied the command");
    const expected = scratch("expected.csv");
    native(...(await tab.clipboard()).split(" ").slice(1), "--out", expected);
    assert.equal(readFileSync(table, "utf8"), readFileSync(expected, "utf8"));

    await tab.click("Vary values");
    await tab.enter("0:5:0.0005");
    await tab.click("Run sweep");
    await tab.click("Stop sweep");
    await tab.widget("Run sweep");
  }));

test("files come in by picker, drop and paste, and go out as downloads", () =>
  browser.visit({}, async (tab) => {
    const [pattern, recipe] = [scratch("glider.rle"), scratch("glide.toml")];
    writeFileSync(pattern, GLIDER);
    writeFileSync(recipe, 'scene = "life"\ninput = "glider.rle"\nsteps = 8\n');
    await tab.open();
    await tab.pick("Open", [pattern, recipe]);
    const digest = await tab.digestAt("life", 8);
    assert.equal(digest, nativeDigest(pattern, "--steps", 8));
    const picture = await tab.download("Share", "Export picture", "Download life-8.png");
    assert.equal(nativeDigest(picture), digest);

    await tab.drop("notes.rle", "x = 3, y = oops");
    await tab.widget("notes.rle: ");
    assert.equal(await tab.digestAt("life", 8), digest);
    await tab.paste('scene = "seek"\nsteps = 3\n');
    await tab.digestAt("seek", 3);
    await tab.drop("image.png", readFileSync(picture), "paste");
    assert.equal(await tab.digestAt("life", 8), digest);
    await tab.paste(GLIDER);
    await tab.run("more cells", (run) => run.digest && run.digest !== digest);

    await tab.open("scene=flocking");
    await tab.run("flocking", (run) => run.scene === "flocking" && run.step > 0);
    await tab.click("Record a GIF");
    await tab.widget("Stop 0:02");
    const movie = readFileSync(await tab.download("Stop 0:"));
    assert.ok(movie.subarray(0, 6).toString() === "GIF89a" && movie.length > 20_000);
  }));

test("a rule file comes with its pattern or before it, and a missing one is named", () =>
  browser.visit({}, async (tab) => {
    const pattern = scratch("drift.rle");
    const [rule, recipe] = ["Drift.rule", "drift.toml"].map((name) => pattern.replace(/drift\.rle$/, name));
    const table = "@RULE Drift\n@TABLE\nn_states:3\nneighborhood:oneDimensional\nsymmetries:none\n0202\n2001\n2101\n";
    const cells = "x = 1, y = 1, rule = Drift\nB!\n";
    writeFileSync(rule, table);
    writeFileSync(pattern, cells);
    writeFileSync(recipe, 'scene = "life"\ninput = "drift.rle"\nsteps = 8\n');
    await tab.open("scene=life&steps=0");
    await tab.digestAt("life", 0);
    await tab.drop("drift.rle", cells);
    await tab.widget("drift.rle: 'Drift' is not built in");
    await tab.drop("Drift.rule", table);
    await tab.run("the rule", (run) => run.params.rule === "Drift");
    await tab.drop("drift.rle", cells);
    await tab.run("the pattern", (run) => run.params.pattern === "File");

    await tab.open();
    await tab.pick("Open", [rule, pattern, recipe]);
    assert.equal(await tab.digestAt("life", 8), nativeDigest(pattern, "--steps", 8));
    const picture = await tab.download("Share", "Export picture", "Download life-8.png");
    assert.equal(nativeDigest(picture), nativeDigest(pattern, "--steps", 8));
  }));

test("the theme, a preset, the parameters and a drawing outlast a reload", () =>
  browser.visit({}, async (tab) => {
    await tab.open("scene=seek&set=max_speed=7&steps=1");
    await tab.click("Dark or light");
    await tab.click("+ Keep");
    await tab.enter("Quick");
    await tab.stored(/Quick/);
    await tab.open("scene=life&set=pattern=Empty&steps=0");
    const blank = await tab.digestAt("life", 0);
    await tab.click("Draw");
    await tab.drag([300, 300], [400, 320], [500, 300]);
    await tab.rest();
    const drawn = (await tab.run("the stroke", (run) => run.digest && run.digest !== blank)).digest;
    await tab.press("Escape");
    // The stroke's end is saved within two seconds of its start.
    await tab.rest();
    await tab.stored(/autosaves/);

    await tab.reload();
    await tab.screenshot("light-menu");
    await tab.click("Game of Life, step 0");
    assert.equal(await tab.digestAt("life", 0), drawn);
    await tab.open("scene=seek");
    await tab.click("Quick");
    await tab.wait("the address", async () => (await tab.address()).endsWith("#scene=seek&set=max_speed=7"));
    await tab.reload();
    await tab.run("the speed", (run) => run.params.max_speed === 7);
    const settings = await tab.page.evaluate(() => new TextDecoder().decode(biotopeHost.readFile("/configuration/settings.toml")));
    assert.match(settings, /light/);
  }));

test("on a phone, fingers pan, pinch and use a tool", CHROMIUM_ONLY, () =>
  browser.visit({ ...PHONE, deviceScaleFactor: 2 }, async (tab) => {
    await tab.open();
    assert.ok((await tab.widget("Search scenes")).edges[2] > 350, "the page fills the phone's width");
    await tab.screenshot("phone-menu");
    await tab.open("scene=life&steps=20");
    const digest = await tab.digestAt("life", 20);
    const view = async () => {
      const [[left], [right]] = (await tab.run("a view", (run) => run.visible)).visible;
      return right - left;
    };
    const [x, y] = await tab.across("World view");
    const width = await view();
    await tab.tap("Draw");
    await tab.touch([[x - 20, y]], ...[20, 30, 40].map((reach) => [[x - reach, y], [x + reach, y]]));
    await tab.wait("twice the size", async () => Math.abs(width / (await view()) - 2) < 0.1);
    assert.equal(await tab.digestAt("life", 20), digest, "a pinch draws nothing");
    await tab.touch([[x - 60, y]], [[x, y + 20]], [[x + 60, y]]);
    await tab.run("the stroke", (run) => run.digest && run.digest !== digest);
    await tab.screenshot("phone-scene");

    await tab.open("scene=walls&steps=1");
    await tab.digestAt("walls", 1);
    const left = async () => (await tab.run("a view")).visible[0][0];
    const before = await left();
    await tab.touch([[x, y]], [[x + 30, y]], [[x + 80, y]]);
    await tab.wait("the view to move", async () => (await left()) < before - 50);

    await tab.open("scene=murmuration&steps=5&orbit=0,-10");
    await tab.digestAt("murmuration", 5);
    await tab.touch([[x, y]], [[x + 30, y]], [[x + 80, y]]);
    await tab.run("one finger to orbit", (run) => run.orbit[0] < -10 && run.orbit[1] === -10);
    const [sky, turned] = [await view(), (await tab.run("an orbit")).orbit];
    await tab.touch([[x - 20, y]], ...[20, 30, 40].map((reach) => [[x - reach, y], [x + reach, y]]));
    await tab.wait("two to zoom", async () => Math.abs(sky / (await view()) - 2) < 0.1);
    assert.deepEqual((await tab.run("an orbit")).orbit, turned);
    await tab.screenshot("phone-murmuration");
  }));
