//! Finding rings and polynomials in a text, as programs and people write them.

use std::fmt;

use super::spelling::is_generator;
use crate::{
    Error, Field, Natural, Result,
    field::{
        notation::{self, Monomial, SUPERSCRIPTS, Written},
        order,
    },
};

/// The characters of a line in which rings are looked for.
const MAX_CHARACTERS: usize = 1000;

/// The phrases that stand before the order of a field, with `|` between them.
const BEFORE_ORDER: &str =
    "gf(|gf|over f_|in f_|mathbbf_|𝔽_|𝔽|finitefield(|galoisfield(|field:|field=|field =|field with ";

/// The same, in a line that has the word "field".
const BEFORE_ORDER_OF_FIELD: &str = "of size |of order ";

/// What stands before a modulus.
const BEFORE_MODULUS: &str = "mod |modulo |z/|zz/|zmod(|integers(|integermodring(|residuering(zz,";

/// A field by its order, or the integers by a modulus.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Ring {
    Field(Natural),
    Residues(Natural),
}

impl Ring {
    /// Whether a matrix over this ring can be one over a field.
    pub fn admits(&self, field: &Field) -> bool {
        match self {
            Self::Field(order) => order == field.wide_order(),
            Self::Residues(modulus) => modulus == field.wide_characteristic(),
        }
    }

    pub fn size(&self) -> &Natural {
        let (Self::Field(size) | Self::Residues(size)) = self;
        size
    }

    pub fn is_wide(&self) -> bool {
        self.size().to_u64().is_none()
    }

    pub fn field(&self) -> Result<Field> {
        match self {
            Self::Field(order) => Field::wide(order),
            Self::Residues(modulus) => (Field::wide(modulus).ok().filter(|field| field.degree() == 1))
                .ok_or_else(|| Error::format(format!("{self} are not a field"))),
        }
    }
}

impl fmt::Display for Ring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Field(order) => write!(f, "GF({order})"),
            Self::Residues(modulus) => write!(f, "the integers mod {modulus}"),
        }
    }
}

/// A line in lower case, with `^` for every way to write a power, and without TeX's braces.
pub(super) fn normalised(text: &str) -> String {
    let (mut plain, mut is_raised) = (String::new(), false);
    for c in text.chars().filter(|c| !"{}".contains(*c)) {
        let digit = SUPERSCRIPTS.iter().position(|&raised| raised == c);
        match digit {
            Some(digit) if is_raised => plain.push_str(&digit.to_string()),
            Some(digit) => plain.push_str(&format!("^{digit}")),
            None => plain.extend(c.to_lowercase()),
        }
        is_raised = digit.is_some();
    }
    plain.replace("**", "^")
}

/// What precedes and follows each place where a phrase starts a word.
fn around<'a>(text: &'a str, phrase: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
    let places = text.match_indices(phrase).map(|(at, _)| (&text[..at], &text[at + phrase.len()..]));
    places.filter(|(before, _)| !before.ends_with(|c: char| c.is_alphanumeric() || c == '_'))
}

/// The rings in a [`normalised`] text.
pub(super) fn rings(text: &str) -> Vec<Ring> {
    let text = &text[..text.char_indices().nth(MAX_CHARACTERS).map_or(text.len(), |(end, _)| end)];
    let mut rings = Vec::new();
    let of_field = BEFORE_ORDER_OF_FIELD.split('|').filter(|_| text.contains("field"));
    for phrase in BEFORE_ORDER.split('|').chain(of_field) {
        for (_, after) in around(text, phrase) {
            rings.extend(match order::leading(after, false) {
                // GF(2)[x] is what an extension is made from.
                Some((order, rest)) if rest.starts_with(")[") || rest.starts_with('[') => {
                    Some(Ring::Residues(order))
                }
                _ => order::leading(after, phrase.ends_with('(')).map(|(order, _)| Ring::Field(order)),
            });
        }
    }
    for (before, after) in BEFORE_MODULUS.split('|').flat_map(|phrase| around(text, phrase)) {
        // As in "p = 3 mod 4".
        let is_congruence = before.trim_end_matches([' ', '(']).ends_with(|c: char| c.is_ascii_digit())
            && before.contains(['=', '≡']);
        let modulus =
            order::leading(after, false).filter(|(_, rest)| !is_congruence && !rest.starts_with('x'));
        rings.extend(modulus.map(|(modulus, _)| Ring::Residues(modulus)));
    }
    rings.retain(|ring| *ring.size() > 1);
    rings
}

