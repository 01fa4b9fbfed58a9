//! Between GAP's notation for elements and their numbers.
//!
//! `Z(q)` is x. Conway polynomials fit together, so `Z(r)` for a subfield is x^((q-1)/(r-1)).

use super::syntax::{Expression, Factor, Order};
use crate::{
    Error, Field, Natural, Result,
    field::order,
    formats::{
        entries::{Rule, integer},
        number::{push_decimal, push_number},
        powers::{self, MAX_ORDER, logarithms, powers},
    },
};

pub(super) struct Evaluator {
    field: Field,
    /// For a list of plain integers, which is how Python writes a matrix too.
    plain: Option<Rule>,
    /// The powers of x, in a small field.
    powers: Vec<u16>,
    /// `Z(order)` for the subfields seen, in a large one.
    roots: Vec<(Order, Natural)>,
}

impl Evaluator {
    pub fn new(field: &Field, plain: Option<Rule>) -> Self {
        let powers = if field.order() <= MAX_ORDER && plain.is_none() { powers(field) } else { Vec::new() };
        Self { field: field.clone(), plain, powers, roots: Vec::new() }
    }

    /// The value of an entry.
    pub fn entry(&mut self, factors: &Expression) -> Result<Natural> {
        let Some(rule) = &self.plain else { return self.value(factors) };
        let (sign, integer) = match &factors[..] {
            [Factor::Minus, integer] => ("-", integer),
            [integer] => ("", integer),
            _ => return self.value(factors),
        };
        let text = match integer {
            &Factor::Small(number) if number < rule.plain && sign.is_empty() => return Ok(number.into()),
            Factor::Small(number) => format!("{sign}{number}"),
            Factor::Integer(text) => format!("{sign}{}", String::from_utf8_lossy(text)),
            _ => return self.value(factors),
        };
        rule.element(text.as_bytes())
    }

    /// The value of an expression, in which integers are multiples of 1. Without factors it is 1.
    pub fn value(&mut self, factors: &Expression) -> Result<Natural> {
        if let [only] = &factors[..] {
            return self.factor(only, false);
        }
        let mut sum = Natural::ZERO;
        for term in factors.split(|factor| *factor == Factor::Plus) {
            let mut product = Natural::ONE;
            for factor in term {
                let factor = self.factor(factor, product == 0)?;
                product = self.mul(&product, &factor);
            }
            sum = if sum == 0 { product } else { self.field.add(&sum, &product) };
        }
        Ok(sum)
    }

    pub fn mul(&self, a: &Natural, b: &Natural) -> Natural {
        let (small, large) = (a.min(b), a.max(b));
        match small.saturated() {
            0 => Natural::ZERO,
            1 => large.clone(),
            scalar if !self.field.is_wide() && scalar < self.field.characteristic() => {
                let (ring, prime) = (self.field.ring(), self.field.prime());
                ring.number(ring.digits(large.word()).map(|digit| prime.mul(scalar, digit))).into()
            }
            _ => self.field.mul(a, b),
        }
    }

    /// The value of a factor, which does not matter if it follows a zero.
    fn factor(&mut self, factor: &Factor, follows_zero: bool) -> Result<Natural> {
        let prime = self.field.any_prime();
        match factor {
            &Factor::Small(integer) => Ok(prime.reduce(&integer.into())),
            Factor::Multiple(_, integer) => Ok(prime.reduce(integer)),
            Factor::Integer(text) => Ok(integer(text)?.reduce(prime)),
            Factor::Power(order, exponent) => self.power(order, if follows_zero { 0 } else { *exponent }),
            Factor::Minus | Factor::Plus => Ok(self.field.minus_one()),
        }
    }

