//! From the integers in a text file to element numbers.

use std::sync::Arc;

use super::{
    Entries,
    message::{located, quoted},
    number::{Integer, NotInteger, natural, prefixed},
    powers::{self, Powers},
    scanner::Scanner,
};
use crate::{Error, Field, Result};

/// How integers become elements of a field.
#[derive(Clone)]
pub(super) struct Rule {
    pub field: Field,
    /// Without one, only integers that are no other element's number are taken.
    meaning: Option<Entries>,
    /// Whether the user has said what they mean, and so needs no advice.
    pub is_chosen: bool,
    /// The integers from 0 up to this are their own numbers.
    pub plain: u64,
    /// If the integers are exponents.
    powers: Option<Arc<Powers>>,
}

impl Rule {
    /// The rule that was `chosen`, or else the `usual` one of the format.
    pub fn new(field: &Field, chosen: Option<Entries>, usual: Option<Entries>) -> Self {
        let meaning = chosen.or(usual);
        if meaning == Some(Entries::Powers) {
            return Self::of_exponents(field, powers::x(field));
        }
        let plain = if meaning == Some(Entries::Numbers) { field.order() } else { field.characteristic() };
        Self { field: field.clone(), meaning, is_chosen: chosen.is_some(), plain, powers: None }
    }

    /// The rule for exponents of a root.
    pub fn of_exponents(field: &Field, root: u64) -> Self {
        let powers = Some(Arc::new(Powers::of(field, root)));
        Self { field: field.clone(), meaning: Some(Entries::Powers), is_chosen: true, plain: 0, powers }
    }

    /// [`Rule::new`] for a format whose integers are reduced if the field is prime.
    pub fn reducing(field: &Field, chosen: Option<Entries>, for_extensions: Option<Entries>) -> Self {
        Self::new(field, chosen, if field.degree() == 1 { Some(Entries::Integers) } else { for_extensions })
    }

    /// The element that some text stands for.
    #[inline]
    pub fn element(&self, text: &[u8]) -> Result<u64> {
        if let Some(powers) = &self.powers {
            let power =
                if text == b"-1" { Some(0) } else { natural(text).map(|exponent| powers.get(exponent)) };
            return power.ok_or_else(|| self.refusal(text));
        }
        let integer = match Integer::parse(text) {
            Ok(integer) => integer,
            Err(cause) => return self.in_other_base(text, cause),
        };
        match (integer.exact().filter(|&number| number < self.plain), self.meaning) {
            (Some(number), _) => Ok(number),
            (None, Some(Entries::Integers)) => Ok(integer.reduce(self.field.prime())),
            (None, None) if integer.is_negative() => Ok(integer.reduce(self.field.prime())),
            (None, _) => Err(self.refusal(text)),
        }
    }

    /// Whoever writes `0x1B` means an element number, unless the field is prime.
    #[cold]
    fn in_other_base(&self, text: &[u8], cause: NotInteger) -> Result<u64> {
        let number = prefixed(text).ok_or_else(|| not_integer(text, cause))?;
        match self.meaning {
            Some(Entries::Integers) => Ok(self.field.prime().reduce(number)),
            _ if number < self.field.order() => Ok(number),
            _ => Err(Error::format(format!("{} {}", quoted(text), no_element(&self.field)))),
        }
    }

    /// The element that an integer of a binary file stands for.
    #[inline]
    pub fn of_integer(&self, integer: i128) -> Result<u64> {
        let (prime, size) = (self.field.prime(), integer.unsigned_abs() as u64);
        match (self.meaning, &self.powers) {
            _ if (0..self.plain.into()).contains(&integer) => Ok(size),
            (Some(Entries::Integers), _) if integer < 0 => Ok(prime.neg(prime.reduce(size))),
            (Some(Entries::Integers), _) => Ok(prime.reduce(size)),
            (_, Some(_)) if integer == -1 => Ok(0),
            (_, Some(powers)) if integer >= 0 => Ok(powers.get(size)),
            _ => Err(self.refusal(integer.to_string().as_bytes())),
        }
    }

    #[cold]
    fn refusal(&self, text: &[u8]) -> Error {
        let (text, field, p) = (quoted(text), &self.field, self.field.characteristic());
        let no_element = no_element(field);
        match self.meaning {
            Some(Entries::Powers) => Error::format(format!("{text} is not an exponent, nor -1 for zero")),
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
    Integer::parse(text).map_err(|cause| not_integer(text, cause))
}

fn not_integer(text: &[u8], cause: NotInteger) -> Error {
    Error::format(format!("{} {cause}", quoted(text)))
}

pub(super) fn no_element(field: &Field) -> String {
    format!("is not an element of {field}, which are numbered 0 to {}", field.order() - 1)
}
