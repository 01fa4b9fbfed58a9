//! The first pass over a GAP file: where the wanted matrix is, its shape, and its least field.

use super::syntax::{Expression, Factor, Order, Parser, Start};
use crate::{
    Field, Result,
    field::order,
    formats::{ReadOptions, message::error_at, options::choose_object, scanner::Place},
};

/// Lists of lists of matrices, and a little more.
const MAX_DEPTH: usize = 8;

pub(super) struct Found {
    /// Where its first row starts.
    pub place: Place,
    pub rows: u64,
    pub cols: u64,
    /// Whether its rows are given by the images of a permutation.
    pub is_permutation: bool,
    /// The factors before and after it, and before and after the lists that hold it.
    pub scalar: Expression,
    /// The least field of the elements in its statement, unless all are plain integers.
    pub field: Option<Field>,
    /// Whether the text means something else to NumPy or Maple: it has sizes among the arguments of
    /// a call, or plain integers with a third axis, in sums as in `[1 -2]`, or before a `%`.
    pub is_doubtful: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Item {
    Element,
    Row(u64),
    /// A matrix, or a list of them.
    Matrices,
}

struct Survey {
    parser: Parser,
    factors: Expression,
    /// The matrices to pass, and those seen.
    before: u64,
    count: u64,
    found: Option<Found>,
    field: Option<Field>,
    /// The orders whose fields are known to lie in `field`.
    orders: Vec<Order>,
    has_sum: bool,
    has_third_axis: bool,
}

pub(super) fn survey(parser: Parser, options: &ReadOptions) -> Result<Found> {
    let (before, factors, orders) = (options.objects_before(), Vec::new(), Vec::new());
    let mut survey = Survey {
        parser,
        factors,
        before,
        count: 0,
        found: None,
        field: None,
        orders,
        has_sum: false,
        has_third_axis: false,
    };
    while survey.parser.next()?.is_some() {
        survey.statement()?;
    }
    match survey.found {
        _ if survey.count > 1 && options.object == 0 => {
            Err(choose_object(format_args!("the file holds {} matrices", survey.count)))
        }
        Some(found) => {
            let has_percent =
                survey.parser.scanner.take_comment().is_some_and(|comment| comment.starts_with('%'));
            let is_odd = survey.has_sum
                || has_percent && survey.count == 1
                || survey.has_third_axis && options.object == 0;
            Ok(Found { is_doubtful: is_odd && found.field.is_none() || survey.parser.has_sizes, ..found })
        }
        None => Err(options.no_such_object(survey.count)),
    }
}

impl Survey {
    fn statement(&mut self) -> Result<()> {
        let (was_found, start) = (self.found.is_some(), self.parser.scanner.mark());
        self.parser.statement_start()?;
        if self.item(0)? != Item::Matrices {
            return Err(error_at(start, "this is an element or a vector, not a list of rows"));
        }
        let field = self.field.take();
        self.orders.clear();
        if let Some(found) = self.found.as_mut().filter(|_| !was_found) {
            found.field = field;
        }
        if self.parser.next()?.is_some() {
            self.parser.expect(b';')?;
        }
        self.parser.take(b';').map(drop)
    }

    fn item(&mut self, depth: usize) -> Result<Item> {
        let start = self.parser.expression(&mut self.factors)?;
        self.note_fields()?;
        if start == Start::Element {
            self.has_sum |= self.factors.contains(&Factor::Plus);
            return Ok(Item::Element);
        }
        if start == Start::Permutation {
            return self.permutation(depth);
        }
        let (was_found, mut scalar) = (self.found.is_some(), std::mem::take(&mut self.factors));
        let item = self.list(depth, start == Start::Call)?;
        // Factors may follow both the list and the call that it ends.
        for ends_call in [true, false].into_iter().skip(usize::from(start != Start::Call)) {
            self.parser.factors_after(&mut self.factors)?;
            self.note_fields()?;
            scalar.append(&mut self.factors);
            if ends_call {
                self.parser.expect(b')')?;
            }
        }
        if let Some(found) = self.found.as_mut().filter(|_| !was_found) {
            if found.is_permutation && !scalar.is_empty() {
                return Err(self.parser.scanner.error("pge does not multiply permutations"));
            }
            found.scalar.append(&mut scalar);
        }
        Ok(item)
    }

