//! The binary files of the C MeatAxe: three 32-bit words, and then rows or images.
//!
//! Up to GF(256), rows are packed as Meataxe64 packs them, but with the first entry of each byte
//! most significant. The build for larger fields stores a 16-bit logarithm for each entry.

use std::{
    io::{BufReader, Read, Write},
    ops::Range,
};

use super::{
    Format, ReadOptions,
    body::{Body, Opened, Shape},
    codec::{Codec, Holds, Reading},
    options::choose_object,
    outgoing::Outgoing,
    powers::{MAX_ORDER, logarithms, powers},
    rows::{read_entries, read_images},
    source::{Source, fill, input_error},
};
use crate::{
    Error, Layout, Matrix, Natural, PendingRows, Result,
    base::fallible::{try_push, try_resize},
    matrix::permutation::Reached,
};

pub(super) const CODEC: Codec = Codec {
    format: Format::MeataxeBinary,
    name: "meataxe-binary",
    endings: &[],
    holds: Holds::ConwayUpTo(MAX_ORDER),
    may_hold_several: true,
    reading: Reading::Binary { recognises, open },
    write,
    write_selection: None,
};

const PERMUTATION: i32 = -1;
const POLYNOMIAL: i32 = -2;
const BIT_STRING: i32 = -3;
const INTEGERS: i32 = -8;

/// The largest field whose entries are packed into bytes.
const MAX_PACKED: u64 = 256;

/// The bytes read at once.
const CHUNK: usize = 128 << 10;

/// No text starts so, except that a byte-order mark of UTF-32 does.
fn recognises(start: &[u8]) -> bool {
    start.first_chunk().is_some_and(|&word| match i32::from_le_bytes(word) {
        kind @ 2..=0x1_0000 => kind != 0xfeff,
        kind => [PERMUTATION, POLYNOMIAL, BIT_STRING, INTEGERS].contains(&kind),
    })
}

struct Input {
    bytes: BufReader<Source>,
    offset: u64,
}

impl Input {
    fn fill(&mut self, buffer: &mut [u8]) -> Result<usize> {
        fill(&mut self.bytes, buffer).inspect(|&count| self.offset += count as u64)
    }

    fn exactly(&mut self, buffer: &mut [u8]) -> Result<()> {
        if self.fill(buffer)? < buffer.len() { Err(self.error(0, "the file ends too early")) } else { Ok(()) }
    }

    fn value<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.exactly(&mut bytes).map(|()| bytes)
    }

    fn pass(&mut self, count: u128) -> Result<()> {
        let mut part = self.bytes.by_ref().take(count.try_into().unwrap_or(u64::MAX));
        let passed = std::io::copy(&mut part, &mut std::io::sink()).map_err(input_error)?;
        self.offset += passed;
        if u128::from(passed) < count { Err(self.error(0, "the file ends too early")) } else { Ok(()) }
    }

    /// An error at the byte that is `back` before the next.
    fn error(&self, back: usize, cause: impl std::fmt::Display) -> Error {
        Error::format(format!("byte {}: {cause}", self.offset - back as u64))
    }

    /// The next header, unless the file ends here.
    fn header(&mut self) -> Result<Option<(i32, u64, u64)>> {
        let mut bytes = [0; 12];
        let count = self.fill(&mut bytes)?;
        match bytemuck::cast::<_, [i32; 3]>(bytes) {
            _ if count == 0 => Ok(None),
            _ if count < 12 => Err(self.error(0, "the file ends inside a header")),
            [POLYNOMIAL | BIT_STRING, ..] => Err(self.error(12, "this is a polynomial or a bit string")),
            [kind, rows @ (0..), cols @ (0..)] if recognises(&bytes) => {
                Ok(Some((kind, rows as u64, cols as u64)))
            }
            _ => Err(self.error(12, "this is not a C MeatAxe header")),
        }
    }
}

