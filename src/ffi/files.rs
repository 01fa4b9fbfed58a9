//! Matrix files.

use std::{
    ffi::{OsStr, c_char},
    mem::MaybeUninit,
};

use super::{
    field::pge_field,
    guard::{guard, produce, required, text},
    matrix::{matrix, pge_matrix, produce_matrix},
    options::{pge_options, with_options},
    status::{pge_status, record_warnings},
};
use crate::{
    Error, Field, Matrix, Options, Result, RowStream,
    call::watch,
    formats::{Destination, Entries, Format, ReadOptions, Reader},
};

/// The format of a name, unless that is NULL.
///
/// # Safety
/// As for [`text`].
pub(super) unsafe fn format(name: *const c_char) -> Result<Option<Format>> {
    // SAFETY: the caller promises what `text` needs.
    unsafe { text(name) }.map(|name| name.to_string_lossy().parse()).transpose()
}

/// Reads a matrix or a permutation from a file, which may be compressed with gzip. `format` is "pge", "meataxe64",
/// "meataxe-text", "meataxe-binary", "matrix-market", "sms", "gap", "text", "csv", "alist", "npy", "npz", "qc" or
/// "linbox-rows", or NULL to tell it from the content. `field` may be NULL if the file names its own. The caller frees the
/// result, and should show `pge_last_warnings` to the user.
///
/// Errors: `PGE_ERROR_IO`; `PGE_ERROR_FORMAT`, with the position; `PGE_ERROR_INVALID_ARGUMENT` if the field is
/// missing or contradicts the file, or the file needs `pge_matrix_load_with`; `PGE_ERROR_OUT_OF_MEMORY`.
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
        let mut options = ReadOptions::new();
        if let Some(format) = format {
            options = options.format(format);
        }
        if let Some(pge_field(field)) = field {
            options = options.field(field);
        }
        Matrix::from_stream_with(
            &mut open(path, Some(&pge_read_options(options)), &Options::new())?,
            &Options::new(),
        )
    })
}

/// How to read a file that leaves something open. Error messages call these settings by the command's flags.
#[derive(Default)]
pub struct pge_read_options(pub(super) ReadOptions);

/// The integers in a text file are element numbers, and any other is refused.
pub const PGE_ENTRIES_NUMBERS: u32 = 1;
/// The integers in a text file are reduced modulo the characteristic.
pub const PGE_ENTRIES_INTEGERS: u32 = 2;
/// The integers in a text file are exponents of x, with -1 for zero.
pub const PGE_ENTRIES_POWERS: u32 = 3;

fn change(
    handle: Option<&mut pge_read_options>,
    change: impl FnOnce(ReadOptions) -> Result<ReadOptions>,
) -> pge_status {
    guard(|| {
        let pge_read_options(options) = required(handle, "the read options handle")?;
        *options = change(options.clone())?;
        Ok(())
    })
}

/// Makes read options that take everything from the file. The caller frees the result with
/// `pge_read_options_free`. `out` must not be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_read_options_new(out: Option<&mut MaybeUninit<Box<pge_read_options>>>) -> pge_status {
    produce(out, || Ok(Box::default()))
}

/// Frees read options, or does nothing for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_read_options_free(o: Option<Box<pge_read_options>>) {
    drop(o);
}

/// Sets the format, as `--from` does, by a name that `pge_matrix_load` takes. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if the name is unknown.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_read_options_set_format(
    o: Option<&mut pge_read_options>,
    format: *const c_char,
) -> pge_status {
    // SAFETY: the caller gives a terminated string.
    change(o, |options| Ok(options.format(required(unsafe { self::format(format) }?, "the format")?)))
}

/// Sets the field with its polynomial, as `--field` and `--polynomial` do together. It stays the caller's,
/// and may be freed. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_read_options_set_field(
    o: Option<&mut pge_read_options>,
    field: Option<&pge_field>,
) -> pge_status {
    change(o, |options| Ok(options.field(&required(field, "the field")?.0)))
}

/// Sets the order of the field, as `--field` does alone. The polynomial is Conway's unless the file names
/// another. `o` must not be NULL.
///
/// Errors: `PGE_ERROR_NOT_A_FIELD` unless `order` is a prime power.
#[unsafe(no_mangle)]
pub extern "C" fn pge_read_options_set_order(o: Option<&mut pge_read_options>, order: u64) -> pge_status {
    change(o, |options| Ok(options.field_like(&Field::new(order)?)))
}

