//! Brings what earlier releases wrote into today's terms.

use super::{Layer, RuleRow};
use crate::tables::{ErrorCode, Rule, Severity};

impl Layer {
    /// Before there was `severity`, a rule without an error had `error = "GL_NO_ERROR"`, and what
    /// that meant went by the rule.
    pub(crate) fn migrate(&mut self) {
        for (rule, row) in self.rules.iter_mut().chain(self.rules_in.values_mut().flatten()) {
            let RuleRow { error, severity, .. } = row;
            if error.take_if(|error| *error == ErrorCode::None).is_some() {
                severity.get_or_insert(implied_severity(*rule));
            }
        }
        self.when.iter_mut().for_each(Self::migrate);
    }
}

fn implied_severity(rule: Rule) -> Severity {
    let id = rule.id();
    match rule {
        Rule::FunctionUnavailable => Severity::Unavailable,
        Rule::ClientMemoryTooShort | Rule::ClientPointerInvalid => Severity::Undefined,
        Rule::AttachmentInvalid | Rule::AttachmentExceedsLimit => Severity::Warning,
        _ if id.starts_with("attachment") || id.starts_with("incomplete-") => Severity::Incomplete,
        Rule::DrawBufferUnattached | Rule::ReadBufferUnattached => Severity::Incomplete,
        _ => Severity::Warning,
    }
}