/// How the rows are stored.
enum Storage {
    /// Each byte's counterpart in [`Layout::Packed`].
    Packed(Vec<u8>),
    /// The powers of x.
    Logarithms(Vec<u16>),
    Integers,
    /// The images of a permutation, from 0.
    Images(Vec<u32>),
}

fn open(source: Source, options: &ReadOptions) -> Result<Opened> {
    let (size, start) = (source.size, source.preview().to_vec());
    let (mut input, mut passed) = (Input { bytes: BufReader::new(source), offset: 0 }, 0);
    loop {
        let (kind, rows, cols) = input.header()?.ok_or_else(|| options.no_such_object(passed))?;
        // A header of permutations gives their degree and their number.
        let (order, objects, cols) = match kind {
            PERMUTATION => (None, cols, rows),
            INTEGERS => (None, 1, cols),
            order => (Some(order as u64), 1, cols),
        };
        if objects > 1 && options.object == 0 {
            return Err(choose_object(format_args!("byte 8: there are {objects} permutations")));
        }
        let before = (options.objects_before() - passed).min(objects);
        let field = if before < objects {
            options.settle_field(order)?
        } else {
            ReadOptions::new().settle_field(order.or(Some(2)))?
        };
        let shape = Shape::new(field, rows, cols)?;
        // The build for large fields takes small ones too, and then only the size tells. Two small
        // matrices can have that size as well, but the second header would be no logarithms.
        let packed = u128::from(rows) * Layout::Packed.row_bytes(&shape.field, shape.cols) as u128;
        let rest = usize::try_from(12 + packed).ok().and_then(|end| start.get(end..));
        let is_alone = passed == 0 && !rest.is_some_and(|rest| rest.starts_with(&kind.to_le_bytes()));
        let entries = u128::from(rows) * u128::from(cols);
        let has_logarithms =
            order > Some(MAX_PACKED) || is_alone && size.map(u128::from) == Some(12 + 2 * entries);
        let bytes = match kind {
            PERMUTATION => 4 * u128::from(rows),
            INTEGERS => 4 * entries,
            _ if has_logarithms => 2 * entries,
            _ => packed,
        };
        shape.check_size(u128::from(input.offset) + bytes * u128::from(objects), size)?;
        input.pass(bytes * u128::from(before))?;
        passed += before;
        if before < objects {
            let storage = match kind {
                PERMUTATION => Storage::Images(images(&mut input, shape.rows)?),
                INTEGERS => Storage::Integers,
                _ if has_logarithms => Storage::Logarithms(powers(&shape.field)),
                _ => Storage::Packed(reversal(shape.field.order())),
            };
            let (bytes_after, is_one_of_several) =
                (bytes * u128::from(objects - before - 1), options.object > 0);
            return Ok((shape, Box::new(Binary { input, storage, bytes_after, is_one_of_several })));
        }
    }
}

/// For each valid byte, the byte with the same digits to the base q in the opposite order.
fn reversal(q: u64) -> Vec<u8> {
    let digits = MAX_PACKED.ilog(q);
    let reversed = |byte: u64| (0..digits).fold(0, |sum, digit| sum * q + byte / q.pow(digit) % q) as u8;
    (0..q.pow(digits)).map(reversed).collect()
}

/// Images count from 0 since version 2.4 of the C MeatAxe, and from 1 before.
fn images(input: &mut Input, degree: usize) -> Result<Vec<u32>> {
    let mut images = Vec::new();
    for _ in 0..degree {
        try_push(&mut images, u32::from_le_bytes(input.value()?))?;
    }
    let (first, mut reached) = (u32::from(!images.contains(&0)), Reached::new(degree)?);
    for (point, image) in images.iter_mut().enumerate() {
        if !reached.add((*image - first) as usize) {
            let cause = format!("the image {image} does not fit in a permutation of {degree} points");
            return Err(input.error(4 * (degree - point), cause));
        }
        *image -= first;
    }
    Ok(images)
}

