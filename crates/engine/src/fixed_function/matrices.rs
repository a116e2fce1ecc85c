//! The values of the matrices, which are stand-ins. A program reads them back to project and to pick.

use std::array::from_fn;

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Tables;

use crate::call::{Element, FIXED_ONE};
use crate::declared::Checker;
use crate::state::Local;

/// By columns, as GL passes it.
type Matrix = [f64; 16];

/// For each mode: its stack's depth, its matrix, and that matrix transposed.
const MODES: [(u32, [u32; 3]); 3] = [
    (MODELVIEW, [MODELVIEW_STACK_DEPTH, MODELVIEW_MATRIX, TRANSPOSE_MODELVIEW_MATRIX]),
    (PROJECTION, [PROJECTION_STACK_DEPTH, PROJECTION_MATRIX, TRANSPOSE_PROJECTION_MATRIX]),
    (TEXTURE, [TEXTURE_STACK_DEPTH, TEXTURE_MATRIX, TRANSPOSE_TEXTURE_MATRIX]),
];

fn matrix(element: impl Fn(usize, usize) -> f64) -> Matrix {
    from_fn(|at| element(at % 4, at / 4))
}

fn identity() -> Matrix {
    matrix(|row, column| u8::from(row == column).into())
}

fn transposed(own: Matrix) -> Matrix {
    matrix(|row, column| own[4 * row + column])
}

/// The key of the matrix at the top of a stack, which is named by the state that holds its depth.
fn top(tables: &Tables, local: &Local, stack: u32) -> [u32; 3] {
    let unit = if stack == TEXTURE_STACK_DEPTH { local.active_unit as u32 } else { 0 };
    [stack, unit, local.plain.number(tables, stack, unit) as u32]
}

fn kept(local: &Local, key: [u32; 3]) -> Matrix {
    local.stand_ins.get(key).and_then(|own| own.try_into().ok()).unwrap_or_else(identity)
}

/// The matrix that a query names, if it names one.
pub(crate) fn named(tables: &Tables, local: &Local, name: u32) -> Option<Matrix> {
    let (_, [stack, plain, _]) = MODES.into_iter().find(|own| own.1[1..].contains(&name))?;
    let found = kept(local, top(tables, local, stack));
    Some(if name == plain { found } else { transposed(found) })
}

/// The key and the value of the current matrix once a call has loaded or multiplied it.
pub(super) fn changed(call: &mut Checker) -> Option<([u32; 3], Matrix)> {
    let (tables, local, name) = (call.tables, &call.state.local, call.description.command.name);
    let mode = local.plain.number(tables, MATRIX_MODE, 0) as u32;
    let key = top(tables, local, MODES.into_iter().find(|own| own.0 == mode)?.1[0]);
    let before = if name.starts_with("glLoad") { identity() } else { kept(local, key) };
    let factor = factor(call, name)?;
    let product = |row: usize, column: usize| {
        (0..4).map(|at| before[4 * at + row] * factor[4 * column + at]).sum()
    };
    Some((key, matrix(product)))
}

/// The matrices are those of OpenGL 2.1 §2.11.2.
fn factor(call: &mut Checker, name: &str) -> Option<Matrix> {
    let mut own = identity();
    if call.has(Param::m) {
        let scale = if call.element() == Element::Fixed { FIXED_ONE } else { 1.0 };
        let numbers = call.numbers(Param::m, 16)?;
        own = from_fn(|at| numbers.get(at) / scale);
        return Some(if name.contains("Transpose") { transposed(own) } else { own });
    }
    let vector = || [Param::x, Param::y, Param::z].map(|own| call.float(own));
    if name.starts_with("glTranslate") {
        own[12..15].copy_from_slice(&vector());
    } else if name.starts_with("glScale") {
        [own[0], own[5], own[10]] = vector();
    } else if name.starts_with("glRotate") {
        own = rotation(call.float(Param::angle), vector())?;
    } else if call.has(Param::left) {
        let [left, right, bottom, top, near, far] =
            [Param::left, Param::right, Param::bottom, Param::top, Param::zNear, Param::zFar]
                .map(|own| call.float(own));
        let [width, height, depth] = [right - left, top - bottom, far - near];
        let centre = [(right + left) / width, (top + bottom) / height, (far + near) / depth];
        if name.starts_with("glOrtho") {
            [own[0], own[5], own[10]] = [2.0 / width, 2.0 / height, -2.0 / depth];
            own[12..15].copy_from_slice(&centre.map(|own| -own));
        } else {
            [own[0], own[5]] = [2.0 * near / width, 2.0 * near / height];
            own[8..12].copy_from_slice(&[centre[0], centre[1], -centre[2], -1.0]);
            [own[14], own[15]] = [-2.0 * far * near / depth, 0.0];
        }
    }
    Some(own)
}

fn rotation(degrees: f64, axis: [f64; 3]) -> Option<Matrix> {
    let length =
        Some(axis.iter().map(|own| own * own).sum::<f64>().sqrt()).filter(|own| *own > 0.0)?;
    let (axis @ [x, y, z], (sine, cosine)) =
        (axis.map(|own| own / length), degrees.to_radians().sin_cos());
    let cross = [[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]];
    Some(matrix(|row, column| {
        let diagonal = f64::from(u8::from(row == column));
        if row == 3 || column == 3 {
            return diagonal;
        }
        let along = axis[row] * axis[column];
        along + cosine * (diagonal - along) + sine * cross[row][column]
    }))
}

/// Gives the entry that a push has added the value of the one below it.
pub(super) fn push(local: &mut Local, [stack, unit, depth]: [u32; 3]) {
    let below = kept(local, [stack, unit, depth - 1]);
    local.stand_ins.set([stack, unit, depth], below);
}
