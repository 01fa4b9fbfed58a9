//! The examples that end each page of help.

pub const PGE: &str = "\
Examples:
  pge random --field 9 --rows 1000 --cols 1200 -o a.m64
  pge echelonize a.m64 --rref r.m64 --trafo t.m64
  pge verify a.m64 --rref r.m64 --trafo t.m64
  pge rank table.csv --field 7

A file named '-' is standard input or output.
Exit status: 0 done, 1 refused or failed, 2 wrong usage.";

pub const ECHELONIZE: &str = "\
Each output has a flag of its own, such as --rref. Only those that are asked for are computed.

Examples:
  pge echelonize a.m64 --rref r.m64 --trafo t.m64
  pge echelonize a.m64 --row-select rs --col-select cs --multiplier m --cleaner k --remnant r
  pge echelonize a.m64 --multiplier m --memory 64MiB --work-dir work";

pub const RANK: &str = "\
Examples:
  pge rank a.m64
  pge rank table.csv --field 7 --json";

pub const PROFILES: &str = "\
Examples:
  pge profiles a.m64
  pge profiles a.m64 --json";

pub const NULLSPACE: &str = "\
The left null space is written as the rows of N with N A = 0, and the right one as the columns of N with A N = 0.

Examples:
  pge nullspace a.m64 -o n.m64
  pge nullspace table.csv --field 7 --right";

pub const INVERT: &str = "\
Examples:
  pge invert a.m64 -o inverse.m64";

pub const SOLVE: &str = "\
If there is no solution, the exit status is 1.

Examples:
  pge solve a.m64 b.m64 -o x.m64
  pge solve a.m64 b.m64 --right -o x.m64";

pub const DET: &str = "\
Examples:
  pge det a.m64
  pge det table.csv --field 7";

pub const MUL: &str = "\
Examples:
  pge mul a.m64 b.m64 -o product.m64
  pge mul a.m64 b.m64 --add c.m64 -o c.m64";

pub const TRANSPOSE: &str = "\
Examples:
  pge transpose a.m64 -o transposed.m64";

pub const VERIFY: &str = "\
It needs --rref and --trafo, or all five of the compact outputs. A wrong result gives exit status 1, \
and passes with probability at most 2^-64.

Examples:
  pge verify a.m64 --rref r.m64 --trafo t.m64
  pge verify a.m64 --row-select rs --col-select cs --multiplier m --cleaner k --remnant r";

pub const RANDOM: &str = "\
Examples:
  pge random --field 3^2 --rows 1000 --cols 1200 -o big.m64
  pge random --field 5 --rows 4 --cols 6 --rank 3 --seed 1 --format text";

pub const CONVERT: &str = "\
Examples:
  pge convert table.csv --field 7 -o table.m64
  pge convert a.m64 --format meataxe-text";

pub const INFO: &str = "\
Examples:
  pge info a.m64
  pge info";

pub const PLOT: &str = "\
The trace comes from a run such as 'pge invert a.m64 -o b.m64 --trace trace.json'.

Examples:
  pge plot trace.json -o run.svg";

pub const COMPLETIONS: &str = "\
Examples:
  pge completions bash > ~/.local/share/bash-completion/completions/pge";
