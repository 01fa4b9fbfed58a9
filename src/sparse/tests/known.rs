//! Published results, and refusals.

use super::{forced, homology};
use crate::{
    ErrorKind, Field, Natural, Options, RowStream, SparseMatrix, context::tuning::Tuning, testing::sparse::*,
};

#[test]
fn betti_numbers_of_the_torus_and_the_klein_bottle() {
    let options = forced(&Tuning::MEASURED);
    for (order, of_bottle) in [(2, 2), (3, 1), (4, 2), (65521, 1), (u64::MAX - 58, 1)] {
        let field = Field::new(order).unwrap();
        for ([faces, edges], first) in [(torus(&field, 12), 2), (klein_bottle(&field, 12), of_bottle)] {
            let classes = homology(&mut faces.stream(), &mut edges.stream(), &options).unwrap();
            assert_eq!(classes.rows(), first, "{field}");
            assert_eq!(faces.left_nullspace(&options).unwrap().rows(), first - 1);
            assert_eq!(edges.right_nullspace(&options).unwrap().cols(), 1);
        }
    }
}

/// The first homology of the matching complex on seven points is Z/3 (Bouc), and the second has rank 20.
#[test]
fn the_matching_complex_has_torsion() {
    for (order, betti) in [(3, [1, 21]), (2, [0, 20]), (5, [0, 20])] {
        let [triangles, edges] = [3, 2].map(|size| matching_complex(&Field::new(order).unwrap(), 7, size));
        let options = forced(&Tuning::MEASURED);
        let first = homology(&mut triangles.stream(), &mut edges.stream(), &options).unwrap().rows();
        assert_eq!([first, triangles.rows() - triangles.rank(&options).unwrap()], betti);
    }
}

/// From Bravyi, Cross, Gambetta, Maslov, Rall and Yoder, "High-threshold and low-overhead fault-tolerant quantum memory".
#[test]
fn bivariate_bicycle_codes_have_their_published_dimensions() {
    let (x, y) = (|power| [power, 0], |power| [0, power]);
    for (sides, a, b, qubits) in [
        ([6, 6], [x(3), y(1), y(2)], [y(3), x(1), x(2)], 12),
        ([15, 3], [x(9), y(1), y(2)], [x(0), x(2), x(7)], 8),
        ([12, 6], [x(3), y(1), y(2)], [y(3), x(1), x(2)], 12),
        ([12, 12], [x(3), y(2), y(7)], [y(3), x(1), x(2)], 12),
        ([21, 18], [x(3), y(10), y(17)], [y(5), x(3), x(19)], 16),
    ] {
        let [checks_x, checks_z] = bivariate_bicycle(sides, a, b);
        let by_qubits = checks_z.transpose().unwrap();
        let logical = homology(&mut checks_x.stream(), &mut by_qubits.stream(), &forced(&Tuning::MEASURED));
        assert_eq!(logical.unwrap().rows(), qubits);
    }
}

#[test]
fn homology_says_where_the_product_is_not_zero() {
    let field = Field::new(5).unwrap();
    let a = SparseMatrix::from_entries(&field, 2, 2, [(0, 0, 1), (0, 1, 1), (1, 1, 2)]).unwrap();
    let b = SparseMatrix::from_entries(&field, 2, 3, [(0, 2, 1), (1, 2, 4)]).unwrap();
    let [whole_a, whole_b] = [&a, &b].map(|x| x.to_dense().unwrap());
    for form in 0..4 {
        let mut a: Box<dyn RowStream> =
            if form & 1 == 0 { Box::new(a.stream()) } else { Box::new(whole_a.stream()) };
        let mut b: Box<dyn RowStream> =
            if form & 2 == 0 { Box::new(b.stream()) } else { Box::new(whole_b.stream()) };
        let error = homology(&mut *a, &mut *b, &Options::new()).unwrap_err();
        assert!(error.to_string().contains("row 1 and column 2"), "{error}");
    }
    let error = homology(&mut b.stream(), &mut b.stream(), &Options::new()).unwrap_err();
    assert!(error.to_string().contains("transpose it"), "{error}");
}

#[test]
fn entries_are_checked_and_added() {
    let field = Field::new(9).unwrap();
    let a = SparseMatrix::from_entries(&field, 2, 3, [(1, 2, 5), (0, 1, 4), (1, 2, 7), (0, 1, 4), (1, 0, 0)])
        .unwrap();
    assert_eq!(Vec::from_iter(a.entries()), [(0, 1, 8.into())]);
    assert_eq!((a.get(0, 1), a.get(1, 2)), (Ok(8.into()), Ok(Natural::ZERO)));
    let kind = |rows, entry| SparseMatrix::from_entries(&field, rows, 3, [entry]).unwrap_err().kind();
    assert_eq!(kind(2, (2, 0, 1)), ErrorKind::InvalidArgument);
    assert_eq!(kind(2, (0, 0, 9)), ErrorKind::BadEntry);
    assert_eq!(kind(1 << 31, (0, 0, 1)), ErrorKind::InvalidArgument);
}
