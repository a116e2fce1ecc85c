// Finds every WebGL context that a page or a worker makes, and wraps its methods.

import { type Browser, type Judge, judged } from "./judge.js";
import { after, type Method, prototypeOf, wrap } from "./wrap.js";

type Context = WebGLRenderingContext & { [Symbol.toStringTag]: string };

const PROFILES = new Map([
  ["WebGLRenderingContext", "webgl-1"],
  ["WebGL2RenderingContext", "webgl-2"],
]);

/** The methods of each wrapped prototype, as they were before. */
const originals = new WeakMap<object, Record<string, Method>>();

function valuesOf(prototype: object): [string, unknown][] {
  return Object.entries(Object.getOwnPropertyDescriptors(prototype)).map(([name, own]) => [name, own.value]);
}

function constantsOf(prototype: object): number[] {
  return valuesOf(prototype).flatMap(([, value]) => (typeof value === "number" && value >= 0 ? [value] : []));
}

/** Wraps the methods of a context's or an extension's class, once. */
function wrapClass(judge: Judge, prototype: object): Record<string, Method> {
  const known = originals.get(prototype);
  if (known) return known;
  const methods = Object.fromEntries(valuesOf(prototype).filter(([, own]) => typeof own === "function")) as Record<string, Method>;
  const names = Object.keys(methods);
  originals.set(prototype, methods);
  judge.tell<({ index: number } | null)[]>("methods", { names })?.forEach((method, at) => {
    if (method === null) return;
    const { index } = method;
    wrap(prototype, names[at], (original) => function wrapper(...given) {
      const result = Reflect.apply(original, this, given);
      const own = judged.get(this as object);
      if (own !== undefined) judge.call(own, index, given, result, wrapper);
      return result;
    });
  });
  const tell = (kind: string) => (self: object) => judged.has(self) && judge.tell(kind, { context: judged.get(self)?.id });
  after(prototype, "loseContext", tell("lose"));
  after(prototype, "drawingBufferStorage", tell("setDrawingBuffer"));
  after(prototype, "getExtension", (gl, extension, [name]) => {
    const own = judged.get(gl);
    if (!own || !extension) return;
    const ofExtension = Object.getPrototypeOf(extension) as object;
    wrapClass(judge, ofExtension);
    judged.set(extension, own);
    const supported = methods.getSupportedExtensions.call(gl) ?? [];
    judge.tell("enable", { context: own.id, name: String(name), supported, constants: constantsOf(ofExtension) }, own);
  });
  return methods;
}

function watchContext(judge: Judge, canvas: EventTarget, gl: Context, profile: string): void {
  const prototype = Object.getPrototypeOf(gl) as object;
  const methods = wrapClass(judge, prototype);
  const browser: Browser = {
    parameter: (name) => methods.getParameter.call(gl, name),
    programParameter: (program, name) => methods.getProgramParameter.call(gl, program, name),
    isLost: () => methods.isContextLost.call(gl) === true,
  };
  const attributes = methods.getContextAttributes.call(gl) ?? {};
  const context = judge.tell<number>("open", { profile, attributes, constants: constantsOf(prototype) });
  if (context === undefined) return;
  judge.adopt(gl, context, browser);
  // This listener comes before the page's own, which may make calls.
  canvas.addEventListener("webglcontextlost", () => judge.tell("lose", { context }), { capture: true });
}

/** `judge` loads the engine, which a page without WebGL never needs. It gives null if that fails. */
export function watchCanvases(judge: () => Judge | null): void {
  for (const name of ["HTMLCanvasElement", "OffscreenCanvas"]) {
    after(prototypeOf(name), "getContext", (canvas, result) => {
      const gl = result as Context | null;
      const profile = gl && !judged.has(gl) ? PROFILES.get(gl[Symbol.toStringTag]) : undefined;
      const own = profile && judge();
      if (gl && profile && own) watchContext(own, canvas as EventTarget, gl, profile);
    });
  }
}
