//! Holds an argument against the conditions that its row states.

use glverdict_profile::tables::{
    Argument, Check, Compression, Condition, ErrorCode, InternalFormat, InternalFormatUse,
    ObjectKind, Range, Rule,
};

use super::Checker;
use crate::violation::{Dependencies, Dependency, Details, rules};

impl<'a> Checker<'a> {
    /// Reports the first check that an argument fails, and tells whether it is valid. One whose
    /// row only warns stays valid.
    #[inline]
    pub(super) fn meets_row(&mut self, position: usize) -> bool {
        let argument = &self.arguments.description.arguments[position];
        let word = self.words[position];
        if argument.parameter.is_pointer() {
            return self.pointer_meets_row(position, argument);
        }
        for check in &argument.checks {
            if !self.holds(&check.condition, argument, word) {
                self.report_check(check, argument, word);
                return check.error == Some(ErrorCode::None);
            }
        }
        true
    }

    #[inline(always)]
    fn holds(&mut self, condition: &Condition, argument: &Argument, word: i64) -> bool {
        let (tables, dimensions, name) = (self.tables, self.description.dimensions, word as u32);
        // A NaN is neither below nor above a range.
        let compare = |range: &Range, end: i64| match argument.parameter.is_float() {
            true => f64::from_bits(word as u64).partial_cmp(&(end as f64)),
            false => Some(word.saturating_sub(range.origin).cmp(&end)),
        };
        match condition {
            Condition::AtLeast(range) => !compare(range, range.min).is_some_and(|own| own.is_lt()),
            Condition::AtMost(range) => match range.max(tables) {
                Some(max) => !compare(range, max).is_some_and(|own| own.is_gt()),
                None => self.skip().unwrap_or(true),
            },
            Condition::Above(least) => match argument.parameter.is_float() {
                true => {
                    f64::from_bits(word as u64) > *least as f64
                        || f64::from_bits(word as u64).is_nan()
                }
                false => word > *least,
            },
            Condition::BitsOf(bits) => stray_bits(name, bits.on(tables)) == 0,
            Condition::Object(kind) => self.state.find(*kind, name).is_some(),
            Condition::ObjectOrZero(kind) => name == 0 || self.state.find(*kind, name).is_some(),
            Condition::Generated(kind) => name == 0 || self.state.is_reserved(*kind, name),
            Condition::TextureTarget(own) if argument.object.is_some() => self
                .state
                .target_of(tables, name)
                .is_some_and(|target| own.takes(target, dimensions, true)),
            Condition::InternalFormat(own) => {
                let Some(row) = tables.internal_formats.get(name).filter(|row| own.takes(row))
                else {
                    return false;
                };
                // What is in doubt for a block format is only whether pixels can be encoded into it.
                let encodes = matches!(own, InternalFormatUse::Image | InternalFormatUse::Copy);
                let unsettled = row.unsettled && (encodes || !row.is_specific_compressed());
                self.report_if(unsettled, argument.role, rules::InternalFormatUnsettled);
                true
            }
            // Nothing is accepted by default, not even under a condition that is new to the engine.
            _ => {
                condition.accepts(tables, dimensions, name).or_else(|| self.skip()).unwrap_or(true)
            }
        }
    }

    /// A row may name any rule, so the fields of that rule are filled in by their names.
    #[inline(never)]
    pub(super) fn report_check(&mut self, check: &Check, argument: &Argument, word: i64) {
        use Condition::*;
        let (tables, state, name) = (self.tables, self.state, word as u32);
        let rule = match &check.condition {
            // Calls without a verdict may have created the texture.
            Object(ObjectKind::Texture) | ObjectOrZero(ObjectKind::Texture)
                if state.local.lost_textures =>
            {
                return self.state_unknown().unwrap_or(());
            }
            Object(kind) | ObjectOrZero(kind) | Generated(kind)
                if state.lost.overlaps(Dependencies::of(&[Dependency::of(*kind)])) =>
            {
                return self.state_unknown().unwrap_or(());
            }
            // Shaders and programs share their names, and each has an error of its own as the other.
            Object(ObjectKind::Shader | ObjectKind::Program)
            | ObjectOrZero(ObjectKind::Shader | ObjectKind::Program)
                if state.shaders.find(name).or(state.programs.find(name)).is_some() =>
            {
                Rule::ShaderOrProgramMistaken
            }
            InternalFormat(own) if check.rule == Rule::InternalFormatInvalid => {
                tables.internal_formats.get(name).map_or(check.rule, |row| why_not_taken(*own, row))
            }
            _ => check.rule,
        };
        let details = Details::of(rule, |field| match (field, &check.condition) {
            ("given" | "name", _) => word,
            ("min", AtLeast(range) | AtMost(range) | MaxLength(range)) => range.min,
            ("min", Above(least)) => *least,
            ("max" | "last", AtLeast(range) | AtMost(range) | MaxLength(range)) => {
                range.max(tables).unwrap_or(i32::MAX.into())
            }
            ("limit", AtLeast(range) | AtMost(range)) => range.limit(tables).unwrap_or(0),
            ("limit_name", AtMost(range)) => range.limit_name.unwrap_or(0).into(),
            ("stray", BitsOf(bits)) => stray_bits(name, bits.on(tables)).into(),
            ("own_target", TextureTarget(_)) => {
                state.target_of(tables, name).map_or(0, |own| own.name).into()
            }
            _ => 0,
        });
        self.report_as(rule, Some(argument.role), details, check.error);
    }
}

fn stray_bits(bits: u32, known: &[u32]) -> u32 {
    let single = known.iter().filter(|bit| bit.is_power_of_two() || **bit == bits);
    single.fold(bits, |rest, bit| rest & !bit)
}

/// The rule that says best why a function does not take an internal format that the profile has.
fn why_not_taken(own: InternalFormatUse, format: &InternalFormat) -> Rule {
    use InternalFormatUse::*;
    match own {
        Compressed if format.compressed == Some(Compression::Generic) => {
            Rule::CompressedGenericFormat
        }
        Storage | MultisampleStorage | Renderbuffer if !format.sized => Rule::InternalFormatUnsized,
        Renderbuffer | Multisample | MultisampleStorage => Rule::InternalFormatNotRenderable,
        _ => Rule::InternalFormatInvalid,
    }
}
