//! A matrix as a linear map: its powers, its invariant subspaces, and its polynomials with their factors. Matrices act on row
//! vectors from the right.

mod basis;
mod chunk;
mod fitting;
mod frobenius_form;
mod krylov;
mod order;
mod other_field;
mod polynomials;
mod powers;
mod quotient;
mod spin;
#[cfg(test)]
mod tests;

pub(crate) use powers::products_of_value;
pub use {
    basis::{Action, Basis, Reduced},
    frobenius_form::invariant_factors,
    krylov::{charpoly, minpoly, wide_charpoly, wide_minpoly},
    order::order,
    other_field::over,
    powers::{evaluate, power, wide_evaluate, wide_power},
    spin::{Origin, spin},
};
