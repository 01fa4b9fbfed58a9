//! NumPy's `.npy` files, and the `.npz` archives of them in which SciPy keeps sparse matrices.

mod archive;
mod array;
mod dense;
mod sparse;

use super::{
    Format,
    codec::{Codec, Holds, Reading},
};

pub(super) const NPY: Codec = Codec {
    format: Format::Npy,
    name: "npy",
    endings: &["npy"],
    holds: Holds::Narrow,
    may_hold_several: false,
    reading: Reading::Binary { recognises: |start| start.starts_with(array::MAGIC), open: dense::open },
    write: dense::write,
    write_selection: None,
};

pub(super) const NPZ: Codec = Codec {
    format: Format::Npz,
    name: "npz",
    endings: &["npz"],
    holds: Holds::Narrow,
    may_hold_several: true,
    reading: Reading::Binary { recognises: archive::recognises, open: sparse::open },
    write: sparse::write,
    write_selection: None,
};
