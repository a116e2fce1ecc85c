//! What to do in place of a refused call.

use glverdict_profile::tables::Tables;
use glverdict_profile::{Profile, registry};

use super::limits::Limits;
use crate::call::{Call, Value};

/// What becomes of a program that takes a [`Fix`].
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, strum::IntoStaticStr, strum::Display,
)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Effect {
    /// The same bytes go in, and shaders or the reader get the same result.
    Same,
    /// The program must convert or resize its data. The note says how, and what that loses.
    Convert,
    /// The result differs, or cannot be shown to be the same. The note says how.
    Changes,
    /// The calls are valid with the extensions or the limits that the note names.
    Needs,
}

/// The calls to make in place of a refused one, and what they do to the program.
///
/// ```
/// use glverdict::{Context, Effect, Pixels, Profile, consts::*};
///
/// let mut gl = Context::new(&Profile::named("gles-3.0")?);
/// let pixel = Pixels::Bytes(&[1, 2, 3, 4]);
/// let refused = gl.tex_image_2d(TEXTURE_2D, 0, RGBA8, 1, 1, 0, BGRA, UNSIGNED_BYTE, pixel).unwrap_err();
/// let fix = &refused.fixes()[0];
/// assert_eq!(fix.effect(), Effect::Same);
/// assert!(fix.script().contains("GL_TEXTURE_SWIZZLE_R, GL_BLUE"));
/// assert!(fix.calls().iter().all(|call| !gl.call(call).is_refused()));
/// # Ok::<(), glverdict::ProfileError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    effect: Effect,
    calls: Vec<Call<'static>>,
    script: String,
    note: String,
    pub(super) extensions: Vec<&'static str>,
    pub(super) keeps_call: bool,
    pub(super) limits: Vec<(&'static str, u32)>,
}

impl Fix {
    /// `tables` are those of the profile that takes the calls, and `refused` names the function.
    pub(super) fn new(
        tables: &Tables,
        refused: &str,
        Draft { effect, calls, note, .. }: Draft,
    ) -> Self {
        let script: String = match calls.is_empty() {
            true if effect == Effect::Same => format!("# leave {refused} out\n"),
            true => format!("# no call stands in for {refused}\n"),
            false => script_of(tables, &calls),
        };
        Self {
            effect,
            calls,
            script,
            note: spelled(tables, &note),
            extensions: Vec::new(),
            keeps_call: false,
            limits: Vec::new(),
        }
    }

    /// The call as it stands, with one more extension.
    pub(super) fn needing(tables: &Tables, call: &Call<'static>, extension: &'static str) -> Self {
        let draft = Draft::new(Effect::Needs, vec![call.clone()], format!("enable {extension}"));
        Self {
            extensions: vec![extension],
            keeps_call: true,
            ..Self::new(tables, call.name(), draft)
        }
    }

    /// The same fix, on a device with higher limits.
    pub(super) fn within(self, limits: &Limits) -> Self {
        let note = format!("{}; and {}", self.note, super::limits::in_words(limits));
        Self { effect: Effect::Needs, note, limits: limits.clone(), ..self }
    }

    /// The same fix with the unknown arguments of the refused call in place of their stand-ins. Calls
    /// that were worked out from a stand-in are left out, since they would suit only that.
    pub(super) fn without_stand_ins(
        mut self,
        tables: &Tables,
        refused: &Call,
        unknown: u32,
    ) -> Self {
        let all = refused.command().parameters.iter().zip(refused.arguments()).enumerate();
        for (_, (parameter, stand_in)) in all.filter(|(at, _)| unknown >> at & 1 != 0) {
            let mut is_passed_on = parameter.is_pointer() || self.calls.is_empty();
            for call in &mut self.calls {
                let is_same = |at: &usize| match &call.arguments()[*at] {
                    own if parameter.is_pointer() => {
                        *own != Value::Null || *stand_in == Value::Null
                    }
                    own => own == stand_in,
                };
                let is_renamed = call.command().parameters.len() == refused.arguments().len()
                    && call.function() != refused.function();
                let by_place = || refused.command().position(parameter.name).filter(|_| is_renamed);
                if let Some(at) =
                    call.command().position(parameter.name).or_else(by_place).filter(is_same)
                {
                    (call.arguments_mut()[at], is_passed_on) = (Value::Unknown, true);
                }
            }
            if !is_passed_on {
                let script = format!("# the calls depend on {}\n", parameter.name);
                return Self { calls: Vec::new(), script, ..self };
            }
        }
        if !self.calls.is_empty() {
            self.script = script_of(tables, &self.calls);
        }
        self
    }

