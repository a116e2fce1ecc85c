//! All that is known of one function: its signature from the registry, joined to its row.

use serde::{Deserialize, Serialize};

use super::{Check, Condition, Enums, Examples, Need, ObjectKind, Range, Rule, Sweep, Topic};
use crate::registry::{CType, Command, Function, MOST_PARAMETERS, Param, Parameter};
use crate::schema::{self, ArgumentRow, FunctionRow, NumberOrName, Symbol};
use crate::text::suggestion;

/// The one description of a function, which the engine and every tool read.
#[derive(Debug)]
#[non_exhaustive]
pub struct Description {
    /// The function. An alias has the description of the function that it stands for.
    pub function: Function,
    /// Its C signature.
    pub command: &'static Command,
    /// The topic of its section, or `None` if it has no row and so gets no verdict.
    pub topic: Option<Topic>,
    /// What is known of each parameter, in order.
    pub arguments: Vec<Argument>,
    /// The 1, 2 or 3 in a name such as `glTexImage2D`, or zero.
    pub dimensions: usize,
    /// Whether it takes an object's name first, where its older form takes a target.
    pub by_name: bool,
    /// What becomes of it while a display list is compiled.
    pub display_list: DisplayList,
    /// Whether it is allowed between `glBegin` and `glEnd`.
    pub inside_begin_end: bool,
    /// The name of the engine's code for its further checks and its effect.
    pub(super) handler: Option<String>,
    /// The position of its row among all rows.
    pub(super) order: usize,
    /// The state that a valid call needs, besides the objects that its arguments name.
    pub set_up: Vec<Need>,
    /// The further series of states that the walk of the call space tries it on.
    pub try_on: Vec<Sweep>,
    pub(super) obscurity: Option<u8>,
    positions: [u8; Param::COUNT],
}

/// What becomes of a call while a display list is compiled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DisplayList {
    /// It is executed at once.
    #[default]
    Executed,
    /// It goes into the list.
    Compiled,
    /// It goes into the list, which may then bind or change textures whenever it is called.
    ChangesTextures,
}

/// What is known of one parameter.
#[derive(Debug)]
#[non_exhaustive]
pub struct Argument {
    /// Its declaration in the registry.
    pub parameter: &'static Parameter,
    /// Its name, or the `as` that its row gives it so that one handler serves several forms.
    pub role: Param,
    /// The kind of object that it names or points to the names of, if the engine follows that kind.
    pub object: Option<ObjectKind>,
    /// What must hold of it, in order. Each check stays silent once an earlier one has failed.
    pub checks: Vec<Check>,
    /// For a pointer, how many elements it leads to, if a number or another argument says that.
    pub count: Option<Count>,
    /// For a pointer, the buffer target whose binding makes it an offset into that buffer.
    pub offset_into: Option<u32>,
    /// For a pointer, whether it may be null.
    pub or_null: bool,
    /// The pieces of plain state that it goes into.
    pub sets: Vec<u32>,
    /// The values that its row suggests for it, where its checks do not imply them.
    pub examples: Examples,
    /// Whether the interpreter of the rows has something to check of it.
    pub(super) is_checked_by_row: bool,
}

/// How many elements a pointer leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Count {
    /// Always this many.
    Fixed(u64),
    /// As many as the argument at this position says, times a factor.
    Argument(usize, u64),
}

/// The position of a parameter that the function lacks: past any argument, but still a bit of a
/// `u32`.
const ABSENT: u8 = 31;
const _: () = assert!(MOST_PARAMETERS <= ABSENT as usize);

/// The parameter at fault, and what is wrong with what a row says of it.
pub(super) type Mistake = (String, String);

