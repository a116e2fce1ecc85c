//! The scenes of the functions that work on a texture, by target or by name.

use glverdict_profile::registry::Function;
use glverdict_profile::tables::{Rule, Topic};
use glverdict_profile::tables::{Shape, Target};

use super::arguments::{around, each_alone, last_levels, usual_shape};
use super::space::{Internal, Space, distinct};
use super::steps::{self, Image, Steps, step};
use super::{Scene, Stage, framebuffers, memory, others};

const SIZES: [&str; 3] = ["width", "height", "depth"];
const OFFSETS: [&str; 3] = ["xoffset", "yoffset", "zoffset"];
const LEVEL: &str = "level|lod";

pub(super) fn takes_texture(function: Function) -> bool {
    let topic = function.topic();
    defines_image(topic)
        || needs_image(topic)
        || matches!(topic, Topic::TexParameter | Topic::GetTexParameter)
}

fn defines_image(topic: Topic) -> bool {
    matches!(
        topic,
        Topic::TexImage
            | Topic::CopyTexImage
            | Topic::CompressedTexImage
            | Topic::TexStorage
            | Topic::TexImageMultisample
            | Topic::TexStorageMultisample
    )
}

fn needs_image(topic: Topic) -> bool {
    topic.needs_image() || topic == Topic::GetTexLevelParameter
}

/// One function on one target.
struct Subject<'a> {
    space: &'a Space,
    target: &'a Target,
    /// The plain call, with a texture bound that has no image yet.
    bound: Scene,
    /// The plain call, with all that it needs.
    ready: Scene,
}

pub(super) fn scenes(space: &Space, bare: &Scene) -> Vec<Scene> {
    let targets = space.targets.iter().filter(|target| bare.has("target") || target.is_binding());
    let mut subjects: Vec<_> = targets.map(|target| Subject::new(space, bare, target)).collect();
    subjects.sort_by_key(|Subject { target, .. }| {
        (target.proxy, target.shape != usual_shape(bare.function()))
    });
    let mut scenes: Vec<Scene> = subjects.iter().map(|subject| subject.ready.clone()).collect();
    // A profile that lacks a target refuses to bind it, so these are what it has to go by.
    scenes.extend(subjects.iter().map(|subject| subject.bound.without_set_up()));
    // The other faces of a cube map are like the first.
    subjects.retain(|subject| subject.target.face.unwrap_or(0) == 0 && subject.is_taken());
    for (index, subject) in subjects.iter().enumerate() {
        if index == 0 {
            scenes.extend(subject.in_depth());
        }
        scenes.extend(subject.on_any_target());
    }
    if let Some(proxy) = subjects.iter().find(|subject| subject.target.proxy) {
        scenes.extend(memory::scenes(space, &proxy.ready));
    }
    scenes
}

impl<'a> Subject<'a> {
    fn new(space: &'a Space, bare: &Scene, target: &'a Target) -> Self {
        let binding = space.binding(target.shape).filter(|_| !target.proxy);
        let mut bound = bare
            .after(&binding.map(|binding| steps::texture(binding.name, 1)).unwrap_or_default())
            .with("target", target.name);
        for (name, length) in SIZES.into_iter().zip(steps::size(target.shape, 4)) {
            bound = bound.with(name, length);
        }
        let mut subject = Self { space, target, ready: bound.clone(), bound };
        if needs_image(bare.topic()) {
            subject.ready = subject.holding(subject.usual_image());
        }
        subject
    }

