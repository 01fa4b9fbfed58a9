//! The definite statements of a file about its field, such as `Mod(2, 7)` or `Field: GF(9)`. They must
//! agree with each other and with the options.

use super::{
    ReadOptions,
    mention::{self, Ring},
    message::quoted,
    options::{flags_of, no_field},
};
use crate::{Error, Field, Natural, Result, field::notation};

/// The most different rings, or polynomials, that are kept.
const MAX_KEPT: usize = 100;

#[derive(PartialEq)]
enum Polynomial {
    Usual,
    Written(String),
    /// Somewhere in this text, as in `GF(8, modulus=x^3+x^2+1)`.
    Within(String),
}

/// Each statement has its line.
#[derive(Default)]
pub(super) struct Declared {
    rings: Vec<(Ring, u64)>,
    polynomials: Vec<(Polynomial, u64)>,
}

pub(super) fn add<T: PartialEq>(list: &mut Vec<(T, u64)>, value: T, line: u64) {
    if list.len() < MAX_KEPT && !list.iter().any(|(other, _)| *other == value) {
        list.push((value, line));
    }
}

fn at_line(line: u64, error: impl std::fmt::Display) -> Error {
    Error::format(format!("line {line}: {error}"))
}

impl Declared {
    pub fn set_ring(&mut self, ring: Ring, line: u64) {
        add(&mut self.rings, ring, line);
    }

    pub fn set_order(&mut self, order: impl Into<Natural>, line: u64) {
        self.set_ring(Ring::Field(order.into()), line);
    }

    pub fn set_modulus(&mut self, modulus: impl Into<Natural>, line: u64) {
        self.set_ring(Ring::Residues(modulus.into()), line);
    }

    /// Without a text, the polynomial is the usual one: Conway's, where that is known.
    pub fn set_polynomial(&mut self, text: Option<&str>, line: u64) {
        add(
            &mut self.polynomials,
            text.map_or(Polynomial::Usual, |text| Polynomial::Written(text.into())),
            line,
        );
    }

    /// Takes in a ring such as `GF(9, 'a')` or `ZZ/7`, and tells whether it names an order or a modulus.
    pub fn read_ring(&mut self, text: &str, line: u64) -> bool {
        let text = mention::normalised(text);
        let rings = mention::rings(&text);
        for ring in &rings {
            self.set_ring(ring.clone(), line);
        }
        if mention::may_hold_polynomial(&text) {
            add(&mut self.polynomials, Polynomial::Within(text), line);
        }
        !rings.is_empty()
    }

    pub fn rings(&self) -> impl Iterator<Item = &Ring> {
        self.rings.iter().map(|(ring, _)| ring)
    }

    pub fn has_polynomial(&self) -> bool {
        !self.polynomials.is_empty()
    }

    pub fn field(&self, options: &ReadOptions) -> Result<Field> {
        self.field_if_any(options)?.ok_or_else(no_field)
    }

    /// The field on which the file and the options agree, unless neither names one.
    pub fn field_if_any(&self, options: &ReadOptions) -> Result<Option<Field>> {
        let Some(field) = self.candidate(options)? else { return Ok(None) };
        if let Some((ring, line)) = self.rings.iter().find(|(ring, _)| !ring.admits(&field)) {
            let advice = match options.field.as_ref().filter(|_| ring.field().is_ok()) {
                Some(field) => format!("; leave out {}", flags_of(field)),
                None => String::new(),
            };
            return Err(Error::invalid(format!("line {line} names {ring}, not {field}{advice}")));
        }
        if field.degree() == 1 { Ok(Some(field)) } else { self.with_polynomial(field, options).map(Some) }
    }

    /// A field of the right order, if there is no conflict.
    fn candidate(&self, options: &ReadOptions) -> Result<Option<Field>> {
        let fits = |field: &&Field| self.rings().all(|ring| ring.admits(field));
        if let Some(field) = options.field.as_ref().or(options.fallback_field.as_ref().filter(fits)) {
            return Ok(Some(field.clone()));
        }
        let named = self.rings.iter().find(|(ring, _)| matches!(ring, Ring::Field(_)));
        let Some(&(ref ring, line)) = named.or(self.rings.first()) else { return Ok(None) };
        let field = ring.field().map_err(|error| at_line(line, error))?;
        // PARI's `Mod(Mod(1, 3)*y, y^2 + 1)` gives the characteristic and the polynomial, but no order.
        if let (Ring::Residues(p), Some((Polynomial::Written(text), _))) = (ring, self.polynomials.first())
            && let Some(coefficients) = notation::coefficients(text, field.any_prime())
        {
            return Field::with_wide_polynomial(p, &coefficients)
                .map(Some)
                .map_err(|error| at_line(line, error));
        }
        Ok(Some(field))
    }

    /// The extension field with the polynomial that the file gives.
    fn with_polynomial(&self, mut field: Field, options: &ReadOptions) -> Result<Field> {
        let mut defined_at = None;
        for (polynomial, line) in &self.polynomials {
            let defined = match polynomial {
                Polynomial::Usual => Field::wide(field.wide_order()),
                Polynomial::Written(text) => Field::with_wide_polynomial_text(field.wide_order(), text),
                Polynomial::Within(text) => match mention::defined_field(text, &field) {
                    Some(defined) => Ok(defined),
                    None if options.fixes_polynomial() => continue,
                    None => {
                        let advice =
                            "gives no polynomial that pge can use; name it with --field and --polynomial";
                        Err(Error::format(format!("{} {advice}", quoted(text))))
                    }
                },
            };
            let defined = defined.map_err(|error| at_line(*line, error))?;
            if defined != field && (options.fixes_polynomial() || defined_at.is_some()) {
                let (theirs, ours) = (defined.polynomial_text(), field.polynomial_text());
                let other = match defined_at {
                    Some(other) => format!("line {other} gives {ours}"),
                    None => format!("{ours} was asked for; leave out --polynomial"),
                };
                return Err(Error::invalid(format!(
                    "line {line} gives the polynomial {theirs}, but {other}"
                )));
            }
            (field, defined_at) = (defined, Some(line));
        }
        Ok(field)
    }
}
