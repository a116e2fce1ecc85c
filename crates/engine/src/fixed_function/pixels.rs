//! The calls that draw pixels rather than primitives, and the stipple and the pixel maps' queries.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::Aspects;

use crate::declared::{Applier, Checker, Plan, Reply};
use crate::framebuffer::source;
use crate::pixel::formats::{FormatAndType, client_format};
use crate::pixel::memory::{self, Need};
use crate::pixel::transfer::{Form, Transfer};
use crate::pixel::{modes, sizes};
use crate::state::{Contents, OutOfMemory, State};
use crate::violation::rules::*;

/// Pixels of one bit each, as bitmaps and stipples have.
fn bits(call: &Checker) -> Option<Form> {
    Some(Form::Pixels(client_format(
        call.tables.formats.get(COLOR_INDEX)?,
        call.tables.types.get(BITMAP)?,
    )))
}

/// `glDrawPixels`, `glCopyPixels`, `glBitmap` and `glAccum`.
pub(super) struct Paint;

impl Plan for Paint {
    fn check(call: &mut Checker) -> Option<Self> {
        let (local, size) = (&call.state.local, sizes::size(call));
        let mut aspects = Aspects::NONE;
        match call.description.function {
            Function::DrawPixels => {
                let pixels = FormatAndType::check(call);
                aspects = pixels.format.map_or(aspects, |own| own.aspects);
                call.report_if(
                    pixels.format.is_some_and(|own| own.integer),
                    Param::format,
                    DrawPixelsInteger,
                );
                let transfer = Transfer::unpacking(call, pixels.pixel().map(Form::Pixels), size);
                Transfer::locate(call, Param::pixels, transfer.as_ref());
            }
            Function::CopyPixels => {
                aspects = match call.valid(Param::r#type) {
                    Some(COLOR) => Aspects::COLOR,
                    Some(DEPTH) => Aspects::DEPTH,
                    Some(STENCIL) => Aspects::STENCIL,
                    other => other.map_or(aspects, |_| Aspects::DEPTH_STENCIL),
                };
                source::check(call, aspects);
            }
            Function::Bitmap => {
                let transfer = Transfer::unpacking(call, bits(call), size);
                Transfer::locate(call, Param::bitmap, transfer.as_ref());
            }
            _ => {
                call.passes(Param::op);
                let is_object = local.draw_framebuffer != local.default_framebuffer;
                let _ = call.report_if(
                    is_object || local.read_framebuffer != local.draw_framebuffer,
                    None,
                    AccumulationBufferMissing,
                ) || call.report(None, AccumulationBufferNotGuaranteed);
            }
        }
        let has_checked = call.description.function == Function::CopyPixels
            && local.read_framebuffer == local.draw_framebuffer;
        if !has_checked && source::check_complete(call, local.draw_framebuffer).is_some() {
            let lacks = |aspect, point| {
                aspects.has(aspect)
                    && local.framebuffers[local.draw_framebuffer].attachment(point).is_none()
            };
            call.report_if(
                lacks(Aspects::DEPTH, DEPTH_ATTACHMENT),
                None,
                DrawnBufferMissing { point: DEPTH_ATTACHMENT },
            );
            call.report_if(
                lacks(Aspects::STENCIL, STENCIL_ATTACHMENT),
                None,
                DrawnBufferMissing { point: STENCIL_ATTACHMENT },
            );
        }
        // An empty bitmap only moves the raster position.
        size.filter(|own| !own.contains(&0)).map(|_| Self)
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.paint(state.local.draw_framebuffer);
        Ok(())
    }
}

/// For a query whose output may be a pixel buffer, which then holds what the engine does not know.
fn packed_elsewhere(call: &Checker, param: Param) -> Option<Reply> {
    let (_, id) = memory::bound_buffer(call, param)?;
    Some(Reply::none().noting(move |state| state.buffers[id].contents = Contents::Unknown))
}

/// `glPolygonStipple` and `glGet*PolygonStipple`.
pub(super) fn stipple(call: &mut Checker) -> Option<Reply> {
    let (form, size) = (bits(call), Some([32, 32, 1]));
    if !call.parameter(Param::mask)?.is_output() {
        Transfer::locate(call, Param::mask, Transfer::unpacking(call, form, size).as_ref());
        return Some(Reply::none());
    }
    Transfer::locate(call, Param::mask, Transfer::packing(call, form, size, false).as_ref());
    packed_elsewhere(call, Param::mask).or(Some(Reply::unknown(0)))
}

/// `glGetPixelMap*v` and `glGetnPixelMap*v`.
pub(super) fn get_map(call: &mut Checker) -> Option<Reply> {
    let map = modes::map_named(call.valid(Param::map)?, PIXEL_MAP_I_TO_I)?;
    let (entries, c_type) =
        (call.state.local.transfer.map(map), call.parameter(Param::values)?.pointee()?);
    let alignment = c_type.size() as u64;
    memory::locate(
        call,
        Param::values,
        Some(Need { bytes: entries.len() as u64 * alignment, alignment, ..Need::default() }),
    )?;
    let range = if map.holds_colors() && !c_type.is_float() {
        ((1u64 << (8 * alignment)) - 1) as f64
    } else {
        1.0
    };
    packed_elsewhere(call, Param::values)
        .or_else(|| Some(Reply::list(entries.iter().map(|own| own * range))))
}

/// `glAreTexturesResident`.
pub(super) fn residence(call: &mut Checker) -> Option<Reply> {
    let (state, count) = (call.state, call.natural(Param::n)?);
    if let Some(name) = call
        .numbers(Param::textures, count)?
        .names()
        .find(|own| state.textures.find(*own).is_none())
    {
        call.report(Param::textures, ObjectMissing { name: name.into() });
    }
    Some(Reply::unknown(0))
}
