// Links, the history, and frames in other pages.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { deflateSync } from "node:zlib";
import { CHROMIUM_ONLY, launch, nativeDigest } from "./harness.js";

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

const packed = (recipe) => `recipe=${deflateSync(recipe).toString("base64url")}`;

test("a copied link gives what was on screen, here and natively", () =>
  browser.visit({}, async (tab) => {
    await tab.open("scene=flocking&seed=7&preset=reef&set=cohesion=2&steps=100");
    const flags = ["--seed", 7, "--preset", "reef", "--set", "cohesion=2"];
    assert.equal(await tab.digestAt("flocking", 100), nativeDigest("flocking", ...flags, "--steps", 100));
    await tab.click("Add obstacle");
    await tab.click("World view");
    await tab.input(() => tab.page.mouse.wheel(0, -200));
    await tab.press(".");
    const digest = await tab.digestAt("flocking", 101);
    assert.notEqual(digest, nativeDigest("flocking", ...flags, "--steps", 101));
    await tab.click("Share");
    await tab.click("Copy link");
    await tab.widget("Copied the link");
    const [link, { visible }] = [await tab.clipboard(), await tab.run("the view")];
    assert.ok(link.startsWith(`${tab.site}#recipe=`));
    assert.equal(nativeDigest(link), digest);

    await tab.open(link.split("#")[1]);
    await tab.reload();
    assert.equal(await tab.digestAt("flocking", 101), digest);
    const again = (await tab.run("the view")).visible.flat();
    visible.flat().forEach((edge, index) => assert.ok(Math.abs(edge - again[index]) < 1, `${visible} ${again}`));
  }));

test("back and forward go through the menu and the scenes", () =>
  browser.visit({}, async (tab) => {
    await tab.open();
    await tab.click("1. Seek");
    await tab.click("Next: Wander");
    const isAt = (scene) => tab.wait(scene, () => tab.page.evaluate((scene) => document.body.dataset.scene === scene, scene));
    for (const [way, scene] of [[0, "wander"], [-1, "seek"], [-1, undefined], [1, "seek"], [1, "wander"]]) {
      if (way) await tab.page.evaluate((way) => history.go(way), way);
      await isAt(scene);
      assert.equal(await tab.page.evaluate(() => location.hash), scene ? `#scene=${scene}` : "");
    }
  }));

test("a bad link gives a message and the menu", () =>
  browser.visit({}, async (tab) => {
    const whole = packed('scene = "seek"\nsteps = 2\n');
    const links = [
      [whole.slice(0, -6), "damaged or cut short"],
      ["scene=flokking", "did you mean 'flocking'"],
      [packed(" ".repeat(200 << 20)), "larger than 8 MiB"],
      ["scene=flocking&set=count=5000000", "from 0 to 1000000"],
      [packed('scene = "life"\ninput = "/configuration/settings.toml"'), "not name a file"],
      ["scene=<img src=x onerror=alert(1)>", "'<img src=x onerror=alert(1)>'"],
    ];
    for (const [fragment, reason] of links) {
      await tab.open(fragment);
      await tab.widget(reason);
      await tab.widget("Search scenes");
      assert.deepEqual(await tab.page.evaluate(() => [{ ...document.body.dataset }, document.images.length]), [{}, 1]);
    }
    await tab.screenshot("bad-link");
    await tab.open("scene=flokking&embed");
    await tab.widget("did you mean 'flocking'");
    assert.ok(!(await tab.report()).widgets.some(({ label }) => label === "Search scenes"), "a frame shows no menu");
    await tab.open(whole);
    await tab.digestAt("seek", 2);
  }));

test("the embed code plays in a lesson, with the sliders that it sets", CHROMIUM_ONLY, () =>
  browser.visit({}, async (tab) => {
    await tab.open("scene=flocking&set=fear=2");
    await tab.click("Share");
    await tab.click("Copy embed code");
    await tab.widget("Copied the code");
    const code = (await tab.clipboard()).replace("#", "?probe#");
    const lesson = `<body style="margin:0;height:3000px">${code}<h1>A lesson</h1>`;
    await tab.page.goto(`${new URL(tab.site).origin}/lesson.html?html=${encodeURIComponent(lesson)}`);
    const entries = await tab.page.evaluate(() => history.length);
    tab.frame = await tab.wait("the frame", () => tab.page.frames()[1]);
    await tab.wait("the frame's page", () => tab.frame.url().includes("embed"));
    await tab.loaded();
    await tab.click("Fear", 0.9);
    await tab.run("the change", (run) => run.params.fear > 2 && run.step > 0);
    await tab.widget("Separation");
    assert.ok(!(await tab.report()).widgets.some(({ label }) => label === "Share"));
    await tab.screenshot("embed");
    await tab.page.mouse.move(300, 100);
    await tab.page.mouse.wheel(0, 50);
    await tab.wait("the lesson to scroll", () => tab.page.evaluate(() => scrollY > 0));
    assert.equal(await tab.page.evaluate(() => history.length), entries);
    await tab.press("c");
    await tab.page.keyboard.press("PageDown");
    await tab.wait("PageDown to scroll", () => tab.page.evaluate(() => scrollY > 200));
    assert.equal((await tab.run("the run")).side, 0, "C does not compare");
  }));

test("the embed code holds what was added to the scene, and plays on from there", () =>
  browser.visit({}, async (tab) => {
    await tab.open("scene=flocking&set=count=50&steps=300");
    await tab.digestAt("flocking", 300);
    await tab.click("Add obstacle");
    await tab.click("World view");
    await tab.run("the obstacle", (run) => run.handles === 1);
    await tab.click("Share");
    await tab.click("Copy embed code");
    await tab.widget("Copied the code");
    await tab.open((await tab.clipboard()).match(/#([^"]*)/)[1].replaceAll("&amp;", "&"));
    await tab.widget("Open in Biotope");
    await tab.run("the obstacle, in play", (run) => run.handles === 1 && run.playing && run.step > 305);
  }));