impl Description {
    pub(super) fn new(function: Function, row: &FunctionRow) -> Result<Self, Mistake> {
        let command = function.command();
        if let Some(name) = row.arguments.keys().find(|name| command.position(name).is_none()) {
            let names: Vec<_> = command.parameters.iter().map(|parameter| parameter.name).collect();
            let hint = match suggestion(name, names.iter().copied()) {
                hint if hint.is_empty() => format!("; it has ({})", names.join(", ")),
                hint => hint,
            };
            return Err((name.clone(), format!("is no parameter of it{hint}")));
        }

        let (mut arguments, mut positions) = (Vec::new(), [ABSENT; Param::COUNT]);
        let unstated = ArgumentRow::default();
        for (position, parameter) in (0..).zip(&command.parameters) {
            let stated = row.arguments.get(parameter.name).map_or(&unstated, |own| own);
            let blame = |problem: String| (parameter.name.to_owned(), problem);
            let role = stated.role.as_deref().unwrap_or(parameter.name);
            let role = Param::named(role);
            let role =
                role.ok_or_else(|| blame("has an `as` that no parameter is called".into()))?;
            positions[role.as_index()] = position;
            arguments.push(Argument::new(command, parameter, role, stated).map_err(blame)?);
        }

        for argument in &mut arguments {
            let has_length = argument.count.is_some() && !argument.parameter.is_string();
            // A handler follows the pointers itself, since only it knows when they are read.
            argument.is_checked_by_row =
                !argument.checks.is_empty() || has_length && row.handler.is_none();
        }
        let dimensions = ["1D", "2D", "3D"].iter().position(|one| command.name.contains(one));
        Ok(Self {
            function,
            command,
            topic: row.section,
            dimensions: dimensions.map_or(0, |index| index + 1),
            by_name: arguments.first().is_some_and(|first| first.object.is_some()),
            arguments,
            display_list: row.display_list.unwrap_or_default(),
            inside_begin_end: row.inside_begin_end.unwrap_or(false),
            handler: row.handler.clone(),
            order: usize::MAX,
            set_up: row.set_up.clone(),
            try_on: row.try_on.clone(),
            obscurity: row.obscurity,
            positions,
        })
    }

    pub(super) fn with_order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// The position of a parameter, by its name or by the `as` that its row gives it.
    #[inline(always)]
    pub fn position(&self, param: Param) -> Option<usize> {
        Some(self.positions[param.as_index()]).filter(|own| *own != ABSENT).map(usize::from)
    }

    /// Like [`Description::position`], but a parameter that the function lacks gets an index past
    /// every argument. Looking its argument up then fails by itself, which saves a branch.
    #[inline(always)]
    pub fn index(&self, param: Param) -> usize {
        self.positions[param.as_index()].into()
    }

    /// Whether the function has a parameter.
    #[inline]
    pub fn has(&self, param: Param) -> bool {
        self.position(param).is_some()
    }

    /// What is known of a parameter, if the function has it.
    #[inline]
    pub fn argument(&self, param: Param) -> Option<&Argument> {
        self.arguments.get(self.index(param))
    }

    /// The conditions that its row states for a parameter.
    #[inline]
    pub fn conditions(&self, param: Param) -> impl Iterator<Item = &Condition> {
        let checks = self.argument(param).map_or(&[][..], |argument| &argument.checks);
        checks.iter().map(|check| &check.condition)
    }
}

impl Argument {
    /// Whether it is a mask of bits.
    pub fn takes_bits(&self) -> bool {
        self.parameter.c_type == "GLbitfield"
            || self.checks.iter().any(|check| matches!(check.condition, Condition::BitsOf(_)))
    }

    fn new(
        command: &Command,
        parameter: &'static Parameter,
        role: Param,
        row: &ArgumentRow,
    ) -> Result<Self, String> {
        let checks = checks(row)?;
        let is_suited = |check: &Check| match check.condition {
            Condition::MaxLength(_) => {
                parameter.is_string() && parameter.pointee() == Some(CType::I8)
            }
            _ => !parameter.is_pointer(),
        };
        if !checks.iter().all(is_suited) {
            return Err(format!("has a check that does not suit its type, {}", parameter.c_type));
        }
        let describes_pointer =
            row.count.is_some() || row.offset_into.is_some() || row.or_null.is_some();
        if describes_pointer && !parameter.is_pointer() {
            return Err("is no pointer, so it takes no `count`, `offset-into` or `or-null`".into());
        }
        let count = match &row.count {
            Some(NumberOrName::Number(number)) => u64::try_from(*number).ok().map(Count::Fixed),
            Some(NumberOrName::Name(expression)) => count(command, expression),
            None => parameter.length.and_then(|expression| count(command, expression)),
        };
        if row.count.is_some() && count.is_none() {
            return Err("has a `count` that is no number, parameter or `parameter*number`".into());
        }
        Ok(Self {
            parameter,
            role,
            object: parameter.object.and_then(ObjectKind::named).or(row.object),
            checks,
            count: count.filter(|_| parameter.is_pointer()),
            offset_into: row.offset_into.map(|target| target.0),
            or_null: row.or_null.unwrap_or(false),
            sets: row.sets.iter().flatten().map(|name| name.0).collect(),
            examples: Examples::new(row)?,
            is_checked_by_row: false,
        })
    }
}

