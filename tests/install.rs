//! `make install`, and programs built outside the checkout against what it installs.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod support;

use std::{fs, path::Path};

use support::{Program, command, declared_functions, exports, release, root, run};

/// Runs make on the release build as it is.
fn make(target: &str, stage: &Path, prefix: &Path) {
    let settings = [("DESTDIR", stage), ("PREFIX", prefix), ("RELEASE", &release())];
    let settings = settings.map(|(name, path)| format!("{name}={}", path.display()));
    run(command("make")
        .arg("-C")
        .arg(root())
        .args(["--old-file=all", target])
        .args(settings)
        .env_remove("MAKEFLAGS"));
}

fn files(folder: &Path) -> Vec<String> {
    let found = run(command("find").args([".", "!", "-type", "d"]).current_dir(folder));
    let mut files: Vec<_> = found.lines().map(|line| line[2..].to_string()).collect();
    files.sort();
    files
}

fn needed_libraries(program: &Path) -> String {
    run(command("readelf").arg("--dynamic").arg(program))
}

const PROJECT: &str = "
cmake_minimum_required(VERSION 3.13)
project(plane C)
find_package(pge 999 QUIET)
if(pge_FOUND)
  message(FATAL_ERROR \"a later version was accepted\")
endif()
find_package(pge 0.1 REQUIRED)
find_package(pge REQUIRED)
add_executable(shared plane.c)
target_link_libraries(shared pge::pge)
add_executable(static plane.c)
target_link_libraries(static pge::static)
";

#[test]
#[ignore = "make test-hosts"]
fn an_installed_copy_serves_pkg_config_and_cmake() {
    let folder = tempfile::tempdir().unwrap();
    let [stage, prefix, project] = ["stage", "prefix", "project"].map(|name| folder.path().join(name));
    // As a package manager does it: the files go to a stage, and from there to their place.
    make("install", &stage, &prefix);
    assert!(!prefix.exists());
    fs::rename(stage.join(prefix.strip_prefix("/").unwrap()), &prefix).unwrap();
    let (lib, version) = (prefix.join("lib"), env!("CARGO_PKG_VERSION"));
    let expected = [
        "bin/pge",
        "include/pge.h",
        "include/pge/flint.h",
        "include/pge/flint_common.h",
        "include/pge/flint_fmpz_mod_mat.h",
        "include/pge/flint_fq_nmod_mat.h",
        "include/pge/flint_nmod_mat.h",
        "include/pge/host.h",
        "include/pge/m4ri.h",
        "include/pge/ntl.hpp",
        "include/pge/ntl_convert.hpp",
        "include/pge/pari.h",
        "include/pge/pari_convert.h",
        "include/pge/pari_gp.h",
        "include/pge/pari_operations.h",
        "lib/cmake/pge/pge-config-version.cmake",
        "lib/cmake/pge/pge-config.cmake",
        "lib/libpge.a",
        "lib/libpge.so",
        "lib/libpge.so.0",
        &format!("lib/libpge.so.{version}"),
        "lib/pkgconfig/pge.pc",
    ];
    assert_eq!(files(&prefix), expected);
    assert_eq!(exports(&lib.join("libpge.so"), "--dynamic"), declared_functions());
    assert_eq!(exports(&lib.join("libpge.a"), "--extern-only"), declared_functions());
    assert!(run(command(prefix.join("bin/pge")).arg("--version")).contains(version));

    fs::create_dir(&project).unwrap();
    fs::copy(root().join("examples/plane.c"), project.join("plane.c")).unwrap();
    fs::write(project.join("CMakeLists.txt"), PROJECT).unwrap();
    let script = "
        test $(pkg-config --modversion pge) = $VERSION
        cc plane.c -o shared $(pkg-config --cflags --libs pge) -Wl,-rpath,$(pkg-config --variable=libdir pge)
        cc plane.c -o static -static $(pkg-config --static --cflags --libs pge)
        cmake -S . -B build -DCMAKE_PREFIX_PATH=$PREFIX
        cmake --build build";
    let mut shell = command("sh");
    shell.args(["-ec", script]).env("PKG_CONFIG_PATH", lib.join("pkgconfig")).env_remove("MAKEFLAGS");
    run(shell.env("PREFIX", &prefix).env("VERSION", version).current_dir(&project));
    for name in ["shared", "static", "build/shared", "build/static"] {
        assert!(run(command(project.join(name)).arg("4")).contains("rank 82"), "{name}");
        assert_eq!(needed_libraries(&project.join(name)).contains("[libpge.so.0]"), name.ends_with("shared"));
    }

    // The installed libraries are linked anew, so they face the hosts again.
    Program::new("ffi-tests/unload.c", &[]).run(&[lib.join("libpge.so.0").to_str().unwrap()]);
    Program::new("ffi-tests/threads.c", &support::shared(&lib)).run(&[]);
    Program::new("ffi-tests/host.cpp", &[lib.join("libpge.a").display().to_string()]).run(&[]);

    make("uninstall", Path::new(""), &prefix);
    assert_eq!(files(&prefix), [""; 0]);
}
