//! Instruction sets: which ones the processor has, and the vector operations of each.

mod baseline;
mod cpu;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(super) mod extensions;
pub(crate) mod portable;
pub(super) mod rounding;
pub(super) mod simd;
pub(crate) mod targets;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use cpu::Isa;
pub(crate) use {
    cpu::Cpu,
    targets::{Routine, routine},
};
