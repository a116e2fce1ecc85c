//! The calls that let a single call be judged on a new context, as its row's `set-up` asks.

pub(crate) mod steps;

use glverdict_profile::Profile;
use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::{Description, Need, ObjectKind, Shape, Target};

use crate::call::{Call, OFFSETS, SIZES, Value};
use crate::format_search::natural_format;
use steps::{NewImage, Steps, step};

/// The calls that give a new context what `call` needs: its objects, bound, and an image or
/// buffer that suits it. Whatever `call` then breaks lies in its own arguments.
///
/// ```
/// use glverdict::{Call, Context, Profile, consts::*};
///
/// let profile = Profile::named("gles-3.0")?;
/// let call = Call::new("glGenerateMipmap", vec![TEXTURE_CUBE_MAP.into()])?;
/// let mut gl = Context::new(&profile);
/// for step in glverdict::set_up(&profile, &call) {
///     gl.call(&step);
/// }
/// assert_eq!(gl.call(&call).error(), NO_ERROR);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn set_up(profile: &Profile, call: &Call) -> Vec<Call<'static>> {
    let functions = &profile.tables().functions;
    let description = functions.description(call.function());
    if description.topic.is_none() || !functions.has(call.function()) {
        return Vec::new();
    }
    let mut steps = SetUp { profile, call, description }.steps();
    steps.retain(|step| functions.has(step.function()));
    steps
}

struct SetUp<'a> {
    profile: &'a Profile,
    call: &'a Call<'a>,
    description: &'a Description,
}

impl SetUp<'_> {
    fn int(&self, param: Param) -> Option<i64> {
        self.call.arguments().get(self.description.position(param)?)?.as_int()
    }

    fn uint(&self, param: Param) -> Option<u32> {
        self.int(param).map(|number| number as u32)
    }

    fn needs(&self, need: Need) -> bool {
        self.description.set_up.contains(&need)
    }

    /// The end of a range that the call gives by its start and its length.
    fn end(&self, range: [Param; 2], most: i64) -> i64 {
        range.iter().map(|param| self.int(*param).unwrap_or(0).clamp(0, most)).sum()
    }

    fn steps(&self) -> Steps {
        let bound = steps::needed_object(self.description).or_else(|| self.attachment_owner());
        let arguments = self.description.arguments.iter().zip(self.call.arguments());
        let named = arguments.filter(|(argument, _)| !argument.parameter.is_pointer());
        let mut objects: Vec<_> = named
            .filter_map(|(argument, value)| Some((argument.object?, value.as_int()? as u32)))
            .collect();
        if let Some(kind) = bound.filter(|kind| objects.iter().all(|(named, _)| named != kind)) {
            objects.insert(0, (kind, 1));
        }
        objects.retain(|(_, name)| *name != 0);
        let objects = objects.into_iter().flat_map(|(kind, name)| self.object(kind, name));
        objects.chain(self.needs(Need::Begin).then(steps::begin)).collect()
    }

    /// The kind of object that has the colour buffer which the call names, unless the window has it.
    fn attachment_owner(&self) -> Option<ObjectKind> {
        let buffer = match self.call.arguments().last()? {
            Value::List(items) => items.iter().filter_map(Value::as_int).max()?,
            last => last.as_int()?,
        };
        (self.needs(Need::ColorBuffer) && buffer >= COLOR_ATTACHMENT0.into())
            .then_some(ObjectKind::Framebuffer)
    }

    fn object(&self, kind: ObjectKind, name: u32) -> Steps {
        match kind {
            _ if steps::binds(self.description, kind) => vec![steps::generate(kind, name)],
            ObjectKind::Texture => self.texture(name).unwrap_or_default(),
            ObjectKind::Buffer => self.buffer(name),
            _ => steps::object(kind, name),
        }
    }

    fn buffer(&self, name: u32) -> Steps {
        let is_subject = steps::needed_object(self.description) == Some(ObjectKind::Buffer);
        let target = self.uint(Param::target).filter(|_| is_subject).unwrap_or(ARRAY_BUFFER);
        if self.profile.tables().buffer_targets.get(target).is_none() {
            return Steps::new();
        }
        let size = self.end([Param::offset, Param::size], 1 << 40).max(1);
        let mut steps = match self.needs(Need::DataStore) || self.needs(Need::Mapping) {
            true => steps::buffer(target, name, size),
            false => steps::bound(ObjectKind::Buffer, target, name),
        };
        let map = || step(Function::MapBufferRange, &[target, 0, 1, MAP_WRITE_BIT]);
        steps.extend(self.needs(Need::Mapping).then(map));
        steps
    }

    fn texture(&self, name: u32) -> Option<Steps> {
        let tables = self.profile.tables();
        let stated = |param| tables.targets.get(self.uint(param)?);
        let is_named =
            self.description.arguments.iter().any(|one| one.object == Some(ObjectKind::Texture));
        let shape = match steps::usual_shape(self.description) {
            _ if !is_named => stated(Param::target).filter(|target| !target.proxy)?.shape,
            _ if let Some(target) = stated(Param::textarget) => target.shape,
            // An array takes depth and compressed formats, which a 3D texture may refuse.
            Shape::D3 => Shape::D2Array,
            usual => usual,
        };
        let Some(binding) = tables.binding_target(shape) else {
            return Some(vec![steps::generate(ObjectKind::Texture, name)]);
        };
        let mut steps = steps::texture(binding.name, name);
        if (self.needs(Need::Image) || self.needs(Need::CompressedImage)) && shape.has_pixels() {
            let image = self.image(shape);
            let is_face = |face: &&Target| face.shape == shape && face.is_image() && !face.proxy;
            let faces = tables.targets.rows().iter().filter(is_face);
            steps.extend(faces.map(|face| image.define(face)));
        }
        Some(steps)
    }

    /// An image that suits the call's pixels, and whose sides are the smallest powers of two that
    /// hold its box.
    fn image(&self, shape: Shape) -> NewImage {
        let end = |axis: usize| self.end([OFFSETS[axis], SIZES[axis]], 1 << 29).max(4) as u32;
        let mut size = [0, 1, 2].map(|axis| i64::from(end(axis).next_power_of_two()));
        if matches!(shape, Shape::Cube | Shape::CubeArray) {
            size = [size[0].max(size[1]), size[0].max(size[1]), 6 * size[2]];
        }
        size[shape.dimensions()..].fill(1);

        let (format, pixel_type) = (self.uint(Param::format), self.uint(Param::r#type));
        let natural = format.zip(pixel_type).and_then(|(format, pixel_type)| {
            Some([natural_format(self.profile, format, pixel_type)?, format, pixel_type])
        });
        let mut rows = self.profile.tables().internal_formats.rows().iter();
        let compressed = rows.find(|row| {
            let suits = format.map_or(row.is_specific_compressed(), |format| row.name == format);
            self.needs(Need::CompressedImage) && suits && row.texel.codec.is_some()
        });
        let formats = compressed.map(|row| [row.name, NONE, NONE]).or(natural);
        NewImage {
            formats: formats.unwrap_or(steps::RGBA_BYTES),
            codec: compressed.and_then(|row| row.texel.codec),
            level: self.int(Param::level).unwrap_or(0).max(0),
            border: 0,
            size,
        }
    }
}
