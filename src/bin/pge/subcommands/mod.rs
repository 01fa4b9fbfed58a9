//! The subcommands. Each has a file, with its arguments, its help and its work.

mod calc;
mod completions;
mod convert;
mod det;
mod echelonize;
mod homology;
mod info;
mod invert;
mod lu;
mod module;
mod mul;
mod nullspace;
mod plot;
mod polynomials;
mod profiles;
mod random;
mod rank;
mod solve;
mod spin;
mod transpose;
mod verify;

use clap::{ArgMatches, Command, Parser};

use crate::subcommand::Subcommand;

/// Every subcommand, in the order of `pge --help`.
pub const SUBCOMMANDS: &[Entry] = &[
    entry::<echelonize::Echelonize>(),
    entry::<rank::Rank>(),
    entry::<profiles::Profiles>(),
    entry::<nullspace::Nullspace>(),
    entry::<homology::Homology>(),
    entry::<invert::Invert>(),
    entry::<solve::Solve>(),
    entry::<det::Det>(),
    entry::<lu::Lu>(),
    entry::<spin::Spin>(),
    entry::<polynomials::Charpoly>(),
    entry::<polynomials::Minpoly>(),
    entry::<polynomials::Frobenius>(),
    entry::<polynomials::Order>(),
    entry::<module::Module>(),
    entry::<mul::Mul>(),
    entry::<calc::Calc>(),
    entry::<transpose::Transpose>(),
    entry::<verify::Verify>(),
    entry::<random::Random>(),
    entry::<convert::Convert>(),
    entry::<info::Info>(),
    entry::<plot::Plot>(),
    entry::<completions::Completions>(),
];

/// How to describe a subcommand to the parser, and how to make it from what was parsed.
pub struct Entry {
    pub define: fn() -> Command,
    pub parse: fn(&ArgMatches) -> Parsed,
}

type Parsed = Result<Box<dyn Subcommand>, clap::Error>;

const fn entry<S: Parser + Subcommand + 'static>() -> Entry {
    Entry { define: S::command, parse: |matches| Ok(Box::new(S::from_arg_matches(matches)?)) }
}
