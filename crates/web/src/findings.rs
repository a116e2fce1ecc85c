//! Groups the calls that go wrong by their cause, and words the first of each group.

use std::hash::{Hash, Hasher};

use glverdict::consts::{INVALID_ENUM, INVALID_OPERATION, INVALID_VALUE, NO_ERROR};
use glverdict::{Call, Profile, RuleDoc, Status, Verdict, Violation};
use glverdict_json::{Judged, error_name};
use rustc_hash::{FxHashMap, FxHasher};
use serde_json::{Value, json};

use crate::methods::Method;
use crate::page::Page;
use crate::rules::{self, BrowserViolation};
use crate::spelling;

/// Past this many findings, the calls of further ones are only counted.
pub const MOST_FINDINGS: usize = 1000;

/// Where a call that breaks a rule has a second fault, whose error browsers give first: a texture has
/// another target, a buffer is out of its place, an attachment is none, and a value is out of range.
const CHECKED_FIRST: [(&str, &str, u32); 4] = [
    ("bindTexture", "target-invalid", INVALID_OPERATION),
    ("drawBuffers", "color-buffer-invalid", INVALID_OPERATION),
    ("getFramebufferAttachmentParameter", "window-attachment-query", INVALID_ENUM),
    ("pixelStorei", "parameter-value-invalid", INVALID_VALUE),
];

/// All that is held against one call on one profile.
pub struct Judgement<'a> {
    pub profile: &'a Profile,
    pub method: &'a Method,
    pub browser: &'a [BrowserViolation],
    /// The engine's, unless the call never gets as far.
    pub verdict: Option<Verdict>,
}

/// The engine tells of what it does not know, of which a page can mend nothing.
pub fn is_of_page(violation: &Violation) -> bool {
    !violation.is_about_model() && !violation.is_about_texels()
}

impl Judgement<'_> {
    /// The error that is recorded, and all that are allowed.
    pub fn errors(&self) -> (u32, Vec<u32>) {
        let checked = self.verdict.as_ref().filter(|own| own.status() == Status::Checked);
        let lists = self
            .browser
            .iter()
            .map(|own| own.rule.errors.to_vec())
            .chain(checked.map(Verdict::allowed));
        let may_pass = lists.clone().all(|own| own.contains(&NO_ERROR));
        let mut allowed = Vec::from_iter(
            lists.flatten().filter(|own| *own != NO_ERROR).chain(may_pass.then_some(NO_ERROR)),
        );
        let hidden = CHECKED_FIRST.iter().filter(|(method, rule, _)| {
            self.method.name.starts_with(method)
                && checked.is_some_and(|own| own.iter().any(|it| it.rule() == *rule))
        });
        allowed.extend(hidden.map(|own| own.2));
        allowed.sort_unstable();
        allowed.dedup();
        let error =
            self.browser.first().map(|own| own.rule.errors[0]).or(checked.map(Verdict::error));
        (error.unwrap_or(NO_ERROR), allowed)
    }

    /// The engine's violations and warnings. Beside the browser's, they were found with a stand-in for
    /// the argument at fault, so only those about an enum are sure.
    fn shown(&self, muted: &[String]) -> Option<Verdict> {
        let is_sure = |own: &Violation| self.browser.is_empty() || own.enum_noun().is_some();
        let is_muted = |own: &Violation| {
            muted.iter().any(|it| it == own.rule() || Some(it.as_str()) == own.cause())
        };
        Some(
            self.verdict.as_ref()?.muting(|own| !is_of_page(own) || !is_sure(own) || is_muted(own)),
        )
    }

    /// With the fields that `run` has.
    pub fn to_json(&self, muted: &[String]) -> Value {
        let shown = self.shown(muted);
        let mut line = json!(Judged::new(0, self.method.command.name, shown.as_ref()));
        (line["profile"], line["method"]) =
            (self.profile.name().into(), self.method.name.as_str().into());
        shown.iter().for_each(|own| spelling::respell_verdict(&mut line, own));
        if !self.browser.is_empty()
            || shown.as_ref().is_none_or(|own| own.status() == Status::Checked && own.is_refused())
        {
            let (error, allowed) = self.errors();
            (line["status"], line["error"]) = ("checked".into(), error_name(error).into());
            line["allowed"] = allowed.into_iter().map(error_name).collect();
        }
        for BrowserViolation { rule, message } in self.browser.iter().rev() {
            let mut own = json!({ "rule": rule.id, "message": spelling::respelled(message), "spec": rule.spec, "help": rule.help });
            let is_error = rule.refuses();
            if is_error {
                own["error"] = error_name(rule.errors[0]).into();
                line["fixes"] = json!([{ "effect": "changes", "script": "// only the note can say what to do", "note": rule.help }]);
            }
            let list = &mut line[if is_error { "violations" } else { "warnings" }];
            list.as_array_mut().into_iter().for_each(|list| list.insert(0, own.take()));
        }
        line
    }
}

