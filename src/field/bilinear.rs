//! Formulas that multiply in GF(p^d) with few products in GF(p).
//!
//! Write the elements as polynomials of degree below n over a subfield K. Their product has
//! degree below 2n - 1, so its values at places of total degree 2n - 1 fix it. The value at a
//! place of degree k lies in the extension of K of that degree, which is smaller than the field
//! and has a formula of its own. With enough points in GF(p) this is Toom's method, and for
//! n = 2 it is Karatsuba's. A place may count two or three times, by the first terms of the power
//! series there. The subfield and the places are chosen to take the fewest products.

use std::collections::HashMap;

use super::{Circuit, Modulus, Quotient, Term, conway};

/// Let P(t) = `forms[t]`(a) * `forms[t]`(b). Then coefficient j of a * b is output j of `interpolation` at P.
#[derive(Debug)]
pub(crate) struct Formula {
    /// For each product, a linear form in the coefficients of a factor.
    pub forms: Vec<Vec<Term>>,
    /// Those of the forms that are no [alias](Formula::alias).
    pub evaluation: Circuit,
    /// For each coefficient of the result, a linear form in the products.
    pub interpolation: Circuit,
}

impl Formula {
    pub fn new(ring: &Quotient) -> Self {
        let products = Builder { prime: *ring.prime(), choices: HashMap::new() }.products(ring);
        let output = |j: usize| Term::sparse(products.iter().map(|product| product.result[j])).collect();
        let outputs: Vec<_> = (0..ring.degree()).map(output).collect();
        let forms: Vec<Vec<_>> =
            products.into_iter().map(|product| Term::sparse(product.form).collect()).collect();
        Self {
            evaluation: Circuit::new(ring.degree(), forms.iter().filter(|form| alias(form).is_none())),
            interpolation: Circuit::new(forms.len(), &outputs),
            forms,
        }
    }

    /// The coefficient that the form of a product is, if it is one.
    pub fn alias(&self, product: usize) -> Option<usize> {
        alias(&self.forms[product])
    }
}

fn alias(form: &[Term]) -> Option<usize> {
    if let [Term { index, factor: 1 }] = *form { Some(index) } else { None }
}

/// One product of a formula: it adds form(a) * form(b) * result.
#[derive(Clone)]
struct Product {
    form: Vec<u64>,
    result: Vec<u64>,
}

#[derive(Clone)]
struct Choice {
    cost: usize,
    subfield_degree: usize,
    /// By rising degree.
    places: Vec<Use>,
}

/// A place of some degree over the subfield, and the terms of the series that are taken there.
#[derive(Clone, Copy)]
struct Use {
    degree: usize,
    terms: usize,
}

/// A product of sums of terms of two series, and the terms of their product that gain and lose it.
struct SeriesProduct {
    factors: &'static [usize],
    gain: &'static [usize],
    lose: &'static [usize],
}

/// The first 2u - 1 of these give the first u terms of a product of series.
const SERIES: [SeriesProduct; 5] = [
    SeriesProduct { factors: &[0], gain: &[0], lose: &[1, 2] },
    SeriesProduct { factors: &[1], gain: &[2], lose: &[1] },
    SeriesProduct { factors: &[0, 1], gain: &[1], lose: &[] },
    SeriesProduct { factors: &[2], gain: &[], lose: &[2] },
    SeriesProduct { factors: &[0, 2], gain: &[2], lose: &[] },
];
const MAX_TERMS: usize = 3;

/// The forms of the formulas that are shorter than any by places, as element numbers of Conway's
/// field. That of GF(2^5) is Montgomery's for five terms, and that of GF(3^5) was found by a search.
fn sporadic_forms(p: u64, degree: usize) -> Option<&'static [u64]> {
    match (p, degree) {
        (2, 5) => Some(&[31, 29, 23, 27, 13, 22, 24, 3, 17, 16, 8, 2, 1]),
        (3, 5) => Some(&[1, 16, 43, 52, 100, 109, 117, 151, 165, 184, 214]),
        _ => None,
    }
}

/// A place: a point of an extension of K, or infinity.
struct Place<'a> {
    field: &'a Quotient,
    /// The image of K's generator in `field`.
    generator: u64,
    point: Option<u64>,
    terms: usize,
    products: &'a [Product],
}

