// What every page shares: the theme, state kept in the address, searching, and the keyboard.
/* exported Site */
"use strict";

const Site = (() => {
  const THEME_KEY = "glverdict-theme";
  const root = document.documentElement;

  /**
   * Storage may be closed to a page from file://, and the theme then lasts for the page.
   * @param {(storage: Storage) => void} use
   */
  function withStorage(use) {
    try {
      use(localStorage);
    } catch {
      // The system's theme remains the default.
    }
  }

  function switchTheme() {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const theme = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
    root.dataset.theme = theme;
    withStorage((storage) => storage.setItem(THEME_KEY, theme));
  }

  /**
   * @param {string} selector
   * @param {ParentNode} [within]
   * @returns {HTMLElement[]}
   */
  function all(selector, within = document) {
    return [...within.querySelectorAll(selector)].filter((found) => found instanceof HTMLElement);
  }

  /**
   * Makes an element, in which all text stays text.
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
   * @param {{ effect: string, note: string, script: string | null }} fix
   * @returns {HTMLElement}
   */
  function fixOf({ effect, note, script }) {
    const words = element("p", {}, element("b", { class: `effect ${effect}` }, effect), ` ${note}`);
    return element("div", { class: "fix" }, words, ...(script ? [element("pre", {}, script)] : []));
  }

  /**
   * Runs a script of the site, since a page cannot fetch from file://.
   * @param {string} path
   * @returns {Promise<unknown>}
   */
  function load(path) {
    return new Promise((resolve) => {
      const script = element("script", { src: path });
      script.onload = script.onerror = resolve;
      document.head.append(script);
    });
  }

  /** @type {Promise<unknown> | undefined} */
  let engineScript;

  /** @returns {Promise<typeof globalThis.glverdict>} */
  async function engine() {
    await (engineScript ??= load("glverdict.full.js"));
    if (!globalThis.glverdict) throw new Error("glverdict.full.js cannot be loaded");
    return globalThis.glverdict;
  }

  /**
   * @param {HTMLFormElement} form
   * @returns {URLSearchParams}
   */
  function stateOf(form) {
    const filled = [...new FormData(form)].filter(([, value]) => value !== "");
    return new URLSearchParams(filled.map(([name, value]) => [name, String(value)]));
  }

  /** @param {HTMLFormElement} form */
  function restore(form) {
    const state = new URLSearchParams(location.hash.slice(1));
    form.reset();
    for (const field of form.elements) {
      if (field instanceof HTMLSelectElement) {
        const option = [...field.options].find((own) => own.value === state.get(field.name));
        if (option) option.selected = true;
      } else if (field instanceof HTMLInputElement && field.type === "checkbox") {
        field.checked = state.getAll(field.name).includes(field.value);
      } else if (field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement) {
        field.value = state.get(field.name) ?? "";
      }
    }
  }

  /**
   * Keeps the page's form in the address, and calls `show` now and whenever either changes.
   * @param {(state: URLSearchParams) => void} show
   */
  function watchForm(show) {
    const form = document.forms[0];
    const start = () => {
      restore(form);
      show(stateOf(form));
    };
    form.addEventListener("input", () => {
      history.replaceState(null, "", `#${stateOf(form)}`);
      show(stateOf(form));
    });
    form.addEventListener("submit", (event) => event.preventDefault());
    addEventListener("hashchange", start);
    start();
  }

  /**
   * Hides the items that lack a word of the search or fail `passes`, and the groups left empty.
   * @param {URLSearchParams} state
   * @param {(item: HTMLElement) => boolean} [passes]
   */
  function filter(state, passes = () => true) {
    const words = (state.get("q") ?? "").toLowerCase().split(/[\s,]+/);
    const items = all("[data-item]");
    for (const item of items) {
      const text = `${item.textContent} ${item.dataset.words ?? ""}`.toLowerCase();
      item.hidden = !(words.every((word) => text.includes(word)) && passes(item));
    }
    for (const group of all("[data-group]")) {
      group.hidden = !group.querySelector("[data-item]:not([hidden])");
    }
    const shown = items.filter((item) => !item.hidden).length;
    const count = shown === 0 && items.length > 0 ? "nothing matches" : `${shown} of ${items.length}`;
    all("#count").forEach((output) => (output.textContent = count));
  }

  /**
   * The first link or summary of each item that is shown.
   * @returns {HTMLElement[]}
   */
  function stops() {
    return all("[data-item]:not([hidden])").flatMap((item) => all("a, summary", item).slice(0, 1));
  }

  /** @param {KeyboardEvent} event */
  function onKey(event) {
    const [search] = all("input[type=search]");
    const from = event.target;
    if (!search || !(from instanceof HTMLElement) || event.ctrlKey || event.metaKey || event.altKey) return;
    const rows = [search, ...stops()];
    const place = rows.indexOf(from);
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "/" && from !== search) {
      search.focus();
    } else if (event.key === "Enter" && from === search && search instanceof HTMLInputElement) {
      const typed = search.value.trim().toLowerCase();
      const isNamed = (/** @type {HTMLElement} */ row) => [typed, `gl_${typed}`].includes(row.innerText.toLowerCase());
      (rows.slice(1).find(isNamed) ?? rows[1])?.click();
    } else if (step && place >= 0) {
      rows[place + step]?.focus();
    } else {
      return;
    }
    event.preventDefault();
  }

  withStorage((storage) => {
    const theme = storage.getItem(THEME_KEY);
    if (theme) root.dataset.theme = theme;
  });
  addEventListener("keydown", onKey);
  addEventListener("DOMContentLoaded", () => {
    all("#theme")[0].addEventListener("click", switchTheme);
    // Following this link would replace the state in the address.
    all(".skip")[0].addEventListener("click", (event) => {
      event.preventDefault();
      all("main")[0].focus();
    });
    if (all("form[data-filter]").length > 0) watchForm((state) => filter(state));
  });

  return { all, element, engine, filter, fixOf, load, watchForm };
})();
