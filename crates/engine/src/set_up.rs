//! The calls that let a single call be judged on a new context.

use glverdict_profile::Profile;
use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::{Description, Shape, Tables, Target, Topic};

use crate::call::{Call, OFFSETS, SIZES, Value};
use crate::format_search::natural_format;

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
    let tables = profile.tables();
    let signature = tables.functions.description(call.function());
    let Some(topic) = signature.topic.filter(|_| tables.functions.has(call.function())) else {
        return Vec::new();
    };
    let mut stage = Stage { profile, tables, call, signature, topic, steps: Vec::new() };
    stage.prepare();
    stage.steps
}

struct Stage<'a> {
    profile: &'a Profile,
    tables: &'a Tables,
    call: &'a Call<'a>,
    signature: &'a Description,
    topic: Topic,
    steps: Vec<Call<'static>>,
}

impl<'a> Stage<'a> {
    fn int(&self, param: Param) -> Option<i64> {
        self.call.arguments().get(self.signature.position(param)?)?.as_int()
    }

    fn uint(&self, param: Param) -> Option<u32> {
        self.int(param).map(|number| number as u32)
    }

    fn add(&mut self, name: &str, numbers: &[i64], pointer: Option<Value<'static>>) {
        let arguments = numbers.iter().copied().map(Value::Int).chain(pointer).collect();
        let available =
            Function::named(name).is_some_and(|function| self.tables.functions.has(function));
        self.steps.extend(Call::new(name, arguments).ok().filter(|_| available));
    }

    /// Generates the object that `param` names, or else object 1, and binds it to `target`.
    fn object(&mut self, kind: &str, param: Param, target: Option<u32>) {
        let name = self.uint(param).unwrap_or(1);
        if name != 0 {
            self.add(&format!("glGen{kind}s"), &[1], Some(Value::List(vec![name.into()])));
            target.inspect(|&target| {
                self.add(&format!("glBind{kind}"), &[target.into(), name.into()], None)
            });
        }
    }

    fn prepare(&mut self) {
        let binds = self.signature.command.name.starts_with("glBind");
        let target = self.uint(Param::target).filter(|_| !binds);
        match self.topic {
            _ if (self.signature.has(Param::n) || self.signature.has(Param::count))
                && self.topic != Topic::DrawBuffer => {}
            Topic::TextureObject if self.signature.has(Param::target) => {
                self.object("Texture", Param::texture, None)
            }
            Topic::TextureObject => self.object("Texture", Param::texture, Some(TEXTURE_2D)),
            Topic::Sampler => self.object("Sampler", Param::sampler, None),
            Topic::BufferObject => self.object("Buffer", Param::buffer, None),
            Topic::BufferData | Topic::BufferMap => self.buffer(),
            Topic::Renderbuffer => {
                self.object("Renderbuffer", Param::renderbuffer, (!binds).then_some(RENDERBUFFER))
            }
            Topic::FramebufferObject => self.object("Framebuffer", Param::framebuffer, None),
            Topic::FramebufferAttach => self.attachment(),
            Topic::ReadBuffer | Topic::DrawBuffer if self.names_attachment() => {
                self.object("Framebuffer", Param::framebuffer, Some(FRAMEBUFFER))
            }
            Topic::BeginEnd if self.signature.function == Function::End => {
                self.add("glBegin", &[POINTS.into()], None)
            }
            Topic::ActiveTexture | Topic::FramebufferStatus => {}
            _ if self.signature.has(Param::texture) => {
                self.texture(self.tables.binding_target(self.usual_shape()))
            }
            _ => self.texture(target.and_then(|target| self.tables.targets.get(target))),
        }
    }

    fn names_attachment(&self) -> bool {
        let first = match self.call.arguments().last() {
            Some(Value::List(items)) => items.iter().filter_map(Value::as_int).max(),
            last => last.and_then(Value::as_int),
        };
        self.signature.has(Param::framebuffer)
            || first.is_some_and(|buffer| buffer >= COLOR_ATTACHMENT0.into())
    }

    fn usual_shape(&self) -> Shape {
        match (self.topic, self.signature.dimensions) {
            (Topic::TexStorageMultisample, 3) => Shape::MultisampleArray,
            (Topic::TexStorageMultisample, _) => Shape::Multisample,
            (_, 1) => Shape::D1,
            (_, 3) => Shape::D2Array,
            _ if self.signature.command.position("layer").is_some() => Shape::D2Array,
            _ => Shape::D2,
        }
    }

