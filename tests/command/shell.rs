//! Running the command in a folder of its own.

use std::{
    fs,
    io::Write,
    process::{Command, Stdio},
};

/// A folder to run commands in.
pub struct Shell(pub tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Shell {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Leading words of the form `NAME=value` set variables.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pge"));
        let variables: Vec<_> = line.split(' ').map_while(|word| word.split_once('=')).collect();
        command.args(line.split(' ').skip(variables.len())).envs(variables).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn pipe(&self, input: &str, line: &str) -> Ran {
        let mut child = self.command(line).spawn().unwrap();
        // A command that refuses its input need not read it all.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { status: output.status.code().unwrap(), out, err }
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        let ran = self.pipe("", line);
        assert_eq!(ran.status, 0, "{line}: {ran:?}");
        ran.out
    }

    #[track_caller]
    pub fn fails(&self, line: &str, status: i32, message: &str) {
        let ran = self.pipe("", line);
        assert!(ran.status == status && ran.out.is_empty() && ran.err.contains(message), "{line}: {ran:?}");
        assert!(status == 2 || ran.err.lines().count() == 1, "{line}: {ran:?}");
    }

    /// The rows of a file of digits, with a blank between rows.
    pub fn digits(&self, name: &str) -> String {
        self.ok(&format!("convert {name} -o - --format meataxe-text"))
            .lines()
            .skip(1)
            .collect::<Vec<_>>()
            .join(" ")
    }
}

/// The rank is 3.
pub const EXAMPLE: &str = "1 5 4 4\n0021\n0042\n1234\n2432\n";
