//! One state, and the calls to try in it.

use std::sync::Arc;

use crate::call::{Call, Value};
use glverdict_profile::registry::Function;
use glverdict_profile::registry::{self, Parameter};
use glverdict_profile::tables::Topic;

use super::Case;
use super::steps::Steps;

/// The bytes that a block of each compressed format takes, and its width and height.
pub(super) type Blocks = Arc<[(u32, [u32; 3])]>;

/// The most client memory that a compressed image is given. A larger one gets a null pointer.
const LARGEST_BLOB: i64 = 1 << 20;

/// Set-up calls, and the last calls that follow them: one call, with some arguments varied.
#[derive(Clone)]
pub struct Scene {
    function: Function,
    set_up: Arc<Steps>,
    call: Call<'static>,
    axes: Vec<Axis>,
    /// For working out `imageSize`, unless the scene states it.
    blocks: Option<Blocks>,
    image: Option<u32>,
    has_texels: bool,
}

/// Arguments that vary together, and their values, row after row.
#[derive(Clone)]
struct Axis {
    positions: Vec<usize>,
    rows: Arc<[Value<'static>]>,
}

/// A number as a parameter takes it: as a float, as a list of one, or as the null pointer.
pub(super) fn coerce(parameter: &Parameter, value: Value<'static>) -> Value<'static> {
    match value {
        Value::Int(0) if parameter.c_type.contains("void") => Value::Null,
        Value::Int(_) if parameter.is_pointer() && !parameter.c_type.contains("void") => {
            Value::List(vec![value])
        }
        Value::Int(number) if parameter.is_float() => Value::Float(number as f64),
        _ => value,
    }
}

impl Scene {
    /// The function of its last calls.
    pub fn function(&self) -> Function {
        self.function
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
    pub fn call(&self, mut index: usize) -> Call<'static> {
        let mut call = self.call.clone();
        for axis in self.axes.iter().rev() {
            axis.apply(index % axis.count(), &mut call);
            index /= axis.count();
        }
        self.fit(&mut call);
        call
    }

    /// Visits every last call, in order, without allocating for each.
    pub fn for_each_call(&self, mut visit: impl FnMut(&Call<'static>)) {
        self.descend(&self.axes, &mut self.call.clone(), &mut visit);
    }

    /// One of its calls, with the set-up.
    pub fn case(&self, call: &Call<'static>) -> Case {
        Case { set_up: self.set_up.to_vec(), call: call.clone() }
    }

    fn descend(
        &self,
        axes: &[Axis],
        call: &mut Call<'static>,
        visit: &mut impl FnMut(&Call<'static>),
    ) {
        let Some((axis, inner)) = axes.split_first() else {
            self.fit(call);
            return visit(call);
        };
        for row in 0..axis.count() {
            axis.apply(row, call);
            self.descend(inner, call, visit);
        }
    }

    /// Gives a compressed image the `imageSize` and the memory that its format and size need.
    pub(super) fn fit(&self, call: &mut Call<'static>) {
        let Some(blocks) = &self.blocks else { return };
        let number = |name| call.argument(name).and_then(Value::as_int);
        let format = number("internalformat").or(number("format"));
        let block = blocks.iter().find(|(name, _)| Some(i64::from(*name)) == format);
        let [bytes, width, height] = block.map_or([8, 4, 4], |(_, block)| *block);
        let counts = [("width", width), ("height", height), ("depth", 1)].map(|(name, side)| {
            (number(name).unwrap_or(1).max(0) as u64).div_ceil(side.into()) as i64
        });
        let size = counts.into_iter().fold(bytes.into(), i64::saturating_mul).min(i32::MAX.into());
        if let [.., image_size, data] = call.arguments_mut() {
            *image_size = size.into();
            *data = if size > LARGEST_BLOB { Value::Null } else { Value::Zeroed(size as u64) };
        }
    }

    pub(super) fn new(
        function: Function,
        blocks: &Blocks,
        argument: impl Fn(&Parameter) -> Value<'static>,
    ) -> Self {
        let command = registry::command(function.name()).expect("modelled functions are listed");
        let arguments = command.parameters.iter().map(|one| coerce(one, argument(one))).collect();
        Self {
            function,
            set_up: Arc::default(),
            call: Call::of(command, arguments).expect("there is one for each parameter"),
            axes: Vec::new(),
            blocks: command.position("imageSize").map(|_| blocks.clone()),
            image: None,
            has_texels: false,
        }
    }

    pub(super) fn shared_set_up(&self) -> Arc<Steps> {
        self.set_up.clone()
    }

    pub(super) fn topic(&self) -> Topic {
        self.function.topic()
    }

    pub(super) fn parameters(&self) -> &'static [Parameter] {
        &self.call.command().parameters
    }

    /// `names` are the registry's names for a parameter, joined by `|`; `*` is the pointer.
    fn position(&self, names: &str) -> Option<usize> {
        self.parameters().iter().position(|parameter| {
            names
                .split('|')
                .any(|name| name == parameter.name || name == "*" && parameter.is_pointer())
        })
    }

    pub(super) fn has(&self, names: &str) -> bool {
        self.position(names).is_some()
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
        Self { call: self.call(0), blocks: None, ..self.clone() }
    }

    /// The same, with another argument, if the function has that parameter.
    pub(super) fn with(mut self, names: &str, value: impl Into<Value<'static>>) -> Self {
        if let Some(position) = self.position(names) {
            self.call.arguments_mut()[position] =
                coerce(&self.parameters()[position], value.into());
        }
        self
    }

    /// Each of its calls with each of `values`, if the function has that parameter.
    pub(super) fn vary<V: Into<Value<'static>>>(
        &self,
        names: &str,
        values: impl IntoIterator<Item = V>,
    ) -> Self {
        self.vary_together([names], values.into_iter().map(|value| [value]))
    }

    /// Like [`Scene::vary`], for parameters whose values go together.
    pub(super) fn vary_together<const N: usize, V: Into<Value<'static>>>(
        &self,
        names: [&str; N],
        rows: impl IntoIterator<Item = [V; N]>,
    ) -> Self {
        let (found, mut scene) = (names.map(|names| self.position(names)), self.clone());
        let positions: Vec<usize> = found.into_iter().flatten().collect();
        if !positions.is_empty() {
            let cells = rows.into_iter().flat_map(|row| row.into_iter().zip(found));
            let cells =
                cells.filter_map(|(value, at)| Some(coerce(&self.parameters()[at?], value.into())));
            scene.axes.push(Axis { positions, rows: cells.collect() });
        }
        scene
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

    fn apply(&self, row: usize, call: &mut Call<'static>) {
        let values = &self.rows[row * self.positions.len()..];
        for (position, value) in self.positions.iter().zip(values) {
            call.arguments_mut()[*position] = value.clone();
        }
    }
}
