//! The instruction sets of x86-64, each behind a value that only feature detection hands out.

#![allow(unsafe_code)]

/// Declares a zero-sized proof that the processor has the listed features, which include
/// those of the vectors that it works on.
macro_rules! target {
    ($(#[$doc:meta])* $name:ident on $simd:ident: $($feature:tt),+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct $name(());

        impl $name {
            pub fn detect() -> Option<Self> {
                ($(std::arch::is_x86_feature_detected!($feature))&&+).then_some(Self(()))
            }
        }

        impl $crate::kernels::simd::Target for $name {
            type Simd = $simd;

            #[inline(always)]
            fn simd(self) -> $simd {
                $simd(())
            }

            #[inline(always)]
            fn enter<R>(self, body: impl FnOnce() -> R) -> R {
                #[inline]
                $(#[target_feature(enable = $feature)])+
                fn enabled<R>(body: impl FnOnce() -> R) -> R {
                    body()
                }
                // SAFETY: `self` exists, so `detect` found the features.
                unsafe { enabled(body) }
            }
        }
    };
}

/// Implements methods of a target as expressions in its own register-only intrinsics.
macro_rules! intrinsics {
    ($(fn $name:ident($($arg:ident: $type:ty),*) -> $result:ty = $body:expr;)+) => {$(
        #[inline(always)]
        fn $name(self, $($arg: $type),*) -> $result {
            // SAFETY: `self` proves that the processor has the instructions. None touches memory.
            unsafe { $body }
        }
    )+};
}

mod avx2;
mod avx512;

pub(crate) use {
    avx2::{Avx2, AvxVnni, Gfni256, Vnni256},
    avx512::{Avx512, Gfni512, Ifma512, Vbmi512, Vnni512},
};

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