    /// The survey has found that the field holds the one of this order.
    fn power(&mut self, order: &Order, exponent: i128) -> Result<Natural> {
        if exponent == 0 {
            return Ok(Natural::ONE);
        }
        if let Some(units) = order.to_u64().map(|order| order - 1).filter(|_| !self.powers.is_empty()) {
            let exponent = u64::try_from(exponent)
                .ok()
                .filter(|&exponent| exponent < units)
                .unwrap_or_else(|| exponent.rem_euclid(units.into()) as u64);
            let step = self.powers.len() as u64 / units;
            return Ok(u64::from(self.powers[(step * exponent) as usize]).into());
        }
        let (root, size) = (self.root(order)?, exponent.unsigned_abs() as u64);
        let field = &self.field;
        // The first powers of x have the powers of p as their numbers.
        let is_basic = root == *field.wide_characteristic() && size < field.degree() as u64;
        let power = is_basic
            .then(|| order::checked_power(&root, size))
            .flatten()
            .unwrap_or_else(|| field.pow(&root, &size.into()));
        Ok(if exponent < 0 { field.inv(&power) } else { power })
    }

    /// `Z(order)`.
    fn root(&mut self, order: &Order) -> Result<Natural> {
        if let Some((_, root)) = self.roots.iter().find(|(known, _)| known == order) {
            return Ok(root.clone());
        }
        let unknown =
            || Error::format(format!("pge does not know the primitive root Z({order}); write ZmodpZObj"));
        let x = powers::x(&self.field).ok_or_else(unknown)?;
        let step = (self.field.wide_order().to_big() - 1u32) / (order.to_big() - 1u32);
        let root = self.field.pow(&x, &Natural::from_big(&step));
        self.roots.push((order.clone(), root.clone()));
        Ok(root)
    }
}

/// Writes elements as GAP prints them, except that a constant term of a large field is an integer
/// times `Z(p)^0`, which needs no discrete logarithm.
pub(super) struct Printer {
    field: Field,
    zero: String,
    /// In a small field: the logarithms, and each subfield's generator with its own, smallest first.
    logarithms: Vec<u16>,
    subfields: Vec<(String, u32)>,
    /// In a large field: its 1, and x.
    one: String,
    x: String,
}

impl Printer {
    pub fn new(field: &Field) -> Self {
        let (p, q, degree) = (field.characteristic(), field.order(), field.degree() as u32);
        let subfield = |d: u32| {
            (
                if d == 1 { format!("Z({p})") } else { format!("Z({p}^{d})") },
                ((q - 1) / (p.pow(d) - 1)) as u32,
            )
        };
        Self {
            field: field.clone(),
            zero: format!("0*Z({p})"),
            logarithms: if q <= MAX_ORDER { logarithms(field) } else { Vec::new() },
            subfields: (1..=degree)
                .filter(|&d| q <= MAX_ORDER && degree.is_multiple_of(d))
                .map(subfield)
                .collect(),
            one: format!("Z({p})^0"),
            x: format!("Z({p},{degree})"),
        }
    }

    pub fn push(&self, text: &mut Vec<u8>, number: &Natural) {
        let log = self.logarithms.get(number.saturated() as usize).map(|&log| u32::from(log));
        let subfield = log.and_then(|log| self.subfields.iter().find(|(_, step)| log.is_multiple_of(*step)));
        if self.field.degree() == 1 && log.is_none() {
            text.extend(b"ZmodpZObj(");
            push_number(text, number.words());
            text.push(b',');
            push_number(text, self.field.wide_order().words());
            text.push(b')');
        } else if *number == 0 {
            text.extend(self.zero.bytes());
        } else if let (Some(log), Some((generator, step))) = (log, subfield) {
            push_term(text, 1, generator, (log / step).into());
        } else {
            // Conway's polynomials are known only for small primes.
            let digits = self.field.digits(number).into_iter().map(|digit| digit.word());
            for (digit, exponent) in digits.zip(0..).filter(|&(digit, _)| digit != 0) {
                push_term(text, digit, if exponent == 0 { &self.one } else { &self.x }, exponent.max(1));
                text.push(b'+');
            }
            text.pop();
        }
    }
}

fn push_term(text: &mut Vec<u8>, factor: u64, base: &str, exponent: u64) {
    if factor != 1 {
        push_decimal(text, factor);
        text.push(b'*');
    }
    text.extend_from_slice(base.as_bytes());
    if exponent != 1 {
        text.push(b'^');
        push_decimal(text, exponent);
    }
}
