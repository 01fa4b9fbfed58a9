//! What a file says about its field in passing, and how that is reconciled with the options.
//!
//! Syntax such as `Mod(2, 7)` or `Field: GF(9)` is *firm*: all of it must agree. Titles and comments
//! are *prose*, which may mention several fields. Then the one in use must be among them.

mod prose;

use super::{
    ReadOptions,
    options::{flags_of, no_field},
    scanner::quoted,
};
use crate::{Error, Field, Result, field::notation};

/// The most lines about polynomials, and the most orders, that are kept.
const MAX_MENTIONS: usize = 1000;

#[derive(Clone)]
struct Said<T> {
    value: T,
    line: u64,
    is_firm: bool,
}

#[derive(Clone, Default)]
pub(super) struct Declared {
    orders: Vec<Said<u64>>,
    moduli: Vec<Said<u64>>,
    /// A polynomial if firm, where none stands for Conway's. Otherwise a line that may hold one.
    polynomials: Vec<Said<Option<String>>>,
}

fn add<T: PartialEq>(list: &mut Vec<Said<T>>, value: T, line: u64, is_firm: bool) {
    let has_room = list.len() <= MAX_MENTIONS;
    if has_room && !list.iter().any(|said| said.value == value && said.is_firm == is_firm) {
        list.push(Said { value, line, is_firm });
    }
}

/// What has been said against a value: anything else that is firm, or prose that never mentions it.
fn objection(list: &[Said<u64>], value: u64) -> Option<&Said<u64>> {
    let is_mentioned = list.iter().any(|said| said.value == value);
    list.iter().find(|said| said.value != value && (said.is_firm || !is_mentioned))
}

/// The value that a list leaves no doubt about.
fn sole(list: &[Said<u64>]) -> Option<&Said<u64>> {
    let firm = list.iter().find(|said| said.is_firm);
    firm.or(list.first().filter(|_| list.len() == 1))
}

fn at_line(line: u64, error: impl std::fmt::Display) -> Error {
    Error::format(format!("line {line}: {error}"))
}

impl Declared {
    pub fn set_order(&mut self, order: u64, line: u64) {
        add(&mut self.orders, order, line, true);
    }

    pub fn set_modulus(&mut self, modulus: u64, line: u64) {
        add(&mut self.moduli, modulus, line, true);
    }

    /// Without a text, the polynomial is Conway's.
    pub fn set_polynomial(&mut self, text: Option<&str>, line: u64) {
        add(&mut self.polynomials, text.map(String::from), line, true);
    }

    /// Takes in a title or a comment.
    pub fn read_prose(&mut self, text: &str, line: u64) {
        self.read(text, line, false);
    }

    /// Takes in a ring such as `GF(9, 'a')` or `ZZ/7`, and tells whether it names an order or a modulus.
    pub fn read_ring(&mut self, text: &str, line: u64) -> bool {
        self.read(text, line, true)
    }

    fn read(&mut self, text: &str, line: u64, is_firm: bool) -> bool {
        let text = prose::normalised(text);
        let prose::Mentions { orders, moduli } = prose::mentions(&text);
        for &order in &orders {
            add(&mut self.orders, order, line, is_firm);
        }
        for &modulus in &moduli {
            add(&mut self.moduli, modulus, line, is_firm);
        }
        if prose::may_hold_polynomial(&text) {
            add(&mut self.polynomials, Some(text), line, false);
        }
        !orders.is_empty() || !moduli.is_empty()
    }

    pub fn field(&self, options: &ReadOptions) -> Result<Field> {
        self.field_if_any(options)?.ok_or_else(no_field)
    }

