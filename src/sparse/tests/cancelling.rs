//! Each phase can be cancelled.

use std::{cell::Cell, ops::ControlFlow, sync::Arc};

use super::NEVER_DENSE;
use crate::{
    ErrorKind, Field, Options, Output, Request, SparseMatrix,
    call::Computation,
    matrix::Codes,
    sparse::{
        active::Active,
        eliminator::Eliminator,
        markowitz::Markowitz,
        reduction::{Order, Reduction},
        rows::Rows,
        triangular,
    },
    testing::sparse::*,
};

/// Runs a step in a call that is cancelled at its first chance, and says whether the step took that.
fn is_cancelled(a: &SparseMatrix, step: impl FnOnce(&Eliminator) -> crate::Result<()>) -> bool {
    let is_started = Cell::new(false);
    let callback =
        |_| if is_started.replace(true) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let options = Options { tuning: &NEVER_DENSE, ..Options::new().threads(1).progress(&callback) };
    let mut outcome = Ok(());
    let _ = Computation::run(&options, 1.0, |computation| {
        // A report is then due.
        std::thread::sleep(std::time::Duration::from_millis(30));
        outcome = step(&Eliminator::new(computation, &Codes::new(a.field()), None)?);
        Ok(())
    });
    outcome.is_err_and(|error| error.kind() == ErrorKind::Cancelled)
}

#[test]
fn each_phase_can_be_cancelled() {
    let a = sieve(&Field::new(3).unwrap(), 9000, 9000, 4, 1);
    let rows = Arc::new(Rows::of(&a, &Codes::new(a.field())).unwrap());
    assert!(is_cancelled(&a, |eliminator| eliminator.triangular(Arc::clone(&rows), Order::Free).map(drop)));
    assert!(is_cancelled(&a, |eliminator| {
        let active = Active::new(eliminator.scalars(), &rows, false)?;
        let mut markowitz = Markowitz::new(active, Order::Free, usize::MAX)?;
        markowitz.take_pivots(eliminator.computation, &eliminator.model, usize::MAX).map(drop)
    }));
    let leading =
        Reduction::new(Arc::clone(&rows), Order::Leading, triangular::leading(&rows).unwrap()).unwrap();
    assert!(is_cancelled(&a, |eliminator| eliminator
        .remainder_cols(&leading, &leading.remainder.cols)
        .map(drop)));
}

#[test]
fn listing_a_result_can_be_cancelled() {
    let a = SparseMatrix::from_entries(&Field::new(5).unwrap(), 2, 3, [(0, 1, 2)]).unwrap();
    let answer = Request::new(&[Output::Rref]).run(&mut a.stream(), &Options::new()).unwrap();
    let cancel = |_| ControlFlow::Break(());
    let error = answer.sparse(Output::Rref, &Options::new().progress(&cancel)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}
