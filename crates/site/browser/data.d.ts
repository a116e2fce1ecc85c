/** Set by diff/data.js, which the generator writes. */
declare const COMPARISON: Comparison;
