//! Reads call scripts and apitrace dumps as GL calls.