impl Place<'_> {
    /// The terms of the series of generator^s y^i, among polynomials of degree at most `top`.
    fn value(&self, s: usize, i: usize, top: usize) -> impl Iterator<Item = u64> {
        let field = self.field;
        (0..self.terms).flat_map(move |term| {
            let coefficient = match self.point {
                None => u64::from(i + term == top),
                Some(_) if term > i => 0,
                Some(point) => {
                    let binomial = [1, i, i * i.saturating_sub(1) / 2][term] as u64;
                    field.mul(field.prime().reduce(binomial), field.pow(point, (i - term) as u64))
                }
            };
            field.digits(field.mul(field.pow(self.generator, s as u64), coefficient))
        })
    }

    /// The products for all its terms, in the coefficients of those one after the other.
    fn series_products(&self) -> impl Iterator<Item = Product> {
        // Copies of a vector at some of the terms, and its negative at others.
        let spread = move |vector: &[u64], plus: &[usize], minus: &[usize]| {
            let signed = |term: usize, x: u64| match (plus.contains(&term), minus.contains(&term)) {
                (true, _) => x,
                (_, true) => self.field.prime().neg(x),
                _ => 0,
            };
            (0..self.terms).flat_map(|term| vector.iter().map(move |&x| signed(term, x))).collect()
        };
        SERIES[..2 * self.terms - 1].iter().flat_map(move |series| {
            self.products.iter().map(move |product| Product {
                form: spread(&product.form, series.factors, &[]),
                result: spread(&product.result, series.gain, series.lose),
            })
        })
    }
}

/// Larger subfields and places never pay below 2^64.
const MAX_SUBFIELD_ORDER: u64 = 256;
const MAX_PLACE_DEGREE: usize = 8;

struct Builder {
    prime: Modulus,
    choices: HashMap<usize, Choice>,
}

impl Builder {
    fn choose(&mut self, degree: usize) -> Choice {
        if degree == 1 {
            return Choice { cost: 1, subfield_degree: 1, places: Vec::new() };
        }
        if let Some(choice) = self.choices.get(&degree) {
            return choice.clone();
        }
        let p = self.prime.get();
        if let Some(forms) = sporadic_forms(p, degree) {
            return Choice { cost: forms.len(), subfield_degree: 1, places: Vec::new() };
        }
        let best = (1..degree)
            .filter(|&e| degree.is_multiple_of(e) && (e == 1 || p.pow(e as u32) <= MAX_SUBFIELD_ORDER))
            .map(|e| self.choose_places(e, degree / e))
            .min_by_key(|choice| choice.cost)
            .expect("the prime field is a subfield");
        self.choices.insert(degree, best.clone());
        best
    }

    /// The cheapest places of total degree at least 2n - 1 over GF(p^e), as a knapsack.
    fn choose_places(&mut self, e: usize, n: usize) -> Choice {
        let (needed, order) = (2 * n - 1, self.prime.get().pow(e as u32));
        let mut best = vec![None; needed + 1];
        best[0] = Some(Choice { cost: 0, subfield_degree: e, places: Vec::new() });
        let mut irreducibles = vec![0];
        for k in 1..=MAX_PLACE_DEGREE.min(n - 1) {
            let smaller = (1..k).filter(|j| k % j == 0).map(|j| j as u64 * irreducibles[j]);
            irreducibles.push((order.pow(k as u32) - smaller.sum::<u64>()) / k as u64);
            let cost = self.choose(e * k).cost;
            for _ in 0..(irreducibles[k] + u64::from(k == 1)).min(needed as u64) {
                for total in (1..=needed).rev() {
                    for terms in 1..=MAX_TERMS {
                        let cost = (2 * terms - 1) * cost;
                        if let Some(rest) = &best[total.saturating_sub(k * terms)]
                            && best[total].as_ref().is_none_or(|old| rest.cost + cost < old.cost)
                        {
                            let places = [&rest.places[..], &[Use { degree: k, terms }]].concat();
                            best[total] = Some(Choice { cost: rest.cost + cost, places, ..*rest });
                        }
                    }
                }
            }
        }
        best.pop().flatten().expect("there are enough places of small degree")
    }

