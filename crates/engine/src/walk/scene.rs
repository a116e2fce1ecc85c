//! One state, and the calls to try in it.

use std::sync::Arc;

use glverdict_profile::Profile;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::{Argument, Description, Need, Sweep};

use super::case::Case;
use crate::call::{Call, SIZES, Value};
use crate::set_up::described::Described;
use crate::set_up::steps::{self, Steps, coerce};

/// The codec of each compressed format.
pub(super) type Codecs = Arc<[(u32, steps::Blocks)]>;

/// Stands for a function's first pointer, where a parameter's name is due.
pub(super) const POINTER: &str = "*";

/// The most client memory that a compressed image is given. A larger one gets a null pointer.
const LARGEST_BLOB: i64 = 1 << 20;

/// Set-up calls, and the last calls that follow them: one call, with some arguments varied.
#[derive(Clone)]
pub struct Scene {
    profile: Profile,
    set_up: Arc<Steps>,
    call: Call<'static>,
    axes: Vec<Axis>,
    /// The codecs that `imageSize` is worked out from, unless the scene states it.
    codecs: Option<Codecs>,
    image: Option<u32>,
    has_texels: bool,
}

/// Arguments that vary together, and their values, row after row.
#[derive(Clone)]
struct Axis {
    positions: Vec<usize>,
    rows: Arc<[Value<'static>]>,
}

/// The client memory for a compressed image of `size` bytes.
pub(super) fn blocks(size: i64) -> Value<'static> {
    if size > LARGEST_BLOB { Value::Null } else { Value::Zeroed(size as u64) }
}

impl Scene {
    /// The scene of a script alone, whose last call is the one to try. `None` if there is no call.
    pub fn of_script(profile: &Profile, script: &[Call<'static>]) -> Option<Self> {
        let (call, set_up) = script.split_last()?;
        Some(Self {
            codecs: None,
            ..Self::new(profile, call.clone(), &Codecs::default()).after(set_up)
        })
    }

    /// The function of its last calls.
    pub fn function(&self) -> Function {
        self.call.function()
    }

    /// The description of that function.
    pub fn description(&self) -> &Description {
        self.profile.tables().functions.description(self.function())
    }

    /// The calls that come first.
    pub fn set_up(&self) -> &[Call<'static>] {
        &self.set_up
    }

    /// The internal format of the image or framebuffer that it is about, if it is one of a series
    /// that differ in that.
    pub fn image(&self) -> Option<u32> {
        self.image
    }

    /// Whether its images hold known texels, which are worth storing and comparing.
    pub fn has_texels(&self) -> bool {
        self.has_texels
    }

    /// How many last calls it has.
    pub fn count(&self) -> usize {
        self.axes.iter().map(Axis::count).product()
    }

    /// Its last call number `index`, which is less than [`Scene::count`].
    pub fn call(&self, index: usize) -> Call<'static> {
        let mut call = self.call.clone();
        self.write_call(index, &mut call);
        call
    }