    /// A fix that keeps a call which passes, but whose result differs as `note` says.
    #[doc(hidden)]
    pub fn keeping(profile: &Profile, call: &Call<'static>, note: impl Into<String>) -> Self {
        Self::new(
            profile.tables(),
            call.name(),
            Draft::new(Effect::Changes, vec![call.clone()], note),
        )
    }

    /// What it does to the program.
    pub fn effect(&self) -> Effect {
        self.effect
    }

    /// The calls to make. There are none where the call is to be left out, or where no calls can
    /// stand in for it and only the note can say what to do.
    pub fn calls(&self) -> &[Call<'static>] {
        &self.calls
    }

    /// The calls as a call script, with each enum under the name that the profile has for it.
    /// Without calls it is a comment.
    pub fn script(&self) -> &str {
        &self.script
    }

    /// What to do, in words.
    pub fn note(&self) -> &str {
        &self.note
    }

    /// Whether its [extensions](Fix::extensions) accept the call as it stands.
    #[doc(hidden)]
    pub fn keeps_call(&self) -> bool {
        self.keeps_call
    }

    /// The extensions that it [needs](Effect::Needs).
    pub fn extensions(&self) -> &[&'static str] {
        &self.extensions
    }

    /// The limits that it [needs](Effect::Needs), each with the least value that will do.
    pub fn limits(&self) -> &[(&'static str, u32)] {
        &self.limits
    }

    /// Its note, which also says if nothing else changes.
    pub(super) fn help(&self) -> String {
        match self.effect {
            Effect::Same => format!("{} (same result)", self.note),
            _ => self.note.clone(),
        }
    }
}

/// A fix that has yet to be tried.
#[derive(Clone)]
pub(super) struct Draft {
    pub effect: Effect,
    pub calls: Vec<Call<'static>>,
    pub note: String,
    /// Whether some of the picture is lost.
    pub loses: bool,
    /// Whether the picture is whole, but can no longer be filtered.
    pub is_impractical: bool,
    /// Whether it leaves work to the program, to its shaders or to later uploads.
    pub is_doubtful: bool,
    /// Whether it rests on a guess at what the call means.
    pub is_guess: bool,
}

impl Draft {
    /// The [rank](Draft::rank) of a fix that needs an extension or a limit.
    pub const NEEDS: u8 = 2;
    pub fn new(effect: Effect, calls: Vec<Call<'static>>, note: impl Into<String>) -> Self {
        Self {
            effect,
            calls,
            note: note.into(),
            loses: false,
            is_impractical: false,
            is_doubtful: false,
            is_guess: false,
        }
    }

    /// What keeps the picture comes first, even if it needs an extension.
    pub fn rank(&self) -> u8 {
        match self.effect {
            Effect::Same => 0,
            Effect::Convert if !self.loses && !self.is_impractical => 1,
            Effect::Needs => Self::NEEDS,
            Effect::Changes if !self.loses => 3,
            _ => 4,
        }
    }
}

fn script_of(tables: &Tables, calls: &[Call]) -> String {
    calls.iter().map(|call| spelled(tables, &format!("{call}\n"))).collect()
}

/// A text with each enum under the name that a profile has for it.
fn spelled(tables: &Tables, text: &str) -> String {
    let is_in_name = |own: char| own.is_ascii_alphanumeric() || own == '_';
    let pieces = text.split_inclusive(|own| !is_in_name(own)).map(|piece| {
        let word = piece.trim_end_matches(|own| !is_in_name(own));
        let value = word.starts_with("GL_").then(|| registry::enum_value(word)).flatten();
        // Only the usual name of a value is replaced, since another was chosen for its meaning.
        let value =
            value.map(|own| own as u32).filter(|own| registry::enum_name(*own) == Some(word));
        let own = value.and_then(|value| tables.functions.own_enum_name(value));
        [own.filter(|own| own.starts_with(word)).unwrap_or(word), &piece[word.len()..]]
    });
    pieces.flatten().collect()
}
