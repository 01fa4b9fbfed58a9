//! Compiles the programs in `ffi-tests/`, `examples/` and the guide, and runs them. The ignored
//! tests need the release build and some tools, and `make test-hosts` runs them.

// The programs read /proc, and take the place of functions of glibc.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod support;

use std::{env, fs};

use support::{Program, checked, declared_functions, release, root, run, shared};

fn program(name: &str, flags: &[String]) -> Program {
    Program::new(format!("ffi-tests/{name}"), flags)
}

fn is_native() -> bool {
    env::var_os("PGE_TEST_RUNNER").is_none()
}

fn passes(name: &str) {
    assert_eq!(program(name, &shared(&checked())).run(&[]), "");
}

/// The sanitizers see every allocation of the library, and its calls of `memcpy` and the like.
fn passes_sanitized(name: &str) {
    // Some kernels load a position-independent program where an older sanitizer keeps its heap.
    let sanitizers =
        ["-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-no-pie"].map(String::from);
    let flags: Vec<_> = sanitizers.into_iter().filter(|_| is_native()).chain(shared(&checked())).collect();
    assert_eq!(program(name, &flags).run(&[]), "");
}

#[test]
fn the_main_job() {
    passes_sanitized("echelon.c");
}

#[test]
fn the_other_operations() {
    passes_sanitized("operations.c");
}

#[test]
fn what_wrappers_need() {
    passes_sanitized("wrappers.c");
}

#[test]
fn the_algebra() {
    passes_sanitized("algebra.c");
}

#[test]
fn polynomials_and_modules() {
    passes_sanitized("modules.c");
}

/// The pieces are the Specht modules of (12), (11, 1) and (10, 2), which stay irreducible mod 7.
#[test]
fn the_example_that_splits_a_module() {
    let output = Program::new("examples/split.c", &shared(&checked())).run(&["12"]);
    let mut dimensions: Vec<u32> = output.lines().map(|line| line.parse().unwrap()).collect();
    dimensions.sort_unstable();
    assert_eq!(dimensions, [1, 11, 54]);
}

#[test]
fn many_matrices_or_entries_at_once() {
    passes_sanitized("batch.c");
}

#[test]
fn sparse_matrices() {
    passes_sanitized("sparse.c");
}

#[test]
fn wide_fields() {
    passes_sanitized("wide.c");
}

#[test]
fn matrix_files() {
    passes_sanitized("files.c");
}

#[test]
fn a_run_on_disk() {
    passes_sanitized("run.c");
}

#[test]
fn empty_shapes() {
    passes_sanitized("empty.c");
}

#[test]
fn host_buffers() {
    passes_sanitized("buffers.c");
}

#[test]
fn as_meataxe64_would() {
    passes_sanitized("meataxe64.c");
}

#[test]
fn as_hpc_gap_would() {
    passes_sanitized("threads.c");
}

#[test]
fn from_cpp() {
    passes_sanitized("host.cpp");
}

#[test]
fn cancelling_at_random_moments() {
    passes_sanitized("cancel.c");
}

#[test]
fn the_hosts_floats_stacks_and_signals() {
    passes("surroundings.c");
}

#[test]
fn environment_variables() {
    passes("environment.c");
}

/// These programs measure or limit their process, which under QEMU would be QEMU's. So `make test-aarch64`
/// filters them out.
mod natively {
    use super::*;

    #[test]
    fn cancelling_at_random_moments() {
        passes("cancel.c");
    }

    #[test]
    fn extreme_sizes() {
        print!("{}", program("sizes.c", &shared(&checked())).run(&[]));
    }

    #[test]
    fn scarce_memory_and_threads() {
        passes("scarcity.c");
    }

    #[test]
    fn many_small_calls() {
        passes("cycles.c");
    }

    #[test]
    fn fork() {
        passes("fork.c");
    }
}

#[test]
fn dlopen_and_dlclose() {
    program("unload.c", &[]).run(&[checked().join("libpge.so").to_str().unwrap()]);
}

#[test]
fn static_linking() {
    program("threads.c", &[checked().join("libpge.a").display().to_string()]).run(&[]);
}

#[test]
fn the_example_finds_hamadas_rank() {
    assert!(Program::new("examples/plane.c", &shared(&checked())).run(&["5"]).contains("rank 244"));
}

/// Each C block of the guides is a program, and the next block is what it prints.
#[test]
fn the_guides_are_right() {
    let read = |page| fs::read_to_string(root().join(page)).unwrap();
    let guide = read("docs/c-api.md") + &read("docs/wide-fields.md");
    let blocks: Vec<_> =
        guide.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect();
    let examples: Vec<_> = (0..blocks.len()).filter(|&i| blocks[i].0 == "c").collect();
    assert!(!examples.is_empty());
    for i in examples {
        let source = tempfile::NamedTempFile::with_suffix(".c").unwrap();
        fs::write(&source, blocks[i].1).unwrap();
        assert_eq!(Program::new(&source, &shared(&checked())).run(&[]), blocks[i + 1].1);
    }
}

#[test]
fn every_function_is_tested() {
    let files = fs::read_dir(root().join("ffi-tests")).unwrap();
    let sources: String = files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    let words: Vec<_> = sources.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let unused: Vec<_> = declared_functions().into_iter().filter(|name| !words.contains(&&**name)).collect();
    assert!(unused.is_empty(), "no program in ffi-tests/ uses {unused:?}");
}

#[test]
#[ignore = "make test-hosts"]
fn the_release_library_in_its_folder() {
    program("surroundings.c", &shared(&release())).run(&[]);
    program("unload.c", &[]).run(&[release().join("libpge.so").to_str().unwrap()]);
    program("cancel_latency.c", &shared(&release())).run(&["3", "20"]);
}

#[cfg(target_arch = "x86_64")]
#[test]
#[ignore = "make test-hosts"]
fn old_processors() {
    let program = program("processors.c", &shared(&release()));
    for (processor, level) in [("Nehalem", "portable"), ("SandyBridge", "portable"), ("Haswell", "avx2")] {
        assert_eq!(
            run(program.under(&["qemu-x86_64", "-cpu", processor]).env_remove("PGE_ISA")).trim(),
            level
        );
    }
}

/// Unlike the sanitizers, Valgrind sees each of the library's own reads and writes.
#[test]
#[ignore = "make test-hosts"]
fn valgrind_finds_nothing() {
    // Optimised Rust branches on the unset payloads of `None`s, and its handle for the main thread is
    // "possibly lost". Neither is a fault.
    let valgrind = [
        "valgrind",
        "--error-exitcode=99",
        "--undef-value-errors=no",
        "--leak-check=full",
        "--errors-for-leak-kinds=definite,indirect",
    ];
    for name in ["operations.c", "buffers.c", "processors.c", "threads.c", "cancel.c"] {
        run(&mut program(name, &shared(&release())).under(&valgrind));
    }
}
