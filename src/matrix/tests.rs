use proptest::prelude::*;

use super::*;
use crate::{
    ErrorKind, Isa,
    kernels::Caches,
    testing::{self, Rng, matrix_of, rows_of},
};

const LAYOUTS: [Layout; 8] = [
    Layout::U8,
    Layout::U16,
    Layout::U32,
    Layout::U64,
    Layout::I64,
    Layout::Packed,
    Layout::Words,
    Layout::Coefficients,
];

/// One row in a layout, by its definition.
fn encoded(layout: Layout, field: &Field, row: &[Natural]) -> Vec<u8> {
    let q = field.order();
    let bytes = |number: &Natural, size: usize| {
        let own = number.words().iter().flat_map(|word| word.to_le_bytes());
        Vec::from_iter(own.chain(std::iter::repeat(0)).take(size))
    };
    let size = match layout {
        Layout::Packed if q <= 16 => {
            let count = [8, 5, 4, 3].get(q as usize - 2).copied().unwrap_or(2);
            return row
                .chunks(count)
                .map(|digits| digits.iter().rev().fold(0, |byte, digit| byte * q + digit.word()) as u8)
                .collect();
        }
        Layout::Packed => [1, 2, 4].into_iter().find(|size| q <= 1 << (8 * size)).unwrap_or(8),
        Layout::U8 => 1,
        Layout::U16 => 2,
        Layout::U32 => 4,
        Layout::U64 | Layout::I64 => 8,
        Layout::Words => 8 * field.words(),
        Layout::Coefficients => {
            let digits = row.iter().flat_map(|number| field.digits(number));
            return digits.flat_map(|digit| bytes(&digit, 8 * field.any_prime().limbs())).collect();
        }
    };
    row.iter().flat_map(|number| bytes(number, size)).collect()
}

fn any_cpu() -> impl Strategy<Value = Cpu> {
    let with = |(isa, caches)| {
        let mut cpu = Cpu::new(isa);
        cpu.caches = caches;
        cpu
    };
    (prop::sample::select(Isa::available()), prop::sample::select(&[Caches::TINY, Caches::LARGE]))
        .prop_map(with)
}

/// Around the ends of words, vectors, and runs of a conversion.
fn any_width() -> impl Strategy<Value = usize> {
    prop_oneof![0..70usize, 125..131usize, 510..515usize, 1917..1924usize, 3838..3843usize]
}

/// Scattered, in long runs, or nearly everything.
fn random_selection(len: usize, seed: u64) -> Selection {
    let (rng, mut chosen) = (&mut Rng::new(seed), seed.is_multiple_of(2));
    let flip = [2, 40, 700][(seed / 2 % 3) as usize];
    let mut next = || {
        chosen ^= rng.below(if chosen || seed % 5 > 1 { flip } else { 1 }) == 0;
        chosen
    };
    Selection::new(len, (0..len).filter(|_| next())).unwrap()
}

#[test]
fn a_bad_entry_is_refused_with_its_position_and_changes_nothing() {
    for (order, layout, bytes, place) in [
        (2, Layout::U8, &[1, 1, 1, 2][..], "entry 2 at row 2, column 1"),
        (251, Layout::Packed, &[1, 1, 251, 1], "entry 251 at row 2, column 0"),
        (3, Layout::Packed, &[1, 243], "entry 3 at row 2, column 4"),
        (9, Layout::U16, &[1, 0, 1, 0, 0, 0, 0, 1], "entry 256 at row 2, column 1"),
    ] {
        let mut a = Matrix::zero(&Field::new(order).unwrap(), 3, 2).unwrap();
        let error = a.set_rows(1, 2, layout, bytes, bytes.len() / 2).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::BadEntry);
        assert!(error.to_string().contains(place), "{error}");
        assert!(a.is_zero());
    }
}

#[test]
fn a_wide_field_takes_small_numbers_and_integers_and_refuses_what_is_too_large() {
    for field in ["2^127-1", "2^65", "3^41", "(2^64+13)^2"].map(|text| text.parse::<Field>().unwrap()) {
        let mut a = Matrix::zero(&field, 2, 2).unwrap();
        a.set_rows(0, 1, Layout::U16, &[1, 2, 255, 255], 0).unwrap();
        a.set_rows(1, 1, Layout::I64, bytemuck::cast_slice(&[-1i64, 0]), 0).unwrap();
        let expected = [513.into(), 65535.into(), field.minus_one(), Natural::ZERO];
        assert_eq!(a.to_wide_numbers().unwrap(), expected);
        for (layout, limit) in
            [(Layout::Words, field.wide_order()), (Layout::Coefficients, field.wide_characteristic())]
        {
            let mut words = vec![0; layout.row_bytes(&field, 2) / 8];
            let last = words.len() - limit.words().len();
            limit.write_to(&mut words[last..]);
            let error = a.set_rows(1, 1, layout, bytemuck::cast_slice(&words), 0).unwrap_err();
            assert!(error.to_string().contains(&format!("{limit} at row 1, column 1")), "{error}");
        }
        assert_eq!(a.to_wide_numbers().unwrap(), expected);
    }
}

