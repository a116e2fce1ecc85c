// Uses a site that was made with the package in headless Chromium, from file://.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { HOSTILE, onPage, texts } from "./on-page.js";

const at = (code, ...profiles) => `playground.html#${new URLSearchParams([["code", code], ...profiles.map((name) => ["on", name])])}`;
const shows = (page, text) => page.locator("#verdicts[aria-busy=false]", { hasText: text }).waitFor();
const heads = (page) => texts(page, ".verdict > p:first-child");
const STORAGE = "glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 4096, 4096);";

onPage("the keyboard alone gets verdicts and a fix, and the link keeps them", "playground.html", async (page) => {
  await shows(page, "GL_BGRA");
  await page.getByLabel("Code or error message").focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type("gl.texImage2D(gl.TEXTURE_2D, 0, gl.RED, 4, 4, 0, gl.RED, gl.UNSIGNED_BYTE, null);");
  await page.getByLabel("gles-3.0", { exact: true }).focus();
  await page.keyboard.press("Space");
  await page.waitForURL((url) => !url.hash.includes("gles-3.0"));
  await page.reload();
  await shows(page, "R8");
  const [refused, taken] = await heads(page);
  assert.match(refused, /^GL_INVALID_(VALUE|OPERATION) on webgl-2$/);
  assert.match(taken, /^no error.* on gl-3.3-core, gl-4.6-core$/);
});

onPage("a logged error gets its rule", at("GL_INVALID_VALUE in glTexImage2D(level=-1)", "gles-3.0"), async (page) => {
  await shows(page, "level-negative");
});

const LISTING = "GL_VERSION: OpenGL ES 3.0 Phone\r\nGL_RENDERER: Phone\r\nGL_EXTENSIONS:\r\n    GL_EXT_texture_norm16\r\n";
for (const [encoding, start] of [["utf8", ""], ["utf8", "\ufeff"], ["utf16le", "\ufeff"]]) {
  const code = "glTexStorage2D(GL_TEXTURE_2D, 1, GL_R16_EXT, 4, 4);";
  onPage(`a device's file in ${encoding}${start && " with a mark"} is judged too`, at(code, "gles-3.0"), async (page) => {
    await page.locator("#device-file").setInputFiles({ name: "phone.txt", mimeType: "text/plain", buffer: Buffer.from(start + LISTING, encoding) });
    await shows(page, "your device");
    const [refused, taken] = await heads(page);
    assert.equal(refused, "GL_INVALID_ENUM on gles-3.0");
    assert.match(taken, /^no error.* on your device$/);
  });
}

onPage("a listing that is none is refused in words", `${at(STORAGE, "gles-3.0")}&device=nonsense`, async (page) => {
  await page.locator("#status", { hasText: "Cannot be read" }).waitFor();
  assert.deepEqual(await heads(page), []);
});

onPage("pasted text stays text, and the page fits a phone", at(`glEnable(0 /* ${HOSTILE} */); ${STORAGE}`, "webgl-1", HOSTILE), async (page) => {
  await shows(page, "GL_INVALID_ENUM");
  assert.ok((await page.locator("#verdicts").textContent()).includes(HOSTILE));
  assert.equal(await page.locator("img, main script").count(), 0);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
}, { viewport: { width: 360, height: 700 } });

onPage("a pair that the site has no walk of gets the command's entries", "diff.html#a=gl-1.1&b=gles-3.2", async (page) => {
  const printed = spawnSync(process.env.GLVERDICT, ["diff", "gl-1.1", "gles-3.2", "--all", "--format", "json"], { encoding: "utf8", maxBuffer: 1 << 26 });
  const headlines = printed.stdout.trim().split("\n").map((line) => JSON.parse(line).headline);
  await page.locator(".entry").first().waitFor({ timeout: 120_000 });
  assert.deepEqual(await texts(page, ".entry > summary"), headlines);
});
