// Describes JavaScript values to the engine, without running any of the page's code.
// `Argument::decode` in src/page.rs reads the three numbers of each.

const enum Tag { Number, Undefined, Null, Object, View, List, Text, Source, Opaque }

/** The engine's handle for each object that a judged call has made. */
export const handles = new WeakMap<object, number>();

const classes = new Map<string, number>();

export function learnClasses(names: string[]): void {
  names.forEach((name, index) => classes.set(name, index));
}

/** The properties that hold the size of each kind of DOM source. */
const SOURCES = new Map([
  ["HTMLImageElement", ["naturalWidth", "naturalHeight"]],
  ["HTMLVideoElement", ["videoWidth", "videoHeight"]],
  ["VideoFrame", ["displayWidth", "displayHeight"]],
  ["HTMLCanvasElement", ["width", "height"]],
  ["OffscreenCanvas", ["width", "height"]],
  ["ImageBitmap", ["width", "height"]],
  ["ImageData", ["width", "height"]],
]);

/** Unlike `instanceof`, this also knows the objects of another frame. */
const classOf = (value: object): string => (value as Record<symbol, string>)[Symbol.toStringTag] ?? "";

function put(slots: Float64Array, at: number, tag: Tag, first: number, second: number): void {
  slots[at] = tag;
  slots[at + 1] = first;
  slots[at + 2] = second;
}

function describeSource(slots: Float64Array, at: number, source: object, sides: string[]): void {
  const sizes = source as Record<string, number>;
  const [width, height] = isSizeHidden(source) ? [-1, -1] : sides.map((side) => sizes[side]);
  put(slots, at, Tag.Source, width, height);
}

/** Whether the browser may upload another number of pixels than the source's size says. */
function isSizeHidden(source: Partial<HTMLImageElement & VideoFrame>): boolean {
  if (source.visibleRect) return source.visibleRect.width !== source.displayWidth || source.visibleRect.height !== source.displayHeight;
  if (!source.currentSrc || !source.complete) return false;
  // The natural size is divided by the density of the chosen file.
  if (source.srcset || source.parentElement?.localName === "picture") return true;
  // A drawing is rendered at the size of its element, and only an address may tell that it is none.
  const isResized = source.width !== source.naturalWidth || source.height !== source.naturalHeight;
  return isResized && !/^data:image\/(?!svg)|\.(avif|bmp|gif|jpe?g|png|webp)($|[?#])/i.test(source.currentSrc);
}

function describeObject(slots: Float64Array, at: number, value: object): void {
  if (value instanceof Float32Array) return put(slots, at, Tag.View, 0, value.byteLength);
  const handle = handles.get(value);
  if (handle !== undefined) return put(slots, at, Tag.Object, handle, 0);
  if (Array.isArray(value)) return put(slots, at, Tag.List, value.length, 0);
  const name = classOf(value);
  const [view, sides] = [classes.get(name), SOURCES.get(name)];
  if (view !== undefined) put(slots, at, Tag.View, view, (value as ArrayBufferView).byteLength);
  else if (sides !== undefined) describeSource(slots, at, value, sides);
  else put(slots, at, Tag.Opaque, 0, 0);
}

export function describe(slots: Float64Array, at: number, value: unknown): void {
  if (typeof value === "number") put(slots, at, Tag.Number, value, 0);
  else if (value === undefined) put(slots, at, Tag.Undefined, 0, 0);
  else if (value === null) put(slots, at, Tag.Null, 0, 0);
  else if (typeof value === "boolean") put(slots, at, Tag.Number, value ? 1 : 0, 0);
  else if (typeof value === "string") put(slots, at, Tag.Text, Number(value), value.length);
  else if (typeof value === "object") describeObject(slots, at, value);
  else put(slots, at, Tag.Opaque, 0, 0);
}

const isPrimitive = (value: unknown): boolean => Object(value) !== value && typeof value !== "symbol";

export function numberAt(list: unknown, index: number): number {
  const value = (list as unknown[])[index];
  return isPrimitive(value) ? Number(value) : NaN;
}

/** With a negative index, the value itself. */
export function textAt(given: unknown, index: number): string | null {
  const value = index < 0 ? given : (given as unknown[])[index];
  if (value instanceof String) return String.prototype.valueOf.call(value);
  return isPrimitive(value) ? String(value) : null;
}
