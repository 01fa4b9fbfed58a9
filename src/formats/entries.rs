//! From the integers in a text file to element numbers.

use std::sync::Arc;

use super::{
    Entries,
    message::{located, quoted},
    number::{Integer, NotInteger, prefixed},
    powers::{self, Powers},
    scanner::Scanner,
};
use crate::{Error, Field, Natural, Result};

/// How integers become elements of a field.
#[derive(Clone)]
pub(super) struct Rule {
    pub field: Field,
    /// Without one, only integers that are no other element's number are taken.
    meaning: Option<Entries>,
    /// Whether the user has said what they mean, and so needs no advice.
    pub is_chosen: bool,
    /// The integers from 0 up to this are their own numbers. In a wide field, so may larger ones be.
    pub plain: u64,
    /// If the integers are exponents of a root that is known.
    powers: Option<Arc<Powers>>,
}

impl Rule {
    /// The rule that was `chosen`, or else the `usual` one of the format.
    pub fn new(field: &Field, chosen: Option<Entries>, usual: Option<Entries>) -> Self {
        let meaning = chosen.or(usual);
        if meaning == Some(Entries::Powers) {
            return Self::of_exponents(field, powers::x(field));
        }
        let plain = own_numbers(field, meaning).saturated();
        Self { field: field.clone(), meaning, is_chosen: chosen.is_some(), plain, powers: None }
    }

    /// The rule for exponents of a root. Without one, it refuses them all.
    pub fn of_exponents(field: &Field, root: Option<Natural>) -> Self {
        let powers = root.map(|root| Arc::new(Powers::of(field, root)));
        Self { field: field.clone(), meaning: Some(Entries::Powers), is_chosen: true, plain: 0, powers }
    }

    /// [`Rule::new`] for a format whose integers are reduced if the field is prime.
    pub fn reducing(field: &Field, chosen: Option<Entries>, for_extensions: Option<Entries>) -> Self {
        Self::new(field, chosen, if field.degree() == 1 { Some(Entries::Integers) } else { for_extensions })
    }

    pub fn has_exponents(&self) -> bool {
        self.meaning == Some(Entries::Powers)
    }

    /// The element that some text stands for.
    #[inline]
    pub fn element(&self, text: &[u8]) -> Result<Natural> {
        if self.has_exponents() {
            let exponent = Integer::parse(text)
                .ok()
                .filter(|exponent| !exponent.is_negative() || exponent.exact().is_some());
            let power = |powers: &Powers| {
                if text == b"-1" { Some(Natural::ZERO) } else { powers.get(&exponent?.size()?) }
            };
            return self.powers.as_deref().and_then(power).ok_or_else(|| self.refusal(text));
        }
        let integer = match Integer::parse(text) {
            Ok(integer) => integer,
            Err(cause) => return self.in_other_base(text, cause),
        };
        match (integer.exact().filter(|&number| number < self.plain), self.meaning) {
            (Some(number), _) => Ok(number.into()),
            (None, Some(Entries::Integers)) => Ok(integer.reduce(self.field.any_prime())),
            (None, None) if integer.is_negative() => Ok(integer.reduce(self.field.any_prime())),
            (None, _) => {
                let is_own =
                    |size: &Natural| !integer.is_negative() && size < own_numbers(&self.field, self.meaning);
                integer.size().filter(is_own).ok_or_else(|| self.refusal(text))
            }
        }
    }

    /// Whoever writes `0x1B` means an element number, unless the field is prime.
    #[cold]
    fn in_other_base(&self, text: &[u8], cause: NotInteger) -> Result<Natural> {
        let number = prefixed(text).ok_or_else(|| not_integer(text, cause))?;
        match self.meaning {
            Some(Entries::Integers) => Ok(self.field.any_prime().reduce(&number)),
            _ if number < *self.field.wide_order() => Ok(number),
            _ => Err(Error::format(format!("{} {}", quoted(text), no_element(&self.field)))),
        }
    }

    /// The element that an integer of a binary file stands for. Its size is below 2^64.
    #[inline(always)]
    pub fn of_integer(&self, integer: i128) -> Result<Natural> {
        let is_plain = (0..self.plain.into()).contains(&integer);
        if is_plain { Ok((integer as u64).into()) } else { self.of_other_integer(integer) }
    }

    fn of_other_integer(&self, integer: i128) -> Result<Natural> {
        let refusal = || self.refusal(integer.to_string().as_bytes());
        match (self.meaning, &self.powers, u64::try_from(integer).map(Natural::from)) {
            (Some(Entries::Integers), ..) => Ok(self.field.any_prime().reduce_signed(integer)),
            (_, Some(_), _) if integer == -1 => Ok(Natural::ZERO),
            (_, Some(powers), Ok(exponent)) => powers.get(&exponent).ok_or_else(refusal),
            (None | Some(Entries::Numbers), _, Ok(size))
                if size < *own_numbers(&self.field, self.meaning) =>
            {
                Ok(size)
            }
            _ => Err(refusal()),
        }
    }

    #[cold]
    fn refusal(&self, text: &[u8]) -> Error {
        let (text, field, p) = (quoted(text), &self.field, self.field.wide_characteristic());
        let no_element = no_element(field);
        match self.meaning {
            Some(Entries::Powers) if self.powers.is_none() => Error::invalid(format!(
                "pge knows no primitive root of {field}, so the entries cannot be exponents"
            )),
            Some(Entries::Powers) => Error::format(format!("{text} is not an exponent, nor -1 for zero")),
            None if field.degree() == 1 => Error::format(format!(
                "{text} {no_element}, and a larger field is mentioned too; give --field"
            )),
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
    pub fn read(&self, scanner: &mut Scanner) -> Result<Natural> {
        if let Some(number) = scanner.number_below(self.plain, usize::MAX) {
            return Ok(number.into());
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
    format!("is not an element of {field}, which are {}", field.numbering())
}

/// The integers below this are their own numbers, if they are not exponents.
fn own_numbers(field: &Field, meaning: Option<Entries>) -> &Natural {
    if meaning == Some(Entries::Numbers) { field.wide_order() } else { field.wide_characteristic() }
}
