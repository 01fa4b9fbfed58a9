//! One value of the plan as a file: a header, and then the rows of a block in checked chunks.

use std::{fs::File, ops::Range, os::unix::fs::FileExt};

use bytemuck::{cast_slice, cast_slice_mut};
use twox_hash::XxHash3_64;

use super::folder::{Folder, REPAIR, Staged, block_name, refusal};
use crate::{
    Error, Field, Matrix, Natural, Result, Selection,
    base::fallible::try_filled,
    chief::{Block, Value},
    engine::Slot,
    kernels::{View, ViewMut},
};

const MAGIC: u64 = u64::from_le_bytes(*b"pgeblock");
const DENSE: u64 = 1;
/// A block whose columns in the header's selection are zero, and are not stored.
const ABBREVIATED: u64 = 2;
const SELECTION: u64 = 3;
/// An element number, as the 64 positions of the selection.
const NUMBER: u64 = 4;

/// The magic number, the kind, the stored rows and columns, and the positions of the selection.
const FIXED_WORDS: usize = 5;

/// A chunk has as few rows as fill this many words.
const CHUNK_WORDS: usize = 512;

/// The words that are read or written at once.
const BATCH_WORDS: usize = 32 << 10;

pub(super) struct Files {
    pub folder: Folder,
    field: Field,
    /// The run's number. It seeds the checksums, so that another run's file fails them.
    id: u64,
}

/// The layout of a file's rows.
#[derive(Clone, Copy)]
struct Body {
    rows: usize,
    cols: usize,
    bits: usize,
    per_row: usize,
    /// The header's checksum, which seeds those of the chunks.
    seed: u64,
}

impl Body {
    fn line_words(&self) -> usize {
        (self.cols * self.bits).div_ceil(64)
    }

    fn row_words(&self) -> usize {
        self.line_words() * self.per_row
    }

    fn chunk_rows(&self) -> usize {
        CHUNK_WORDS.div_ceil(self.row_words())
    }

    /// The words of the chunks that hold this many rows, with their checksums.
    fn words(&self, rows: usize) -> usize {
        if self.cols == 0 { 0 } else { rows * self.row_words() + rows.div_ceil(self.chunk_rows()) }
    }

    fn checksum(&self, first_row: usize, words: &[u64]) -> u64 {
        XxHash3_64::oneshot_with_seed(self.seed.wrapping_add(first_row as u64), cast_slice(words))
    }
}

/// A file that is being written.
pub(super) struct Writer<'a> {
    folder: &'a Folder,
    staged: Staged,
    body: Body,
    /// The rows so far.
    rows: usize,
    /// What is not written yet. It ends with the rows of the chunk in hand.
    pending: Vec<u64>,
}

