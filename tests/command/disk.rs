//! Runs on disk, and traces.

use std::{thread, time::Duration};

use crate::shell::{EXAMPLE, Shell};

const OUTPUTS: [&str; 7] = ["rref", "trafo", "multiplier", "cleaner", "remnant", "row-select", "col-select"];

fn flags(prefix: &str) -> String {
    OUTPUTS.map(|name| format!("--{name} {prefix}{name}")).join(" ")
}

#[track_caller]
fn assert_same_outputs(shell: &Shell) {
    for name in OUTPUTS {
        assert!(shell.read(&format!("disk-{name}")) == shell.read(name), "{name}");
    }
    assert!(!shell.files().contains(&"work".into()));
}

#[test]
fn outputs_are_those_of_the_run_in_memory() {
    let shell = Shell::new();
    for (field, rows, cols, rank) in [
        ("2", 2500, 2600, 2500),
        ("3", 4000, 300, 290),
        ("9", 200, 3000, 150),
        ("65521", 500, 500, 330),
        ("4294967311", 200, 210, 199),
        ("2^127-1", 150, 140, 130),
        ("2^128", 130, 150, 100),
    ] {
        shell.ok(&format!("random --field {field} --rows {rows} --cols {cols} --rank {rank} --seed 1 -o a"));
        shell.ok(&format!("echelonize a {}", flags("")));
        shell.ok(&format!("echelonize a {} --memory 1MiB --work-dir work", flags("disk-")));
        assert_same_outputs(&shell);
    }
    shell.ok("random --field 7 --rows 90 --cols 90 --rank 90 --seed 1 -o a --format text");
    shell.ok("random --field 7 --rows 90 --cols 80 --rank 70 --seed 1 -o b --format text");
    shell.ok("nullspace b --field 7 -o cycles");
    shell.ok("random --field 7 --rows 12 --cols 20 --seed 1 -o mix --format text");
    shell.ok("mul mix cycles --field 7 -o boundaries");
    for line in [
        "homology boundaries b",
        "rank b",
        "nullspace b",
        "nullspace b --right",
        "invert a",
        "det a",
        "solve a b --right",
        "solve b b",
    ] {
        assert_eq!(
            shell.ok(&format!("{line} --field 7 --block-size 40 --work-dir work")),
            shell.ok(&format!("{line} --field 7"))
        );
    }
}

/// Each start lives a little longer than the last, so the kills fall all over the run.
#[test]
fn a_run_that_is_killed_again_and_again_gets_there() {
    let shell = Shell::new();
    shell.ok("random --field 2 --rows 3000 --cols 3100 --rank 2900 --seed 1 -o a");
    shell.ok(&format!("echelonize a {}", flags("")));
    let line = format!("echelonize a {} --block-size 600 --work-dir work", flags("disk-"));
    let (mut life, mut manifests) = (Duration::from_millis(1), Vec::new());
    loop {
        let mut child = shell.command(&line).spawn().unwrap();
        thread::sleep(life);
        child.kill().unwrap();
        let output = child.wait_with_output().unwrap();
        if let Some(status) = output.status.code() {
            assert_eq!(status, 0, "{}", String::from_utf8_lossy(&output.stderr));
            break;
        }
        manifests.push(std::fs::read(shell.0.path().join("work/pge.manifest")).ok());
        life = life.mul_f64(1.25);
    }
    // A start from nothing would draw a new identity.
    let resumed: Vec<_> = manifests.windows(2).filter(|pair| pair.iter().all(Option::is_some)).collect();
    assert!(manifests.iter().any(Option::is_some) && resumed.iter().all(|pair| pair[0] == pair[1]));
    OUTPUTS
        .iter()
        .for_each(|name| assert!(shell.read(&format!("disk-{name}")) == shell.read(name), "{name}"));
}

#[test]
fn a_run_that_cannot_work_says_why() {
    let shell = Shell::new();
    shell.write("a", EXAMPLE);
    shell.fails("rank a --memory 1MiB", 2, "--work-dir");
    shell.fails("rank a --memory lots --work-dir work", 2, "a size such as");
    shell.fails("charpoly a --work-dir work", 2, "cannot run on disk");
    shell.fails("rank a --memory 100 --work-dir work", 1, "a budget of 100 bytes is too small");
    shell.fails("rank a --work-dir .", 1, "it holds 'a'");
    shell.fails("invert a --work-dir work", 1, "singular");
    assert_eq!(shell.files(), ["a"]);
    let empty = Shell::new();
    assert_eq!(empty.pipe(EXAMPLE, "rank - --memory 100 --work-dir .").status, 1);
    assert!(empty.files().is_empty());
}

#[test]
fn a_trace_holds_every_job_after_its_dependencies() {
    let shell = Shell::new();
    shell.ok("random --field 251 --rows 300 --cols 300 --rank 300 --seed 1 -o a");
    for (place, name) in [("", "ECH"), (" --work-dir work", "ClearDown")] {
        shell.ok(&format!("invert a -o b --block-size 100 --threads 2 --trace t{place}"));
        let trace: serde_json::Value = serde_json::from_slice(&shell.read("t")).unwrap();
        let jobs: Vec<_> =
            trace["traceEvents"].as_array().unwrap().iter().filter(|event| event["cat"] == "job").collect();
        let number = |value: &serde_json::Value| value.as_f64().unwrap();
        for job in &jobs {
            for id in job["args"]["dependencies"].as_array().unwrap() {
                let before = jobs.iter().find(|other| other["args"]["id"] == *id).unwrap();
                assert!(
                    number(&before["ts"]) + number(&before["dur"]) <= number(&job["ts"]) + 0.002,
                    "{before} {job}"
                );
            }
        }
        assert_eq!(jobs.iter().filter(|job| job["name"] == name).count(), 9);
        assert!(jobs.iter().any(
            |job| job["args"]["task"] == "UpdateRow(2,0,1)" && number(&job["args"]["bytes_alive"]) > 1e4
        ));
        assert!(jobs.iter().all(|job| number(&job["tid"]) < 2.0));
        for name in ["read", "chop", "encode", "write"] {
            assert!(jobs.iter().any(|job| job["name"] == name), "{name}");
        }
        assert!(jobs.iter().all(|job| job["args"]["pinned"] == false || job["tid"] == 0));
        shell.ok("plot t -o t.svg");
        let svg = String::from_utf8(shell.read("t.svg")).unwrap();
        assert!(svg.starts_with("<svg") && svg.contains("% busy") && svg.contains("KiB in blocks"));
    }
    shell.ok("rank a --trace t.gz");
    assert!(shell.ok("plot t.gz").starts_with("<svg"));
    shell.fails("plot a -o t.svg", 1, "a: not a trace");
}
