//! The loop around every kernel, and its loads and stores.

use std::arch::x86_64::*;

/// How far ahead of the kernel its source is fetched.
const PREFETCH_BYTES: usize = 2048;

/// Whole pixels to fill, and at least as many to fill them from.
pub(super) struct Job<'a> {
    pub source: &'a [u8],
    pub target: &'a mut [u8],
    pub is_large: bool,
}

impl Job<'_> {
    /// Calls `convert` with `WINDOW` source bytes, and keeps the first bytes of its result. `steps`
    /// are the bytes that one call uses up and makes.
    #[inline]
    #[target_feature(enable = "avx2,f16c,fma")]
    pub fn run<const WINDOW: usize>(
        self,
        steps: [usize; 2],
        convert: impl Fn(&[u8; WINDOW]) -> __m256i,
    ) {
        let (Job { source, target, is_large }, [taken, made]) = (self, steps);
        let (Some(last_window), Some(last_room)) =
            (source.len().checked_sub(WINDOW), target.len().checked_sub(32))
        else {
            return finish(source, target, steps, convert);
        };
        let (mut read, mut written) = (0, 0);
        // SAFETY: the loops below call this only with `read` up to `last_window`.
        let convert_at = |read: usize| unsafe {
            let window = source.as_ptr().add(read);
            for line in (0..WINDOW).step_by(64) {
                _mm_prefetch::<_MM_HINT_T0>(window.wrapping_add(PREFETCH_BYTES + line).cast());
            }
            convert(&*window.cast())
        };
        if is_large && made == 32 && target.as_ptr().addr().is_multiple_of(16) {
            while read <= last_window && written <= last_room {
                let result = convert_at(read);
                // SAFETY: 32 bytes lie at `written`, at a multiple of 16. The fence below comes
                // before any other access to them.
                unsafe {
                    let room = target.as_mut_ptr().add(written).cast::<__m128i>();
                    _mm_stream_si128(room, _mm256_castsi256_si128(result));
                    _mm_stream_si128(room.add(1), _mm256_extracti128_si256::<1>(result));
                }
                (read, written) = (read + taken, written + made);
            }
            _mm_sfence();
        }
        while read <= last_window && written <= last_room {
            // SAFETY: 32 bytes lie at `written`, and the store needs no alignment.
            unsafe {
                _mm256_storeu_si256(target.as_mut_ptr().add(written).cast(), convert_at(read))
            };
            (read, written) = (read + taken, written + made);
        }
        finish(&source[read..], &mut target[written..], steps, convert);
    }
}

/// Converts the last few pixels through buffers that have room for a whole step.
#[inline]
#[target_feature(enable = "avx2,f16c,fma")]
fn finish<const WINDOW: usize>(
    mut source: &[u8],
    mut target: &mut [u8],
    [taken, made]: [usize; 2],
    convert: impl Fn(&[u8; WINDOW]) -> __m256i,
) {
    while !target.is_empty() {
        let (mut window, known) = ([0; WINDOW], source.len().min(WINDOW));
        window[..known].copy_from_slice(&source[..known]);
        // SAFETY: both types are 32 plain bytes.
        let result: [u8; 32] = unsafe { std::mem::transmute(convert(&window)) };
        let wanted = made.min(target.len());
        target[..wanted].copy_from_slice(&result[..wanted]);
        (source, target) = (&source[taken.min(known)..], &mut target[wanted..]);
    }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn load16(bytes: &[u8], at: usize) -> __m128i {
    // SAFETY: the slice has 16 bytes, and the load needs no alignment.
    unsafe { _mm_loadu_si128(bytes[at..at + 16].as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn load32(bytes: &[u8], at: usize) -> __m256i {
    // SAFETY: the slice has 32 bytes, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(bytes[at..at + 32].as_ptr().cast()) }
}

/// The first 16 bytes in the low half, and those from `second` on in the high half.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn load_halves(bytes: &[u8; 32], second: usize) -> __m256i {
    _mm256_set_m128i(load16(bytes, second.min(16)), load16(bytes, 0))
}

/// The same 16 bytes in both halves.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn in_both_halves(bytes: &[u8; 16]) -> __m256i {
    _mm256_broadcastsi128_si256(load16(bytes, 0))
}

/// The permutation of words that puts the first `bytes` of both halves side by side.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn closing_gap(bytes: usize) -> __m256i {
    let (places, words) = (_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), bytes as i32 / 4);
    let in_second_half = _mm256_cmpgt_epi32(places, _mm256_set1_epi32(words - 1));
    _mm256_add_epi32(places, _mm256_and_si256(in_second_half, _mm256_set1_epi32(4 - words)))
}
