// Chromium, driven by Playwright.

import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";

export async function launch(timeout) {
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"],
  });
  return {
    /** Opens a tab with a profile of its own. `prepare` runs in each page before its scripts. */
    async open(host, { prepare, ...options }) {
      const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"], ...options });
      context.setDefaultTimeout(timeout);
      if (prepare) await context.addInitScript(prepare);
      const [page, faults] = [await context.newPage(), []];
      context.on("request", (request) => request.url().includes(host.origin) || faults.push(request.url()));
      page.on("pageerror", (error) => faults.push(error.message));
      return {
        page,
        /** The uncaught errors, and the requests to other hosts. */
        faults: async () => faults,
        /** Answers the file picker that `cause` opens. */
        async pick(cause, files) {
          const [chooser] = await Promise.all([page.waitForEvent("filechooser"), cause()]);
          await chooser.setFiles(files);
        },
        /** Saves the download that `cause` starts, at the path that `pathFor` gives for its name. */
        async download(cause, pathFor) {
          const [download] = await Promise.all([page.waitForEvent("download"), cause()]);
          const path = pathFor(download.suggestedFilename());
          await download.saveAs(path);
          return path;
        },
        readClipboard: () => page.evaluate(() => navigator.clipboard.readText()),
        writeClipboard: (text) => page.evaluate((text) => navigator.clipboard.writeText(text), text),
        close: () => context.close(),
      };
    },
    close: () => browser.close(),
  };
}
