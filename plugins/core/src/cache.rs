//! Software prefetching, for kernels whose memory accesses the processor cannot predict.
//!
//! A prefetch is only a hint and never changes a result. These functions do nothing except on
//! x86-64 at a SIMD level of SSE2 or above.

use fearless_simd::Level;

/// The assumed size of a cache line, in bytes.
pub const CACHE_LINE: usize = 64;

/// Prefetches the cache line that holds the start of `value`.
#[inline(always)]
pub fn prefetch<T>(level: Level, value: &T) {
    prefetch_address(level, std::ptr::from_ref(value).cast());
}

/// Prefetches the memory of `values`, one cache line at a time.
#[inline(always)]
pub fn prefetch_all<T>(level: Level, values: &[T]) {
    for offset in (0..size_of_val(values)).step_by(CACHE_LINE) {
        prefetch_address(level, values.as_ptr().cast::<i8>().wrapping_add(offset));
    }
}

/// Prefetches `address` into all levels of the cache. The SSE2 token from `level` makes the
/// intrinsic callable without `unsafe`.
#[inline(always)]
fn prefetch_address(level: Level, address: *const i8) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = level.as_sse2() {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn hint(sse2: Sse2, address: *const i8) {
                _mm_prefetch::<_MM_HINT_T0>(address);
            }
        );
        hint(sse2, address);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (level, address);
}
