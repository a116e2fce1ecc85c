//! The values worth trying for each parameter, which follow from its checks and its row.

use glverdict_profile::Profile;
use glverdict_profile::consts::*;
use glverdict_profile::registry::{CType, Function, Param};
use glverdict_profile::tables::{
    Argument, Condition, Count, Description, Enums, InternalFormatUse, Need, Set, Sweep,
};

use super::scene::{POINTER, Scene};
use super::space::{JUNK, Space, distinct};
use crate::call::Value;
use crate::set_up::steps;

/// The name of an object that no scene generates.
pub(super) const MISSING: u32 = 9;

/// Enough client memory for any image that a scene reads or writes.
pub(super) const AMPLE_BYTES: u32 = 4096;
pub(super) const AMPLE_MEMORY: Value = Value::Zeroed(AMPLE_BYTES as u64);

/// A call of `function`, as `profile` describes it, with ordinary arguments and no set-up.
pub(super) fn plain_call(space: &Space, profile: &Profile, function: Function) -> Scene {
    let description = profile.tables().functions.description(function);
    let values = description.arguments.iter().map(|argument| {
        let values = Values { space, description, argument };
        if argument.parameter.is_pointer() { values.pointer() } else { values.usual().into() }
    });
    Scene::new(profile, steps::call(function, values.collect()), &space.codecs)
}

/// For each number that a scene's call takes, a scene that varies that one alone.
pub(super) fn each_alone(space: &Space, scene: &Scene) -> Vec<Scene> {
    let numbers = scene.description().arguments.iter().filter(|one| !one.parameter.is_pointer());
    let vary = |argument: &Argument| match argument.role {
        Param::imageSize => scene.fitted().vary("imageSize", [-1, 0, 7, 4096]),
        Param::pname => with_each_pname(space, scene),
        role => with_each(space, scene, role.as_str()),
    };
    numbers.map(vary).collect()
}

/// The scene with every value of one parameter, if the function has it.
pub(super) fn with_each(space: &Space, scene: &Scene, name: &str) -> Scene {
    scene.vary(name, choices(space, scene, name))
}

/// The scene with every `pname`, and where it sets them, with the values worth trying for each.
pub(super) fn with_each_pname(space: &Space, scene: &Scene) -> Scene {
    if !scene.has("pname") || !scene.has("param") {
        return with_each(space, scene, "pname");
    }
    let rows = choices(space, scene, "pname").into_iter().flat_map(|name| {
        let rows: Vec<_> =
            space.tables().filter_map(|one| one.parameters.get(name as u32)).collect();
        let variables: Vec<_> =
            space.tables().filter_map(|one| one.state.get(name as u32)).collect();
        let count = rows
            .first()
            .map(|row| row.count)
            .or(variables.first().map(|row| row.count))
            .unwrap_or(1)
            .max(1);
        let listed = rows
            .iter()
            .flat_map(|row| &row.values)
            .chain(variables.iter().flat_map(|row| &row.values));
        let listed = listed.map(|value| i64::from(*value)).chain(
            scene.argument("param").into_iter().flat_map(|own| {
                own.checks.iter().flat_map(|check| match &check.condition {
                    Condition::OneOf(Enums::Listed(all)) => {
                        all.iter().map(|own| i64::from(*own)).collect()
                    }
                    _ => Vec::new(),
                })
            }),
        );
        let values = distinct(listed.chain([1, 0, 3, 8, -1, JUNK.into()]));
        values.into_iter().map(move |value| match scene.has(POINTER) {
            true => [name.into(), Value::List(vec![value.into(); count])],
            false => [name.into(), value.into()],
        })
    });
    scene.vary_together(["pname", "param"], rows)
}

/// The values worth trying for a parameter that is not a pointer, the most ordinary one first.
pub(super) fn choices(space: &Space, scene: &Scene, name: &str) -> Vec<i64> {
    let Some(argument) = scene.argument(name) else { return Vec::new() };
    let values = Values { space, description: scene.description(), argument };
    match values.enums() {
        Some(bits) if argument.takes_bits() => distinct(masks(&bits)),
        Some(enums) => distinct(enums.into_iter().map(i64::from)),
        None => values.numbers(),
    }
}

/// The parameter that says how many items a function's list has, unless the items are bytes.
pub(super) fn list_length(description: &Description) -> Option<Param> {
    let mut lists =
        description.arguments.iter().filter(|one| one.parameter.pointee() != Some(CType::Void));
    lists.find_map(|list| match list.count? {
        Count::Argument(position, _) => Some(description.arguments[position].role),
        _ => None,
    })
}

