// Times WebGL calls in Chromium: alone, under glverdict and under webgl-lint, each in a page of its own.
// PACKAGE is the folder of the built package, and CHROMIUM the browser.
import { createRequire } from "node:module";
import { join } from "node:path";
import { chromium } from "playwright-core";

const ROUNDS = 7;

/** @type {Record<string, string | null>} */
const CONTESTANTS = {
  alone: null,
  glverdict: join(process.env.PACKAGE ?? "", "glverdict.js"),
  "webgl-lint": createRequire(import.meta.url).resolve("webgl-lint"),
};

/** Runs in the page, and leaves a function there that gives the nanoseconds of a call in each case. */
function prepare() {
  const gl = /** @type {WebGL2RenderingContext} */ (Object.assign(document.createElement("canvas"), { width: 1, height: 1 }).getContext("webgl2"));
  // By default it turns itself off after a thousand draws.
  const lint = /** @type {{ setConfiguration(settings: object): void } | null} */ (gl.getExtension("GMAN_debug_helper"));
  lint?.setConfiguration({ maxDrawCalls: 0 });
  const program = gl.createProgram();
  const sources = [
    "attribute vec4 place; uniform mat4 view; void main() { gl_Position = view * place; }",
    "precision mediump float; uniform sampler2D picture; uniform vec4 tint; void main() { gl_FragColor = tint * texture2D(picture, vec2(0.5)); }",
  ];
  [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].forEach((type, at) => {
    const shader = /** @type {WebGLShader} */ (gl.createShader(type));
    gl.shaderSource(shader, sources[at]);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  });
  gl.bindAttribLocation(program, 0, "place");
  gl.linkProgram(program);
  gl.useProgram(program);
  // A software rasterizer would take the processor from the page.
  gl.enable(gl.RASTERIZER_DISCARD);
  const [texture, buffer] = [gl.createTexture(), gl.createBuffer()];
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA8, 1, 1);
  gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
  gl.bufferData(gl.ARRAY_BUFFER, 48, gl.STATIC_DRAW);
  gl.enableVertexAttribArray(0);
  gl.vertexAttribPointer(0, 4, gl.FLOAT, false, 0, 0);
  gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, new Uint16Array([0, 1, 2]), gl.STATIC_DRAW);
  const [view, tint] = ["view", "tint"].map((name) => gl.getUniformLocation(program, name));
  const matrix = new Float32Array([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]);
  const calls = {
    useProgram: () => gl.useProgram(program),
    bindTexture: () => gl.bindTexture(gl.TEXTURE_2D, texture),
    bindBuffer: () => gl.bindBuffer(gl.ARRAY_BUFFER, buffer),
    vertexAttribPointer: () => gl.vertexAttribPointer(0, 4, gl.FLOAT, false, 0, 0),
    uniform4f: () => gl.uniform4f(tint, 1, 1, 1, 1),
    uniformMatrix4fv: () => gl.uniformMatrix4fv(view, false, matrix),
    drawElements: () => gl.drawElements(gl.TRIANGLES, 3, gl.UNSIGNED_SHORT, 0),
  };
  const each = Object.values(calls);
  const cases = { ...calls, "all of these in turn": () => each.forEach((call) => call()) };
  // A batch fits the browser's command buffer, so the page never waits for the GPU within one.
  const [batches, batch] = lint ? [1, 70] : [10, 2100];
  const time = () => Object.entries(cases).map(([name, call]) => {
    const size = name in calls ? 1 : each.length;
    let spent = 0;
    for (let round = 0; round < batches; round++) {
      if (gl.getError() !== gl.NO_ERROR) throw new Error(`${name} gives an error`);
      const start = performance.now();
      for (let count = 0; count < batch; count += size) call();
      spent += performance.now() - start;
    }
    return [name, (1e6 * spent) / (batches * batch)];
  });
  Object.assign(globalThis, { time });
}

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"] });
/** @type {import("playwright-core").Page[]} */
const pages = [];
for (const path of Object.values(CONTESTANTS)) {
  const page = await browser.newPage();
  if (path) await page.addScriptTag({ path });
  await page.evaluate(prepare);
  pages.push(page);
}

/** @type {Record<string, number[][]>} For each case and each contestant, the time of each round. */
const times = {};
for (let round = 0; round < ROUNDS; round++) {
  for (const [at, page] of pages.entries()) {
    const measured = /** @type {[string, number][]} */ (await page.evaluate("time()"));
    measured.forEach(([name, time]) => (times[name] ??= pages.map(() => []))[at].push(time));
  }
}
console.log(`Chromium ${browser.version()}; nanoseconds a call, the median of ${ROUNDS} rounds\n`);
console.log("| call | alone | glverdict adds | webgl-lint adds | ratio |\n| --- | --- | --- | --- | --- |");
for (const [name, all] of Object.entries(times)) {
  const [alone, ours, theirs] = all.map((own) => own.sort((a, b) => a - b)[ROUNDS >> 1]);
  const cells = [alone, ours - alone, theirs - alone].map(Math.round);
  console.log(`| ${name} | ${cells.join(" | ")} | ${((ours - alone) / (theirs - alone)).toFixed(2)} |`);
}
await browser.close();
