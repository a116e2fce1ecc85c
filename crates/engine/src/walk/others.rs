//! The scenes of the functions on objects, buffers, framebuffers and the context's own state.

use crate::call::Value;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Function;
use glverdict_profile::tables::Target;
use glverdict_profile::tables::Topic;

use super::arguments::{around, choices, each_alone, usual_shape};
use super::space::{JUNK, Space, distinct};
use super::steps::{self, Steps, object, step};
use super::{Scene, framebuffers, memory};

pub(super) fn scenes(space: &Space, bare: &Scene) -> Vec<Scene> {
    let mut scenes = Vec::new();
    for (index, state) in states(space, bare).iter().enumerate() {
        if index == 0 {
            scenes.push(inside_begin(state));
        }
        scenes.push(state.clone());
        scenes.extend(each_alone(space, state));
        scenes.extend(together(space, state));
    }
    scenes.extend(on_framebuffers(space, bare));
    scenes
}

pub(super) fn inside_begin(scene: &Scene) -> Scene {
    scene.after(&[step("glBegin", &[POINTS])])
}

/// The scene with every value of one parameter, if the function has it.
fn with_each(space: &Space, scene: &Scene, name: &str) -> Scene {
    match scene.parameters().iter().find(|parameter| parameter.name == name) {
        Some(parameter) => scene.vary(name, choices(space, scene.function(), parameter)),
        None => scene.clone(),
    }
}

pub(super) fn each_count_of_samples(space: &Space, scene: &Scene) -> Scene {
    with_each(space, scene, "samples")
}

/// The scene with every parameter name, and where it sets them, the values worth trying for each.
pub(super) fn parameters(space: &Space, scene: &Scene) -> Scene {
    let pointer = scene.parameters().last().filter(|last| last.is_pointer());
    let name = scene.parameters().iter().find(|parameter| parameter.name == "pname");
    let Some(name) = name.filter(|_| !pointer.is_some_and(|pointer| pointer.is_output())) else {
        return with_each(space, scene, "pname");
    };
    let rows = choices(space, scene.function(), name).into_iter().flat_map(|name| {
        let rows: Vec<_> =
            space.tables().filter_map(|one| one.parameters.get(name as u32)).collect();
        let count = rows.first().map_or(1, |row| row.count);
        let listed = rows.iter().flat_map(|row| &row.values).map(|value| i64::from(*value));
        let values = distinct(listed.chain([1, 0, 3, 8, -1, JUNK.into()]));
        values.into_iter().map(move |value| match pointer {
            Some(_) => [name.into(), Value::List(vec![value.into(); count])],
            None => [name.into(), value.into()],
        })
    });
    scene.vary_together(["pname", "param|params"], rows)
}

/// The plain call in each state that its function tells apart. In the first one it is valid.
fn states(space: &Space, bare: &Scene) -> Vec<Scene> {
    let sampler = vec![step("glGenSamplers", &[1, 1])];
    let states = match bare.topic() {
        Topic::TextureObject => lifetime("Texture", TEXTURE_2D),
        Topic::BufferObject => {
            [lifetime("Buffer", ARRAY_BUFFER), vec![object("Buffer", ELEMENT_ARRAY_BUFFER, 1)]]
                .concat()
        }
        Topic::FramebufferObject => lifetime("Framebuffer", FRAMEBUFFER),
        Topic::Renderbuffer => lifetime("Renderbuffer", RENDERBUFFER),
        Topic::Sampler => vec![sampler],
        Topic::BufferData | Topic::BufferMap => buffers(bare),
        Topic::FramebufferAttach => return attachments(space, bare),
        Topic::ReadBuffer | Topic::DrawBuffer | Topic::FramebufferStatus => {
            let attached = bare.after(&framebuffers::bound()).with("src|buf", COLOR_ATTACHMENT0);
            return vec![bare.clone().with("framebuffer", 0), attached];
        }
        _ => vec![Steps::new()],
    };
    states.iter().map(|state| bare.after(state)).collect()
}

/// An object that has been bound, one that has only been generated, and one that is deleted.
fn lifetime(kind: &str, target: u32) -> Vec<Steps> {
    let bound = object(kind, target, 1);
    let deleted = vec![step(&format!("glDelete{kind}s"), &[1, 1])];
    vec![bound.clone(), bound[..1].to_vec(), [bound, deleted].concat()]
}

fn buffers(bare: &Scene) -> Vec<Steps> {
    let (target, bound) = (ARRAY_BUFFER, object("Buffer", ARRAY_BUFFER, 1));
    let filled = steps::buffer(target, 4);
    let then = |start: &Steps, name, numbers: &[u32]| [&start[..], &[step(name, numbers)]].concat();
    let mut states = vec![
        filled.clone(),
        then(&filled, "glMapBufferRange", &[target, 0, 2, MAP_WRITE_BIT]),
        then(&filled, "glMapBuffer", &[target, WRITE_ONLY]),
        then(&bound, "glBufferStorage", &[target, 4, 0, 0]),
        then(&bound, "glBufferStorage", &[target, 4, 0, MAP_WRITE_BIT | DYNAMIC_STORAGE_BIT]),
        bound,
    ];
    if bare.function().name().starts_with("glUnmap") {
        states.swap(0, 1);
    }
    states
}

