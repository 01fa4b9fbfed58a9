//! Compiles the programs in `ffi-tests/` and `examples/` against the shared library, and runs them.

use std::{
    path::{Path, PathBuf},
    process::Command,
};

/// The folder of the libraries that cargo built for this test.
fn libraries() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().into()
}

#[track_caller]
fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [out, err] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
    assert!(output.status.success(), "{command:?}: {}\n{out}{err}", output.status);
    out
}

fn compile(source: &str) -> Command {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(Path::new(source).file_stem().unwrap());
    let mut build = cc::Build::new();
    build.target(env!("PGE_BUILD_TARGET")).host(env!("PGE_BUILD_HOST")).opt_level(1).cargo_metadata(false);
    let mut compiler = build.std("c11").warnings(true).warnings_into_errors(true).get_compiler().to_command();
    compiler.arg("-I").arg(root.join("include")).arg(root.join(source)).arg("-o").arg(&program);
    run(compiler
        .arg("-L")
        .arg(libraries())
        .arg(format!("-Wl,-rpath,{}", libraries().display()))
        .arg("-lpge"));
    Command::new(program)
}

#[test]
fn the_main_job() {
    run(&mut compile("ffi-tests/echelon.c"));
}

#[test]
fn the_example_finds_hamadas_rank() {
    assert!(run(compile("examples/plane.c").arg("5")).contains("rank 244"));
}
