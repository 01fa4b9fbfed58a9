//! A matrix as a linear map: its powers, its invariant subspaces and its polynomials. Matrices act on row
//! vectors from the right.

mod basis;
mod chunk;
mod krylov;
mod powers;
mod quotient;
mod spin;
#[cfg(test)]
mod tests;

pub use {
    basis::{Action, Basis, Reduced},
    krylov::{charpoly, minpoly, wide_charpoly, wide_minpoly},
    powers::{evaluate, power, wide_evaluate},
    spin::spin,
};
