//! What must be refused, or done, within a small address space.

#![cfg(target_os = "linux")]

use std::{
    io::Write,
    process::{Command, Output},
};

use flate2::{Compression, write::GzEncoder};
use pge::{Field, Matrix, formats::Format};

use crate::shell::Shell;

fn npy(descr: &str, shape: &str, items: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), items].concat()
}

fn npz(arrays: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for (name, bytes) in arrays {
        let (mut entry, config) = archive.new_file(&*format!("{name}.npy")).start().unwrap();
        let mut data = config.wrap(&mut entry);
        data.write_all(bytes).unwrap();
        let (_, descriptor) = data.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

fn coordinates(side: u64, data: Vec<u8>) -> Vec<u8> {
    let (shape, none) = (npy("<u8", "2,", &side.to_le_bytes().repeat(2)), npy("<i4", "0,", &[]));
    npz(&[
        ("format", npy("|S3", "", b"coo")),
        ("shape", shape),
        ("row", none.clone()),
        ("col", none),
        ("data", data),
    ])
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn sizes_and_nesting_past_the_limits_are_refused_under_a_memory_cap() {
    let (shell, huge) = (Shell::new(), "1000000, 1000000");
    let names: Vec<_> = (0..1001).map(|i| i.to_string()).collect();
    let many: Vec<_> = names.iter().map(|name| (&**name, Vec::new())).collect();
    let cases: [(Vec<u8>, &str); 21] = [
        ("[".repeat(1 << 20).into(), "nested too deeply"),
        ("{".repeat(1 << 20).into(), "nested too deeply"),
        (format!("{}[1]", "array(".repeat(1000)).into(), "nested too deeply"),
        (format!("[1 {}1]", "Mod(".repeat(1 << 19)).into(), "characters without a break"),
        (format!("1 {}", "7".repeat(1 << 21)).into(), "characters without a break"),
        ("title\n".repeat(2000).into(), "is not a row of numbers"),
        ("Matrix(1000000, 1000000, {(1, 1) = 1})".into(), "memory"),
        ("matrix(GF(2), 1000000, 1000000, [1])".into(), "do not fit the sizes"),
        ("# an empty alist\n1000000 1000000\n1 1\n".into(), "the header promises"),
        (
            gzip(format!("# an empty alist\n1000000 1000000\n1 1\n{}", "1 ".repeat(1 << 16)).as_bytes()),
            "the file ends before a weight",
        ),
        ("2 1 1000000000\n\n0 -1\n".into(), "with 1000000000 entries needs"),
        ("2 1000000000 1000\n\n0 -1\n".into(), "ends after 1 of its 1000000000 block rows"),
        ("1000000000 1000000000 S\n0\n".into(), "the header promises"),
        ("1 9 S\n1000000000000 0 1\n".into(), "the file ends before a column"),
        (npy("<i8", huge, &[]), "the header promises"),
        (gzip(&npy("<i8", "1, 1000000000000", &[0; 1 << 17])), "ends too early"),
        (b"\x93NUMPY\x02\0\xff\xff\xff\xff".into(), "the limit is 65536"),
        (npz(&[("a", npy("<i8", huge, &[]))]), "array 'a': the header promises"),
        (npz(&many), "more than 1000 arrays"),
        (coordinates(1_000_000, npy("|u1", "0,", &[])), "memory"),
        (coordinates(2, npy("|u1", "2000000,", &[0; 2_000_000])), "too many for a 2 x 2 matrix"),
    ];
    for (file, message) in cases {
        shell.write("a", file);
        let error = refusal(&shell, 400_000, "convert a --field 2 -o b.m64");
        assert!(error.contains(message), "{message}: {error}");
    }
}

/// Cheap pivots make many small tables, which run out of memory at some of these caps.
#[test]
fn a_remainder_is_refused_with_advice_wherever_the_memory_runs_out() {
    let (shell, side, mut state) = (Shell::new(), 60_000, 1u64);
    let mut text = format!("{side} {side} M\n");
    for entry in 0..8 * side {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
        text += &format!("{} {} 3\n", entry / 8 + 1, entry % 8 * (side / 8) + (state >> 33) % (side / 8) + 1);
    }
    shell.write("a.sms", text + "0 0 0\n");
    for kibibytes in [110_000, 140_000, 170_000, 200_000] {
        let error = refusal(&shell, kibibytes, "rank a.sms --field 2^61-1");
        assert!(error.contains("remainder") && error.contains("--work-dir"), "{kibibytes}: {error}");
    }
}

/// A random extension of 30 copies of one module by 60 of another. Its socle alone has 900 homomorphisms into it, which
/// would take 80 MB as matrices.
#[test]
fn homomorphisms_take_little_memory_however_many_a_submodule_has() {
    let (shell, field, side) = (Shell::new(), Field::new(2).unwrap(), 16);
    let (socle, n) = (30 * side, 90 * side);
    for generator in 1..=3 {
        let random = Matrix::random(&field, n, n, 10 + generator).unwrap().to_numbers().unwrap();
        let entry = |place: usize| match (place / n, place % n) {
            (row, col) if row >= socle && col < socle => random[place],
            (row, col) if row / side == col / side => {
                random[row % side * n + col % side + if row < socle { 0 } else { side }]
            }
            _ => 0,
        };
        let a = Matrix::from_numbers(&field, n, n, &Vec::from_iter((0..n * n).map(entry))).unwrap();
        let mut file = Vec::new();
        Format::Meataxe64.write(&mut a.stream(), &mut file).unwrap();
        shell.write(&format!("m.{generator}"), file);
    }
    let output = capped(&shell, 70_000, "module hom m m");
    assert_eq!(output.stdout, b"1\n", "{}", String::from_utf8_lossy(&output.stderr));
}

/// Runs a command within so much address space.
fn capped(shell: &Shell, kibibytes: u64, arguments: &str) -> Output {
    let script = format!("ulimit -v {kibibytes} && exec \"$0\" {arguments} --threads 1");
    let mut command = Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_pge")]).current_dir(shell.0.path()).output().unwrap()
}

/// What one says that fails there.
fn refusal(shell: &Shell, kibibytes: u64, arguments: &str) -> String {
    let output = capped(shell, kibibytes, arguments);
    let error = String::from_utf8_lossy(&output.stderr).into_owned();
    assert_eq!(output.status.code(), Some(1), "{error}");
    error
}
