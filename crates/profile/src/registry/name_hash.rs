//! The hash table of enum names, which the build script fills and `enum_value` reads. Loading a
//! profile looks up thousands of names.

/// More than twice as many as there are names, so that few collide.
pub const SLOTS: usize = 1 << 14;

/// The slots that a name may be in, in order. It is in none after the first empty one.
pub fn slots(name: &str) -> impl Iterator<Item = usize> {
    // FNV-1a.
    let mix = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    let first = (name.bytes().fold(0x811C_9DC5, mix) >> 8) as usize;
    (first..first + SLOTS).map(|slot| slot % SLOTS)
}
