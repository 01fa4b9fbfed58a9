//! Finding fields and their polynomials in titles and comments.

use crate::{
    Field,
    field::notation::{self, Monomial, SUPERSCRIPTS, Written},
};

/// The characters of a line that are looked at.
const MAX_CHARACTERS: usize = 1000;

/// What stands before the order of a field.
const BEFORE_ORDER: [&str; 13] = [
    "gf(",
    "gf",
    "over f_",
    "in f_",
    "mathbbf_",
    "𝔽_",
    "𝔽",
    "finitefield(",
    "galoisfield(",
    "field:",
    "field=",
    "field =",
    "field with ",
];

/// The same, in a line that has the word "field".
const BEFORE_ORDER_OF_FIELD: [&str; 2] = ["of size ", "of order "];

/// What stands before a modulus.
const BEFORE_MODULUS: [&str; 8] =
    ["mod ", "modulo ", "z/", "zz/", "zmod(", "integers(", "integermodring(", "residuering(zz,"];

/// A line in lower case, with `^` for every way to write a power, and without TeX's braces.
pub(super) fn normalised(text: &str) -> String {
    let (mut plain, mut is_raised) = (String::new(), false);
    for c in text.chars().take(MAX_CHARACTERS).filter(|c| !"{}".contains(*c)) {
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

pub(super) struct Mentions {
    pub orders: Vec<u64>,
    pub moduli: Vec<u64>,
}

/// What precedes and follows each place where a phrase starts a word.
fn around<'a>(text: &'a str, phrase: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
    let places = text.match_indices(phrase).map(|(at, _)| (&text[..at], &text[at + phrase.len()..]));
    places.filter(|(before, _)| !before.ends_with(|c: char| c.is_alphanumeric() || c == '_'))
}

fn leading_natural(text: &str) -> Option<(u64, &str)> {
    let text = text.trim_start();
    let (digits, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    Some((digits.parse().ok()?, rest))
}

/// The number that starts a text as `9`, `3^2` or `2^61-1`, and what follows it.
fn leading_power(text: &str) -> Option<(u64, &str)> {
    let (base, rest) = leading_natural(text)?;
    let Some(rest) = rest.trim_start().strip_prefix('^') else { return Some((base, rest)) };
    let (exponent, rest) = leading_natural(rest)?;
    let power = u128::from(base).checked_pow(exponent.try_into().ok()?)?;
    let offset = |sign| rest.trim_start().strip_prefix(sign).and_then(leading_natural);
    let (value, rest) = match (offset('+'), offset('-')) {
        (Some((more, rest)), _) => (power.checked_add(more.into())?, rest),
        (_, Some((less, rest))) => (power.checked_sub(less.into())?, rest),
        _ => (power, rest),
    };
    Some((value.try_into().ok()?, rest))
}

pub(super) fn mentions(text: &str) -> Mentions {
    let (mut orders, mut moduli) = (Vec::new(), Vec::new());
    let of_field = BEFORE_ORDER_OF_FIELD.iter().filter(|_| text.contains("field"));
    for phrase in BEFORE_ORDER.iter().chain(of_field) {
        for (order, rest) in around(text, phrase).filter_map(|(_, after)| leading_power(after)) {
            let degree = rest.strip_prefix(',').and_then(leading_natural).filter(|_| phrase.ends_with('('));
            match degree {
                Some((degree, _)) => orders.extend(order.checked_pow(degree.min(64) as u32)),
                // GF(2)[x] is what an extension is made from.
                None if rest.starts_with(")[") || rest.starts_with('[') => moduli.push(order),
                None => orders.push(order),
            }
        }
    }
    for phrase in BEFORE_MODULUS {
        for (before, after) in around(text, phrase) {
            // As in "p = 3 mod 4".
            let is_congruence = before.trim_end_matches([' ', '(']).ends_with(|c: char| c.is_ascii_digit())
                && before.contains(['=', '≡']);
            let modulus = leading_power(after).filter(|(_, rest)| !is_congruence && !rest.starts_with('x'));
            moduli.extend(modulus.map(|(modulus, _)| modulus));
        }
    }
    orders.retain(|&order| order > 1);
    moduli.retain(|&modulus| modulus > 1);
    Mentions { orders, moduli }
}

/// The number after the word "modulus". It is a prime for a prime field, and otherwise a polynomial.
pub(super) fn modulus(text: &str) -> Option<u64> {
    let (_, after) = text.split_once("modulus")?;
    leading_power(after.trim_start_matches([' ', ':', '='])).map(|(modulus, _)| modulus)
}

pub(super) fn may_hold_polynomial(text: &str) -> bool {
    let has_power = text.match_indices('^').any(|(at, _)| text[..at].ends_with(char::is_alphabetic));
    has_power || announces_polynomial(text)
}

/// Whether a line says that it gives the polynomial of a field.
fn announces_polynomial(text: &str) -> bool {
    let start = text.trim_start_matches(|c: char| !c.is_alphabetic());
    let kinds = ["prim", "irreducible", "defining", "field", "reduc", "conway", "gf(", "with"];
    let is_other = ["generator", "check", "characteristic", "goppa"].map(|kind| format!("{kind} poly"));
    let is_other = !text.contains("field generator") && is_other.iter().any(|other| text.contains(other));
    let is_key =
        start.starts_with("poly") && start.contains(|c: char| c.is_ascii_digit() || ":=".contains(c));
    let is_announced = is_key || kinds.iter().any(|kind| text.contains(kind));
    let has_other_key =
        ["modulus", "irreducible:", "irreducible =", "primitive:"].iter().any(|key| text.contains(key));
    has_other_key || text.contains("poly") && is_announced && !is_other
}

/// What a line says about the polynomial of a field.
pub(super) enum Polynomial {
    None,
    Defining(Vec<u64>),
    /// It may be the field's. Without coefficients, one is announced but cannot be read.
    Unclear(Vec<u64>),
}

pub(super) fn polynomial(text: &str, field: &Field) -> Polynomial {
    let has_degree = |found: &Vec<u64>| found.len() == field.degree() + 1;
    let is_announced = announces_polynomial(text);
    let formulas = formulas(text);
    let mut found: Vec<_> = formulas.split('|').flat_map(|formula| sides(formula, field)).collect();
    found.retain(has_degree);
    if is_announced && found.is_empty() {
        let after = text.find("poly").or(text.find("modulus")).map_or("", |at| &text[at..]);
        let numbers = after.split(|c: char| !c.is_ascii_alphanumeric());
        let is_monic = |found: &Vec<u64>| has_degree(found) && found.ends_with(&[1]) && found[0] != 0;
        found.extend(numbers.filter_map(|word| notation::coefficients(word, field.prime())).filter(is_monic));
    }
    found.dedup();
    let defines = is_announced || ["mod ", "modulo ", "]/"].iter().any(|word| text.contains(word));
    match &found[..] {
        [] if is_announced && text.contains("conway") => Field::new(field.order())
            .map_or(Polynomial::None, |conway| Polynomial::Defining(conway.polynomial())),
        [] if !is_announced => Polynomial::None,
        [only] if defines => Polynomial::Defining(only.clone()),
        [only] => Polynomial::Unclear(only.clone()),
        _ => Polynomial::Unclear(Vec::new()),
    }
}

/// The text with `|` in place of all that cannot be part of a formula, and `x` for a Greek name.
fn formulas(text: &str) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let letters = rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len());
        let word = &rest[..letters.max(first.len_utf8())];
        kept.push_str(match word {
            "alpha" | "beta" | "gamma" | "omega" | "theta" | "zeta" => "x",
            _ if word.chars().count() == 1 && (first.is_alphanumeric() || " +-*^=".contains(first)) => word,
            _ => "|",
        });
        rest = &rest[word.len()..];
    }
    kept
}

/// The polynomials in a formula. An equation such as `a^2 = a + 1` gives the difference of its sides.
fn sides(formula: &str, field: &Field) -> Vec<Vec<u64>> {
    let prime = field.prime();
    let mut sides: Vec<_> = formula.split('=').filter_map(|side| Written::parse(side, prime)).collect();
    if let [left, right] = &mut sides[..]
        && left.name.is_some()
        && left.name == right.name
    {
        let negative = |term: Monomial| Monomial { coefficient: prime.neg(term.coefficient), ..term };
        left.monomials.extend(right.monomials.drain(..).map(negative));
    } else if let [left, Written { name: None, monomials }] = &mut sides[..]
        && let [constant] = monomials[..]
        && left.monomials.len() == 1
    {
        left.monomials.push(Monomial { coefficient: prime.neg(constant.coefficient), exponent: 0 });
    }
    let polynomials = sides.iter().filter_map(|side| side.coefficients(prime));
    polynomials.filter(|found| found.first().is_some_and(|&constant| constant != 0)).collect()
}
