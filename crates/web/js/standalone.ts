// A context without a browser, whose calls the engine both judges and answers.

import type { ProfileChoice } from "./api.js";
import { handles } from "./arguments.js";
import type { Judge, Judged } from "./judge.js";

/** Without a DOM, anything that has a width and a height stands for an image. */
function asImage(value: unknown): unknown {
  const { width, height } = (value ?? {}) as Partial<ImageData>;
  return typeof width === "number" && typeof height === "number" ? { [Symbol.toStringTag]: "ImageData", width, height } : value;
}

/** An object with the constants and the methods of WebGL, each of which is looked up when it is first read. */
function lazily(judge: Judge, own: () => Judged, objects: Map<number, object>, fixed: Record<string, unknown>): object {
  const objectOf = (handle: number): object => {
    const made = objects.get(handle) ?? {};
    objects.set(handle, made);
    handles.set(made, handle);
    return made;
  };
  const revived = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(revived);
    const handle = (value as { handle?: number } | null)?.handle;
    return handle === undefined ? value : objectOf(handle);
  };
  const lookUp = (name: string): unknown => {
    if (/^[A-Z]/.test(name)) return judge.request("constant", { name }) ?? undefined;
    type Found = { index: number; isOffered: boolean | null } | null;
    const [method] = judge.request<Found[]>("methods", { names: [name], context: own().id });
    if (!method?.isOffered) return undefined;
    return function wrapper(...given: unknown[]): unknown {
      const handle = judge.call(own(), method.index, given.map(asImage), undefined, wrapper);
      if (handle < 0) throw new TypeError(`glverdict: an argument of ${name} has the wrong type`);
      if (handle !== 0) return objectOf(handle);
      if (!/^(get|is|check|client|create|fence)/.test(name)) return undefined;
      return revived(judge.request("answer", { context: own().id, method: method.index }));
    };
  };
  const get = (known: Record<string, unknown>, name: string | symbol): unknown =>
    typeof name === "string" && !(name in known) ? (known[name] = lookUp(name)) : Reflect.get(known, name);
  return new Proxy(fixed, { get, has: (known, name) => get(known, name) !== undefined });
}

export function createContext(judge: Judge, profile: ProfileChoice, wishes: WebGLContextAttributes): WebGL2RenderingContext {
  const context = judge.request<number>("open", { profile, attributes: wishes });
  const supported = judge.request<string[]>("supported", { context });
  const objects = new Map<number, object>();
  const extension = lazily(judge, () => own, objects, {});
  const size = { width: 300, height: 150 };
  const gl = lazily(judge, () => own, objects, {
    canvas: Object.assign(new EventTarget(), size),
    drawingBufferWidth: size.width,
    drawingBufferHeight: size.height,
    isContextLost: () => false,
    getContextAttributes: () => judge.request("attributes", { context }),
    getSupportedExtensions: () => [...supported],
    getExtension: (name: string) => (supported.some((it) => it.toLowerCase() === name.toLowerCase()) ? extension : null),
  });
  const own: Judged = judge.adopt(gl, context, null);
  return gl as WebGL2RenderingContext;
}
