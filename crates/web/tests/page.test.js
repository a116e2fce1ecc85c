// The package in a page. Each expected error is also Chromium's own.
/* global stage */
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch, open, serve } from "./support.js";

const BAD_UPLOAD = `const gl = new OffscreenCanvas(4, 4).getContext("webgl2");
gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, 1, 1, 0, gl.RGBA, gl.FLOAT, null);`;
const ANSWER = `fetch("beside.txt").then((own) => own.text()).then((text) => postMessage([location.pathname, text, gl.getError()]))`;

const browser = await launch();
const server = await serve({
  "/index.html": "<!doctype html>",
  "/scripts/beside.txt": "beside",
  "/scripts/upload.js": BAD_UPLOAD,
  "/scripts/classic.js": `importScripts("upload.js"); onmessage = () => ${ANSWER};`,
  "/scripts/module.js": `${BAD_UPLOAD} onmessage = () => ${ANSWER}; export {};`,
});
after(() => Promise.all([browser.close(), server.close()]));

function inPage(name, steps) {
  test(name, async () => {
    const page = await open(browser, `${server.url}/index.html`);
    await steps(page);
    await page.close();
  });
}

const findings = (page) => page.evaluate(() => glverdict.findings());
const rulesOf = (finding) => [...finding.violations, ...finding.warnings].map((own) => own.rule);

/** For each rule that only a browser sees, a call that breaks it. */
const CASES = [
  ["array-class-mismatch", "gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 1, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, new Float32Array(4))"],
  ["client-memory-too-short", "gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 1, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4), 1)"],
  ["array-range-invalid", "gl.uniform4fv(shift, new Float32Array(8), 6, 4)"],
  ["array-length-invalid", "gl.uniform4fv(shift, [1, 2, 3, 4, 5])"],
  ["object-deleted", "gl.deleteTexture(texture); gl.bindTexture(gl.TEXTURE_2D, texture)"],
  ["object-deleted", "const other = link(); gl.deleteProgram(other); gl.useProgram(other)"],
  ["object-of-other-context", "gl.bindTexture(gl.TEXTURE_2D, stage().texture)"],
  ["location-of-other-program", "gl.useProgram(link()); gl.uniform4f(shift, 0, 0, 0, 0)"],
  ["location-from-before-link", "gl.linkProgram(program); gl.uniform4f(shift, 0, 0, 0, 0)"],
  ["source-empty", "gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, new Image())"],
  ["source-too-small", "gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 8, 8, 0, gl.RGBA, gl.UNSIGNED_BYTE, new ImageData(4, 4))"],
  ["source-format-invalid", "gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGB9_E5, gl.RGB, gl.UNSIGNED_INT_5_9_9_9_REV, new ImageData(4, 4))"],
  ["data-null", "gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer()); gl.bufferData(gl.ARRAY_BUFFER, null, gl.STATIC_DRAW)"],
  ["copy-adds-component", "gl.copyTexImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 0, 0, 1, 1, 0)", { alpha: false }],
];

inPage("what only a browser sees is refused with the browser's error", async (page) => {
  for (const [rule, code, attributes] of CASES) {
    const [error, found] = await page.evaluate(([code, attributes]) => {
      glverdict.clear();
      const own = stage("webgl2", attributes);
      new Function(...Object.keys(own), code)(...Object.values(own));
      const error = own.gl.getError();
      return [Object.keys(WebGL2RenderingContext).find((name) => own.gl[name] === error), glverdict.findings()];
    }, [code, attributes]);
    assert.deepEqual(found.map((own) => [rulesOf(own)[0], own.allowed.includes(`GL_${error}`)]), [[rule, true]], code);
    assert.ok(error !== "NO_ERROR", code);
  }
});

inPage("a refused call is logged once, in WebGL's words, with its stack", async (page) => {
  await page.evaluate(() => {
    const { gl } = stage();
    const loadSky = () => gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, 1, 1, 0, gl.RGBA, gl.FLOAT, new Float32Array(4));
    for (let frame = 0; frame < 3; frame++) loadSky();
  });
  const [finding, ...others] = await findings(page);
  assert.deepEqual([finding.count, finding.call, finding.profile, others], [3, "glTexImage2D", "webgl-2", []]);
  assert.equal(page.logged.length, 1);
  assert.match(page.logged[0], /gl\.INVALID_OPERATION on webgl-2\n {2}gl\.texImage2D\(gl\.TEXTURE_2D, 0, gl\.RGBA8,/);
  assert.match(page.logged[0], /spec: OpenGL ES 3\.0 §3\.8\.3[^]*gl\.RGBA(16|32)F[^]*\n {4}at loadSky/);
  assert.doesNotMatch(page.logged[0] + finding.fixes[0].script, /GL_|glTex/);
});