/// The same for the order of a field of any size, which stays the caller's. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_read_options_set_order_of(
    o: Option<&mut pge_read_options>,
    field: Option<&pge_field>,
) -> pge_status {
    change(o, |options| Ok(options.field_like(&required(field, "the field")?.0)))
}

/// Sets what the integers in a text file stand for, as `--entries` does. `o` must not be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` unless `entries` is one of the `PGE_ENTRIES_` constants.
#[unsafe(no_mangle)]
pub extern "C" fn pge_read_options_set_entries(o: Option<&mut pge_read_options>, entries: u32) -> pge_status {
    change(o, |options| match entries {
        PGE_ENTRIES_NUMBERS => Ok(options.entries(Entries::Numbers)),
        PGE_ENTRIES_INTEGERS => Ok(options.entries(Entries::Integers)),
        PGE_ENTRIES_POWERS => Ok(options.entries(Entries::Powers)),
        _ => Err(Error::invalid(format!("{entries} is none of the PGE_ENTRIES constants"))),
    })
}

/// Sets which of several matrices or permutations in a file to read, as `--object` does: 1 for the first.
/// With 0, the default, the file must hold only one. `o` must not be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_read_options_set_object(o: Option<&mut pge_read_options>, object: u64) -> pge_status {
    change(o, |options| Ok(options.object(object as usize)))
}

/// Sets the number of lines to drop from the start of a text file, as `--skip` does. `o` must not be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_read_options_set_skip_lines(
    o: Option<&mut pge_read_options>,
    lines: u64,
) -> pge_status {
    change(o, |options| Ok(options.skip_lines(lines as usize)))
}

/// `pge_matrix_load` with read options, and with options for threads, progress and cancelling. Both stay the caller's and
/// may be NULL. Progress goes by rows, so it stays at 0 while a table or a sparse file is first read through. The
/// callback can cancel then too. The caller frees the result.
///
/// Errors: as there, and `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_matrix_load_with(
    path: *const c_char,
    read_options: Option<&pge_read_options>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || {
        // SAFETY: the caller gives a terminated string.
        let path = required(unsafe { text(path) }, "the path")?;
        with_options(o, |options| Matrix::from_stream_with(&mut open(path, read_options, options)?, options))
    })
}

/// Opens a file, and keeps its warnings for this thread.
pub(super) fn open(
    path: &OsStr,
    read_options: Option<&pge_read_options>,
    options: &Options,
) -> Result<Reader> {
    let default = pge_read_options::default();
    let reader = watch::preparing(options, || Reader::open(path, &read_options.unwrap_or(&default).0));
    record_warnings(reader.as_ref().map_or(&[], Reader::remarks));
    reader
}

/// Writes a matrix file, which appears whole or not at all. `format` is a name that `pge_matrix_load` takes,
/// or NULL to follow the ending of `path`, and failing that to write Meataxe64's. Where that cannot hold the field, it is
/// pge's own for a wide one, and else text. A `path` that ends in ".gz" is compressed with gzip.
///
/// Errors: `PGE_ERROR_IO`; `PGE_ERROR_INVALID_ARGUMENT` if the format is unknown or cannot hold the matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_matrix_save(
    a: Option<&pge_matrix>,
    path: *const c_char,
    format: *const c_char,
) -> pge_status {
    // SAFETY: the caller promises the same there.
    unsafe { pge_matrix_save_with(a, path, format, None) }
}

/// `pge_matrix_save` with options for threads, progress and cancelling, which may be NULL.
///
/// Errors: as there, and `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_matrix_save_with(
    a: Option<&pge_matrix>,
    path: *const c_char,
    format: *const c_char,
    o: Option<&pge_options>,
) -> pge_status {
    // SAFETY: the caller gives terminated strings.
    guard(|| unsafe { save(&mut matrix(a, "the matrix")?.stream(), path, format, o) })
}

/// # Safety
/// As for [`text`].
pub(super) unsafe fn save(
    a: &mut dyn RowStream,
    path: *const c_char,
    format: *const c_char,
    o: Option<&pge_options>,
) -> Result<()> {
    // SAFETY: the caller promises what `text` needs.
    let (path, format) = unsafe { (required(text(path), "the path")?, self::format(format)?) };
    let mut file = Destination::create(path)?;
    let format = Format::for_output(path, format).unwrap_or(Format::Meataxe64.or_holding(a.field()));
    with_options(o, |options| format.write_with(a, &mut file, options))?;
    file.commit()
}
