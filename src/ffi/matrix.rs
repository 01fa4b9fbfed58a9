//! Matrices.

use std::{ffi::c_void, mem::MaybeUninit, ops::Range, ptr::NonNull};

use super::{
    field::pge_field,
    guard::{guard, produce, required, slice},
    options::{pge_options, with_options},
    status::pge_status,
};
use crate::{Error, Layout, Matrix, Result, kernels::Cpu};

/// A dense matrix over a finite field. A side is at most 2^40.
pub struct pge_matrix(pub(super) Matrix);

/// One element number in each `uint8_t`.
pub const PGE_LAYOUT_U8: u32 = 1;
/// One element number in each `uint16_t`.
pub const PGE_LAYOUT_U16: u32 = 2;
/// One element number in each `uint32_t`.
pub const PGE_LAYOUT_U32: u32 = 4;
/// One element number in each `uint64_t`.
pub const PGE_LAYOUT_U64: u32 = 8;
/// One integer in each `int64_t`, to be reduced modulo the characteristic.
pub const PGE_LAYOUT_I64: u32 = 9;
/// Meataxe64's packing, which over GF(2) is also M4RI's and GAP's. A byte holds 8, 5, 4 or 3
/// entries of GF(2), GF(3), GF(4) or GF(5), and 2 up to GF(16), as digits to the base q with the
/// first entry least significant. Larger fields take the narrowest unsigned layout that holds them.
pub const PGE_LAYOUT_PACKED: u32 = 16;
/// Each element number in the `uint64_t` words that `pge_field_describe_wide` gives, the least significant first.
/// It holds every field.
pub const PGE_LAYOUT_WORDS: u32 = 32;
/// The d coefficients of each entry, from the constant on, each in as many such words as the characteristic has. It
/// holds every field.
pub const PGE_LAYOUT_COEFFICIENTS: u32 = 33;

pub(super) fn matrix<'a>(handle: Option<&'a pge_matrix>, name: &str) -> Result<&'a Matrix> {
    Ok(&required(handle, name)?.0)
}

/// The matrices in an array of handles.
///
/// # Safety
/// As for [`slice`].
pub(super) unsafe fn matrices<'a>(
    handles: *const Option<&'a pge_matrix>,
    count: u64,
    name: &str,
) -> Result<Vec<&'a Matrix>> {
    // SAFETY: the caller promises the same.
    let handles = unsafe { slice(handles, count as usize, "the array of matrices") }?;
    handles.iter().map(|&handle| matrix(handle, name)).collect()
}

pub(super) type MatrixOut<'a> = Option<&'a mut MaybeUninit<Box<pge_matrix>>>;

/// Hands out a matrix, if the host has asked for it.
pub(super) fn give_matrix(out: MatrixOut, matrix: Matrix) {
    if let Some(out) = out {
        out.write(Box::new(pge_matrix(matrix)));
    }
}

pub(super) fn matrix_or_null(matrix: Option<Matrix>) -> Option<Box<pge_matrix>> {
    matrix.map(|matrix| Box::new(pge_matrix(matrix)))
}

/// Runs the body of a function whose output is a new matrix.
pub(super) fn produce_matrix(
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
    body: impl FnOnce() -> Result<Matrix>,
) -> pge_status {
    produce(out, || Ok(Box::new(pge_matrix(body()?))))
}

/// Makes a zero matrix. The caller frees it with `pge_matrix_free`. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if a side is above 2^40; `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_matrix_new(
    field: Option<&pge_field>,
    rows: u64,
    cols: u64,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || Matrix::zero(&required(field, "the field")?.0, rows as usize, cols as usize))
}

/// Frees a matrix, or does nothing for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_matrix_free(a: Option<Box<pge_matrix>>) {
    drop(a);
}

/// Gives the numbers of rows and columns. Either output may be NULL, but not `a`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_matrix_shape(
    a: Option<&pge_matrix>,
    rows: Option<&mut MaybeUninit<u64>>,
    cols: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    guard(|| {
        let a = matrix(a, "the matrix")?;
        rows.map(|rows| rows.write(a.rows() as u64));
        cols.map(|cols| cols.write(a.cols() as u64));
        Ok(())
    })
}

/// Rows in the host's memory. Only the rows are ever made into slices, never the gaps.
struct HostRows {
    layout: Layout,
    start: NonNull<u8>,
    stride: usize,
    bytes: usize,
}

