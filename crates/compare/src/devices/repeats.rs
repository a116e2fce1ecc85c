//! Shortens a recording by the stretches that only repeat the one before, as most of its frames do.

use std::hash::{Hash, Hasher};

use glverdict::Value;
use glverdict::tables::{Descriptions, Topic};
use glverdict_script::{Action, Statement};
use rustc_hash::{FxHashMap, FxHasher};

/// How many calls must match for a place to be taken for the start of a repeat.
const CONTEXT: usize = 16;

/// A short loop keeps this many calls, since its effect may add up.
const LEAST_KEPT: usize = 512;

const MOST_SAMPLED: usize = 256;

/// Rounds that push more than they pop differ from each other until they are deeper than any stack.
const DEEPEST: i64 = 4096;

/// Statements, without the third and later rounds of whatever goes round.
///
/// Two rounds are kept, since the second starts from what the first has left. Calls count as the same
/// if they differ only in what no rule reads, such as the values of uniforms.
#[derive(Debug, Default)]
pub struct Unrepeated {
    kept: Vec<Statement>,
    hashes: Vec<u64>,
    /// For the hash of some calls in a row, the position after their last occurrence.
    seen: FxHashMap<u64, usize>,
    /// The distance at which the last `matched` calls repeat earlier ones.
    period: usize,
    matched: usize,
    /// The pushes so far, less the pops.
    depth: i64,
    dropped: u64,
}

fn hash_value(value: &Value, reads_floats: bool, hasher: &mut FxHasher) {
    std::mem::discriminant(value).hash(hasher);
    match value {
        Value::Int(number) => number.hash(hasher),
        Value::Float(number) if reads_floats => number.to_bits().hash(hasher),
        Value::Bytes(bytes) => bytes.len().hash(hasher),
        Value::Zeroed(length) | Value::Unrecorded(length) => length.hash(hasher),
        Value::List(items) => items.iter().for_each(|own| hash_value(own, reads_floats, hasher)),
        Value::Text(text) => text.hash(hasher),
        _ => {}
    }
}

fn hash(statement: &Statement) -> u64 {
    let mut hasher = FxHasher::default();
    (statement.name(), statement.thread()).hash(&mut hasher);
    match statement.action() {
        Action::Call(call) => {
            let description = Descriptions::built_in().get(call.function());
            let arguments = &description.arguments;
            // Some rules hold floats against each other, such as the sides of a view volume.
            if !matches!(description.topic, Some(Topic::Uniform | Topic::VertexAttribute)) {
                let floats =
                    arguments.iter().zip(call.arguments()).filter(|own| own.0.parameter.is_float());
                let floats = floats.filter_map(|own| own.1.as_float());
                for (at, one) in floats.clone().enumerate() {
                    floats
                        .clone()
                        .take(at)
                        .for_each(|other| one.partial_cmp(&other).hash(&mut hasher));
                }
            }
            let has_name = call.argument("pname").is_some();
            for (argument, value) in arguments.iter().zip(call.arguments()) {
                // A dump prints a float that is whole as an integer.
                let pointee = argument.parameter.pointee();
                let is_float =
                    argument.parameter.is_float() || pointee.is_some_and(|own| own.is_float());
                if !is_float || has_name || !argument.checks.is_empty() {
                    hash_value(value, true, &mut hasher);
                }
            }
        }
        Action::Event(event) => format!("{event:?}").hash(&mut hasher),
        Action::Other(values) => values.iter().for_each(|own| hash_value(own, false, &mut hasher)),
        _ => {}
    }
    hasher.finish()
}

impl Unrepeated {
    /// Takes in the next statement.
    pub fn push(&mut self, statement: &Statement) {
        let step = i64::from(statement.name().starts_with("glPush"))
            - i64::from(statement.name().starts_with("glPop"));
        self.depth = (self.depth + step).clamp(-DEEPEST, DEEPEST);
        let (hash, at) = (hash(statement).wrapping_add_signed(self.depth), self.hashes.len());
        self.kept.push(statement.detached());
        self.hashes.push(hash);
        let mut context = FxHasher::default();
        self.hashes[(at + 1).saturating_sub(CONTEXT)..].hash(&mut context);
        let before = self.seen.insert(context.finish(), at).filter(|own| *own < at);
        if self.period > 0 && self.hashes[at - self.period] == hash {
            self.matched += 1;
        } else {
            (self.period, self.matched) = (before.map_or(0, |own| at - own), 0);
        }
        if self.period > 0 && self.matched >= self.period + self.period.max(LEAST_KEPT) {
            self.matched -= self.period;
            self.dropped += self.period as u64;
            self.kept.truncate(at + 1 - self.period);
            self.hashes.truncate(at + 1 - self.period);
        }
    }

    /// How many statements were left out.
    pub fn dropped(&self) -> u64 {
        self.dropped
    }

    /// The first few calls of each function with each set of enums. Most of what tells devices apart
    /// is among those, though they need not make sense as a program.
    pub(super) fn sample(&self) -> Vec<Statement> {
        let mut counts = FxHashMap::<u64, usize>::default();
        let is_early = |statement: &&Statement| {
            let Some(call) = statement.call() else { return true };
            let mut hasher = FxHasher::default();
            call.name().hash(&mut hasher);
            let arguments = call.command().parameters.iter().zip(call.arguments());
            arguments
                .filter(|own| own.0.takes_enums())
                .for_each(|own| own.1.as_int().hash(&mut hasher));
            let count = counts.entry(hasher.finish()).or_default();
            *count += 1;
            *count <= MOST_SAMPLED
        };
        self.kept.iter().filter(is_early).map(Statement::detached).collect()
    }

    /// What is left.
    pub fn statements(&self) -> &[Statement] {
        &self.kept
    }
}

#[cfg(test)]
mod tests {
    use glverdict_script::Reader;

    use super::*;

    #[test]
    fn frames_that_repeat_are_dropped_and_whatever_is_new_is_kept() {
        let frame = |at: usize| {
            format!("glBindTexture(GL_TEXTURE_2D, 1)\nglUniform1f(0, {at}.5)\nglFlush()\n")
        };
        let frames = String::from_iter((0..2000).map(frame));
        let text = format!("{frames}glBindTexture(GL_TEXTURE_2D, 1)\nglLineWidth(0)\n{frames}");
        let mut short = Unrepeated::default();
        Reader::new(text.as_bytes()).for_each(|own| short.push(&own.unwrap()));
        let names = Vec::from_iter(short.statements().iter().map(Statement::name));
        assert!(names.len() < 1200, "{}", names.len());
        let new = names.iter().position(|own| *own == "glLineWidth").unwrap();
        assert_eq!(
            names[new - 2..new + 2],
            ["glFlush", "glBindTexture", "glLineWidth", "glBindTexture"]
        );
    }
}
