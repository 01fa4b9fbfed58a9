//! The part of GAP's language in which elements of finite fields are written.

use crate::{
    Error, Field, Natural, Result,
    field::order,
    formats::{
        message::quoted,
        number::decimal,
        scanner::{MAX_TOKEN, Scanner},
    },
};

const MAX_FACTORS: usize = 1024;

/// What starts a line that is pasted from a session. Further lines of the same statement start with `>`.
pub(super) const PROMPT: &str = "gap>";

/// A field as it is written: `9`, `3^2` or `3,2`. The order need not be a prime power.
pub(super) type Order = Natural;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Factor {
    /// An integer below 2^64.
    Small(u64),
    /// Any other, as it is written.
    Integer(Box<[u8]>),
    /// A power of `Z(order)`.
    Power(Order, i128),
    /// `One` or `Zero` of a field, or `ZmodpZObj`: an integer times the 1 of that field.
    Multiple(Order, Natural),
    /// The factor -1.
    Minus,
    /// The end of a term, and the start of the next.
    Plus,
}

/// A sum of products.
pub(super) type Expression = Vec<Factor>;

/// What an expression turns out to be, or to stand before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    Element,
    /// A list, whose `[` has been passed.
    List,
    /// The same, as the last argument of a function that makes a matrix.
    Call,
    /// The same, as the argument of `PermList`.
    Permutation,
}

pub(super) struct Parser {
    pub scanner: Scanner,
    word: Vec<u8>,
    /// The last modulus that was found to be prime.
    prime: Natural,
    /// Whether a call has had a number among its arguments.
    pub has_sizes: bool,
}

impl Parser {
    pub fn new(scanner: Scanner) -> Self {
        Self { scanner, word: Vec::new(), prime: 2.into(), has_sizes: false }
    }

    /// Passes a backslash and the line end after it, which GAP puts even inside a token.
    #[cold]
    fn pass_continuation(&mut self) -> Result<()> {
        self.scanner.bump();
        match self.scanner.skip_in_line()? {
            None => self.scanner.pass_line().map(drop),
            Some(_) => Err(self.scanner.error("a backslash can only end a line")),
        }
    }

    /// The very next byte.
    #[inline]
    fn peek(&mut self) -> Result<Option<u8>> {
        while self.scanner.peek()? == Some(b'\\') {
            self.pass_continuation()?;
        }
        self.scanner.peek()
    }

    /// The first byte of the next token.
    #[inline(always)]
    pub fn next(&mut self) -> Result<Option<u8>> {
        match self.scanner.at_once(|byte| matches!(byte, b'0'..=b'9' | b'(' | b')' | b'^' | b'*' | b'Z')) {
            None => self.next_after_gap(),
            found => Ok(found),
        }
    }

    fn next_after_gap(&mut self) -> Result<Option<u8>> {
        loop {
            match self.scanner.skip()? {
                Some(b'\\') => self.pass_continuation()?,
                Some(b'g' | b'>') if self.pass_prompt()? => {}
                next => return Ok(next),
            }
        }
    }

    #[cold]
    fn pass_prompt(&mut self) -> Result<bool> {
        let is_line_start = self.scanner.here().column == 1;
        let len = match self.scanner.ahead()?.0 {
            text if text.starts_with(PROMPT.as_bytes()) => PROMPT.len(),
            [b'>', ..] if is_line_start => 1,
            _ => return Ok(false),
        };
        self.scanner.bump_by(len);
        Ok(true)
    }

    /// Takes the next token if it is this byte.
    #[inline]
    pub fn take(&mut self, byte: u8) -> Result<bool> {
        let found = self.next()? == Some(byte);
        if found {
            self.scanner.bump();
        }
        Ok(found)
    }

    #[inline]
    pub fn expect(&mut self, byte: u8) -> Result<()> {
        if self.take(byte)? { Ok(()) } else { Err(self.unexpected(&quoted([byte]))) }
    }

