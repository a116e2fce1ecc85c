//! Tells from its description what a call does.

use std::ops::Deref;

use glverdict_pixels::ClientFormat;
use glverdict_profile::registry::{CType, Function, Param};
use glverdict_profile::tables::{
    Argument, Availability, Condition, Count, Description, InternalFormat, Need, ObjectKind,
    PixelUse, Tables, Target,
};

use crate::call::{Call, SIZES, Value};
use crate::pixel::formats::client_format;

/// A call, with the description that a profile has of its function.
#[derive(Clone, Copy)]
pub(crate) struct Described<'a> {
    pub tables: &'a Tables,
    pub call: &'a Call<'a>,
}

impl Deref for Described<'_> {
    type Target = Description;

    fn deref(&self) -> &Description {
        self.tables.functions.description(self.call.function())
    }
}

impl<'a> Described<'a> {
    pub fn new(tables: &'a Tables, call: &'a Call<'a>) -> Self {
        Self { tables, call }
    }

    pub fn int(self, param: Param) -> Option<i64> {
        self.call.arguments()[self.position(param)?].as_int()
    }

    pub fn uint(self, param: Param) -> Option<u32> {
        self.int(param).map(|number| number as u32)
    }

    pub fn needs(self, need: Need) -> bool {
        self.set_up.contains(&need)
    }

    /// Its width, height and depth, each of which counts as at least 1.
    pub fn size(self) -> [u64; 3] {
        SIZES.map(|param| self.int(param).unwrap_or(1).max(1) as u64)
    }

    pub fn texture_target(self) -> Option<&'a Target> {
        self.tables.targets.get(self.uint(Param::target)?)
    }

    pub fn internal_format(self) -> Option<&'a InternalFormat> {
        self.tables.internal_formats.get(self.uint(Param::internalformat)?)
    }

    pub fn client_format(self) -> Option<ClientFormat> {
        let format = self.tables.formats.get(self.uint(Param::format)?)?;
        Some(client_format(format, self.tables.types.get(self.uint(Param::r#type)?)?))
    }

    /// What the function does with pixels of a format and a type, if it takes any.
    pub fn pixel_use(self) -> Option<PixelUse> {
        self.conditions(Param::format).find_map(|condition| match condition {
            Condition::PixelFormat(pixel_use) => Some(*pixel_use),
            _ => None,
        })
    }

    /// Whether its first argument is a texture, or the target that one is bound to.
    pub fn works_on_texture(self) -> bool {
        let is_target = |condition: &Condition| matches!(condition, Condition::TextureTarget(_));
        self.arguments.first().is_some_and(|first| first.object == Some(ObjectKind::Texture))
            || self.conditions(Param::target).any(is_target)
    }

    /// Whether it copies from a place in the framebuffer into a texture.
    pub fn copies_framebuffer(self) -> bool {
        self.has(Param::x) && self.works_on_texture()
    }

    pub fn reads_framebuffer(self) -> bool {
        self.copies_framebuffer() || self.pixel_use() == Some(PixelUse::Read)
    }

    /// Whether the function does what a more usual one does: in other dimensions, by an object's
    /// name, or with a bound on its output.
    pub fn is_other_form(self) -> bool {
        let all = self.tables.functions.descriptions();
        let takes_target = |other: Function| {
            all.get(other).topic == self.topic
                && !all.get(other).by_name
                && all.handler(other).is_some_and(|name| Some(name) == all.handler(self.function))
        };
        matches!(self.dimensions, 1 | 3)
            || self.has(Param::bufSize)
            || self.by_name && all.judged().any(takes_target)
    }
}

/// How many elements a pointer of a call leads to, if what is known of that `argument` says so.
pub fn stated_count(call: &Call, argument: &Argument) -> Option<u64> {
    match argument.count? {
        Count::Fixed(count) => Some(count),
        Count::Argument(counter, factor) => {
            Some((call.arguments()[counter].as_int()?.max(0) as u64).saturating_mul(factor))
        }
        _ => None,
    }
}

/// Changes an argument, if the function has that parameter.
pub(crate) fn set<'a>(call: &mut Call<'a>, param: Param, value: impl Into<Value<'a>>) {
    if let Some(position) = call.command().position(param.as_str()) {
        call.arguments_mut()[position] = value.into();
    }
}

/// The positions of a call's pointers to pixels or plain bytes, and whether each is an output.
pub(crate) fn byte_pointers(call: &Call) -> impl Iterator<Item = (usize, bool)> + use<> {
    let parameters = call.command().parameters.iter().enumerate();
    let pointers = parameters.filter(|(_, parameter)| parameter.pointee() == Some(CType::Void));
    pointers.map(|(position, parameter)| (position, parameter.is_output()))
}

/// The positions and values of a call's arguments that are enums, or lists that start with one.
pub fn enums<'a>(call: &'a Call) -> impl Iterator<Item = (usize, u32)> + 'a {
    let arguments = call.command().parameters.iter().zip(call.arguments()).enumerate();
    arguments.filter_map(|(position, (parameter, value))| {
        let number = items(value).first()?.as_int()?;
        let holds_enum = u32::try_from(number).is_ok_and(|number| parameter.holds_enum(number));
        (holds_enum || parameter.takes_enums()).then_some((position, number as u32))
    })
}

/// The items of a list, or else the value alone.
pub(crate) fn items<'a, 'v>(value: &'a Value<'v>) -> &'a [Value<'v>] {
    if let Value::List(items) = value { items } else { std::slice::from_ref(value) }
}

/// The call under the name that its function has on a profile, which may be an extension's.
pub(crate) fn spelled_for<'a>(tables: &Tables, call: &Call<'a>) -> Option<Call<'a>> {
    respelled(tables, call).filter(|_| tables.functions.has(call.function()))
}

/// Like [`spelled_for`], even if the profile does not take the call's own name.
pub(super) fn respelled<'a>(tables: &Tables, call: &Call<'a>) -> Option<Call<'a>> {
    let (functions, all) = (&tables.functions, tables.functions.descriptions());
    let is_spelling = |other: &Function| {
        functions.availability(*other) == Availability::Named
            && all.judged_as(*other) == all.judged_as(call.function())
    };
    let function = [call.function()].into_iter().chain(Function::all()).find(is_spelling)?;
    let spelled = Call::of(function.command(), call.arguments().to_vec()).ok()?;
    Some(call.result().into_iter().fold(spelled, Call::returning))
}
