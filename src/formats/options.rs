//! What the reader of a file can be told, where the file itself leaves it open.

use super::Format;
use crate::{Error, Field, Result};

/// What the integers in a text file or a NumPy array stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entries {
    /// Element numbers, from 0 to q - 1. Any other integer is refused.
    Numbers,
    /// Integers, to be reduced modulo the characteristic.
    Integers,
    /// Exponents of x, or in a prime field of the least primitive root, with -1 for zero.
    Powers,
}

/// What the reader of a file needs to be told.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(super) format: Option<Format>,
    /// The format that the file's name stands for. It only settles a doubt.
    pub(super) ending: Option<Format>,
    pub(super) field: Option<Field>,
    /// Whether only the order of `field` was asked for.
    pub(super) is_polynomial_open: bool,
    pub(super) fallback_field: Option<Field>,
    pub(super) entries: Option<Entries>,
    pub(super) object: usize,
    pub(super) skip_lines: Option<usize>,
}

impl ReadOptions {
    /// Takes everything from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// The format, which is otherwise told from the content.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// The field of a file that names none. A file that states another is refused.
    #[must_use]
    pub fn field(self, field: &Field) -> Self {
        Self { field: Some(field.clone()), is_polynomial_open: false, ..self }
    }

    /// The same, except that a file may name another polynomial for a field of this order.
    #[must_use]
    pub fn field_like(self, field: &Field) -> Self {
        Self { field: Some(field.clone()), is_polynomial_open: true, ..self }
    }

    /// The field of a file that names none, where a file that names another is read as it is.
    #[must_use]
    pub fn fallback_field(self, field: &Field) -> Self {
        Self { fallback_field: Some(field.clone()), ..self }
    }

    /// What the integers in a text file stand for, where its format does not say.
    #[must_use]
    pub fn entries(self, entries: Entries) -> Self {
        Self { entries: Some(entries), ..self }
    }

    /// Which of several matrices or permutations in a file to read: 1 for the first. With 0, the
    /// default, the file must hold only one.
    #[must_use]
    pub fn object(self, object: usize) -> Self {
        Self { object, ..self }
    }

    /// The number of lines to drop from the start of a text file. Even 0 says that the first line
    /// of numbers after them is no heading.
    #[must_use]
    pub fn skip_lines(self, lines: usize) -> Self {
        Self { skip_lines: Some(lines), ..self }
    }

    /// The field for a file that names none.
    pub(super) fn given_field(&self) -> Option<&Field> {
        self.field.as_ref().or(self.fallback_field.as_ref())
    }

    /// Whether the polynomial has been asked for, and not the order alone.
    pub(super) fn fixes_polynomial(&self) -> bool {
        self.field.is_some() && !self.is_polynomial_open
    }

    /// The field of a file that names one of this order, or none.
    pub(super) fn settle_field(&self, named: Option<u64>) -> Result<Field> {
        match (&self.field, named) {
            (Some(field), Some(order)) if *field.wide_order() != order => {
                Err(other_field(format_args!("GF({order})"), field))
            }
            (Some(field), Some(order)) if !field.is_conway() => Err(Error::invalid(format!(
                "the file is over GF({order}) with Conway's polynomial, but {field} was asked for; \
                 leave out --polynomial"
            ))),
            (None, Some(order)) => {
                Field::new(order).map_err(|error| Error::format(format!("header: {error}")))
            }
            _ => self.given_field().cloned().ok_or_else(no_field),
        }
    }

    /// Refuses the field of a file, with its polynomial, if another was asked for.
    pub(super) fn check_agrees(&self, own: &Field) -> Result<()> {
        match &self.field {
            Some(field)
                if field.wide_order() != own.wide_order() || self.fixes_polynomial() && field != own =>
            {
                Err(other_field(own, field))
            }
            _ => Ok(()),
        }
    }

    /// The objects before the wanted one.
    pub(super) fn objects_before(&self) -> u64 {
        self.object.saturating_sub(1) as u64
    }

    /// The error for a file with too few objects.
    pub(super) fn no_such_object(&self, count: u64) -> Error {
        Error::invalid(format!("there is no object {} for --object: the file holds {count}", self.object))
    }
}

/// The flags that name a field.
pub(super) fn flags_of(field: &Field) -> &'static str {
    if field.has_usual_polynomial() { "--field" } else { "--field and --polynomial" }
}

fn other_field(own: impl std::fmt::Display, asked: &Field) -> Error {
    Error::invalid(format!(
        "the file is over {own}, but {asked} was asked for; leave out {}",
        flags_of(asked)
    ))
}

pub(super) fn no_field() -> Error {
    Error::invalid("the file names no field; give one with --field")
}

/// The error for a file with several objects, none of them chosen.
pub(super) fn choose_object(found: impl std::fmt::Display) -> Error {
    Error::invalid(format!("{found}; choose one with --object, counting from 1"))
}
