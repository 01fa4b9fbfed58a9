//! The comparisons. Within a row, everything is measured in one run, taking turns.

use pge::{Field, Isa, Layout, Matrix, Options, Tuning};

use crate::{
    Settings, limits,
    timing::{Work, cells, heading, medians, rate, work},
};

/// The fields and sides at which pge is compared with its peers.
const MAIN: &[(&str, usize)] = &[
    ("2", 32768),
    ("3", 16384),
    ("4", 16384),
    ("5", 8192),
    ("7", 8192),
    ("9", 8192),
    ("193", 4096),
    ("256", 8192),
    ("11^3", 4096),
    ("37^3", 2048),
    ("65521", 4096),
    ("2^16", 4096),
    ("2147483647", 2048),
    ("2305843009213693951", 2048),
];

/// One prime for each kernel.
const KERNELS: &[(&str, usize)] = &[
    ("2", 8192),
    ("3", 4096),
    ("5", 2048),
    ("7", 2048),
    ("11", 2048),
    ("89", 2048),
    ("251", 2048),
    ("4093", 1536),
    ("65521", 1024),
    ("67108859", 768),
    ("2147483647", 768),
    ("2305843009213693951", 512),
];

fn random(field: &Field, side: usize) -> Matrix {
    Matrix::random(field, side, side, 1).unwrap()
}

fn multiplying<'a>(a: &'a Matrix, options: Options<'a>) -> Work<'a> {
    work(move || pge::product(a, a, &options).unwrap())
}

fn eliminating<'a>(a: &'a Matrix, options: Options<'a>) -> Work<'a> {
    work(move || pge::echelonize(a, &options).unwrap())
}

pub fn kernels(settings: &Settings) {
    const KERNEL_ALONE: Tuning =
        Tuning { strassen_floor: usize::MAX, conversion: f64::MAX, ..Tuning::MEASURED };
    let columns = ["field", "n", "kernel", "G/s", "instructions", "their limit", "share"];
    heading("Products on one thread, packing included, without Strassen-Winograd or residues", &columns);
    for isa in settings.isa.map_or_else(|| Isa::available().into_iter().rev().collect(), |isa| vec![isa]) {
        for (field, side) in settings.cases(KERNELS) {
            let options = Options::new().threads(1).isa(isa).tuning(&KERNEL_ALONE);
            let (a, kernel) = (random(&field, side), options.kernel_in_use(&field).unwrap());
            let limit = limits::of(&kernel, field.characteristic());
            let entrants =
                [multiplying(&a, options)].into_iter().chain(limit.as_ref().map(|limit| work(limit.run)));
            let times = medians(settings.rounds, entrants.collect());
            let against = limit.map_or(" | |".into(), |limit| {
                let least = times[1] / limit.madds * (side as f64).powi(3);
                format!("{} | {} | {:.0}%", limit.instructions, rate(side, least), 100.0 * least / times[0])
            });
            println!("| {field} | {side} | {kernel} | {} | {against} |", rate(side, times[0]));
        }
    }
}

pub fn ratios(settings: &Settings) {
    let columns =
        ["field", "n", "elimination, G/s", "time / product's", "rank's time / its", "speed / one thread's"];
    heading("Elimination with transformation", &columns);
    for (field, side) in settings.cases(MAIN) {
        let (a, options) = (random(&field, side), settings.options());
        let rank = work(|| pge::rank(&a, &options).unwrap());
        let entrants = vec![
            eliminating(&a, options),
            multiplying(&a, options),
            rank,
            eliminating(&a, options.threads(1)),
        ];
        let t = medians(settings.rounds, entrants);
        println!(
            "| {field} | {side} | {} | {} |",
            rate(side, t[0]),
            cells([t[0] / t[1], t[2] / t[0], t[3] / t[0]])
        );
    }
}

