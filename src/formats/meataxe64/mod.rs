//! Meataxe64's binary files: a header, a payload in the blocks of `container`, and a trailer.

mod checksum;
mod container;

use std::{io::Write, ops::Range};

use super::{
    Format, ReadOptions,
    body::{Body, Opened, Shape},
    codec::{Codec, Holds, Reading},
    outgoing::Outgoing,
    rows::read_images,
    source::Source,
};
use crate::{Error, Layout, Matrix, PendingRows, Result, Selection};
use container::{Decoder, Encoder};

pub(super) const CODEC: Codec = Codec {
    format: Format::Meataxe64,
    name: "meataxe64",
    endings: &["m64"],
    holds: Holds::ConwayUpTo(u64::MAX),
    may_hold_several: false,
    reading: Reading::Binary { recognises, open },
    write,
    write_selection: Some(write_selection),
};

const MATRIX: u64 = 1;
const BIT_STRING: u64 = 2;
const MAP: u64 = 3;

fn recognises(start: &[u8]) -> bool {
    matches!(start, [1, 0, 0, 0, 0, 0, 0, 0, 1..=5, 0, 0, 0, 0, 0, 0, 0, ..])
}

fn open(source: Source, options: &ReadOptions) -> Result<Opened> {
    if !recognises(source.preview()) {
        return Err(Error::format("byte 0: the file does not start with a Meataxe64 header"));
    }
    let size = source.size;
    let (mut decoder, [kind, order, rows, cols, tensor]) = Decoder::new(source)?;
    let (shape, payload) = match kind {
        MATRIX if tensor == 0 => {
            let shape = Shape::new(options.settle_field(Some(order))?, rows, cols)?;
            let bytes = Layout::Packed.row_bytes(&shape.field, shape.cols);
            (shape, u128::from(rows) * bytes as u128)
        }
        // One row of zeros and ones, after two words that repeat the header.
        BIT_STRING => {
            (Shape::new(options.settle_field(Some(2))?, 1, rows)?, 16 + u128::from(rows.div_ceil(64)) * 8)
        }
        MAP => (Shape::new(options.settle_field(None)?, rows, cols)?, u128::from(rows) * 8),
        _ => {
            return Err(Error::format(
                "byte 8: the file holds a tensor, a polynomial or a sparsified matrix, not a plain matrix",
            ));
        }
    };
    shape.check_size(container::least_size(payload), size)?;
    if kind == BIT_STRING {
        decoder.take(16)?;
    }
    Ok((shape, Box::new(Payload { decoder, kind })))
}

struct Payload {
    decoder: Decoder,
    kind: u64,
}

impl Body for Payload {
    fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<PendingRows> {
        if self.kind == MAP {
            return read_images(self, shape, rows);
        }
        let stride = match self.kind {
            BIT_STRING => shape.cols.div_ceil(64) * 8,
            _ => Layout::Packed.row_bytes(&shape.field, shape.cols),
        };
        let (bytes, Shape { field, cols, .. }) = (self.decoder.take(stride * rows.len())?, shape.clone());
        Ok(PendingRows::new(move || Matrix::from_band(&field, rows, cols, &bytes, stride)))
    }

    fn next_image(&mut self, shape: &Shape, point: usize) -> Result<Option<usize>> {
        if self.kind != MAP {
            return Ok(None);
        }
        let image = u64::from_le_bytes(self.decoder.take(8)?.as_chunks().0[0]);
        if image >= shape.cols as u64 {
            return Err(Error::format(format!(
                "the image {image} of point {point} is not below {}",
                shape.cols
            )));
        }
        Ok(Some(image as usize))
    }

    fn finish(&mut self, _: &Shape) -> Result<()> {
        self.decoder.finish()
    }
}

fn write(matrix: &mut Outgoing, out: &mut dyn Write) -> Result<()> {
    let mut encoder =
        Encoder::new(out, [MATRIX, matrix.field().order(), matrix.rows() as u64, matrix.cols() as u64])?;
    matrix.write_packed(|_| {}, |bytes| encoder.add(bytes))?;
    encoder.finish()
}

fn write_selection(selection: &Selection, out: &mut dyn Write) -> Result<()> {
    let counts = [selection.total() as u64, selection.count() as u64];
    let mut encoder = Encoder::new(out, [BIT_STRING, 1, counts[0], counts[1]])?;
    for words in [&counts, selection.words()] {
        encoder.add(bytemuck::cast_slice(words))?;
    }
    encoder.finish()
}
