//! Eliminating an input as it is read, and writing parts of the result. Several subcommands do.

use std::{path::Path, slice::IterMut, sync::Mutex, thread};

use pge::{Answer, Options, Request, Result, RowStream};

use crate::{
    outputs::{self, Target},
    parts::Part,
    progress::Progress,
    report::Report,
    run::{Run, plain_options},
};

/// What is known when the outputs have been written.
pub struct Eliminated {
    pub report: Report,
    /// Its matrices may have been deleted.
    pub answer: Answer,
    pub shape: [usize; 2],
}

/// Eliminates the input, computing only what the parts need, and writes each part to its path.
pub fn eliminate(run: &Run, input: &Path, parts: &[(Part, &Path)]) -> Result<Eliminated> {
    let outputs: Vec<_> = parts.iter().filter_map(|(part, _)| part.output()).collect();
    let request = parts.iter().fold(Request::new(&outputs), |request, (part, _)| match part {
        Part::Matrix(_) => request,
        Part::Rows => request.pivot_rows(),
        Part::Cols => request.pivot_cols(),
    });
    eliminate_for(run, input, request, parts)
}

/// The same, for a request that holds those parts and maybe more.
pub fn eliminate_for(
    run: &Run,
    input: &Path,
    request: Request,
    parts: &[(Part, &Path)],
) -> Result<Eliminated> {
    let mut a = run.open(input)?;
    let mut targets = Vec::new();
    for &(part, path) in parts {
        targets.push((part, run.create_like(path, &a)?));
    }
    let answer = run.with_directory(|directory| {
        let answer = match directory {
            Some(directory) => directory.run(&request, &mut a, &run.options)?,
            None => {
                let shapes =
                    targets.iter_mut().map(|(part, target)| (target, part.usual_shape(a.rows(), a.cols())));
                outputs::reserving(shapes.collect(), &run.options, || request.run(&mut a, &run.options))?
            }
        };
        write_all(run, &mut targets, &answer)?;
        outputs::commit(targets.into_iter().map(|(_, target)| target.sink))?;
        Ok(answer)
    })?;
    let report = Report::about(&a).fact("rank", answer.rank());
    Ok(Eliminated { report, answer, shape: [a.rows(), a.cols()] })
}

/// Writes the outputs side by side, since each file takes its bytes from one thread.
fn write_all(run: &Run, targets: &mut [(Part, Target)], answer: &Answer) -> Result<()> {
    for (_, target) in targets.iter() {
        run.make_way_for(target);
    }
    // In a trace, each worker has a line of its own, so there the outputs take turns.
    let threads = if run.trace.is_some() { 1 } else { run.options.threads_in_use()? };
    let (helpers, shared) = (threads.min(targets.len()).saturating_sub(1), run.shared);
    let queue = Mutex::new(targets.iter_mut());
    thread::scope(|scope| {
        let help = || write_queued(&queue, answer, &Progress::new(false), &plain_options(shared, None));
        let helpers: Vec<_> =
            (0..helpers).map_while(|_| thread::Builder::new().spawn_scoped(scope, help).ok()).collect();
        let mut result = write_queued(&queue, answer, run.progress, &plain_options(shared, run.trace));
        for helper in helpers {
            result = result.and(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        result
    })
}

/// Takes outputs from the queue and writes them, until none is left.
fn write_queued(
    queue: &Mutex<IterMut<(Part, Target)>>,
    answer: &Answer,
    progress: &Progress,
    options: &Options,
) -> Result<()> {
    while let Some((part, target)) = queue.lock().ok().and_then(|mut queue| queue.next()) {
        match *part {
            Part::Matrix(output) => {
                target.write(&mut progress.watch("writing", answer.stream(output)?), options)?
            }
            Part::Rows => target.write_selection(answer.pivot_rows()?)?,
            Part::Cols => target.write_selection(answer.pivot_cols()?)?,
        }
    }
    Ok(())
}