    fn list(&mut self, depth: usize, is_matrix: bool) -> Result<Item> {
        if depth == MAX_DEPTH {
            return Err(self.parser.scanner.error("the lists are nested too deeply"));
        }
        let (place, mut first, mut count) = (self.parser.scanner.place(), None, 0);
        while !self.parser.take(b']')? {
            let (start, item) = (self.parser.scanner.mark(), self.item(depth + 1)?);
            match (*first.get_or_insert(item), item) {
                (Item::Row(cols), Item::Row(found)) if found != cols => {
                    let cause = format!("the first row has {cols} entries, but this one has {found}");
                    return Err(error_at(start, cause));
                }
                (first, _) if first != item => {
                    return Err(error_at(start, "this is unlike the rest of its list"));
                }
                _ => count += 1,
            }
            if !self.parser.take(b',')? && self.parser.next()? != Some(b']') {
                return Err(self.parser.unexpected("',' or ']'"));
            }
        }
        let cols = match first {
            Some(Item::Row(cols)) => cols,
            Some(Item::Matrices) => return Ok(Item::Matrices),
            None if depth == 0 || is_matrix => 0,
            _ if is_matrix => return Err(self.parser.scanner.error("a matrix needs a list of rows")),
            _ => return Ok(Item::Row(count)),
        };
        Ok(self.add_matrix(place, [count, cols], depth, false))
    }

    /// Passes the images in `PermList([2, 3, 1])`, which are checked when they are read.
    fn permutation(&mut self, depth: usize) -> Result<Item> {
        if !self.factors.is_empty() {
            return Err(self.parser.scanner.error("pge does not multiply permutations"));
        }
        let (place, mut degree) = (self.parser.scanner.place(), 0);
        while !self.parser.take(b']')? {
            if degree > 0 {
                self.parser.expect(b',')?;
            }
            self.parser.natural()?;
            degree += 1;
        }
        self.parser.expect(b')')?;
        Ok(self.add_matrix(place, [degree; 2], depth, true))
    }

    fn add_matrix(
        &mut self,
        place: Place,
        [rows, cols]: [u64; 2],
        depth: usize,
        is_permutation: bool,
    ) -> Item {
        if self.count == self.before {
            let scalar = Vec::new();
            self.found =
                Some(Found { place, rows, cols, is_permutation, scalar, field: None, is_doubtful: false });
            self.has_third_axis = depth > 0 && !is_permutation;
        }
        self.count += 1;
        Item::Matrices
    }

    /// Widens the field to hold the elements of the last expression.
    #[inline]
    fn note_fields(&mut self) -> Result<()> {
        for factor in &self.factors {
            if let Factor::Power(order, _) | Factor::Multiple(order, _) = factor
                && !self.orders.contains(order)
            {
                let wider = Field::wide(order).map_err(|error| error.to_string()).and_then(|new| {
                    let old = self.field.as_ref().unwrap_or(&new);
                    compositum(old, &new).ok_or_else(|| match new.is_conway() {
                        true => format!("no field with Conway's polynomial holds both {old} and {new}"),
                        false => format!("pge does not know Conway's polynomial for {}", new.name()),
                    })
                });
                self.field = Some(wider.map_err(|cause| self.parser.scanner.error(cause))?);
                self.orders.push(order.clone());
            }
        }
        Ok(())
    }
}

/// The least field that holds two fields.
fn compositum(a: &Field, b: &Field) -> Option<Field> {
    let degree = (1..).map(|k| k * a.degree()).find(|degree| degree.is_multiple_of(b.degree()))?;
    let p = Some(a.wide_characteristic()).filter(|&p| p == b.wide_characteristic())?;
    Field::wide(&order::checked_power(p, degree as u64)?).ok().filter(Field::is_conway)
}
