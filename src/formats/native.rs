//! pge's own binary files, which hold any field with its polynomial. `docs/formats.md` gives the layout.

use std::{hash::Hasher, io::Write, ops::Range};

use bytemuck::{cast_slice, cast_slice_mut};
use twox_hash::XxHash3_64;

use super::{
    Format, ReadOptions,
    body::{Body, Opened, Shape},
    codec::{Codec, Holds, Reading},
    outgoing::Outgoing,
    source::Source,
};
use crate::{
    Error, Field, Layout, Matrix, Natural, PendingRows, Result,
    base::fallible::try_resize,
    field::{MAX_LIMBS, order::MAX_BITS},
};

pub(super) const CODEC: Codec = Codec {
    format: Format::Pge,
    name: "pge",
    endings: &["pge"],
    holds: Holds::AnyField,
    may_hold_several: false,
    reading: Reading::Binary { recognises: |start| start.starts_with(&MAGIC[..4]), open },
    write,
    write_selection: None,
};

/// As in PNG, its bytes show whether the file has been treated as text.
const MAGIC: [u8; 8] = *b"\x89PGE\r\n\x1a\n";
const VERSION: u64 = 1;

/// A buffer grows by at least so many bytes at a time.
const CHUNK: usize = 1 << 20;

/// A file, with the checksum of what has been read.
struct Input {
    source: Source,
    offset: u64,
    hasher: XxHash3_64,
}

impl Input {
    fn read(&mut self, buffer: &mut [u8]) -> Result<()> {
        let count = self.source.fill(buffer)?;
        self.offset += count as u64;
        self.hasher.write(&buffer[..count]);
        if count < buffer.len() { Err(self.error("the file ends too early")) } else { Ok(()) }
    }

    fn words(&mut self, count: usize) -> Result<Vec<u64>> {
        let mut words = vec![0; count];
        self.read(cast_slice_mut(&mut words)).map(|()| words)
    }

    fn word(&mut self) -> Result<u64> {
        Ok(self.words(1)?[0])
    }

    /// Reads the checksum of all the bytes before it.
    fn check(&mut self, part: &str) -> Result<()> {
        let expected = self.hasher.finish();
        if self.word()? != expected {
            return Err(
                self.error(format_args!("the checksum of the {part} is wrong, so the file is damaged"))
            );
        }
        Ok(())
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::format(format!("byte {}: {cause}", self.offset))
    }
}

fn open(source: Source, options: &ReadOptions) -> Result<Opened> {
    if !source.preview().starts_with(&MAGIC) {
        return Err(Error::format(
            "byte 0: the file does not start as a pge file does; it may have been copied as text",
        ));
    }
    let (size, mut input) = (source.size, Input { source, offset: 0, hasher: XxHash3_64::new() });
    let (_magic, version) = (input.word()?, input.word()?);
    if version != VERSION {
        return Err(input.error(format_args!("the file has version {version}, and this pge reads {VERSION}")));
    }
    let (rows, cols) = (input.word()?, input.word()?);
    let (degree, limbs) = (input.word()? as usize, input.word()? as usize);
    if !(1..=MAX_BITS).contains(&degree) || !(1..=MAX_LIMBS).contains(&limbs) {
        return Err(input.error("the header is damaged: no field has those sizes"));
    }
    let p = Natural::from_words(&input.words(limbs)?);
    let lower = input.words(degree * limbs)?;
    input.check("header")?;
    let polynomial = Vec::from_iter(lower.chunks(limbs).map(Natural::from_words).chain([Natural::ONE]));
    let field = Field::with_wide_polynomial(&p, &polynomial)
        .map_err(|error| Error::format(format!("header: {error}")))?;
    options.check_agrees(&field)?;
    let shape = Shape::new(field, rows, cols)?;
    shape.check_size(u128::from(rows) * row_bytes(&shape) as u128, size)?;
    Ok((shape, Box::new(input)))
}

fn row_bytes(shape: &Shape) -> usize {
    Layout::tightest(&shape.field).row_bytes(&shape.field, shape.cols)
}

impl Body for Input {
    fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<PendingRows> {
        let (stride, mut bytes) = (row_bytes(shape), Vec::new());
        // The buffer grows with what the file really holds, whatever its header says.
        while bytes.len() < stride.saturating_mul(rows.len()) {
            let start = bytes.len();
            try_resize(&mut bytes, stride.saturating_mul(rows.len()).min(2 * start + CHUNK))?;
            Input::read(self, &mut bytes[start..])?;
        }
        let Shape { field, cols, .. } = shape.clone();
        Ok(PendingRows::new(move || Matrix::from_band(&field, rows, cols, &bytes, stride)))
    }

    fn finish(&mut self, shape: &Shape) -> Result<()> {
        self.check("entries")?;
        if self.source.fill(&mut [0])? > 0 { Err(self.error(shape.surplus())) } else { Ok(()) }
    }
}

fn write(matrix: &mut Outgoing, out: &mut dyn Write) -> Result<()> {
    let (field, p) = (matrix.field(), matrix.field().wide_characteristic());
    let (degree, limbs) = (field.degree(), p.words().len());
    let mut header = vec![u64::from_le_bytes(MAGIC), VERSION];
    header.extend([matrix.rows(), matrix.cols(), degree, limbs].map(|size| size as u64));
    header.extend(p.words());
    // A prime field has the polynomial x.
    let mut lower = vec![0; degree * limbs];
    if degree > 1 {
        lower
            .chunks_mut(limbs)
            .zip(field.wide_polynomial())
            .for_each(|(out, coefficient)| coefficient.write_to(out));
    }
    header.extend(lower);
    header.push(XxHash3_64::oneshot(cast_slice(&header)));

    let mut hasher = XxHash3_64::new();
    let mut put = |bytes: &[u8]| {
        hasher.write(bytes);
        Ok(out.write_all(bytes)?)
    };
    put(cast_slice(&header))?;
    matrix.write_packed(|_| {}, put)?;
    Ok(out.write_all(&hasher.finish().to_le_bytes())?)
}
