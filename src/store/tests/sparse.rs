//! Runs on disk that start with a sparse phase.

use std::{fs, path::Path};

use crate::{
    Answer, ErrorKind, Field, Matrix, Method, Natural, Options, Output, Request, Result, RowStream,
    RunDirectory, SparseMatrix, WorkDirectory,
    context::tuning::Tuning,
    testing::sparse::{awkward, sieve},
};

const OUTPUTS: [Output; 2] = [Output::Remnant, Output::Cleaner];

const FREE: Tuning = Tuning { sparse_update: 1e-12, sparse_pivots: 9, free_pivots: 0.0, ..Tuning::TINY };
const LEADING: Tuning = Tuning { free_pivots: 1e12, ..FREE };

/// With a block size, even a tiny remainder goes to the disk.
fn options(tuning: &Tuning) -> Options<'_> {
    Options { tuning, ..Options::new().method(Method::Sparse).block_size(16).threads(2) }
}

fn matrix() -> SparseMatrix {
    sieve(&Field::new(7).unwrap(), 60, 64, 4, 1)
}

fn names(path: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(path).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// Answers a request, and leaves the directory as a crash before the end would.
fn leave(path: &Path, a: &SparseMatrix, request: Request, options: &Options) -> Result<Answer> {
    WorkDirectory::new(path, None)?.run(&request, &mut a.stream(), options)
}

fn finish(path: &Path, work: impl FnOnce(&mut WorkDirectory) -> Result<Matrix>) -> Result<Matrix> {
    WorkDirectory::lend(Some(path), None, |directory| work(directory.unwrap()))
}

fn whole(mut classes: Box<dyn RowStream + Send>) -> Result<Matrix> {
    Matrix::from_stream(&mut *classes)
}

fn assert_right(answer: &Answer, a: &SparseMatrix) {
    let expected = crate::echelonize(&a.to_dense().unwrap(), &Options::new()).unwrap();
    assert_eq!(
        (answer.pivot_rows(), answer.pivot_cols()),
        (Ok(expected.pivot_rows()), Ok(expected.pivot_cols()))
    );
    assert_eq!(OUTPUTS.map(|output| answer.matrix(output)), OUTPUTS.map(|output| expected.matrix(output)));
}

#[test]
fn remainders_on_disk_give_the_same_results_and_leave_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("work");
    for (seed, order) in (0..).zip([2, 3, 9, 65521, 2, 5]) {
        let a = awkward(&Field::new(order).unwrap(), 50, 45, seed);
        for tuning in [&FREE, &LEADING] {
            let mut directory = WorkDirectory::new(&path, Some(1 << 22)).unwrap();
            assert_right(
                &directory.run(&Request::new(&OUTPUTS), &mut a.stream(), &options(tuning)).unwrap(),
                &a,
            );
            directory.clear().unwrap();
            let rank = directory.run(&Request::new(&[]), &mut a.stream(), &options(tuning)).unwrap().rank();
            assert_eq!(Ok(rank), a.rank(&Options::new()));
            directory.clear().unwrap();
            assert!(!path.exists());
        }
    }
}

#[test]
fn a_run_resumes_with_the_pivots_that_it_began_with() {
    let (folder, a) = (tempfile::tempdir().unwrap(), matrix());
    for (tuning, way) in [(&FREE, "free"), (&LEADING, "leading")] {
        let path = folder.path().join(way);
        let first = leave(&path, &a, Request::new(&OUTPUTS), &options(tuning)).unwrap().phases();
        assert!(first.cheap > 0 && first.triangular > 0 && first.dense > 0);
        assert!(names(&path).contains(&format!("pge-cols-{way}.pivots")));

        // As another version would, which also prefers the dense method.
        let other = Tuning { sparse_pivots: 4, ..tuning.clone() };
        let mut directory = WorkDirectory::new(&path, None).unwrap();
        let answer = directory
            .run(&Request::new(&OUTPUTS), &mut a.stream(), &options(&other).method(Method::Dense))
            .unwrap();
        assert_eq!(answer.phases(), first);
        assert_right(&answer, &a);
        directory.clear().unwrap();
        assert!(!path.exists());
    }
}

/// The sparse phase in both its ways, and none.
fn every_way() -> [Options<'static>; 3] {
    [options(&FREE), options(&LEADING), options(&FREE).method(Method::Dense)]
}

