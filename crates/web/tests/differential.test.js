// Holds Chromium's errors against the verdicts, on seeded random calls. SEEDS asks for more than CI runs.
import assert from "node:assert/strict";
import { test } from "node:test";
import { episode } from "./random-calls.js";
import { launch, open } from "./support.js";

const SEEDS = Number(process.env.SEEDS ?? 120);
const [NONE, ENUM, VALUE, OPERATION] = ["GL_NO_ERROR", "GL_INVALID_ENUM", "GL_INVALID_VALUE", "GL_INVALID_OPERATION"];

const did = (pattern) => (own) => own.history.some((call) => pattern.test(call));
const broke = (rule) => (own) => own.rules.split(" ").includes(rule);
const passes = (own) => own.allowed.includes(NONE);

/** Where Chromium departs from the text: the call, its answer, when, and what the text says. */
const DEPARTURES = [
  [/^vertexAttribI?Pointer\(.*, 0\)$/, NONE, (own) => !own.hasArrayBuffer,
    "WebGL 1.0 §5.14.10 and §6.6 only take the error for a missing buffer from a zero offset; GLES 2.0 §2.8 keeps the others"],
  [/^drawArraysInstanced\w*\(.*, 0\)$/, NONE, () => true,
    "GLES 3.0 §2.9.3 checks the mode and the first element, and §4.4.4.4 the framebuffer, for any number of instances"],
  [/^drawArraysInstancedANGLE/, NONE, broke("arrays-all-instanced"),
    "ANGLE_instanced_arrays asks for an enabled array with a divisor of zero"],
  [/^useProgram/, OPERATION, (own) => passes(own) && did(/^deleteProgram/)(own),
    "GLES 2.0 §2.10.3 only flags a program that is in use, and WebGL 1.0 §5.14.9 adds no error"],
  [/^uniform\w+v\(null/, VALUE, passes, "WebGL 1.0 §5.14.10 has the data for a null location silently ignored"],
  [/^framebufferTexture2D\(.*null/, VALUE, () => true, "GLES 2.0 §4.4.3 ignores the level when the texture is zero"],
  [/^framebufferTexture2D\(.*TEXTURE_3D/, NONE, broke("attach-target-invalid"), "GLES 2.0 §4.4.3 takes only a 2D texture or a face of a cube map"],
  [/^bindBufferRange\(.*null/, VALUE, passes, "GLES 3.0 §2.10.1.1 ignores the offset and the size when the buffer is zero"],
  [/^(drawBuffers|framebuffer|getFramebufferAttachment|invalidateFramebuffer|readBuffer).*COLOR_ATTACHMENT15/, ENUM, (own) => own.kind === "webgl2",
    "GLES 3.0 §4.2.1 and §4.4.2 give INVALID_OPERATION for a colour attachment past the limit"],
  [/^blitFramebuffer/, OPERATION, (own) => passes(own) && own.isBlitOntoItself,
    "GLES 3.0 §4.3.3 ignores the buffers that do not exist, and only refuses a blit of a buffer onto itself"],
  [/^getFramebufferAttachmentParameter\(.*, DEPTH, .*OBJECT_NAME/, OPERATION, passes,
    "GLES 3.0 §6.1.13 answers zero for the name where the type is NONE"],
  [/^getInternalformatParameter\(\w+, \w+UI,/, NONE, broke("parameter-invalid"), "GLES 3.0 §6.1.15 gives INVALID_ENUM for another pname, whatever the format"],
  [/^getUniformBlockIndex/, NONE, broke("queried-program-not-linked"), "WebGL 2.0 §6.20 gives INVALID_OPERATION for a program that is not linked"],
  [/^readPixels/, NONE, broke("read-buffer-none"), "GLES 3.0 §4.3.1 gives INVALID_OPERATION when the read buffer is NONE"],
  [/^readPixels\(.*FLOAT/, ENUM, (own) => own.extensions.some((name) => /color_buffer_(half_)?float/.test(name)),
    "WEBGL_color_buffer_float and EXT_color_buffer_half_float have readPixels accept their type"],
  [/^texImage.D\(\w+, -?\d+, DEPTH_COMPONENT,/, VALUE, (own) => own.kind === "webgl2",
    "GLES 3.0 §3.8.3 has it among the base internal formats, and gives INVALID_OPERATION for a combination that is not listed"],
  [/^(tex|sampler)Parameter.\(\w+, ANISOTROPY/, VALUE, passes, "EXT_texture_filter_anisotropic clamps a value above the limit, and refuses only one below 1"],
];

test("every answer of Chromium's is allowed, or departs from the text", async () => {
  const browser = await launch();
  try {
    const all = { compared: 0, refused: 0, departures: [] };
    let page;
    for (let seed = 0; seed < SEEDS; seed++) {
      // The browser frees the memory of lost contexts late.
      if (seed % 20 === 0) {
        await page?.close();
        page = await open(browser, "about:blank");
        await page.evaluate(() => glverdict.configure({ log: false }));
      }
      const tally = await page.evaluate(episode, [seed % 3 ? "webgl2" : "webgl", seed, 400]).catch((error) => assert.fail(`seed ${seed}: ${error}`));
      all.compared += tally.compared;
      all.refused += tally.refused;
      all.departures.push(...tally.departures);
    }
    const isCited = (own) => DEPARTURES.some(([call, got, when]) => call.test(own.text) && own.got === got && when(own));
    const uncited = all.departures.filter((own) => !isCited(own));
    console.log(`${all.compared} calls, ${all.refused} of them refused, ${all.departures.length} departures`);
    assert.deepEqual(uncited.map((own) => `${own.kind} seed ${own.seed}: ${own.text} gives ${own.got}, not ${own.allowed} [${own.rules}]`), []);
    assert.ok(all.compared - all.refused > 30 * SEEDS && all.refused > 30 * SEEDS, "both kinds of call were compared");
    assert.ok(all.departures.length < all.compared / 100, "the departures are few");
  } finally {
    await browser.close();
  }
});
