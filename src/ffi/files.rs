//! Matrix files.

use std::{ffi::c_char, mem::MaybeUninit};

use super::{
    field::pge_field,
    guard::{guard, required, text},
    matrix::{matrix, pge_matrix, produce_matrix},
    status::pge_status,
};
use crate::{
    Matrix, Result,
    formats::{Destination, Format, ReadOptions, Reader},
};

/// The format of a name, unless that is NULL.
///
/// # Safety
/// As for [`text`].
pub(super) unsafe fn format(name: *const c_char) -> Result<Option<Format>> {
    // SAFETY: the caller promises what `text` needs.
    unsafe { text(name) }.map(|name| name.to_string_lossy().parse()).transpose()
}

/// Reads a matrix file. `format` is a name as the command takes it, or NULL to tell it from the content.
/// `field` may be NULL if the file names its own. The caller frees the result.
///
/// Errors: `PGE_ERROR_IO`; `PGE_ERROR_FORMAT`, with the position; `PGE_ERROR_INVALID_ARGUMENT` if the field is
/// missing or contradicts the file; `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_matrix_load(
    path: *const c_char,
    format: *const c_char,
    field: Option<&pge_field>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || {
        // SAFETY: the caller gives terminated strings.
        let (path, format) = unsafe { (required(text(path), "the path")?, self::format(format)?) };
        let options = format.into_iter().fold(ReadOptions::new(), ReadOptions::format);
        let options = field.into_iter().fold(options, |options, field| options.field(&field.0));
        Matrix::from_stream(&mut Reader::open(path, &options)?)
    })
}

/// Writes a matrix file, which appears whole or not at all. `format` is a name as the command takes it, or
/// NULL to follow the ending of `path`, and failing that to write Meataxe64's.
///
/// Errors: `PGE_ERROR_IO`; `PGE_ERROR_INVALID_ARGUMENT` if the format is unknown or cannot hold the matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_matrix_save(
    a: Option<&pge_matrix>,
    path: *const c_char,
    format: *const c_char,
) -> pge_status {
    guard(|| {
        // SAFETY: the caller gives terminated strings.
        let (path, format) = unsafe { (required(text(path), "the path")?, self::format(format)?) };
        let (a, mut file) = (matrix(a, "the matrix")?, Destination::create(path)?);
        format
            .or(Format::from_ending(path))
            .unwrap_or(Format::Meataxe64)
            .write(&mut a.stream(), &mut file)?;
        file.commit()
    })
}