pub fn rows(settings: &Settings) {
    const ROWS: [usize; 7] = [1, 2, 4, 8, 16, 32, 64];
    let columns = ["field", "n", "1 row", "2", "4", "8", "16", "32", "64", "n rows"];
    heading("Products of a few rows with one n x n matrix, in G/s on one thread", &columns);
    for (field, side) in settings.cases(&["2", "3", "5", "193", "256"].map(|name| (name, 4096))) {
        let (b, options) = (random(&field, side), settings.options().threads(1));
        let left = |rows| Matrix::random(&field, rows, side, 2).unwrap();
        let factors: Vec<_> = ROWS.into_iter().chain([side]).map(left).collect();
        let entrants = factors.iter().map(|a| work(|| pge::product(a, &b, &options).unwrap()));
        let times = medians(settings.rounds, entrants.collect());
        let rates: Vec<_> = factors
            .iter()
            .zip(times)
            .map(|(a, time)| rate(side, time * side as f64 / a.rows() as f64))
            .collect();
        println!("| {field} | {side} | {} |", rates.join(" | "));
    }
}

pub fn sweep(settings: &Settings) {
    const KINDS: [&str; 5] = [
        "2 3 5 7 11 13 17 31 89 97 127 193 251 257 4093 8191 8209 32749 65521 65537 8388593 8388617 67108859 67108879 \
         379625047 379625083 2147483647 4294967291 4294967311 4503599627370449 4503599627370517 18446744073709551557",
        "2^2 2^3 2^4 2^5 2^7 2^8 2^9 2^16 2^17 2^31 2^32 2^61 2^63",
        "3^2 3^3 3^5 3^10 3^11 3^20 3^37 3^40",
        "5^2 7^2 13^2 17^2 251^2 257^2 8191^2 8209^2 65521^2 65537^2 4294967291^2",
        "5^3 13^3 17^3 37^3 41^3 251^3 257^3 65521^3 2642239^3",
    ];
    heading(
        "Elimination with transformation, by kind of field",
        &["field", "kernel", "G/s", "time / fastest larger field's"],
    );
    for kind in KINDS.iter().take(if settings.field.is_empty() { KINDS.len() } else { 1 }) {
        let cases = settings.cases(&kind.split_whitespace().map(|name| (name, 2048)).collect::<Vec<_>>());
        let (matrices, options): (Vec<_>, _) =
            (cases.iter().map(|(field, side)| random(field, *side)).collect(), settings.options());
        let times = medians(settings.rounds, matrices.iter().map(|a| eliminating(a, options)).collect());
        for (i, (field, side)) in cases.iter().enumerate() {
            let against =
                cells(times[i + 1..].iter().copied().reduce(f64::min).map(|larger| times[i] / larger));
            let name = format!("{}^{}", field.characteristic(), field.degree());
            let (name, kernel) = (name.trim_end_matches("^1"), options.kernel_in_use(field).unwrap());
            println!("| GF({name}) | {kernel} | {} | {against} |", rate(*side, times[i]));
        }
    }
}

pub fn structure(settings: &Settings) {
    let columns = [
        "field",
        "n",
        "zero",
        "identity",
        "permutation",
        "anti-diagonal",
        "rank 1",
        "rank n/2",
        "left half zero",
    ];
    heading("Time of the elimination against that of a random matrix", &columns);
    for (field, n) in
        settings.cases(&[("2", 16384), ("3", 8192), ("251", 4096), ("256", 4096), ("2147483647", 1024)])
    {
        let options = settings.options();
        let ones = |rows: std::ops::Range<usize>, col: &dyn Fn(usize) -> usize| {
            let mut a = Matrix::zero(&field, n, n).unwrap();
            rows.for_each(|row| a.set(row, col(row), 1).unwrap());
            a
        };
        let mut shuffled: Vec<_> = (0..n).collect();
        let keys = Matrix::random(&Field::new(4294967291).unwrap(), 1, n, 2).unwrap().to_numbers().unwrap();
        shuffled.sort_by_key(|&i| keys[i]);
        let of_rank = |rank| pge::random_of_rank(&field, n, n, rank, 1, &options).unwrap();
        let matrices = [
            random(&field, n),
            ones(0..0, &|i| i),
            ones(0..n, &|i| i),
            ones(0..n, &|i| shuffled[i]),
            ones(0..n, &|i| n - 1 - i),
            of_rank(1),
            of_rank(n / 2),
            pge::product(&random(&field, n), &ones(n / 2..n, &|i| i), &options).unwrap(),
        ];
        let times = medians(settings.rounds, matrices.iter().map(|a| eliminating(a, options)).collect());
        println!("| {field} | {n} | {} |", cells(times[1..].iter().map(|time| time / times[0])));
    }
}

