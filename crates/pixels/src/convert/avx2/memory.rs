//! The loop around every kernel, and its loads and stores.

use std::arch::x86_64::*;

/// How far ahead of the kernel its source is fetched.
const PREFETCH_BYTES: usize = 768;

/// The parts of a large job that advance side by side. One core draws more from memory when it
/// reads from several places than from one.
const STREAMS: usize = 4;

/// The bytes in a cache line.
const LINE: usize = 64;

/// The shortest target that repays the fence after streaming.
const LEAST_STREAMED: usize = 2048;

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
        let Job { mut source, mut target, is_large } = self;
        let head = target.as_ptr().addr().wrapping_neg() % LINE;
        if is_large && target.len() >= LEAST_STREAMED && steps[1] == 32 && head.is_multiple_of(16) {
            // Half a step is whole pixels too, as no pixel has more than 16 bytes.
            let skipped = head * steps[0] / 32;
            run_cached(source, &mut target[..head], steps, &convert);
            let done = run_streaming(&source[skipped..], &mut target[head..], steps[0], &convert);
            (source, target) =
                (&source[skipped + done * steps[0]..], &mut target[head + done * 32..]);
        }
        run_cached(source, target, steps, &convert);
    }
}

/// Converts all but the last few steps, with stores that pass the cache by. Returns how many.
#[inline]
#[target_feature(enable = "avx2,f16c,fma")]
fn run_streaming<const WINDOW: usize>(
    source: &[u8],
    target: &mut [u8],
    taken: usize,
    convert: &impl Fn(&[u8; WINDOW]) -> __m256i,
) -> usize {
    let possible = (source.len().saturating_sub(WINDOW) / taken).min(target.len() / 32);
    let each =
        if target.as_ptr().addr().is_multiple_of(LINE) { possible / STREAMS / 2 * 2 } else { 0 };
    for first in (0..each).step_by(2) {
        for step in (0..STREAMS).map(|stream| stream * each + first) {
            // SAFETY: `step + 1` is below `possible`, so both windows and both results lie within
            // their slices, and the target is aligned. The fence comes before any other access.
            unsafe {
                let (window, line) = (
                    source.as_ptr().add(step * taken),
                    target.as_mut_ptr().add(step * 32).cast::<__m256i>(),
                );
                for ahead in (0..2 * WINDOW).step_by(LINE) {
                    _mm_prefetch::<_MM_HINT_T0>(window.wrapping_add(PREFETCH_BYTES + ahead).cast());
                }
                let results = [convert(&*window.cast()), convert(&*window.add(taken).cast())];
                _mm256_stream_si256(line, results[0]);
                _mm256_stream_si256(line.add(1), results[1]);
            }
        }
    }
    _mm_sfence();
    STREAMS * each
}

#[inline]
#[target_feature(enable = "avx2,f16c,fma")]
fn run_cached<const WINDOW: usize>(
    source: &[u8],
    target: &mut [u8],
    [taken, made]: [usize; 2],
    convert: &impl Fn(&[u8; WINDOW]) -> __m256i,
) {
    let (mut read, mut written) = (0, 0);
    if let (Some(last_window), Some(last_room)) =
        (source.len().checked_sub(WINDOW), target.len().checked_sub(32))
    {
        while read <= last_window && written <= last_room {
            // SAFETY: a window lies at `read` and 32 bytes at `written`; neither needs alignment.
            unsafe {
                _mm256_storeu_si256(
                    target.as_mut_ptr().add(written).cast(),
                    convert(&*source.as_ptr().add(read).cast()),
                )
            };
            (read, written) = (read + taken, written + made);
        }
    }
    // The last few pixels go through buffers that have room for a whole step.
    while written < target.len() {
        let (mut window, known) = ([0; WINDOW], (source.len() - read).min(WINDOW));
        window[..known].copy_from_slice(&source[read..][..known]);
        // SAFETY: both types are 32 plain bytes.
        let result: [u8; 32] = unsafe { std::mem::transmute(convert(&window)) };
        let wanted = made.min(target.len() - written);
        target[written..][..wanted].copy_from_slice(&result[..wanted]);
        (read, written) = (read + taken, written + wanted);
    }
}

/// A copy that passes the cache by.
#[target_feature(enable = "avx2,f16c,fma")]
pub(super) fn copy(job: Job) {
    job.run([32, 32], |bytes: &[u8; 32]| load32(bytes, 0));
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
