// The playground: judges the text of its form as it changes. All text goes in as text.
/* global Site, CHOICES */
"use strict";

/**
 * @typedef {import("../../web/js/api.js").ExplainedLine} Line
 * @typedef {import("../../web/js/api.js").Explanation} Explanation
 * @typedef {import("../../web/js/api.js").Violation} Violation
 */

(() => {
  const { element, fixOf } = Site;
  const choices = new Map(CHOICES);
  const form = document.forms[0];
  const [status, verdicts, device] = ["#status", "#verdicts", "#device"].map((id) => Site.all(id)[0]);
  const listing = /** @type {HTMLTextAreaElement} */ (Site.all("#listing")[0]);
  const file = /** @type {HTMLInputElement} */ (Site.all("#device-file")[0]);

  const EXAMPLE = "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, w, h, 0,\n             GL_BGRA, GL_UNSIGNED_BYTE, pixels);";
  const USUAL = ["gl-3.3-core", "gl-4.6-core", "gles-3.0", "webgl-2"];
  /** Ten times the longest listing of a real driver. */
  const MOST_BYTES = 1 << 20;
  /** The warnings that say what was not checked, rather than what is wrong. */
  const OPEN = ["value-unknown", "state-unknown"];

  /**
   * @template T
   * @param {T[]} items
   * @param {(item: T) => unknown} keyOf
   * @returns {T[][]}
   */
  function grouped(items, keyOf) {
    /** @type {Map<string, T[]>} */
    const groups = new Map();
    for (const item of items) {
      const key = JSON.stringify(keyOf(item));
      groups.set(key, [...(groups.get(key) ?? []), item]);
    }
    return [...groups.values()];
  }

  /** @type {(line: Line) => Violation[]} */
  const faultsOf = (line) => [...line.violations, ...line.warnings.filter((own) => !OPEN.includes(own.rule))];

  /**
   * A few words on a verdict, and their class.
   * @param {Line} line
   * @returns {[string, string]}
   */
  function outcome(line) {
    if (line.status === "skipped") return ["not judged", "gain"];
    if (line.status === "unavailable") return ["no such function", "fails"];
    if (line.status === "undefined") return ["undefined behaviour", "fails"];
    if (line.violations.length > 0) return [String(line.error), "fails"];
    if (faultsOf(line).length > 0) return ["no error, but a warning", "gain"];
    return [line.warnings.length > 0 ? "no error in what is known" : "no error", "passes"];
  }

  /** @type {(rule: string) => HTMLElement} */
  const ruleLink = (rule) => element("a", { href: `rule/${rule}.html` }, rule);

  /**
   * The profiles that agree on a call.
   * @param {Line[]} lines
   * @returns {HTMLElement}
   */
  function verdict(lines) {
    const [line, names] = [lines[0], lines.map((own) => own.profile).join(", ")];
    const [words, tone] = outcome(line);
    const reasons = faultsOf(line).map((own, at) => {
      const cited = [...new Set(lines.map((it) => faultsOf(it)[at].spec))].join("; ");
      const help = line.fixes ? "" : ` Fix: ${own.help}.`;
      const where = element("span", { class: "quiet" }, ` ${own.note ? `(${own.note}) ` : ""}${cited} · `);
      return element("p", {}, `${own.message}.${help}`, where, ruleLink(own.rule));
    });
    const [best, ...others] = (line.fixes ?? []).map(fixOf);
    const more = others.length > 0 ? [element("details", {}, element("summary", {}, `Other fixes (${others.length})`), ...others)] : [];
    const head = element("p", {}, element("b", { class: tone }, words), ` on ${names}`);
    return element("div", { class: `verdict ${tone}-edge` }, head, ...reasons, ...(best ? [best] : []), ...more);
  }

  /**
   * The rules that may lie behind a logged error, the likeliest first.
   * @param {Line[]} lines
   * @returns {HTMLElement}
   */
  function likelyRules(lines) {
    const rules = grouped(lines.flatMap((own) => own.rules ?? []), (own) => own.rule).map(([own]) =>
      element("li", {}, ruleLink(own.rule), `: ${own.about}`, own.help ? ` Fix: ${own.help}.` : "", element("span", { class: "quiet" }, ` ${own.spec}`)));
    if (rules.length === 0) return element("p", {}, "No rule is known to give this error on these versions.");
    return element("div", {}, element("p", {}, "The rules that may give it, the likeliest first:"), element("ol", {}, ...rules.slice(0, 6)));
  }

  /**
   * One call or one logged error, on every profile.
   * @param {Line[]} lines
   * @returns {HTMLElement}
   */
  function card(lines) {
    const [first] = lines;
    const when = first.when ? ` (${first.when.join(", ")})` : "";
    const title = element("h2", {}, `Line ${first.line}: `, element("code", {}, first.rules ? first.read_as : (first.source ?? "")), when);
    const judged = lines.filter((own) => !own.rules || own.violations.length > 0);
    const groups = grouped(judged, (own) => [outcome(own), faultsOf(own).map((it) => it.message), own.fixes]);
    groups.sort(([one], [other]) => faultsOf(other).length - faultsOf(one).length);
    const open = new Set(lines.flatMap((own) => own.warnings).filter((own) => OPEN.includes(own.rule)).map((own) => own.message));
    const notes = [...open].map((own) => element("p", { class: "quiet" }, `Note: ${own}.`));
    return element("article", { class: "card" }, title, ...groups.map(verdict), ...(first.rules ? [likelyRules(lines)] : notes));
  }

  /**
   * @param {URLSearchParams} state
   * @returns {Promise<[string, HTMLElement[]]>} A sentence, and the verdicts.
   */
  async function judged(state) {
    const [code, text] = [state.get("code") ?? "", state.get("device") ?? ""];
    const profiles = state.getAll("on").flatMap((name) => choices.get(name) ?? []);
    if (text.trim() !== "") profiles.push({ name: "your device", text });
    if (code.trim() === "") return ["Paste something to judge.", []];
    if (profiles.length === 0) return ["Choose at least one version, or add a device.", []];
    const answer = await (await Site.engine()).inBackground("explain", code, profiles);
    if (answer.kind !== "calls") return [answer.kind === "name" ? "Read as a name." : "Read as a device listing.", [element("pre", {}, answer.text)]];
    return [answer.remarks.join(" "), grouped(answer.lines, (own) => [own.line, own.read_as, own.when]).map(card)];
  }

  /** @type {URLSearchParams | null} */
  let waiting = null;
  let isBusy = false;

  /**
   * Judges the latest state, and passes over those that come while the engine is busy.
   * @param {URLSearchParams} state
   */
  async function show(state) {
    waiting = state;
    Site.all("#device-name")[0].textContent = state.has("device") ? "(judged too)" : "";
    if (isBusy) return;
    isBusy = true;
    verdicts.ariaBusy = "true";
    while (waiting) {
      const now = waiting;
      waiting = null;
      const [sentence, parts] = await judged(now).catch((error) => [String(error.message).replace(/^glverdict: /, "Cannot be read: "), []]);
      status.textContent = String(sentence);
      verdicts.replaceChildren(...parts);
    }
    verdicts.ariaBusy = "false";
    isBusy = false;
  }

  /** @param {string} text */
  function setDevice(text) {
    listing.value = text;
    form.dispatchEvent(new Event("input"));
  }

  /** @param {File | undefined} chosen */
  async function readDevice(chosen) {
    if (!chosen) return;
    if (chosen.size > MOST_BYTES) {
      status.textContent = `${chosen.name} is too large for a device listing, which may have ${MOST_BYTES} bytes.`;
      return;
    }
    // PowerShell saves a command's output as UTF-16.
    const bytes = new Uint8Array(await chosen.arrayBuffer());
    const encoding = bytes[0] === 0xff || bytes[1] === 0 ? "utf-16le" : bytes[0] === 0xfe || bytes[0] === 0 ? "utf-16be" : "utf-8";
    const text = new TextDecoder(encoding).decode(bytes);
    // It would stay in the address.
    if (text.includes("\0") || text.split("\ufffd").length > text.length / 100 + 1) {
      status.textContent = `${chosen.name} is no text, so it cannot be a device listing.`;
      return;
    }
    device.setAttribute("open", "");
    setDevice(text);
  }

  file.addEventListener("change", () => readDevice(file.files?.[0]));
  Site.all("#no-device")[0].addEventListener("click", () => {
    file.value = "";
    setDevice("");
  });
  addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    readDevice(event.dataTransfer.files[0]);
  });

  if (location.hash.length <= 1) {
    const usual = USUAL.filter((name) => choices.has(name));
    const names = usual.length > 0 ? usual : [...choices.keys()].slice(0, USUAL.length);
    history.replaceState(null, "", `#${new URLSearchParams([["code", EXAMPLE], ...names.map((name) => ["on", name])])}`);
  }
  status.textContent = "Loading the engine…";
  Site.watchForm(show);
})();
