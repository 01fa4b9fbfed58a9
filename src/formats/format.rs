//! The names of the formats in Rust.

/// A file format. `docs/formats.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `meataxe64`: Meataxe64's binary files.
    Meataxe64,
    /// `meataxe-text`: the text files of the MeatAxe programs and the ATLAS.
    MeataxeText,
    /// `meataxe-binary`: the C MeatAxe's binary files, for fields up to GF(65536).
    MeataxeBinary,
    /// `matrix-market`: the Matrix Market exchange format.
    MatrixMarket,
    /// `sms`: LinBox's sparse matrices.
    Sms,
    /// `gap`: a list of lists that GAP can read.
    Gap,
    /// `text`: a table with a row of element numbers on each line. Matrices in brackets are read too.
    Text,
    /// `csv`: the same, written with commas in place of blanks.
    Csv,
    /// `alist`: MacKay's lists for the parity-check matrices of LDPC codes.
    Alist,
    /// `npy`: NumPy's arrays.
    Npy,
    /// `npz`: SciPy's sparse matrices.
    Npz,
    /// `qc`: the shifts of a quasi-cyclic code over GF(2), as AFF3CT has them.
    Qc,
    /// `linbox-rows`: LinBox's sparse rows.
    LinboxRows,
    /// `pge`: pge's own binary files, which hold any field with its polynomial.
    Pge,
}
