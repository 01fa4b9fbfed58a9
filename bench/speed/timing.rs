//! Timing on a noisy machine, and tables.

use std::time::Instant;

/// Something to time.
pub type Work<'a> = Box<dyn FnMut() + 'a>;

pub fn work<'a, R>(mut run: impl FnMut() -> R + 'a) -> Work<'a> {
    Box::new(move || drop(std::hint::black_box(run())))
}

/// The median seconds of each, taking turns. Short work is repeated for 20 ms a turn.
pub fn medians(rounds: usize, mut entrants: Vec<Work>) -> Vec<f64> {
    let mut times = vec![Vec::new(); entrants.len()];
    for _ in 0..rounds {
        for (entrant, times) in entrants.iter_mut().zip(&mut times) {
            let (start, mut runs) = (Instant::now(), 0.0);
            while runs == 0.0 || start.elapsed().as_millis() < 20 {
                entrant();
                runs += 1.0;
            }
            times.push(start.elapsed().as_secs_f64() / runs);
        }
    }
    let median = |mut times: Vec<f64>| *times.select_nth_unstable_by(rounds / 2, f64::total_cmp).1;
    times.into_iter().map(median).collect()
}

/// n^3 / seconds in G/s, to three figures or so.
pub fn rate(side: usize, seconds: f64) -> String {
    let rate = (side as f64).powi(3) / seconds / 1e9;
    format!("{rate:.*}", if rate < 10.0 { 2 } else { usize::from(rate < 100.0) })
}

pub fn heading(title: &str, columns: &[&str]) {
    println!("\n{title}\n\n| {} |\n{}|", columns.join(" | "), "|---".repeat(columns.len()));
}

/// Ratios to two places, as cells of a row.
pub fn cells(values: impl IntoIterator<Item = f64>) -> String {
    values.into_iter().map(|value| format!("{value:.2}")).collect::<Vec<_>>().join(" | ")
}
