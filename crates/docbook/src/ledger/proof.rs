//! Runs a script, and accepts it only if it shows what is claimed of it.

use glverdict::{Context, ErrorName, Options, Profile, Status, Verdict, Violation};
use glverdict_script::{Action, Reader};

use crate::audit::allows;

/// That a function of a page breaks a rule, and may then give an error.
#[derive(Clone, Copy)]
pub(super) struct Claim<'a> {
    pub profile: &'a Profile,
    pub functions: &'a [&'a str],
    pub rule: &'a str,
    /// The parameter at fault, where the rule serves several.
    pub at: Option<&'a str>,
    pub error: u32,
}

impl Claim<'_> {
    pub fn is_shown_by(&self, verdict: &Verdict) -> bool {
        let is_claimed = |violation: Violation| {
            (violation.rule() == self.rule || violation.cause() == Some(self.rule))
                // A rule that only says what the engine cannot tell checks nothing.
                && !violation.is_about_model()
                && allows(&violation, self.error)
                && self.at.is_none_or(|at| violation.parameter() == Some(at))
        };
        verdict.status() == Status::Checked
            && verdict.allowed().contains(&self.error)
            && verdict.iter().any(is_claimed)
    }

    /// The script as `glverdict run` takes it, or else why it shows nothing.
    ///
    /// Every script comes through here as text, whatever found it. So the text that the ledger
    /// prints is the text that was run.
    pub fn prove(&self, script: &str) -> Result<String, String> {
        let (mut profile, mut calls) = (self.profile.clone(), Vec::new());
        let mut text = format!("@profile {}\n", profile.name());
        for statement in Reader::new(script.as_bytes()) {
            match statement.map_err(|error| error.to_string())?.into_action() {
                Action::Call(call) => calls.push(call),
                Action::Limit { name, value, .. } => {
                    profile = profile.with_limit(&name, value).map_err(|why| why.to_string())?;
                    text += &format!("@limit {name} {value}\n");
                }
                // A rule's example names a profile, but only that of the page counts.
                _ => {}
            }
        }
        let last = calls.pop().ok_or("the script has no call")?;
        if !self.functions.contains(&last.name()) {
            return Err(format!("{} is not a function that the entry is about", last.name()));
        }
        let mut gl = Context::with_options(&profile, &Options::new().stores_texels(false));
        for call in &calls {
            if gl.call(call).is_refused() {
                return Err(format!("the set-up is refused at {call}"));
            }
            text += &format!("{call}\n");
        }
        let verdict = gl.call(&last);
        let allowed = Vec::from_iter(verdict.allowed().iter().map(|e| ErrorName(*e).to_string()));
        let allowed = allowed.join(" | ");
        if !self.is_shown_by(&verdict) {
            let broken = Vec::from_iter(verdict.iter().map(|violation| violation.rule()));
            return Err(format!("{last} breaks [{}] and gives [{allowed}]", broken.join(", ")));
        }
        Ok(format!("{text}{last} => {allowed}\n"))
    }
}
