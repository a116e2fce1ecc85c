// The Rust engine: loading it, and the functions of src/boundary.rs.

/** The two modules, in base64, as the build has put them around the bundle. */
export interface Payload {
  unpacker: string;
  engine: string;
  length: number;
  /** Whether the engine also answers questions, and has contexts without a browser. */
  isFull: boolean;
}

/** What the engine asks of the page while it judges a call. */
export interface Page {
  number(position: number, index: number): number;
  text(position: number, index: number): string | null;
  parameter(name: number): number[];
  programParameter(position: number, name: number): number;
  isLost(): boolean;
  /** `index` is negative for a sentence that is no finding. */
  report(index: number, json: string): void;
}

interface Exports {
  memory: WebAssembly.Memory;
  arguments(): number;
  text_room(length: number): number;
  text_length(): number;
  request(): number;
  judge(context: number, method: number, count: number): number;
}

interface Unpacker {
  memory: WebAssembly.Memory;
  room(length: number): number;
  unpack(packed: number, packedLength: number, length: number): number;
}

export interface Engine {
  /** Three numbers for the result, and three for each argument. */
  slots(): Float64Array;
  judge(context: number, method: number, count: number): number;
  request<T>(kind: string, fields?: object): T;
}

export const MOST_ARGUMENTS = 16;

function decoded(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** This does not wait, so that a page's very first call is judged where it is made. */
export function compile(payload: Payload): WebAssembly.Module {
  const instance = new WebAssembly.Instance(new WebAssembly.Module(decoded(payload.unpacker)));
  const unpacker = instance.exports as unknown as Unpacker;
  const packed = decoded(payload.engine);
  const room = unpacker.room(packed.length);
  new Uint8Array(unpacker.memory.buffer, room).set(packed);
  const start = unpacker.unpack(room, packed.length, payload.length);
  if (start === 0) throw new Error("glverdict: the script is damaged");
  return new WebAssembly.Module(new Uint8Array(unpacker.memory.buffer, start, payload.length));
}

export function start(module: WebAssembly.Module, page: Page | null): Engine {
  const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];
  const read = (at: number, length: number): string =>
    decoder.decode(new Uint8Array(engine.memory.buffer, at >>> 0, length));
  const write = (text: string): void => {
    const bytes = encoder.encode(text);
    const room = engine.text_room(bytes.length) >>> 0;
    new Uint8Array(engine.memory.buffer, room, bytes.length).set(bytes);
  };
  const imports = {
    number: (position: number, index: number) => page?.number(position, index),
    text(position: number, index: number): boolean {
      const text = page?.text(position, index) ?? null;
      if (text !== null) write(text);
      return text !== null;
    },
    parameter: (name: number) => write(JSON.stringify(page?.parameter(name))),
    program_parameter: (position: number, name: number) => page?.programParameter(position, name),
    is_lost: () => page?.isLost(),
    report: (index: number, at: number, length: number) => page?.report(index, length > 0 ? read(at, length) : ""),
  };
  const engine = new WebAssembly.Instance(module, { page: imports }).exports as unknown as Exports;
  let slots: Float64Array = new Float64Array(0);
  return {
    slots(): Float64Array {
      // A view is empty once the memory has grown.
      if (slots.length === 0) slots = new Float64Array(engine.memory.buffer, engine.arguments(), 3 * (MOST_ARGUMENTS + 1));
      return slots;
    },
    judge: engine.judge,
    request<T>(kind: string, fields: object = {}): T {
      write(JSON.stringify({ [kind]: fields }));
      const answer = JSON.parse(read(engine.request(), engine.text_length())) as { value: T; error?: string };
      if (answer.error !== undefined) throw new Error(`glverdict: ${answer.error}`);
      return answer.value;
    },
  };
}
