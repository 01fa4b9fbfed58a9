//! Entries as people write them in tables and between brackets: integers, `0x1B`, `True`,
//! polynomials in a named generator such as `a^2 + 1`, and PARI's `Mod(2, 7)`.

use std::collections::HashMap;

use super::{
    capacity::Capacity,
    declared::Declared,
    digit_rows::Digits,
    entries::{Rule, integer},
    message::{Mark, located, quoted},
    number::{Integer, NotInteger, decimal, prefixed},
    spelling::{
        has_hexadecimal, is_ellipsis, is_generator, is_hexadecimal, parts_left_out, sage_degree,
        why_no_number,
    },
};
use crate::{
    Error, Natural, Result,
    field::notation::{self, Written},
};

/// The most polynomials whose values are remembered.
const MAX_KNOWN: usize = 1 << 16;

/// The two arguments of a text that is `Mod(a, m)` as a whole.
fn mod_arguments(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix("Mod(")?.strip_suffix(')')?;
    let (mut depth, mut comma) = (0usize, None);
    for (at, byte) in inside.bytes().enumerate() {
        match byte {
            b'(' => depth += 1,
            b')' => depth = depth.checked_sub(1)?,
            b',' if depth == 0 => comma = Some(at),
            _ => {}
        }
    }
    comma.map(|at| (inside[..at].trim(), inside[at + 1..].trim()))
}

/// Notes what the moduli in an entry say about the field.
pub(super) fn declare_moduli(text: &str, line: u64, declared: &mut Declared) {
    if let Some((_, modulus)) = mod_arguments(text).filter(|(_, modulus)| modulus.contains('^')) {
        declared.set_polynomial(Some(modulus), line);
    }
    for call in text.split("Mod(").skip(1) {
        let modulus = call.split_once(')').and_then(|(inside, _)| inside.split_once(','));
        if let Some(modulus) = modulus.and_then(|(_, modulus)| decimal(modulus.trim())) {
            declared.set_modulus(modulus, line);
        }
    }
}

struct Generator {
    name: String,
    mark: Mark,
    /// Whether it has only ever stood alone.
    is_bare: bool,
}

/// Turns the entries of one matrix into elements, and checks that they are in one notation.
pub(super) struct Elements {
    rule: Rule,
    capacities: Vec<Capacity>,
    /// The integers below this need no check, and can go to `plain`.
    pub plain_limit: u64,
    /// The other integers.
    digits: Digits,
    /// The largest element number that was written as an integer.
    largest: Natural,
    generator: Option<Generator>,
    /// The refusal of the first negative integer. It is lifted if the entries prove to be polynomials.
    negative: Option<Error>,
    known: HashMap<Box<[u8]>, Natural>,
}

impl Elements {
    pub fn new(rule: Rule, capacities: Vec<Capacity>) -> Self {
        Self {
            plain_limit: capacities.iter().map(Capacity::largest).fold(rule.plain, u64::min),
            rule,
            capacities,
            digits: Digits::default(),
            largest: Natural::ZERO,
            generator: None,
            negative: None,
            known: HashMap::new(),
        }
    }

    /// Whether the user has said what the integers mean.
    pub fn is_meaning_chosen(&self) -> bool {
        self.rule.is_chosen
    }

    /// Notes an integer that is its own element number.
    #[inline(always)]
    pub fn plain(&mut self, number: Natural) -> Natural {
        match number.to_u64() {
            Some(word) if self.largest >= word => {}
            Some(word) => self.largest = word.into(),
            None => self.largest = self.largest.clone().max(number.clone()),
        }
        number
    }

    /// The element that the text at a mark stands for.
    #[inline]
    pub fn element(&mut self, text: &[u8], mark: Mark) -> Result<Natural> {
        if let Some(number) = plain_digits(text).filter(|&number| number < self.plain_limit) {
            return Ok(self.plain(number.into()));
        }
        match Integer::parse(text) {
            Ok(integer) => self.integer(&integer, text, mark),
            Err(NotInteger::NoNumber) if prefixed(text).is_none() => self.named(text, mark),
            Err(_) => self.rule.element(text),
        }
        .map_err(|error| located(mark, error))
    }

    #[inline]
    fn integer(&mut self, integer: &Integer, text: &[u8], mark: Mark) -> Result<Natural> {
        self.capacities.iter().try_for_each(|capacity| capacity.check(integer, text))?;
        if !self.rule.is_chosen {
            self.check_not_padded(text)?;
            self.digits.add(text);
        }
        match self.rule.element(text) {
            Err(error) if integer.is_negative() && !self.rule.is_chosen => {
                self.negative.get_or_insert(located(mark, error));
                Ok(integer.reduce(self.rule.field.any_prime()))
            }
            element => element.map(|number| self.plain(number)),
        }
    }

    /// Refuses a leading zero where it hints at another base, or at digits without blanks between them.
    #[inline]
    fn check_not_padded(&self, text: &[u8]) -> Result<()> {
        let field = &self.rule.field;
        let is_padded = matches!(text, [b'0', _, ..]) && text.iter().all(u8::is_ascii_digit);
        if !is_padded || field.order() > 10 && field.characteristic() != 2 {
            return Ok(());
        }
        let flag = if field.degree() == 1 { "integers" } else { "numbers" };
        Err(Error::invalid(format!(
            "{} could be decimal, hexadecimal or several digits; write hexadecimal as 0x1B, and put blanks \
             between digits; only if all the entries are decimal, use --entries {flag}",
            quoted(text)
        )))
    }

