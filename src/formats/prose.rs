//! What titles and comments mention about the field. That counts only where nothing else speaks, and
//! never without a remark.

use super::{
    ReadOptions,
    declared::{Declared, add},
    mention::{self, Ring},
};
use crate::{Field, Result};

/// Each mention has its line.
#[derive(Default)]
pub(super) struct Prose {
    rings: Vec<(Ring, u64)>,
    polynomials: Vec<(String, u64)>,
}

impl Prose {
    pub fn read(&mut self, text: &str, line: u64) {
        let text = mention::normalised(text);
        for ring in mention::rings(&text) {
            add(&mut self.rings, ring, line);
        }
        if mention::may_hold_polynomial(&text) {
            add(&mut self.polynomials, text, line);
        }
    }

    /// The only field that is mentioned, or failing any, the only modulus. Wide ones count only where there are no
    /// others, since a matrix over a small field is often about a large one.
    fn sole_ring(&self) -> Option<(Ring, u64)> {
        let (wide, narrow): (Vec<_>, Vec<_>) = self.rings.iter().partition(|(ring, _)| ring.is_wide());
        let rings = if narrow.is_empty() { wide } else { narrow };
        let fields: Vec<_> = rings.iter().filter(|(ring, _)| matches!(ring, Ring::Field(_))).collect();
        match (&fields[..], &rings[..]) {
            (&[&only], _) | ([], &[only]) => Some(only.clone()),
            _ => None,
        }
    }

    /// Whether a field is only that of a mention, beside that of a wide one whose elements the entries may be.
    pub fn is_doubtful(&self, field: &Field, options: &ReadOptions) -> bool {
        let is_mentioned = self.sole_ring().is_some_and(|(ring, _)| ring.admits(field));
        let has_wide = self.rings.iter().any(|(ring, _)| ring.is_wide());
        options.given_field().is_none() && is_mentioned && has_wide && !field.is_wide()
    }

    /// The field that the options and the `declared` statements give, or else the prose.
    pub fn field(
        &self,
        declared: &mut Declared,
        options: &ReadOptions,
        remarks: &mut Vec<String>,
    ) -> Result<Option<Field>> {
        // A statement such as `Mod(1, 3)` leaves the degree open.
        let is_left_open = |field: Field| {
            declared
                .rings()
                .all(|ring| matches!(ring, Ring::Residues(_)) && ring.admits(&field) && field.degree() > 1)
        };
        if let Some((ring, line)) = self.sole_ring().filter(|_| options.given_field().is_none())
            && ring.field().is_ok_and(is_left_open)
        {
            declared.set_ring(ring.clone(), line);
            remarks.push(format!(
                "line {line}: took the field from its mention of {ring}; --field overrides that"
            ));
        }
        let Some(field) = declared.field_if_any(options)? else { return Ok(None) };
        if let Some((ring, line)) = self.rings.first()
            && !self.rings.iter().any(|(ring, _)| ring.admits(&field))
        {
            remarks.push(format!("line {line} mentions {ring}, but the matrix is read over {field}"));
        }
        let is_open = !options.fixes_polynomial() && !declared.has_polynomial();
        Ok(Some(if field.degree() == 1 { field } else { self.with_polynomial(field, is_open, remarks) }))
    }

    /// The field with the first polynomial that is said to be its own, if that `is_open`.
    fn with_polynomial(&self, mut field: Field, is_open: bool, remarks: &mut Vec<String>) -> Field {
        let mut defining =
            self.polynomials.iter().filter(|(text, _)| is_open && mention::defines_polynomial(text));
        if let Some((found, line)) =
            defining.find_map(|(text, line)| Some((mention::defined_field(text, &field)?, line)))
            && found != field
        {
            let polynomial = found.polynomial_text();
            remarks.push(format!(
                "line {line}: took {polynomial} as the field's polynomial; --polynomial overrides that"
            ));
            field = found;
        }
        let is_at_odds = |(text, _): &&(String, u64)| match mention::defined_field(text, &field) {
            Some(found) => found != field,
            None => is_open && mention::announces_polynomial(text),
        };
        if let Some((_, line)) = self.polynomials.iter().find(is_at_odds) {
            let used = field.polynomial_text();
            remarks.push(format!(
                "line {line} may give the field's polynomial, but {used} is used; see --polynomial"
            ));
        }
        field
    }
}
