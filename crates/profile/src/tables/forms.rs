//! How the forms of one function relate, which decides those that a report names.

use super::{Description, ObjectKind};
use crate::registry::{Function, Param};

/// The obscurity of a function whose row states none.
const USUAL_OBSCURITY: u8 = 3;

impl Function {
    /// Its name with `*` for the part that tells its forms apart, as in `glTexImage*`.
    pub fn family(self) -> String {
        const ENDINGS: [&str; 9] = ["Iuiv", "Iiv", "uiv", "usv", "iv", "fv", "fi", "i", "f"];
        const TYPES: [&str; 5] = ["Integerv", "Integer64v", "Floatv", "Doublev", "Booleanv"];
        let name = self.name();
        if name.strip_prefix("glGet").is_some_and(|rest| TYPES.contains(&rest)) {
            return "glGet*v".into();
        }
        let by_dimensions = ["1D", "2D", "3D"].iter().find_map(|part| name.split_once(part));
        let by_type = || ENDINGS.iter().find_map(|ending| Some((name.strip_suffix(ending)?, "")));
        let (start, end) = by_dimensions.or_else(by_type).unwrap_or((name, ""));
        format!("{start}*{end}")
    }
}

impl Description {
    /// Whether it is a later form of a function: one that takes an object by name where the
    /// first form takes a target, or that takes the size of its output as well.
    pub fn is_later_form(&self) -> bool {
        use ObjectKind::*;
        // The other objects and the `glIs*` functions have never had a target.
        let kind = self.arguments.first().and_then(|first| first.object);
        let replaces_target =
            matches!(kind, Some(Texture | Buffer | Framebuffer | Renderbuffer | VertexArray))
                && !["glIs", "glBind"].iter().any(|start| self.command.name.starts_with(start));
        replaces_target || self.has(Param::bufSize)
    }

    /// Whether it is the form that programs use most: no later one, and not for 1D or 3D images.
    pub fn is_main_form(&self) -> bool {
        !self.is_later_form() && matches!(self.dimensions, 0 | 2)
    }

    /// How far it is from the functions that every programmer knows. Reports take their examples
    /// from the function with the least.
    pub fn obscurity(&self) -> u32 {
        u32::from(self.obscurity.unwrap_or(USUAL_OBSCURITY))
            + 2 * u32::from(matches!(self.dimensions, 1 | 3))
            + 4 * u32::from(self.is_later_form())
    }
}
