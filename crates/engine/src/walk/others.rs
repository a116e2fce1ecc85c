//! The scenes of the functions on objects, buffers, framebuffers and the context's own state.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Condition, Need, ObjectKind, Sweep, Target};

use super::arguments::{MISSING, around, color_buffers, each_alone, list_length, with_each};
use super::scene::{POINTER, Scene};
use super::space::{Space, distinct};
use super::{framebuffers, images, memory};
use crate::call::Value;
use crate::set_up::steps::{self, Steps, gl};

pub(super) fn scenes(space: &Space, bare: &Scene) -> Vec<Scene> {
    let states = states(space, bare);
    let mut scenes = Vec::from_iter(states.first().map(|valid| valid.after(&[gl!(Begin(POINTS))])));
    for state in &states {
        scenes.push(state.clone());
        scenes.extend(each_alone(space, state));
        scenes.extend(together(space, state));
    }
    if bare.is_tried_on(Sweep::Attachments) {
        let asked = with_each(space, &with_each(space, bare, "attachment"), "pname");
        let attach = |point| gl!(FramebufferRenderbuffer(FRAMEBUFFER, point, RENDERBUFFER, 1));
        let texture = gl!(FramebufferTexture2D(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, 1, 0));
        let objects = [
            framebuffers::bound(),
            steps::texture(TEXTURE_2D, 1),
            steps::object(ObjectKind::Renderbuffer, 1),
        ]
        .concat();
        let attached = asked.after(&objects).after(&[texture, attach(DEPTH_ATTACHMENT)]);
        scenes.extend([
            asked.with("framebuffer", 0),
            attached.after(&[attach(STENCIL_ATTACHMENT)]),
            attached,
        ]);
    }
    if bare.is_tried_on(Sweep::Framebuffers) {
        scenes.extend(on_framebuffers(space, bare));
    }
    scenes
}

/// The kinds of object that a function works on or names.
fn object_kinds(scene: &Scene) -> Vec<ObjectKind> {
    let named = scene.description().arguments.iter().filter_map(|argument| argument.object);
    distinct(steps::needed_object(scene.description()).into_iter().chain(named))
}

/// The scene with an object of each kind that its function uses, other than `own`.
pub(super) fn with_other_objects(scene: &Scene, own: ObjectKind) -> Scene {
    let others = object_kinds(scene).into_iter().filter(|kind| *kind != own);
    scene.after(&others.flat_map(|kind| steps::object(kind, 1)).collect::<Steps>())
}

/// The plain call in each state that its function tells apart. In the first one it is valid.
fn states(space: &Space, bare: &Scene) -> Vec<Scene> {
    let each = |kind, states: Vec<Steps>| {
        let start = with_other_objects(bare, kind);
        states.iter().map(|state| start.after(state)).collect::<Vec<_>>()
    };
    let (kinds, needed) = (object_kinds(bare), steps::needed_object(bare.description()));
    match (needed, kinds.last()) {
        _ if bare.is_tried_on(Sweep::FramebufferBindings) => {
            let bound = bare.after(&framebuffers::bound());
            let attached = bound.with("src", COLOR_ATTACHMENT0).with("buf", COLOR_ATTACHMENT0);
            vec![bare.clone().with("framebuffer", 0), attached]
        }
        (Some(ObjectKind::Buffer), _) => each(ObjectKind::Buffer, buffers(bare)),
        (Some(ObjectKind::Framebuffer), Some(ObjectKind::Texture)) => attachments(space, bare),
        (_, Some(&kind)) => each(kind, lifetime(kind)),
        (_, None) => vec![bare.clone()],
    }
}

/// An object that exists, one whose name has only been generated, and one that is deleted.
fn lifetime(kind: ObjectKind) -> Vec<Steps> {
    let object = steps::object(kind, 1);
    if kind == ObjectKind::Sampler {
        return vec![object];
    }
    let deleted = [object.clone(), vec![steps::delete(kind, 1)]].concat();
    let mut states = vec![object, vec![steps::generate(kind, 1)], deleted];
    // WebGL ties a buffer to the kind of target that it is first bound to.
    states
        .extend((kind == ObjectKind::Buffer).then(|| steps::bound(kind, ELEMENT_ARRAY_BUFFER, 1)));
    states
}

fn buffers(bare: &Scene) -> Vec<Steps> {
    let (target, bound) = (ARRAY_BUFFER, steps::object(ObjectKind::Buffer, 1));
    let filled = steps::buffer(target, 1, 4);
    let then = |start: &Steps, call| [start.clone(), vec![call]].concat();
    let mut states = vec![
        filled.clone(),
        then(&filled, gl!(MapBufferRange(target, 0, 2, MAP_WRITE_BIT))),
        then(&filled, gl!(MapBuffer(target, WRITE_ONLY))),
        then(&bound, gl!(BufferStorage(target, 4, 0, 0))),
        then(&bound, gl!(BufferStorage(target, 4, 0, MAP_WRITE_BIT | DYNAMIC_STORAGE_BIT))),
        bound,
    ];
    if bare.needs(Need::Mapping) && bare.has("size") {
        states.insert(
            0,
            then(
                &filled,
                gl!(MapBufferRange(target, 0, 4, MAP_WRITE_BIT | MAP_FLUSH_EXPLICIT_BIT)),
            ),
        );
    } else if bare.has("writeOffset") {
        states.insert(0, steps::buffer(target, 1, 8));
    } else if bare.needs(Need::Mapping) {
        states.swap(0, 1);
    }
    states
}

