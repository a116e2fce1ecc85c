//! The `#version` directive.

use std::fmt;

/// The word after the number in `#version`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Flavour {
    /// `core`, or none in a desktop version.
    Core,
    /// `compatibility`.
    Compatibility,
    /// `es`, which version 100 implies.
    Es,
}

/// A version of GLSL or of GLSL ES. It displays as `#version` writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Version {
    /// Its number, such as 330.
    pub number: u16,
    /// Its language and profile.
    pub flavour: Flavour,
}

impl Version {
    /// That of a shader without `#version` on OpenGL ES.
    pub const ES_100: Self = Self { number: 100, flavour: Flavour::Es };
    /// That of a shader without `#version` on desktop GL.
    pub const DESKTOP_110: Self = Self { number: 110, flavour: Flavour::Core };

    /// Only blanks may stand before the directive in `code`, which has no comments.
    pub(crate) fn stated_in(code: &str) -> Option<Self> {
        let line = code.trim_start().strip_prefix('#')?.lines().next()?;
        let mut words = line.split_whitespace();
        words.next().filter(|word| *word == "version")?;
        let number = words.next()?.parse().ok()?;
        let flavour = match words.next() {
            Some("es") => Flavour::Es,
            Some("compatibility") => Flavour::Compatibility,
            _ if number == 100 => Flavour::Es,
            _ => Flavour::Core,
        };
        Some(Self { number, flavour })
    }

    /// The parser knows the keywords of the desktop versions alone.
    pub(crate) fn desktop_with_same_keywords(self) -> u16 {
        match (self.flavour, self.number) {
            (Flavour::Es, ..300) => 120,
            (Flavour::Es, 300) => 330,
            (Flavour::Es, _) => 430,
            (_, number) => number.clamp(110, 460),
        }
    }
}

impl fmt::Display for Version {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.flavour {
            Flavour::Es if self.number != 100 => write!(out, "{} es", self.number),
            Flavour::Compatibility => write!(out, "{} compatibility", self.number),
            _ => write!(out, "{}", self.number),
        }
    }
}