/// Whether some code is a call that makes a ring, and not one such as `ext<GF(3) | 2>` that only takes it.
pub(super) fn is_ring(code: &str) -> bool {
    let code = normalised(code.trim_start());
    BEFORE_ORDER.split('|').chain(BEFORE_MODULUS.split('|')).any(|phrase| code.starts_with(phrase))
        && !code.contains(").")
}

fn has(text: &str, phrases: &str) -> bool {
    phrases.split('|').any(|phrase| text.contains(phrase))
}

pub(super) fn may_hold_polynomial(text: &str) -> bool {
    let ends_with_name = |base: &str| {
        base.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.').ends_with(char::is_alphabetic)
    };
    text.match_indices('^').any(|(at, _)| ends_with_name(&text[..at])) || announces_polynomial(text)
}

/// Whether a line says that it gives the polynomial of a field.
pub(super) fn announces_polynomial(text: &str) -> bool {
    let start = text.trim_start_matches(|c: char| !c.is_alphabetic());
    let is_key =
        start.starts_with("poly") && start.contains(|c: char| c.is_ascii_digit() || ":=".contains(c));
    let is_of_field = is_key || has(text, "prim|irreducible|defining|field|reduc|conway|gf(|with");
    let is_of_code = has(text, "generator poly|check poly|characteristic poly|goppa poly");
    has(text, "modulus|irreducible:|irreducible =|primitive:")
        || has(text, "poly") && is_of_field && (!is_of_code || has(text, "field generator"))
}

/// The same, or whether it reduces by the polynomial that it has.
pub(super) fn defines_polynomial(text: &str) -> bool {
    announces_polynomial(text) || has(text, "mod |modulo |]/")
}

/// The field of the order of `field` that a text has the polynomial of, if it has just one.
pub(super) fn defined_field(text: &str, field: &Field) -> Option<Field> {
    let has_degree = |found: &Vec<Natural>| found.len() == field.degree() + 1 && found[0] != 0;
    let mut found: Vec<_> = formulas(text).split('|').flat_map(|formula| sides(formula, field)).collect();
    found.retain(has_degree);
    if found.is_empty() && announces_polynomial(text) {
        // It may be given by its value at p.
        let after = text.find("poly").or(text.find("modulus")).map_or("", |at| &text[at..]);
        let numbers = after.split(|c: char| !c.is_ascii_alphanumeric());
        found.extend(numbers.filter_map(|word| notation::coefficients(word, field.any_prime())));
        found.retain(|found| has_degree(found) && found.ends_with(&[Natural::ONE]));
    }
    found.dedup();
    match &found[..] {
        [] if text.contains("conway") => Field::wide(field.wide_order()).ok().filter(Field::is_conway),
        [only] => Field::with_wide_polynomial(field.wide_characteristic(), only).ok(),
        _ => None,
    }
}

/// The text with `|` in place of all that cannot be part of a formula, and `x` for a longer name of a generator.
fn formulas(text: &str) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let end = |belongs: fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        let name = rest[..end(|c| c.is_alphanumeric() || c == '.')].trim_end_matches('.');
        let is_long_name = first.is_alphabetic() && name.chars().count() > 1 && is_generator(name);
        let word = if is_long_name { name } else { &rest[..end(char::is_alphabetic).max(first.len_utf8())] };
        kept.push_str(match word {
            "\\" => "",
            _ if is_long_name => "x",
            _ if word.chars().count() == 1 && (first.is_alphanumeric() || " +-*^=".contains(first)) => word,
            _ => "|",
        });
        rest = &rest[word.len()..];
    }
    kept
}

/// The polynomials in a formula. An equation such as `a^2 = a + 1` gives the difference of its sides.
fn sides(formula: &str, field: &Field) -> Vec<Vec<Natural>> {
    let prime = field.any_prime();
    let mut sides: Vec<_> = formula.split('=').filter_map(|side| Written::parse(side, prime)).collect();
    if let [left, right] = &mut sides[..]
        && left.name.is_some()
        && (left.name == right.name || right.name.is_none() && left.monomials.len() == 1)
    {
        let negative = |term: Monomial| Monomial { coefficient: prime.neg(&term.coefficient), ..term };
        left.monomials.extend(right.monomials.drain(..).map(negative));
    }
    sides.iter().filter_map(|side| side.coefficients(prime)).collect()
}
