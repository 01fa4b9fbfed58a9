//! What holds for all the formats.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use pge::{
    ErrorKind,
    formats::{Destination, Entries},
};
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use crate::*;

/// Each way of packing, and each side of each limit of a format.
const ORDERS: [u64; 24] = [
    2,
    3,
    4,
    5,
    7,
    8,
    9,
    11,
    16,
    17,
    64,
    251,
    256,
    257,
    729,
    65521,
    65536,
    65537,
    3u64.pow(11),
    257 * 257,
    1 << 40,
    65537 * 65537,
    1 << 63,
    u64::MAX - 58,
];

fn formats_for(order: u64) -> impl Iterator<Item = Format> {
    Format::all().filter(move |&format| match format {
        Format::MeataxeBinary => order <= 65536,
        Format::Qc => order == 2,
        _ => true,
    })
}

/// Each format that can hold each of some fields.
fn formats_over<const N: usize>(orders: [u64; N]) -> impl Iterator<Item = (u64, Format)> {
    orders.into_iter().flat_map(|order| formats_for(order).map(move |format| (order, format)))
}

fn random(order: u64, rows: usize, cols: usize) -> Matrix {
    Matrix::random(&Field::new(order).unwrap(), rows, cols, 1).unwrap()
}

/// No more than a file in this format needs.
fn options_for(format: Format, order: u64) -> ReadOptions {
    match format {
        Format::Text | Format::Csv | Format::Npy | Format::Sms | Format::LinboxRows => over(order),
        _ => ReadOptions::new(),
    }
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

proptest! {
    #![proptest_config(Config { cases: 300 * scale(), rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_format_round_trips(
        order in prop::sample::select(&ORDERS[..]),
        rows in 0..8usize,
        cols in prop_oneof![3 => 0..12usize, 1 => 0..1100usize],
        sparsity in 0..4u32,
        seed: u64,
    ) {
        let field = Field::new(order).unwrap();
        let [values, mask] = [&field, &Field::new(65521).unwrap()].map(|field| Matrix::random(field, rows, cols, seed).unwrap());
        let is_kept = |i, j| mask.get(i, j).unwrap().is_multiple_of(19u64.pow(sparsity));
        let a = matrix_of(&field, rows, cols, |i, j| if is_kept(i, j) { values.get(i, j).unwrap() } else { 0 });
        for format in formats_for(order) {
            let (file, options) = (written(format, &a), options_for(format, order));
            prop_assert_eq!(read_with(&file, &options.clone().format(format).skip_lines(0)), Ok(a.clone()), "{}", format);
            prop_assert_eq!(read_with(&file, &options), Ok(a.clone()), "{}", format);
        }
    }
}

/// Matrices that look like headings, sizes, digits or other formats, as random ones never do.
fn awkward(field: &Field) -> Vec<Matrix> {
    let q = field.order();
    let mut all = Vec::new();
    let entries: [fn(u64, u64, u64) -> u64; 8] = [
        |_, _, _| 0,
        |_, _, q| q - 1,
        |i, j, _| (i == j).into(),
        |i, j, _| i + j,
        |i, j, _| i + j + 1,
        |i, j, _| (j + 1).pow(i as u32),
        |i, j, _| if i == 0 { j } else { (i + j) % 2 },
        |i, j, _| [110, 101, 1000][(i + j) as usize % 3],
    ];
    for (rows, cols) in [(1, 1), (1, 5), (3, 1), (2, 2), (4, 3), (3, 4), (2, 5), (3, 13)] {
        all.extend(
            entries.map(|entry| matrix_of(field, rows, cols, |i, j| entry(i as u64, j as u64, q) % q)),
        );
    }
    for text in [
        "1 5 2 4; 1 2 3 4; 0 0 0 1",
        "1 2 1 4; 0 1 1 0",
        "6 5 1 4; 1 2 3 4",
        "5 3 2 2; 6 6 6 6",
        "2 2 4 4; 2 1 4 3",
        "1 2 0 0",
        "12 1 4 1; 2 1 4 3",
        "13 1 4 4; 1 1 2 2",
        "12000001000001000001; 1",
        "12000001 10000 10000; 1 2 3",
        "2 2; 2 2; 1 2; 2 1; 1 0; 1 2; 1 2; 2 0",
        "2 2; 1 1; 1 1; 1 1; 1 0; 2 0; 1 0; 2 0",
        "2 2; 0 0; 0 0; 0 0",
        "2 2; 1 0; 0 1",
        "3 3 3; 1 1 1; 2 2 1; 3 3 1",
        "2 2 1; 1 1 1; 0 0 0",
        "1 234; 12 45",
    ] {
        let rows: Vec<Vec<u64>> =
            text.split("; ").map(|row| row.split(' ').flat_map(str::parse).collect()).collect();
        all.push(matrix_of(field, rows.len(), rows[0].len(), |i, j| rows[i][j] % q));
    }
    all
}