/// One parameter of one function.
struct Values<'a> {
    space: &'a Space,
    description: &'a Description,
    argument: &'a Argument,
}

impl Values<'_> {
    fn conditions(&self) -> impl Iterator<Item = &Condition> {
        self.argument.checks.iter().map(|check| &check.condition)
    }

    /// Whether it is the value of a parameter of a texture or a sampler.
    fn is_texture_parameter(&self) -> bool {
        let mut names = self.description.conditions(Param::pname);
        self.argument.role == Param::param
            && names.any(|one| matches!(one, Condition::TextureParameter(_)))
    }

    fn pointer(&self) -> Value<'static> {
        let Argument { parameter, examples, count, .. } = self.argument;
        match count {
            _ if examples.usual.is_some() || self.is_texture_parameter() => self.usual().into(),
            _ if parameter.pointee() == Some(CType::Void) => AMPLE_MEMORY,
            _ if parameter.is_output()
                && (parameter.object.is_none() || self.description.has(Param::maxCount)) =>
            {
                Value::Output
            }
            _ if parameter.object.is_some() => 1.into(),
            _ if parameter.is_string() && parameter.pointee() == Some(CType::Pointer) => {
                Value::List(vec![Value::Text("value".into())])
            }
            _ if parameter.is_string() => Value::Text("name".into()),
            Some(Count::Fixed(items) | Count::Argument(_, items)) => {
                Value::List(vec![0.into(); *items.clamp(&4, &1024) as usize])
            }
            _ => Value::List(vec![0.into(); 4]),
        }
    }

    fn usual(&self) -> i64 {
        let Argument { parameter, role, examples, .. } = self.argument;
        if let Some(stated) = examples.usual {
            return stated;
        }
        if self.argument.object.is_some() || parameter.c_type == "GLboolean" {
            return 1;
        }
        if let Some(first) = self.conditions().find_map(|one| self.usual_enum(one)) {
            return first.into();
        }
        let ordinary = match *role {
            _ if self.is_texture_parameter() => return NEAREST.into(),
            _ if list_length(self.description) == Some(*role) => return 1,
            Param::width | Param::height | Param::depth | Param::size if !parameter.is_float() => 4,
            Param::bufSize => AMPLE_BYTES.into(),
            _ => 0,
        };
        self.conditions().fold(ordinary, |number, condition| match condition {
            Condition::AtLeast(range) => number.max(range.min),
            Condition::Above(least) => number.max(least + 1),
            Condition::AtMost(range) => {
                self.space.each(|own| range.max(own)).fold(number, i64::min)
            }
            _ => number,
        })
    }

    /// The most ordinary of the enums that meet a condition, if it is a condition on enums.
    fn usual_enum(&self, condition: &Condition) -> Option<u32> {
        let (space, shape) = (self.space, steps::usual_shape(self.description));
        Some(match condition {
            Condition::OneOf(enums) | Condition::BitsOf(enums) => {
                *space.tables().find_map(|tables| enums.on(tables).first())?
            }
            Condition::AtLeast(range) | Condition::AtMost(range) if range.origin != 0 => {
                range.origin.saturating_add(range.min) as u32
            }
            Condition::TextureTarget(_) => space.binding(shape).map_or(TEXTURE_2D, |own| own.name),
            Condition::BufferTarget => ARRAY_BUFFER,
            Condition::PixelType(_) => UNSIGNED_BYTE,
            Condition::PixelFormat(_)
            | Condition::InternalFormat(InternalFormatUse::Image | InternalFormatUse::Copy) => RGBA,
            Condition::InternalFormat(InternalFormatUse::Compressed) => space.usual_compressed,
            Condition::InternalFormat(_) => space.usual_sized,
            Condition::TextureParameter(_) => TEXTURE_MIN_FILTER,
            _ => return None,
        })
    }

    /// The enums worth trying, if it takes enums or bits.
    fn enums(&self) -> Option<Vec<u32>> {
        let (space, Argument { parameter, role, examples, .. }) = (self.space, self.argument);
        let is_listed = self.conditions().any(|condition| self.usual_enum(condition).is_some());
        let takes_enums = is_listed || parameter.takes_enums() || examples.set.is_some();
        if self.argument.object.is_some() || !takes_enums {
            return None;
        }
        let set = examples.set.or(self.conditions().find_map(|condition| match condition {
            Condition::OneOf(Enums::Set(set)) | Condition::BitsOf(Enums::Set(set)) => Some(*set),
            _ => None,
        }));
        let usual = self.usual() as u32;
        let mut all = set.map_or_else(|| vec![usual, JUNK], |set| space.set(usual, set));
        all.extend(examples.values.iter().map(|value| *value as u32));
        if matches!(set, Some(Set::Attachments | Set::WindowBuffers)) {
            all.extend(color_buffers(space));
        }
        match *role {
            _ if !self.description.try_on.contains(&Sweep::ContextState) => {}
            Param::pname => all.extend(space.queries()),
            _ => all.extend(space.indexed_queries()),
        }
        all.extend(self.conditions().flat_map(|condition| match condition {
            Condition::OneOf(Enums::Listed(all)) | Condition::BitsOf(Enums::Listed(all)) => {
                all.clone()
            }
            Condition::AtMost(range) => counted(space, usual, range.limit_name.as_slice()),
            Condition::TextureTarget(_) => space.targets.iter().map(|target| target.name).collect(),
            Condition::BufferTarget => {
                space.names(usual, |tables| tables.buffer_targets.rows().iter().map(|row| row.name))
            }
            Condition::PixelFormat(_) => space.formats(),
            Condition::PixelType(_) => space.types(),
            Condition::InternalFormat(_) => space.internal_names(),
            Condition::TextureParameter(_) => {
                space.names(usual, |tables| tables.parameters.rows().iter().map(|row| row.name))
            }
            _ => Vec::new(),
        }));
        Some(all)
    }

    /// The numbers worth trying: the usual one, the smallest ones, and those around each limit.
    fn numbers(&self) -> Vec<i64> {
        let (space, Argument { parameter, role, examples, .. }) = (self.space, self.argument);
        let mut limits = space.limits(&examples.near);
        limits.extend(self.conditions().flat_map(|condition| match condition {
            Condition::AtLeast(range) if !(0..=1).contains(&range.min) => vec![range.min],
            Condition::AtMost(range) => space.each(|tables| range.limit(tables)).collect(),
            _ => Vec::new(),
        }));
        let sizes = [MAX_TEXTURE_SIZE, MAX_3D_TEXTURE_SIZE, MAX_CUBE_MAP_TEXTURE_SIZE];
        let edges = match *role {
            _ if self.argument.object.is_some() => {
                return distinct([self.usual(), 1, 0, MISSING.into()]);
            }
            _ if parameter.c_type == "GLboolean" => return vec![1, 0],
            // The list that it counts has one item.
            _ if list_length(self.description) == Some(*role) => return vec![1, 0, -1],
            Param::level if self.description.set_up.contains(&Need::Framebuffer) => {
                last_levels(&space.limits(&sizes))
            }
            _ if limits.is_empty() && examples.near.is_empty() => vec![2, 3, 4, 5],
            _ => around(&limits, [-1, 0, 1]),
        };
        distinct([&[self.usual(), 0, 1, -1], &edges[..], &examples.values].concat())
    }
}

