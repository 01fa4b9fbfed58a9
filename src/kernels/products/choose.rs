//! The table of product kernels: which one serves a modulus on this processor, with which tile.
//!
//! A tile takes three quarters of the vector registers: 24 of 32 with AVX-512, else 12 of 16.

use super::{
    binary_tables::Binary,
    frames::{
        dot::{DotTile, Encoding},
        kernel::Kernel,
        limbs::{LimbTile, Limbs},
        tables::{Method, Tables},
        tiled::{Tile, Tiled},
    },
    halves::Halves,
    ternary_tables::Ternary,
    words::Words,
};
#[cfg(target_arch = "x86_64")]
use super::{
    gfni::AffineTile, ifma::Fused, look_up::LookupTile, short_bytes::ShortBytes, vnni_bytes::VnniBytes,
    vnni_words::VnniWords,
};
#[cfg(target_arch = "x86_64")]
use crate::kernels::isa::extensions::{Fused52, ShortByteDot, Vnni};
use crate::{
    field::Modulus,
    kernels::isa::{Cpu, portable::Portable, simd::Simd},
};

/// Kernels have no state, so boxing one allocates nothing.
type Chosen = Box<dyn Kernel>;

/// A faster encoding is given up when its sums would have to be reduced more often than this.
const MIN_TERMS: usize = 128;

impl Cpu {
    pub fn kernel(self, modulus: &Modulus) -> Chosen {
        #[cfg(target_arch = "x86_64")]
        if let Some(kernel) = self.x86_kernel(modulus) {
            return kernel;
        }
        match modulus.lane_bits() {
            1 => tables(Binary::<_, 4>(Portable), "binary-tables"),
            2 => tables(Ternary::<_, 4, 4>(Portable), "ternary-tables"),
            4 => tiled(DotTile::<_, 4, 3, 4>(Words::<_, false>(Portable)), "words"),
            8 | 16 => words::<_, 4, 2>(Portable, modulus),
            _ => narrow_halves(Portable, modulus),
        }
    }

    #[cfg(target_arch = "x86_64")]
    fn x86_kernel(self, modulus: &Modulus) -> Option<Chosen> {
        match modulus.lane_bits() {
            1 => (self.gfni512.map(|t| tiled(AffineTile::<_, 4>(t), "gfni")))
                .or_else(|| {
                    self.gfni256
                        .filter(|_| self.avx512.is_none())
                        .map(|t| tiled(AffineTile::<_, 2>(t), "gfni"))
                })
                .or_else(|| self.avx512.map(|s| tables(Binary::<_, 1>(s), "binary-tables")))
                .or_else(|| self.avx2.map(|s| tables(Binary::<_, 2>(s), "binary-tables"))),
            // Eight tables take 41 KiB, and six take 31.
            2 if self.avx512.is_some() && self.has_large_cache => {
                self.avx512.map(|s| tables(Ternary::<_, 1, 8>(s), "ternary-tables"))
            }
            2 => (self.avx512.map(|s| tables(Ternary::<_, 1, 6>(s), "ternary-tables")))
                .or_else(|| self.avx2.map(|s| tables(Ternary::<_, 2, 4>(s), "ternary-tables"))),
            4 if self.vbmi512.is_some() && modulus.get() == 5 => {
                self.vbmi512.map(|t| tiled(LookupTile::<_, 5>(t), "look-up-5"))
            }
            4 if self.vbmi512.is_some() && modulus.get() == 7 => {
                self.vbmi512.map(|t| tiled(LookupTile::<_, 7>(t), "look-up-7"))
            }
            4 | 8 | 16 => (self.vnni512.map(|t| vnni::<_, 6, 4>(t, modulus)))
                .or_else(|| self.avx512.map(|s| bytes_or_words::<_, 6, 4>(s, modulus)))
                .or_else(|| self.avx_vnni.map(|t| vnni::<_, 6, 2>(t, modulus)))
                .or_else(|| self.vnni256.map(|t| vnni::<_, 6, 2>(t, modulus)))
                .or_else(|| self.avx2.map(|s| bytes_or_words::<_, 6, 2>(s, modulus))),
            _ => (self.ifma512.map(|t| fused(t, modulus)))
                .or_else(|| self.avx512.map(|s| halves::<_, 12, 6, 2, 2>(s, modulus)))
                .or_else(|| self.avx2.map(|s| narrow_halves(s, modulus))),
        }
    }
}