    /// The field on which the file and the options agree, unless neither names one.
    pub fn field_if_any(&self, options: &ReadOptions) -> Result<Option<Field>> {
        let Some(field) = self.candidate(options)? else { return Ok(None) };
        let said = match objection(&self.orders, field.order()) {
            Some(said) => Some((said, format!("GF({})", said.value))),
            None => objection(&self.moduli, field.characteristic())
                .map(|said| (said, format!("the integers mod {}", said.value))),
        };
        if let Some((Said { line, value, is_firm }, named)) = said {
            let can_obey = Field::new(*value).is_ok() && *value != field.order();
            let mut advice = match options.field.as_ref().filter(|_| can_obey) {
                Some(field) => format!("; leave out {}", flags_of(field)),
                None => String::new(),
            };
            if !is_firm {
                advice += "; if the line is not about this matrix, take it out";
            }
            return Err(Error::invalid(format!("line {line} names {named}, not {field}{advice}")));
        }
        if field.degree() == 1 {
            return self.check_modulus(&field).map(|()| Some(field));
        }
        self.with_polynomial(field, options.field.is_some() && !options.is_polynomial_open).map(Some)
    }

    /// Refuses a prime field if a line gives another modulus.
    fn check_modulus(&self, field: &Field) -> Result<()> {
        for Said { value: text, line, .. } in &self.polynomials {
            if let Some(modulus) =
                text.as_deref().and_then(prose::modulus).filter(|&found| found != field.order())
            {
                return Err(Error::invalid(format!(
                    "line {line} names the modulus {modulus}, not {field}; if the line is not about this matrix, take it out"
                )));
            }
        }
        Ok(())
    }

    /// A field of the right order, if there is no conflict.
    fn candidate(&self, options: &ReadOptions) -> Result<Option<Field>> {
        let fits = |field: &&Field| {
            objection(&self.orders, field.order())
                .or(objection(&self.moduli, field.characteristic()))
                .is_none()
        };
        if let Some(field) = options.field.as_ref().or(options.fallback_field.as_ref().filter(fits)) {
            return Ok(Some(field.clone()));
        }
        if let Some(said) = sole(&self.orders) {
            return Field::new(said.value).map(Some).map_err(|error| at_line(said.line, error));
        }
        let Some(&Said { value: p, line, .. }) = sole(&self.moduli).filter(|_| self.orders.is_empty()) else {
            return Ok(None);
        };
        let prime_field = Field::new(p).ok().filter(|field| field.degree() == 1);
        let prime_field =
            prime_field.ok_or_else(|| at_line(line, format_args!("the integers mod {p} are not a field")))?;
        let firm = self.polynomials.iter().find(|said| said.is_firm).and_then(|said| said.value.as_ref());
        match firm.and_then(|text| notation::coefficients(text, prime_field.prime())) {
            Some(polynomial) => Field::with_polynomial(p, &polynomial).map_err(|error| at_line(line, error)),
            None => Ok(prime_field),
        }
        .map(Some)
    }

    /// The extension field with the polynomial that the file gives. The user's may be `is_fixed`.
    fn with_polynomial(&self, mut field: Field, is_fixed: bool) -> Result<Field> {
        if self.polynomials.len() > MAX_MENTIONS {
            return Err(Error::format(format!("more than {MAX_MENTIONS} lines mention polynomials")));
        }
        let (mut defined_at, mut doubts) = (None, Vec::new());
        for Said { value: text, line, is_firm } in &self.polynomials {
            let defined = match text {
                None => Field::new(field.order()),
                Some(text) if *is_firm => Field::with_polynomial_text(field.order(), text),
                Some(text) => match prose::polynomial(text, &field) {
                    prose::Polynomial::None => continue,
                    prose::Polynomial::Defining(found) => {
                        Field::with_polynomial(field.characteristic(), &found)
                    }
                    prose::Polynomial::Unclear(found) => {
                        doubts.push((line, text, found));
                        continue;
                    }
                },
            };
            let defined = defined.map_err(|error| at_line(*line, error))?;
            if defined != field && (is_fixed || defined_at.is_some()) {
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
        let doubt = doubts.into_iter().find(|(_, _, found)| *found != field.polynomial());
        match doubt.filter(|_| !is_fixed && defined_at.is_none()) {
            Some((line, text, _)) => Err(Error::invalid(format!(
                "line {line}: {} may be about the polynomial of the field; name that with --field and --polynomial",
                quoted(text)
            ))),
            None => Ok(field),
        }
    }
}