inPage("a black texture and a feedback loop are found at the draw", async (page) => {
  await page.evaluate(() => {
    const { gl, texture } = stage();
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 4, 4, 0, gl.RGBA, gl.UNSIGNED_BYTE, null);
    gl.drawArrays(gl.POINTS, 0, 1);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
    gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
    gl.drawArrays(gl.POINTS, 0, 1);
  });
  const [black, loop] = await findings(page);
  assert.deepEqual([black.method, black.error, loop.error], ["drawArrays", "GL_NO_ERROR", "GL_INVALID_OPERATION"]);
  assert.match(`${rulesOf(black)} ${rulesOf(loop)}`, /^incomplete-\S+ feedback-loop$/);
});

inPage("the limits are the browser's, and the extensions those that the page has enabled or implied", async (page) => {
  const errors = await page.evaluate(() => {
    const { gl, texture } = stage("webgl");
    const upload = (width, type) => {
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, width, 1, 0, gl.RGBA, type, null);
      return glverdict.lastVerdict(gl).error;
    };
    const most = gl.getParameter(gl.MAX_TEXTURE_SIZE);
    const before = [upload(most, gl.UNSIGNED_BYTE), upload(most + 1, gl.UNSIGNED_BYTE), upload(1, gl.FLOAT)];
    gl.getExtension("oes_texture_half_float");
    gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
    gl.bindRenderbuffer(gl.RENDERBUFFER, gl.createRenderbuffer());
    gl.renderbufferStorage(gl.RENDERBUFFER, 0x881a, 1, 1);
    return [...before, glverdict.lastVerdict(gl).error];
  });
  assert.deepEqual(errors, ["GL_NO_ERROR", "GL_INVALID_VALUE", "GL_INVALID_ENUM", "GL_NO_ERROR"]);
  assert.match(page.logged[1], /gl\.getExtension\("OES_texture_float"\)/);
});

inPage("other profiles and a phone are judged beside the browser", async (page) => {
  await page.evaluate(() => {
    const text = "GL_VERSION: OpenGL ES 3.0 Mesa\nGL_RENDERER: Phone\nGL_EXTENSIONS:\n    GL_OES_rgb8_rgba8\n";
    glverdict.configure({ throw: true, profiles: ["webgl-1", { name: "the phone", text }] });
    const { gl } = stage();
    gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, true);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.R8, gl.RED, gl.UNSIGNED_BYTE, new ImageData(4, 4));
    gl.getExtension("EXT_color_buffer_float");
    gl.bindRenderbuffer(gl.RENDERBUFFER, gl.createRenderbuffer());
    gl.renderbufferStorage(gl.RENDERBUFFER, gl.RGBA32F, 1, 1);
  });
  assert.deepEqual((await findings(page)).map((own) => [own.method, own.profile, own.elsewhere]), [
    ["texImage2D", "webgl-1", true],
    ["renderbufferStorage", "webgl-1", true],
    ["renderbufferStorage", "webgl-2 on the phone", true],
  ]);
});

inPage("options make it throw and mute rules, and a wrong one is refused", async (page) => {
  const messages = await page.evaluate(() => {
    const { gl } = stage();
    const thrown = (work) => {
      try {
        return void work();
      } catch (error) {
        return error.message;
      }
    };
    glverdict.configure({ throw: true, allow: ["size-negative"] });
    return [() => gl.enable(0), () => gl.viewport(0, 0, -1, 1), () => glverdict.configure({ allow: ["value-negativ"] }), () => glverdict.configure({ trow: 1 })].map(thrown);
  });
  assert.match(messages[0], /gl\.INVALID_ENUM/);
  assert.equal(messages[1], undefined);
  assert.match(messages[2], /did you mean value-negative/);
  assert.match(messages[3], /no option is called trow/);
});

inPage("a lost context gives one warning, and a restored one refuses the old objects", async (page) => {
  const error = await page.evaluate(async () => {
    const { gl, texture } = stage();
    const [loser, event] = [gl.getExtension("WEBGL_lose_context"), (name) => new Promise((resolve) => gl.canvas.addEventListener(name, (own) => resolve(own.preventDefault())))];
    loser.loseContext();
    gl.enable(0);
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    await event("webglcontextlost");
    setTimeout(() => loser.restoreContext());
    await event("webglcontextrestored");
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.bindTexture(gl.TEXTURE_2D, texture);
    return gl.getError() === gl.INVALID_OPERATION;
  });
  assert.deepEqual([error, ...(await findings(page)).map(rulesOf)], [true, ["context-lost"], ["object-from-before-loss"]]);
});

