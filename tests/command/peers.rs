//! pge beside other programs. `MEATAXE64_BIN` names the folder of Meataxe64's, and `PGE_GAP` a GAP
//! with the package AtlasRep. The tests run only with `--ignored`. `make test` installs GAP and runs its test.

use std::{
    env,
    ffi::OsStr,
    path::PathBuf,
    process::{Command, Stdio},
};

use crate::shell::Shell;

/// Runs a program in the shell's folder, and gives its status and what it printed.
fn run(shell: &Shell, program: impl AsRef<OsStr>, args: &str, input: Option<&str>) -> (i32, String) {
    let input =
        input.map_or(Stdio::null(), |name| std::fs::File::open(shell.0.path().join(name)).unwrap().into());
    let mut command = Command::new(program);
    let output = command.args(args.split(' ')).current_dir(shell.0.path()).stdin(input).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into())
}

fn meataxe64() -> PathBuf {
    let folder =
        env::var_os("MEATAXE64_BIN").expect("MEATAXE64_BIN should name the folder of Meataxe64's programs");
    std::path::absolute(folder).unwrap()
}

/// Writes `a`, with about three entries in a row, some of its rows and columns empty.
fn write_sparse(shell: &Shell, order: u64, rows: u64, cols: u64) {
    let mut state = order;
    let mut below = |bound: u64| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        1 + (state >> 24) % bound
    };
    let triples: String =
        (0..2 * rows).map(|_| format!("{} {} {}\n", below(rows), below(cols), below(order - 1))).collect();
    shell.write("a.sms", format!("{rows} {cols} M\n{triples}0 0 0\n"));
    shell.ok(&format!("convert a.sms --field {order} --entries numbers --format meataxe64 -o a"));
}

/// Compares everything that Meataxe64's programs make of the file `a`.
fn compare(shell: &Shell, folder: &std::path::Path, case: &str) {
    let tool = |name: &str, args: &str| run(shell, folder.join(name), args, None);
    let same = |names: &[&str]| {
        for name in names {
            assert!(shell.read(name) == shell.read(&format!("z{name}")), "{case}: {name}");
        }
    };
    assert_eq!(tool("zec", "a zrs zcs zm zk zr").0, 0, "{case}");
    shell.ok("echelonize a --row-select rs --col-select cs --multiplier m --cleaner k --remnant r");
    same(&["rs", "cs", "m", "k", "r"]);
    shell.ok("verify a --row-select zrs --col-select zcs --multiplier zm --cleaner zk --remnant zr");

    let rank = shell.ok("rank a");
    assert_eq!(tool("zpe", "a zcs zr"), (0, format!("Rank of a is {rank}")), "{case}");
    shell.ok("echelonize a --col-select cs --remnant r");
    same(&["cs", "r"]);
    assert_eq!(tool("zrn", "a").1.split_whitespace().last(), Some(rank.trim()), "{case}");

    assert_eq!(tool("znu", "a zn").0, 0, "{case}");
    shell.ok("nullspace a -o n");
    same(&["n"]);

    let is_invertible = shell.pipe("", "invert a -o i").status == 0;
    assert_eq!(tool("ziv", "a zi").0 == 0, is_invertible, "{case}");
    same(if is_invertible { &["i"] } else { &[] });
}

const ORDERS: [u64; 16] = [2, 3, 4, 5, 7, 8, 9, 16, 17, 251, 256, 343, 65521, 65537, 1 << 32, u64::MAX - 58];

