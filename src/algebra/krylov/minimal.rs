//! The minimal polynomial, with proof.
//!
//! If f divides the minimal polynomial of A, then that is f times the minimal polynomial of A on the
//! image of f(A). So each turn finds a divisor f, and goes on with A on that image, until the image is zero.
//!
//! The rounds start from vectors that generate the whole space, and what f(A) makes of those generates the
//! image. Usually f is the minimal polynomial on the first round's span, and the image proves to be zero.
//! That is too dear where many vectors meet a high degree. Then f is a small divisor, which takes the many
//! small pieces away.

use super::{
    relations::{Generator, Relations},
    round::{Rounds, prepared},
};
use crate::{Matrix, Result, arithmetic::Prepared, call::Computation, polynomial::Polynomial};

/// A round that spans something.
struct Piece {
    start: Matrix,
    /// Their orders divide the minimal polynomial.
    generators: Vec<Generator>,
}

/// A divisor f of the minimal polynomial, other than 1.
struct Divisor {
    f: Polynomial,
    /// The pieces that f(A) is known to map to zero: the first, or none.
    annihilated: usize,
}

impl Computation<'_> {
    pub fn minpoly(&self, a: &Matrix) -> Result<Polynomial> {
        let mut found = Polynomial::one(a.field());
        let mut a = a.clone();
        while let Some((pieces, first_relations)) = pieces_of(self, &a)? {
            let divisor = if can_check_first_piece(self, &pieces, a.rows()) {
                Divisor { f: minimal_on_first_piece(self, &pieces[0], &first_relations)?, annihilated: 1 }
            } else {
                Divisor { f: affordable_order(self, &pieces, a.rows()), annihilated: 0 }
            };
            found = self.polynomial_product(&found, &divisor.f)?;

            let starts = Vec::from_iter(pieces[divisor.annihilated..].iter().map(|piece| &piece.start));
            let seeds = times_polynomial(self, self.stack(a.field(), a.cols(), &starts)?, &divisor.f, &a)?;
            if seeds.is_zero() {
                break;
            }
            let image = self.spin(seeds, vec![Prepared::new(&a)?], a.rows())?;
            a = image.on_subspace(self, &a)?;
        }
        Ok(found)
    }
}

/// All the pieces, and the relations in the first. There are none for a matrix without rows.
fn pieces_of(computation: &Computation, a: &Matrix) -> Result<Option<(Vec<Piece>, Relations)>> {
    let mut rounds = Rounds::new(computation, a);
    let mut pieces = Vec::new();
    let mut first_relations = None;
    while let Some(round) = rounds.next_round()? {
        let generators = round.relations.generators(computation)?;
        if !generators.is_empty() {
            pieces.push(Piece { start: round.start, generators });
            first_relations.get_or_insert(round.relations);
        }
    }
    Ok(first_relations.map(|relations| (pieces, relations)))
}

fn orders(pieces: &[Piece]) -> impl Iterator<Item = &Polynomial> {
    pieces.iter().flat_map(|piece| &piece.generators).map(|generator| &generator.order)
}

fn count_vectors(pieces: &[Piece]) -> usize {
    pieces.iter().map(|piece| piece.start.rows()).sum()
}

/// Whether it is cheap enough to find the minimal polynomial on the first piece, and to try it on the others.
fn can_check_first_piece(computation: &Computation, pieces: &[Piece], dimension: usize) -> bool {
    let tuning = computation.options.tuning;
    let degree = orders(pieces).map(Polynomial::degree).max().unwrap_or(0);
    let vectors = match count_vectors(&pieces[1..]) {
        0 => 0,
        // A few vectors take as long to multiply as a whole block.
        later => later.max(pieces[0].start.rows()),
    };
    vectors * degree <= tuning.checked_images * dimension
        && pieces[0].generators.len() * degree <= tuning.order_degrees * dimension
}

/// The least common multiple of its generators' orders. Only the first of those is known as it is.
fn minimal_on_first_piece(
    computation: &Computation,
    piece: &Piece,
    relations: &Relations,
) -> Result<Polynomial> {
    let (first, later) = piece.generators.split_first().expect("a piece has a generator");
    let orders =
        relations.orders(computation, &Vec::from_iter(later.iter().map(|generator| generator.vector)))?;
    orders.iter().try_fold(first.order.clone(), |lcm, order| computation.lcm(&lcm, order))
}

/// The order of highest degree that it is cheap enough to try on all the pieces, or else that of lowest degree.
fn affordable_order(computation: &Computation, pieces: &[Piece], dimension: usize) -> Polynomial {
    let most_degree = computation.options.tuning.checked_images * dimension / count_vectors(pieces);
    let highest =
        orders(pieces).filter(|order| order.degree() <= most_degree).max_by_key(|order| order.degree());
    let lowest = || orders(pieces).min_by_key(|order| order.degree());
    highest.or_else(lowest).expect("a piece has a generator").clone()
}

/// `rows` times f(A) for a monic f, by Horner's rule.
fn times_polynomial(computation: &Computation, rows: Matrix, f: &Polynomial, a: &Matrix) -> Result<Matrix> {
    if rows.is_empty() {
        return Ok(rows);
    }
    let factor = prepared(computation, a, rows.rows(), f.degree())?;
    let mut sum = rows.clone();
    for power in (0..f.degree()).rev() {
        sum = computation.product_by(&sum, &factor)?;
        sum.add_scaled(computation.cpu, &f.coefficient(power), &rows)?;
    }
    Ok(sum)
}
