//! Instruction sets: which ones the processor has, and the vector operations of each.

mod baseline;
mod cpu;
pub(super) mod portable;
pub(super) mod rounding;
pub(super) mod simd;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use cpu::Cpu;
pub use cpu::Isa;
