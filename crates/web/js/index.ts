// The package's interface. The build puts this bundle into one function, `launch`, whose text can
// start the same in a worker.

import type { Glverdict, Options, Questions, Summary } from "./api.js";
import { compile, type Engine, type Payload, start } from "./engine.js";
import { Judge } from "./judge.js";
import { createContext } from "./standalone.js";
import { watchCanvases } from "./watch.js";
import { type News, relocate, since, tellParent, watchWorkers } from "./workers.js";

/** What a worker gets from the one that started it. Without an address, it answers questions. */
interface Inherited {
  options: Options;
  address?: string;
}

declare const PAYLOAD: Payload;
declare const INHERITED: Inherited | undefined;
declare const launch: (payload: Payload, inherited?: Inherited) => void;

/** How often a worker tells of its counts, in milliseconds. */
const NEWS_INTERVAL = 250;

const options: Required<Options> = { throw: false, log: true, allow: [], profiles: [], workers: true, ...INHERITED?.options };
const ofWorkers = new Map<number, News>();
/** What each worker had told by the last `clear`. It goes on counting from there. */
let cleared = new Map<number, News>();
const NativeWorker = globalThis.Worker;

/** A value that is made when it is first needed. */
function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}

const compiled = once(() => compile(PAYLOAD));

let loaded: Judge | undefined;
let loadFailure: string | undefined;

function judge(): Judge {
  if (!loaded) {
    loaded = new Judge(compiled(), options, announce);
    loaded.request("configure", options);
    if (INHERITED) setInterval(() => announce(true), NEWS_INTERVAL);
  }
  return loaded;
}

/** A page goes on as it would have if the engine cannot be loaded, as under a strict content policy. */
const judgeIfLoadable = once((): Judge | null => {
  try {
    return judge();
  } catch (error) {
    loadFailure = `nothing is judged, since the engine cannot be loaded (${String(error)})`;
    console.warn(`glverdict: ${loadFailure}`);
    return null;
  }
});

const newsOfWorkers = (): News[] => [...ofWorkers].map(([worker, news]) => since(cleared.get(worker), news));

function summary(): Summary {
  const all = [...(loaded ? [loaded.summary()] : []), ...newsOfWorkers().map((own) => own.summary)];
  const sum = (key: "judged" | "notJudged"): number => all.reduce((total, own) => total + own[key], 0);
  const gaps = new Set([...all.flatMap((own) => own.gaps), ...(loadFailure ? [loadFailure] : [])]);
  return { judged: sum("judged"), notJudged: sum("notJudged"), gaps: [...gaps] };
}

let lastNews = "";

function announce(isNew: boolean): void {
  if (!INHERITED?.address || !isNew) return;
  const news = { findings: api.findings(), summary: summary() };
  const gist = JSON.stringify([news.summary, news.findings.length]);
  if (gist !== lastNews) tellParent(news);
  lastNews = gist;
}

/** Questions have an engine of their own, so that one which fails takes no context with it. */
let answering: Engine | undefined;

function ask<T>(kind: string, fields?: object): T {
  try {
    return (answering ??= start(compiled(), null)).request<T>(kind, fields);
  } catch (error) {
    if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) answering = undefined;
    throw error;
  }
}

const questions: Questions = {
  explain: (text, profiles = []) => ask("explain", { text, profiles }),
  run: (script, profile) => ask("run", { script, profile }),
  diff: (a, b) => ask("diff", { a, b }),
  profiles: () => ask("profiles"),
};

const sourceFor = (inherited: Inherited): string =>
  `(${launch.toString()})(${JSON.stringify(PAYLOAD)}, ${JSON.stringify(inherited)})`;

const background = once(() =>
  new NativeWorker(URL.createObjectURL(new Blob([sourceFor({ options: {} })], { type: "text/javascript" }))));

type Question = [keyof Questions, unknown[]];

function answer([question, given]: Question): unknown {
  return Reflect.apply(questions[question], questions, given);
}

const ready = once(() => new Promise<void>((resolve) => resolve(void judge())));

const api: Glverdict = {
  ...questions,
  get ready() {
    return ready();
  },
  configure(given) {
    const stranger = Object.keys(given).find((name) => !(name in options));
    if (stranger) throw new Error(`glverdict: no option is called ${stranger}; there are ${Object.keys(options).join(", ")}`);
    const stated = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
    if (given.allow || given.profiles) judge().request("configure", { ...options, ...stated });
    Object.assign(options, stated);
  },
  findings: () => [...(loaded?.findings() ?? []), ...newsOfWorkers().flatMap((own) => structuredClone(own.findings))],
  summary,
  clear() {
    loaded?.clear();
    cleared = new Map(ofWorkers);
  },
  lastVerdict: (gl) => loaded?.lastVerdict(gl) ?? null,
  createContext: (profile = "webgl-2", attributes = {}) => createContext(judge(), profile, attributes),
  inBackground: (question, ...given) => new Promise((resolve, reject) => {
    if (!NativeWorker) return resolve(answer([question, given]) as never);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }: MessageEvent<{ value: never; error?: string }>) => {
      port1.close();
      if (data.error === undefined) resolve(data.value);
      else reject(new Error(data.error));
    };
    background().addEventListener("error", () => reject(new Error("glverdict: its worker cannot be started")), { once: true });
    background().postMessage([question, given], [port2]);
  }),
};

if (INHERITED && !INHERITED.address) {
  onmessage = ({ data, ports: [port] }: MessageEvent<Question>): void => {
    try {
      port.postMessage({ value: answer(data) });
    } catch (error) {
      port.postMessage({ error: (error as Error).message });
    }
  };
} else if (!Object.hasOwn(globalThis, "glverdict")) {
  // A worker that imports the package has got it from its page already.
  Object.defineProperty(globalThis, "glverdict", { value: api, configurable: true, writable: true });
  if (INHERITED?.address) relocate(INHERITED.address);
  watchCanvases(judgeIfLoadable);
  watchWorkers(
    () => globalThis.document?.baseURI ?? location.href,
    (address) => (options.workers && !loadFailure ? sourceFor({ options, address }) : null),
    (worker, news) => {
      ofWorkers.set(worker, news);
      announce(true);
    },
  );
} else if (PAYLOAD.isFull) {
  // The build that came first goes on judging the page.
  Object.assign(globalThis.glverdict, questions, { createContext: api.createContext, inBackground: api.inBackground });
}