    fn buffer(&mut self) {
        let target = self.uint(Param::target).unwrap_or(ARRAY_BUFFER);
        if self.tables.buffer_targets.get(target).is_none() {
            return;
        }
        self.object("Buffer", Param::buffer, Some(target));
        if self.signature.has(Param::offset) || self.topic == Topic::BufferMap {
            let end = [Param::offset, Param::size]
                .map(|param| self.int(param).unwrap_or(0).clamp(0, 1 << 40))
                .iter()
                .sum::<i64>();
            let arguments = vec![target.into(), end.max(1).into(), Value::Null, STATIC_DRAW.into()];
            self.steps.extend(Call::new("glBufferData", arguments));
        }
        if self.signature.command.name.starts_with("glUnmap") {
            self.add("glMapBufferRange", &[target.into(), 0, 1, MAP_WRITE_BIT.into()], None);
        }
    }

    fn attachment(&mut self) {
        self.object("Framebuffer", Param::framebuffer, Some(FRAMEBUFFER));
        if self.signature.has(Param::renderbuffer) {
            return self.object("Renderbuffer", Param::renderbuffer, Some(RENDERBUFFER));
        }
        let named = self.uint(Param::textarget).and_then(|target| self.tables.targets.get(target));
        let target =
            self.tables.binding_target(named.map_or(self.usual_shape(), |target| target.shape));
        self.object("Texture", Param::texture, target.map(|target| target.name));
    }

    fn texture(&mut self, target: Option<&'a Target>) {
        let Some(target) = target.filter(|target| !target.proxy) else { return };
        self.object(
            "Texture",
            Param::texture,
            self.tables.binding_target(target.shape).map(|binding| binding.name),
        );
        if matches!(
            self.topic,
            Topic::TexSubImage
                | Topic::CopyTexSubImage
                | Topic::CompressedTexSubImage
                | Topic::GetTexImage
                | Topic::GetCompressedTexImage
                | Topic::GenerateMipmap
        ) && target.shape.has_pixels()
        {
            let images =
                self.tables.targets.rows().iter().filter(|image| {
                    image.shape == target.shape && image.is_image() && !image.proxy
                });
            images.for_each(|image| self.image(image));
        }
    }

    /// The smallest power of two that holds the call's box.
    fn size(&self, shape: Shape) -> Vec<i64> {
        let reach = |axis: usize| {
            [OFFSETS[axis], SIZES[axis]]
                .map(|param| self.int(param).unwrap_or(0).clamp(0, 1 << 29))
                .iter()
                .sum::<i64>()
        };
        let mut size: Vec<i64> = (0..shape.dimensions())
            .map(|axis| (reach(axis).max(4) as u64).next_power_of_two() as i64)
            .collect();
        if matches!(shape, Shape::Cube | Shape::CubeArray) {
            (size[0], size[1]) = (size[0].max(size[1]), size[0].max(size[1]));
            size.get_mut(2).into_iter().for_each(|layers| *layers *= 6);
        }
        size
    }

    fn image(&mut self, target: &Target) {
        let size = self.size(target.shape);
        let start = [target.name.into(), self.int(Param::level).unwrap_or(0).max(0)];
        let compressed = match self.topic {
            Topic::CompressedTexSubImage => {
                self.uint(Param::format).and_then(|format| self.tables.internal_formats.get(format))
            }
            Topic::GetCompressedTexImage => {
                self.tables.internal_formats.rows().iter().find(|row| row.is_specific_compressed())
            }
            _ => None,
        };
        if let Some((name, codec)) = compressed.and_then(|row| Some((row.name, row.texel.codec?))) {
            let blocks = size
                .iter()
                .zip(codec.block_size().into_iter().chain([1]))
                .map(|(&size, block)| (size as u64).div_ceil(block.into()) as i64);
            let bytes =
                blocks.fold(codec.block_bytes().into(), i64::saturating_mul).min(i32::MAX.into());
            let numbers = [&start[..], &[name.into()], &size, &[0, bytes]].concat();
            return self.add(
                &format!("glCompressedTexImage{}D", size.len()),
                &numbers,
                Some(Value::Null),
            );
        }
        let pair = self.uint(Param::format).zip(self.uint(Param::r#type));
        let natural = pair.and_then(|(format, kind)| {
            Some([natural_format(self.profile, format, kind)?, format, kind])
        });
        let [internal, format, kind] =
            natural.unwrap_or([RGBA, RGBA, UNSIGNED_BYTE]).map(i64::from);
        let numbers = [&start[..], &[internal], &size, &[0, format, kind]].concat();
        self.add(&format!("glTexImage{}D", size.len()), &numbers, Some(Value::Null));
    }
}
