//! The table of product kernels: which one serves a modulus on this processor, with which tile.
//!
//! A tile takes about three quarters of the vector registers: AVX-512 and ARM have 32, the rest 16.

use super::{
    binary_tables::Binary,
    frames::{
        dot::{Dot, DotTile},
        encoding::{Encoding, QUAD},
        kernel::Kernel,
        limbs::{LimbTile, Limbs},
        tables::{Method, Tables},
        tiled::{Tile, Tiled},
    },
    halves::Halves,
    nibble_tables::Nibbles,
    short_bytes::ShortBytes,
    ternary_tables::Ternary,
    words::Words,
};
#[cfg(target_arch = "x86_64")]
use super::{
    bytes::Bytes,
    gfni::AffineTile,
    ifma::Fused,
    look_up::LookupTile,
    sliced_look_up::SlicedTile,
    vnni_bytes::VnniBytes,
    vnni_words::VnniWords,
    winograd::{self, Paired, ShortTurns, WinogradTile, has_short_turns},
    wrapped_words::{HighBytes, ShortHeads, WrappedTile},
};
#[cfg(target_arch = "aarch64")]
use super::{dot_bytes::DotBytes, words::WordsByLane};
#[cfg(target_arch = "x86_64")]
use crate::kernels::isa::{
    Core,
    extensions::{BytePairs, Fused52, Permute, ShortByteDot, Vnni},
};
use crate::{
    field::Modulus,
    kernels::isa::{Caches, Cpu, extensions::ByteShuffle, simd::Simd, targets::Portable},
};

/// Kernels have no state but their names, which are constants.
type Chosen = Box<dyn Kernel>;

/// A faster encoding is given up when its sums would have to be reduced more often than this.
const MIN_TERMS: usize = 128;

/// With fewer rows of A, tables of nibbles take longer to fill than they save.
const NIBBLE_ROWS: usize = 112;

/// With fewer rows of A, Winograd's trick does not make up for its pass over B.
#[cfg(target_arch = "x86_64")]
const WINOGRAD_ROWS: usize = 16;

/// From so many rows of A, the tables over GF(2) are as large as the first-level cache allows.
const LARGE_TABLE_ROWS: usize = 512;

/// From so many, they are half as large.
const MEDIUM_TABLE_ROWS: usize = 128;

impl Cpu {
    /// The kernel for a product in which A has this many rows.
    pub fn kernel(self, modulus: &Modulus, rows: usize) -> Chosen {
        self.kernel_for(modulus, [rows, usize::MAX, usize::MAX])
    }

    /// The same where the depth and the columns are known too.
    pub fn kernel_for(self, modulus: &Modulus, sides @ [rows, ..]: [usize; 3]) -> Chosen {
        self.vector_kernel(modulus, sides).unwrap_or_else(|| match modulus.lane_bits() {
            1 => binary::<_, 4>(Portable, rows),
            2 => ternary::<_, 4>(Portable, self.caches, rows),
            4 => dot::<_, 4, 2, 4>(Words::<_, false>(Portable), "words"),
            8 => dot::<_, 8, 4, 2>(Words::<_, false>(Portable), "words"),
            16 if has_word_sums(modulus) => dot::<_, 16, 4, 2>(Words::<_, false>(Portable), "words"),
            16 => dot::<_, 16, 4, 2>(Words::<_, true>(Portable), "split-words"),
            _ => narrow_halves(Portable, modulus),
        })
    }

