//! The sessions in the manual, run by a shell.

use std::{env, fs, path::Path, process::Command};

/// The commands in a page's `console` blocks, each with the lines that follow it.
fn sessions(page: &str) -> Vec<(&str, &str)> {
    let blocks = page.split("```console").skip(1).map(|block| block.split_once("\n```").unwrap().0);
    let steps = blocks.flat_map(|block| block.split("\n$ ").skip(1));
    steps.map(|step| step.split_once('\n').unwrap_or((step, ""))).collect()
}

#[test]
fn the_examples_print_what_the_manual_shows() {
    let programs = Path::new(env!("CARGO_BIN_EXE_pge")).parent().unwrap();
    let search_path = format!("{}:{}", programs.display(), env::var("PATH").unwrap());
    for name in ["algebra.md", "cli.md", "formats.md", "modules.md", "sparse.md", "text.md", "wide-fields.md"]
    {
        let page = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(name)).unwrap();
        let (folder, sessions) = (tempfile::tempdir().unwrap(), sessions(&page));
        assert!(sessions.len() > 2, "{name}");
        for (line, shown) in sessions {
            let mut shell = Command::new("sh");
            shell.args(["-c", &format!("exec 2>&1; {line}")]).env("PATH", &search_path);
            let output = shell.current_dir(folder.path()).output().unwrap();
            let printed = String::from_utf8(output.stdout).unwrap();
            // Times vary, and the manual leaves the summaries out.
            let steady = |text: &str| {
                let lines = text.lines().filter(|line| !line.ends_with(" s"));
                lines.map(|line| line.split("\"seconds\"").next().unwrap().to_owned()).collect::<Vec<_>>()
            };
            assert_eq!(steady(&printed), steady(shown), "{name}: {line}");
        }
    }
}
