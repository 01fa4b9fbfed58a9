//! The table of instruction sets, each behind a value that only feature detection hands out.
//!
//! Code gets a set's instructions by being inlined into a function that is compiled for it. A
//! profile shows only that function, so each [`Routine`] has its own.

#![allow(unsafe_code)]

/// The target that every processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

/// Hands the table to a macro. A row has the type, its name in a profile, the type of its vectors,
/// and its features, which include those of the vectors.
#[cfg(target_arch = "x86_64")]
macro_rules! with_targets {
    ($($apply:tt)+) => {
        $($apply)+! {
            /// Haswell, Zen, and later.
            Avx2 as avx2 on Avx2:
                "avx2", "fma", "bmi1", "bmi2", "lzcnt", "popcnt";
            /// The same processors, with their carry-less products.
            Clmul as clmul on Avx2:
                "avx2", "fma", "bmi1", "bmi2", "lzcnt", "popcnt", "pclmulqdq";
            /// Ice Lake, Alder Lake, Zen 4, and later.
            Gfni256 as gfni256 on Avx2:
                "avx2", "fma", "bmi1", "bmi2", "lzcnt", "popcnt", "gfni";
            /// VNNI in the encoding of processors without AVX-512.
            AvxVnni as avx_vnni on Avx2:
                "avx2", "fma", "bmi1", "bmi2", "lzcnt", "popcnt", "avxvnni";
            /// The same instructions in the encoding of AVX-512.
            Vnni256 as vnni256 on Avx2:
                "avx2", "fma", "bmi1", "bmi2", "lzcnt", "popcnt", "avx512vl", "avx512vnni";
            /// Skylake-SP, Zen 4, and later.
            Avx512 as avx512 on Avx512:
                "avx512f", "avx512bw", "avx512dq", "avx512vl", "bmi1", "bmi2", "lzcnt", "popcnt";
            /// Ice Lake, Zen 4, and later.
            Gfni512 as gfni512 on Avx512:
                "avx512f", "avx512bw", "avx512dq", "avx512vl", "bmi1", "bmi2", "lzcnt", "popcnt", "gfni";
            /// Cascade Lake, Zen 4, and later.
            Vnni512 as vnni512 on Avx512:
                "avx512f", "avx512bw", "avx512dq", "avx512vl", "bmi1", "bmi2", "lzcnt", "popcnt", "avx512vnni";
            /// Ice Lake, Zen 4, and later.
            Ifma512 as ifma512 on Avx512:
                "avx512f", "avx512bw", "avx512dq", "avx512vl", "bmi1", "bmi2", "lzcnt", "popcnt", "avx512ifma";
            /// Ice Lake, Zen 4, and later.
            Vbmi512 as vbmi512 on Avx512:
                "avx512f", "avx512bw", "avx512dq", "avx512vl", "bmi1", "bmi2", "lzcnt", "popcnt", "gfni", "avx512vbmi";
        }
    };
}

#[cfg(target_arch = "aarch64")]
macro_rules! with_targets {
    ($($apply:tt)+) => {
        $($apply)+! {
            /// Every 64-bit ARM processor.
            Neon as neon on Neon: "neon";
            /// Nearly all of them, with their carry-less products.
            Clmul as clmul on Neon: "neon", "aes";
            /// Cortex-A55 and A75, Graviton 2, Apple M1, and later.
            NeonDot as neon_dot on Neon: "neon", "dotprod";
        }
    };
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
macro_rules! with_targets {
    ($($apply:tt)+) => {
        $($apply)+! {}
    };
}

#[cfg(target_arch = "aarch64")]
use std::arch::is_aarch64_feature_detected as is_detected;
#[cfg(target_arch = "x86_64")]
use std::arch::is_x86_feature_detected as is_detected;

macro_rules! declare_targets {
    ($($(#[$doc:meta])* $name:ident as $method:ident on $simd:ident: $($feature:tt),+;)*) => {
        /// A name under which code shows in a profile. [`routine`] declares one.
        pub(crate) trait Routine {
            fn portable<R>(proof: Portable, body: impl FnOnce() -> R) -> R;
            $(fn $method<R>(proof: $name, body: impl FnOnce() -> R) -> R;)*
        }

        $(
            $(#[$doc])*
            #[derive(Clone, Copy, Debug)]
            pub(crate) struct $name(());

            impl $name {
                pub fn detect() -> Option<Self> {
                    ($(is_detected!($feature))&&+).then_some(Self(()))
                }

                /// The target of its vectors, whose features are among its own.
                #[inline(always)]
                pub(super) fn vectors(self) -> $simd {
                    $simd(())
                }
            }
        )*
    };
}

with_targets!(declare_targets);

/// The methods of a [`Routine`].
macro_rules! routine_methods {
    ($($(#[$doc:meta])* $name:ident as $method:ident on $simd:ident: $($feature:tt),+;)*) => {
        #[inline(never)]
        fn portable<R>(_: $crate::kernels::isa::targets::Portable, body: impl FnOnce() -> R) -> R {
            body()
        }

        $(
            #[inline(always)]
            #[allow(unsafe_code)]
            fn $method<R>(_: $crate::kernels::isa::targets::$name, body: impl FnOnce() -> R) -> R {
                #[inline(never)]
                $(#[target_feature(enable = $feature)])+
                fn run<R>(body: impl FnOnce() -> R) -> R {
                    body()
                }
                // SAFETY: the proof exists, so `detect` found the features.
                unsafe { run(body) }
            }
        )*
    };
}

/// Declares a [`Routine`].
macro_rules! routine {
    ($visibility:vis $name:ident) => {
        $visibility enum $name {}

        impl $crate::kernels::isa::targets::Routine for $name {
            $crate::kernels::isa::targets::with_targets!($crate::kernels::isa::targets::routine_methods);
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

pub(crate) use {intrinsics, routine, routine_methods, with_targets};
