// The findings of this page or worker, with their counts and their stacks.

import type { Finding } from "./api.js";

/** A finding keeps this many places apart, and only counts the calls from others. */
const MOST_SITES = 16;

/** The frames from the caller of `wrapper` on. */
function stackOf(wrapper: CallableFunction): string[] {
  const holder: { stack?: unknown } = {};
  const capture = (Error as { captureStackTrace?(holder: object, top: CallableFunction): void }).captureStackTrace;
  if (capture) capture(holder, wrapper);
  const lines = String(capture ? holder.stack : new Error().stack).split("\n");
  return lines.map((line) => line.trim().replace(/^at /, "")).filter((line) => /:\d+:\d+|<anonymous>/.test(line));
}

export class Ledger {
  findings: Finding[] = [];

  /**
   * Counts a call under the finding at `index`, which is new if it comes with its `json`. Gives the
   * text to log if the call is the first from its place.
   */
  count(index: number, json: string, wrapper: CallableFunction): string | null {
    if (json !== "") this.findings[index] = { ...(JSON.parse(json) as Finding), count: 0, backtrace: [], sites: [] };
    const finding = this.findings[index];
    finding.count++;
    // Another profile may refuse most calls of each frame, and a stack takes microseconds.
    if (finding.elsewhere && json === "") return null;
    const backtrace = stackOf(wrapper);
    const site = finding.sites.find((own) => own.backtrace[0] === backtrace[0]);
    if (site) site.count++;
    if (site || finding.sites.length === MOST_SITES) return null;
    finding.sites.push({ count: 1, backtrace });
    if (json !== "") {
      finding.backtrace = backtrace;
      finding.line = Number(/:(\d+):\d+\)?$/.exec(backtrace[0] ?? "")?.[1] ?? 0);
    }
    return [finding.text, ...backtrace.map((frame) => `    at ${frame}`)].join("\n");
  }
}