for (const type of ["classic", "module"]) {
  inPage(`a ${type} worker is judged, and still finds its own files`, async (page) => {
    const messages = await page.evaluate((type) => new Promise((resolve, reject) => {
      const worker = new Worker(`scripts/${type}.js`, { type });
      worker.postMessage("go");
      [worker.onmessage, worker.onerror] = [(event) => resolve(event.data), (event) => reject(new Error(event.message))];
    }), type);
    assert.deepEqual(messages, [`/scripts/${type}.js`, "beside", 0x502]);
    assert.deepEqual((await findings(page)).map(rulesOf), [["format-combination"]]);
  });
}

test("the page sees the same pixels, errors and exceptions as without the package", async () => {
  const seen = await Promise.all([true, false].map(async (isJudged) => {
    const page = await open(browser, `${server.url}/index.html`, { isJudged });
    return page.evaluate(() => {
      const { gl, shift } = stage();
      let conversions = 0;
      const counted = { valueOf: () => ++conversions };
      const attempts = [
        () => gl.clearColor(0.25, 0.5, 0.75, counted), () => gl.clear(gl.COLOR_BUFFER_BIT), () => gl.enable(0), () => gl.viewport(0, 0, -1, 1),
        () => gl.bindTexture(gl.TEXTURE_2D, 5), () => gl.clear(), () => gl.clear.call({}, 0), () => gl.uniform4fv(shift, "text"),
        () => gl.getExtension("EXT_texture_filter_anisotropic"), () => gl.getParameter(gl.DEPTH_TEST), () => gl.activeTexture(counted), () => gl.flush(),
      ];
      const outcomes = attempts.map((attempt) => {
        try {
          return String(attempt());
        } catch (error) {
          return String(error);
        }
      });
      const pixel = new Uint8Array(4);
      gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
      const errors = [0, 1, 2].map(() => gl.getError()).sort();
      return [outcomes, [...pixel], errors, conversions, gl.texImage2D.name, gl.texImage2D.length, Object.keys(gl), Object.keys(shift)];
    });
  }));
  assert.deepEqual(seen[0], seen[1]);
  assert.deepEqual(seen[0][2], [0, 0x500, 0x501]);
});

inPage("a shader may require the extensions that the page has enabled", async (page) => {
  const [compiled, found] = await page.evaluate(() => {
    const cases = [["webgl2", "WEBGL_multi_draw", "GL_ANGLE_multi_draw"], ["webgl2", "WEBGL_clip_cull_distance", "GL_ANGLE_clip_cull_distance"], ["webgl", "EXT_frag_depth", "GL_EXT_frag_depth"]];
    const compiles = ([kind, extension, name]) => {
      const { gl } = stage(kind);
      gl.getExtension(extension);
      const shader = gl.createShader(kind === "webgl" ? gl.FRAGMENT_SHADER : gl.VERTEX_SHADER);
      gl.shaderSource(shader, `${kind === "webgl" ? "" : "#version 300 es\n"}#extension ${name} : require\nvoid main() {}`);
      gl.compileShader(shader);
      return gl.getShaderParameter(shader, gl.COMPILE_STATUS);
    };
    return [cases.map(compiles), glverdict.findings().map((own) => own.text)];
  });
  assert.deepEqual([compiled, found], [[true, true, true], []]);
});

inPage("an image whose size the page cannot know gives a gap, which clear forgets", async (page) => {
  const [error, found, gaps, later] = await page.evaluate(async () => {
    const [{ gl }, canvas, image] = [stage(), Object.assign(document.createElement("canvas"), { width: 8, height: 8 }), new Image()];
    image.srcset = `${canvas.toDataURL()} 2x`;
    await image.decode();
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, image);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, 8, 8, gl.RGBA, gl.UNSIGNED_BYTE, image);
    const seen = [gl.getError(), glverdict.findings().map((own) => own.text), glverdict.summary().gaps];
    glverdict.clear();
    return [...seen, glverdict.summary().gaps];
  });
  assert.deepEqual([error, found, later], [0, [], []]);
  assert.match(gaps[0], /texImage2D depend on something that only the browser knows/);
});

inPage("JavaScript's own slips are named", async (page) => {
  const texts = await page.evaluate(() => {
    const { gl, program } = stage();
    gl.enable(gl.DEPTH_TSET);
    gl.enableVertexAttribArray(gl.getAttribLocation(program, "none"));
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ARRAY_BUFFER, [0, 0, 1], gl.STATIC_DRAW);
    return glverdict.findings().map((own) => own.text);
  });
  [/argument 1 is undefined/, /getAttribLocation gives -1/, /warning\[array-not-typed\]/].forEach((own, at) => assert.match(texts[at], own));
});
