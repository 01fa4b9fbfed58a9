//! `tools/packaging/symbols.txt` lists all that was ever released, and none of it may go or change.

mod support;

use std::{collections::BTreeSet, env, fs};

use support::{declared_functions, root};

/// The functions of the header, and its constants with their values.
fn offered() -> BTreeSet<String> {
    let header = fs::read_to_string(root().join("include/pge.h")).unwrap();
    let constants = header.lines().filter_map(|line| line.strip_prefix("#define "));
    let fixed = constants.filter(|line| line.contains(' ') && !line.starts_with("PGE_VERSION_"));
    fixed.map(String::from).chain(declared_functions()).collect()
}

#[test]
fn nothing_is_removed_and_additions_are_recorded() {
    let path = root().join("tools/packaging/symbols.txt");
    let (recorded, offered) = (fs::read_to_string(&path).unwrap(), offered());
    let recorded: BTreeSet<_> = recorded.lines().map(String::from).collect();
    let removed: Vec<_> = recorded.difference(&offered).collect();
    assert!(
        removed.is_empty(),
        "programs depend on {removed:?}, which pge.h has lost or changed: put it back"
    );
    if env::var_os("PGE_RECORD_SYMBOLS").is_some() {
        return fs::write(path, offered.into_iter().map(|line| line + "\n").collect::<String>()).unwrap();
    }
    let added: Vec<_> = offered.difference(&recorded).collect();
    assert!(
        added.is_empty(),
        "{added:?} are new: run `make symbols`, or add them to tools/packaging/symbols.txt"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn the_library_exports_what_the_header_declares_and_no_more() {
    let exports = support::exports(&support::checked().join("libpge.so"), "--dynamic");
    assert_eq!(exports, declared_functions());
    assert!(exports.iter().all(|name| name.starts_with("pge_")));
}