    #[cfg(target_arch = "x86_64")]
    fn vector_kernel(self, modulus: &Modulus, [rows, depth, cols]: [usize; 3]) -> Option<Chosen> {
        const HALF_LINE_BITS: usize = 256;
        const FEW_COLS: usize = 128;
        const TINY_COLS: usize = 16;
        let (sets, core) = (self.sets, self.caches.core());
        let narrow = sets.avx2?;
        let fills_long_tiles = rows >= 48 && depth >= 128 && cols >= 224;
        let is_tiny = modulus.get() <= 7;
        Some(match (modulus.lane_bits(), sets.avx512) {
            (1, Some(wide)) => match sets.gfni512 {
                Some(t) => tiled(AffineTile::<_, 4>(t), "gfni"),
                None => binary::<_, 1>(wide, rows),
            },
            (1, None) => match sets.gfni256 {
                Some(t) => tiled(AffineTile::<_, 2>(t), "gfni"),
                None if cols <= HALF_LINE_BITS || core == Core::RecentZen && rows >= MEDIUM_TABLE_ROWS => {
                    half_lines(narrow, rows)
                }
                None => binary::<_, 2>(narrow, rows),
            },
            (2, Some(wide)) => ternary::<_, 1>(wide, self.caches, rows),
            (2, None) => ternary::<_, 2>(narrow, self.caches, rows),
            (4, _) if is_tiny && sets.vbmi512.is_some() && cols > FEW_COLS => {
                look_up(sets.vbmi512?, modulus, cols)
            }
            (4, Some(wide)) if is_tiny && rows >= NIBBLE_ROWS && sets.vbmi512.is_none() => {
                nibbles::<_, 1>(wide, modulus)
            }
            (4, None) if is_tiny && rows >= NIBBLE_ROWS => nibbles::<_, 2>(narrow, modulus),
            (16, _) if cols <= TINY_COLS && !has_word_sums(modulus) => words::<_, 2>(narrow, modulus, cols),
            (4 | 8 | 16, Some(wide)) => match (sets.vnni512, modulus.lane_bits()) {
                (Some(t), _) if core == Core::RecentZen && rows >= WINOGRAD_ROWS => winograd(t, modulus),
                (Some(t), _) => vnni::<_, 4>(t, modulus),
                (None, 4) => dot::<_, 4, 8, 2>(ShortBytes(wide), "short-bytes"),
                (None, 8) if has_short_sums(modulus) => dot::<_, 8, 8, 2>(ShortBytes(wide), "short-bytes"),
                (None, 8) => dot::<_, 8, 6, 4>(Bytes(wide), "bytes"),
                (None, _) => words::<_, 4>(wide, modulus, cols),
            },
            (4 | 8 | 16, None) if core == Core::EarlyZen && fills_long_tiles => {
                narrow_winograd(narrow, modulus).unwrap_or_else(|| narrow_dot(narrow, modulus, cols))
            }
            (4 | 8 | 16, None) => match (sets.avx_vnni, sets.vnni256) {
                (Some(t), _) => vnni::<_, 2>(t, modulus),
                (_, Some(t)) => vnni::<_, 2>(t, modulus),
                _ => narrow_dot(narrow, modulus, cols),
            },
            (_, Some(wide)) => match sets.ifma512 {
                Some(t) => fused(t, modulus),
                None => halves::<_, 12, 6, 2, 2>(wide, modulus),
            },
            (_, None) => narrow_halves(narrow, modulus),
        })
    }

    #[cfg(target_arch = "aarch64")]
    fn vector_kernel(self, modulus: &Modulus, [rows, ..]: [usize; 3]) -> Option<Chosen> {
        let neon = self.sets.neon?;
        Some(match (modulus.lane_bits(), self.sets.neon_dot) {
            (1, _) => binary::<_, 4>(neon, rows),
            (2, _) => ternary::<_, 4>(neon, self.caches, rows),
            (4, _) if modulus.get() <= 7 && rows >= NIBBLE_ROWS => nibbles::<_, 4>(neon, modulus),
            (4, Some(t)) => dot::<_, 4, 5, 4>(DotBytes::<_, false>(t), "dot-bytes"),
            (8, Some(t)) => dot::<_, 8, 5, 4>(DotBytes::<_, false>(t), "dot-bytes"),
            (16, Some(t)) => dot::<_, 16, 5, 4>(DotBytes::<_, true>(t), "dot-split-bytes"),
            (4, None) => dot::<_, 4, 5, 4>(ShortBytes(neon), "short-bytes"),
            (8, None) if has_short_sums(modulus) => dot::<_, 8, 5, 4>(ShortBytes(neon), "short-bytes"),
            (8, None) => dot::<_, 8, 5, 4>(WordsByLane::<_, false>(neon), "words"),
            (16, None) if has_word_sums(modulus) => {
                dot::<_, 16, 5, 4>(WordsByLane::<_, false>(neon), "words")
            }
            (16, None) => dot::<_, 16, 5, 4>(WordsByLane::<_, true>(neon), "split-words"),
            _ => halves::<_, 12, 6, 2, 2>(neon, modulus),
        })
    }

    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    fn vector_kernel(self, _: &Modulus, _: [usize; 3]) -> Option<Chosen> {
        None
    }
}