#[derive(Default)]
pub struct Findings {
    by_cause: FxHashMap<u64, usize>,
    muted: Vec<String>,
    /// The calls that found no room among the findings.
    pub dropped: u64,
}

impl Findings {
    pub fn mute(&mut self, ids: Vec<String>) -> Result<(), String> {
        let known = || RuleDoc::all().map(RuleDoc::id).chain(rules::ALL.iter().map(|own| own.id));
        if let Some(id) = ids.iter().find(|id| known().all(|own| own != *id)) {
            return Err(format!(
                "no rule is called {id}{}",
                glverdict::text::suggestion(id, known())
            ));
        }
        self.muted = ids;
        Ok(())
    }

    pub fn clear(&mut self) {
        (self.by_cause, self.dropped) = Default::default();
    }

    /// Tells the page of a call, unless nothing is to be said of it. `details` adds to a new finding.
    pub fn add(
        &mut self,
        judgement: &Judgement,
        call: Option<&Call>,
        details: impl FnOnce() -> Value,
        page: &impl Page,
    ) {
        let browser =
            judgement.browser.iter().filter(|own| !self.muted.iter().any(|it| it == own.rule.id));
        let engine = judgement.shown(&self.muted);
        let mut causes = Vec::from_iter(browser.map(|own| (own.rule.id, None)));
        causes.extend(
            engine.iter().flat_map(Verdict::iter).map(|own| (own.cause_rule().id(), own.subject())),
        );
        if causes.is_empty() {
            return;
        }
        let (mut hasher, is_lost) = (FxHasher::default(), causes[0].0 == rules::CONTEXT_LOST.id);
        (judgement.profile.name(), (!is_lost).then_some(&judgement.method.name), causes)
            .hash(&mut hasher);
        let (key, next) = (hasher.finish(), self.by_cause.len());
        match self.by_cause.get(&key) {
            Some(index) => page.report(*index, None),
            None if next == MOST_FINDINGS => self.dropped += 1,
            None => {
                self.by_cause.insert(key, next);
                let mut line = judgement.to_json(&self.muted);
                if let (Some(own), Some(more)) = (line.as_object_mut(), details().as_object_mut()) {
                    own.append(more);
                }
                line["text"] =
                    text(&line, call.map(|own| spelling::call(own, judgement.profile))).into();
                page.report(next, Some(&line.to_string()));
            }
        }
    }
}

/// The diagnostic for the console, without its stack.
fn text(line: &Value, call: Option<String>) -> String {
    let word = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let arguments = call.as_ref().and_then(|own| own.split_once('(')).map_or("…)", |own| own.1);
    let written = format!("gl.{}({arguments}", word(&line["method"]));
    let mut text = String::new();
    for (level, list) in [("error", "violations"), ("warning", "warnings")] {
        for own in line[list].as_array().into_iter().flatten() {
            let outcome = match own["error"].as_str() {
                Some(error) => spelling::respelled(error),
                None if line["status"] == "unavailable" => "no such method".into(),
                None => "no GL error".into(),
            };
            let [rule, message, spec, help] =
                ["rule", "message", "spec", "help"].map(|key| word(&own[key]));
            text += &format!(
                "glverdict {level}[{rule}]: {outcome} on {}\n  {written}\n  {message}\n",
                word(&line["profile"])
            );
            text += &format!("  = spec: {spec}\n  = help: {help}\n");
        }
    }
    text.extend(line["note"].as_str().map(|note| format!("  = note: {note}\n")));
    text.trim_end().into()
}
