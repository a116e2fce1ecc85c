/** Set by diff/data.js, which the generator writes. */
declare const COMPARISON: Comparison;

/** Set by choices.js: each profile's name, with what the engine loads for it. Null in a site without the engine. */
declare const CHOICES: [string, import("../../web/js/api.js").ProfileChoice][] | null;
