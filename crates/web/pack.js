// Writes the npm package. `build` runs it with the folder of the packed modules, the version, and the folder to write.
import { copyFileSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";

const [modules, version, out] = process.argv.slice(2);

// The target has no syntax that a user's bundler would replace with helpers from outside the function.
const [bundle] = buildSync({
  entryPoints: ["js/index.ts"],
  bundle: true,
  format: "esm",
  target: "es2020",
  tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
  minify: true,
  write: false,
}).outputFiles;

/**
 * The files of one build: a script, and the modules that load it.
 * @param {string} name
 * @returns {Record<string, string>}
 */
function filesOf(name) {
  const payload = {
    unpacker: readFileSync(join(modules, "unpack.wasm"), "base64"),
    engine: readFileSync(join(modules, `${name}.lzma`), "base64"),
    length: statSync(join(modules, `${name}.wasm`)).size,
    isFull: name.endsWith("full"),
  };
  return {
    [`${name}.js`]: `/*! glverdict ${version}, MIT licensed */
(function launch(PAYLOAD, INHERITED) {
"use strict";
${bundle.text}})(${JSON.stringify(payload)});
`,
    [`${name}.mjs`]: `import "./${name}.js";
export default globalThis.glverdict;
export const { ${NAMES.join(", ")} } = globalThis.glverdict;
`,
    [`${name}.cjs`]: `require("./${name}.js");
module.exports = globalThis.glverdict;
`,
  };
}

/** @param {string} name */
const entry = (name) => ({
  import: { types: "./glverdict.d.mts", default: `./${name}.mjs` },
  default: { types: "./glverdict.d.ts", default: `./${name}.cjs` },
});

const NAMES = [
  "ready", "configure", "findings", "summary", "clear", "lastVerdict", "createContext",
  "explain", "run", "diff", "profiles", "inBackground",
];

const manifest = {
  name: "glverdict",
  version,
  description: "Judges every WebGL call of a page by the specification, with the reason, the citation and the fix",
  keywords: ["webgl", "opengl", "validation", "debugging", "lint"],
  license: "MIT",
  main: "glverdict.full.cjs",
  browser: "glverdict.cjs",
  types: "glverdict.d.ts",
  unpkg: "glverdict.js",
  exports: {
    ".": { node: entry("glverdict.full"), ...entry("glverdict") },
    "./full": entry("glverdict.full"),
    "./glverdict.full.js": "./glverdict.full.js",
      "./glverdict.js": "./glverdict.js",
    "./package.json": "./package.json",
  },
  sideEffects: true,
  engines: { node: ">=18" },
};

const types = `${readFileSync("js/api.d.ts", "utf8")}
${NAMES.map((name) => `export const ${name}: Glverdict["${name}"];`).join("\n")}
declare const all: Glverdict;
export default all;
`;

const files = {
  ...filesOf("glverdict"),
  ...filesOf("glverdict.full"),
  "glverdict.d.ts": types,
  "glverdict.d.mts": types,
  "package.json": `${JSON.stringify(manifest, null, 2)}\n`,
};

mkdirSync(out, { recursive: true });
Object.entries(files).forEach(([name, text]) => writeFileSync(join(out, name), text));
copyFileSync("README.md", join(out, "README.md"));
copyFileSync("../../LICENSE", join(out, "LICENSE"));
