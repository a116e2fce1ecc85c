// Uses a site that was made without the package in headless Chromium, from file://.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { HOSTILE, onPage, root, section, texts } from "./on-page.js";

const formats = (page) => texts(page, "[data-item] th");

onPage("the matrix answers what renders on all targets, and its link keeps that", "index.html", async (page) => {
  await page.getByLabel("gles-3.0", { exact: true }).check();
  await page.getByLabel("gl-3.3-core", { exact: true }).check();
  await page.getByLabel("Must be").selectOption("renderable");
  await page.getByLabel("on all that I target").check();
  await page.getByLabel("Search").fill("rgba16");
  assert.deepEqual((await formats(page)).sort(), ["GL_RGBA16I", "GL_RGBA16UI"]);
  await page.getByLabel("extensions count").check();
  await page.reload();
  assert.ok((await formats(page)).includes("GL_RGBA16F"));
  assert.deepEqual(await texts(page, "tr:has(a:text-is('GL_RGBA16F')) td"), ["RF", "RF"]);
  assert.deepEqual(await texts(page, "tr:has(a:text-is('GL_RGBA16F')) i"), ["R"]);
});

onPage("the keyboard alone leads to a format, and back to the same search", "index.html", async (page) => {
  await page.keyboard.type("/rgb9");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await page.waitForURL(/GL_RGB9_E5\.html$/);
  await page.goBack();
  assert.deepEqual(await formats(page), ["GL_RGB9_E5"]);
  await page.getByLabel("Search").fill("rgba16f");
  await page.keyboard.press("Enter");
  await page.waitForURL(/GL_RGBA16F\.html$/);
});

onPage("a format that a driver may refuse to render to is not promised", "index.html#on=gl-4.6-core&q=rgb16f", async (page) => {
  assert.deepEqual(await texts(page, "[data-item] td"), ["R?F"]);
  await page.getByLabel("Must be").selectOption("renderable");
  assert.deepEqual(await formats(page), []);
});

onPage("a link with unknown state still gives a page", "index.html#need=zz&on=nothing&q=%", async (page) => {
  assert.equal(await page.locator("#count").textContent(), "nothing matches");
});

onPage("a walked pair shows the port either way round", "diff.html#a=gl-4.3-core&b=gl-4.4-core", async (page) => {
  const stencil = (heading) => section(page, heading).locator("details", { hasText: "GL_STENCIL_INDEX8" }).first();
  await stencil("Accepted only on gl-4.4-core").locator("summary").click();
  assert.equal(await stencil("Accepted only on gl-4.4-core").locator("tr:last-child code").textContent(), "GL_NO_ERROR");
  await page.getByRole("button", { name: "Swap" }).click();
  await stencil("breaks on gl-4.3-core").waitFor();
  await page.reload();
  assert.equal(await page.getByLabel("From").inputValue(), "gl-4.4-core");
  assert.match(await stencil("breaks on gl-4.3-core").textContent(), /needs enable GL_ARB_texture_stencil8/);
});

onPage("a port has the command's entries in its order, and fits a phone", "diff.html#a=gl-4.6-core&b=gles-3.0", async (page) => {
  const printed = spawnSync(process.env.GLVERDICT, ["diff", "gl-4.6", "gles-3.0", "--all", "--format", "json"], { encoding: "utf8" });
  const headlines = printed.stdout.trim().split("\n").map((line) => JSON.parse(line).headline);
  await page.locator(".entry").first().waitFor();
  assert.deepEqual(await texts(page, ".entry > summary"), headlines);
  await page.locator("details").evaluateAll((all) => all.forEach((own) => (own.open = true)));
  const tooWide = () =>
    page.locator("html, summary, pre").evaluateAll((all) => all.filter((own) => own.scrollWidth > own.clientWidth + 1).length);
  assert.equal(await tooWide(), 0);
  await page.goto(`${root}function/glGetTexImage.html`);
  assert.match(await page.locator("main").textContent(), /instead: attach the texture, or each of its layers,/);
  assert.equal(await tooWide(), 0);
}, { viewport: { width: 360, height: 720 } });

onPage("any other pair shows tables and example calls", "diff.html#a=gl-1.1&b=gles-3.2", async (page) => {
  await section(page, "Accepted only on gles-3.2").locator("summary", { hasText: "power of two" }).first().waitFor();
  assert.match(await page.locator("details", { hasText: "Functions" }).first().textContent(), /glTexStorage2D/);
  await page.getByLabel("Search").fill("no such words");
  assert.deepEqual(await texts(page, "h2"), []);
});

onPage("a user's text stays text", "diff.html#a=gles-3.0", async (page) => {
  await page.getByLabel("To").selectOption(HOSTILE);
  // A reload would cut off the pair's file, which counts as a failed request.
  await page.getByRole("heading", { name: "Refused with different codes" }).waitFor();
  await page.reload();
  assert.equal(await page.getByLabel("To").inputValue(), HOSTILE);
  assert.match(await section(page, "Refused with different codes").textContent(), /<img src=x onerror=alert\(4\)>/);
  for (const path of ["index.html", "format/GL_RGBA8.html", "rule/cube-face-not-square.html"]) {
    await page.goto(root + path);
    assert.ok((await page.locator("main").textContent()).includes(HOSTILE), path);
    assert.equal(await page.locator("img, main script").count(), 0, path);
  }
});

onPage("rules and errata can be searched", "rules.html#q=cube+square", async (page) => {
  assert.ok((await formats(page)).includes("cube-face-not-square"));
  assert.ok(!(await formats(page)).includes("level-negative"));
  await page.goto(`${root}errata.html#q=GL_RGBA2`);
  assert.equal((await texts(page, "[data-item]")).length, 1);
});

onPage("the theme follows the system until it is switched", "index.html", async (page) => {
  const isDark = () => page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]) < 64);
  assert.ok(await isDark());
  await page.getByRole("button", { name: "Light or dark" }).click();
  await page.getByRole("link", { name: "Rules" }).click();
  await page.waitForURL(/rules\.html$/);
  assert.ok(!(await isDark()));
}, { colorScheme: "dark" });

onPage("the playground says how to get the engine", "playground.html", async (page) => {
  assert.match(await page.locator("main").textContent(), /--package/);
});
