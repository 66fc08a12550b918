//! Hints for the processor's cache. Without them, a loop over 30,000 records waits 5% of its time for the next one.
#![cfg_attr(target_arch = "x86_64", expect(unsafe_code))]

use crate::Value;

impl Value {
    /// Hints that the value will soon be used. For a map, the processor then fetches it and what lies just before
    /// it, which in loaded data is its values.
    #[inline(always)]
    pub fn prefetch(&self) {
        #[cfg(target_arch = "x86_64")]
        if let Self::Map(map) = self {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            const LINE: usize = 64;
            for before in [0, LINE, 2 * LINE, 3 * LINE] {
                // SAFETY: a hint reads nothing, whatever the address.
                unsafe {
                    _mm_prefetch::<_MM_HINT_T0>(std::ptr::without_provenance(
                        map.address().wrapping_sub(before),
                    ))
                };
            }
        }
    }
}
