//! Matrix products on blocks that fit the caches.
//!
//! Each kernel has the file of the name that `pge info` gives it. `choose` says which one serves a
//! modulus, and `frames` has what they share.

mod binary_tables;
#[cfg(target_arch = "x86_64")]
mod bytes;
mod choose;
#[cfg(target_arch = "aarch64")]
mod dot_bytes;
mod frames;
#[cfg(target_arch = "x86_64")]
mod gfni;
mod halves;
#[cfg(target_arch = "x86_64")]
mod ifma;
#[cfg(target_arch = "x86_64")]
mod look_up;
mod nibble_tables;
mod short_bytes;
#[cfg(target_arch = "x86_64")]
mod sliced_look_up;
mod ternary_tables;
#[cfg(target_arch = "x86_64")]
mod vnni_bytes;
#[cfg(target_arch = "x86_64")]
mod vnni_words;
#[cfg(target_arch = "x86_64")]
mod winograd;
mod words;
#[cfg(target_arch = "x86_64")]
mod wrapped_words;

pub(crate) use frames::kernel::{Kernel, Overhead, Packed, PackedBlock};
