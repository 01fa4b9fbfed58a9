//! Operations that are built from others, on one team.

use std::{cell::RefCell, collections::HashSet, ops::ControlFlow, sync::Barrier, thread};

use crate::{
    ErrorKind, Field, Matrix, Options, Output, Result, Trace, arithmetic::Prepared, call::Computation,
    context::tuning::Tuning,
};

fn tiny(threads: usize) -> Options<'static> {
    Options { tuning: &Tuning::TINY, ..Options::new().threads(threads) }
}

/// The rank of each of the factors of LU, the nullity of A's minimal polynomial at A, and a dimension.
fn composed(computation: &Computation, a: &Matrix) -> Result<[usize; 4]> {
    let lu = computation.lu(a)?;
    let minimal = computation.minpoly(a)?.coefficients()?;
    let kernel = computation
        .derive(Output::LeftNullspace, crate::chief::Input::Matrix(&computation.evaluate(&minimal, a)?))?;
    let span = computation.spin(a.clone(), vec![Prepared::new(a)?], a.cols())?;
    Ok([computation.rank(lu.lower())?, computation.rank(lu.upper())?, kernel.rows(), span.dimension()])
}

fn of_rank(rank: usize) -> Matrix {
    crate::random_of_rank(&Field::new(5).unwrap(), 20, 20, rank, 1, &Options::new()).unwrap()
}

#[test]
fn every_graph_of_a_call_has_the_same_threads() {
    let (field, barrier) = (Field::new(2).unwrap(), Barrier::new(3));
    let threads = Computation::run(&tiny(3), 1.0, |computation| {
        let mut seen = HashSet::new();
        for _ in 0..20 {
            seen.extend(computation.each("meet", &field, 1.0, 0..3, |_, _| {
                barrier.wait();
                Ok(thread::current().id())
            })?);
        }
        Ok(seen.len())
    });
    assert_eq!(threads, Ok(3));
}

#[test]
fn tiny_calls_run_no_graph() {
    let (trace, mut text) = (Trace::new(), Vec::new());
    let options = Options::new().threads(64).trace(&trace);
    assert_eq!(
        Computation::run(&options, 1.0, |computation| composed(computation, &of_rank(7))),
        Ok([7, 7, 20, 7])
    );
    trace.write(&mut text).unwrap();
    let text = String::from_utf8(text).unwrap();
    assert!(text.contains(r#""cat":"small""#) && !text.contains(r#""cat":"graph""#));
}

#[test]
fn operations_share_one_progress() {
    let fractions = RefCell::new(Vec::new());
    let record = |fraction| {
        fractions.borrow_mut().push(fraction);
        ControlFlow::Continue(())
    };
    let found =
        Computation::run(&tiny(3).progress(&record), 1e6, |computation| composed(computation, &of_rank(11)));
    assert_eq!(found, Ok([11, 11, 20, 11]));
    let fractions = fractions.into_inner();
    assert!(fractions.is_sorted() && fractions.iter().filter(|&&fraction| fraction == 1.0).count() == 1);
}

#[test]
fn operations_run_side_by_side() {
    let matrices = Vec::from_iter((0..12).map(of_rank));
    let found = Computation::run(&tiny(3), 1.0, |computation| {
        computation.side_by_side("all", matrices[0].field(), 1.0, matrices.iter(), composed)
    });
    assert_eq!(found, Ok(Vec::from_iter((0..12).map(|rank| [rank, rank, 20, rank]))));
}

#[test]
fn cancelling_reaches_operations_that_run_side_by_side() {
    let calls = RefCell::new(0..);
    let cancel_later = |_| match calls.borrow_mut().next() {
        Some(0) => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    };
    let a = of_rank(20);
    let endless = |computation: &Computation, _| -> Result<()> {
        loop {
            composed(computation, &a)?;
        }
    };
    let result = Computation::run(&tiny(3).progress(&cancel_later), 1.0, |computation| {
        computation.side_by_side("endless", a.field(), 1.0, 0..3, endless)
    });
    assert_eq!(result.unwrap_err().kind(), ErrorKind::Cancelled);
}
