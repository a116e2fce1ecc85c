// What the tests of a site share. SITE is its folder, made with `--profile hostile.toml`; CHROMIUM is
// the browser, and GLVERDICT the command. Expected answers are the specifications'.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const HOSTILE = `"><img src=x onerror=alert(1)>&a=b #'`;
export const root = pathToFileURL(`${process.env.SITE}/`).href;
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
after(() => browser.close());

/** A test on one page, which fails on a script error, a dialog, or a request that leaves the site. */
export function onPage(name, path, steps, options = {}) {
  test(name, async () => {
    const page = await browser.newPage({ offline: true, ...options });
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
    page.on("requestfailed", (request) => faults.push(request.url()));
    page.on("request", (request) => request.url().startsWith(root) || request.url().startsWith("blob:") || faults.push(request.url()));
    await page.goto(root + path);
    await steps(page);
    await page.close();
    assert.deepEqual(faults, []);
  });
}

export const texts = (page, selector) => page.locator(selector).filter({ visible: true }).allTextContents();
export const section = (page, heading) => page.locator("section", { has: page.getByRole("heading", { name: heading }) });
