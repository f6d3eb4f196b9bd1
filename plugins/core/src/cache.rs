//! Asking for memory before it is needed.

use fearless_simd::Level;

/// In bytes.
pub const CACHE_LINE: usize = 64;

/// Starts fetching the cache line that holds the start of `value`.
#[inline(always)]
pub fn prefetch<T>(level: Level, value: &T) {
    prefetch_address(level, std::ptr::from_ref(value).cast());
}

/// Starts fetching all of `values`.
#[inline(always)]
pub fn prefetch_all<T>(level: Level, values: &[T]) {
    for offset in (0..size_of_val(values)).step_by(CACHE_LINE) {
        prefetch_address(level, values.as_ptr().cast::<i8>().wrapping_add(offset));
    }
}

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
