// The comparison of two profiles. All text goes in as text, since profiles may be anyone's.
/* global Site, CHOICES, COMPARISON */
"use strict";

/**
 * @typedef {{ text: string, spec: string }} Side
 * @typedef {{ effect: string, note: string, script: string | null }} Fix
 * @typedef {{ headline: string, details: string[], fixes: Fix[], rule: string | null, script: string, sides: Side[] }} Entry
 * @typedef {{ heading: string, entries: Entry[] }} Section
 * @typedef {{ sections: Section[], uploads: [string, string][] }} Walk
 * @typedef {{ name: string, limits: Record<string, string>, lists: Record<string, string[]> }} Profile
 *
 * @typedef {object} Comparison
 * @property {Profile[]} profiles
 * @property {[string, string[]][]} formats Each name, with the letters of its abilities on each profile.
 * @property {string[]} walked The ports that have a file of entries, such as "0-1".
 * @property {Record<string, Walk>} walks The files that have been loaded.
 * @property {{ script: string, outcomes: (number[] | null)[] }[]} examples
 *   An outcome is the places in `texts` of an error, a rule, a message and a citation.
 * @property {string[]} texts
 */

(() => {
  const { profiles, formats, walked, walks, examples, texts } = COMPARISON;
  const NO_ERROR = "GL_NO_ERROR";
  const formatNames = new Set(formats.map(([name]) => name));

  const { element, fixOf } = Site;

  /**
   * The walk of a pair: from its file, or else from the engine, if the site has that.
   * @param {number[]} pair
   * @returns {Promise<Walk | undefined>}
   */
  async function loadWalk(pair) {
    const key = pair.join("-");
    if (key in walks) return walks[key];
    if (walked.includes(key)) {
      await Site.load(`diff/${key}.js`);
    } else if (CHOICES) {
      const [[, from], [, to]] = pair.map((place) => CHOICES[place]);
      Site.all("#comparison")[0].replaceChildren(element("p", { class: "lead", role: "status" }, "Comparing…"));
      shown = "";
      // Where the engine cannot run, the example calls remain, and the page says so.
      await Site.engine().then(async (own) => (walks[key] = await own.inBackground("diff", from, to))).catch(console.warn);
    }
    return walks[key];
  }

  /**
   * The example calls that two profiles answer differently, one for each message.
   * @param {number[]} pair
   * @param {string[]} names
   * @returns {Section[]}
   */
  function fromExamples(pair, names) {
    const headings = [`What breaks on ${names[1]}`, `Accepted only on ${names[1]}`, "Refused with different codes"];
    /** @type {Map<string, Entry>[]} */
    const found = headings.map(() => new Map());
    for (const { script, outcomes } of examples) {
      const [a, b] = pair.map((profile) => outcomes[profile]?.map((place) => texts[place]));
      if (!a || !b || a[0] === b[0]) continue;
      const refusing = b[0] === NO_ERROR ? 0 : 1;
      const [, rule, message] = [a, b][refusing];
      const entries = found[a[0] === NO_ERROR ? 0 : b[0] === NO_ERROR ? 1 : 2];
      const headline = `On ${names[refusing]}, ${message}`;
      const sides = [a, b].map(([text, , , spec]) => ({ text, spec }));
      if (!entries.has(headline)) entries.set(headline, { headline, details: [], fixes: [], rule, script, sides });
    }
    return headings.map((heading, place) => ({
      heading,
      entries: [...found[place].values()].sort((one, other) => String(one.rule).localeCompare(String(other.rule))),
    }));
  }

  /**
   * @param {Entry} entry
   * @param {string[]} names
   * @returns {HTMLElement}
   */
  function card({ headline, details, fixes, rule, script, sides }, names) {
    const answers = sides.map(({ text, spec }, side) => {
      const tone = text === NO_ERROR ? "passes" : /^GL_INVALID|^unavailable/.test(text) ? "fails" : "";
      const answer = element("td", {}, element("code", { class: tone }, text), " ", element("span", { class: "quiet" }, spec));
      return element("tr", {}, element("th", { scope: "row" }, names[side]), answer);
    });
    const link = rule ? [element("p", {}, "Rule: ", element("a", { href: `rule/${rule}.html` }, rule))] : [];
    const body = [
      ...details.map((line) => element("p", { class: "quiet" }, line)),
      element("pre", {}, script),
      element("table", { class: "list" }, ...answers),
      ...fixes.map(fixOf),
      ...link,
    ];
    return element("details", { class: "card entry", "data-item": "" }, element("summary", {}, headline), ...body);
  }

  /**
   * @param {string} heading
   * @param {HTMLElement[]} items
   * @returns {HTMLElement}
   */
  function group(heading, items) {
    return element("section", { "data-group": "" }, element("h2", {}, heading), ...items);
  }

  /**
   * @param {Walk["uploads"]} uploads
   * @returns {HTMLElement}
   */
  function surviving(uploads) {
    const lines = uploads.map(([name, pixels]) => element("p", { "data-item": "" }, chip(name), ` from ${pixels}`));
    return group("The uploads that survive", lines);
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
    return group("The tables side by side", cards);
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
    const walk = await loadWalk(pair);
    const sections = (walk?.sections ?? fromExamples(pair, names)).map(({ heading, entries }) =>
      group(heading, entries.map((entry) => card(entry, names))),
    );
    const command = element("code", {}, `glverdict diff ${names.join(" ")}`);
    const note = walk
      ? lead(sections.length > 0 ? "Every difference that " : "No difference that ", command, " finds.")
      : lead("The example calls that differ. For every difference, grouped by cause, run ", command, ".");
    return [note, ...sections, surviving(walk?.uploads ?? []), tables(pair, names)];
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
