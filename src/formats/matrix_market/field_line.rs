//! The comment with which the GAP package QDistRnd extends Matrix Market:
//! `% Field: GF(9) PrimitiveP(x): x^2+2*x+2 Format: PowerInt`.

use crate::{
    Error, Field, Natural, Result,
    field::notation,
    formats::{
        Entries, ReadOptions,
        declared::Declared,
        entries::Rule,
        message::{located, quoted},
        note::Note,
        number::Integer,
        powers,
        scanner::Scanner,
    },
};

/// What the values in a file stand for.
pub(super) enum Values {
    Integers(Rule),
    /// Element numbers, where a negative integer is taken mod p.
    Vectors {
        numbers: Rule,
        integers: Rule,
    },
}

impl Values {
    /// Reads the value that starts here.
    #[inline]
    pub fn read(&self, scanner: &mut Scanner) -> Result<Natural> {
        match self {
            Self::Integers(rule) => rule.read(scanner),
            Self::Vectors { numbers, integers } => {
                scanner.read_word(b"")?;
                let is_negative = Integer::parse(scanner.token()).is_ok_and(|value| value.is_negative());
                let rule = if is_negative { integers } else { numbers };
                rule.element(scanner.token()).map_err(|error| located(scanner.mark(), error))
            }
        }
    }
}

/// The field line that pge writes, for values that are exponents of x or else element numbers.
pub(super) fn text(field: &Field, has_exponents: bool) -> String {
    let mut line = format!("Field: {}", field.name());
    if !field.is_conway() {
        line += &format!(" PrimitiveP(x): {}", field.polynomial_text());
    }
    if field.degree() > 1 {
        line += if has_exponents { " Format: PowerInt" } else { " Format: VectorInt" };
    }
    line
}

pub(super) struct FieldLine {
    order: Natural,
    polynomial: Option<String>,
    format: Option<String>,
    line: u64,
}

impl FieldLine {
    /// The field line that a comment is, if it is one.
    pub fn parse(comment: &str, line: u64) -> Result<Option<Self>> {
        // The line may have passed through a spreadsheet.
        let lower = comment.to_ascii_lowercase().replace([',', ';', '"', '\t'], " ");
        let at_line = |cause: String| Error::format(format!("line {line}: {cause}"));
        let Some((key, rest)) = lower.trim_start_matches(['%', ' ']).split_once(':') else { return Ok(None) };
        let (key, rest) = (key.trim_end(), rest.trim_start());
        let is_format =
            key == "format" && ["powerint", "vectorint"].iter().any(|name| rest.starts_with(name));
        if is_format || key.starts_with("primitivep(") {
            return Err(at_line(format!("{} belongs on one line with '% Field: GF(q)'", quoted(comment))));
        }
        if key != "field" || !rest.starts_with("gf") {
            return Ok(None);
        }
        let name = rest.split_inclusive(')').next().unwrap_or("");
        let field: Field = (name.to_ascii_uppercase().parse())
            .map_err(|_| at_line(format!("{} is not a field such as GF(9) or GF(3^2)", quoted(name))))?;
        let value_of = |key: &str| {
            let (_, after) = rest.split_once(key)?;
            let value = after.split_once(':').map_or("", |(_, value)| value);
            // It runs up to the key of the next record.
            let words = value.split_whitespace().take_while(|word| !word.contains(':'));
            Some(words.collect::<Vec<_>>())
        };
        let polynomial = value_of("primitivep").map(|words| {
            let is_formula = |word: &&&str| !word.contains(|c: char| c.is_alphabetic() && c != 'x');
            words.iter().take_while(is_formula).copied().collect::<Vec<_>>().join(" ")
        });
        let format = value_of("format").map(|words| words.first().copied().unwrap_or("").to_string());
        Ok(Some(Self { order: field.wide_order().clone(), polynomial, format, line }))
    }

    /// Whether a note of pge's says the same: that the values are the element numbers of its field.
    pub fn is_like(&self, note: &Note) -> bool {
        let is_prime = Field::wide(&self.order).is_ok_and(|field| field.degree() == 1);
        let has_numbers = self.format.as_deref().map_or(is_prime, |format| format == "vectorint");
        has_numbers && note.order == self.order && note.polynomial == self.polynomial
    }

    pub fn settle(&self, options: &ReadOptions) -> Result<(Field, Values)> {
        let mut declared = Declared::default();
        declared.set_order(self.order.clone(), self.line);
        declared.set_polynomial(self.polynomial.as_deref(), self.line);
        let field = declared.field(options)?;
        let rule = |meaning| Rule::new(&field, Some(meaning), None);
        let usual = if field.degree() == 1 { "additiveint" } else { "powerint" };
        let values = match self.format.as_deref().unwrap_or(usual) {
            "additiveint" => Values::Integers(rule(Entries::Integers)),
            "vectorint" => {
                Values::Vectors { numbers: rule(Entries::Numbers), integers: rule(Entries::Integers) }
            }
            "powerint" => Values::Integers(Rule::of_exponents(&field, self.root(&field)?)),
            other => {
                let known = "AdditiveInt, PowerInt and VectorInt";
                let (line, other) = (self.line, quoted(other));
                return Err(Error::format(format!("line {line}: the format {other} is none of {known}")));
            }
        };
        Ok((field, values))
    }

    /// The element number of the root of the polynomial, if it is known.
    fn root(&self, field: &Field) -> Result<Option<Natural>> {
        let Some(text) = self.polynomial.as_ref().filter(|_| field.degree() == 1) else {
            return Ok(powers::x(field));
        };
        match notation::coefficients(text, field.any_prime()).as_deref() {
            Some([constant, leading]) if *constant != 0 && *leading == 1 => Ok(Some(field.neg(constant))),
            _ => Err(Error::format(format!("line {}: {} is not x minus a root", self.line, quoted(text)))),
        }
    }
}