    #[cold]
    pub fn unexpected(&mut self, wanted: &str) -> Error {
        match self.next().and_then(|next| Ok((next, self.scanner.peek_line()?.0))) {
            Ok((None, _)) => self.scanner.error(format_args!("the file ends where {wanted} should follow")),
            Ok((_, line)) => {
                self.scanner.error(format_args!("{} stands where {wanted} should", quoted(line)))
            }
            Err(error) => error,
        }
    }

    /// Reads the bytes that `belongs` takes, each given with the one before it.
    #[inline]
    fn read_word(&mut self, belongs: impl Fn(u8, u8) -> bool) -> Result<()> {
        self.word.clear();
        self.next()?;
        while let Some(byte) = self.peek()?.filter(|&byte| belongs(*self.word.last().unwrap_or(&0), byte)) {
            if self.word.len() == MAX_TOKEN {
                return Err(self
                    .scanner
                    .error(format_args!("more than {MAX_TOKEN} characters without a break")));
            }
            self.word.push(byte);
            self.scanner.bump();
        }
        Ok(())
    }

    fn read_name(&mut self) -> Result<()> {
        self.read_word(|_, byte| byte.is_ascii_alphanumeric() || byte == b'_')
    }

    /// The value of the word, if it is only digits and has one.
    #[inline]
    fn value(&self) -> Option<u64> {
        let step = |value: u64, &byte: &u8| {
            value.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?.into())
        };
        self.word.iter().try_fold(0, step).filter(|_| !self.word.is_empty())
    }

    #[inline(always)]
    pub fn natural(&mut self) -> Result<u64> {
        self.read_word(|_, byte| byte.is_ascii_digit())?;
        match self.value() {
            Some(value) => Ok(value),
            None if self.word.is_empty() => Err(self.unexpected("a number")),
            None => Err(self.scanner.error(format_args!("{} is 2^64 or more", quoted(&self.word)))),
        }
    }

    /// The same of any size that a field can have.
    #[inline(always)]
    fn long_natural(&mut self) -> Result<Natural> {
        self.read_word(|_, byte| byte.is_ascii_digit())?;
        self.value().map_or_else(|| self.long_value(), |value| Ok(value.into()))
    }

    #[cold]
    fn long_value(&mut self) -> Result<Natural> {
        match decimal(&String::from_utf8_lossy(&self.word)) {
            Some(value) => Ok(value),
            None if self.word.is_empty() => Err(self.unexpected("a number")),
            None => Err(self.scanner.error(format_args!("{} is too large for a field", quoted(&self.word)))),
        }
    }

    /// The argument of `Z` or `GF`, with its parentheses.
    #[inline(always)]
    fn order(&mut self) -> Result<Order> {
        self.expect(b'(')?;
        let base = self.long_natural()?;
        let degree = if self.take(b'^')? || self.take(b',')? { self.natural()? } else { 1 };
        let order = order::checked_power(&base, degree);
        let order = order
            .ok_or_else(|| self.scanner.error(format_args!("{base}^{degree} is too large for a field")))?;
        self.expect(b')').map(|()| order)
    }

    fn exponent(&mut self) -> Result<i128> {
        if !self.take(b'^')? {
            return Ok(1);
        }
        let (is_enclosed, sign) = (self.take(b'(')?, if self.take(b'-')? { -1 } else { 1 });
        let exponent = sign * i128::from(self.natural()?);
        if is_enclosed { self.expect(b')').map(|()| exponent) } else { Ok(exponent) }
    }

    /// Passes `return` or `name :=`, if a statement starts with one.
    pub fn statement_start(&mut self) -> Result<()> {
        self.next()?;
        let (text, _) = self.scanner.ahead()?;
        let name =
            text.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || b"_.".contains(&byte)).count();
        let (returns, assigns) =
            (&text[..name] == b"return", text[name..].trim_ascii_start().starts_with(b":="));
        if returns || assigns {
            for _ in 0..name {
                self.scanner.bump();
            }
        }
        if assigns { self.expect(b':').and_then(|()| self.expect(b'=')) } else { Ok(()) }
    }

    /// Reads an element, or the factors that stand before a list.
    pub fn expression(&mut self, factors: &mut Expression) -> Result<Start> {
        factors.clear();
        loop {
            if factors.len() > MAX_FACTORS {
                return Err(self.scanner.error(format_args!("an entry has more than {MAX_FACTORS} parts")));
            }
            let start = match self.next()? {
                Some(sign @ (b'-' | b'+')) => {
                    self.scanner.bump();
                    factors.extend((sign == b'-').then_some(Factor::Minus));
                    continue;
                }
                Some(b'[') => self.expect(b'[').map(|()| Start::List)?,
                Some(b'0'..=b'9') => self.integer(factors).map(|()| Start::Element)?,
                Some(byte) if byte.is_ascii_alphabetic() => self.call(factors)?,
                _ => return Err(self.unexpected("a field element or '['")),
            };
            if start != Start::Element {
                return self.check_product(factors).map(|()| start);
            }
            match self.next()? {
                Some(b'*') => self.scanner.bump(),
                Some(b'+' | b'-') => factors.push(Factor::Plus),
                _ => return Ok(Start::Element),
            }
        }
    }

    /// Reads the factors that follow a list, if any do.
    pub fn factors_after(&mut self, factors: &mut Expression) -> Result<()> {
        factors.clear();
        if self.take(b'*')? && self.expression(factors)? != Start::Element {
            return Err(self.scanner.error("pge does not multiply lists by lists"));
        }
        self.check_product(factors)
    }

    fn check_product(&self, factors: &Expression) -> Result<()> {
        match factors.contains(&Factor::Plus) {
            true => Err(self.scanner.error("pge does not add elements to lists")),
            false => Ok(()),
        }
    }

    #[inline]
    fn integer(&mut self, factors: &mut Expression) -> Result<()> {
        self.read_word(|last, byte| match byte {
            b'+' | b'-' => last == b'e' || last == b'E',
            _ => byte.is_ascii_digit() || b".eE".contains(&byte),
        })?;
        factors.push(self.value().map_or_else(|| Factor::Integer(self.word[..].into()), Factor::Small));
        Ok(())
    }

    fn call(&mut self, factors: &mut Expression) -> Result<Start> {
        self.read_name()?;
        let factor = match &self.word[..] {
            b"Z" => Factor::Power(self.order()?, self.exponent()?),
            b"ZmodpZObj" | b"ZmodnZObj" => {
                self.expect(b'(')?;
                let (residue, (), order) = (self.long_natural()?, self.expect(b',')?, self.long_natural()?);
                if order != self.prime && !Field::wide(&order).is_ok_and(|field| field.degree() == 1) {
                    return Err(self.scanner.error(format_args!("the integers mod {order} are not a field")));
                }
                self.prime = order.clone();
                self.expect(b')').map(|()| Factor::Multiple(order, residue))?
            }
            name @ (b"One" | b"Zero") => {
                let times = u64::from(name == b"One");
                self.expect(b'(').and_then(|()| self.read_name())?;
                if self.word != b"GF" {
                    return Err(self.scanner.error("'GF' should stand here"));
                }
                let order = self.order()?;
                self.expect(b')').map(|()| Factor::Multiple(order, times.into()))?
            }
            b"NewMatrix" | b"Matrix" | b"ImmutableMatrix" => return self.arguments(factors),
            b"PermList" => {
                self.expect(b'(')?;
                return self.expect(b'[').map(|()| Start::Permutation);
            }
            name => {
                let cause = "is not a field element, such as Z(4)^2, and pge runs no GAP code";
                return Err(self.scanner.error(format_args!("{} {cause}", quoted(name))));
            }
        };
        factors.push(factor);
        Ok(Start::Element)
    }

    /// Passes the arguments before the rows. A field among them counts as its 1.
    fn arguments(&mut self, factors: &mut Expression) -> Result<Start> {
        self.expect(b'(')?;
        while !self.take(b'[')? {
            self.read_name()?;
            self.has_sizes |= self.value().is_some();
            if self.word == b"GF" && factors.len() < MAX_FACTORS {
                factors.push(Factor::Multiple(self.order()?, Natural::ONE));
            }
            self.expect(b',')?;
        }
        Ok(Start::Call)
    }
}