/// Of enums that are numbered from `first`, the first two, the last one and the one after it.
fn counted(space: &Space, first: u32, limits: &[u32]) -> Vec<u32> {
    let offsets = [0, 1].into_iter().chain(around(&space.limits(limits), [-1, 0]));
    offsets.map(|offset| first.wrapping_add(offset as u32)).collect()
}

/// The names worth trying for a colour buffer.
pub(super) fn color_buffers(space: &Space) -> Vec<u32> {
    let attachments = counted(space, COLOR_ATTACHMENT0, &[MAX_COLOR_ATTACHMENTS]);
    distinct([space.set(NONE, Set::WindowBuffers), attachments].concat())
}

/// Each bit, no bits, a bit that means nothing, and each two bits.
fn masks(bits: &[u32]) -> impl Iterator<Item = i64> {
    let bits = || bits.iter().filter(|bit| bit.is_power_of_two());
    let pairs = bits().flat_map(move |one| bits().map(move |other| one | other));
    bits().copied().chain([0, 1 << 20]).chain(pairs).map(i64::from)
}

/// The numbers at some distances from each of some limits.
pub(super) fn around<const N: usize>(limits: &[i64], distances: [i64; N]) -> Vec<i64> {
    let near = limits.iter().flat_map(|limit| distances.map(|step| limit.saturating_add(step)));
    near.filter(|number| i32::try_from(*number).is_ok()).collect()
}

/// The last level that each limit on a size leaves, and the one after it.
pub(super) fn last_levels(limits: &[i64]) -> Vec<i64> {
    let levels: Vec<i64> = limits.iter().map(|limit| (*limit).max(1).ilog2().into()).collect();
    around(&levels, [0, 1])
}
