//! The manifest: what a run directory is a run of.

use std::{
    hash::{BuildHasher, RandomState},
    io::Read,
};

use twox_hash::XxHash3_64;

use super::folder::{Folder, MANIFEST, refusal};
use crate::{
    Field, Matrix, Natural, Result,
    chief::{Chop, Goal},
    matrix::Cuts,
};

/// The version fixes the files, and also the numbering of the plan's slots. A run has the least that serves:
/// a determinant needs the second, and a wide field the third.
const VERSION: u32 = 3;
const TITLE: &str = "pge run directory, version ";
const OUTPUTS: [&str; 4] = ["multiplier", "cleaner", "remnant", "determinant"];

pub(super) struct Manifest {
    pub id: u64,
    pub field: Field,
    pub chop: Chop,
    pub goal: Goal,
    /// The hash of the input's entries. A new run has none until they are read.
    pub fingerprint: Option<u128>,
}

fn wanted(goal: Goal) -> [bool; 4] {
    [goal.multiplier, goal.cleaner, goal.remnant, goal.minor]
}

fn join(words: impl IntoIterator<Item = impl ToString>) -> String {
    words.into_iter().map(|word| format!(" {}", word.to_string())).collect()
}

fn checksum_line(body: &str) -> String {
    format!("checksum {:016x}\n", XxHash3_64::oneshot(body.as_bytes()))
}

impl Manifest {
    pub fn new(field: &Field, chop: Chop, goal: Goal) -> Self {
        let id = RandomState::new().hash_one((std::process::id(), std::time::SystemTime::now()));
        Self { id, field: field.clone(), chop, goal, fingerprint: None }
    }

    pub fn write(&self, folder: &Folder) -> Result<()> {
        let sizes = |cuts: &Cuts| join(cuts.ranges().map(|range| range.len()));
        let version = if self.field.is_wide() { VERSION } else { 1 + u32::from(self.goal.minor) };
        let body = format!(
            "{TITLE}{version}\nid {:016x}\ncharacteristic {}\npolynomial{}\nrows{}\ncols{}\noutputs{}\nfingerprint {:032x}\n",
            self.id,
            self.field.wide_characteristic(),
            join(self.field.wide_polynomial()),
            sizes(&self.chop.rows),
            sizes(&self.chop.cols),
            join(
                OUTPUTS
                    .into_iter()
                    .zip(wanted(self.goal))
                    .filter_map(|(name, wanted)| wanted.then_some(name))
            ),
            self.fingerprint.expect("the input has been read"),
        );
        folder.write_whole(MANIFEST, [body.clone(), checksum_line(&body)].concat().as_bytes())
    }

    /// The manifest of a directory, if it has one.
    pub fn read(folder: &Folder) -> Result<Option<Self>> {
        let file = if folder.lists(MANIFEST)? { folder.open(MANIFEST)? } else { None };
        let Some(file) = file else { return Ok(None) };
        let mut bytes = Vec::new();
        file.take(1 << 20)
            .read_to_end(&mut bytes)
            .map_err(|error| folder.failure("read the manifest", error))?;
        let text = String::from_utf8_lossy(&bytes);
        let version = text.lines().next().and_then(|line| line.strip_prefix(TITLE)?.parse::<u32>().ok());
        if let Some(version) = version.filter(|&version| version > VERSION) {
            return Err(refusal(
                folder,
                format_args!("it has version {version}, and this pge reads up to {VERSION}; use a newer pge"),
            ));
        }
        let damaged =
            || refusal(folder, format_args!("{MANIFEST} is damaged; delete the directory to start again"));
        version.and_then(|_| Self::parse(&text)).map(Some).ok_or_else(damaged)
    }

    fn parse(text: &str) -> Option<Self> {
        let (body, last) = text.split_at(text.rfind("checksum ")?);
        let value = |key: &str| {
            body.lines()
                .find_map(|line| line.strip_prefix(key))
                .map(str::trim)
                .filter(|_| last == checksum_line(body))
        };
        let numbers = |key: &str| {
            value(key)?.split(' ').map(|word| word.parse().ok()).collect::<Option<Vec<Natural>>>()
        };
        let cuts = |key: &str| {
            let sizes = numbers(key)?.into_iter().map(|size| size.saturated() as usize);
            (sizes.clone().fold(0, usize::saturating_add) <= Matrix::MAX_SIDE)
                .then(|| Cuts::from_sizes(sizes))
        };
        let outputs = value("outputs")?;
        let [multiplier, cleaner, remnant, minor] = OUTPUTS.map(|name| outputs.contains(name));
        Some(Self {
            id: u64::from_str_radix(value("id")?, 16).ok()?,
            field: Field::with_wide_polynomial(
                &value("characteristic")?.parse().ok()?,
                &numbers("polynomial")?,
            )
            .ok()?,
            chop: Some(Chop { rows: cuts("rows")?, cols: cuts("cols")? }).filter(Chop::is_plannable)?,
            goal: Goal { multiplier, cleaner, remnant, minor },
            fingerprint: Some(u128::from_str_radix(value("fingerprint")?, 16).ok()?),
        })
    }

    /// This manifest if its run serves the given one, as far as can be told before reading the
    /// input. Otherwise the reason why not.
    pub fn check_same(
        self,
        field: &Field,
        rows: usize,
        cols: usize,
        goal: Goal,
        block_size: usize,
    ) -> std::result::Result<Self, String> {
        let (own_rows, own_cols) = (self.chop.rows.total(), self.chop.cols.total());
        let lacking = (0..OUTPUTS.len()).find(|&i| wanted(goal)[i] && !wanted(self.goal)[i]);
        let cause = if (&self.field, own_rows, own_cols) != (field, rows, cols) {
            format!("for a different input, {own_rows} x {own_cols} over {}", self.field)
        } else if let Some(i) = lacking {
            format!("that does not compute the {}", OUTPUTS[i])
        } else if block_size != 0
            && rows.min(cols) > 0
            && Chop::with_size(rows, cols, block_size).ok().as_ref() != Some(&self.chop)
        {
            format!(
                "with a block size of {}",
                self.chop.rows.range(0).len().max(self.chop.cols.range(0).len())
            )
        } else {
            return Ok(self);
        };
        Err(another_run(&cause))
    }
}

pub(super) fn another_run(cause: &str) -> String {
    format!("it holds a run {cause}; finish that run, or delete the directory")
}
