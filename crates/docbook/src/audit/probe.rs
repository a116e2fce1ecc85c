//! Makes calls of one function that are valid in all but the arguments under test.

use glverdict::consts::*;
use glverdict::registry::{self, Command, Named};
use glverdict::tables::{Condition, Description, InternalFormat, Need, Rule, Shape, Tables};
use glverdict::{Call, Context, Options, Profile, Status, Value, Verdict, Violation};

use super::scene::{AMPLE_BYTES, Scene};
use crate::facts::{Page, Prototype};

/// A value that is no constant of any version.
pub(super) const NO_CONSTANT: i64 = 0x1234;
/// A name that no set-up generates.
pub(super) const NO_OBJECT: i64 = 77;

/// The arguments under test, by position, and the state.
#[derive(Clone, Debug, Default)]
pub(super) struct Case {
    pub fixed: Vec<(usize, i64)>,
    pub scene: Scene,
}

impl Case {
    pub fn of(position: usize, value: impl Into<i64>) -> Self {
        Self { fixed: vec![(position, value.into())], scene: Scene::Plain }
    }

    pub fn get(&self, position: usize) -> Option<i64> {
        self.fixed.iter().rev().find(|(at, _)| *at == position).map(|(_, value)| *value)
    }

    pub fn with(&self, position: usize, value: impl Into<i64>) -> Self {
        Self { fixed: [&self.fixed[..], &[(position, value.into())]].concat(), scene: self.scene }
    }
}

/// A call that has been made.
pub(super) struct Attempt {
    /// Its set-up, then itself.
    calls: Vec<Call<'static>>,
    pub verdict: Verdict,
    /// The arguments that were chosen for it.
    pub case: Case,
    /// Whether the profile has the functions that its set-up calls.
    pub is_staged: bool,
}

impl Attempt {
    pub fn passes(&self) -> bool {
        self.verdict.status() == Status::Checked && !self.verdict.is_refused()
    }

    /// Whether every implementation must let it pass.
    pub fn must_pass(&self) -> bool {
        self.verdict.allowed() == [NO_ERROR]
    }

    /// The violation which says that an argument is no value of its parameter at all.
    pub fn rejection(&self, position: usize) -> Option<Violation<'_>> {
        self.verdict.violations().into_iter().find(|violation| {
            let refuses_enum = match violation.kind() {
                Rule::TextureEnable => true,
                // Numbered constants, such as GL_LIGHT0, are checked as a range.
                Rule::ValueOutOfRange => violation.error() == Some(INVALID_ENUM),
                // This refuses a texture for its target, and the argument is the texture's name.
                Rule::TextureTargetInvalid => false,
                _ => violation.enum_noun().is_some(),
            };
            refuses_enum && violation.arguments().first() == Some(&position)
        })
    }

    /// The rules that it breaks, each with the argument at fault.
    pub fn broken_rules(&self) -> Vec<(&'static str, Option<usize>)> {
        let violations = self.verdict.violations();
        violations.iter().map(|one| (one.rule(), one.arguments().first().copied())).collect()
    }

    /// As a call script, with a limit that was changed for it.
    pub fn script(&self, limit: Option<&str>) -> String {
        let profile = self.verdict.profile();
        let limit =
            limit.and_then(|name| Some(format!("@limit {name} {}\n", profile.limit(name)?)));
        let calls: Vec<_> = self.calls.iter().map(ToString::to_string).collect();
        let (name, limit) = (profile.name(), limit.unwrap_or_default());
        let allowed = super::errors::error_names(&self.verdict.allowed()).join(" | ");
        format!("@profile {name}\n{limit}{} => {allowed}\n", calls.join("\n"))
    }
}

#[derive(Clone)]
pub(super) struct Prober {
    profile: Profile,
    command: &'static Command,
    /// What the page calls each parameter.
    names: Vec<String>,
    /// For each parameter that is an enum, the constants that it takes, the usual one first.
    values: Vec<Vec<u32>>,
}

impl Prober {
    /// One for each of a page's functions that the profile has and the engine models.
    pub fn of_page(profile: &Profile, page: &Page) -> Vec<Self> {
        page.prototypes.iter().filter_map(|prototype| Self::new(profile, prototype)).collect()
    }

