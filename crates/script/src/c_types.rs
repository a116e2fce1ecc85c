//! C's types: what a cast does, and which values a parameter takes.

use glverdict::Value;
use glverdict::registry::{self, Parameter};

use crate::arithmetic::Term;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CType {
    Signed(u32),
    Unsigned(u32),
    Float(u32),
    Void,
    Pointer,
}

impl CType {
    /// The type that one word names.
    pub fn named(word: &str) -> Option<Self> {
        use CType::*;
        Some(match word {
            "char" | "int8_t" => Signed(8),
            "uint8_t" => Unsigned(8),
            "short" | "int16_t" => Signed(16),
            "uint16_t" => Unsigned(16),
            "int" | "int32_t" => Signed(32),
            "uint32_t" => Unsigned(32),
            "long" | "int64_t" | "intptr_t" | "ptrdiff_t" => Signed(64),
            "uint64_t" | "uintptr_t" | "size_t" => Unsigned(64),
            "float" => Float(32),
            "double" => Float(64),
            _ => Self::from(registry::CType::of(word)?),
        })
    }

    /// A script means the same on every machine, so a pointer's width counts as 64 bits.
    fn from(own: registry::CType) -> Self {
        use registry::CType::*;
        let bits = 8 * own.size() as u32;
        match own {
            Void => CType::Void,
            I8 | I16 | I32 | I64 => CType::Signed(bits),
            U8 | U16 | U32 | U64 => CType::Unsigned(bits),
            Isize => CType::Signed(64),
            F32 | F64 => CType::Float(bits),
            _ => CType::Pointer,
        }
    }

    /// The type that words such as `const unsigned long int` name.
    pub fn spelt<'w>(words: impl IntoIterator<Item = &'w str>) -> Option<Self> {
        let (mut base, mut unsigned) = (None, false);
        for word in words {
            match word {
                "const" => {}
                "int" | "signed" | "unsigned" => base = base.or(Some(CType::Signed(32))),
                _ => base = Some(Self::named(word)?),
            }
            unsigned |= word == "unsigned";
        }
        match base? {
            CType::Signed(bits) if unsigned => Some(CType::Unsigned(bits)),
            base => Some(base),
        }
    }

    pub fn size(self) -> Option<u32> {
        match self {
            CType::Signed(bits) | CType::Unsigned(bits) | CType::Float(bits) => Some(bits / 8),
            CType::Pointer => Some(8),
            CType::Void => None,
        }
    }

    fn wrap(self, number: i128) -> i128 {
        match self {
            CType::Signed(bits) => number << (128 - bits) >> (128 - bits),
            CType::Unsigned(bits) => number & ((1 << bits) - 1),
            _ => number,
        }
    }

    pub fn cast(self, term: Term) -> Result<Term, &'static str> {
        match (self, term.as_int(), term.as_float()) {
            (CType::Void, ..) => Err("a value cannot be cast to void"),
            _ if term.is_variable() => Ok(term),
            (CType::Pointer, Some(0), _) => Ok(Term::Value(Value::Null)),
            (CType::Pointer, ..) => Ok(term),
            (_, _, None) => Err("only a number can be cast to a number"),
            (CType::Float(_), _, Some(number)) => Ok(Term::float(number)),
            (_, Some(number), _) => Ok(Term::Int(self.wrap(number))),
            (_, _, Some(number)) if !number.is_nan() && self.holds(number as i128) => {
                Ok(Term::Int(number as i128))
            }
            _ => Err("this number does not fit the type that it is cast to"),
        }
    }

    fn holds(self, number: i128) -> bool {
        self.wrap(number) == number
    }

    /// `term` as a number of this type.
    fn number(self, term: Term) -> Result<Value<'static>, String> {
        let number = match (self, term) {
            (CType::Float(_), term @ (Term::Int(_) | Term::Value(Value::Float(_)))) => {
                return Ok(match term {
                    Term::Int(large) if large > i64::MAX.into() => Value::Float(large as f64),
                    term => term.into_value(),
                });
            }
            (_, Term::Int(number)) => number,
            (_, Term::Value(Value::Null)) => 0,
            (_, Term::Value(Value::Float(number))) if number.fract() == 0.0 => number as i128,
            (_, Term::Value(Value::Float(_))) => return Err("takes a whole number".into()),
            (_, Term::Value(other)) => return Err(format!("takes a number, not {}", sort(&other))),
        };
        // `-1` and `~0` are how C programs write an unsigned number with every bit set.
        let fits = match self {
            CType::Unsigned(bits) if number < 0 => CType::Signed(bits).holds(number),
            _ => self.holds(number),
        };
        if fits {
            Ok(Value::Int(self.wrap(number) as i64))
        } else {
            Err(format!("cannot hold {number}"))
        }
    }
}

fn sort(value: &Value) -> &'static str {
    match value {
        Value::Float(_) => "a floating-point number",
        Value::Bytes(_) | Value::Zeroed(_) => "memory",
        Value::List(_) => "a pointer",
        Value::Output => "`_`",
        _ => "a string",
    }
}

/// `term` as the argument of `parameter`, or the end of a sentence that says why it cannot be.
pub(crate) fn fit(parameter: &Parameter, term: Term) -> Result<Value<'static>, String> {
    let words = parameter.c_type.split([' ', '*']).filter(|word| !word.is_empty());
    match CType::spelt(words).filter(|base| *base != CType::Pointer) {
        _ if term.is_variable() => Ok(Value::Unknown),
        // Handles and callbacks.
        None => Ok(term.into_value()),
        Some(element) if parameter.is_pointer() => fit_pointer(parameter, element, term),
        // An enum that some functions declare as a GLint.
        Some(_) if parameter.name == "internalformat" && term.as_int() > Some(0) => {
            CType::Unsigned(32).number(term)
        }
        Some(scalar) => scalar.number(term),
    }
}

fn fit_pointer(
    parameter: &Parameter,
    element: CType,
    term: Term,
) -> Result<Value<'static>, String> {
    let holds_numbers = element != CType::Void && parameter.c_type.matches('*').count() == 1;
    match term.into_value() {
        Value::List(items) if holds_numbers => {
            let terms = items.into_iter().map(|item| match item {
                Value::Int(number) => Term::Int(number.into()),
                other => Term::Value(other),
            });
            terms.map(|item| element.number(item)).collect::<Result<_, _>>().map(Value::List)
        }
        Value::Output if !parameter.is_output() => Err("is an input, and `_` is an output".into()),
        string @ (Value::Text(_) | Value::Other)
            if parameter.c_type.contains("GLchar") || parameter.name == "string" =>
        {
            Ok(string)
        }
        wrong @ (Value::Float(_) | Value::Other | Value::Text(_)) => {
            Err(format!("takes NULL, an offset, blob(..), hex(..) or a list, not {}", sort(&wrong)))
        }
        pointer => Ok(pointer),
    }
}