#[test]
#[ignore = "needs MEATAXE64_BIN"]
fn the_outputs_are_meataxe64s_byte_for_byte() {
    let folder = meataxe64();
    let shell = Shell::new();
    for order in ORDERS {
        for (rows, cols, rank) in
            [(1, 1, 1), (67, 67, 67), (90, 90, 41), (130, 35, 35), (20, 150, 19), (9, 7, 0)]
        {
            shell.ok(&format!(
                "random --field {order} --rows {rows} --cols {cols} --rank {rank} --seed 1 -o a"
            ));
            compare(&shell, &folder, &format!("GF({order}), {rows} x {cols}, rank {rank}"));
        }
        write_sparse(&shell, order, 170, 150);
        compare(&shell, &folder, &format!("GF({order}), sparse"));
    }
    // Both programs cut these into blocks.
    shell.ok("random --field 2 --rows 5000 --cols 4500 --rank 3777 --seed 1 -o a");
    compare(&shell, &folder, "large");
    write_sparse(&shell, 3, 3000, 3300);
    compare(&shell, &folder, "large and sparse");
}

#[test]
#[ignore = "needs MEATAXE64_BIN"]
fn meataxe64_and_pge_read_each_others_text() {
    let folder = meataxe64();
    let shell = Shell::new();
    for order in ORDERS {
        shell.ok(&format!("random --field {order} --rows 9 --cols 171 --seed 1 -o a"));
        shell.ok("convert a -o ours --format meataxe-text");
        assert_eq!(run(&shell, folder.join("zcv"), "z", Some("ours")).0, 0, "GF({order})");
        shell.write("theirs", run(&shell, folder.join("zpr"), "a", None).1);
        shell.ok("convert theirs -o b.m64");
        assert!(shell.read("z") == shell.read("a") && shell.read("b.m64") == shell.read("a"), "GF({order})");
    }
}

/// GAP rebuilds each matrix from its element numbers, compares the other files with that, and
/// writes it in its own ways for pge to read.
const SCRIPT: &str = r#"
if LoadPackage("atlasrep", false) <> true then Print("no AtlasRep\n"); QuitGap(1); fi;
Check := function(q)
  local p, d, name, Element, a, same;
  p := SmallestRootInt(q); d := LogInt(q, p);
  name := ending -> Concatenation(String(q), ending);
  Element := function(number)
    local digits;
    digits := CoefficientsQadic(number, p);
    return Sum([1 .. Length(digits)], i -> digits[i] * Z(p, d)^(i - 1), 0 * Z(p));
  end;
  a := List(SplitString(StringFile(name(".txt")), "\n"), row -> List(SplitString(row, " "), n -> Element(Int(n))));
  same := [ReadAsFunction(name(".g"))() = a];
  PrintTo(name(".printed"), "a := ", a, ";\n");
  if q <= 65536 then
    Add(same, ScanMeatAxeFile(name(".meataxe-text")) = a);
    FileString(name(".atlas-text"), MeatAxeString(a, q));
  fi;
  if q <= 256 then
    Add(same, FFMatOrPermCMtxBinary(name(".meataxe-binary")) = a);
    CMtxBinaryFFMatOrPerm(a, q, name(".atlas-binary"));
  fi;
  Print(q, " ", Set(same), "\n");
end;
CMtxBinaryFFMatOrPerm((1,2,3), 4, "permutation.atlas-binary");
FileString("permutation.atlas-text", MeatAxeString([(1,2), (1,2,3)], 4));
"#;

