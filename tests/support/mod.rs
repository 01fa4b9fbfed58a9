//! Building and running C programs, for `c_interface.rs` and `install.rs`.

#![allow(dead_code, reason = "each test program uses a part")]

use std::{
    env,
    ffi::OsStr,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use tempfile::TempDir;

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The folder of the libraries that cargo built for this test. They check their assertions.
pub fn checked() -> PathBuf {
    env::current_exe().unwrap().parent().unwrap().into()
}

/// The folder of the libraries that users get.
pub fn release() -> PathBuf {
    env::var_os("PGE_TEST_RELEASE").expect("`make test-hosts` runs this test").into()
}

/// A command that does not inherit cargo's search path, which would override the one linked in.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.env_remove("LD_LIBRARY_PATH");
    command
}

/// The standard output and standard error of a command, which must succeed.
#[track_caller]
pub fn outputs(command: &mut Command) -> [String; 2] {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [out, err] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
    assert!(output.status.success(), "{command:?}: {}\n{out}{err}", output.status);
    [out, err]
}

#[track_caller]
pub fn run(command: &mut Command) -> String {
    let [out, _] = outputs(command);
    out
}

/// The names that a library defines for others. `kind` is `--dynamic` or `--extern-only`.
pub fn exports(library: &Path, kind: &str) -> Vec<String> {
    let table = run(command("nm").args([kind, "--defined-only"]).arg(library));
    let mut names: Vec<_> = table.lines().filter_map(|line| Some(line.split(' ').nth(2)?.into())).collect();
    names.sort();
    names
}

/// The functions that `pge.h` declares, sorted.
pub fn declared_functions() -> Vec<String> {
    let header = fs::read_to_string(root().join("include/pge.h")).unwrap();
    let declarations = header.lines().filter(|line| line.starts_with(|c: char| c.is_ascii_lowercase()));
    let names = declarations.filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next());
    let mut names: Vec<_> = names.map(String::from).collect();
    names.sort();
    names
}

/// The flags that link with the shared library in a folder.
pub fn shared(folder: &Path) -> Vec<String> {
    vec![format!("-L{}", folder.display()), format!("-Wl,-rpath,{}", folder.display()), "-lpge".into()]
}

/// A compiled program, in a folder of its own.
pub struct Program(TempDir);

impl Program {
    /// Compiles a C or C++ file. A relative path starts at the root of the repository.
    pub fn new(source: impl AsRef<Path>, flags: &[String]) -> Self {
        let (source, folder) = (root().join(source), TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap());
        let is_cpp = source.extension().is_some_and(|ending| ending == "cpp");
        let mut build = cc::Build::new();
        build
            .target(env!("PGE_BUILD_TARGET"))
            .host(env!("PGE_BUILD_HOST"))
            .opt_level(1)
            .cargo_metadata(false);
        build.cpp(is_cpp).std(if is_cpp { "c++17" } else { "c11" }).include(root().join("include"));
        let mut compiler = build.warnings(true).warnings_into_errors(true).get_compiler().to_command();
        compiler.arg(source).arg("-o").arg(folder.path().join("program"));
        run(compiler.args(flags).args(["-pthread", "-ldl", "-lm"]));
        Self(folder)
    }

    /// Runs it and gives its output. Nothing, and so not the library, may write to standard error.
    /// When the tests are built for another processor, `PGE_TEST_RUNNER` names the emulator.
    #[track_caller]
    pub fn run(&self, arguments: &[&str]) -> String {
        let mut command = match env::var("PGE_TEST_RUNNER") {
            Ok(runner) => self.under(&[&runner]),
            Err(_) => command(self.0.path().join("program")),
        };
        let [out, err] = outputs(command.args(arguments).current_dir(&self.0));
        assert_eq!(err, "");
        out
    }

    /// The command that runs it under an emulator.
    pub fn under(&self, emulator: &[&str]) -> Command {
        let mut command = command(emulator[0]);
        command.args(&emulator[1..]).arg("./program").current_dir(&self.0).env("PGE_TEST_EMULATED", "1");
        command
    }
}
