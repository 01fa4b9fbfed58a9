//! The paper's claims about concurrency, tested by replaying recorded runs on simulated workers.

use pge::{Field, Layout, Matrix, Options, Trace};

use crate::{
    simulation::{Cost, Process, Recorded},
    tables::heading,
};

const PRIME: u8 = 251;

/// L P U, for random triangular L and U with unit diagonals. Its pivot in row i is in column `pivot(i)`.
fn with_pivots(n: usize, pivot: impl Fn(usize) -> usize) -> Matrix {
    let field = Field::new(PRIME.into()).unwrap();
    let triangular = |seed, shape: &dyn Fn(usize, &mut [u8])| {
        let (mut a, mut row) = (Matrix::random(&field, n, n, seed).unwrap(), vec![0; n]);
        for i in 0..n {
            a.get_rows(i, 1, Layout::U8, &mut row, 0).unwrap();
            shape(i, &mut row);
            a.set_rows(i, 1, Layout::U8, &row, 0).unwrap();
        }
        a
    };
    let lower = triangular(1, &|i, row| {
        row[i..].fill(0);
        row[i] = 1;
    });
    let upper = triangular(2, &|i, row| {
        row[..pivot(i)].fill(0);
        row[pivot(i)] = 1;
    });
    pge::product(&lower, &upper, &Options::new()).unwrap()
}

fn shuffled(n: usize) -> Vec<usize> {
    let keys = Matrix::random(&Field::new(4294967291).unwrap(), 1, n, 3).unwrap().to_numbers().unwrap();
    let mut order = Vec::from_iter(0..n);
    order.sort_by_key(|&i| keys[i]);
    order
}

fn record(a: &Matrix, block_size: usize) -> Recorded {
    let (trace, mut text) = (Trace::new(), Vec::new());
    pge::echelonize(a, &Options::new().threads(1).block_size(block_size).trace(&trace)).unwrap();
    trace.write(&mut text).unwrap();
    Process::parse(&text).graphs.remove(0)
}

/// The cells for the concurrency, and for each number of workers.
fn row(run: &Recorded, workers: &[usize]) -> String {
    let concurrency = |cost| run.critical_paths(cost).map(|path| run.work(cost) as f64 / path as f64);
    let ([whole, early], [timed, _]) = (concurrency(Cost::Madds), concurrency(Cost::Time));
    let busy = |&k: &usize| {
        [Cost::Madds, Cost::Time]
            .map(|cost| format!("{:.0}", 100.0 * run.replay(k, cost).utilisation))
            .join(", ")
    };
    let [work, path] =
        [run.work(Cost::Time), run.critical_paths(Cost::Time)[0]].map(|time| time as f64 * 1e-6);
    let busy = workers.iter().map(busy).collect::<Vec<_>>().join(" | ");
    format!("{work:.0} | {path:.1} | {whole:.0}, {timed:.0} | {early:.0} | {busy}")
}

pub fn claims(block_size: usize, blocks: &[usize], workers: &[usize]) {
    let busy: Vec<_> = workers.iter().map(|k| format!("{k} busy, %")).collect();
    let columns = format!(
        "work, ms | critical path, ms | concurrency | on the path of Step 1 alone | {}",
        busy.join(" | ")
    );
    let title =
        "Simulated. In a pair of figures, a job costs first its multiply-adds and then its measured time.";
    heading(title, &format!("pivots | a | the paper's | {columns}"));
    let mut memory = Vec::new();
    for (name, divisor) in [("diagonal", 3.0), ("scattered", 5.5), ("anti-diagonal", 5.5)] {
        for &a in blocks.iter().filter(|&&a| name == "diagonal" || a == 10 || a == 20) {
            let (n, order) = (a * block_size, shuffled(a * block_size));
            let pivot = |i| {
                if name == "diagonal" {
                    i
                } else if name == "scattered" {
                    order[i]
                } else {
                    n - 1 - i
                }
            };
            let run = record(&with_pivots(n, pivot), block_size);
            println!("| {name} | {a} | {:.0} | {} |", (a * a) as f64 / divisor, row(&run, workers));
            memory.extend(
                [1, 64].into_iter().filter(|_| a == 20).map(|k| (name, k, run.replay(k, Cost::Time).memory)),
            );
        }
    }
    heading("Simulated bytes alive at a = 20, against the input", "pivots | workers | Steps 1 and 2 | peak");
    for (name, k, [least, most, peak]) in memory {
        println!("| {name} | {k} | {least:.2} to {most:.2} | {peak:.2} |");
    }
}
