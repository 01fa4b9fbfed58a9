//! The expressions of `pge calc`, read by recursive descent.
//!
//! ```text
//! sum     = product {("+" | "-") product}
//! product = signed {"*" signed}
//! signed  = "-" signed | atom ["^" (exponent | "(" exponent ")")]
//! exponent = ["-"] integer
//! atom    = integer | name | "(" sum ")" | "kron(" sum "," sum ")" | "transpose(" sum ")"
//! ```

use std::str::FromStr;

use pge::Natural;

/// Deeper parentheses are refused, for the sake of the stack.
const MAX_DEPTH: usize = 100;

/// An expression, in the order in which a stack machine evaluates it.
#[derive(Clone)]
pub struct Expression(pub Vec<Step>);

#[derive(Clone)]
pub enum Step {
    Integer(Natural),
    Name(String),
    Power { exponent: Natural, is_negative: bool },
    Negate,
    Transpose,
    Add,
    Multiply,
    Kronecker,
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(is_in_word)
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

impl FromStr for Expression {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut parser = Parser { rest: text.trim(), steps: Vec::new(), depth: 0 };
        parser.sum()?;
        if parser.rest.is_empty() { Ok(Self(parser.steps)) } else { Err(parser.expected("one of + - *")) }
    }
}

struct Parser<'a> {
    rest: &'a str,
    steps: Vec<Step>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn sum(&mut self) -> Result<(), String> {
        self.product()?;
        // A difference is a sum whose second term has a sign.
        while self.rest.starts_with('-') || self.take('+') {
            self.product()?;
            self.steps.push(Step::Add);
        }
        Ok(())
    }

    fn product(&mut self) -> Result<(), String> {
        self.signed()?;
        while self.take('*') {
            self.signed()?;
            self.steps.push(Step::Multiply);
        }
        Ok(())
    }

    fn signed(&mut self) -> Result<(), String> {
        let signs = std::iter::from_fn(|| self.take('-').then_some(())).count();
        self.atom()?;
        if self.take('^') {
            let (is_enclosed, is_negative) = (self.take('('), self.take('-'));
            let expected = self.expected("an integer as the exponent");
            let exponent = self.word().parse().map_err(|_| expected)?;
            if is_enclosed && !self.take(')') {
                return Err(self.expected("')'"));
            }
            self.steps.push(Step::Power { exponent, is_negative });
        }
        self.steps.extend((signs % 2 == 1).then_some(Step::Negate));
        Ok(())
    }

    fn atom(&mut self) -> Result<(), String> {
        let expected = self.expected("a name, an integer or (");
        let word = self.word();
        let step = match (word, self.take('(')) {
            ("", true) => return self.arguments(1),
            ("kron", true) => self.arguments(2).map(|()| Step::Kronecker)?,
            ("transpose", true) => self.arguments(1).map(|()| Step::Transpose)?,
            (_, true) => {
                return Err(format!(
                    "'{word}' is no function: there are kron and transpose, and a product needs *"
                ));
            }
            _ if is_name(word) => Step::Name(word.into()),
            _ => Step::Integer(word.parse().map_err(|_| expected)?),
        };
        self.steps.push(step);
        Ok(())
    }

    /// So many sums with commas between them, and the closing parenthesis.
    fn arguments(&mut self, count: usize) -> Result<(), String> {
        if self.depth == MAX_DEPTH {
            return Err(format!("more than {MAX_DEPTH} parentheses are open"));
        }
        self.depth += 1;
        for after in std::iter::repeat_n(',', count - 1).chain([')']) {
            self.sum()?;
            if !self.take(after) {
                return Err(self.expected(&format!("'{after}'")));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn take(&mut self, sign: char) -> bool {
        self.rest.strip_prefix(sign).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn word(&mut self) -> &'a str {
        let (word, rest) =
            self.rest.split_at(self.rest.find(|letter| !is_in_word(letter)).unwrap_or(self.rest.len()));
        self.rest = rest.trim_start();
        word
    }

    fn expected(&self, what: &str) -> String {
        match String::from_iter(self.rest.chars().take(20)) {
            start if start.is_empty() => format!("expected {what} at the end"),
            start => format!("expected {what} at '{start}'"),
        }
    }
}
