// The packed tarball, installed into a new project outside the checkout.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { build, createServer } from "vite";
import { launch, SCRIPT, serve } from "./support.js";

const project = mkdtempSync(join(tmpdir(), "glverdict-project-"));
const run = (command, ...given) => execFileSync(command, given, { cwd: project, encoding: "utf8" }).trim();
const write = (name, text) => writeFileSync(join(project, name), text);
write("package.json", '{ "type": "module" }');
run("npm", "install", "--offline", "--no-audit", "--no-fund", run("npm", "pack", "--silent", process.env.PACKAGE));

const browser = await launch();
after(async () => {
  await browser.close();
  rmSync(project, { recursive: true });
});

const FAULT = 'new OffscreenCanvas(1, 1).getContext("webgl").enable(0);';
// A worker is started from the text of the bundle, so this shows that a bundler has left that whole.
const FAULTS = `${FAULT}
const address = URL.createObjectURL(new Blob(['${FAULT} postMessage(0);']));
new Worker(address).onmessage = () => glverdict.ready.then(() => (document.title = glverdict.findings().map((own) => own.error)));
URL.revokeObjectURL(address);`;

async function findsBothFaults(url) {
  const page = await browser.newPage();
  await page.goto(url);
  await page.waitForFunction(() => document.title !== "");
  assert.equal(await page.title(), "GL_INVALID_ENUM,GL_INVALID_ENUM");
  await page.close();
}

test("the download is under 1 MB", () => {
  const bytes = gzipSync(readFileSync(SCRIPT)).length;
  assert.ok(bytes < 1e6, `${bytes} bytes`);
});

test("one script tag is enough, from a file", async () => {
  write("plain.html", `<script src="node_modules/glverdict/glverdict.js"></script><script>${FAULTS}</script>`);
  await findsBothFaults(pathToFileURL(join(project, "plain.html")).href);
});

test("one import is enough with Vite, served and built", async (context) => {
  write("index.html", '<script type="module" src="main.js"></script>');
  write("main.js", `import glverdict from "glverdict";\n${FAULTS}`);
  const settings = { root: project, logLevel: "error", configFile: false, server: { host: "127.0.0.1", port: 0 } };
  const served = await (await createServer(settings)).listen();
  context.after(() => served.close());
  await findsBothFaults(served.resolvedUrls.local[0]);
  await build(settings);
  const built = await serve({}, join(project, "dist"));
  context.after(() => built.close());
  await findsBothFaults(`${built.url}/index.html`);
});

test("Node has explain, scripts and contexts, with types", () => {
  write("test.ts", `import glverdict, { createContext, explain, type Finding } from "glverdict";
const gl = createContext("webgl-1+OES_texture_float");
const program = gl.createProgram();
for (const [type, source] of [[gl.VERTEX_SHADER, "uniform vec2 at[3]; void main() { gl_Position = at[2].xyxy; }"], [gl.FRAGMENT_SHADER, "void main() {}"]] as const) {
  const shader = gl.createShader(type)!;
  gl.shaderSource(shader, source);
  gl.compileShader(shader);
  gl.attachShader(program, shader);
}
gl.linkProgram(program);
gl.useProgram(program);
gl.uniform1f(gl.getUniformLocation(program, "at"), 0);
let thrown = "";
try {
  gl.bindTexture(gl.TEXTURE_2D, 5);
} catch (error) {
  thrown = (error as Error).name;
}
gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, { width: 4, height: 4 } as ImageData);
const floats = 'gl.getExtension("OES_texture_float"); gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 4, 4, 0, gl.RGBA, gl.FLOAT, null);';
const found: Finding[] = glverdict.findings();
console.log(JSON.stringify([
  [thrown, found.length, gl.getParameter(gl.VIEWPORT)[2], explain(floats, ["webgl-1"]).lines[0].error],
  [gl.getError(), gl.getError(), found[0].violations[0].rule],
  [gl.getProgramParameter(program, gl.LINK_STATUS), gl.getActiveUniform(program, 0), gl.getUniformLocation(program, "none")],
  [gl.getParameter(gl.MAX_TEXTURE_SIZE), gl.getParameter(gl.CURRENT_PROGRAM) === program, gl.getSupportedExtensions(), typeof gl.texStorage2D],
  explain("gl.generateMipmap(gl.TEXTURE_3D)", ["webgl-1", "webgl-2"]).lines.map((own) => own.error),
  glverdict.run("@profile gl-4.6\\nglBegin(GL_POINTS)")[0].status,
]));`);
  run(process.execPath, new URL("../node_modules/typescript/bin/tsc", import.meta.url).pathname, "--strict", "--module", "nodenext", "test.ts");
  assert.deepEqual(JSON.parse(run(process.execPath, "test.js")), [
    ["TypeError", 1, 300, "GL_NO_ERROR"],
    [0x502, 0, "uniform-type-mismatch"],
    [true, { name: "at[0]", size: 3, type: 0x8b50 }, null],
    [64, true, ["OES_texture_float"], "undefined"],
    ["GL_INVALID_ENUM", "GL_NO_ERROR"],
    "unavailable",
  ]);
  assert.equal(run(process.execPath, "--input-type=commonjs", "-p", 'require("glverdict").profiles().includes("webgl-2")'), "true");
});