    fn new(profile: &Profile, prototype: &Prototype) -> Option<Self> {
        let command =
            registry::command(&prototype.name).filter(|own| profile.has_function(own.name))?;
        profile.tables().functions.description(command.function()).topic?;
        let names = prototype.parameters.iter().map(|parameter| parameter.name.clone()).collect();
        let values = vec![Vec::new(); command.parameters.len()];
        let mut prober = Self { profile: profile.clone(), command, names, values };
        for position in 0..command.parameters.len() {
            let mut candidates = prober.candidates(position);
            candidates.retain(|&value| prober.takes(position, value));
            prober.values[position] = candidates;
        }
        Some(prober)
    }

    /// The same function, with the same usual arguments, on another profile.
    pub fn on(&self, profile: &Profile) -> Option<Self> {
        profile.has_function(self.name()).then(|| Self { profile: profile.clone(), ..self.clone() })
    }

    pub fn name(&self) -> &'static str {
        self.command.name
    }

    pub fn description(&self) -> &Description {
        self.tables().functions.description(self.command.function())
    }

    pub fn section(&self) -> String {
        self.tables().rules.citation(self.description().topic, Rule::EnumInvalid)
    }

    /// Where the parameter is that the page calls `name`.
    pub fn position(&self, name: &str) -> Option<usize> {
        let declared = self.names.iter().position(|own| own.eq_ignore_ascii_case(name));
        let declared = declared.filter(|_| self.names.len() == self.values.len());
        // A page says "params" also of the forms that take a single `param`.
        let single = || self.command.position("param").filter(|_| name == "params");
        declared.or_else(|| self.command.position(&name.to_lowercase())).or_else(single)
    }

    pub fn is_enum(&self, position: usize) -> bool {
        self.command.parameters[position].takes_enums() && !self.is_pointer(position)
    }

    pub fn is_pointer(&self, position: usize) -> bool {
        self.command.parameters[position].is_pointer()
    }

    pub fn holds_internal_format(&self, position: usize) -> bool {
        let mut checks = self.description().arguments[position].checks.iter();
        checks.any(|check| matches!(check.condition, Condition::InternalFormat(_)))
    }

    /// The constants that a parameter takes.
    pub fn values(&self, position: usize) -> &[u32] {
        &self.values[position]
    }

    /// Lets these values stand for their groups in [`Self::distinct_values`].
    pub fn prefer(&mut self, position: usize, values: &[u32]) {
        self.values[position].sort_by_key(|value| !values.contains(value));
    }

    pub fn takes(&self, position: usize, value: u32) -> bool {
        self.attempt(&Case::of(position, value)).rejection(position).is_none()
    }

    /// The value that the function's row gives a parameter in an ordinary call.
    fn usual(&self, position: usize) -> Option<i64> {
        self.description().arguments[position].examples.usual
    }

    /// The name of a constant as an argument. Small values have a name only within their group.
    pub fn constant(&self, position: usize, value: u32) -> String {
        let own = self.command.parameters[position].small_enum_name(value);
        own.map_or_else(|| Named(value).to_string(), str::to_owned)
    }

    fn tables(&self) -> &Tables {
        self.profile.tables()
    }

    /// The constants of the profile that could be meant for a parameter.
    fn candidates(&self, position: usize) -> Vec<u32> {
        let tables = self.tables();
        let mut all: Vec<u32> = match self.command.parameters[position].name {
            _ if !self.is_enum(position) => Vec::new(),
            // A view's target and format are judged only together with its original, and a query
            // about a format takes any. So no call would narrow down a longer list for them.
            "target" if self.command.position("origtexture").is_some() => {
                tables.targets.rows().iter().map(|row| row.name).collect()
            }
            name if name == "internalformat" || self.holds_internal_format(position) => {
                tables.internal_formats.rows().iter().map(|row| row.name).collect()
            }
            // Binary formats are each driver's own, so no table lists them.
            "binaryFormat" => Vec::new(),
            "format" => tables.formats.rows().iter().map(|row| row.name).collect(),
            "type" => tables.types.rows().iter().map(|row| row.name).collect(),
            _ => {
                let targets = tables.targets.rows().iter().map(|row| row.name);
                let buffers = tables.buffer_targets.rows().iter().map(|row| row.binding);
                let stated = (tables.sets().flat_map(|(_, enums)| enums.iter().copied()))
                    .chain(tables.buffer_targets.rows().iter().map(|row| row.name))
                    .chain(tables.parameters.rows().iter().map(|row| row.name));
                // What no table of a profile lists, since no version differs in it.
                let universal =
                    [RENDERBUFFER, COLOR, DEPTH, STENCIL, FRONT, PIXEL_MAP_R_TO_R, TEXTURE0];
                let usual = self.usual(position).and_then(|value| u32::try_from(value).ok());
                targets.chain(stated).chain(buffers).chain(universal).chain(usual).collect()
            }
        };
        let mut seen = std::collections::HashSet::new();
        all.retain(|value| seen.insert(*value));
        all
    }

    /// Makes the call of a case, with the other enum arguments chosen so that it passes or else
    /// breaks the fewest rules.
    pub fn settle(&self, case: &Case) -> Attempt {
        let mut best = self.attempt(case);
        let broken = best.broken_rules();
        // No choice of constants mends a number or the state.
        let can_mend = |at: &Option<usize>| at.is_some_and(|at| self.is_enum(at));
        let is_rejected = case.fixed.iter().any(|(at, _)| best.rejection(*at).is_some());
        let Some(violation) = broken.iter().find(|(_, at)| can_mend(at)).filter(|_| !is_rejected)
        else {
            return best;
        };
        let others = (0..self.values.len()).rev().filter(|at| Some(*at) != violation.1);
        for position in violation.1.into_iter().chain(others).filter(|at| case.get(*at).is_none()) {
            for value in self.distinct_values(position) {
                let changed = case.with(position, value);
                if self.attempt(&changed).broken_rules().contains(violation) {
                    continue;
                }
                let attempt = self.settle(&changed);
                if attempt.passes() {
                    return attempt;
                }
                let rank =
                    |own: &Attempt| (self.has_stray_violation(case, own), own.broken_rules().len());
                if rank(&attempt) < rank(&best) {
                    best = attempt;
                }
            }
        }
        best
    }

    /// Whether an attempt breaks a rule that has nothing to do with the arguments under test.
    pub fn has_stray_violation(&self, case: &Case, attempt: &Attempt) -> bool {
        let is_about_constants = case.fixed.iter().any(|(at, _)| self.is_enum(*at));
        let is_stray = |at: usize| self.is_enum(at) && !is_about_constants;
        attempt.broken_rules().iter().any(|(_, at)| at.is_some_and(is_stray))
    }

    pub fn parameter_count(&self) -> usize {
        self.values.len()
    }

    /// One of each group of values that the rules treat alike.
    pub fn distinct_values(&self, position: usize) -> Vec<u32> {
        let tables = self.tables();
        let alike = |one: u32, other: u32| {
            let format = |name| tables.internal_formats.get(name).map(traits);
            let shape = |name| tables.targets.get(name).map(|target| target.shape);
            match self.holds_internal_format(position) {
                true => format(one) == format(other),
                false => shape(one).is_some() && shape(one) == shape(other),
            }
        };
        let mut distinct: Vec<u32> = Vec::new();
        for &value in &self.values[position] {
            // A proxy forgives too much to stand for any other target.
            let is_proxy = tables.targets.get(value).is_some_and(|target| target.proxy);
            if !is_proxy && !distinct.iter().any(|&earlier| alike(earlier, value)) {
                distinct.push(value);
            }
        }
        distinct
    }

    pub fn attempt(&self, case: &Case) -> Attempt {
        let call = self.call(case);
        let mut known = case.clone();
        known.fixed.retain(|(_, value)| *value != NO_OBJECT);
        let mut calls = case.scene.set_up(&self.profile, &self.call(&known));
        let mut gl = Context::with_options(&self.profile, &Options::new().stores_texels(false));
        let is_staged = calls.iter().all(|step| gl.call(step).status() != Status::Unavailable);
        let verdict = gl.call(&call);
        calls.push(call);
        Attempt { calls, verdict, case: case.clone(), is_staged }
    }

    fn call(&self, case: &Case) -> Call<'static> {
        let arguments = (0..self.values.len()).map(|position| match self.is_pointer(position) {
            true => self.pointer(case, position),
            false => Value::Int(self.number(case, position)),
        });
        Call::of(self.command, arguments.collect())
            .expect("there is an argument for each parameter")
    }

    fn named(&self, case: &Case, name: &str) -> Option<i64> {
        Some(self.number(case, self.command.position(name)?))
    }

    /// The argument that a case has for a parameter that is no pointer.
    pub fn number(&self, case: &Case, position: usize) -> i64 {
        if let Some(value) = case.get(position).or(self.values[position].first().map(|&v| v.into()))
        {
            return value;
        }
        let shape = || Some(self.tables().targets.get(self.named(case, "target")? as u32)?.shape);
        let given = |name| case.get(self.command.position(name)?).filter(|size| *size > 0);
        let parameter = &self.command.parameters[position];
        match parameter.name {
            "width" | "height" if matches!(shape(), Some(Shape::Cube | Shape::CubeArray)) => {
                given("width").or(given("height")).unwrap_or(4)
            }
            "depth" if shape() == Some(Shape::CubeArray) => 6,
            "width" | "height" if !self.description().set_up.contains(&Need::Renderbuffer) => 4,
            "imageSize" => self.compressed_bytes(case).unwrap_or(0),
            "bufSize" => AMPLE_BYTES,
            "param" => self.parameter_value(case),
            "access" | "flags" => MAP_WRITE_BIT.into(),
            "width" | "height" | "depth" | "levels" | "samples" | "n" | "count" | "mapsize"
            | "size" | "length" => 1,
            "timeout" => self.usual(position).unwrap_or(0),
            _ => parameter.object.is_some().into(),
        }
    }

    fn parameter_value(&self, case: &Case) -> i64 {
        let row =
            self.named(case, "pname").and_then(|name| self.tables().parameters.get(name as u32));
        row.map_or(1, |row| row.initial[0] as i64)
    }

    fn compressed_bytes(&self, case: &Case) -> Option<i64> {
        let format = self.named(case, "internalformat").or_else(|| self.named(case, "format"))?;
        let codec = self.tables().internal_formats.get(format as u32)?.texel.codec?;
        let sizes = ["width", "height", "depth"].map(|name| self.named(case, name).unwrap_or(1));
        let blocks = sizes.into_iter().zip(codec.block_size().into_iter().chain([1]));
        let blocks = blocks.map(|(size, block)| size.unsigned_abs().div_ceil(block.into()) as i64);
        Some(blocks.fold(codec.block_bytes().into(), i64::saturating_mul))
    }

    fn pointer(&self, case: &Case, position: usize) -> Value<'static> {
        let parameter = &self.command.parameters[position];
        match case.scene {
            Scene::BufferMisaligned(_, offset) => Value::Int(offset),
            Scene::BufferMapped(_) | Scene::BufferTooSmall(_) => Value::Null,
            _ if self.usual(position) == Some(0) && !parameter.takes_enums() => Value::Null,
            _ if parameter.is_string() && !parameter.is_output() => Value::Text("name".into()),
            _ if parameter.c_type.contains("void") => Value::Zeroed(AMPLE_BYTES as u64),
            _ if parameter.object.is_some() => {
                Value::List(vec![case.get(position).unwrap_or(1).into()])
            }
            _ if parameter.is_output() => Value::Output,
            _ if parameter.takes_enums() => Value::List(vec![NONE.into(); 16]),
            _ => Value::List(vec![self.parameter_value(case).into(); 4]),
        }
    }
}

/// What the rules between arguments read of an internal format.
fn traits(row: &InternalFormat) -> impl PartialEq {
    (row.aspects, row.integer, &row.shapes, &row.uploads, row.copyable)
}
