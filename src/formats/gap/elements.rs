//! Between GAP's notation for elements and their numbers.
//!
//! `Z(q)` is x. Conway polynomials fit together, so `Z(r)` for a subfield is x^((q-1)/(r-1)).

use super::syntax::{Expression, Factor, Order};
use crate::{
    Error, Field, Result,
    formats::{
        entries::{Rule, integer},
        number::push_decimal,
        powers::{MAX_ORDER, logarithms, powers},
    },
};

pub(super) struct Evaluator {
    field: Field,
    /// For a list of plain integers, which is how Python writes a matrix too.
    plain: Option<Rule>,
    /// The powers of x, in a small field.
    powers: Vec<u16>,
    /// `Z(order)` for the subfields seen, in a large one.
    roots: Vec<(Order, u64)>,
}

impl Evaluator {
    pub fn new(field: &Field, plain: Option<Rule>) -> Self {
        let powers = if field.order() <= MAX_ORDER && plain.is_none() { powers(field) } else { Vec::new() };
        Self { field: field.clone(), plain, powers, roots: Vec::new() }
    }

    /// The value of an entry.
    pub fn entry(&mut self, factors: &Expression) -> Result<u64> {
        let Some(rule) = &self.plain else { return self.value(factors) };
        let (sign, integer) = match &factors[..] {
            [Factor::Minus, integer] => ("-", integer),
            [integer] => ("", integer),
            _ => return self.value(factors),
        };
        let text = match integer {
            &Factor::Small(number) if number < rule.plain && sign.is_empty() => return Ok(number),
            Factor::Small(number) => format!("{sign}{number}"),
            Factor::Integer(text) => format!("{sign}{}", String::from_utf8_lossy(text)),
            _ => return self.value(factors),
        };
        rule.element(text.as_bytes())
    }

    /// The value of an expression, in which integers are multiples of 1. Without factors it is 1.
    pub fn value(&mut self, factors: &Expression) -> Result<u64> {
        let mut sum = 0;
        for term in factors.split(|factor| *factor == Factor::Plus) {
            let mut product = 1;
            for factor in term {
                let factor = self.factor(factor)?;
                product = self.mul(product, factor);
            }
            sum = if sum == 0 { product } else { self.field.ring().add(sum, product) };
        }
        Ok(sum)
    }

    pub fn mul(&self, a: u64, b: u64) -> u64 {
        let (ring, prime) = (self.field.ring(), self.field.prime());
        match (a.min(b), a.max(b)) {
            (0, _) => 0,
            (1, other) => other,
            (scalar, other) if scalar < prime.get() => {
                ring.number(ring.digits(other).map(|digit| prime.mul(scalar, digit)))
            }
            _ => ring.mul(a, b),
        }
    }

    fn factor(&mut self, factor: &Factor) -> Result<u64> {
        let prime = self.field.prime();
        match factor {
            &Factor::Small(integer) | &Factor::Multiple(_, integer) => Ok(prime.reduce(integer)),
            Factor::Integer(text) => Ok(integer(text)?.reduce(prime)),
            &Factor::Power(order, exponent) => self.power(order, exponent),
            Factor::Minus | Factor::Plus => Ok(prime.neg(1)),
        }
    }

    fn power(&mut self, order: Order, exponent: i128) -> Result<u64> {
        let (ring, q, p) = (self.field.ring(), self.field.order(), self.field.characteristic());
        if order < 2 || !(q - 1).is_multiple_of(order - 1) {
            return Err(Error::format(format!("Z({order}) is not in {}", self.field)));
        }
        let exponent = match u64::try_from(exponent) {
            Ok(exponent) if exponent < order - 1 => exponent,
            _ => exponent.rem_euclid((order - 1).into()) as u64,
        };
        let step = (q - 1) / (order - 1);
        if let Some(&power) = self.powers.get((step * exponent) as usize) {
            return Ok(power.into());
        }
        if exponent == 0 || order == q && exponent < self.field.degree() as u64 {
            return Ok(p.pow(exponent as u32));
        }
        let known = self.roots.iter().find(|&&(known, _)| known == order).map(|&(_, root)| root);
        let root = known.unwrap_or_else(|| ring.pow(ring.generator(), step));
        self.roots.extend(known.is_none().then_some((order, root)));
        Ok(if root < p { self.field.prime().pow(root, exponent) } else { ring.pow(root, exponent) })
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

    pub fn push(&self, text: &mut Vec<u8>, number: u64) {
        let log = self.logarithms.get(number as usize).map(|&log| u32::from(log));
        let subfield = log.and_then(|log| self.subfields.iter().find(|(_, step)| log.is_multiple_of(*step)));
        if self.field.degree() == 1 && log.is_none() {
            text.extend(b"ZmodpZObj(");
            push_decimal(text, number);
            text.push(b',');
            push_decimal(text, self.field.order());
            text.push(b')');
        } else if number == 0 {
            text.extend(self.zero.bytes());
        } else if let (Some(log), Some((generator, step))) = (log, subfield) {
            push_term(text, 1, generator, (log / step).into());
        } else {
            for (digit, exponent) in
                self.field.ring().digits(number).zip(0..).filter(|&(digit, _)| digit != 0)
            {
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