struct Binary {
    input: Input,
    storage: Storage,
    /// The bytes of further permutations under the same header.
    bytes_after: u128,
    is_one_of_several: bool,
}

impl Body for Binary {
    fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<PendingRows> {
        let (input, field) = (&mut self.input, &shape.field);
        match &self.storage {
            Storage::Packed(reversal) => {
                let (stride, mut bytes) = (Layout::Packed.row_bytes(field, shape.cols), Vec::new());
                let (offset, reversal, Shape { field, cols, .. }) =
                    (input.offset, reversal.clone(), shape.clone());
                // The buffer grows with what the file really holds, whatever its header says.
                while bytes.len() < stride * rows.len() {
                    let start = bytes.len();
                    try_resize(&mut bytes, (stride * rows.len()).min(2 * start + CHUNK))?;
                    input.exactly(&mut bytes[start..])?;
                }
                Ok(PendingRows::new(move || {
                    for (at, byte) in (offset..).zip(&mut bytes) {
                        let refusal =
                            || Error::format(format!("byte {at}: {byte} packs no elements of {field}"));
                        *byte = *reversal.get(usize::from(*byte)).ok_or_else(refusal)?;
                    }
                    Matrix::from_band(&field, rows, cols, &bytes, stride)
                }))
            }
            Storage::Logarithms(powers) => {
                read_entries(shape, rows, |_, _| match u16::from_le_bytes(input.value()?) {
                    u16::MAX => Ok(Natural::ZERO),
                    log => {
                        powers.get(usize::from(log)).map(|&power| u64::from(power).into()).ok_or_else(|| {
                            input
                                .error(2, format_args!("{log} is not the logarithm of an element of {field}"))
                        })
                    }
                })
            }
            Storage::Integers => read_entries(shape, rows, |_, _| {
                Ok(field.any_prime().reduce_signed(i32::from_le_bytes(input.value()?).into()))
            }),
            Storage::Images(_) => read_images(self, shape, rows),
        }
    }

    fn next_image(&mut self, _: &Shape, row: usize) -> Result<Option<usize>> {
        Ok(if let Storage::Images(images) = &self.storage { Some(images[row] as usize) } else { None })
    }

    fn finish(&mut self, shape: &Shape) -> Result<()> {
        self.input.pass(self.bytes_after)?;
        let (end, mut next) = (self.input.offset, [0; 12]);
        match self.input.fill(&mut next)? {
            0 => Ok(()),
            12 if recognises(&next) && self.is_one_of_several => self.input.bytes.get_mut().drain(),
            12 if recognises(&next) => {
                Err(choose_object(format_args!("byte {end}: a second object starts here")))
            }
            _ => Err(Error::format(format!("byte {end}: {}", shape.surplus()))),
        }
    }
}

fn write(matrix: &mut Outgoing, out: &mut dyn Write) -> Result<()> {
    let (field, rows, cols) = (matrix.field().clone(), matrix.rows(), matrix.cols());
    let (Ok(rows), Ok(cols)) = (i32::try_from(rows), i32::try_from(cols)) else {
        return Err(Error::invalid(format!("the format meataxe-binary cannot hold {rows} x {cols} entries")));
    };
    out.write_all(bytemuck::bytes_of(&[field.order() as i32, rows, cols]))?;
    if field.order() > MAX_PACKED {
        let logarithms = logarithms(&field);
        return matrix.write_runs(out, |run, bytes| {
            bytes.extend(run.numbers.iter().flat_map(|&number| logarithms[number as usize].to_le_bytes()));
        });
    }
    let reversal = reversal(field.order());
    let reverse = |bytes: &mut [u8]| {
        for byte in bytes {
            *byte = reversal[usize::from(*byte)];
        }
    };
    matrix.write_packed(reverse, |bytes| Ok(out.write_all(bytes)?))
}