    fn products(&mut self, ring: &Quotient) -> Vec<Product> {
        if ring.degree() == 1 {
            return vec![Product { form: vec![1], result: vec![1] }];
        }
        if let Some(forms) = sporadic_forms(self.prime.get(), ring.degree()) {
            return complete(ring, forms);
        }
        let Choice { subfield_degree: e, places: uses, .. } = self.choose(ring.degree());
        let subfield = conway::field(self.prime, e);
        let residue_fields: Vec<_> = uses
            .chunk_by(|a, b| a.degree == b.degree)
            .map(|same| {
                let field = conway::field(self.prime, e * same[0].degree);
                (same, self.products(&field), field)
            })
            .collect();
        let mut places = Vec::new();
        for (uses, products, field) in &residue_fields {
            let generator = embed(&subfield, field);
            let infinity = (field.degree() == e).then_some(None);
            let points = infinity.into_iter().chain(points(&subfield, field).map(Some));
            places.extend(points.zip(*uses).map(|(point, &Use { terms, .. })| Place {
                field,
                generator,
                point,
                terms,
                products,
            }));
        }
        compose(ring, &subfield, &places)
    }
}

/// The products of all the places, rewritten in the coefficients of `ring`.
fn compose(ring: &Quotient, subfield: &Quotient, places: &[Place]) -> Vec<Product> {
    let (prime, e) = (ring.prime(), subfield.degree());
    let n = ring.degree() / e;
    let whole = [Place {
        field: ring,
        generator: embed(subfield, ring),
        point: Some(prime.get()),
        terms: 1,
        products: &[],
    }];
    // One row for each monomial of degree up to `top`: its values at the places.
    let values = |places: &[Place], top: usize| -> Vec<Vec<u64>> {
        let row = |s, i| places.iter().flat_map(|place| place.value(s, i, top)).collect();
        (0..(top + 1) * e).map(|index| row(index % e, index / e)).collect()
    };
    let evaluate = solve(prime, values(&whole, n - 1), values(places, n - 1));
    let interpolate = solve(prime, values(places, 2 * n - 2), values(&whole, 2 * n - 2));
    let mut products = Vec::new();
    let mut start = 0;
    for place in places {
        products.extend(place.series_products().map(|product| {
            Product {
                form: evaluate
                    .iter()
                    .map(|row| dot(prime, &product.form, row[start..].iter().copied()))
                    .collect(),
                result: (0..ring.degree())
                    .map(|j| dot(prime, &product.result, interpolate[start..].iter().map(|row| row[j])))
                    .collect(),
            }
        }));
        start += place.terms * place.field.degree();
    }
    products
}

/// The products with these forms, which are in the powers of Conway's generator.
fn complete(ring: &Quotient, forms: &[u64]) -> Vec<Product> {
    let (prime, degree) = (ring.prime(), ring.degree());
    let generator = embed(&conway::field(*prime, degree), ring);
    let power = |i: usize| -> Vec<u64> { ring.digits(ring.pow(generator, i as u64)).collect() };
    let forms: Vec<Vec<u64>> = forms.iter().map(|&form| ring.digits(form).collect()).collect();
    // The results are those with which any two powers multiply correctly.
    let pairs = (0..degree).flat_map(|i| (0..=i).map(move |j| (i, j)));
    let products = pairs.clone().map(|(i, j)| forms.iter().map(|form| prime.mul(form[i], form[j])).collect());
    let results = solve(prime, products.collect(), pairs.map(|(i, j)| power(i + j)).collect());
    let by_power = (0..degree).map(|i| forms.iter().map(|form| form[i]).collect()).collect();
    let by_coefficient = solve(prime, (0..degree).map(power).collect(), by_power);
    let product = |(t, result)| Product { form: by_coefficient.iter().map(|row| row[t]).collect(), result };
    results.into_iter().enumerate().map(product).collect()
}

