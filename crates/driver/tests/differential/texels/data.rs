//! Random client memory, and random ways to lay it out.

use glverdict::registry::Named;
use glverdict::tables::Set;
use glverdict::tables::Tables;
use glverdict_pixels::Encoding;

use crate::random::Random;

/// Enough for an image of 5×3 pixels under any pixel-store state from [`store`].
pub const IMAGE_BYTES: usize = 768;

/// A `hex(…)` argument. Its floats are finite, since drivers may do what they like with others.
pub fn pixels(random: &mut Random, encoding: Encoding, length: usize) -> String {
    let word = |random: &mut Random| {
        let bits = random.next() as u32;
        match encoding {
            Encoding::F32 | Encoding::Depth32fStencil8 => {
                (bits as f32 / u32::MAX as f32 * 2.5 - 1.25).to_bits()
            }
            Encoding::F16 => bits & 0xbfff_bfff,
            Encoding::PackedFloat => bits & !(1 << 10 | 1 << 21 | 1 << 31),
            Encoding::SharedExponent => bits & !(1 << 31),
            _ => bits,
        }
    };
    let bytes = (0..length / 4).flat_map(|_| word(random).to_ne_bytes());
    format!("hex({})", bytes.map(|byte| format!("{byte:02x}")).collect::<String>())
}

/// Calls that set these pixel-store parameters, for `UNPACK` or `PACK`, where the profile has them.
fn set(tables: &Tables, sides: &[&str], values: [usize; 6]) -> String {
    let names = ["ALIGNMENT", "ROW_LENGTH", "SKIP_PIXELS", "SKIP_ROWS", "SWAP_BYTES", "LSB_FIRST"];
    let known: Vec<_> = tables.set(Set::PixelStore).iter().map(|n| Named(*n).to_string()).collect();
    let each = sides.iter().flat_map(|side| names.map(|name| format!("GL_{side}_{name}")));
    let set = each.zip(values.into_iter().cycle()).filter(|(name, _)| known.contains(name));
    set.map(|(name, value)| format!("glPixelStorei({name}, {value})\n")).collect()
}

pub fn plain_store(tables: &Tables) -> String {
    set(tables, &["UNPACK", "PACK"], [1, 0, 0, 0, 0, 0])
}

/// Bytes are swapped only where that makes no NaN, and never beside a skip, where Mesa 22.3 reads
/// the wrong memory.
pub fn store(random: &mut Random, tables: &Tables, sides: &[&str], encoding: Encoding) -> String {
    let may_swap = matches!(encoding, Encoding::U16 | Encoding::I32 | Encoding::Packed { .. });
    let (alignment, lsb_first) = (1 << random.below(4), random.below(2));
    let values = match random.below(3) {
        0 => [alignment, 0, 0, 0, may_swap.into(), lsb_first],
        _ => [alignment, 7 + random.below(2), random.below(3), random.below(3), 0, lsb_first],
    };
    set(tables, sides, values)
}
