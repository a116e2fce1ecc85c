// The comparison of two profiles. All text goes in as text, since profiles may be anyone's.
/* global Site, COMPARISON */
"use strict";

/**
 * @typedef {{ text: string, spec: string }} Side
 * @typedef {{ kind: string, summary: string, rule: string | null, script: string, sides: Side[] }} Entry
 * @typedef {{ name: string, limits: Record<string, string>, lists: Record<string, string[]> }} Profile
 *
 * @typedef {object} Comparison
 * @property {Profile[]} profiles
 * @property {[string, string[]][]} formats Each name, with the letters of its abilities on each profile.
 * @property {string[]} walked The pairs that have a file of entries, such as "0-1".
 * @property {Record<string, Entry[]>} walks The entries of the files that have been loaded.
 * @property {{ script: string, outcomes: (number[] | null)[] }[]} examples
 *   An outcome is the places in `texts` of an error, a rule, a message and a citation.
 * @property {string[]} texts
 */

(() => {
  const { profiles, formats, walked, walks, examples, texts } = COMPARISON;
  const NO_ERROR = "GL_NO_ERROR";
  /** @type {Record<string, string>} */
  const MIRRORED = { "only-a": "only-b", "only-b": "only-a" };
  const formatNames = new Set(formats.map(([name]) => name));

  /**
   * @param {string} tag
   * @param {Record<string, string>} attributes
   * @param {...(Node | string)} children
   * @returns {HTMLElement}
   */
  function element(tag, attributes, ...children) {
    const made = document.createElement(tag);
    Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
    made.append(...children);
    return made;
  }

  /**
   * @param {string} key
   * @returns {Promise<Entry[] | undefined>}
   */
  function loadWalk(key) {
    if (key in walks || !walked.includes(key)) return Promise.resolve(walks[key]);
    return new Promise((resolve) => {
      const script = element("script", { src: `diff/${key}.js` });
      script.onload = script.onerror = () => resolve(walks[key]);
      document.head.append(script);
    });
  }

  /**
   * @param {Entry} entry
   * @returns {Entry}
   */
  function mirrored(entry) {
    return { ...entry, kind: MIRRORED[entry.kind] ?? entry.kind, sides: [...entry.sides].reverse() };
  }

  /**
   * The example calls that two profiles answer differently, one for each message.
   * @param {number[]} pair
   * @returns {Entry[]}
   */
  function fromExamples(pair) {
    /** @type {Map<string, Entry>} */
    const entries = new Map();
    for (const { script, outcomes } of examples) {
      const [a, b] = pair.map((profile) => outcomes[profile]?.map((place) => texts[place]));
      if (!a || !b || a[0] === b[0]) continue;
      const refusing = b[0] === NO_ERROR ? 0 : 1;
      const [, rule, message] = [a, b][refusing];
      const kind = a[0] === NO_ERROR ? "only-a" : b[0] === NO_ERROR ? "only-b" : "code";
      const summary = `on ${profiles[pair[refusing]].name}, ${message}`;
      const sides = [a, b].map(([text, , , spec]) => ({ text, spec }));
      if (!entries.has(summary)) entries.set(summary, { kind, summary, rule, script, sides });
    }
    return [...entries.values()].sort((one, other) => String(one.rule).localeCompare(String(other.rule)));
  }

  /**
   * @param {Entry} entry
   * @param {string[]} names
   * @returns {HTMLElement}
   */
  function card({ summary, rule, script, sides }, names) {
    const answers = sides.map(({ text, spec }, side) => {
      const tone = text === NO_ERROR ? "passes" : /^GL_INVALID|^unavailable/.test(text) ? "fails" : "";
      const cells = [element("code", { class: tone }, text), spec].map((own) => element("td", {}, own));
      return element("tr", {}, element("th", { scope: "row" }, names[side]), ...cells);
    });
    const link = rule ? [element("p", {}, "Rule: ", element("a", { href: `rule/${rule}.html` }, rule))] : [];
    const body = [element("pre", {}, script), element("table", { class: "list" }, ...answers), ...link];
    return element("details", { class: "card", "data-item": "" }, element("summary", {}, summary), ...body);
  }

  /**
   * @param {Entry[]} entries
   * @param {string[]} names
   * @returns {HTMLElement[]}
   */
  function sections(entries, names) {
    const headings = {
      "only-a": `Accepted only on ${names[0]}`,
      "only-b": `Accepted only on ${names[1]}`,
      result: "Different results",
      code: "Refused with different codes",
      texels: "Different texels, which only a shader sees",
      allowed: "The same error, but other answers are allowed",
    };
    return Object.entries(headings).map(([kind, heading]) => {
      const cards = entries.filter((entry) => entry.kind === kind).map((entry) => card(entry, names));
      return element("section", { "data-group": "" }, element("h2", {}, heading), ...cards);
    });
  }

  /**
   * @param {string} name
   * @returns {HTMLElement}
   */
  function chip(name) {
    const code = element("code", {}, name);
    return formatNames.has(name) ? element("a", { href: `format/${name}.html` }, code) : code;
  }

  /**
   * What only one profile has, as rows of a label and a list for each side.
   * @param {number[]} pair
   * @returns {[string, string[][]][]}
   */
  function tableRows(pair) {
    const both = pair.map((place) => profiles[place]);
    const shared = formats.filter(([, letters]) => pair.every((place) => letters[place] !== ""));
    /** @type {(among: typeof formats, letter: string) => string[][]} */
    const able = (among, letter) =>
      pair.map((place) => among.filter(([, letters]) => letters[place].includes(letter)).map(([name]) => name));
    /** @type {[string, string[][]][]} */
    const rows = [
      ["Internal formats", able(formats, "a")],
      ["Renderable", able(shared, "r")],
      ["Filterable", able(shared, "f")],
      ["Limits", both.map(({ limits }) => Object.entries(limits).map((limit) => limit.join(" = ")))],
    ];
    Object.keys(both[0].lists).forEach((label) => rows.push([label, both.map(({ lists }) => lists[label])]));
    return rows.map(([label, sides]) => [
      label,
      sides.map((own, side) => own.filter((name) => !sides[1 - side].includes(name))),
    ]);
  }

  /**
   * @param {number[]} pair
   * @param {string[]} names
   * @returns {HTMLElement}
   */
  function tables(pair, names) {
    const differing = tableRows(pair).filter(([, sides]) => sides.flat().length > 0);
    const cards = differing.map(([label, sides]) => {
      const counts = sides.map((own, side) => `${own.length} only on ${names[side]}`).join(", ");
      const lists = sides.map((own, side) =>
        element("div", {}, element("h3", {}, names[side]), element("p", { class: "chips" }, ...own.map(chip))),
      );
      const summary = element("summary", {}, `${label} `, element("span", { class: "quiet" }, counts));
      return element("details", { class: "card", "data-item": "" }, summary, element("div", { class: "sides" }, ...lists));
    });
    return element("section", { "data-group": "" }, element("h2", {}, "At a glance"), ...cards);
  }

  /**
   * @param {string[]} names
   * @returns {Promise<HTMLElement[]>}
   */
  async function comparison(names) {
    const pair = names.map((name) => profiles.findIndex((profile) => profile.name === name));
    /** @type {(...text: (Node | string)[]) => HTMLElement} */
    const lead = (...text) => element("p", { class: "lead" }, ...text);
    if (pair[0] === pair[1]) return [lead("Choose two different profiles.")];
    const walk = await loadWalk(`${Math.min(...pair)}-${Math.max(...pair)}`);
    const entries = walk?.map((entry) => (pair[0] < pair[1] ? entry : mirrored(entry))) ?? fromExamples(pair);
    const command = element("code", {}, `glverdict diff ${names.join(" ")}`);
    const note = walk
      ? lead(walk.length > 0 ? "Every difference that " : "No difference that ", command, " finds.")
      : lead("The example calls that differ. For every difference, grouped by cause, run ", command, ".");
    return [note, tables(pair, names), ...sections(entries, names)];
  }

  const form = document.forms[0];
  const pickers = [...form.querySelectorAll("select")];
  const chosen = () => pickers.map((picker) => picker.value);
  let shown = "";
  /** @type {URLSearchParams} */
  let latest;

  Site.watchForm(async (state) => {
    const key = JSON.stringify(chosen());
    latest = state;
    if (key !== shown) {
      const parts = await comparison(chosen());
      // Another pair may have been chosen while this one loaded.
      if (key !== JSON.stringify(chosen())) return;
      shown = key;
      Site.all("#comparison")[0].replaceChildren(...parts);
      document.title = `${chosen().join(" to ")} · glverdict`;
    }
    Site.filter(latest);
  });
  Site.all("#swap")[0].addEventListener("click", () => {
    [pickers[1].value, pickers[0].value] = chosen();
    form.dispatchEvent(new Event("input"));
  });
})();