#[test]
#[ignore = "needs PGE_GAP"]
fn gap_and_pge_read_each_others_files() {
    let gap = env::var_os("PGE_GAP").expect("PGE_GAP should name a GAP that has AtlasRep");
    let shell = Shell::new();
    let orders = [
        2,
        3,
        4,
        5,
        7,
        9,
        11,
        16,
        64,
        251,
        256,
        257,
        729,
        65536,
        65537,
        66049,
        177147,
        1 << 40,
        65537 * 65537,
        (1u64 << 61) - 1,
    ];
    for q in orders {
        shell.ok(&format!("random --field {q} --rows 3 --cols 85 --seed 1 -o {q}.m64"));
        for ending in ["txt", "g"] {
            shell.ok(&format!("convert {q}.m64 -o {q}.{ending}"));
        }
        for format in ["meataxe-text", "meataxe-binary"].into_iter().filter(|_| q <= 65536) {
            shell.ok(&format!("convert {q}.m64 -o {q}.{format} --format {format}"));
        }
    }
    shell.write("check.g", format!("{SCRIPT}Perform({orders:?}, Check);\nQuitGap(0);\n"));
    let expected = orders.map(|q| format!("{q} [ true ]\n")).concat();
    assert_eq!(run(&shell, gap, "-q -A --quitonbreak check.g", None), (0, expected));

    for q in orders {
        let endings = [("printed", u64::MAX), ("atlas-text", 65536), ("atlas-binary", 256)];
        for (ending, _) in endings.into_iter().filter(|&(_, limit)| q <= limit) {
            shell.ok(&format!("convert {q}.{ending} -o back.m64"));
            assert!(shell.read("back.m64") == shell.read(&format!("{q}.m64")), "{q}.{ending}");
        }
        assert!(
            q > 256 || shell.read(&format!("{q}.atlas-binary")) == shell.read(&format!("{q}.meataxe-binary"))
        );
    }
    for file in ["permutation.atlas-binary", "permutation.atlas-text --object 2"] {
        assert_eq!(shell.digits(&format!("{file} --field 2")), "0100 0010 1000 0001");
    }
}

/// Writes the generators of each module, and prints the dimension, the degree and the multiplicity of its factors.
const FACTORS: &str = r#"
SetPrintFormattingStatus("*stdout*", false);
Collect := function(number, group, size, q)
    local action, generators, i;
    action := Action(group, Arrangements(MovedPoints(group), size), OnTuples);
    generators := List(GeneratorsOfGroup(action), g -> PermutationMat(g, NrMovedPoints(action), GF(q)));
    for i in [1 .. Length(generators)] do
        PrintTo(Concatenation(String(number), ".", String(i)), "PermList(", ListPerm(GeneratorsOfGroup(action)[i], NrMovedPoints(action)), ")");
    od;
    Print(SortedList(List(MTX.CollectedFactors(GModuleByMats(generators, GF(q))), function(factor)
        MTX.IsAbsolutelyIrreducible(factor[1]);
        return [factor[1].dimension, MTX.DegreeFieldExt(factor[1]), factor[2]];
    end)), "\n");
end;
"#;

#[test]
#[ignore = "needs PGE_GAP"]
fn gap_collects_the_same_composition_factors() {
    let (gap, shell) = (env::var_os("PGE_GAP").expect("PGE_GAP should name a GAP"), Shell::new());
    let cases = [
        ("MathieuGroup(12)", 2, 2),
        ("MathieuGroup(11)", 2, 3),
        ("PSL(2,7)", 3, 2),
        ("PSL(2,8)", 2, 7),
        ("PSL(2,11)", 2, 4),
        ("AlternatingGroup(6)", 3, 5),
        ("SymmetricGroup(5)", 4, 9),
        ("DihedralGroup(IsPermGroup,26)", 2, 25),
    ];
    let calls = cases
        .iter()
        .enumerate()
        .map(|(i, (group, size, q))| format!("Collect({i}, {group}, {size}, {q});\n"));
    shell.write("factors.g", format!("{FACTORS}{}QuitGap(0);\n", String::from_iter(calls)));
    let (status, printed) = run(&shell, gap, "-q -A --quitonbreak factors.g", None);
    assert_eq!((status, printed.lines().count()), (0, cases.len()), "{printed}");
    for (i, (line, (group, _, q))) in printed.lines().zip(cases).enumerate() {
        let report: serde_json::Value =
            serde_json::from_str(&shell.ok(&format!("module chop {i} --field {q} --json"))).unwrap();
        let numbers = |factor: &serde_json::Value| {
            ["dimension", "degree", "multiplicity"].map(|key| factor[key].as_u64().unwrap())
        };
        let mut factors = Vec::from_iter(report["factors"].as_array().unwrap().iter().map(numbers));
        factors.sort_unstable();
        assert_eq!(factors, serde_json::from_str::<Vec<[u64; 3]>>(line).unwrap(), "{group}");
    }
}
