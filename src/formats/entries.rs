//! From the integers in a text file to element numbers.

use super::{
    Entries,
    number::Integer,
    scanner::{Scanner, located, quoted},
};
use crate::{Error, Field, Result};

/// How integers become elements of a field.
pub(super) struct Rule {
    field: Field,
    /// Without one, only integers that are no other element's number are taken.
    meaning: Option<Entries>,
    /// Whether the user has said what they mean, and so needs no advice.
    is_chosen: bool,
    /// The integers from 0 up to this are their own numbers.
    pub plain: u64,
}

impl Rule {
    /// The rule that was `chosen`, or else the `usual` one of the format.
    pub fn new(field: &Field, chosen: Option<Entries>, usual: Option<Entries>) -> Self {
        let meaning = chosen.or(usual);
        let plain = if meaning == Some(Entries::Numbers) { field.order() } else { field.characteristic() };
        Self { field: field.clone(), meaning, is_chosen: chosen.is_some(), plain }
    }

    /// [`Rule::new`] for a format whose integers are reduced if the field is prime.
    pub fn reducing(field: &Field, chosen: Option<Entries>, for_extensions: Option<Entries>) -> Self {
        Self::new(field, chosen, if field.degree() == 1 { Some(Entries::Integers) } else { for_extensions })
    }

    /// The element that some text stands for.
    #[inline]
    pub fn element(&self, text: &[u8]) -> Result<u64> {
        let integer = integer(text)?;
        match (integer.exact().filter(|&number| number < self.plain), self.meaning) {
            (Some(number), _) => Ok(number),
            (None, Some(Entries::Integers)) => Ok(integer.reduce(self.field.prime())),
            (None, None) if integer.is_negative() => Ok(integer.reduce(self.field.prime())),
            (None, _) => Err(self.refusal(text)),
        }
    }

    #[cold]
    fn refusal(&self, text: &[u8]) -> Error {
        let (text, field, p) = (quoted(text), &self.field, self.field.characteristic());
        let no_element = no_element(field);
        match self.meaning {
            Some(_) if self.is_chosen => Error::format(format!("{text} {no_element}")),
            Some(_) => Error::format(format!(
                "{text} {no_element}; to reduce integers mod {p}, use --entries integers"
            )),
            None => Error::invalid(format!(
                "{text} could be an element number of {field} or an integer mod {p}; \
                 say which with --entries numbers or --entries integers"
            )),
        }
    }

    /// Reads the element that starts here, in a format that has only blanks between them.
    #[inline]
    pub fn read(&self, scanner: &mut Scanner) -> Result<u64> {
        if let Some(number) = scanner.number_below(self.plain, usize::MAX) {
            return Ok(number);
        }
        scanner.read_word(b"")?;
        self.element(scanner.token()).map_err(|error| located(scanner.mark(), error))
    }
}

#[inline]
pub(super) fn integer(text: &[u8]) -> Result<Integer<'_>> {
    Integer::parse(text).map_err(|cause| Error::format(format!("{} {cause}", quoted(text))))
}

pub(super) fn no_element(field: &Field) -> String {
    format!("is not an element of {field}, which are numbered 0 to {}", field.order() - 1)
}
