//! Shortcuts to the built-in rows, for the tools that do not read a profile's own descriptions yet.

use crate::registry::Function;
use crate::tables::{Descriptions, Topic};

impl Function {
    /// The function with a built-in row that `name` calls.
    pub fn of(name: &str) -> Option<Self> {
        let (all, function) =
            (Descriptions::built_in(), crate::registry::command(name)?.function());
        all.get(function).topic.map(|_| all.judged_as(function))
    }

    /// The functions with a built-in row.
    pub fn iter() -> impl Iterator<Item = Self> {
        Descriptions::built_in().judged()
    }

    /// Its position in [`Function::iter`].
    pub fn order(self) -> usize {
        Descriptions::built_in().order(self)
    }

    /// The topic of its built-in row.
    pub fn topic(self) -> Topic {
        Descriptions::built_in().get(self).topic.unwrap_or(Topic::Errors)
    }
}

impl Topic {
    /// Whether its functions work on an image that must exist already.
    pub fn needs_image(self) -> bool {
        let changing = [Topic::TexSubImage, Topic::CopyTexSubImage, Topic::CompressedTexSubImage];
        changing.contains(&self)
            || [Topic::GetTexImage, Topic::GetCompressedTexImage, Topic::GenerateMipmap]
                .contains(&self)
    }
}
