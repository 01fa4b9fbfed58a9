//! Polynomials over GF(p) as people write them: `x^8 + x^4 + 1`, `2*a - 1`, `Mod(1, 3)*t^2`.

use super::{Natural, Prime, order::MAX_BITS};

pub(crate) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Monomial {
    pub coefficient: Natural,
    pub exponent: u64,
}

/// A sum of monomials in one variable.
#[derive(Debug)]
pub(crate) struct Written<'a> {
    /// The name of the variable, if any monomial has it.
    pub name: Option<&'a str>,
    pub monomials: Vec<Monomial>,
}

impl<'a> Written<'a> {
    /// Reads a polynomial, unless the text is none. The modulus of a `Mod(c, p)` must be the prime.
    pub fn parse(text: &'a str, prime: &Prime) -> Option<Self> {
        let (mut cursor, mut monomials) = (Cursor { rest: text, prime, name: None }, Vec::new());
        loop {
            let is_negative = cursor.take("-") || cursor.take("\u{2212}");
            if !is_negative && !cursor.take("+") && !monomials.is_empty() {
                return cursor.rest.trim().is_empty().then_some(Self { name: cursor.name, monomials });
            }
            let Monomial { coefficient, exponent } = cursor.monomial()?;
            let coefficient = if is_negative { prime.neg(&coefficient) } else { coefficient };
            monomials.push(Monomial { coefficient, exponent });
        }
    }

    /// The coefficients from the constant to the last that is not zero, if no exponent passes the degree of
    /// every field.
    pub fn coefficients(&self, prime: &Prime) -> Option<Vec<Natural>> {
        let degree = self.monomials.iter().map(|monomial| monomial.exponent as usize).max();
        let mut coefficients = vec![Natural::ZERO; degree.filter(|&degree| degree <= MAX_BITS)? + 1];
        for monomial in &self.monomials {
            let sum = &mut coefficients[monomial.exponent as usize];
            *sum = prime.add(sum, &monomial.coefficient);
        }
        while coefficients.pop_if(|last| *last == 0).is_some() {}
        Some(coefficients)
    }
}

struct Cursor<'a, 'p> {
    rest: &'a str,
    prime: &'p Prime,
    name: Option<&'a str>,
}

impl<'a> Cursor<'a, '_> {
    fn take(&mut self, token: &str) -> bool {
        let rest = self.rest.trim_start().strip_prefix(token);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let text = self.rest.trim_start();
        let (word, rest) = text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len()));
        self.rest = rest;
        word
    }

    fn natural(&mut self) -> Option<Natural> {
        natural(self.take_while(|c| c.is_ascii_digit()))
    }

    fn is_at_name(&self) -> bool {
        self.rest.starts_with(|c: char| c.is_alphabetic() || c == '$')
    }

    fn monomial(&mut self) -> Option<Monomial> {
        self.rest = self.rest.trim_start();
        let coefficient = if self.take("Mod(") {
            let residue = self.natural()?;
            let agrees = self.take(",") && self.natural()? == *self.prime.get() && self.take(")");
            agrees.then_some(residue)?
        } else if self.is_at_name() {
            return self.power(Natural::ONE);
        } else {
            self.natural()?
        };
        // Macaulay2 prints `2a`. No program prints `1a`, which is more likely hexadecimal.
        let touches = self.is_at_name() && coefficient > 1 && coefficient < *self.prime.get();
        let coefficient = self.prime.reduce(&coefficient);
        if touches || self.take("*") {
            self.power(coefficient)
        } else {
            Some(Monomial { coefficient, exponent: 0 })
        }
    }

    fn power(&mut self, coefficient: Natural) -> Option<Monomial> {
        self.rest = self.rest.trim_start();
        if !self.is_at_name() {
            return None;
        }
        let name = self.take_while(|c| c.is_alphabetic() || c.is_ascii_digit() || "$._".contains(c));
        if *self.name.get_or_insert(name) != name {
            return None;
        }
        let exponent =
            if self.take("^") || self.take("**") { self.natural()?.to_u64()? } else { self.raised()? };
        Some(Monomial { coefficient, exponent })
    }

    /// An exponent in superscripts, or 1 if there is none.
    fn raised(&mut self) -> Option<u64> {
        if !self.rest.starts_with(SUPERSCRIPTS) {
            return Some(1);
        }
        self.take_while(|c| SUPERSCRIPTS.contains(&c)).chars().try_fold(0u64, |exponent, c| {
            exponent.checked_mul(10)?.checked_add(SUPERSCRIPTS.iter().position(|&digit| digit == c)? as u64)
        })
    }
}

/// The coefficients of a polynomial that is written out, or given by its value at p, as in `0x11B`.
pub(crate) fn coefficients(text: &str, prime: &Prime) -> Option<Vec<Natural>> {
    let lower = text.trim().to_ascii_lowercase();
    match natural(lower.strip_prefix('+').unwrap_or(&lower)) {
        Some(number) => Some(prime.digits(&number)),
        None => Written::parse(text, prime)?.coefficients(prime),
    }
}

/// The value of a number, unless it has more digits than any polynomial of a field.
fn natural(text: &str) -> Option<Natural> {
    Some(text).filter(|text| text.len() <= MAX_BITS + 3)?.parse().ok()
}

/// A polynomial in x, with its highest power first.
pub(crate) fn text(coefficients: &[Natural]) -> String {
    let monomial = |(exponent, coefficient): (usize, &Natural)| match (coefficient.saturated(), exponent) {
        (0, _) => None,
        (_, 0) => Some(coefficient.to_string()),
        (1, 1) => Some("x".into()),
        (1, _) => Some(format!("x^{exponent}")),
        (_, 1) => Some(format!("{coefficient}*x")),
        _ => Some(format!("{coefficient}*x^{exponent}")),
    };
    coefficients.iter().enumerate().rev().filter_map(monomial).collect::<Vec<_>>().join("+")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_polynomials_in_every_spelling() {
        let read = |text| coefficients(text, &3.into());
        for text in [
            "x^2+2*x+2",
            "2 + 2a + a^2",
            "t**2 - t - 1",
            "α² + 2α + 2",
            "Mod(1, 3)*D^2 + 5*D + 2",
            "17",
            "0x11",
        ] {
            assert_eq!(read(text), Some([2, 2, 1].map(Natural::from).into()), "{text}");
        }
        for text in ["", "x^", "x+", "x+y", "1x", "2 x", "x^-1", "x^2049", "Mod(1, 5)", "x*2", "(x+1)", "1 1"]
        {
            assert_eq!(read(text), None, "{text}");
        }
        let written = [[2, 2, 0, 1], [0, 1, 2, 0]].map(|coefficients| text(&coefficients.map(Natural::from)));
        assert_eq!(written, ["x^3+2*x+2", "2*x^2+x"]);
    }
}