/// A matrix of full rank, though with a remainder.
fn invertible(field: &Field) -> SparseMatrix {
    let with_diagonal = |seed| {
        let entries = Vec::from_iter(sieve(field, 45, 45, 4, seed).entries());
        let diagonal = (0..45).map(|i| (i, (7 * i) % 45, Natural::ONE));
        SparseMatrix::from_entries(field, 45, 45, entries.into_iter().chain(diagonal)).unwrap()
    };
    (0..).map(with_diagonal).find(|a| a.rank(&Options::new()) == Ok(45)).unwrap()
}

#[test]
fn determinants_on_disk_are_those_in_memory() {
    let folder = tempfile::tempdir().unwrap();
    for field in ["2", "9", "65521", "2^64-59", "2^127-1", "2^65"].map(|order| order.parse().unwrap()) {
        for a in [invertible(&field), awkward(&field, 45, 45, 1)] {
            let expected = crate::wide_determinant(&a.to_dense().unwrap(), &Options::new());
            for options in every_way() {
                let mut directory = WorkDirectory::new(folder.path(), None).unwrap();
                assert_eq!(directory.determinant(&mut a.stream(), &options), expected);
                assert!(expected == Ok(Natural::ZERO) || !names(folder.path()).is_empty());
                // Now it comes from the files.
                assert_eq!(directory.determinant(&mut a.stream(), &options), expected);
                directory.clear().unwrap();
                assert_eq!(names(folder.path()), [""; 0]);
            }
        }
    }
}

#[test]
fn only_a_run_for_a_determinant_has_the_second_version() {
    let (a, options) = (invertible(&Field::new(7).unwrap()), options(&FREE).method(Method::Dense));
    let [of_rank, of_determinant] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let determinant = |path: &Path| WorkDirectory::new(path, None)?.determinant(&mut a.stream(), &options);
    leave(of_rank.path(), &a, Request::new(&[]), &options).unwrap();
    determinant(of_determinant.path()).unwrap();
    for (folder, version) in [(&of_rank, "version 1\n"), (&of_determinant, "version 2\n")] {
        assert!(fs::read_to_string(folder.path().join("pge.manifest")).unwrap().contains(version));
    }
    assert!(
        determinant(of_rank.path()).unwrap_err().to_string().contains("does not compute the determinant")
    );
}

#[test]
fn solutions_on_disk_are_those_in_memory() {
    let (folder, plain) = (tempfile::tempdir().unwrap(), &Options::new());
    for (seed, field) in (0..).zip([2, 9, 65521].map(|order| Field::new(order).unwrap())) {
        for a in [awkward(&field, 50, 45, seed), sieve(&field, 40, 52, 4, seed), invertible(&field)] {
            let whole = a.to_dense().unwrap();
            let random = |rows, cols| Matrix::random(&field, rows, cols, seed).unwrap();
            let of_left =
                [crate::product(&random(20, a.rows()), &whole, plain).unwrap(), random(3, a.cols())];
            let of_right =
                [crate::product(&whole, &random(a.cols(), 20), plain).unwrap(), random(a.rows(), 3)];
            for (options, (left, right)) in
                every_way().iter().flat_map(|o| of_left.iter().zip(&of_right).map(move |b| (o, b)))
            {
                let x =
                    finish(folder.path(), |directory| directory.solve_left(&mut a.stream(), left, options));
                assert_eq!(x, crate::solve_left(&whole, left, plain));
                let x =
                    finish(folder.path(), |directory| directory.solve_right(&mut a.stream(), right, options));
                assert_eq!(x, crate::solve_right(&whole, right, plain));
                assert_eq!(names(folder.path()), [""; 0]);
            }
        }
    }
}

#[test]
fn a_system_resumes_with_its_pivots_but_not_with_another_side() {
    let (a, plain) = (matrix(), &Options::new());
    let whole = a.to_dense().unwrap();
    let [b, other] = [1, 2].map(|seed| {
        crate::product(&whole, &Matrix::random(a.field(), a.cols(), 2, seed).unwrap(), plain).unwrap()
    });
    let none = Matrix::zero(a.field(), a.rows(), 0).unwrap();
    for tuning in [&FREE, &LEADING] {
        let folder = tempfile::tempdir().unwrap();
        let solve = |b, tuning: &Tuning| {
            WorkDirectory::new(folder.path(), None)?.solve_right(&mut a.stream(), b, &options(tuning))
        };
        let expected = crate::solve_right(&whole, &b, plain);
        assert_eq!(solve(&b, tuning), expected);
        assert_eq!(solve(&b, &Tuning { sparse_pivots: 0, ..tuning.clone() }), expected);
        for b in [&other, &none] {
            assert!(solve(b, tuning).unwrap_err().to_string().contains("different input"));
        }
    }
}

