//! All that one page or worker has: its contexts, the methods that it has wrapped, and its findings.

use std::collections::BTreeSet;

use glverdict::Profile;
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::findings::Findings;
use crate::methods::Method;
use crate::objects::Handle;
use crate::page::{Argument, Page};
use crate::translation::Unreadable;

#[derive(Default)]
pub struct Session {
    /// Each with its name. One that is not modelled has no description.
    pub methods: Vec<(String, Option<Method>)>,
    pub contexts: FxHashMap<u32, Context>,
    last_owner: u32,
    pub findings: Findings,
    /// The profiles that new contexts are judged on besides their own.
    pub others: Vec<Profile>,
    pub judged: u64,
    pub not_judged: u64,
    /// Why some calls got no verdict.
    pub gaps: BTreeSet<String>,
    /// The methods that have a sentence among the gaps.
    unjudged_methods: BTreeSet<usize>,
}

impl Session {
    pub fn new_owner(&mut self) -> u32 {
        self.last_owner += 1;
        self.last_owner
    }

    pub fn clear(&mut self) {
        self.findings.clear();
        (self.judged, self.not_judged) = (0, 0);
    }

    /// Makes a lost context new, if the browser has restored it.
    pub fn notice_restoration(&mut self, id: u32, page: &impl Page) {
        if self.contexts.get(&id).is_some_and(|own| own.is_lost) && !page.is_lost() {
            let owner = self.new_owner();
            self.contexts.entry(id).and_modify(|own| own.restore(owner));
        }
    }

    #[inline]
    pub fn judge(
        &mut self,
        id: u32,
        index: usize,
        arguments: &[Argument],
        result: Argument,
        page: &impl Page,
    ) -> Option<Handle> {
        let (name, method) = &self.methods[index];
        let Some(context) = self.contexts.get_mut(&id) else {
            self.not_judged += 1;
            return None;
        };
        if context.is_lost && !page.is_lost() {
            self.last_owner += 1;
            context.restore(self.last_owner);
        }
        let outcome = method
            .as_ref()
            .map(|own| context.judge(own, arguments, result, &mut self.findings, page));
        match outcome.unwrap_or(Ok((None, false))) {
            Ok((made, true)) => {
                self.judged += 1;
                made
            }
            Ok((made, false)) => {
                self.not_judged += 1;
                if self.unjudged_methods.insert(index) {
                    self.gaps
                        .insert(format!("calls of {name} need an extension that is not modelled"));
                }
                made
            }
            // Going on with a wrong state would invent errors.
            Err(Unreadable(parameter)) => {
                let gap = format!(
                    "a context is no longer judged, since the {parameter} of a call of {name} is an object that cannot be read"
                );
                page.report(usize::MAX, Some(&serde_json::Value::from(gap.as_str()).to_string()));
                self.gaps.insert(gap);
                self.contexts.remove(&id);
                self.not_judged += 1;
                None
            }
        }
    }
}