fn attachments(space: &Space, bare: &Scene) -> Vec<Scene> {
    let bound = bare.after(&framebuffers::bound());
    if bare.has("renderbuffer") {
        return lifetime("Renderbuffer", RENDERBUFFER)
            .iter()
            .map(|state| bound.after(state))
            .collect();
    }
    let first_faces = space.targets.iter().filter(|target| !target.proxy && target.is_image());
    let mut targets: Vec<&Target> = first_faces.filter(|one| one.face.unwrap_or(0) == 0).collect();
    targets.sort_by_key(|target| target.shape != usual_shape(bare.function()));
    let each = targets.into_iter().filter_map(|target| {
        let texture = steps::texture(space.binding(target.shape)?.name, 1);
        Some(bound.after(&texture).with("textarget", target.name))
    });
    let texture = steps::texture(TEXTURE_2D, 1);
    let usual = space.binding(usual_shape(bare.function()));
    let immutable = usual.and_then(|usual| {
        Some([steps::texture(usual.name, 1), steps::storage(space, usual)?].concat())
    });
    let immutable = immutable.map(|state| bound.after(&state));
    each.chain([bare.after(&texture), bound.after(&texture[..1])]).chain(immutable).collect()
}

/// The arguments that a function's rules hold against each other.
fn together(space: &Space, state: &Scene) -> Vec<Scene> {
    let both = |one, other| vec![with_each(space, &with_each(space, state, one), other)];
    let list = |items: &[u32]| Value::List(items.iter().copied().map(Value::from).collect());
    let counted = |lists: Vec<Vec<u32>>| {
        let rows = lists.into_iter().map(|items| [Value::Int(items.len() as i64), list(&items)]);
        state.vary_together(["n|count|mapsize", "*"], rows)
    };
    let as_long_as = |limit| {
        around(&space.limits(&[limit]), [0, 1])
            .map(|count| vec![NONE; count.clamp(0, 1 << 16) as usize])
    };
    match state.topic() {
        _ if state.has("offset") => {
            both("offset", if state.has("size") { "size" } else { "length" })
        }
        _ if state.has("samples") => both("internalformat", "samples"),
        _ if state.has("drawbuffer") => both("buffer", "drawbuffer"),
        _ if state.has("first") => vec![counted(vec![vec![0], vec![9], vec![1, 9]])],
        _ if state.has("mapsize") => {
            let lists = as_long_as(MAX_PIXEL_MAP_TABLE).chain([vec![0; 2], vec![0; 3]]);
            vec![with_each(space, &counted(lists.collect()), "map")]
        }
        Topic::DrawBuffer if state.has("n") => {
            let names = super::arguments::color_buffers(space);
            let seconds = [NONE, BACK, COLOR_ATTACHMENT0, COLOR_ATTACHMENT1];
            let pairs = names.iter().flat_map(|one| seconds.map(|other| vec![*one, other]));
            let lists = names.iter().map(|name| vec![*name]).chain(pairs);
            vec![counted(lists.chain(as_long_as(MAX_DRAW_BUFFERS)).collect())]
        }
        _ => Vec::new(),
    }
    .into_iter()
    .chain(state.has("*").then(|| state.vary("*", [Value::Null, Value::Zeroed(1)])))
    .collect()
}

/// The scenes of the functions that read the framebuffer, draw to it or ask about it.
fn on_framebuffers(space: &Space, bare: &Scene) -> Vec<Scene> {
    let with_pairs =
        |pairs: &[[u32; 2]]| bare.vary_together(["format", "type"], pairs.iter().copied());
    let everywhere = |in_states: &Scene, on_formats: &Scene| {
        let on_formats = framebuffers::on_each_format(space, &space.internals, on_formats);
        [framebuffers::in_each_state(space, in_states), on_formats].concat()
    };
    match bare.topic() {
        Topic::ReadPixels if bare.has("type") => {
            let natural = distinct(space.classes().into_iter().map(|internal| internal.pair));
            let own = distinct(space.internals.iter().map(|internal| internal.pair));
            let is_usual = bare.function() == Function::ReadPixels;
            let all = with_pairs(&space.pairs);
            [
                framebuffers::on_each_format(space, space.classes(), &all),
                vec![all],
                everywhere(
                    &with_pairs(&natural),
                    &with_pairs(if is_usual { &space.sound_pairs } else { &own }),
                ),
                memory::scenes(space, bare),
            ]
            .concat()
        }
        Topic::Query => {
            let names =
                [IMPLEMENTATION_COLOR_READ_FORMAT, IMPLEMENTATION_COLOR_READ_TYPE, RED_BITS];
            let asking = bare.vary("pname", names);
            everywhere(&asking, &asking)
        }
        Topic::Clear if bare.has("mask|drawbuffer") => everywhere(bare, bare),
        Topic::FramebufferStatus | Topic::BeginEnd => everywhere(bare, bare),
        _ => Vec::new(),
    }
}