#[test]
fn awkward_matrices_read_back_in_every_format() {
    for (order, format) in formats_over([2, 3, 4, 5, 7, 9, 17, 256, 1009, u64::MAX - 58]) {
        for a in awkward(&Field::new(order).unwrap()) {
            let file = written(format, &a);
            for options in [options_for(format, order), options_for(format, order).field_like(a.field())] {
                assert_eq!(read_with(&file, &options).as_ref(), Ok(&a), "{format}");
            }
        }
    }
}

/// These cross the buffers and the runs, and the text is too long to keep from a pipe.
#[test]
fn large_matrices_round_trip_through_files_pipes_and_gzip() {
    let folder = tempfile::tempdir().unwrap();
    for (order, rows, cols) in [(3, 2, 81_920 + 81), (65521, 900, 850), (2, 20_000, 5)] {
        let a = random(order, rows, cols);
        for format in formats_for(order) {
            let (file, options) = (written(format, &a), options_for(format, order));
            assert_eq!(read_with(&file, &options).as_ref(), Ok(&a), "{format}");
            let (path, title) =
                (folder.path().join("a"), if format.is_binary() { "" } else { "\u{feff}A title\n" });
            let file = [title.as_bytes(), &file].concat();
            std::fs::write(&path, if order == 65521 { file } else { gzip(&file) }).unwrap();
            let found = Matrix::from_stream(&mut Reader::open(&path, &options).unwrap());
            assert_eq!(found.as_ref(), Ok(&a), "{format}");
        }
    }
}