// SAFETY: it only computes addresses. Whoever makes slices of them says why that is sound.
unsafe impl Sync for HostRows {}

impl HostRows {
    fn new(
        a: &Matrix,
        first: u64,
        count: u64,
        layout: u32,
        data: *const c_void,
        stride: usize,
    ) -> Result<Self> {
        let layout = match layout {
            PGE_LAYOUT_U8 => Layout::U8,
            PGE_LAYOUT_U16 => Layout::U16,
            PGE_LAYOUT_U32 => Layout::U32,
            PGE_LAYOUT_U64 => Layout::U64,
            PGE_LAYOUT_I64 => Layout::I64,
            PGE_LAYOUT_PACKED => Layout::Packed,
            PGE_LAYOUT_WORDS => Layout::Words,
            PGE_LAYOUT_COEFFICIENTS => Layout::Coefficients,
            _ => return Err(Error::invalid(format!("{layout} is not a layout"))),
        };
        let bytes = a.check_rows(first as usize, count as usize, layout, isize::MAX as usize, stride)?;
        let start = if bytes == 0 || count == 0 {
            NonNull::dangling()
        } else {
            required(NonNull::new(data.cast_mut().cast()), "the data")?
        };
        Ok(Self { layout, start, stride: if bytes == 0 { 0 } else { stride }, bytes })
    }

    fn row(&self, row: usize) -> *mut [u8] {
        std::ptr::slice_from_raw_parts_mut(self.start.as_ptr().wrapping_add(row * self.stride), self.bytes)
    }
}

/// Replaces `count` rows of `a`, from row `first` on, with a copy of the caller's data. Row i starts
/// `i * stride_bytes` bytes into `data`, which needs no alignment, and may be NULL if there are no
/// entries. Bytes between rows are not read, and spare digits in a row's last byte are ignored.
///
/// Errors, after which `a` is unchanged: `PGE_ERROR_BAD_ENTRY`, with the position, for a number of q or
/// more; `PGE_ERROR_INVALID_ARGUMENT` for an unknown layout, rows outside the matrix, or a stride
/// shorter than a row; `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_matrix_set_rows(
    a: Option<&mut pge_matrix>,
    first: u64,
    count: u64,
    layout: u32,
    data: *const c_void,
    stride_bytes: usize,
) -> pge_status {
    // SAFETY: the caller promises the same there.
    unsafe { pge_matrix_set_rows_with(a, first, count, layout, data, stride_bytes, None) }
}

/// `pge_matrix_set_rows` with options, which may be NULL. Both convert megabytes of rows on several threads.
///
/// Errors: as there, and `PGE_ERROR_CANCELLED`, after which `a` is unchanged unless the callback was given 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_matrix_set_rows_with(
    a: Option<&mut pge_matrix>,
    first: u64,
    count: u64,
    layout: u32,
    data: *const c_void,
    stride_bytes: usize,
    o: Option<&pge_options>,
) -> pge_status {
    guard(|| {
        let a = &mut required(a, "the matrix")?.0;
        let host = HostRows::new(a, first, count, layout, data, stride_bytes)?;
        // SAFETY: the caller gives `count` readable rows.
        let source = |row| unsafe { &*host.row(row) };
        let rows = first as usize..(first + count) as usize;
        if o.is_none() && !Matrix::is_bulk(rows.len(), host.bytes) {
            return a.import(Cpu::from_environment()?, rows, host.layout, &source);
        }
        with_options(o, |options| a.import_with(rows, host.layout, &source, options))
    })
}

/// Copies `count` rows of `a`, from row `first` on, into the caller's buffer, laid out as for
/// `pge_matrix_set_rows`. Bytes between rows are not touched. `data` may be NULL if there are no
/// entries.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` as there, and if the layout cannot hold every element of the
/// field. `PGE_LAYOUT_I64` gives residues from 0, and holds only prime fields below 2^63.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_matrix_get_rows(
    a: Option<&pge_matrix>,
    first: u64,
    count: u64,
    layout: u32,
    data: *mut c_void,
    stride_bytes: usize,
) -> pge_status {
    // SAFETY: the caller promises the same there.
    unsafe { pge_matrix_get_rows_with(a, first, count, layout, data, stride_bytes, None) }
}

