// What the tests share. PACKAGE is the folder of the built package, and CHROMIUM the browser.
import { createServer } from "node:http";
import { readFile } from "node:fs/promises";
import { extname, join } from "node:path";
import { chromium } from "playwright-core";

export const SCRIPT = join(process.env.PACKAGE, "glverdict.js");

export const launch = () =>
  chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"] });

/** Serves `files` by their paths, and anything else from `folder`, on the loopback interface. */
export async function serve(files, folder = ".") {
  const types = { ".html": "text/html", ".js": "text/javascript", ".mjs": "text/javascript" };
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, "http://localhost").pathname;
    const body = files[path] ?? (await readFile(path === "/glverdict.js" ? SCRIPT : join(folder, path)).catch(() => null));
    response.writeHead(body === null ? 404 : 200, { "content-type": types[extname(path)] ?? "text/plain" }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close().closeAllConnections() };
}

/** A page with the package, whose `logged` has what glverdict has written to the console. */
export async function open(browser, url, { isJudged = true } = {}) {
  const page = await browser.newPage();
  page.logged = [];
  page.on("console", (message) => message.text().startsWith("glverdict") && page.logged.push(message.text()));
  await page.goto(url);
  if (isJudged) await page.addScriptTag({ path: SCRIPT });
  await page.evaluate(() => {
    /** A context with a linked program in use. */
    globalThis.stage = (kind = "webgl2", attributes = {}) => {
      const gl = document.createElement("canvas").getContext(kind, attributes);
      const link = () => {
        const program = gl.createProgram();
        const sources = [
          [gl.VERTEX_SHADER, "attribute vec4 place; uniform vec4 shift[2]; uniform mat2 turn; void main() { gl_Position = place + shift[1] + turn[0].xyxy; }"],
          [gl.FRAGMENT_SHADER, "precision mediump float; uniform sampler2D picture; void main() { gl_FragColor = texture2D(picture, vec2(0.5)); }"],
        ];
        for (const [type, source] of sources) {
          const shader = gl.createShader(type);
          gl.shaderSource(shader, source);
          gl.compileShader(shader);
          gl.attachShader(program, shader);
        }
        gl.bindAttribLocation(program, 0, "place");
        gl.linkProgram(program);
        return program;
      };
      const [program, texture] = [link(), gl.createTexture()];
      gl.useProgram(program);
      gl.bindTexture(gl.TEXTURE_2D, texture);
      return { gl, link, program, texture, shift: gl.getUniformLocation(program, "shift") };
    };
  });
  return page;
}