#[test]
fn text_is_read_however_it_was_saved() {
    let wide = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    for (order, format) in formats_over([2, 5, 251]).filter(|(_, format)| !format.is_binary()) {
        let a = random(order, 3, 5);
        let text = String::from_utf8(written(format, &a)).unwrap();
        let mut ways = vec![
            format!("\u{feff}{text}"),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', " \n \n"),
            text.replace(' ', "\t"),
            text.replace(' ', "\u{a0}"),
            text.trim_end().into(),
            format!("{text}\x1a"),
            format!("# one\n% two\n{text}# three"),
            format!("```text\n{text}```\n"),
            format!("My matrix, from Tuesday\n\n{text}"),
            format!("{}{text}", "# a long preamble\n".repeat(10_000)),
        ];
        if format != Format::Gap {
            ways.extend([text.replace(' ', ","), text.replace(' ', ";")]);
        }
        if matches!(format, Format::MatrixMarket | Format::Sms) {
            ways.extend([text.to_uppercase(), text.to_lowercase()]);
        }
        let mut ways: Vec<_> = ways.into_iter().map(String::into_bytes).collect();
        ways.extend([wide(&text, u16::to_le_bytes), wide(&format!("\u{feff}{text}"), u16::to_be_bytes)]);
        ways.push(format!("\u{feff}{text}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
        ways.push([gzip(&text.as_bytes()[..9]), gzip(&text.as_bytes()[9..])].concat());
        for (i, way) in ways.iter().enumerate() {
            assert_eq!(read_with(way, &over(order)).as_ref(), Ok(&a), "{format} over GF({order}), way {i}");
        }
    }
}

/// The scanner's fast paths stop at the end of its buffer, so each token is put across that.
#[test]
fn tokens_may_cross_the_end_of_a_buffer() {
    let expected = matrix_of(&Field::new(65521).unwrap(), 2, 2, |i, j| [[1, 2], [12345, 65520]][i][j]);
    for (start, end) in [("1 2\n", "12345\u{202f}-1\r\n"), ("6 65521 2 2 \n1 2\n", "12345 65520\r\n")] {
        for blanks in [1 << 16, 1 << 17].into_iter().flat_map(|end| end - 40..end + 2) {
            let text = format!("{start}{}{end}", " ".repeat(blanks));
            assert_eq!(read_with(text, &over(65521)).as_ref(), Ok(&expected), "{blanks}");
        }
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for (order, format) in formats_over([7]).chain([(2, Format::Alist), (2, Format::Qc)]) {
        let (a, options) = (random(order, 5, 6), options_for(format, order));
        let file = written(format, &a);
        // Only blanks, padding and a semicolon can go unnoticed, and a cut that leaves a whole table.
        for len in 0..file.len() - 2 {
            let is_table = matches!(format, Format::Text | Format::Csv) && (len < 12 || len % 12 % 11 == 0);
            let is_table =
                is_table || matches!(format, Format::Sms | Format::LinboxRows) && len <= "5 6 ".len();
            let is_table = is_table || format == Format::Alist && len <= "6 5\n4 4\n".len();
            let is_table = is_table || format == Format::Qc && len <= "6 5 1\n\n".len();
            let Ok(found) = read_with(&file[..len], &options) else { continue };
            assert!(is_table || format == Format::Alist && found == a, "{format}: {len} bytes");
        }
        let packed = gzip(&file);
        for len in 3..packed.len() {
            assert_refused(read_with(&packed[..len], &options), "the gzip file ends too early");
        }
    }
}

#[test]
fn the_checksum_of_a_gzip_file_is_checked() {
    let a = random(251, 300, 300);
    for format in formats_for(251) {
        let mut packed = gzip(&written(format, &a));
        let checksum = packed.len() - 8;
        packed[checksum] ^= 1;
        let error = read_with(packed, &options_for(format, 251).object(1)).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Format && error.to_string().contains("gzip file is damaged"),
            "{error}"
        );
    }
}

#[test]
fn other_files_are_named_for_what_they_are() {
    assert_refused(read(b"PK\x03\x04...."), "a zip archive or a spreadsheet");
    assert_refused(read(b"\x7fELF\x02\x01\x01\0"), "byte 7: this is not text");
    assert_refused(read("Dear Sir,\nno matrix here.\n"), "line 1: 'Dear Sir' is not a row of numbers");
    assert_refused(read("# nothing\n\n"), "only blanks and comments");
}

#[test]
fn a_reader_repeats_its_error() {
    use pge::RowStream;
    let mut reader = Reader::new(Cursor::new("1 2 2 1\n7\n1\n"), "f", &ReadOptions::new()).unwrap();
    assert_eq!(reader.next_rows(1).unwrap_err(), reader.next_rows(1).unwrap_err());
}

#[test]
fn another_polynomial_is_recorded_or_left_to_the_flags_or_refused() {
    let field = Field::with_polynomial(3, &[1, 0, 1]).unwrap();
    let a = Matrix::random(&field, 3, 5, 1).unwrap();
    for format in formats_for(9) {
        let (mut file, options) = (Vec::new(), ReadOptions::new().field(&field).entries(Entries::Numbers));
        let written = format.write(&mut a.stream(), &mut file);
        match format {
            Format::Text
            | Format::MatrixMarket
            | Format::Npz
            | Format::Pge
            | Format::Sms
            | Format::LinboxRows
            | Format::Alist => {
                let conway = Field::new(9).unwrap();
                assert_eq!(read(&file).as_ref(), Ok(&a), "{format}");
                assert_eq!(read_with(&file, &ReadOptions::new().field_like(&conway)).as_ref(), Ok(&a));
                assert_refused(read_with(&file, &over(9)), "the polynomial x^2+1");
            }
            Format::Csv | Format::Npy => {}
            _ => {
                assert!(written.unwrap_err().to_string().contains("Conway's polynomial"), "{format}");
                continue;
            }
        }
        assert_eq!(written.and_then(|()| read_with(file, &options)).as_ref(), Ok(&a), "{format}");
    }
}

#[test]
fn a_destination_changes_nothing_until_it_is_committed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    std::fs::write(&path, "old").unwrap();
    for (commit, expected) in [(false, "old"), (true, "new")] {
        let mut destination = Destination::create(&path).unwrap();
        destination.write_all(b"new").and_then(|()| destination.flush()).unwrap();
        if commit {
            destination.commit().unwrap()
        } else {
            drop(destination)
        }
        assert_eq!(std::fs::read_to_string(&path).unwrap(), expected);
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
    for bad in [folder.path().to_owned(), folder.path().join("missing/out"), folder.path().join("new/")] {
        assert!(
            Destination::create(&bad)
                .err()
                .unwrap()
                .to_string()
                .starts_with(&format!("cannot write {}", bad.display()))
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn pages_are_set_aside_on_a_ram_disk_and_the_surplus_is_given_back() {
    use std::{io::Write, os::unix::fs::MetadataExt, thread::sleep, time::Duration};

    const BYTES: u64 = 8 << 20;
    let folder = tempfile::tempdir_in("/dev/shm").unwrap();
    let path = folder.path().join("a");
    let mut destination = Destination::create(&path).unwrap();
    let temporary = destination.temporary_path().unwrap().to_owned();
    let held = |path: &std::path::Path| 512 * path.metadata().unwrap().blocks();
    let wait = || (0..6000).map(|_| sleep(Duration::from_millis(10))).any(|()| held(&temporary) >= BYTES);
    assert!(destination.reserving(BYTES, &pge::Options::new().threads(2), wait));
    destination.write_all(b"short").unwrap();
    destination.flush().unwrap();
    assert!(held(&temporary) < BYTES / 2);
    // Even if nothing more is written.
    assert!(destination.reserving(BYTES, &pge::Options::new().threads(2), wait));
    destination.commit().unwrap();
    assert_eq!(std::fs::read(&path).unwrap(), b"short");
    assert!(held(&path) < BYTES / 2);
}
