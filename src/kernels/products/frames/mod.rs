//! What product kernels share: their interface, and the loops and packing around their instructions.

pub(super) mod dot;
pub(super) mod encoding;
pub(super) mod kernel;
pub(super) mod limbs;
pub(super) mod tables;
pub(super) mod tiled;