    /// Visits every last call, in order, without allocating for each.
    pub fn for_each_call(&self, mut visit: impl FnMut(&Call<'static>)) {
        let mut call = self.call.clone();
        for index in 0..self.count() {
            self.write_call(index, &mut call);
            visit(&call);
        }
    }

    /// One of its calls, with the set-up.
    pub fn case(&self, call: &Call<'static>) -> Case {
        Case { set_up: self.set_up.to_vec(), call: call.clone() }
    }

    /// Turns any of its calls into call number `index`. The last axis varies fastest.
    fn write_call(&self, mut index: usize, call: &mut Call<'static>) {
        for axis in self.axes.iter().rev() {
            let row = &axis.rows[index % axis.count() * axis.positions.len()..];
            for (position, value) in axis.positions.iter().zip(row) {
                call.arguments_mut()[*position] = value.clone();
            }
            index /= axis.count();
        }
        self.fit(call);
    }

    /// Gives a compressed image the `imageSize` and the memory that its format and size need.
    pub(super) fn fit(&self, call: &mut Call<'static>) {
        let Some(codecs) = &self.codecs else { return };
        let described = Described::new(self.profile.tables(), call);
        let format = described.uint(Param::internalformat).or(described.uint(Param::format));
        let codec = codecs.iter().find(|(name, _)| Some(*name) == format);
        let sides = SIZES.map(|side| described.int(side).unwrap_or(1));
        let size = steps::compressed_size(codec.map(|(_, codec)| *codec), sides);
        if let [.., image_size, data] = call.arguments_mut() {
            (*image_size, *data) = (size.into(), blocks(size));
        }
    }

    /// A scene of one call with no set-up. `profile` has the row of its function.
    pub(super) fn new(profile: &Profile, call: Call<'static>, codecs: &Codecs) -> Self {
        Self {
            profile: profile.clone(),
            set_up: Arc::default(),
            codecs: call.argument("imageSize").map(|_| codecs.clone()),
            call,
            axes: Vec::new(),
            image: None,
            has_texels: false,
        }
    }

    pub(super) fn profile(&self) -> &Profile {
        &self.profile
    }

    pub(super) fn needs(&self, need: Need) -> bool {
        self.description().set_up.contains(&need)
    }

    /// Whether its function takes the format and type of some pixels.
    pub(super) fn transfers_pixels(&self) -> bool {
        self.has("format") && self.has("type")
    }

    pub(super) fn is_tried_on(&self, sweep: Sweep) -> bool {
        self.description().try_on.contains(&sweep)
    }

    /// `name` is a parameter's name or the `as` that its row gives it, or else [`POINTER`].
    fn position(&self, name: &str) -> Option<usize> {
        self.description().arguments.iter().position(|argument| {
            name == argument.role.as_str() || name == POINTER && argument.parameter.is_pointer()
        })
    }

    pub(super) fn argument(&self, name: &str) -> Option<&Argument> {
        Some(&self.description().arguments[self.position(name)?])
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.position(name).is_some()
    }

    /// The same, with more set-up calls after its own.
    pub(super) fn after(&self, steps: &[Call<'static>]) -> Self {
        Self { set_up: Arc::new([&self.set_up, steps].concat()), ..self.clone() }
    }

    /// The same, with more set-up calls before its own.
    pub(super) fn within(&self, steps: &[Call<'static>]) -> Self {
        Self { set_up: Arc::new([steps, &self.set_up].concat()), ..self.clone() }
    }

    pub(super) fn without_set_up(&self) -> Self {
        Self { set_up: Arc::default(), ..self.clone() }
    }

    /// The same, with another call of its function.
    pub(super) fn calling(self, call: Call<'static>) -> Self {
        Self { call, ..self }
    }

    pub(super) fn about(self, image: u32) -> Self {
        Self { image: Some(image), ..self }
    }

    pub(super) fn with_texels(self) -> Self {
        Self { has_texels: true, ..self }
    }

    /// The same, with `imageSize` and the pointer fixed as they now are.
    pub(super) fn fitted(&self) -> Self {
        Self { call: self.call(0), codecs: None, ..self.clone() }
    }

    /// The same, with another argument, if the function has that parameter.
    pub(super) fn with(mut self, name: &str, value: impl Into<Value<'static>>) -> Self {
        if let Some(position) = self.position(name) {
            self.call.arguments_mut()[position] =
                coerce(&self.call.command().parameters[position], value.into());
        }
        self
    }

    /// Each of its calls with each of `values`, if the function has that parameter.
    pub(super) fn vary<V: Into<Value<'static>>>(
        &self,
        name: &str,
        values: impl IntoIterator<Item = V>,
    ) -> Self {
        self.vary_together([name], values.into_iter().map(|value| [value]))
    }

    /// Like [`Scene::vary`], for parameters whose values go together.
    pub(super) fn vary_together<const N: usize, V: Into<Value<'static>>>(
        &self,
        names: [&str; N],
        rows: impl IntoIterator<Item = [V; N]>,
    ) -> Self {
        let (found, mut scene) = (names.map(|name| self.position(name)), self.clone());
        let positions: Vec<usize> = found.into_iter().flatten().collect();
        if !positions.is_empty() {
            let cells = rows.into_iter().flat_map(|row| row.into_iter().zip(found));
            let cells = cells.filter_map(|(value, at)| {
                Some(coerce(&self.call.command().parameters[at?], value.into()))
            });
            scene.axes.push(Axis { positions, rows: cells.collect() });
        }
        scene
    }

    /// Each of its calls with each of some formats and types.
    pub(super) fn with_pairs(&self, pairs: &[[u32; 2]]) -> Self {
        self.vary_together(["format", "type"], pairs.iter().copied())
    }

    /// The same, varied as `other` is, which must be of the same function. Its values are shared.
    pub(super) fn varied_as(mut self, other: &Self) -> Self {
        self.axes.extend_from_slice(&other.axes);
        self
    }
}

impl Axis {
    fn count(&self) -> usize {
        self.rows.len() / self.positions.len()
    }
}