/// A B is zero, and the homology is not.
fn complex(seed: u64) -> [SparseMatrix; 2] {
    let (b, plain) = (sieve(&Field::new(7).unwrap(), 70, 40, 4, seed), &Options::new());
    let cycles = b.left_nullspace(plain).unwrap();
    let a = crate::product(&Matrix::random(b.field(), 20, cycles.rows(), seed).unwrap(), &cycles, plain);
    [SparseMatrix::from_stream(&mut a.unwrap().stream()).unwrap(), b]
}

#[test]
fn a_homology_on_disk_resumes_and_leaves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (path, [a, b], [other_a, other_b]) = (folder.path().join("work"), complex(1), complex(2));
    let expected = crate::homology(&mut a.stream(), &mut b.stream(), &Options::new()).and_then(whole);
    assert!(expected.as_ref().unwrap().rows() > 0);
    for options in every_way() {
        let open = || WorkDirectory::new(&path, None).unwrap();
        assert_eq!(open().homology(&mut a.stream(), &mut b.stream(), &options).and_then(whole), expected);
        assert_eq!(names(&path), ["pge-a", "pge-b", "pge.lock", "pge.steps"]);
        let error = open()
            .homology(&mut other_a.stream(), &mut other_b.stream(), &options)
            .and_then(whole)
            .unwrap_err();
        assert!(error.to_string().contains("different input"), "{error}");
        // With this B nothing would go to the disk.
        let empty = Matrix::zero(b.field(), b.rows(), 0).unwrap();
        assert!(open().homology(&mut a.stream(), &mut empty.stream(), &options).and_then(whole).is_err());
        assert_eq!(
            leave(&path, &b, Request::new(&[]), &options).unwrap_err().kind(),
            ErrorKind::RunDirectory
        );

        let resumed = finish(&path, |directory| {
            directory.homology(&mut a.stream(), &mut b.stream(), &options).and_then(whole)
        });
        assert_eq!(resumed, expected);
        assert!(!path.exists());
    }
}

#[test]
fn a_homology_leaves_another_run_alone() {
    let [a, b] = complex(1);
    for options in every_way() {
        let folder = tempfile::tempdir().unwrap();
        leave(folder.path(), &b, Request::new(&[]), &options).unwrap();
        let (before, mut directory) =
            (names(folder.path()), WorkDirectory::new(folder.path(), None).unwrap());
        let error =
            directory.homology(&mut a.stream(), &mut b.stream(), &options).and_then(whole).unwrap_err();
        assert!(error.to_string().contains("other outputs"), "{error}");
        directory.clear().unwrap();
        assert_eq!(names(folder.path()), before);
    }
}

#[test]
fn a_list_of_entries_gets_its_sparse_phase_under_any_budget() {
    let (folder, n) = (tempfile::tempdir().unwrap(), 100_000);
    let cycle = (0..n).flat_map(|edge| [(edge, edge, 1), (edge, (edge + 1) % n, 6)]);
    let a = SparseMatrix::from_entries(&Field::new(7).unwrap(), n, n, cycle).unwrap();
    let mut directory = WorkDirectory::new(folder.path(), Some(1 << 20)).unwrap();
    let phases = directory.run(&Request::new(&[]), &mut a.stream(), &Options::new()).unwrap().phases();
    assert_eq!((phases.rank(), phases.dense), (n - 1, 0));
}

