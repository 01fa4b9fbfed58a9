//! The comment that says what a format cannot: `3 x 4 matrix over GF(9)`, and after that any
//! polynomial but Conway's: `with the polynomial x^2+1`.

use super::{
    Entries, ReadOptions, declared::Declared, entries::Rule, lines::comment_words, number::decimal,
    outgoing::Outgoing, scanner::Scanner,
};
use crate::{Error, Field, Natural, Result, field::order};

#[derive(Clone)]
pub(super) struct Note {
    pub rows: u64,
    pub cols: u64,
    pub order: Natural,
    pub polynomial: Option<String>,
    pub line: u64,
}

impl Note {
    pub fn about(matrix: &Outgoing) -> String {
        format!("{} x {} matrix over {}", matrix.rows(), matrix.cols(), matrix.field())
    }

    /// The note that a comment is, if it is one.
    pub fn parse(comment: &str, line: u64) -> Option<Self> {
        let comment = comment.to_ascii_lowercase();
        let words: Vec<_> = comment_words(&comment).collect();
        let [rows, "x", cols, "matrix", "over", field, ref rest @ ..] = words[..] else { return None };
        let polynomial = match rest {
            [] => None,
            ["with", "the", "polynomial", text @ ..] => Some(text.concat()),
            _ => return None,
        };
        // Only the order of a wide field is written as a power.
        let written = field.strip_prefix("gf(")?.strip_suffix(')')?;
        let as_power = || order::parse(written).ok().filter(|order| order.to_u64().is_none());
        let order = decimal(written).or_else(as_power)?;
        Some(Self { rows: rows.parse().ok()?, cols: cols.parse().ok()?, order, polynomial, line })
    }

    /// The note anywhere below the current line. The scanner stays where it is.
    pub fn below(scanner: &mut Scanner) -> Result<Option<Self>> {
        let passes = scanner.passes()?;
        let mut rest = passes.scanner(passes.start)?;
        while rest.pass_line()? {
            rest.skip_in_line()?;
            if let Some(note) =
                rest.take_comment().and_then(|comment| Self::parse(&comment, rest.mark().line))
            {
                return Ok(Some(note));
            }
        }
        Ok(None)
    }

    /// The rule for a file whose note says that it holds element numbers. They are never taken for exponents.
    pub fn rule(&self, field: &Field, options: &ReadOptions, remarks: &mut Vec<String>) -> Rule {
        let chosen = options.entries.filter(|&entries| entries != Entries::Powers);
        if chosen != options.entries {
            remarks.push(format!(
                "line {}: pge wrote this file, so it holds element numbers, not powers",
                self.line
            ));
        }
        Rule::reducing(field, chosen, Some(Entries::Numbers))
    }

    /// States the order, and the polynomial if the note has one.
    pub fn declare(&self, declared: &mut Declared) {
        declared.set_order(self.order.clone(), self.line);
        if self.polynomial.is_some() {
            declared.set_polynomial(self.polynomial.as_deref(), self.line);
        }
    }

    /// The field of the file. The note gives way to a user who asks for another order.
    pub fn field(&self, options: &ReadOptions) -> Result<Field> {
        let mut declared = Declared::default();
        if options.field.as_ref().is_none_or(|field| *field.wide_order() == self.order) {
            declared.set_order(self.order.clone(), self.line);
            declared.set_polynomial(self.polynomial.as_deref(), self.line);
        }
        declared.field(options)
    }

    /// The same for a file of element numbers, which mean nothing in another field unless theirs is prime.
    pub fn field_of_numbers(&self, options: &ReadOptions) -> Result<Field> {
        let Self { rows, cols, order, line, .. } = self;
        let field = self.field(options)?;
        let is_extension = Field::wide(order).is_ok_and(|own| own.degree() > 1);
        if is_extension && field.wide_order() != order && options.entries.is_none() {
            return Err(Error::invalid(format!(
                "line {line} says that this is a {rows} x {cols} matrix over GF({order}), but {field} was asked \
                 for; leave out --field, or give --entries"
            )));
        }
        Ok(field)
    }
}
