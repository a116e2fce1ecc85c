// Real libraries draw with no GL error, so any finding would be a false one.
/* global scenes */
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { buildSync } from "esbuild";
import { launch, open } from "./support.js";

const browser = await launch();
after(() => browser.close());
const [bundle] = buildSync({ entryPoints: [new URL("scenes.js", import.meta.url).pathname], bundle: true, write: false }).outputFiles;

for (const [name, version] of [["three"], ["pixi", 2], ["pixi", 1], ["regl"]]) {
  test(`a scene of ${name} ${version ?? ""} is judged in full, and has no finding`, async () => {
    const page = await open(browser, "about:blank");
    await page.addScriptTag({ content: bundle.text });
    const { lit, error } = await page.evaluate(([name, version]) => scenes[name](version), [name, version]);
    const { judged, gaps } = await page.evaluate(() => glverdict.summary());
    assert.deepEqual([error, page.logged, gaps], [0, [], []]);
    assert.ok(lit > 100 && judged > 100, `${lit} pixels, ${judged} calls`);
  });
}
