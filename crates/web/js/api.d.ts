/** A profile's name, or the text of a device's listing or of a profile's file, with or without a name for it. */
export type ProfileChoice = string | { name: string; text: string };

export interface Options {
  /** Whether a call that this browser refuses throws an Error, once it has been made. Default: false. */
  throw?: boolean;
  /** Whether each finding is written to the console. Default: true. */
  log?: boolean;
  /** The ids of the rules to mute. */
  allow?: string[];
  /** The profiles that contexts made from now on are judged on, besides this browser. */
  profiles?: ProfileChoice[];
  /** Whether workers that start from now on are judged too. Default: true. */
  workers?: boolean;
}

/** One rule that a call broke, or one warning. */
export interface Violation {
  rule: string;
  /** Such as "GL_INVALID_ENUM". A warning has none. */
  error?: string | null;
  message: string;
  spec: string;
  help: string;
  note?: string;
}

export interface Fix {
  effect: "same" | "convert" | "changes" | "needs";
  /** The calls to make in place of the refused one. */
  script: string;
  note: string;
  extensions?: string[];
  limits?: Record<string, number>;
}

export interface Verdict {
  line: number;
  /** The GL function, such as "glTexImage2D". */
  call: string;
  status: "checked" | "unavailable" | "undefined" | "skipped";
  /** What getError reports for the call, such as "GL_NO_ERROR". Null unless it was checked. */
  error: string | null;
  /** Every answer that a conforming implementation may give. */
  allowed: string[];
  violations: Violation[];
  warnings: Violation[];
  fixes?: Fix[];
  result?: number | string;
  results?: number[];
}

/** The calls that go wrong for one cause. `line` is that of the first call in its script. */
export interface Finding extends Verdict {
  profile: string;
  /** The method that the page called, such as "texImage2D". */
  method: string;
  count: number;
  /** The stack of the first call, innermost first. */
  backtrace: string[];
  sites: { count: number; backtrace: string[] }[];
  /** The diagnostic, as it is logged. */
  text: string;
  /** Whether it is about one of the other `profiles`, and works in this browser. */
  elsewhere?: boolean;
  note?: string;
}

export interface Summary {
  judged: number;
  notJudged: number;
  /** Why some calls got no verdict. Without findings and without gaps, every call was valid. */
  gaps: string[];
}

/** A call or a logged error, on one profile. */
export interface ExplainedLine extends Verdict {
  profile: string;
  read_as: string;
  source?: string;
  when?: string[];
  logged?: string;
  rules?: { rule: string; about: string; spec: string; help: string | null }[];
}

/** `text` is what `glverdict explain` prints, and `lines` what it prints with `--format json`. */
export type Explanation =
  | { kind: "calls"; text: string; remarks: string[]; lines: ExplainedLine[] }
  | { kind: "name" | "listing"; text: string; lines: Record<string, unknown>[] };

export interface Difference {
  headline: string;
  details: string[];
  fixes: { effect: string; note: string; script: string | null }[];
  rule: string | null;
  script: string;
  sides: { text: string; spec: string }[];
}

/** The checklist for a port, with the entries of `glverdict diff --all`. */
export interface Port {
  sections: { heading: string; entries: Difference[] }[];
  uploads: [string, string][];
}

/** The questions that need no context. */
export interface Questions {
  /** Some GL calls in any language, a logged error, a name or a listing. Default: on every built-in profile. */
  explain(text: string, profiles?: ProfileChoice[]): Explanation;
  /** The verdict on each call of a call script. The profile overrides the script's own. */
  run(script: string, profile?: ProfileChoice): Verdict[];
  diff(from: ProfileChoice, to: ProfileChoice): Port;
  /** The names of the built-in profiles. */
  profiles(): string[];
}

export interface Glverdict extends Questions {
  /** Settles when the engine is loaded. Nothing needs to wait for it, but it rejects if loading fails. */
  readonly ready: Promise<void>;
  /** Changes the options that are given. It throws for an unknown option, rule or profile. */
  configure(options: Options): void;
  /** The findings so far, those of workers included. */
  findings(): Finding[];
  summary(): Summary;
  /** Forgets the findings and the counts, as between two tests. */
  clear(): void;
  /** The verdict on the last call of a context, be it refused or not. */
  lastVerdict(gl: WebGLRenderingContext | WebGL2RenderingContext): Verdict | null;
  /** A context that needs no browser and draws nothing. Default: on "webgl-2". */
  createContext(profile?: ProfileChoice, attributes?: WebGLContextAttributes): WebGL2RenderingContext;
  /** Asks a question in a worker, which keeps a page responsive. */
  inBackground<K extends keyof Questions>(
    question: K,
    ...given: Parameters<Questions[K]>
  ): Promise<ReturnType<Questions[K]>>;
}

declare global {
  var glverdict: Glverdict;
}