impl Writer<'_> {
    /// Adds rows.
    pub fn add(&mut self, band: &Matrix) -> Result<()> {
        let (body, mut done) = (self.body, 0);
        while done < band.rows() && body.cols > 0 {
            let in_chunk = self.rows % body.chunk_rows();
            let (count, start) = ((body.chunk_rows() - in_chunk).min(band.rows() - done), self.pending.len());
            self.pending.resize(start + count * body.row_words(), 0);
            ViewMut::new(
                &mut self.pending[start..],
                count * body.per_row,
                body.cols,
                body.bits,
                body.line_words(),
            )
            .copy_from(band.lines().row_range(done * body.per_row..(done + count) * body.per_row));
            (done, self.rows) = (done + count, self.rows + count);
            if in_chunk + count == body.chunk_rows() || self.rows == body.rows {
                let chunk = &self.pending[start - in_chunk * body.row_words()..];
                self.pending.push(body.checksum(self.rows - count - in_chunk, chunk));
                if self.pending.len() >= BATCH_WORDS {
                    self.flush()?;
                }
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        self.folder.append(&mut self.staged, cast_slice(&self.pending))?;
        self.pending.clear();
        Ok(())
    }

    pub fn finish(mut self) -> Result<Staged> {
        self.flush()?;
        self.staged.close();
        Ok(self.staged)
    }
}

/// A file whose header has been checked.
pub(super) struct Opened {
    file: File,
    kind: u64,
    selection: Selection,
    body: Body,
    header_words: usize,
}

impl Opened {
    pub fn rows(&self) -> usize {
        self.body.rows
    }
}

impl Files {
    /// The memory that a [`Writer`] holds, besides one row.
    pub const WRITER_BYTES: u128 = 2 * 8 * BATCH_WORDS as u128;

    pub fn new(folder: Folder, field: &Field, id: u64) -> Self {
        Self { folder, field: field.clone(), id }
    }

    pub fn exists(&self, slot: Slot) -> Result<bool> {
        self.folder.exists(&block_name(slot))
    }

    /// The size of a file that must be there.
    pub fn size(&self, slot: Slot) -> Result<usize> {
        let file = self.folder.open(&block_name(slot))?.ok_or_else(|| self.lost(slot, "missing"))?;
        self.size_of(slot, &file)
    }

    fn size_of(&self, slot: Slot, file: &File) -> Result<usize> {
        Ok(file
            .metadata()
            .map_err(|error| self.folder.failure(&format!("read {}", block_name(slot)), error))?
            .len() as usize)
    }

    pub fn read_ahead(&self, slot: Slot) {
        self.folder.read_ahead(&block_name(slot));
    }

    pub fn delete(&self, slots: &[Slot]) -> Result<()> {
        self.folder.delete(slots.iter().map(|&slot| block_name(slot)))
    }

    fn body(&self, header: &[u64]) -> Body {
        let (bits, per_row) = (self.field.lane_bits(), self.field.lines());
        let seed = XxHash3_64::oneshot_with_seed(self.id, cast_slice(header));
        Body { rows: header[2] as usize, cols: header[3] as usize, bits, per_row, seed }
    }

    fn start(
        &self,
        slot: Slot,
        kind: u64,
        rows: usize,
        cols: usize,
        selection: Option<&Selection>,
    ) -> Writer<'_> {
        let mut pending =
            vec![MAGIC, kind, rows as u64, cols as u64, selection.map_or(0, Selection::total) as u64];
        pending.extend(selection.map_or(&[][..], Selection::words));
        let body = self.body(&pending);
        pending.push(body.seed);
        Writer { folder: &self.folder, staged: self.folder.stage(block_name(slot)), body, rows: 0, pending }
    }

    /// Starts the file of a block whose rows arrive in bands.
    pub fn writer(&self, slot: Slot, rows: usize, cols: usize) -> Writer<'_> {
        self.start(slot, DENSE, rows, cols, None)
    }

    /// Writes a value under a temporary name, or links to the file of a slot with the same value.
    pub fn stage(&self, slot: Slot, value: &Value, twin: Option<Slot>) -> Result<Staged> {
        if let Some(link) = twin.and_then(|twin| self.folder.stage_link(block_name(slot), &block_name(twin)))
        {
            return Ok(link);
        }
        let (kind, matrix, selection) = match value {
            Value::Selection(selection) => {
                return self.start(slot, SELECTION, 0, 0, Some(selection)).finish();
            }
            Value::Number(number) => {
                let bits = Selection::from_words(64 * number.words().len(), number.words().to_vec());
                return self.start(slot, NUMBER, 0, 0, Some(&bits)).finish();
            }
            Value::Block(Block::Dense(matrix)) => (DENSE, matrix, None),
            Value::Block(Block::Abbreviated { stored, known, identity: false }) => {
                (ABBREVIATED, stored, Some(known))
            }
            _ => unreachable!("no other value leaves a task of a run on disk"),
        };
        let mut writer = self.start(slot, kind, matrix.rows(), matrix.cols(), selection);
        writer.add(matrix)?;
        writer.finish()
    }

    /// Reports a file that cannot be used, and arranges for the next run to compute it again.
    pub fn lost(&self, slot: Slot, how: &str) -> Error {
        let arranged = self.folder.write_whole(REPAIR, b"").and_then(|()| self.delete(&[slot]));
        let advice = if arranged.is_ok() {
            "run again to recompute it from the input"
        } else {
            "delete the directory to start again"
        };
        refusal(&self.folder, format_args!("{} is {how}; {advice}", block_name(slot)))
    }

    fn read_words(&self, slot: Slot, file: &File, at: usize, words: &mut [u64]) -> Result<()> {
        file.read_exact_at(cast_slice_mut(words), 8 * at as u64).map_err(|error| match error.kind() {
            std::io::ErrorKind::UnexpectedEof => self.lost(slot, "cut short"),
            _ => self.folder.failure(&format!("read {}", block_name(slot)), error),
        })
    }

    /// The error for a file that is not there.
    pub fn missing(&self, slot: Slot) -> Error {
        let name = block_name(slot);
        refusal(&self.folder, format_args!("{name} is missing: its task has not run, or the file is lost"))
    }

    pub fn open(&self, slot: Slot) -> Result<Opened> {
        self.check_header(slot, self.folder.open(&block_name(slot))?.ok_or_else(|| self.missing(slot))?)
    }

    fn check_header(&self, slot: Slot, file: File) -> Result<Opened> {
        let size = self.size_of(slot, &file)? as u64;
        let mut fixed = [0; FIXED_WORDS];
        self.read_words(slot, &file, 0, &mut fixed)?;
        let [_, kind, _, _, positions] = fixed;
        if positions / 8 > size {
            return Err(self.lost(slot, "damaged"));
        }
        let mut header = try_filled(0, FIXED_WORDS + positions.div_ceil(64) as usize + 1)?;
        self.read_words(slot, &file, 0, &mut header)?;
        let (header_words, checksum) = (header.len(), header.pop());
        let body = self.body(&header);
        if checksum != Some(body.seed) || size != 8 * (header_words + body.words(body.rows)) as u64 {
            return Err(self.lost(slot, "damaged"));
        }
        header.drain(..FIXED_WORDS);
        Ok(Opened {
            file,
            kind,
            selection: Selection::from_words(positions as usize, header),
            body,
            header_words,
        })
    }

    /// Some rows of a block, as it is stored.
    pub fn read_block(&self, slot: Slot, opened: &Opened, rows: Range<usize>) -> Result<Block> {
        let &Opened { ref file, kind, ref selection, body, header_words } = opened;
        let mut stored = Matrix::dirty(&self.field, rows.len(), body.cols)?;
        if !stored.is_empty() {
            let (height, mut lines) = (body.chunk_rows(), stored.lines_mut()?);
            let (start, end) =
                (rows.start / height * height, rows.end.next_multiple_of(height).min(body.rows));
            let batch = (BATCH_WORDS / body.words(height)).max(1) * height;
            let mut buffer = try_filled(0, body.words(batch.min(end - start)))?;
            for first in (start..end).step_by(batch) {
                let words = &mut buffer[..body.words(batch.min(end - first))];
                self.read_words(slot, file, header_words + body.words(first), words)?;
                for (chunk, first) in words.chunks(body.words(height)).zip((first..).step_by(height)) {
                    let (data, checksum) = chunk.split_at(chunk.len() - 1);
                    if checksum != [body.checksum(first, data)] {
                        return Err(self.lost(slot, "damaged"));
                    }
                    let chunk = View::new(
                        data,
                        data.len() / body.line_words(),
                        body.cols,
                        body.bits,
                        body.line_words(),
                    );
                    let lines_from = |base: usize| {
                        (rows.start.max(first) - base) * body.per_row
                            ..(rows.end.min(first + height) - base) * body.per_row
                    };
                    lines
                        .part(lines_from(rows.start), 0..body.cols)
                        .copy_from(chunk.row_range(lines_from(first)));
                }
            }
        }
        Ok(if kind == DENSE {
            Block::Dense(stored)
        } else {
            Block::Abbreviated { stored, known: selection.clone(), identity: false }
        })
    }

    pub fn read(&self, slot: Slot) -> Result<Value> {
        self.read_if_there(slot)?.ok_or_else(|| self.missing(slot))
    }

    pub fn read_if_there(&self, slot: Slot) -> Result<Option<Value>> {
        let Some(file) = self.folder.open(&block_name(slot))? else { return Ok(None) };
        let opened = self.check_header(slot, file)?;
        Ok(Some(match opened.kind {
            SELECTION => Value::Selection(opened.selection),
            NUMBER => Value::Number(Natural::from_words(opened.selection.words())),
            _ => Value::Block(self.read_block(slot, &opened, 0..opened.rows())?),
        }))
    }
}