fn tiled(tile: impl Tile, name: &'static str) -> Chosen {
    Box::new(Tiled { tile, name })
}

fn tables(method: impl Method, name: &'static str) -> Chosen {
    Box::new(Tables { method, name })
}

#[cfg(target_arch = "x86_64")]
fn vnni<T: Vnni, const ROWS: usize, const WIDTH: usize>(t: T, modulus: &Modulus) -> Chosen {
    match modulus.lane_bits() {
        4 => tiled(DotTile::<_, 4, ROWS, WIDTH>(VnniBytes(t)), "vnni-bytes"),
        8 => tiled(DotTile::<_, 8, ROWS, WIDTH>(VnniBytes(t)), "vnni-bytes"),
        _ if Encoding::Words.terms(modulus) >= MIN_TERMS => {
            tiled(DotTile::<_, 16, ROWS, WIDTH>(VnniWords::<_, false>(t)), "vnni-words")
        }
        _ => tiled(DotTile::<_, 16, ROWS, WIDTH>(VnniWords::<_, true>(t)), "vnni-split-words"),
    }
}

#[cfg(target_arch = "x86_64")]
fn bytes_or_words<S: ShortByteDot, const ROWS: usize, const WIDTH: usize>(s: S, modulus: &Modulus) -> Chosen {
    match modulus.lane_bits() {
        4 => tiled(DotTile::<_, 4, ROWS, WIDTH>(ShortBytes(s)), "short-bytes"),
        8 if Encoding::ShortBytes.terms(modulus) >= MIN_TERMS => {
            tiled(DotTile::<_, 8, ROWS, WIDTH>(ShortBytes(s)), "short-bytes")
        }
        _ => words::<S, ROWS, WIDTH>(s, modulus),
    }
}

fn words<S: Simd, const ROWS: usize, const WIDTH: usize>(s: S, modulus: &Modulus) -> Chosen {
    match modulus.lane_bits() {
        8 => tiled(DotTile::<_, 8, ROWS, WIDTH>(Words::<_, false>(s)), "words"),
        _ if Encoding::Words.terms(modulus) >= MIN_TERMS => {
            tiled(DotTile::<_, 16, ROWS, WIDTH>(Words::<_, false>(s)), "words")
        }
        _ => tiled(DotTile::<_, 16, ROWS, WIDTH>(Words::<_, true>(s)), "split-words"),
    }
}

#[cfg(target_arch = "x86_64")]
fn fused<T: Fused52>(t: T, modulus: &Modulus) -> Chosen {
    match modulus.get().ilog2() {
        ..26 => tiled(LimbTile::<_, 32, 12, 2>(Fused::<_, 1, 1>(t)), "ifma-1"),
        26..32 => tiled(LimbTile::<_, 32, 6, 2>(Fused::<_, 1, 2>(t)), "ifma-2"),
        32..52 => tiled(LimbTile::<_, 64, 6, 2>(Fused::<_, 1, 2>(t)), "ifma-2"),
        _ => tiled(LimbTile::<_, 64, 8, 1>(Fused::<_, 2, 3>(t)), "ifma-7"),
    }
}

/// The tiles for 16 registers.
fn narrow_halves<S: Simd>(s: S, modulus: &Modulus) -> Chosen {
    halves::<S, 6, 3, 2, 1>(s, modulus)
}

/// The rows of the tiles with one, two and six sums an entry, and the width of the last.
fn halves<S: Simd, const ONE: usize, const TWO: usize, const SIX: usize, const WIDTH: usize>(
    s: S,
    modulus: &Modulus,
) -> Chosen {
    match modulus.lane_bits() {
        32 if Halves::<S, 1, 1>::terms(modulus) >= MIN_TERMS => {
            tiled(LimbTile::<_, 32, ONE, 2>(Halves::<_, 1, 1>(s)), "halves-1")
        }
        32 => tiled(LimbTile::<_, 32, TWO, 2>(Halves::<_, 2, 1>(s)), "halves-2"),
        _ => tiled(LimbTile::<_, 64, SIX, WIDTH>(Halves::<_, 3, 2>(s)), "halves-6"),
    }
}