/// `pge_matrix_get_rows` with options, which may be NULL. Both convert megabytes of rows on several threads.
///
/// Errors: as there, and `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_matrix_get_rows_with(
    a: Option<&pge_matrix>,
    first: u64,
    count: u64,
    layout: u32,
    data: *mut c_void,
    stride_bytes: usize,
    o: Option<&pge_options>,
) -> pge_status {
    guard(|| {
        let a = matrix(a, "the matrix")?;
        let host = HostRows::new(a, first, count, layout, data, stride_bytes)?;
        // SAFETY: the caller gives `count` writable rows, the stride keeps them apart, and each is asked for once.
        let targets = |rows: Range<usize>| rows.map(|row| unsafe { &mut *host.row(row) });
        let rows = first as usize..(first + count) as usize;
        if o.is_none() && !Matrix::is_bulk(rows.len(), host.bytes) {
            return a.export(Cpu::from_environment()?, rows.start, host.layout, &mut targets(0..rows.len()));
        }
        with_options(o, |options| a.export_with(rows, host.layout, targets, options))
    })
}

/// Tells whether two matrices have the same field, shape and entries. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_matrix_equal(
    a: Option<&pge_matrix>,
    b: Option<&pge_matrix>,
    out: Option<&mut MaybeUninit<bool>>,
) -> pge_status {
    produce(out, || Ok(matrix(a, "A")? == matrix(b, "B")?))
}

/// Makes an identity matrix. The caller frees it. No pointer may be NULL.
///
/// Errors: as for `pge_matrix_new`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_matrix_identity(
    field: Option<&pge_field>,
    size: u64,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || Matrix::identity(&required(field, "the field")?.0, size as usize))
}

/// Makes a matrix of independent, uniformly random entries. A seed gives the same matrix on every
/// machine. It is not for cryptographic use. The caller frees the result. No pointer may be NULL.
///
/// Errors: as for `pge_matrix_new`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_matrix_random(
    field: Option<&pge_field>,
    rows: u64,
    cols: u64,
    seed: u64,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    pge_matrix_random_with(field, rows, cols, seed, None, out)
}

/// `pge_matrix_random` with options for threads, progress and cancelling, which may be NULL.
///
/// Errors: as there, and `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_matrix_random_with(
    field: Option<&pge_field>,
    rows: u64,
    cols: u64,
    seed: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || {
        let mut rows =
            crate::random_stream(&required(field, "the field")?.0, rows as usize, cols as usize, seed)?;
        with_options(o, |options| Matrix::from_stream_with(&mut rows, options))
    })
}

/// Makes a copy, which the caller frees. The two share their storage until one is changed, so this
/// costs nothing, and that change can fail for lack of memory. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_matrix_copy(
    a: Option<&pge_matrix>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || matrix(a, "the matrix").cloned())
}

/// Copies the `rows` x `cols` entries from position (`row`, `col`) on. The caller frees the result. No
/// pointer may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if they do not lie within `a`; `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_matrix_submatrix(
    a: Option<&pge_matrix>,
    row: u64,
    col: u64,
    rows: u64,
    cols: u64,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    let range = |first: u64, count: u64| first as usize..first.saturating_add(count) as usize;
    produce_matrix(out, || matrix(a, "the matrix")?.submatrix(range(row, rows), range(col, cols)))
}

/// Gives a new handle for the field of `a`, which the caller frees. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_matrix_field(
    a: Option<&pge_matrix>,
    out: Option<&mut MaybeUninit<Box<pge_field>>>,
) -> pge_status {
    produce(out, || Ok(Box::new(pge_field(matrix(a, "the matrix")?.field().clone()))))
}

/// Gives the element number at a position. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if the position lies outside `a`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_matrix_get_entry(
    a: Option<&pge_matrix>,
    row: u64,
    col: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    produce(out, || matrix(a, "the matrix")?.get(row as usize, col as usize))
}

/// Sets the element number at a position. `a` must not be NULL.
///
/// Errors, after which `a` is unchanged: `PGE_ERROR_BAD_ENTRY`; `PGE_ERROR_INVALID_ARGUMENT` if the
/// position lies outside `a`; `PGE_ERROR_OUT_OF_MEMORY` (see `pge_matrix_copy`).
#[unsafe(no_mangle)]
pub extern "C" fn pge_matrix_set_entry(
    a: Option<&mut pge_matrix>,
    row: u64,
    col: u64,
    number: u64,
) -> pge_status {
    guard(|| required(a, "the matrix")?.0.set(row as usize, col as usize, number))
}
