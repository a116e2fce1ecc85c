//! The scenes of the functions that work on a texture, by target or by name.

use glverdict_profile::consts::POINTS;
use glverdict_profile::tables::{Need, ObjectKind, Rule, Shape, Sweep, Target};

use super::arguments::{AMPLE_MEMORY, around, each_alone, last_levels, with_each, with_each_pname};
use super::images::{self, Image};
use super::scene::{POINTER, Scene};
use super::space::{Internal, Space, distinct};
use super::stage::Stage;
use super::{framebuffers, memory};
use crate::set_up::steps::{self, gl};

const SIZES: [&str; 3] = ["width", "height", "depth"];
const OFFSETS: [&str; 3] = ["xoffset", "yoffset", "zoffset"];

/// Whether a function is tried on images that exist already.
fn uses_image(scene: &Scene) -> bool {
    scene.needs(Need::Image)
        || scene.needs(Need::CompressedImage)
        || scene.is_tried_on(Sweep::Images)
}

fn names(internals: &[&Internal]) -> Vec<u32> {
    internals.iter().map(|internal| internal.row.name).collect()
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
        (target.proxy, target.shape != steps::usual_shape(bare.description()))
    });
    let mut scenes: Vec<Scene> = subjects.iter().map(|subject| subject.ready.clone()).collect();
    // A profile that lacks a target refuses to bind it, so each target is also tried with no set-up.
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
        let texture = binding.map(|binding| steps::texture(binding.name, 1)).unwrap_or_default();
        let mut bound = bare.after(&texture).with("target", target.name);
        for (name, length) in SIZES.into_iter().zip(images::size(target.shape, 4)) {
            bound = bound.with(name, length);
        }
        let mut subject = Self { space, target, ready: bound.clone(), bound };
        if uses_image(bare) {
            subject.ready = subject.holding(subject.usual_image());
        }
        subject
    }

    fn usual_image(&self) -> Image<'a> {
        let wants_blocks = self.bound.needs(Need::CompressedImage);
        let internal = self.space.internal(self.space.usual_compressed).filter(|_| wants_blocks);
        Image { internal, ..Image::USUAL }
    }

    fn holding(&self, image: Image) -> Scene {
        self.bound.after(&image.on(self.space, self.target)).with("level", image.level)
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
        let refusals = [Rule::TargetInvalid, Rule::TextureTargetInvalid, Rule::FunctionUnavailable];
        stages.any(|mut stage| stage.judge(&call).iter().all(|one| !refusals.contains(&one.kind())))
    }

    fn on_any_target(&self) -> Vec<Scene> {
        let (space, bound) = (self.space, &self.bound);
        let mut scenes = match bound.has("internalformat") {
            _ if uses_image(bound) => [self.regions(), self.existing_images()].concat(),
            true => [self.new_sizes(), self.new_formats()].concat(),
            false => vec![with_each_pname(space, &self.ready)],
        };
        let storage = images::storage(space, self.target.shape).filter(|_| !self.target.proxy);
        scenes.extend(storage.map(|storage| with_each_pname(space, &bound.after(&[storage]))));
        scenes
    }

    /// What is tried on the most usual target only.
    fn in_depth(&self) -> Vec<Scene> {
        let (space, ready) = (self.space, &self.ready);
        let mut scenes = each_alone(space, ready);
        scenes.push(ready.after(&[gl!(Begin(POINTS))]));
        scenes.push(ready.after(&[steps::delete(ObjectKind::Texture, 1)]));
        if uses_image(ready) {
            let each = space.internals.iter().map(|internal| self.holding_format(internal));
            scenes.extend(each.map(|scene| with_each_pname(space, &scene)));
        }
        if ready.transfers_pixels() {
            scenes.extend(self.pixels());
        }
        if ready.is_tried_on(Sweep::Framebuffers) {
            scenes.extend(self.copies());
        }
        scenes.extend(memory::scenes(space, ready));
        scenes
    }

    /// Tries formats and types against internal formats: all of them, for a function's main form.
    fn pixels(&self) -> Vec<Scene> {
        let (space, is_main) = (self.space, self.bound.description().is_main_form());
        let all = self.bound.with_pairs(&space.pairs);
        if !uses_image(&self.bound) {
            let names = if is_main { space.internal_names() } else { names(&space.classes()) };
            return vec![self.bound.vary("internalformat", names).varied_as(&all)];
        }
        let sound = self.bound.with_pairs(&space.sound_pairs);
        let every = space.internals.iter().filter(|_| is_main).map(|one| (one, &sound));
        let each = space.classes().into_iter().map(|one| (one, &all)).chain(every);
        each.map(|(one, pairs)| self.holding_format(one).varied_as(pairs)).collect()
    }

    /// The read framebuffer's states, and its formats against those of the texture.
    fn copies(&self) -> Vec<Scene> {
        let (space, ready) = (self.space, &self.ready);
        let (classes, finer) = (space.classes(), space.copy_classes());
        let mut scenes =
            framebuffers::in_each_state(space, &ready.vary("internalformat", names(&classes)));
        let onto_itself = framebuffers::attaching_first_texture(self.target.name);
        scenes.push(self.holding(Image::USUAL).after(&onto_itself));
        let is_main = ready.description().is_main_form();
        let formats = if is_main { space.internal_names() } else { names(&finer) };
        let each_format = ready.vary("internalformat", formats);
        scenes.extend(framebuffers::on_each_format(space, &space.internals, &each_format));
        let existing = if ready.has("target") { &finer } else { &classes };
        for internal in existing.iter().filter(|_| uses_image(ready)) {
            let scene = self.holding_format(internal);
            scenes.extend(framebuffers::on_each_format(space, finer.iter().copied(), &scene));
        }
        scenes
    }

    /// The sizes on both sides of each limit, at the first two levels, with and without a border.
    fn new_sizes(&self) -> Vec<Scene> {
        let (shape, [limits, layers]) = (self.target.shape, self.space.size_limits(self.target));
        let halves: Vec<i64> = limits.iter().map(|limit| limit / 2).collect();
        let small = [1, 2, 3, 6, 0, -1];
        let edges = [around(&limits, [0, 1, 2, 3]), around(&halves, [0, 1])].concat();
        let mut lengths = distinct(small.into_iter().chain(edges));
        let doubled = limits.iter().map(|limit| 2 * limit);
        lengths.extend(doubled.filter(|size| *size <= i32::MAX.into()));
        // A cube map array has six layers to each cube.
        let layers = [&small[..], &around(&layers, [-2, 0, 1, 4])].concat();
        let bordered = SIZES[..shape.filtered_axes()]
            .iter()
            .fold(self.ready.clone().with("border", 1), |scene, name| scene.with(name, 6));
        let bases = [Some(self.ready.clone()), self.ready.has("border").then_some(bordered)];
        let mut scenes = Vec::new();
        for base in bases.into_iter().flatten() {
            let base = base.vary("level", [0, 1]).vary("levels", [1, 2]);
            scenes.push(base.clone());
            let squares = lengths.iter().map(|side| [*side; 2]);
            scenes.push(base.vary_together(["width", "height"], squares));
            for (axis, name) in SIZES.into_iter().enumerate().take(shape.dimensions()) {
                let values = if axis < shape.filtered_axes() { &lengths } else { &layers };
                scenes.push(base.vary(name, values.iter().copied()));
            }
        }
        let smallest = self.ready.clone().with("width", 1).with("height", 1);
        let smallest = if shape == Shape::D3 { smallest.with("depth", 1) } else { smallest };
        scenes.push(smallest.vary("level", last_levels(&limits).into_iter().chain([-1])));
        scenes.push(self.ready.vary("levels", [0, 3, 4]).vary("border", [-1, 2]));
        scenes
    }

    fn new_formats(&self) -> Vec<Scene> {
        let names = ["internalformat", "format", "type"];
        let listed = self.space.listed_uploads().filter(|_| self.ready.has("type"));
        let all = distinct(self.space.internals.iter().map(Internal::formats).chain(listed));
        let classes = self.space.copy_classes().into_iter().map(Internal::formats);
        let classes = self.ready.vary_together(names, classes);
        let mut scenes = vec![self.ready.vary_together(names, all)];
        let levels = classes.vary("level", [0, 1]).vary("levels", [1, 2]).vary("border", [0, 1]);
        scenes.push(levels.vary_together(["width", "height"], [[4, 4], [6, 6]]));
        scenes.extend(classes.has("type").then(|| classes.clone().with(POINTER, AMPLE_MEMORY)));
        scenes.extend(classes.has("samples").then(|| with_each(self.space, &classes, "samples")));
        scenes
    }

    /// Boxes that reach the edges of an image and pass them, and levels that exist or do not.
    fn regions(&self) -> Vec<Scene> {
        let usual = self.usual_image();
        let [limits, _] = self.space.size_limits(self.target);
        let mut scenes =
            vec![self.ready.vary("level", last_levels(&limits).into_iter().chain([1, -1]))];
        let axes = OFFSETS.into_iter().zip(SIZES).filter(|(offset, _)| self.bound.has(offset));
        for (offset, size) in axes {
            for image in [Image { side: 8, ..usual }, Image { border: 1, ..usual }] {
                let moved = self.holding(image).vary(offset, [0, 1, 4, 5, -1, -2]);
                scenes.push(moved.vary(size, [4, 1, 3, 0, 5, 8, 9, -1]));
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
        let faces = usual.on(space, self.target);
        scenes.extend(faces.get(..1).map(|first| self.bound.after(first)));
        if self.target.proxy {
            let [limits, _] = space.size_limits(self.target);
            let sides = around(&limits, [0]).into_iter().flat_map(|side| [side, 2 * side]);
            scenes.extend(sides.map(|side| self.holding(Image { side: side as u32, ..usual })));
        }
        for internal in space.copy_classes() {
            let scene = self.holding_format(internal);
            scenes.push(match scene.has("xoffset") && internal.row.is_specific_compressed() {
                true => scene.vary("xoffset", [0, 1]).vary("width", [4, 2]),
                false => scene,
            });
        }
        scenes.iter().map(|scene| with_each_pname(space, scene)).collect()
    }
}
