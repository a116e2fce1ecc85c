//! The combinations of enums that the functions of one topic accept.

use std::collections::{BTreeMap, BTreeSet};

use glverdict::consts::FRAMEBUFFER_COMPLETE;
use glverdict::registry::{Function, Named, Param};
use glverdict::tables::{Aspects, Condition, PixelUse};
use glverdict::walk::Scene;
use glverdict::{Answer, Call, Status, Verdict};

use super::Rows;
use super::keys::{self, key};
use crate::words::{argument, grouped, names};

type Enums = BTreeSet<u32>;

#[derive(Default)]
pub(super) struct Accepted {
    /// The enums that each texture parameter takes.
    values: BTreeMap<u32, Enums>,
    /// The internal formats that each target takes.
    on_targets: BTreeMap<u32, Enums>,
    /// The formats and types that go with each internal format.
    pixels: BTreeMap<u32, BTreeMap<u32, Enums>>,
    /// The internal formats that each kind of framebuffer can be copied into.
    copies: BTreeMap<u32, Enums>,
    /// The formats of existing images that a call works on.
    images: Enums,
}

impl Accepted {
    pub fn add(&mut self, scene: &Scene, call: &Call, verdict: &Verdict) {
        if verdict.is_refused() || verdict.status() != Status::Checked {
            return;
        }
        let (function, tables) = (scene.function(), verdict.profile().tables());
        let number = |name| argument(call, name);
        // A framebuffer with depth or stencil is read through the colour buffer beside them.
        let is_color = |name: &u32| {
            tables.internal_formats.get(*name).is_some_and(|row| row.aspects == Aspects::COLOR)
        };
        let source = scene.image().filter(is_color);
        let first_face =
            |name: &u32| tables.targets.get(*name).is_some_and(|own| own.face.unwrap_or(0) == 0);
        let target = number("target").filter(first_face).filter(|_| scene.image().is_none());
        if let Some((target, internal)) = target.zip(number("internalformat")) {
            self.on_targets.entry(target).or_default().insert(internal);
        }
        // The main form of a function stands for all, and the pixels go with the image that it
        // defines or reads.
        let description = scene.description();
        let is_main = description.is_main_form();
        let subject = description.conditions(Param::format).find_map(|condition| match condition {
            Condition::PixelFormat(PixelUse::Image) if is_main => number("internalformat"),
            Condition::PixelFormat(PixelUse::Get) if is_main => scene.image(),
            Condition::PixelFormat(PixelUse::Read) if is_main => source,
            _ => None,
        });
        if let (Some(subject), Some(format), Some(pixel_type)) =
            (subject, number("format"), number("type"))
        {
            self.pixels.entry(subject).or_default().entry(format).or_default().insert(pixel_type);
        }
        let takes_enums =
            |name: &u32| tables.parameters.get(*name).is_some_and(|row| !row.values.is_empty());
        let parameter = number("pname").filter(takes_enums);
        match (function, source) {
            (Function::TexParameteri, _) => {
                if let Some(name) = parameter {
                    self.values.entry(name).or_default().extend(number("param"));
                }
            }
            (Function::CopyTexImage2D, Some(source)) => {
                self.copies.entry(source).or_default().extend(number("internalformat"))
            }
            (Function::CheckFramebufferStatus, _) => {
                let complete = Answer::Integers(vec![FRAMEBUFFER_COMPLETE.into()]);
                self.images.extend(scene.image().filter(|_| verdict.answer() == Some(complete)));
            }
            (Function::GenerateMipmap, _) => self.images.extend(scene.image()),
            _ => {}
        }
    }

    pub fn rows(self) -> Rows {
        let takes =
            |(name, values)| (key(keys::VALUES, &[&Named(name).to_string()]), names(values));
        let mut rows: Rows = self.values.into_iter().map(takes).collect();
        rows.extend(refused_on_targets(&self.on_targets));
        rows.extend(by_likeness(self.pixels, keys::SAME_PIXELS, |name, pairs| {
            let formats = grouped(sorted(pairs).into_iter().map(|(format, types)| (types, format)));
            let row = |(types, formats): (Enums, Vec<String>)| {
                (key(keys::TYPES, &[name, &formats.join(", ")]), names(types))
            };
            formats.into_iter().map(row).collect()
        }));
        rows.extend(by_likeness(self.copies, keys::SAME_COPIES, |name, formats| {
            vec![(key(keys::COPIES, &[name]), names(formats))]
        }));
        rows.push((keys::IMAGES.into(), names(self.images)));
        rows.retain(|(_, values)| !values.is_empty());
        rows
    }
}

fn sorted<T>(table: BTreeMap<u32, T>) -> BTreeMap<String, T> {
    table.into_iter().map(|(name, value)| (Named(name).to_string(), value)).collect()
}

/// For each target, the internal formats that it refuses although another takes them.
fn refused_on_targets(taken: &BTreeMap<u32, Enums>) -> Rows {
    let all: Enums = taken.values().flatten().copied().collect();
    let refused = taken.iter().map(|(target, own)| (*target, &all - own));
    let groups = grouped(sorted(refused.collect()).into_iter().map(|(target, own)| (own, target)));
    let row = |(formats, targets): (Enums, Vec<String>)| {
        (key(keys::REFUSED, &[&targets.join(", ")]), names(formats))
    };
    groups.into_iter().map(row).collect()
}

/// The rows of the first of each group of internal formats that are alike, and a row of the rest.
fn by_likeness<T: Eq + std::hash::Hash>(
    table: BTreeMap<u32, T>,
    key_of_rest: &str,
    rows_of: impl Fn(&str, T) -> Rows,
) -> Rows {
    let groups = grouped(sorted(table).into_iter().map(|(name, own)| (own, name)));
    let rows = groups.into_iter().flat_map(|(own, mut formats)| {
        // The counts 1 to 4 sort first, but make poor names for a group.
        let first =
            formats.remove(formats.iter().position(|name| name.starts_with("GL_")).unwrap_or(0));
        rows_of(&first, own).into_iter().chain([(key(key_of_rest, &[&first]), formats)])
    });
    rows.collect()
}