/// A root in `field` of the polynomial that defines `subfield`.
fn embed(subfield: &Quotient, field: &Quotient) -> u64 {
    if subfield.degree() == 1 {
        return 1;
    }
    let horner = |root| move |sum, &c| field.add(field.mul(sum, root), field.prime().neg(c));
    (field.prime().get()..field.order())
        .map(|element| field.pow(element, (field.order() - 1) / (subfield.order() - 1)))
        .find(|&root| subfield.wrap().iter().rev().fold(1, horner(root)) == 0)
        .expect("the norm to a subfield is onto")
}

/// One of each set of conjugate elements that generate `field` over `subfield`.
pub(super) fn points<'a>(subfield: &'a Quotient, field: &'a Quotient) -> impl Iterator<Item = u64> + 'a {
    (0..field.order()).filter(|&point| {
        let conjugates = std::iter::successors(Some(point), |&c| Some(field.pow(c, subfield.order())));
        conjugates.take(field.degree() / subfield.degree()).skip(1).all(|c| c > point)
    })
}

fn dot(prime: &Modulus, a: &[u64], b: impl Iterator<Item = u64>) -> u64 {
    a.iter().zip(b).fold(0, |sum, (&a, b)| prime.add(sum, prime.mul(a, b)))
}

/// Some X with `left` X = `right`, which must exist.
pub(super) fn solve(prime: &Modulus, left: Vec<Vec<u64>>, right: Vec<Vec<u64>>) -> Vec<Vec<u64>> {
    let (unknowns, width) = (left[0].len(), right[0].len());
    let mut rows: Vec<_> = left.into_iter().zip(right).map(|(left, right)| [left, right].concat()).collect();
    let mut pivots = Vec::new();
    for i in 0..rows.len() {
        let Some(pivot) = rows[i].iter().position(|&x| x != 0) else { continue };
        assert!(pivot < unknowns, "there is a solution");
        let scale = prime.inv(rows[i][pivot]);
        let unit: Vec<_> = rows[i].iter().map(|&x| prime.mul(x, scale)).collect();
        for row in rows.iter_mut().filter(|row| row[pivot] != 0) {
            let factor = row[pivot];
            for (x, &u) in row.iter_mut().zip(&unit) {
                *x = prime.sub(*x, prime.mul(factor, u));
            }
        }
        rows[i] = unit;
        pivots.push((i, pivot));
    }
    let mut solution = vec![vec![0; width]; unknowns];
    for (i, pivot) in pivots {
        solution[pivot].copy_from_slice(&rows[i][unknowns..]);
    }
    solution
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Field, testing::Rng};

    #[test]
    fn every_degree_multiplies_correctly() {
        let mut rng = Rng::new(2);
        for p in [2u64, 3, 5, 7, 11, 13, 17, 251, 65521, 4294967291] {
            for order in (2..).map_while(|degree| p.checked_pow(degree)) {
                let field = Field::new(order).unwrap();
                let (ring, prime, formula) = (field.ring(), field.prime(), field.formula());
                let apply = |terms: &[Term], x: &[u64]| {
                    terms.iter().fold(0, |sum, term| prime.add(sum, prime.mul(term.factor, x[term.index])))
                };
                for _ in 0..12 {
                    let (a, b) = (rng.below(order), rng.below(order));
                    let [x, y] = [a, b].map(|number| ring.digits(number).collect::<Vec<_>>());
                    let mut products: Vec<_> = formula
                        .forms
                        .iter()
                        .map(|form| prime.mul(apply(form, &x), apply(form, &y)))
                        .collect();
                    let Circuit { sums, outputs } = &formula.interpolation;
                    for sum in sums {
                        products.push(apply(sum, &products));
                    }
                    let result = ring.number(outputs.iter().map(|output| apply(output, &products)));
                    assert_eq!(result, ring.mul(a, b), "{field}: {a} * {b}");
                }
            }
        }
    }

    #[test]
    fn formulas_are_short() {
        let binary =
            (2..).map(|degree| 1 << degree).zip([3, 6, 9, 13, 15, 22, 24, 30, 33, 39, 42, 48, 51, 54]);
        for (order, products) in
            binary.chain([(9, 3), (27, 6), (81, 9), (243, 11), (729, 15), (1331, 5), (50653, 5), (65536, 60)])
        {
            assert_eq!(Field::new(order).unwrap().formula().forms.len(), products, "GF({order})");
        }
    }
}
