//! The values of the integer constant expressions that give array lengths and layouts.

use std::collections::HashMap;

use glsl_lang::ast::{BinaryOpData, Expr, ExprData, UnaryOpData};

/// The global `const` variables whose values are known.
#[derive(Default)]
pub(crate) struct Constants(HashMap<String, i64>);

impl Constants {
    pub fn define(&mut self, name: &str, initializer: &Expr) {
        if let Some(value) = self.value(initializer) {
            self.0.insert(name.into(), value);
        }
    }

    /// `None` for an expression that takes more than integer arithmetic.
    pub fn value(&self, expression: &Expr) -> Option<i64> {
        match &**expression {
            ExprData::IntConst(number) => Some((*number).into()),
            ExprData::UIntConst(number) => Some((*number).into()),
            ExprData::Variable(name) => self.0.get(name.as_str()).copied(),
            ExprData::Unary(operator, operand) => match **operator {
                UnaryOpData::Add => self.value(operand),
                UnaryOpData::Minus => self.value(operand)?.checked_neg(),
                _ => None,
            },
            ExprData::Binary(operator, left, right) => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                match **operator {
                    BinaryOpData::Add => left.checked_add(right),
                    BinaryOpData::Sub => left.checked_sub(right),
                    BinaryOpData::Mult => left.checked_mul(right),
                    BinaryOpData::Div => left.checked_div(right),
                    BinaryOpData::Mod => left.checked_rem(right),
                    BinaryOpData::LShift => left.checked_shl(right.try_into().ok()?),
                    BinaryOpData::RShift => left.checked_shr(right.try_into().ok()?),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
