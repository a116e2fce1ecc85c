// Hands the calls of every context to the engine, and acts on what it finds.

import type { Finding, Options, Summary, Verdict } from "./api.js";
import { describe, handles, learnClasses, numberAt, textAt } from "./arguments.js";
import { type Engine, MOST_ARGUMENTS, type Page, start } from "./engine.js";
import { Ledger } from "./ledger.js";

/** What the engine can ask a real context. None of it gives a GL error. */
export interface Browser {
  parameter(name: number): unknown;
  programParameter(program: unknown, name: number): unknown;
  isLost(): boolean;
}

export interface Judged {
  id: number;
  browser: Browser | null;
  lastMethod: number;
}

/** The state of each context, under the context itself and under each of its extensions. */
export const judged = new WeakMap<object, Judged>();

export class Judge implements Page {
  private readonly engine: Engine;
  private readonly ledger = new Ledger();
  private readonly dropped: FinalizationRegistry<{ context: number; handle?: number }>;
  /** Why the engine has stopped, if it has. */
  private failure: string | null = null;
  private browser: Browser | null = null;
  private given: unknown[] = [];
  private reports: [number, string][] = [];

  /** `onChange` hears of each call under a finding, and whether that is new. */
  constructor(
    module: WebAssembly.Module,
    private readonly options: Required<Options>,
    private readonly onChange: (isNew: boolean) => void,
  ) {
    this.engine = start(module, this);
    learnClasses(this.engine.request("classes"));
    this.dropped = new FinalizationRegistry((own) => this.tell(own.handle === undefined ? "close" : "forget", own));
  }

  /** A request whose faults are the caller's, and are thrown. */
  request<T>(kind: string, fields?: object): T {
    return this.engine.request(kind, fields);
  }

  /** A request that is made within one of the page's calls, and so must not throw. */
  tell<T>(kind: string, fields: object, about?: Judged): T | undefined {
    this.browser = about?.browser ?? null;
    try {
      return this.failure === null ? this.engine.request<T>(kind, fields) : undefined;
    } catch (error) {
      this.fail(error);
      return undefined;
    } finally {
      this.browser = null;
    }
  }

  private fail(error: unknown): void {
    this.failure = `the engine has failed, and judges no more calls (${String(error)}); please report it`;
    console.warn(`glverdict: ${this.failure}`);
  }

  adopt(gl: object, id: number, browser: Browser | null): Judged {
    const own = { id, browser, lastMethod: -1 };
    judged.set(gl, own);
    this.dropped.register(own, { context: id });
    return own;
  }

  /** Judges a call that has been made, and gives the handle of the object that it has made, or zero. */
  call(own: Judged, method: number, given: unknown[], result: unknown, wrapper: CallableFunction): number {
    if (this.failure !== null) return 0;
    let handle = 0;
    try {
      const [slots, count] = [this.engine.slots(), Math.min(given.length, MOST_ARGUMENTS)];
      describe(slots, 0, result);
      for (let at = 0; at < count; at++) describe(slots, 3 * at + 3, given[at]);
      this.browser = own.browser;
      this.given = given;
      own.lastMethod = method;
      handle = this.engine.judge(own.id, method, count);
    } catch (error) {
      this.fail(error);
    }
    // Neither a context nor its data is kept alive from here.
    this.browser = null;
    this.given = NOTHING;
    if (handle !== 0 && typeof result === "object" && result !== null) this.keep(own, result, handle);
    if (this.reports.length > 0) this.act(wrapper);
    return handle;
  }

  private keep(own: Judged, made: object, handle: number): void {
    handles.set(made, handle);
    // A location takes no memory of its own in the engine.
    const isLocation = (made as Record<symbol, string>)[Symbol.toStringTag] === "WebGLUniformLocation";
    if (!isLocation) this.dropped.register(made, { context: own.id, handle });
  }

  private act(wrapper: CallableFunction): void {
    let refused: Finding | undefined;
    for (const [index, json] of this.reports.splice(0)) {
      if (index < 0) {
        console.warn(`glverdict: ${JSON.parse(json) as string}`);
        continue;
      }
      const text = this.ledger.count(index, json, wrapper);
      const finding = this.ledger.findings[index];
      const isRefused = finding.violations.length > 0 && !finding.elsewhere;
      if (text !== null && this.options.log) console[isRefused ? "error" : "warn"](text.replace(/%/g, "%%"));
      if (isRefused) refused = finding;
      this.onChange(text !== null);
    }
    if (refused && this.options.throw) throw Object.assign(new Error(refused.text), { finding: refused });
  }

  findings(): Finding[] {
    return structuredClone(this.ledger.findings);
  }

  summary(): Summary {
    return this.tell<Summary>("summary", {}) ?? { judged: 0, notJudged: 0, gaps: [this.failure ?? ""] };
  }

  clear(): void {
    this.tell("clear", {});
    this.ledger.findings = [];
  }

  lastVerdict(gl: object): Verdict | null {
    const own = judged.get(gl);
    if (!own || own.lastMethod < 0) return null;
    return this.tell<Verdict>("verdict", { context: own.id, method: own.lastMethod }) ?? null;
  }

  number(position: number, index: number): number {
    return numberAt(this.given[position], index);
  }

  text(position: number, index: number): string | null {
    return textAt(this.given[position], index);
  }

  parameter(name: number): number[] {
    const value = this.browser?.parameter(name);
    return typeof value === "number" ? [value] : Array.from((value ?? []) as number[]);
  }

  programParameter(position: number, name: number): number {
    return Number(this.browser?.programParameter(this.given[position], name));
  }

  isLost(): boolean {
    return this.browser?.isLost() ?? false;
  }

  report(index: number, json: string): void {
    this.reports.push([index, json]);
  }
}

const NOTHING: unknown[] = [];
