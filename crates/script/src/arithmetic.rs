//! Number literals and checked constant arithmetic.

use glverdict::Value;

/// A value under evaluation. Integers are wide, so that all of C's types fit until one is chosen.
pub(crate) enum Term {
    Int(i128),
    Value(Value<'static>),
}

impl Term {
    pub const UNKNOWN: Self = Term::Value(Value::Other);

    /// A variable, or what is computed from one.
    pub const VARIABLE: Self = Term::Value(Value::Unknown);

    pub fn is_variable(&self) -> bool {
        matches!(self, Term::Value(Value::Unknown))
    }

    pub fn float(number: f64) -> Self {
        Term::Value(Value::Float(number))
    }

    /// `number`, if some 64-bit type holds it.
    fn checked(number: Option<i128>) -> Result<Self, &'static str> {
        let fits = |number: &i128| (i64::MIN.into()..=u64::MAX.into()).contains(number);
        number.filter(fits).map(Term::Int).ok_or("this number does not fit in 64 bits")
    }

    pub fn as_int(&self) -> Option<i128> {
        match self {
            Term::Int(number) => Some(*number),
            Term::Value(Value::Null) => Some(0),
            Term::Value(_) => None,
        }
    }

    pub fn as_float(&self) -> Option<f64> {
        match self {
            Term::Int(number) => Some(*number as f64),
            Term::Value(value) => value.as_float(),
        }
    }

    /// Unsigned 64-bit numbers keep their bits.
    pub fn into_value(self) -> Value<'static> {
        match self {
            Term::Int(number) => Value::Int(number as i64),
            Term::Value(value) => value,
        }
    }
}

/// Reads a C literal, suffix and all.
pub(crate) fn literal(text: &str) -> Result<Term, &'static str> {
    const MALFORMED: &str = "this is not a number";
    let integer = text.trim_end_matches(['u', 'U', 'l', 'L']);
    let (digits, radix) = match integer.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&integer[2..], 16),
        [b'0', b'b' | b'B', ..] => (&integer[2..], 2),
        bytes if !bytes.iter().all(u8::is_ascii_digit) => {
            let number = text.strip_suffix(['f', 'F', 'l', 'L']).unwrap_or(text);
            return number.parse().map(Term::float).map_err(|_| MALFORMED);
        }
        [b'0', _, ..] => (integer, 8),
        _ => (integer, 10),
    };
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(if radix == 8 { "a leading 0 makes a number octal" } else { MALFORMED });
    }
    Term::checked(u64::from_str_radix(digits, radix).ok().map(i128::from))
}

/// The binary operator that starts `text`, with its precedence in C.
pub(crate) fn operator(text: &[u8]) -> Option<(&'static str, u8)> {
    Some(match text {
        [b'|', ..] => ("|", 1),
        [b'^', ..] => ("^", 2),
        [b'&', ..] => ("&", 3),
        [b'<', b'<', ..] => ("<<", 4),
        [b'>', b'>', ..] => (">>", 4),
        [b'+', ..] => ("+", 5),
        [b'-', ..] => ("-", 5),
        [b'*', ..] => ("*", 6),
        [b'/', ..] => ("/", 6),
        [b'%', ..] => ("%", 6),
        _ => return None,
    })
}

const NOT_NUMBERS: &str = "arithmetic needs numbers";
const NOT_INTEGERS: &str = "this operator needs integers";

pub(crate) fn unary(sign: u8, operand: &Term) -> Result<Term, &'static str> {
    match (sign, operand.as_int(), operand.as_float()) {
        _ if operand.is_variable() => Ok(Term::VARIABLE),
        (b'-', Some(number), _) => Term::checked(Some(-number)),
        (b'~', Some(number), _) => Term::checked(Some(!number)),
        (_, Some(number), _) => Ok(Term::Int(number)),
        (b'~', ..) => Err(NOT_INTEGERS),
        (b'-', _, Some(number)) => Ok(Term::float(-number)),
        (_, _, number) => number.map(Term::float).ok_or(NOT_NUMBERS),
    }
}

pub(crate) fn binary(left: &Term, operator: &str, right: &Term) -> Result<Term, &'static str> {
    if left.is_variable() || right.is_variable() {
        return Ok(Term::VARIABLE);
    }
    if let (Some(left), Some(right)) = (left.as_int(), right.as_int()) {
        return on_integers(left, operator, right);
    }
    let (left, right) = left.as_float().zip(right.as_float()).ok_or(NOT_NUMBERS)?;
    Ok(Term::float(match operator {
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        "/" => left / right,
        _ => return Err(NOT_INTEGERS),
    }))
}

fn on_integers(left: i128, operator: &str, right: i128) -> Result<Term, &'static str> {
    Term::checked(match operator {
        "/" | "%" if right == 0 => return Err("division by zero"),
        "<<" | ">>" if left < 0 || !(0..64).contains(&right) => {
            return Err("a shift needs a number that is not negative, and a count from 0 to 63");
        }
        "|" => Some(left | right),
        "^" => Some(left ^ right),
        "&" => Some(left & right),
        "<<" => Some(left << right),
        ">>" => Some(left >> right),
        "+" => Some(left + right),
        "-" => Some(left - right),
        "*" => left.checked_mul(right),
        "/" => Some(left / right),
        _ => Some(left % right),
    })
}
