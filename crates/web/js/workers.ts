// Starts each worker with glverdict in it, and hears of its findings.
//
// The worker's own script is loaded by one that is made here. So that it finds things where it would
// have, its `location` and its relative addresses are put right.

import type { Finding, Summary } from "./api.js";
import { wrap } from "./wrap.js";

/** What a worker sends to the one that started it. */
export interface News {
  findings: Finding[];
  summary: Summary;
}

/** The key of a message that is glverdict's, and that the page never sees. */
const MARK = "glverdict:news";

/** How long a blob's address outlasts the page's revoking of it, in milliseconds. */
const LOADING_TIME = 60_000;

/** What a worker has found after it told of `earlier`. */
export function since(earlier: News | undefined, now: News): News {
  if (!earlier) return now;
  const findings = now.findings.map((own, at) => ({ ...own, count: own.count - (earlier.findings[at]?.count ?? 0) }));
  const [judged, notJudged] = [now.summary.judged - earlier.summary.judged, now.summary.notJudged - earlier.summary.notJudged];
  const gaps = now.summary.gaps.filter((own) => notJudged > 0 || !earlier.summary.gaps.includes(own));
  return { findings: findings.filter((own) => own.count > 0), summary: { judged, notJudged, gaps } };
}

export function tellParent(news: News): void {
  (globalThis as unknown as Worker).postMessage({ [MARK]: news });
}

/** `source(address)` is the text of a script that runs glverdict in the worker for that address. */
export function watchWorkers(base: () => string, source: (address: string) => string | null, hear: (worker: number, news: News) => void): void {
  if (typeof Worker !== "function") return;
  const [loading, revoke] = [new Set<string>(), URL.revokeObjectURL.bind(URL)];
  const addressOf = (text: string): string => URL.createObjectURL(new Blob([text], { type: "text/javascript" }));
  let started = 0;

  // A page often revokes the address at once, which is after a plain worker has read it.
  wrap(URL, "revokeObjectURL", (original) => function (...given) {
    if (!loading.delete(given[0] as string)) return Reflect.apply(original, this, given);
    setTimeout(() => revoke(given[0] as string), LOADING_TIME);
    return undefined;
  });

  const leftOut = (): null => {
    hear(-1, { findings: [], summary: { judged: 0, notJudged: 0, gaps: ["a worker could not be started with glverdict in it"] } });
    return null;
  };

  addEventListener("securitypolicyviolation", (event) => {
    if (started === 0 || event.blockedURI !== "blob" || event.effectiveDirective !== "worker-src") return;
    console.error("glverdict: the page's policy keeps a worker from starting; allow worker-src blob:, or configure({ workers: false })");
    leftOut();
  });

  /** The address of a script that runs glverdict and then the worker's own, if that can be done. */
  const starter = (script: unknown, isModule: boolean): string | null => {
    const address = typeof script === "string" || script instanceof URL ? resolved(script, base()) : null;
    const isOwn = address && (address.protocol === "blob:" || address.origin === origin && origin !== "null");
    const own = source(address?.href ?? "");
    if (!address || own === null) return null;
    if (!isOwn) return leftOut();
    if (origin === "null") {
      // On a page from a file, no worker may read another's blob, so the script travels as text.
      const text = isModule ? null : textOf(address);
      if (text === null) return leftOut();
      return addressOf(`${own};\nimportScripts(URL.createObjectURL(new Blob([${JSON.stringify(text)}], { type: "text/javascript" })));`);
    }
    if (address.protocol === "blob:") loading.add(address.href);
    const quoted = JSON.stringify(address.href);
    if (!isModule) return addressOf(`${own};\nimportScripts(${quoted});`);
    const first = addressOf(own);
    setTimeout(() => revoke(first), LOADING_TIME);
    return addressOf(`import ${JSON.stringify(first)};\nimport ${quoted};`);
  };

  const wrapped = new Proxy(Worker, {
    construct(original, given: [unknown, WorkerOptions?], subclass): object {
      const start = starter(given[0], given[1]?.type === "module");
      const worker = Reflect.construct(original, start === null ? given : [start, ...given.slice(1)], subclass) as Worker;
      if (start === null) return worker;
      revoke(start);
      const number = started++;
      worker.addEventListener("message", (event) => {
        const news = (event.data as Record<string, News> | null)?.[MARK];
        if (news === undefined) return;
        event.stopImmediatePropagation();
        hear(number, news);
      }, { capture: true });
      return worker;
    },
  });
  Object.defineProperty(Worker.prototype, "constructor", { value: wrapped });
  globalThis.Worker = wrapped;
}

function textOf(blob: URL): string | null {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", blob, false);
    request.send();
    return request.responseText;
  } catch {
    return null;
  }
}

function resolved(address: string | URL, base: string): URL | null {
  try {
    return new URL(address, base);
  } catch {
    return null;
  }
}

/** Within a worker, makes it seem to have been started from `address`. */
export function relocate(address: string): void {
  const [scope, place] = [globalThis as unknown as Record<string, object | undefined>, new URL(address)];
  const ofLocation = Object.getPrototypeOf(location) as object;
  for (const name of ["href", "origin", "protocol", "host", "hostname", "port", "pathname", "search", "hash"] as const) {
    Object.defineProperty(ofLocation, name, { get: () => place[name] });
  }
  Object.defineProperty(ofLocation, "toString", { value: () => place.href });

  const absolute = (value: unknown): unknown => (typeof value === "string" ? (resolved(value, address)?.href ?? value) : value);
  const resolving = (owner: object | undefined, name: string, isAddress: (position: number) => boolean): void => {
    while (owner && !Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner) as object | undefined;
    wrap(owner, name, (original) => function (...given) {
      return Reflect.apply(original, this, given.map((own, at) => (isAddress(at) ? absolute(own) : own)));
    });
  };
  resolving(scope, "importScripts", () => true);
  resolving(scope, "fetch", (at) => at === 0);
  resolving(scope.Response, "redirect", (at) => at === 0);
  resolving(globalThis.XMLHttpRequest?.prototype, "open", (at) => at === 1);
  for (const name of ["add", "delete", "match", "matchAll", "put"]) resolving(globalThis.Cache?.prototype, name, (at) => at === 0);
  for (const name of ["Request", "WebSocket", "EventSource"]) {
    const original = scope[name] as (new (...given: unknown[]) => object) | undefined;
    const construct: ProxyHandler<new () => object>["construct"] = (own, given: unknown[], subclass) =>
      Reflect.construct(own, given.map((it, at) => (at === 0 ? absolute(it) : it)), subclass) as object;
    if (original) scope[name] = new Proxy(original, { construct });
  }
}