/// Reads a length as the registry writes the plain ones: `4`, `n` or `count*4`.
fn count(command: &Command, expression: &str) -> Option<Count> {
    if let Ok(number) = expression.parse() {
        return Some(Count::Fixed(number));
    }
    let (name, factor) = expression.split_once('*').unwrap_or((expression, "1"));
    let position = command.position(name.trim())?;
    let parameter = &command.parameters[position];
    let is_integer = !parameter.is_pointer() && !parameter.is_float();
    Some(Count::Argument(position, factor.trim().parse().ok()?)).filter(|_| is_integer)
}

fn range(row: &ArgumentRow, end: Option<&NumberOrName>, is_open: bool) -> Result<Range, String> {
    let (limit_name, number) = match end {
        Some(NumberOrName::Name(name)) => {
            let limit = Symbol::parse(name).map_err(|problem| format!("needs a limit: {problem}"));
            (Some(limit?.0), row.without_limit)
        }
        Some(NumberOrName::Number(number)) => (None, Some(*number)),
        None => (None, None),
    };
    let origin = row.counted_from.map_or(0, |origin| origin.0.into());
    Ok(Range { origin, min: row.min.unwrap_or(0), limit_name, number, is_open })
}

fn enums(stated: &schema::Enums) -> Enums {
    match stated {
        schema::Enums::Set(set) => Enums::Set(*set),
        schema::Enums::Listed(listed) => Enums::Listed(listed.iter().map(|one| one.0).collect()),
    }
}

/// The checks that a row states, each with its usual rule unless the row names another.
fn checks(row: &ArgumentRow) -> Result<Vec<Check>, String> {
    use Condition::*;
    if row.max.is_some() && row.below.is_some() {
        return Err("has both `max` and `below`".into());
    }
    let end = row.max.as_ref().or(row.below.as_ref());
    let numbers = range(row, end, row.below.is_some())?;
    let greatest = numbers.number.map(|end| end.saturating_sub(numbers.is_open.into()));
    if numbers.limit_name.is_none() && row.min.zip(greatest).is_some_and(|(min, max)| min > max) {
        return Err("has a `min` above its upper end".into());
    }
    let is_natural = row.min == Some(0) && end.is_none();
    let too_low = if is_natural { Rule::ValueNegative } else { Rule::ValueOutOfRange };
    let object = if row.or_zero == Some(true) { ObjectOrZero } else { Object };
    let missing = match row.object {
        Some(ObjectKind::Shader | ObjectKind::Program) => Rule::ShaderOrProgramMissing,
        _ => Rule::ObjectMissing,
    };
    let unsuited =
        if row.object.is_some() { Rule::TextureTargetInvalid } else { Rule::TargetInvalid };
    let length = row.max_length.as_ref().map(|end| range(row, Some(end), false)).transpose()?;

    let bounds = [
        (row.min.map(|_| AtLeast(numbers)), row.rule_below.unwrap_or(too_low)),
        (row.above.map(Above), row.rule_below.unwrap_or(Rule::ValueNotAbove)),
        (end.map(|_| AtMost(numbers)), row.rule_above.unwrap_or(Rule::ValueOutOfRange)),
    ];
    let others = [
        (row.object.map(object), missing),
        (row.generated.map(Generated), Rule::NameNotGenerated),
        (row.texture_target.clone().map(TextureTarget), unsuited),
        ((row.buffer_target == Some(true)).then_some(BufferTarget), Rule::TargetInvalid),
        (row.pixel_format.map(PixelFormat), Rule::FormatInvalid),
        (row.pixel_type.map(PixelType), Rule::TypeInvalid),
        (row.internal_format.map(InternalFormat), Rule::InternalFormatInvalid),
        (row.texture_parameter.map(TextureParameter), Rule::ParameterInvalid),
        (row.one_of.as_ref().map(enums).map(OneOf), Rule::EnumInvalid),
        (row.bits_of.as_ref().map(enums).map(BitsOf), Rule::BitsInvalid),
        (length.map(MaxLength), Rule::ValueOutOfRange),
    ];
    let others = others.map(|(condition, usual)| (condition, row.rule.unwrap_or(usual)));
    let stated = bounds.into_iter().chain(others);
    Ok(stated
        .filter_map(|(own, rule)| Some(Check { condition: own?, rule, error: row.error }))
        .collect())
}