fn tiled(tile: impl Tile, name: &'static str) -> Chosen {
    Box::new(Tiled { tile, name })
}

fn dot<D: Dot, const BITS: usize, const ROWS: usize, const WIDTH: usize>(
    dot: D,
    name: &'static str,
) -> Chosen {
    tiled(DotTile::<D, BITS, ROWS, WIDTH>(dot), name)
}

fn tables(method: impl Method, name: &'static str) -> Chosen {
    Box::new(Tables { method, name })
}

/// Whether sums of 16 bits hold a quad of steps.
fn has_short_sums(modulus: &Modulus) -> bool {
    Encoding::ShortBytes.terms(modulus) >= QUAD * Encoding::ShortBytes.entries()
}

/// Whether entries need not be split.
fn has_word_sums(modulus: &Modulus) -> bool {
    Encoding::Words.terms(modulus) >= MIN_TERMS
}

/// An entry of a table costs about as much to write as to look up, so tables grow with the rows
/// that use them. The largest take 28 KiB.
fn binary<S: Simd, const N: usize>(s: S, rows: usize) -> Chosen {
    match rows {
        ..32 => tables(Binary::<S, N, 11>(s), "binary-tables"),
        32..MEDIUM_TABLE_ROWS => tables(Binary::<S, N, 8>(s), "binary-tables"),
        MEDIUM_TABLE_ROWS..LARGE_TABLE_ROWS => tables(Binary::<S, N, 6>(s), "binary-tables"),
        _ => tables(Binary::<S, N, 5>(s), "binary-tables"),
    }
}

/// The same with entries of half a cache line, and twice as many tables.
#[cfg(target_arch = "x86_64")]
fn half_lines<S: Simd>(s: S, rows: usize) -> Chosen {
    match rows {
        ..MEDIUM_TABLE_ROWS => tables(Binary::<S, 1, 16>(s), "binary-tables"),
        MEDIUM_TABLE_ROWS..LARGE_TABLE_ROWS => tables(Binary::<S, 1, 13>(s), "binary-tables"),
        _ => tables(Binary::<S, 1, 10>(s), "binary-tables"),
    }
}

/// A table of four rows takes 5 KiB, and the sums need some room to pass.
fn ternary<S: Simd, const N: usize>(s: S, caches: Caches, rows: usize) -> Chosen {
    match rows {
        ..48 => tables(Ternary::<S, N, 2, 8>(s), "ternary-tables"),
        _ if caches.first() >= 48 << 10 => tables(Ternary::<S, N, 4, 8>(s), "ternary-tables"),
        _ if N == 1 => tables(Ternary::<S, N, 4, 6>(s), "ternary-tables"),
        _ => tables(Ternary::<S, N, 4, 4>(s), "ternary-tables"),
    }
}

/// The tables of two rows take 19 KiB for GF(5), and 25 KiB for GF(7).
fn nibbles<S: ByteShuffle, const N: usize>(s: S, modulus: &Modulus) -> Chosen {
    match modulus.get() {
        5 => tables(Nibbles::<S, 5, N, 12>(s), "nibble-tables"),
        _ => tables(Nibbles::<S, 7, N, 8>(s), "nibble-tables"),
    }
}

/// The tables of the sliced kernel take as long to make as to use on some 100 columns.
#[cfg(target_arch = "x86_64")]
fn look_up<T: Permute>(t: T, modulus: &Modulus, cols: usize) -> Chosen {
    match (modulus.get(), cols) {
        (5, ..=256) => tiled(LookupTile::<_, 5>(t), "look-up-5"),
        (_, ..=256) => tiled(LookupTile::<_, 7>(t), "look-up-7"),
        (5, _) => tiled(SlicedTile::<_, 5, 4>(t), "sliced-look-up"),
        _ => tiled(SlicedTile::<_, 7, 3>(t), "sliced-look-up"),
    }
}

