//! Reading the input of a run: its fingerprint, and those of its blocks that the run lacks.

use twox_hash::XxHash3_128;

use super::{
    RunDirectory,
    block_file::Files,
    budget,
    folder::{REPAIR, Staged, refusal},
    manifest::another_run,
};
use crate::{
    Error, ErrorKind, Matrix, Options, PendingRows, Result, RowStream,
    base::units::size,
    call::{Computation, Pass},
    chief::Chop,
    context::Context,
    engine::Slot,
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
    if old.is_some() && !missing.is_empty() && !folder.lists(REPAIR)? {
        folder.write_whole(REPAIR, b"")?;
        return Err(refusal(folder, "a block is missing; run again to recompute it from the input"));
    }

    let (fingerprint, staged) = Computation::run(options, chop.rows.total() as f64, |computation| {
        chop_to_files(computation, source, chop, &files, &missing)
    })?;
    if old.is_some_and(|old| old != fingerprint) {
        return Err(refusal(folder, another_run("for a different input of the same shape")));
    }
    folder.publish(staged)?;
    // The blocks must be durable before the manifest says that the run has begun.
    folder.synchronise()?;
    files.delete(&frontier.dead())?;
    if folder.lists(REPAIR)? {
        folder.delete([REPAIR.into()])?;
    }
    if old.is_none() {
        run.manifest.fingerprint = Some(fingerprint);
        run.manifest.write(folder)?;
    }
    Ok(())
}

/// Adds some rows to a fingerprint.
pub(super) fn add_entries(hasher: &mut XxHash3_128, rows: &Matrix) {
    if !rows.is_empty() {
        let lines = rows.lines();
        (0..lines.rows()).for_each(|line| hasher.write(bytemuck::cast_slice(lines.row(line))));
    }
}

/// The fingerprint of the input, and the files of those of its blocks that are `missing`.
fn chop_to_files(
    computation: &Computation,
    source: &mut dyn RowStream,
    chop: &Chop,
    files: &Files,
    missing: &[Slot],
) -> Result<(u128, Vec<Staged>)> {
    let (a, b) = (chop.rows.parts(), chop.cols.parts());
    let (mut hasher, mut staged) = (XxHash3_128::new(), Vec::new());
    let height = computation.band_height(source.field(), source.cols());
    for (i, rows) in chop.rows.ranges().enumerate() {
        // The last is the block without columns from which the cleaner grows.
        let blocks = (i * b..).zip(chop.cols.ranges()).chain([(a * b + i, 0..0)]);
        let blocks: Vec<_> =
            blocks.filter(|(slot, _)| missing.binary_search(&(*slot as Slot)).is_ok()).collect();
        let mut writers: Vec<_> =
            blocks.iter().map(|(slot, cols)| files.writer(*slot as Slot, rows.len(), cols.len())).collect();
        computation.run_pass(Pass {
            names: ["read", "chop", "write"],
            bands: rows.len().div_ceil(height),
            band_bytes: 2 * Matrix::bytes_for(source.field(), height, source.cols()),
            first: |band| Matrix::start_band(source, height.min(rows.len() - band * height)),
            middle: |context: Context, _, rows: PendingRows| {
                let band = rows.finish()?;
                let parts = blocks.iter().map(|(_, cols)| band.col_range(context.cpu, cols.clone()));
                Ok((parts.collect::<Result<Vec<_>>>()?, band))
            },
            last: |_, (parts, band): (Vec<Matrix>, Matrix)| {
                add_entries(&mut hasher, &band);
                for (writer, part) in writers.iter_mut().zip(&parts) {
                    writer.add(part)?;
                }
                computation.advance(band.rows() as u64)
            },
        })?;
        for writer in writers {
            staged.push(writer.finish()?);
        }
    }
    Ok((hasher.finish_128(), staged))
}
