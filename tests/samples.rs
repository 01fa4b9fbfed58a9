//! Files written by other programs give their known ranks. They are not ours to distribute, so
//! `PGE_SAMPLES` names the folder that holds them.

use std::{io::Write, path::PathBuf};

use pge::{
    Matrix, Options,
    formats::{Format, ReadOptions, Reader},
};

fn folder() -> Option<PathBuf> {
    let folder = std::env::var_os("PGE_SAMPLES").map(PathBuf::from);
    if folder.is_none() {
        // The test harness hides what `eprintln!` writes.
        std::io::stderr().write_all(b"skipped the sample files: PGE_SAMPLES is not set\n").unwrap();
    }
    folder
}

fn load(path: PathBuf, options: &ReadOptions) -> Matrix {
    Matrix::from_stream(&mut Reader::open(path, options).unwrap()).unwrap()
}

/// The ranks of A and of A - 1.
fn ranks(mut a: Matrix) -> [usize; 2] {
    let (p, rank) = (a.field().characteristic(), pge::rank(&a, &Options::new()).unwrap());
    for i in 0..a.rows().min(a.cols()) {
        let number = a.get(i, i).unwrap();
        a.set(i, i, number - number % p + (number + p - 1) % p).unwrap();
    }
    [rank, pge::rank(&a, &Options::new()).unwrap()]
}

#[test]
fn matrices_over_their_own_fields() {
    let Some(folder) = folder() else { return };
    for (name, order, side, expected) in [
        ("Bmax4G0-f2r180B0.m1", 2, 180, [180, 80]),
        ("2O73d2G1-f9r8B0.m1", 9, 8, [8, 8]),
        ("co3a.txt", 2, 276, [276, 180]),
        ("f22785a.txt", 5, 78, [78, 56]),
        ("f22785a.m64", 5, 78, [78, 56]),
        ("Mat256.txt", 256, 24, [24, 22]),
    ] {
        let a = load(folder.join(name), &ReadOptions::new());
        assert_eq!((a.field().order(), a.rows(), a.cols()), (order, side, side), "{name}");
        assert_eq!(ranks(a), expected, "{name}");
    }
}

#[test]
fn a_conversion_has_the_bytes_that_meataxe64_wrote() {
    let Some(folder) = folder() else { return };
    let mut bytes = Vec::new();
    Format::Meataxe64
        .write(&mut Reader::open(folder.join("f22785a.txt"), &ReadOptions::new()).unwrap(), &mut bytes)
        .unwrap();
    assert!(bytes == std::fs::read(folder.join("f22785a.m64")).unwrap());
}
