//! Reading the input of a run: its fingerprint, and those of its blocks that the run lacks.

use twox_hash::XxHash3_128;

use super::{
    RunDirectory, budget,
    folder::{REPAIR, refusal},
    manifest::another_run,
};
use crate::{
    Error, ErrorKind, Matrix, Options, Result, RowStream, base::units::size, call::Computation, engine::Slot,
    matrix::bands,
};

/// A new run gets all its blocks and then its manifest. An old one is checked against the input.
pub(super) fn read(run: &mut RunDirectory, source: &mut dyn RowStream, options: &Options) -> Result<()> {
    let (files, manifest) = (run.files.clone(), &run.manifest);
    let (folder, chop, old) = (&files.folder, &manifest.chop, manifest.fingerprint);
    folder.sweep(old.is_none())?;
    let (needed, capacity) = (budget::disk_bytes(run), folder.capacity()?);
    let frontier = run.frontier()?;
    if needed > capacity && frontier.pending().next().is_some() {
        let cause = format!(
            "the run needs about {} of disk space, but can have only {}",
            size(needed),
            size(capacity)
        );
        return Err(Error::new(ErrorKind::Io, refusal(folder, cause).to_string()));
    }
    let missing = frontier.missing();
    if old.is_some() && !missing.is_empty() && !folder.exists(REPAIR)? {
        folder.write_whole(REPAIR, b"")?;
        return Err(refusal(folder, "a block is missing; run again to recompute it from the input"));
    }

    let (a, b) = (chop.rows.parts(), chop.cols.parts());
    let (mut hasher, mut staged) = (XxHash3_128::new(), Vec::new());
    Computation::run(options, chop.rows.total() as f64, |computation| {
        for (i, rows) in chop.rows.ranges().enumerate() {
            // The last is the block without columns from which the cleaner grows.
            let blocks = (i * b..).zip(chop.cols.ranges()).chain([(a * b + i, 0..0)]);
            let blocks = blocks.filter(|(slot, _)| missing.binary_search(&(*slot as Slot)).is_ok());
            let mut writers: Vec<_> = blocks
                .map(|(slot, cols)| (files.writer(slot as Slot, rows.len(), cols.len()), cols))
                .collect();
            for band in bands(&manifest.field, rows, chop.cols.total()) {
                computation.advance(band.len() as u64)?;
                let band = Matrix::next_band(source, band.len())?;
                let lines = band.lines();
                if !band.is_empty() {
                    for line in 0..lines.rows() {
                        hasher.write(bytemuck::cast_slice(lines.row(line)));
                    }
                }
                for (writer, cols) in &mut writers {
                    writer.add(&band.col_range(computation.cpu, cols.clone())?)?;
                }
            }
            for (writer, _) in writers {
                staged.push(writer.finish()?);
            }
        }
        Ok(())
    })?;
    let fingerprint = hasher.finish_128();
    if old.is_some_and(|old| old != fingerprint) {
        return Err(refusal(folder, another_run("for a different input of the same shape")));
    }
    folder.publish(staged)?;
    files.delete(&frontier.dead())?;
    folder.delete([REPAIR.into()])?;
    if old.is_none() {
        run.manifest.fingerprint = Some(fingerprint);
        run.manifest.write(folder)?;
    }
    Ok(())
}