#[test]
fn another_run_and_damaged_files_are_refused_and_kept() {
    let (folder, a, request) = (tempfile::tempdir().unwrap(), matrix(), Request::new(&[]));
    let (path, options) = (folder.path(), options(&FREE));
    leave(path, &a, request, &options).unwrap();
    let before = names(path);
    assert_eq!(before, ["pge-rank", "pge-rank.pivots", "pge.lock", "pge.steps"]);
    let refuses = |a: &SparseMatrix, request, cause: &str| {
        let error = leave(path, a, request, &options).unwrap_err();
        assert!(error.kind() == ErrorKind::RunDirectory && error.to_string().contains(cause), "{error}");
        assert_eq!(names(path), before);
    };
    refuses(&sieve(a.field(), 60, 64, 4, 2), request, "different input");
    refuses(&a, request.pivot_cols(), "other outputs");
    refuses(&a, Request::new(&[Output::Trafo]), "other outputs");

    let pivots = fs::read(path.join("pge-rank.pivots")).unwrap();
    for damaged in [&pivots[..pivots.len() - 8], &pivots[..9], &[]] {
        fs::write(path.join("pge-rank.pivots"), damaged).unwrap();
        refuses(&a, request, "pge-rank.pivots is damaged");
    }
    fs::write(path.join("pge.steps"), "pge run in steps, version 2\n").unwrap();
    refuses(&a, request, "newer pge");
}

#[test]
fn a_run_that_began_dense_goes_on_so() {
    let (folder, a) = (tempfile::tempdir().unwrap(), matrix());
    drop(RunDirectory::prepare(folder.path(), &mut a.stream(), &OUTPUTS, None, &options(&FREE)).unwrap());
    let answer = leave(folder.path(), &a, Request::new(&OUTPUTS), &options(&FREE)).unwrap();
    assert_eq!(answer.phases().dense, answer.rank());
    assert_right(&answer, &a);
}

/// Where all columns start in one row, that shows only when the remainder has been eliminated.
#[test]
fn a_result_beyond_the_budget_stays_on_disk() {
    let field = Field::new(251).unwrap();
    let (rank, cols) = (130, 70_000);
    let never_sparse = Tuning { sparse_update: 1e12, ..LEADING };
    for is_late in [false, true] {
        let first = |row| if is_late { 0 } else { row };
        let entries = (0..rank - 1)
            .flat_map(|row| [(row, first(row), 1), (row, 2 * row + 7, 2), (row, cols - 1 - row, 3)]);
        // Without this row, most lines would be empty, and would be dropped.
        let entries = entries.chain((300..cols).map(|col| (rank - 1, col, 1)));
        let a = SparseMatrix::from_entries(&field, rank, cols, entries).unwrap().transpose().unwrap();
        let folder = tempfile::tempdir().unwrap();
        let mut directory = WorkDirectory::new(folder.path(), Some(8 << 20)).unwrap();
        let request = Request::new(&[Output::Cleaner]);
        let answer =
            directory.run(&request, &mut a.stream(), &options(&never_sparse).block_size(512)).unwrap();
        assert_eq!(answer.phases().dense, rank);
        assert_eq!(names(folder.path()).contains(&"pge-whole".into()), is_late);
        let expected =
            request.run(&mut a.stream(), &Options::new()).unwrap().matrix(Output::Cleaner).unwrap();
        assert_eq!(answer.matrix(Output::Cleaner), Ok(expected));
        directory.clear().unwrap();
        assert_eq!(names(folder.path()), [""; 0]);
    }
}

#[test]
fn a_run_that_is_refused_for_its_budget_leaves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("work");
    let a = invertible(&Field::new(7).unwrap());
    let determinant = |directory: Option<&mut WorkDirectory>| {
        directory.unwrap().determinant(&mut a.stream(), &options(&FREE))
    };
    let error = WorkDirectory::lend(Some(&path), Some(100), determinant).unwrap_err();
    assert!(error.to_string().contains("too small"), "{error}");
    assert!(!path.exists(), "{:?}", names(&path));
}

#[test]
fn a_failure_leaves_the_eliminations_that_have_begun() {
    let folder = tempfile::tempdir().unwrap();
    let ([a, b], options) = (complex(1), options(&FREE));
    let fail = || Err(crate::Error::invalid("the result cannot be saved"));
    let path = folder.path().join("rank");
    let rank = |directory: &mut WorkDirectory| directory.run(&Request::new(&[]), &mut b.stream(), &options);
    finish(&path, |directory| rank(directory).and_then(|_| fail())).unwrap_err();
    assert_eq!(names(&path), ["pge-rank", "pge-rank.pivots", "pge.lock", "pge.steps"]);
    let path = folder.path().join("homology");
    finish(&path, |directory| {
        directory.homology(&mut a.stream(), &mut b.stream(), &options).and_then(whole).and_then(|_| fail())
    })
    .unwrap_err();
    assert_eq!(names(&path), ["pge-a", "pge-b", "pge.lock", "pge.steps"]);
}