    fn named(&mut self, bytes: &[u8], mark: Mark) -> Result<Natural> {
        if let Some(number) = self.known.get(bytes) {
            return Ok(number.clone());
        }
        let text = String::from_utf8_lossy(bytes);
        // NumPy's scalars print as `np.int64(7)`.
        let scalar = text.strip_prefix("np.").and_then(|call| call.strip_suffix(')')?.split_once('('));
        let number = match (&*text, scalar) {
            ("True" | "true" | "TRUE" | "np.True_", _) => Natural::ONE,
            // Julia prints a dot for the zeros of a sparse matrix.
            ("False" | "false" | "FALSE" | "np.False_" | "⋅", _) => Natural::ZERO,
            (_, Some((kind, number))) if kind.contains("int") || kind == "float64" => {
                self.rule.element(number.as_bytes()).map(|number| self.plain(number))?
            }
            _ if is_ellipsis(bytes) => return Err(parts_left_out(bytes)),
            _ => self.residue(&text, mark)?,
        };
        if self.known.len() < MAX_KNOWN && bytes.len() < 256 {
            self.known.insert(bytes.into(), number.clone());
        }
        Ok(number)
    }

    /// A polynomial, alone or with its modulus.
    fn residue(&mut self, text: &str, mark: Mark) -> Result<Natural> {
        let Some((value, modulus)) = mod_arguments(text) else { return self.polynomial(text, mark) };
        let field = &self.rule.field;
        let is_integer = modulus.bytes().all(|byte| byte.is_ascii_digit());
        if is_integer && decimal(modulus).as_ref() == Some(field.wide_characteristic()) {
            return Ok(integer(value.as_bytes())?.reduce(field.any_prime()));
        }
        if is_integer
            || field.degree() == 1
            || notation::coefficients(modulus, field.any_prime()) != Some(field.wide_polynomial())
        {
            return Err(Error::format(format!(
                "the modulus of {} does not agree with {field}",
                quoted(text)
            )));
        }
        match Integer::parse(value.as_bytes()) {
            Ok(integer) => Ok(integer.reduce(field.any_prime())),
            Err(_) if mod_arguments(value).is_some_and(|(inner, _)| !inner.contains('(')) => {
                self.residue(value, mark)
            }
            Err(_) => self.polynomial(value, mark),
        }
    }

    fn polynomial(&mut self, text: &str, mark: Mark) -> Result<Natural> {
        let field = self.rule.field.clone();
        let written = Written::parse(text, field.any_prime());
        let Some(Written { name: Some(name), monomials }) =
            written.filter(|written| written.name.is_some_and(is_generator))
        else {
            return Err(Error::format(format!("{} {}", quoted(text), why_no_number(text))));
        };
        self.check_name(name, text)?;
        let generator =
            self.generator.get_or_insert_with(|| Generator { name: name.into(), mark, is_bare: true });
        generator.is_bare &= name == text;
        Ok(field.value_at_x(&monomials))
    }

    /// Refuses a name that cannot stand for x, the root of the field's polynomial.
    fn check_name(&self, name: &str, text: &str) -> Result<()> {
        let field = &self.rule.field;
        let cause = match &self.generator {
            Some(first) if first.name == name => return Ok(()),
            Some(first) => format!("is not a polynomial in {}, as other entries are", quoted(&first.name)),
            None if field.degree() == 1 => format!("is not a number, and {field} has no generator to name"),
            None if sage_degree(name)
                .is_some_and(|degree| degree != field.degree() || !field.is_conway()) =>
            {
                format!("is Sage's name for an element of another field than {field}")
            }
            None if ["i", "I", "j"].contains(&name) && field.polynomial() != [1, 0, 1] => {
                format!(
                    "seems to use a root of -1, but the polynomial of the field is {}",
                    field.polynomial_text()
                )
            }
            None => return Ok(()),
        };
        Err(Error::format(format!("{} {cause}", quoted(text))))
    }

    /// Refuses entries that are only right when seen alone.
    pub fn finish(&mut self) -> Result<()> {
        self.digits.check_not_bits(&self.rule.field)?;
        let Some(Generator { name, mark, .. }) = &self.generator else {
            return self.negative.take().map_or(Ok(()), Err);
        };
        let (largest, p) = (&self.largest, self.rule.field.wide_characteristic());
        if largest < p || self.rule.is_chosen {
            return Ok(());
        }
        let message = format!(
            "among polynomials in {}, the entry {largest} could be an element number or an integer mod {p}; \
             say which with --entries numbers or --entries integers",
            quoted(name)
        );
        Err(located(*mark, Error::invalid(message)))
    }

    /// Refuses a generator that could be a hexadecimal digit, as it may be in a table.
    pub fn check_not_hexadecimal(&self) -> Result<()> {
        let field = &self.rule.field;
        match &self.generator {
            Some(Generator { name, mark, is_bare: true })
                if has_hexadecimal(field) && is_hexadecimal(name) =>
            {
                let message = format!("'{name}' could be a generator or a digit; write {name}^1 or 0x{name}");
                Err(located(*mark, Error::format(message)))
            }
            _ => Ok(()),
        }
    }
}

/// The value of at most 19 digits without a leading zero.
#[inline]
fn plain_digits(text: &[u8]) -> Option<u64> {
    let append = |number: u64, byte: &u8| byte.is_ascii_digit().then(|| 10 * number + u64::from(byte - b'0'));
    match text {
        [b'0'] => Some(0),
        [b'1'..=b'9', ..] if text.len() < 20 => text.iter().try_fold(0, append),
        _ => None,
    }
}
