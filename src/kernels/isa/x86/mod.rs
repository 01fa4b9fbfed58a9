//! The vector operations of x86-64.

#![allow(unsafe_code)]

mod avx2;
mod avx512;

use super::targets::{Avx2, Avx512, AvxVnni, Gfni256, Gfni512, Ifma512, Vbmi512, Vnni256, Vnni512};

/// Whether the first-level data cache has 48 KiB or more: Ice Lake, Zen 5, and later.
pub(crate) fn has_large_cache() -> bool {
    // In a virtual machine the instruction takes tens of microseconds.
    static ANSWER: once_cell::race::OnceBool = once_cell::race::OnceBool::new();
    #[allow(unused_unsafe)]
    // SAFETY: every x86-64 processor has the instruction.
    let ask = |leaf| unsafe { std::arch::x86_64::__cpuid_count(leaf, 0) };
    ANSWER.get_or_init(|| {
        // Intel and AMD each answer in their own leaf, and with zeros in the other's.
        let (intel, amd) = ((ask(0).eax >= 4).then(|| ask(4)), ask(0x8000_0005).ecx >> 24 << 10);
        let factors = |cache: std::arch::x86_64::CpuidResult| [cache.ebx >> 22, cache.ebx & 0xfff, cache.ecx];
        let intel = intel.map_or(0, |cache| factors(cache).map(|less| u64::from(less) + 1).iter().product());
        intel.max(amd.into()) >= 48 << 10
    })
}

/// A value from the first bytes of a slice.
#[inline(always)]
fn read<T: bytemuck::Pod>(bytes: &[u8]) -> T {
    bytemuck::pod_read_unaligned(&bytes[..size_of::<T>()])
}

/// Writes a value over the first bytes of a slice.
#[inline(always)]
fn write<T: bytemuck::Pod>(value: T, bytes: &mut [u8]) {
    bytes[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(&value));
}

/// The byte shuffle that interleaves the two words of a 128-bit lane.
const INTERLEAVE_BYTES: [u8; 16] = [0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15];
