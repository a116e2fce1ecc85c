// The matrix: chooses its columns, and the formats that meet the need on them.
/* global Site */
"use strict";

(() => {
  const headings = Site.all("#matrix thead tr:last-child th");

  /** @param {boolean[]} shown Whether each profile has a column. */
  function showColumns(shown) {
    headings.forEach((heading, column) => (heading.hidden = !shown[column]));
    let start = 0;
    for (const family of Site.all("#matrix [data-columns]")) {
      const span = shown.slice(start, (start += Number(family.dataset.columns))).filter(Boolean).length;
      family.hidden = span === 0;
      family.setAttribute("colspan", String(span));
    }
    const width = String(1 + shown.filter(Boolean).length);
    Site.all("#matrix .group th").forEach((group) => group.setAttribute("colspan", width));
  }

  Site.watchForm((state) => {
    const targets = state.getAll("on");
    const need = state.get("need") ?? "a";
    const shown = headings.map((own) => targets.length === 0 || targets.includes(own.getAttribute("abbr") ?? ""));
    /** @type {(cell: HTMLElement, withExtension: boolean) => boolean} */
    const meets = (cell, withExtension) =>
      `${cell.dataset.own ?? ""}${withExtension ? (cell.dataset.gained ?? "") : ""}`.includes(need);
    showColumns(shown);
    for (const row of Site.all("#matrix [data-item]")) {
      Site.all("td", row).forEach((cell, column) => {
        cell.hidden = !shown[column];
        cell.classList.toggle("lacks", need !== "a" && !meets(cell, state.has("ext")));
      });
    }
    Site.filter(state, (row) => {
      const cells = Site.all("td:not([hidden])", row);
      if (state.has("all")) return cells.every((cell) => meets(cell, state.has("ext")));
      return cells.some((cell) => meets(cell, state.has("ext") || need === "a"));
    });
  });
})();