/// A framebuffer with a texture of each shape to attach, and then with each of the two missing.
fn attachments(space: &Space, bare: &Scene) -> Vec<Scene> {
    let (bound, usual) =
        (bare.after(&framebuffers::bound()), steps::usual_shape(bare.description()));
    let with_texture = |shape| Some(bound.after(&steps::texture(space.binding(shape)?.name, 1)));
    let first_faces = space.targets.iter().filter(|target| !target.proxy && target.is_image());
    let mut targets: Vec<&Target> = first_faces.filter(|one| one.face.unwrap_or(0) == 0).collect();
    targets.sort_by_key(|target| target.shape != usual);
    let each =
        targets.iter().filter_map(|one| Some(with_texture(one.shape)?.with("textarget", one.name)));
    let texture = steps::texture(TEXTURE_2D, 1);
    let immutable =
        with_texture(usual).and_then(|one| Some(one.after(&[images::storage(space, usual)?])));
    each.chain([bare.after(&texture), bound.after(&texture[..1])]).chain(immutable).collect()
}

/// The arguments that a function's rules hold against each other, and then its bad pointers.
pub(super) fn together(space: &Space, state: &Scene) -> Vec<Scene> {
    let pairs = state.description().arguments.iter().filter_map(|argument| {
        let other = argument.examples.with.map(Param::as_str).filter(|other| state.has(other))?;
        Some(with_each(space, &with_each(space, state, argument.role.as_str()), other))
    });
    // A pointer that is only kept for later, as that of an array or a callback is, breaks no rule.
    let is_kept = state.has("pointer")
        || state.has("userParam")
        || state.has("buffer")
            && state.argument(POINTER).is_some_and(|own| own.role == Param::buffer);
    let pointers = (state.has(POINTER) && !is_kept)
        .then(|| state.vary(POINTER, [Value::Null, Value::Zeroed(1)]));
    pairs.chain(lists(space, state)).chain(pointers).collect()
}

/// Other lists than the usual one of one item, for a function that takes a list and its length.
fn lists(space: &Space, state: &Scene) -> Option<Scene> {
    let length = list_length(state.description())?;
    let limits = state.description().conditions(length).filter_map(|condition| match condition {
        Condition::AtMost(range) => range.limit_name,
        _ => None,
    });
    let longest = around(&space.limits(&limits.collect::<Vec<_>>()), [0, 1]).into_iter();
    let longest = longest.map(|count| vec![NONE; count.clamp(0, 1 << 16) as usize]);
    let lists: Vec<Vec<u32>> = if state.needs(Need::ColorBuffer) {
        let names = color_buffers(space);
        let seconds = [NONE, BACK, COLOR_ATTACHMENT0, COLOR_ATTACHMENT1];
        let pairs = names.iter().flat_map(|one| seconds.map(|other| vec![*one, other]));
        names.iter().map(|name| vec![*name]).chain(pairs).chain(longest).collect()
    } else if state.argument(POINTER)?.object.is_none() {
        longest.chain([vec![0; 2], vec![0; 3]]).collect()
    } else {
        // Only the functions that bind a range of units have rules on the names in their list.
        state.has("first").then(|| vec![vec![0], vec![MISSING], vec![1, MISSING]])?
    };
    let rows = lists.into_iter().map(|items| {
        [Value::Int(items.len() as i64), Value::List(items.into_iter().map(Value::from).collect())]
    });
    Some(with_each(space, &state.vary_together([length.as_str(), POINTER], rows), "map"))
}

/// The scenes of the functions that read the framebuffer, draw to it or ask about it.
fn on_framebuffers(space: &Space, bare: &Scene) -> Vec<Scene> {
    let everywhere = |in_states: &Scene, on_formats: &Scene| {
        let on_formats = framebuffers::on_each_format(space, &space.internals, on_formats);
        [framebuffers::in_each_state(space, in_states), on_formats].concat()
    };
    if bare.is_tried_on(Sweep::ContextState) && bare.has("pname") {
        let names = [IMPLEMENTATION_COLOR_READ_FORMAT, IMPLEMENTATION_COLOR_READ_TYPE, RED_BITS];
        let asking = bare.vary("pname", names);
        return everywhere(&asking, &asking);
    }
    if !bare.transfers_pixels() {
        return everywhere(bare, bare);
    }
    let natural = distinct(space.classes().into_iter().map(|internal| internal.pair));
    let own = distinct(space.internals.iter().map(|internal| internal.pair));
    let on_formats = if bare.description().is_main_form() { &space.sound_pairs } else { &own };
    let all = bare.with_pairs(&space.pairs);
    [
        framebuffers::on_each_format(space, space.classes(), &all),
        vec![all],
        everywhere(&bare.with_pairs(&natural), &bare.with_pairs(on_formats)),
        memory::scenes(space, bare),
    ]
    .concat()
}
