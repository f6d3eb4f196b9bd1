// Writing a model in the page.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { CHROMIUM_ONLY, launch, nativeDigest } from "./harness.js";

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

test("a model that is dropped in, and then edited, has the native digests", () =>
  browser.visit({}, async (tab) => {
    await tab.open("scene=seek&steps=0");
    await tab.drop("sugar.py", readFileSync("lab/language/tests/models/samples/sugarscape.py"));
    await tab.run("some steps", (run) => run.scene === "sugar" && run.step > 3);
    await tab.click("Model text");
    await tab.press("Control+End");
    await tab.page.keyboard.type("class Bee(Agent, count=9):\npass\n", { delay: 60 });
    const edited = await tab.run("the edit", (run) => run.source.includes("\n    pass"));
    await tab.run("more steps", (run) => run.step > edited.step + 3);
    await tab.click("Pause");
    const { digest } = await tab.run("a rest", (run) => !run.playing && run.digest);
    await tab.screenshot("model");
    const saved = await tab.downloaded(() => tab.click("Save run"));
    assert.equal(nativeDigest(saved, "--steps", 0), digest);
    await tab.wait("the address", async () => (await tab.address()).includes("recipe="));
    await tab.page.reload();
    await tab.loaded();
    await tab.run("the model", (run) => run.typed?.includes("class Bee"));
  }));

test("a model takes the data file that is dropped after it, prints it, and keeps it", () =>
  browser.visit({}, async (tab) => {
    await tab.open("scene=seek&steps=0");
    const source = `from biotope import *
TOWNS = read_table("towns.csv")
class Town(Agent, count=len(TOWNS)):
    pass
def setup():
    print(sum(row.people for row in TOWNS), "live here")
`;
    await tab.drop("census.py", source);
    await tab.widget("Line 2");
    await tab.drop("towns.csv", "People;Mayor\r\n1200;Ada\r\n30;Bo\r\n");
    await tab.widget("1230 live here");
    await tab.screenshot("model-data");
    await tab.wait("the address", async () => (await tab.address()).includes("recipe="));
    await tab.reload();
    await tab.widget("1230 live here");
  }));

test("a conflict is mended with a click, and a fault names its line", () =>
  browser.visit({}, async (tab) => {
    await tab.open("scene=seek&steps=0");
    const source = readFileSync("lab/language/tests/models/pitfalls/grass_created.py", "utf8");
    await tab.drop("grass.py", Buffer.from(source));
    await tab.widget("Add @together");
    await tab.screenshot("model-conflict");
    await tab.click("Add @in_turn");
    await tab.run("the fix", (run) => run.source.includes("@in_turn") && run.step > 1);
    await tab.click("Model text");
    await tab.press("Control+End");
    await tab.page.keyboard.type("class Bee(Agent, count=1):\ndef step(self):\nwhile True: pass", { delay: 60 });
    await tab.widget("line 21, column 9");
  }));

test("text that does not compile survives a reload", () =>
  browser.visit({}, async (tab) => {
    await tab.open();
    await tab.click("New model");
    await tab.click("Model text");
    await tab.press("Control+End");
    await tab.page.keyboard.type("x = = 1", { delay: 60 });
    await tab.widget("Line 33");
    await tab.click("Close the editor");
    await tab.press("Escape");
    await tab.page.reload();
    await tab.open();
    await tab.click("my-model.py");
    await tab.run("the text", (run) => run.typed?.endsWith("x = = 1"));
  }));

test("a reload in mid-word shows all that was typed, and another tab sees it too", CHROMIUM_ONLY, () =>
  browser.visit({}, async (tab) => {
    await tab.open();
    const other = await tab.page.context().newPage();
    await other.goto(`${tab.site}?probe`);
    await other.locator("#cover").waitFor({ state: "hidden" });
    await tab.page.bringToFront();
    await tab.click("New model");
    await tab.click("Model text");
    await tab.press("Control+End");
    const line = "x = = a line that is typed without any pause, and that stops in the middle of a wo";
    await tab.page.keyboard.type(line, { delay: 30 });
    await tab.run("the last letter", (run) => run.typed.endsWith(line));
    await tab.reload();
    await tab.run("the text", (run) => run.typed?.endsWith(line));
    await other.bringToFront();
    await other.waitForFunction(() => biotopeProbe.widgets.some(({ label }) => label === "my-model.py"));
  }));