#[cfg(target_arch = "x86_64")]
fn vnni<T: Vnni, const WIDTH: usize>(t: T, modulus: &Modulus) -> Chosen {
    match modulus.lane_bits() {
        4 => dot::<_, 4, 6, WIDTH>(VnniBytes(t), "vnni-bytes"),
        8 => dot::<_, 8, 6, WIDTH>(VnniBytes(t), "vnni-bytes"),
        _ if has_word_sums(modulus) => dot::<_, 16, 6, WIDTH>(VnniWords(t), "vnni-words"),
        _ => tiled(WrappedTile(HighBytes(t)), "vnni-wrapped-words"),
    }
}

/// The same for 32 registers, with Winograd's trick where two entries can be added in their lane.
#[cfg(target_arch = "x86_64")]
fn winograd<T: Vnni>(t: T, modulus: &Modulus) -> Chosen {
    match modulus.lane_bits() {
        4 => tiled(WinogradTile::<_, 4, 8, 2, 8>(DotTile(VnniBytes(t))), "winograd-bytes"),
        8 if modulus.get() < winograd::BYTE_LIMIT => {
            tiled(WinogradTile::<_, 8, 8, 2, 8>(DotTile(VnniBytes(t))), "winograd-bytes")
        }
        16 if has_word_sums(modulus) => {
            tiled(WinogradTile::<_, 16, 4, 4, 4>(DotTile(VnniWords(t))), "winograd-words")
        }
        _ => vnni::<_, 4>(t, modulus),
    }
}

/// For 16 registers, without VNNI.
#[cfg(target_arch = "x86_64")]
fn narrow_dot<S: BytePairs + ShortByteDot>(s: S, modulus: &Modulus, cols: usize) -> Chosen {
    match modulus.lane_bits() {
        4 => dot::<_, 4, 6, 2>(ShortBytes(s), "short-bytes"),
        8 if has_short_sums(modulus) => dot::<_, 8, 6, 2>(ShortBytes(s), "short-bytes"),
        8 => dot::<_, 8, 5, 2>(Bytes(s), "bytes"),
        _ => words::<_, 2>(s, modulus, cols),
    }
}

/// The same with Winograd's trick, for the moduli that gain by it.
#[cfg(target_arch = "x86_64")]
fn narrow_winograd<S: BytePairs>(s: S, modulus: &Modulus) -> Option<Chosen> {
    fn row_by_row<D: Paired, const BITS: usize>(dot: D, name: &'static str) -> Option<Chosen> {
        Some(tiled(WinogradTile::<D, BITS, 12, 4, 1>(DotTile(dot)), name))
    }
    match modulus.lane_bits() {
        4 => row_by_row::<_, 4>(ShortTurns::<_, 4>(s), "winograd-bytes"),
        8 if has_short_turns(modulus, 4) => row_by_row::<_, 8>(ShortTurns::<_, 4>(s), "winograd-bytes"),
        8 if has_short_turns(modulus, 2) => row_by_row::<_, 8>(ShortTurns::<_, 2>(s), "winograd-bytes"),
        8 if !has_short_sums(modulus) => row_by_row::<_, 8>(Words::<_, false>(s), "winograd-words"),
        16 if has_word_sums(modulus) => row_by_row::<_, 16>(Words::<_, false>(s), "winograd-words"),
        _ => None,
    }
}

/// Wrapped words take longer to pack than split ones.
#[cfg(target_arch = "x86_64")]
fn words<S: BytePairs, const WIDTH: usize>(s: S, modulus: &Modulus, cols: usize) -> Chosen {
    match has_word_sums(modulus) {
        true => dot::<_, 16, 6, WIDTH>(Words::<_, false>(s), "words"),
        false if cols < 128 => dot::<_, 16, 6, WIDTH>(Words::<_, true>(s), "split-words"),
        false => tiled(WrappedTile(ShortHeads(s)), "wrapped-words"),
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