pub fn moves(settings: &Settings) {
    heading(
        "Time against copying the host's bytes, on one thread",
        &["field", "n", "layout", "set_rows", "get_rows"],
    );
    for (field, n) in settings.cases(&[
        ("2", 8192),
        ("3", 8192),
        ("4", 8192),
        ("5", 8192),
        ("9", 8192),
        ("251", 8192),
        ("256", 8192),
        ("65521", 4096),
        ("2^16", 4096),
        ("11^3", 4096),
    ]) {
        let (a, mut b) = (random(&field, n), random(&field, n));
        let narrow = if field.order() <= 256 { Layout::U8 } else { Layout::U32 };
        for layout in [Layout::Packed, narrow, Layout::U64]
            .into_iter()
            .chain((field.degree() == 1).then_some(Layout::I64))
        {
            let (stride, rows) =
                (layout.row_bytes(&field, n), n.min((64 << 20) / layout.row_bytes(&field, n)));
            let [mut host, mut out, mut copy] = [(); 3].map(|()| vec![1u8; rows * stride]);
            a.get_rows(0, rows, layout, &mut host, stride).unwrap();
            let entrants = vec![
                work(|| copy.copy_from_slice(std::hint::black_box(&host))),
                work(|| b.set_rows(0, rows, layout, &host, stride).unwrap()),
                work(|| a.get_rows(0, rows, layout, &mut out, stride).unwrap()),
            ];
            let t = medians(settings.rounds, entrants);
            println!("| {field} | {n} | {layout:?} | {} |", cells([t[1] / t[0], t[2] / t[0]]));
        }
    }
}

pub fn cutoffs(settings: &Settings) {
    type Change = fn(&mut Tuning, f64);
    let changes: [(&str, Change); 6] = [
        ("thin", |t, f| t.thin = t.thin.map(|side| (side as f64 * f) as usize)),
        ("overheads", |t, f| t.overheads *= f),
        ("conversion", |t, f| t.conversion *= f),
        ("expansion_bytes", |t, f| t.expansion_bytes = (t.expansion_bytes as f64 * f) as usize),
        ("shared_work", |t, f| t.shared_work = (t.shared_work as f64 * f) as u64),
        ("threaded_work", |t, f| t.threaded_work *= f),
    ];
    let columns: Vec<_> = ["field", "n"].into_iter().chain(changes.map(|change| change.0)).collect();
    heading("Time of the elimination with a cut-off halved and doubled", &columns);
    for (field, side) in settings.cases(MAIN) {
        let (a, options) = (random(&field, side), settings.options());
        let row = changes.map(|(_, change)| {
            let mut tunings = [Tuning::MEASURED, Tuning::MEASURED, Tuning::MEASURED];
            tunings.iter_mut().zip([1.0, 0.5, 2.0]).for_each(|(tuning, factor)| change(tuning, factor));
            let t = medians(
                settings.rounds,
                tunings.iter().map(|tuning| eliminating(&a, options.tuning(tuning))).collect(),
            );
            format!("{:.2}, {:.2}", t[1] / t[0], t[2] / t[0])
        });
        println!("| {field} | {side} | {} |", row.join(" | "));
    }
}

pub fn product(settings: &Settings) {
    const CLASSICAL: Tuning = Tuning { strassen_floor: usize::MAX, ..Tuning::MEASURED };
    heading("Products", &["field", "n", "G/s", "without Strassen-Winograd"]);
    for (field, side) in settings.cases(MAIN) {
        let (a, options) = (random(&field, side), settings.options());
        let t = medians(
            settings.rounds,
            vec![multiplying(&a, options), multiplying(&a, options.tuning(&CLASSICAL))],
        );
        println!("| {field} | {side} | {} | {} |", rate(side, t[0]), rate(side, t[1]));
    }
}

pub fn echelon(settings: &Settings) {
    heading("Elimination with transformation", &["field", "n", "G/s (microseconds) at each block size"]);
    for (field, side) in settings.cases(MAIN) {
        let a = random(&field, side);
        let entrants =
            settings.block_size.iter().map(|&size| eliminating(&a, settings.options().block_size(size)));
        let times = medians(settings.rounds, entrants.collect());
        let rates: Vec<_> =
            times.iter().map(|&time| format!("{} ({:.1})", rate(side, time), time * 1e6)).collect();
        println!("| {field} | {side} | {} |", rates.join(", "));
    }
}
