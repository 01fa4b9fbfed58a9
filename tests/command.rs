//! The `pge` command, run as a user runs it.

use std::{
    fs,
    io::Write,
    process::{Command, Stdio},
};

/// A folder to run commands in.
struct Shell(tempfile::TempDir);

#[derive(Debug)]
struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Shell {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Leading words of the form `NAME=value` set variables.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pge"));
        let variables: Vec<_> = line.split(' ').map_while(|word| word.split_once('=')).collect();
        command.args(line.split(' ').skip(variables.len())).envs(variables).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn pipe(&self, input: &str, line: &str) -> Ran {
        let mut child = self.command(line).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { status: output.status.code().unwrap(), out, err }
    }

    #[track_caller]
    fn ok(&self, line: &str) -> String {
        let ran = self.pipe("", line);
        assert_eq!(ran.status, 0, "{line}: {ran:?}");
        ran.out
    }

    #[track_caller]
    fn fails(&self, line: &str, status: i32, message: &str) {
        let ran = self.pipe("", line);
        assert!(ran.status == status && ran.out.is_empty() && ran.err.contains(message), "{line}: {ran:?}");
        assert!(status == 2 || ran.err.lines().count() == 1, "{line}: {ran:?}");
    }

    /// The rows of a file of digits, with a blank between rows.
    fn digits(&self, name: &str) -> String {
        self.ok(&format!("convert {name} -o - --format meataxe-text"))
            .lines()
            .skip(1)
            .collect::<Vec<_>>()
            .join(" ")
    }
}

const EXAMPLE: &str = "1 5 4 4\n0021\n0042\n1234\n2432\n";

#[test]
fn echelonize_writes_every_output() {
    let shell = Shell::new();
    shell.write("a", EXAMPLE);
    let outputs = [
        ("rref", "1200 0010 0001 0000"),
        ("trafo", "1010 4024 3012 3100"),
        ("multiplier", "440 131 243"),
        ("cleaner", "300"),
        ("remnant", "3 0 0"),
        ("row-select", "1011"),
        ("col-select", "1011"),
    ];
    for (ending, first_byte) in [("", b' '), (".m64", 1)] {
        let flags = outputs.map(|(name, _)| format!("--{name} {name}{ending}")).join(" ");
        let ran = shell.pipe("", &format!("echelonize a {flags} --block-size 2 --threads 2"));
        assert!(
            ran.status == 0 && ran.out.is_empty() && ran.err.starts_with("GF(5), 4 x 4, rank 3"),
            "{ran:?}"
        );
        for (name, expected) in outputs {
            assert_eq!(shell.digits(&format!("{name}{ending}")), expected);
            assert_eq!(shell.read(&format!("{name}{ending}"))[0], first_byte);
        }
    }
}

#[test]
fn random_matrices_follow_their_seed_and_rank() {
    let shell = Shell::new();
    for (name, seed) in [("a", 1), ("b", 1), ("c", 2)] {
        shell.ok(&format!("random --field 3^2 --rows 70 --cols 90 --rank 33 --seed {seed} -o {name}"));
        assert_eq!(shell.ok(&format!("rank {name}")), "33\n");
    }
    assert!(shell.read("a") == shell.read("b") && shell.read("a") != shell.read("c"));
    shell.fails("random --field 2 --rows 3 --cols 4 --rank 4 -o d", 1, "cannot have rank 4");
    shell.fails("random --field 6 --rows 3 --cols 4 -o d", 2, "not a prime power");
    shell.fails("random --rows 3 --cols 4 -o d", 2, "needs --field");
}

#[test]
fn a_dash_is_standard_input() {
    assert_eq!(Shell::new().pipe(EXAMPLE, "rank -").out, "3\n");
}

#[test]
fn results_do_not_depend_on_the_environment() {
    let shell = Shell::new();
    shell.ok("random --field 4 --rows 1500 --cols 1400 --seed 1 -o a");
    shell.ok("echelonize a --trafo expected");
    for settings in ["PGE_ISA=portable PGE_THREADS=1", "PGE_ISA=avx2 PGE_THREADS=5"] {
        shell.ok(&format!("{settings} echelonize a --trafo found"));
        assert!(shell.read("found") == shell.read("expected"), "{settings}");
    }
    shell.fails("PGE_ISA=sse9 rank a", 1, "PGE_ISA=sse9");
    shell.fails("PGE_THREADS=many rank a --block-size 500", 1, "PGE_THREADS=many");
}

#[test]
fn a_failed_run_loses_nothing() {
    let shell = Shell::new();
    let short = &EXAMPLE[..EXAMPLE.len() - 3];
    shell.write("a", short);
    shell.fails("convert a -o a", 1, "a: line 5, column 3: the file ends in row 4 of 4");
    shell.fails("echelonize a --rref a --trafo t", 1, "the file ends");
    shell.fails("echelonize a --rref no/such/folder", 1, "cannot write no/such/folder");
    shell.fails("echelonize a --rref x --trafo x", 2, "two outputs");
    shell.fails("rank missing", 1, "missing: No such file");
    assert_eq!((shell.files(), shell.read("a")), (vec!["a".into()], short.into()));
}
