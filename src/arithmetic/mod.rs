//! The operations that need no elimination: sums, products, and matrices that are put together from others.

mod bands;
mod checks;
mod kronecker;
mod prepared;
mod product;
mod rearrange;
mod sum;
#[cfg(test)]
mod tests;
mod transfer;
mod transpose;

pub(crate) use {
    bands::{assemble, each_band, map_bands, move_madds, stacked},
    checks::{check_element, check_product, check_room, check_square},
    prepared::Prepared,
    product::product_madds,
    transfer::load,
};
pub use {
    kronecker::kronecker,
    product::{add_product, product},
    rearrange::{augment, select_cols, select_rows, stack},
    sum::{difference, scaled, sum, trace, wide_scaled, wide_trace},
    transpose::transpose,
};