    fn usual_image(&self) -> Image<'a> {
        let topic = self.bound.topic();
        let wants_blocks =
            matches!(topic, Topic::CompressedTexSubImage | Topic::GetCompressedTexImage);
        let internal = self.space.internal(self.space.usual_compressed).filter(|_| wants_blocks);
        Image { internal, ..Image::default() }
    }

    fn holding(&self, image: Image) -> Scene {
        self.bound.after(&image.on(self.space, self.target)).with(LEVEL, image.level)
    }

    /// The call on an existing image of some format, with the pixels that suit it.
    fn holding_format(&self, internal: &Internal) -> Scene {
        let scene = self.holding(Image::of(internal)).about(internal.row.name);
        match scene.has("type") {
            true => scene.with("format", internal.pair[0]).with("type", internal.pair[1]),
            false => scene.with("format", internal.row.name),
        }
    }

    /// Whether some profile lets the function use this target.
    fn is_taken(&self) -> bool {
        let call = self.bound.call(0);
        let mut stages = self.space.profiles.iter().filter_map(|one| Stage::new(one, &self.bound));
        stages.any(|mut stage| {
            use Rule::*;
            stage.judge(&call).iter().all(|violation| {
                !matches!(
                    violation.kind(),
                    TargetInvalid | TextureTargetInvalid | FunctionUnavailable
                )
            })
        })
    }

    fn on_any_target(&self) -> Vec<Scene> {
        let topic = self.bound.topic();
        let mut scenes = match topic {
            _ if defines_image(topic) => [self.new_sizes(), self.new_formats()].concat(),
            _ if needs_image(topic) => [self.regions(), self.existing_images()].concat(),
            _ => vec![others::parameters(self.space, &self.ready)],
        };
        scenes.extend(self.immutable().map(|storage| match self.bound.has("pname") {
            true => others::parameters(self.space, &self.bound.after(&storage)),
            false => self.bound.after(&storage),
        }));
        scenes
    }

    /// What is tried on the most usual target only.
    fn in_depth(&self) -> Vec<Scene> {
        let (space, ready) = (self.space, &self.ready);
        let mut scenes = each_alone(space, ready);
        scenes.push(others::inside_begin(ready));
        scenes.push(ready.after(&[step("glDeleteTextures", &[1, 1])]));
        if needs_image(ready.topic()) {
            let each = space.internals.iter().map(|internal| self.holding_format(internal));
            scenes.extend(each.map(|scene| others::parameters(space, &scene)));
        }
        scenes.extend(self.pixels());
        scenes.extend(self.copies());
        scenes.extend(memory::scenes(space, ready));
        scenes
    }

    /// Formats and types against internal formats: all of them for the most usual functions.
    fn pixels(&self) -> Vec<Scene> {
        let (space, function) = (self.space, self.bound.function());
        let with_pairs = |pairs: &[[u32; 2]]| {
            self.bound.vary_together(["format", "type"], pairs.iter().copied())
        };
        let classes = space.classes();
        let names = classes.iter().map(|internal| internal.row.name);
        match function.topic() {
            Topic::TexImage if function == Function::TexImage2D => {
                vec![
                    self.bound
                        .vary("internalformat", space.internal_names())
                        .varied_as(&with_pairs(&space.pairs)),
                ]
            }
            Topic::TexImage => {
                vec![self.bound.vary("internalformat", names).varied_as(&with_pairs(&space.pairs))]
            }
            Topic::TexSubImage | Topic::GetTexImage => {
                let (all, sound) = (with_pairs(&space.pairs), with_pairs(&space.sound_pairs));
                let is_usual = matches!(function, Function::TexSubImage2D | Function::GetTexImage);
                let every = space.internals.iter().filter(|_| is_usual).map(|one| (one, &sound));
                let each = classes.into_iter().map(|one| (one, &all)).chain(every);
                each.map(|(one, pairs)| self.holding_format(one).varied_as(pairs)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The read framebuffer's states, and its formats against those of the texture.
    fn copies(&self) -> Vec<Scene> {
        let space = self.space;
        if !self.bound.has("x") {
            return Vec::new();
        }
        let names = |internals: Vec<&Internal>| -> Vec<u32> {
            internals.into_iter().map(|internal| internal.row.name).collect()
        };
        let (classes, kinds) =
            (self.ready.vary("internalformat", names(space.classes())), space.kinds());
        let mut scenes = framebuffers::in_each_state(space, &classes);
        scenes.push(
            self.holding(Image::default())
                .after(&framebuffers::attaching_first_texture(self.target)),
        );
        if self.bound.has("internalformat") {
            let is_usual = self.bound.function() == Function::CopyTexImage2D;
            let formats = if is_usual { space.internal_names() } else { names(kinds) };
            scenes.extend(framebuffers::on_each_format(
                space,
                &space.internals,
                &self.ready.vary("internalformat", formats),
            ));
        } else {
            scenes.extend(framebuffers::on_each_format(space, &space.internals, &self.ready));
            let targets = if self.bound.has("target") { kinds.clone() } else { space.classes() };
            for target in targets {
                scenes.extend(framebuffers::on_each_format(
                    space,
                    kinds.iter().copied(),
                    &self.holding_format(target),
                ));
            }
        }
        scenes
    }

    /// The sizes on both sides of each limit, at the first two levels, with and without a border.
    fn new_sizes(&self) -> Vec<Scene> {
        let (shape, [limits, layers]) = (self.target.shape, self.space.size_limits(self.target));
        let halves: Vec<i64> = limits.iter().map(|limit| limit / 2).collect();
        let small = [1, 2, 3, 6, 0, -1];
        let lengths = distinct(
            small.into_iter().chain(around(&limits, [0, 1, 2, 3])).chain(around(&halves, [0, 1])),
        );
        let doubled = limits.iter().map(|limit| 2 * limit).filter(|size| *size <= i32::MAX.into());
        let lengths: Vec<i64> = lengths.into_iter().chain(doubled).collect();
        let bordered = SIZES[..shape.filtered_axes()]
            .iter()
            .fold(self.ready.clone().with("border", 1), |scene, name| scene.with(name, 6));
        let bases = [Some(self.ready.clone()), self.ready.has("border").then_some(bordered)];
        let mut scenes = Vec::new();
        for base in bases.into_iter().flatten() {
            let base = base.vary(LEVEL, [0, 1]).vary("levels", [1, 2]);
            scenes.push(base.clone());
            scenes.push(
                base.vary_together(["width", "height"], lengths.iter().map(|side| [*side; 2])),
            );
            for (axis, name) in SIZES.into_iter().enumerate().take(shape.dimensions()) {
                scenes.push(match axis < shape.filtered_axes() {
                    true => base.vary(name, lengths.iter().copied()),
                    // A cube map array has six layers to each cube.
                    false => {
                        base.vary(name, small.into_iter().chain(around(&layers, [-2, 0, 1, 4])))
                    }
                });
            }
        }
        let smallest = self.ready.clone().with("width", 1).with("height", 1);
        let smallest = if shape == Shape::D3 { smallest.with("depth", 1) } else { smallest };
        scenes.push(smallest.vary(LEVEL, last_levels(&limits).chain([-1])));
        scenes.push(self.ready.vary("levels", [0, 3, 4]).vary("border", [-1, 2]));
        scenes
    }

    fn new_formats(&self) -> Vec<Scene> {
        let triple = |internal: &Internal| [internal.row.name, internal.pair[0], internal.pair[1]];
        let names = ["internalformat", "format", "type"];
        let rows = self.space.tables().flat_map(|tables| tables.internal_formats.rows());
        let listed = rows.flat_map(|row| row.uploads.iter().map(|pair| [row.name, pair.0, pair.1]));
        let listed = listed.filter(|_| self.ready.has("type"));
        let all = distinct(self.space.internals.iter().map(triple).chain(listed));
        let kinds = self.ready.vary_together(names, self.space.kinds().into_iter().map(triple));
        let mut scenes = vec![self.ready.vary_together(names, all)];
        scenes.push(
            kinds
                .vary(LEVEL, [0, 1])
                .vary("levels", [1, 2])
                .vary("border", [0, 1])
                .vary_together(["width", "height"], [[4, 4], [6, 6]]),
        );
        scenes.extend(self.ready.has("type").then(|| kinds.clone().with("*", memory::BLOB)));
        scenes.extend(
            self.ready.has("samples").then(|| others::each_count_of_samples(self.space, &kinds)),
        );
        scenes
    }

    /// Boxes that reach the edges of an image and pass them, and levels that exist or do not.
    fn regions(&self) -> Vec<Scene> {
        let usual = self.usual_image();
        let [limits, _] = self.space.size_limits(self.target);
        let mut scenes = vec![self.ready.vary(LEVEL, last_levels(&limits).chain([1, -1]))];
        let axes = OFFSETS.into_iter().zip(SIZES).filter(|(offset, _)| self.bound.has(offset));
        for (offset, size) in axes {
            for image in [Image { side: 8, ..usual }, Image { border: 1, ..usual }] {
                scenes.push(
                    self.holding(image)
                        .vary(offset, [0, 1, 4, 5, -1, -2])
                        .vary(size, [4, 1, 3, 0, 5, 8, 9, -1]),
                );
            }
        }
        scenes
    }

    fn existing_images(&self) -> Vec<Scene> {
        let (space, usual) = (self.space, self.usual_image());
        let odd =
            [Image { side: 0, ..usual }, Image { side: 3, ..usual }, Image { level: 1, ..usual }];
        let mut scenes = vec![self.bound.clone(), self.ready.clone()];
        scenes.extend(odd.map(|image| self.holding(image)));
        // Of a cube map, this defines only one face.
        scenes.extend(
            usual
                .on(space, self.target)
                .first()
                .map(|one| self.bound.after(std::slice::from_ref(one))),
        );
        if self.target.proxy {
            let sides =
                around(&space.size_limits(self.target)[0], [0]).flat_map(|side| [side, 2 * side]);
            scenes.extend(sides.map(|side| self.holding(Image { side: side as u32, ..usual })));
        }
        for internal in space.kinds() {
            let scene = self.holding_format(internal);
            scenes.push(match scene.has("xoffset") && internal.row.is_specific_compressed() {
                true => scene.vary("xoffset", [0, 1]).vary("width", [4, 2]),
                false => scene,
            });
        }
        scenes.iter().map(|scene| others::parameters(space, scene)).collect()
    }

    /// The call that gives the bound texture immutable storage.
    fn immutable(&self) -> Option<Steps> {
        self.space
            .binding(self.target.shape)
            .filter(|_| !self.target.proxy)
            .and_then(|binding| steps::storage(self.space, binding))
    }
}
