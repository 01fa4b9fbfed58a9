//! Instruction sets: which ones the processor has, and the vector operations of each.

#[cfg(target_arch = "aarch64")]
mod arm;
mod baseline;
mod bytes;
mod caches;
mod cpu;
#[cfg(target_arch = "x86_64")]
mod cpuid;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(super) mod extensions;
mod level;
mod portable;
pub(super) mod rounding;
mod shifts;
pub(super) mod simd;
pub(crate) mod targets;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use {caches::Caches, level::Isa};
pub(crate) use {caches::Core, shifts::Shifts};
pub(crate) use {
    cpu::Cpu,
    targets::{Routine, routine},
};
