//! The C interface. `include/pge.h` is generated from this module, so the comments of exported
//! items are written for C programmers. Every function is thin, and goes through `guard`.

#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc)]

mod algebra;
mod basis;
mod batch;
mod echelon;
mod field;
mod files;
mod guard;
mod hom;
mod linalg;
mod lu;
mod matrix;
mod meataxe;
mod module;
mod options;
mod polynomial;
mod run;
mod sparse;
mod sparse_linalg;
mod status;
mod tasks;
mod version;
mod wide_elements;
mod wide_field;
mod wrappers;
