//! The walk's scenes, made fit for a driver: with texels, and without most of what is alike.

use std::ops::Range;

use glverdict_profile::consts::*;
use glverdict_profile::registry::Function;
use glverdict_profile::tables::{PixelUse, Rule, Topic};

use super::{Batch, data};
use crate::call::{Call, Value};
use crate::conformance::Script;
use crate::context::Context;
use crate::set_up::described::Described;
use crate::set_up::steps::gl;
use crate::verdict::Verdict;
use crate::walk::Scene;

/// A scene with no more calls than this is tried whole, and keeps its null pointers.
const SMALL: usize = 64;

// Each of these says that one in so many is tried.
/// The scenes for each format, of a function that is only another form of a more usual one.
const OTHER_FORM_FORMATS: u64 = 32;
/// The other scenes of such a function, if they need more than an object.
const OTHER_FORM_SCENES: u64 = 2;
/// The valid calls of such a function.
const OTHER_FORM_CALLS: u64 = 8;
/// The calls that break several rules.
const SEVERAL_RULES: u64 = 64;
/// The calls that break one rule as many others do, such as those with an unknown enum.
const ALIKE: u64 = 16;

/// Picks by what a call is, not by where it stands, so that a change elsewhere changes no choice.
fn is_picked(scene: &Scene, call: &Call, one_in: u64) -> bool {
    let calls = scene.set_up().iter().chain([call]);
    let numbers = calls.flat_map(|call| call.arguments()).filter_map(Value::as_int);
    let mix = |sum: u64, number: i64| {
        (sum.rotate_left(23) ^ number as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    };
    (numbers.fold(0, mix) >> 32).is_multiple_of(one_in)
}

/// How rarely calls like this one are tried.
fn rarity(scene: &Scene, call: Described, is_other_form: bool, verdict: &Verdict) -> u64 {
    use Rule::*;
    let mut broken =
        verdict.iter().filter(|violation| violation.refuses()).map(|violation| violation.kind());
    let is_small = scene.count() <= SMALL;
    let is_whole_space = call.function == Function::TexImage2D
        || scene.image().is_none() && scene.count() < 8 * SMALL;
    let first_two = (broken.next(), broken.next());
    if first_two.0.is_none()
        && let Some(rarity) = conversion_rarity(scene, call)
    {
        return rarity;
    }
    match first_two {
        _ if is_small => 1,
        (None, _) if is_other_form => OTHER_FORM_CALLS,
        (Some(_), Some(_)) => SEVERAL_RULES,
        (Some(InternalFormatInvalid | FormatInvalid | TypeInvalid), _) if !is_whole_space => ALIKE,
        // Drivers are known to convert these, each with a shader of its own.
        (Some(CopyEncodingMismatch), _) => ALIKE,
        _ => 1,
    }
}

/// How rarely a scene's valid calls are tried, if they convert in a way that drivers compile a
/// shader for. A profile that copies between few formats has fewer such calls to begin with.
fn conversion_rarity(scene: &Scene, call: Described) -> Option<u64> {
    let tables = call.tables;
    let image = scene.image().and_then(|name| tables.internal_formats.get(name));
    let copies_any = tables.rules.get(Topic::CopyTexImage, Rule::CopyAddsComponent).is_none();
    let is_large = scene.count() > SMALL;
    let (large, small) = if copies_any { (2048, 48) } else { (8, 4) };
    let by_format = image.map_or(small / 4, |_| small);
    if call.copies_framebuffer() {
        Some(if is_large { large } else { by_format })
    } else if call.pixel_use() == Some(PixelUse::Get) {
        image?.compressed.map(|_| if is_large { 2 * large } else { 4 })
    } else {
        (copies_any && call.topic == Some(Topic::GenerateMipmap)).then_some(by_format)
    }
}

pub(super) fn batch(
    mut gl: Context,
    scene: &Scene,
    calls: Range<usize>,
    is_exhaustive: bool,
) -> Option<Batch> {
    let (profile, first) = (gl.profile().clone(), scene.call(0));
    let described = Described::new(profile.tables(), &first);
    let is_other_form = described.is_other_form();
    let rarity_of_scene = scene.image().map_or(OTHER_FORM_SCENES, |_| OTHER_FORM_FORMATS);
    let is_sampled = !is_exhaustive && is_other_form && scene.set_up().len() > 2;
    if is_sampled && !is_picked(scene, &first, rarity_of_scene) {
        return None;
    }
    let mut set_up = data::set_up(&mut gl, scene.set_up())?;
    if described.reads_framebuffer() && !scene.has_texels() {
        set_up.extend(paint(&mut gl));
    }
    let chosen = calls.map(|index| scene.call(index)).filter_map(|mut call| {
        let verdict = gl.judge(&call);
        let one_in = rarity(scene, described, is_other_form, &verdict);
        let is_tried = is_exhaustive || is_picked(scene, &call, one_in);
        if is_tried && !verdict.is_refused() {
            data::fill(&gl, &mut call, scene.count() > SMALL);
        }
        is_tried.then_some(call)
    });
    Some(Batch::sweep(set_up, chosen))
}

/// Clears the framebuffer to a colour, as far as it can be cleared.
fn paint(gl: &mut Context) -> Script {
    let list = |values: [i32; 4]| Value::List(values.map(Value::from).into());
    let all = [
        gl!(ClearBufferuiv(COLOR, 0, list([25, 51, 77, 1]))),
        gl!(ClearBufferiv(COLOR, 0, list([25, -51, 77, 1]))),
        gl!(ClearColor(0.2, 0.4, 0.6, 0.8)),
        gl!(ClearDepthf(0.25)),
        gl!(ClearStencil(51)),
        gl!(Clear(COLOR_BUFFER_BIT | DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT)),
    ];
    let is_clean = |call: &Call| gl.clone().call(call).is_clean() && gl.call(call).is_clean();
    all.into_iter().filter(is_clean).collect()
}
