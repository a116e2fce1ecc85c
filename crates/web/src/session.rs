//! All that one page or worker has: its contexts, the methods that it has wrapped, and its findings.

use std::collections::BTreeSet;

use glverdict::Profile;
use rustc_hash::FxHashMap;

use crate::context::{Context, Reach};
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
    /// Why a context's calls get no verdict from some call on.
    pub lasting_gaps: BTreeSet<String>,
    /// The methods of which a call was not judged in full.
    open_methods: BTreeSet<(usize, Reach)>,
}

impl Session {
    pub fn new_owner(&mut self) -> u32 {
        self.last_owner += 1;
        self.last_owner
    }

    pub fn clear(&mut self) {
        self.findings.clear();
        (self.judged, self.not_judged) = (0, 0);
        self.open_methods.clear();
    }

    /// Why some calls were not judged in full.
    pub fn gaps(&self) -> impl Iterator<Item = String> {
        let of_method = |&(index, reach): &(usize, Reach)| {
            let why = match reach {
                Reach::Part => "depend on something that only the browser knows",
                _ => "need an extension that is not modelled",
            };
            format!("some calls of {} {why}", self.methods[index].0)
        };
        self.lasting_gaps.iter().cloned().chain(self.open_methods.iter().map(of_method))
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
    ) -> Result<Option<Handle>, Unreadable> {
        let (name, method) = &self.methods[index];
        let Some(context) = self.contexts.get_mut(&id) else {
            self.not_judged += 1;
            return Ok(None);
        };
        if context.is_lost && !page.is_lost() {
            self.last_owner += 1;
            context.restore(self.last_owner);
        }
        let outcome = method
            .as_ref()
            .map(|own| context.judge(own, arguments, result, &mut self.findings, page));
        match outcome.unwrap_or(Ok((None, Reach::Nothing))) {
            Ok((made, Reach::Whole)) => {
                self.judged += 1;
                Ok(made)
            }
            Ok((made, reach)) => {
                self.not_judged += 1;
                self.open_methods.insert((index, reach));
                Ok(made)
            }
            // A browser would have thrown, and the call has changed nothing.
            Err(unreadable) if !context.has_browser => Err(unreadable),
            // Going on with a wrong state would invent errors.
            Err(Unreadable(parameter)) => {
                let gap = format!(
                    "a context is no longer judged, since the {parameter} of a call of {name} is an object that cannot be read"
                );
                page.report(usize::MAX, Some(&serde_json::Value::from(gap.as_str()).to_string()));
                self.lasting_gaps.insert(gap);
                self.contexts.remove(&id);
                self.not_judged += 1;
                Ok(None)
            }
        }
    }
}