#[test]
fn random_residues_of_a_large_prime_fill_its_range_and_do_not_depend_on_the_bands() {
    let field: Field = "(2^65+131)^2".parse().unwrap();
    let a = Matrix::random(&field, 90, 200, 1).unwrap();
    let digits = a.to_wide_numbers().unwrap().into_iter().flat_map(|number| field.digits(&number));
    let share = digits.filter(|digit| digit.bits() > 64).count() as f64 / 36e3;
    assert!((share - 0.5).abs() < 0.02, "{share}");
    assert_eq!(Matrix::from_stream(&mut crate::random_stream(&field, 90, 200, 1).unwrap()), Ok(a));
}

#[test]
fn codes_do_the_arithmetic_of_their_numbers() {
    for field in ["2^127-1", "2^64+13", "2^64-59", "2^128", "(2^64-59)^2", "(2^64+13)^2"] {
        let field: Field = field.parse().unwrap();
        let sizes = [0, 1, 2, 1 << 31, (1 << 62) - 1, 1 << 62, 1 << 63].map(Natural::from);
        let mut numbers = Vec::from_iter(sizes.iter().flat_map(|size| [size.clone(), field.neg(size)]));
        numbers.push(testing::any_element(&mut Rng::new(1), &field));
        let codes = Codes::new(&field);
        for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
            let (x, y) = (codes.code(a), codes.code(b));
            let found =
                [codes.add(x, y), codes.mul(x, y), codes.neg(x), if x == 0 { 0 } else { codes.inv(x) }];
            let inverse = if *a == 0 { Natural::ZERO } else { field.inv(a) };
            let expected = [field.add(a, b), field.mul(a, b), field.neg(a), inverse];
            assert_eq!(found.map(|code| codes.number(code)), expected, "{field}: {a}, {b}");
            assert_eq!(found.map(|code| code.min(2)), expected.map(|number| number.saturated().min(2)));
        }
    }
}

#[test]
fn integers_are_reduced_and_spare_digits_ignored() {
    let mut a = Matrix::zero(&Field::new(49).unwrap(), 1, 3).unwrap();
    a.set_rows(0, 1, Layout::I64, bytemuck::cast_slice(&[-1, 15, i64::MIN]), 0).unwrap();
    assert_eq!(a.to_numbers().unwrap(), [6, 1, 6]);
    for (order, cols, byte) in [(2, 63, 0xff), (2, 65, 0xff), (3, 63, 242), (4, 65, 0xff)] {
        let mut a = Matrix::zero(&Field::new(order).unwrap(), 1, cols).unwrap();
        a.set_rows(0, 1, Layout::Packed, &[byte; 17], 0).unwrap();
        assert_eq!(a, matrix_of(a.field(), 1, cols, |_, _| order - 1));
    }
}

#[test]
fn clones_do_not_see_each_others_changes() {
    let a = Matrix::identity(&Field::new(9).unwrap(), 2).unwrap();
    let mut b = a.clone();
    b.set(0, 1, 8).unwrap();
    assert_eq!([a, b].map(|matrix| matrix.to_numbers().unwrap()), [[1, 0, 0, 1], [1, 8, 0, 1]]);
}

#[test]
fn random_entries_are_uniform_and_do_not_depend_on_the_bands() {
    for order in [2, 3, 4, 5, 13, 27] {
        let (field, mut counts) = (Field::new(order).unwrap(), vec![0.0; order as usize]);
        let a = Matrix::random(&field, 1000, 999, 1).unwrap();
        for number in a.to_numbers().unwrap() {
            counts[number as usize] += 1.0;
        }
        assert!(counts.iter().all(|count| (count * order as f64 / 999e3 - 1.0).abs() < 0.03), "{counts:?}");
        assert_eq!(Matrix::from_stream(&mut crate::random_stream(&field, 1000, 999, 1).unwrap()), Ok(a));
    }
}

