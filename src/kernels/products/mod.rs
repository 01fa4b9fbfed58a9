//! Matrix products on blocks that fit the caches.

mod choose;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(super) mod dot;
#[cfg(target_arch = "x86_64")]
pub(super) mod gfni;
mod kernel;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(super) mod limbs;
#[cfg(target_arch = "x86_64")]
pub(super) mod look_up;
mod tables;
pub(super) mod tiled;
