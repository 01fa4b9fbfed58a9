//! Linear maps as straight-line programs, in which a sum that several outputs have is formed once.
//!
//! The sums are found greedily, after Paar: two terms that stand together often become a value of their own.

use std::collections::BTreeMap;

/// Forming a sum takes about as long as adding a few terms. So it must be used this often.
const LEAST_USES: u32 = 5;

/// A coefficient times one of a list of vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Term {
    pub index: usize,
    pub factor: u64,
}

impl Term {
    /// The terms for the non-zero coefficients.
    pub fn sparse(coefficients: impl IntoIterator<Item = u64>) -> impl Iterator<Item = Self> {
        let terms = coefficients.into_iter().enumerate().map(|(index, factor)| Self { index, factor });
        terms.filter(|term| term.factor != 0)
    }
}

/// Linear forms in *values*, which are the inputs and then the sums.
#[derive(Debug)]
pub(crate) struct Circuit {
    /// Each has only earlier values.
    pub sums: Vec<Vec<Term>>,
    pub outputs: Vec<Vec<Term>>,
}

impl Circuit {
    /// The circuit whose outputs are these forms in so many inputs.
    pub fn new<'a>(inputs: usize, forms: impl IntoIterator<Item = &'a Vec<Term>>) -> Self {
        let forms = Vec::from_iter(forms);
        let mut columns = columns_of(&forms);
        let mut sums = Vec::new();
        let mut least_uses = forms.len() as u32;
        while least_uses >= LEAST_USES {
            share_pairs(&mut columns, least_uses, |pair| {
                sums.push(pair.to_vec());
                inputs + sums.len() - 1
            });
            least_uses -= least_uses.div_ceil(5);
        }
        let output =
            |form| columns.iter().filter(|column| column.has(form)).map(|column| column.term).collect();
        Self { sums, outputs: (0..forms.len()).map(output).collect() }
    }
}

/// Makes a value of each pair of terms that so many forms have. `new_value` gives its index.
fn share_pairs(columns: &mut Vec<Column>, least_uses: u32, mut new_value: impl FnMut([Term; 2]) -> usize) {
    let mut first = 0;
    while first < columns.len() {
        let partners = (0..columns.len()).filter(|&other| other != first);
        let best = partners.map(|other| (columns[first].uses_with(&columns[other]), other)).max();
        let Some((_, second)) = best.filter(|&(uses, _)| uses >= least_uses) else {
            first += 1;
            continue;
        };
        let both =
            Vec::from_iter(columns[first].forms.iter().zip(&columns[second].forms).map(|(a, b)| a & b));
        for column in [first, second] {
            columns[column].forms.iter_mut().zip(&both).for_each(|(forms, both)| *forms &= !both);
        }
        let index = new_value([columns[first].term, columns[second].term]);
        columns.push(Column { term: Term { index, factor: 1 }, forms: both });
    }
}

/// A term, with a bit for each form that has it.
struct Column {
    term: Term,
    forms: Vec<u64>,
}

impl Column {
    fn has(&self, form: usize) -> bool {
        self.forms[form / 64] >> (form % 64) & 1 == 1
    }

    /// The forms that have both terms.
    fn uses_with(&self, other: &Self) -> u32 {
        self.forms.iter().zip(&other.forms).map(|(ours, theirs)| (ours & theirs).count_ones()).sum()
    }
}

fn columns_of(forms: &[&Vec<Term>]) -> Vec<Column> {
    let mut columns = BTreeMap::new();
    for (form, terms) in forms.iter().enumerate() {
        for &term in terms.iter() {
            let empty = || Column { term, forms: vec![0; forms.len().div_ceil(64)] };
            columns.entry((term.index, term.factor)).or_insert_with(empty).forms[form / 64] |=
                1 << (form % 64);
        }
    }
    columns.into_values().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Rng;

    #[test]
    fn a_circuit_gives_its_forms_with_fewer_terms() {
        let mut rng = Rng::new(1);
        for (p, inputs, count, most_share) in
            [(2, 60, 16, 0.8), (2, 16, 130, 0.6), (3, 40, 65, 0.85), (65521, 5, 9, 1.0)]
        {
            let forms = Vec::from_iter(
                (0..count).map(|_| Vec::from_iter(Term::sparse((0..inputs).map(|_| rng.below(p))))),
            );
            let circuit = Circuit::new(inputs, &forms);
            let apply = |form: &Vec<Term>, values: &[u64]| {
                form.iter().map(|term| term.factor * values[term.index]).sum::<u64>() % p
            };
            for _ in 0..8 {
                let mut values = Vec::from_iter((0..inputs).map(|_| rng.below(p)));
                for sum in &circuit.sums {
                    values.push(apply(sum, &values));
                }
                for (output, form) in circuit.outputs.iter().zip(&forms) {
                    assert_eq!(apply(output, &values), apply(form, &values));
                }
            }
            let terms = |forms: &[Vec<Term>]| forms.iter().map(Vec::len).sum::<usize>() as f64;
            assert!(
                terms(&circuit.sums) + terms(&circuit.outputs) <= most_share * terms(&forms),
                "{p}, {inputs}"
            );
        }
    }
}