proptest! {
    #![proptest_config(testing::config(400))]

    #[test]
    fn layouts_follow_their_definitions(field in testing::any_field(), cpu in any_cpu(), cols in any_width(), seed: u64) {
        let (a, q) = (Matrix::random(&field, 2, cols, seed).unwrap(), field.order());
        for layout in LAYOUTS {
            let expected: Vec<_> = rows_of(&a).iter().map(|row| encoded(layout, &field, row)).collect();
            let mut found = vec![vec![0xaa; layout.row_bytes(&field, cols)]; 2];
            let fits = match layout {
                Layout::U8 | Layout::U16 | Layout::U32 => q <= 1 << (8 * layout.row_bytes(&field, 1)),
                Layout::I64 => field.degree() == 1 && q < 1 << 63,
                Layout::U64 | Layout::Packed => field.words() == 1,
                _ => true,
            };
            prop_assert_eq!(a.export(cpu, 0, layout, &mut found.iter_mut().map(|row| &mut row[..])).is_ok(), fits);
            if fits {
                prop_assert_eq!(&found, &expected);
                let mut b = Matrix::random(&field, 2, cols, !seed).unwrap();
                b.import(cpu, 0..2, layout, &|row| &expected[row]).unwrap();
                prop_assert_eq!(&b, &a);
            }
        }
    }

    #[test]
    fn columns_are_extracted_and_riffled(field in testing::any_field(), cpu in any_cpu(), cols in any_width(), seed: u64) {
        let (a, selection) = (Matrix::random(&field, 2, cols, seed).unwrap(), random_selection(cols, seed));
        let take = |cols: Vec<usize>| matrix_of(&field, 2, cols.len(), |i, j| a.get_wide(i, cols[j]).unwrap());
        let (selected, rest) = a.clone().extract_cols(cpu, &selection).unwrap();
        prop_assert_eq!(&selected, &take(selection.iter().collect()));
        prop_assert_eq!(&rest, &take((0..cols).filter(|&j| !selection.contains(j)).collect()));
        prop_assert_eq!(&Matrix::riffle_cols(cpu, &selection, Some(selected), rest).unwrap(), &a);

        let start = seed as usize % (cols + 1);
        let (left, right) = (a.col_range(cpu, 0..start).unwrap(), a.col_range(cpu, start..cols).unwrap());
        prop_assert_eq!([&left, &right], [&take((0..start).collect()), &take((start..cols).collect())]);
        let mut whole = Matrix::zero(&field, 2, cols).unwrap();
        whole.insert(cpu, 0, start, &right).and_then(|()| whole.insert(cpu, 0, 0, &left)).unwrap();
        prop_assert_eq!(whole, a);
    }

    #[test]
    fn the_last_columns_move_without_the_others(
        field in testing::any_field(),
        (cols, depths) in (512..700usize, prop::collection::vec(1..90usize, 1..4)),
        (is_inverted, seed) in (any::<bool>(), any::<u64>()),
    ) {
        let (cpu, a) = (Cpu::from_environment().unwrap(), Matrix::random(&field, 3, cols, seed).unwrap());
        let few = Selection::new(cols, depths.iter().map(|depth| cols - depth)).unwrap();
        let selection = if is_inverted { few.complement().unwrap() } else { few.clone() };
        // A matrix that shares its storage is copied.
        let expected = a.clone().extract_cols(cpu, &selection).unwrap();
        let own = a.copy().unwrap();
        let (start, stays) = (own.lines().row(0).as_ptr(), own.head_before(&few).is_some());
        let identity = own.identity_of_entries();
        let (selected, rest) = own.extract_cols(cpu, &selection).unwrap();
        prop_assert!(selected.identity_of_entries() != identity && rest.identity_of_entries() != identity);
        prop_assert_eq!((&selected, &rest), (&expected.0, &expected.1));
        let whole = Matrix::riffle_cols(cpu, &selection, Some(selected), rest).unwrap();
        prop_assert_eq!(&whole, &a);
        prop_assert!(!stays || whole.lines().row(0).as_ptr() == start);
        prop_assert!(stays || depths.iter().any(|&depth| depth + a.lines().lanes() > cols / 8));
    }

    #[test]
    fn rows_are_extracted_and_riffled(field in testing::any_field(), rows in 0..200usize, seed: u64) {
        let (a, selection) = (Matrix::random(&field, rows, 3, seed).unwrap(), random_selection(rows, seed));
        let (selected, rest) = a.copy().unwrap().extract_rows(&selection).unwrap();
        prop_assert_eq!(rows_of(&selected), selection.iter().map(|i| rows_of(&a.row_range(i..i + 1)).remove(0)).collect::<Vec<_>>());
        let mut stacked = Matrix::stack(rest.clone(), selected.clone()).unwrap();
        stacked.riffle_own_rows(&selection).unwrap();
        prop_assert_eq!([&stacked, &Matrix::riffle_rows(&selection, selected, rest).unwrap()], [&a, &a]);
    }
}

#[test]
fn a_matrix_that_keeps_losing_columns_gives_up_its_storage() {
    let cpu = Cpu::from_environment().unwrap();
    let mut a = Matrix::random(&Field::new(251).unwrap(), 2, 4000, 1).unwrap();
    while a.cols() > 1000 {
        let last = Selection::new(a.cols(), a.cols() - 50..a.cols()).unwrap();
        a = a.extract_cols(cpu, &last).unwrap().1;
        assert!(a.stride <= 3 * a.lines().words() / 2, "{} columns", a.cols());
    }
}
