// The Python package's widget in a real JupyterLab. `scripts/test-install notebook` runs this with that of a fresh
// environment on the path.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

const CELLS = [
  "import biotope",
  `%%biotope outbreak\n${readFileSync("tests/fixtures/experiments/sir.py", "utf8")}`,
  'run = biotope.load("wolf-sheep")\nrun',
];

/** Starts JupyterLab on a free port, with a notebook of these cells, and gives the process and the notebook's address. */
async function startLab(cells) {
  const [folder, token] = [mkdtempSync(join(tmpdir(), "biotope-notebook-")), randomUUID()];
  const code = (source) => ({ cell_type: "code", source, metadata: {}, outputs: [], execution_count: null });
  const metadata = { kernelspec: { name: "python3", display_name: "Python 3" } };
  writeFileSync(join(folder, "n.ipynb"), JSON.stringify({ nbformat: 4, nbformat_minor: 4, metadata, cells: cells.map(code) }));
  const options = ["--no-browser", "--ip=127.0.0.1", "--port=0", `--IdentityProvider.token=${token}`, "--LabApp.expose_app_in_browser=True"];
  options.push("--LabApp.news_url=None", "--LabApp.extension_manager=readonly", "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate");
  if (process.getuid?.() === 0) options.push("--allow-root");
  const own = { JUPYTER_RUNTIME_DIR: folder, JUPYTER_CONFIG_DIR: folder, JUPYTER_DATA_DIR: folder, IPYTHONDIR: folder };
  const server = spawn("jupyter-lab", options, { cwd: folder, env: { ...process.env, ...own }, stdio: "ignore" });
  const record = join(folder, `jpserver-${server.pid}.json`);
  while (!existsSync(record) || !readFileSync(record, "utf8").endsWith("}")) {
    assert.equal(server.exitCode, null, "JupyterLab has ended");
    await sleep(200);
  }
  return { server, address: `${JSON.parse(readFileSync(record, "utf8")).url}doc/tree/n.ipynb?token=${token}` };
}

test("a run plays, steps and takes its sliders in JupyterLab", async (context) => {
  const { server, address } = await startLab([...CELLS, 'print("now", run.steps, run.params["regrowth"])']);
  context.after(() => server.kill());
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });
  context.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1280, height: 2000 } });
  page.setDefaultTimeout(120_000);
  await page.goto(address);
  await page.waitForFunction(() => window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === "idle");
  const perform = (name) => page.evaluate((own) => window.jupyterapp.commands.execute(`notebook:${own}`), name);
  await perform("run-all-cells");

  const widget = page.locator(".biotope").nth(1);
  const steps = async () => Number((await widget.locator(".buttons span").textContent()).replace(/\D/g, ""));
  const firstPicture = await widget.locator("img").getAttribute("src");
  await widget.getByRole("button", { name: "Step" }).click();
  await widget.getByText("step 1", { exact: true }).waitFor();
  assert.notEqual(await widget.locator("img").getAttribute("src"), firstPicture);
  assert.ok(await widget.locator("img").evaluate((image) => image.decode().then(() => image.naturalWidth > 0)));

  await widget.getByRole("button", { name: "Play" }).click();
  await widget.locator("label", { hasText: "regrowth" }).locator("input").fill("500");
  while ((await steps()) < 40) await sleep(100);
  await widget.getByRole("button", { name: "Pause" }).click();
  await sleep(3000);
  const regrowth = await widget.locator("label", { hasText: "regrowth" }).locator("output").textContent();
  assert.notEqual(regrowth, await page.getByText(/^now 0 /).textContent().then((text) => text.trim().split(" ")[2]));
  await page.locator(".jp-CodeCell .cm-content", { hasText: 'print("now"' }).click();
  await perform("run-cell");
  await page.getByText(`now ${await steps()} ${regrowth}`).waitFor();
  mkdirSync("dist/web-screenshots", { recursive: true });
  await page.screenshot({ path: "dist/web-screenshots/notebook.png" });
});
