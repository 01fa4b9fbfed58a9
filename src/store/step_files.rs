//! The files of a run in several steps: one with a sparse phase, which has a run for each remainder, or a chop.

use std::{fs, io::Read, path::PathBuf};

use twox_hash::{XxHash3_64, XxHash3_128};

use super::{
    folder::{Folder, refusal},
    input::add_entries,
    manifest::another_run,
};
use crate::{
    Natural, Result,
    base::fallible::{try_collect, try_with_capacity},
    matrix::{Held, Shape},
    sparse::{Choices, Pivot, STEP_NAMES, Wanted},
};

/// It says what the run is of.
pub(super) const MARKER: &str = "pge.steps";
const TITLE: &str = "pge run in steps, version 1\n";

/// The step that eliminates the whole matrix, once a remainder has shown that the result is too large for the
/// memory.
pub(super) const WHOLE: &str = "whole";

/// The directories for the two eliminations of a homology.
pub(super) const PARTS: [&str; 2] = ["pge-a", "pge-b"];

pub(super) fn steps() -> impl Iterator<Item = &'static str> {
    STEP_NAMES.into_iter().chain([WHOLE])
}

fn run_name(step: &str) -> String {
    format!("pge-{step}")
}

fn pivots_name(step: &str) -> String {
    format!("pge-{step}.pivots")
}

pub(super) fn run_path(folder: &Folder, step: &str) -> PathBuf {
    folder.path().join(run_name(step))
}

pub(super) fn note_name(fingerprint: u128) -> String {
    format!("pge-{fingerprint:032x}.note")
}

pub(super) fn is_note(name: &str) -> bool {
    let digits = name.strip_prefix("pge-").and_then(|rest| rest.strip_suffix(".note"));
    digits
        .and_then(|digits| u128::from_str_radix(digits, 16).ok())
        .is_some_and(|number| note_name(number) == name)
}

pub(super) fn is_own(name: &str) -> bool {
    name == MARKER
        || is_note(name)
        || PARTS.contains(&name)
        || steps().any(|step| name == run_name(step) || name == pivots_name(step))
}

/// What the marker says of a request.
pub(super) fn outputs_of(Wanted { goal, rows, cols }: Wanted) -> Vec<&'static str> {
    let outputs = [(rows, "rows"), (cols, "cols"), (goal.cleaner, "cleaner"), (goal.remnant, "remnant")];
    outputs.into_iter().filter_map(|(wanted, name)| wanted.then_some(name)).collect()
}

/// The text of the marker for some inputs and the names of some outputs.
pub(super) struct Identity(String);

impl Identity {
    pub fn new<'a>(inputs: impl IntoIterator<Item = &'a Held>, outputs: &[&str]) -> Self {
        let outputs = String::from_iter(outputs.iter().flat_map(|name| [" ", name]));
        Self(format!("{TITLE}outputs{outputs}\nfingerprint {:032x}\n", fingerprint("", inputs)))
    }
}

pub(super) fn fingerprint<'a>(label: &str, inputs: impl IntoIterator<Item = &'a Held>) -> u128 {
    let mut hasher = XxHash3_128::new();
    hasher.write(label.as_bytes());
    inputs.into_iter().for_each(|input| add_input(&mut hasher, input));
    hasher.finish_128()
}

fn add_input(hasher: &mut XxHash3_128, input: &Held) {
    let mut add = |words: &[u64]| hasher.write(bytemuck::cast_slice(words));
    let Shape { field, rows, cols } = input.shape();
    add(&[rows as u64, cols as u64]);
    add(field.wide_characteristic().words());
    // Each number takes equally many words, so that no two lists run together alike.
    let mut words = vec![0; field.words()];
    let mut add_number = |key: &[u64], number: &Natural| {
        number.write_to(&mut words);
        add(key);
        add(&words);
    };
    field.wide_polynomial().iter().for_each(|coefficient| add_number(&[], coefficient));
    match input {
        Held::Sparse(a) => a.list().iter().for_each(|entry| add_number(&[entry.key()], &a.triple(entry).2)),
        Held::Dense(a) => add_entries(hasher, a),
    }
}

fn read(folder: &Folder, name: &str) -> Result<Option<Vec<u8>>> {
    let file = if folder.lists(name)? { folder.open(name)? } else { None };
    let Some(mut file) = file else { return Ok(None) };
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes).map_err(|error| folder.failure(&format!("read {name}"), error))?;
    Ok(Some(bytes))
}

/// Writes the marker, or checks the one that is there. A matrix without a sparse phase has no identity.
pub(super) fn mark(folder: &Folder, identity: Option<&Identity>) -> Result<()> {
    match (read(folder, MARKER)?, identity) {
        (None, Some(Identity(text))) => folder.write_whole(MARKER, text.as_bytes()),
        (Some(old), Some(Identity(text))) if old == text.as_bytes() => Ok(()),
        (Some(old), _) if !old.starts_with(TITLE.as_bytes()) => Err(refusal(
            folder,
            format_args!("{MARKER} is damaged, or from a newer pge; use that, or delete the directory"),
        )),
        _ => Err(refusal(folder, another_run("for a different input, or for other outputs or another seed"))),
    }
}

/// Words of 64 bits: the number of cheap pivots, each pivot, and a checksum.
pub(super) fn write_pivots(
    folder: &Folder,
    step: &str,
    Choices { cheap, triangular }: &Choices,
) -> Result<()> {
    let mut words: Vec<u64> = try_with_capacity(cheap.len() + triangular.len() + 2)?;
    words.push(cheap.len() as u64);
    words.extend(
        cheap.iter().chain(triangular).map(|pivot| u64::from(pivot.row) << 32 | u64::from(pivot.col)),
    );
    words.push(XxHash3_64::oneshot(bytemuck::cast_slice(&words)));
    folder.write_whole(&pivots_name(step), bytemuck::cast_slice(&words))
}

pub(super) fn read_pivots(folder: &Folder, step: &str) -> Result<Option<Choices>> {
    let name = pivots_name(step);
    let Some(bytes) = read(folder, &name)? else { return Ok(None) };
    let damaged = || refusal(folder, format_args!("{name} is damaged; delete the directory to start again"));
    let ([count, pivots @ .., checksum], []) = bytes.as_chunks::<8>() else { return Err(damaged()) };
    if XxHash3_64::oneshot(&bytes[..bytes.len() - 8]) != u64::from_le_bytes(*checksum) {
        return Err(damaged());
    }
    let (cheap, triangular) =
        pivots.split_at_checked(u64::from_le_bytes(*count) as usize).ok_or_else(damaged)?;
    let pivot = |word: u64| Pivot { row: (word >> 32) as u32, col: word as u32 };
    let list = |words: &[[u8; 8]]| try_collect(words.iter().map(|&word| pivot(u64::from_le_bytes(word))));
    Ok(Some(Choices { cheap: list(cheap)?, triangular: list(triangular)? }))
}

/// A run goes before its pivots, and the marker goes last.
pub(super) fn delete_all(folder: &Folder) -> Result<()> {
    for step in steps() {
        let path = run_path(folder, step);
        if folder.lists(&run_name(step))? {
            Folder::new(&path)?.clear()?;
            // This fails, as it should, if someone has put something there.
            let _ = fs::remove_dir(path);
        }
    }
    folder.delete(steps().map(pivots_name))?;
    folder.delete(folder.names()?.into_iter().filter(|name| is_note(name)))?;
    folder.delete([MARKER.into()])
}
