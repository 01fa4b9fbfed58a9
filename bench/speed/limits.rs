//! The instruction limit of each kernel: its inner loop's arithmetic with no memory and no
//! dependencies between instructions.

#![allow(unsafe_code)]

/// A loop, and the multiply-adds that one run of it stands for.
pub struct Limit {
    pub instructions: &'static str,
    pub madds: f64,
    pub run: fn(),
}

#[cfg(not(target_arch = "x86_64"))]
pub fn of(_kernel: &str, _prime: u64) -> Option<Limit> {
    None
}

/// The limit of a kernel that pge has named, and so that this processor can run.
#[cfg(target_arch = "x86_64")]
pub fn of(kernel: &str, prime: u64) -> Option<Limit> {
    const PASSES: usize = 100_000;
    const CHAINS: usize = 12;

    /// In an instruction, `\r` is the number of the chain's register.
    macro_rules! limit {
        ($name:expr, $madds:expr, $($instruction:literal),+) => {
            Limit {
                instructions: $name,
                madds: $madds * (PASSES * CHAINS) as f64,
                // SAFETY: the kernel uses these instructions, and all vector registers are clobbered.
                run: || unsafe {
                    std::arch::asm!(
                        "2:", ".irp r, 0,1,2,3,4,5,6,7,8,9,10,11", $($instruction),+, ".endr", "dec rcx", "jnz 2b", "vzeroupper",
                        inout("rcx") PASSES => _, clobber_abi("C"), options(nomem, nostack),
                    )
                },
            }
        };
    }

    let (name, level) = kernel.strip_suffix(')')?.split_once(" (")?;
    let vex = !std::arch::is_x86_feature_detected!("avx512vnni");
    let split = if name.contains("wrapped") { 2.0 / 3.0 } else { 1.0 };
    let limbs = name.rsplit('-').next()?.parse().unwrap_or(1.0);
    let group = (12 / (prime - 1)) as f64;
    let family = name.replace("wrapped-", "");
    let family = family.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-');
    Some(match (family, level.starts_with("avx512")) {
        _ if level == "portable" => return None,
        ("gfni", true) => limit!("vgf2p8affineqb", 4096.0, r"vgf2p8affineqb zmm\r, zmm14, zmm15, 0"),
        ("gfni", false) => limit!(
            "vgf2p8affineqb, vpxor",
            2048.0,
            "vgf2p8affineqb ymm13, ymm14, ymm15, 0",
            r"vpxor ymm\r, ymm\r, ymm13"
        ),
        ("binary-tables", true) => limit!("vpxor", 6.4 * 512.0, r"vpxorq zmm\r, zmm\r, zmm15"),
        ("binary-tables", false) => limit!("vpxor", 6.4 * 256.0, r"vpxor ymm\r, ymm\r, ymm15"),
        ("ternary-tables", true) => {
            limit!("3 vpternlogq", 2048.0 / 3.0, r"vpternlogq zmm\r, zmm14, zmm15, 0x69")
        }
        ("ternary-tables", false) => limit!("6 vpxor or vpandn", 1024.0 / 6.0, r"vpxor ymm\r, ymm\r, ymm15"),
        ("vnni-bytes", true) => limit!("vpdpbusd", 64.0, r"vpdpbusd zmm\r, zmm14, zmm15"),
        ("vnni-bytes", false) if vex => limit!("vpdpbusd", 32.0, r"{{vex}} vpdpbusd ymm\r, ymm14, ymm15"),
        ("vnni-bytes", false) => limit!("vpdpbusd", 32.0, r"vpdpbusd ymm\r, ymm14, ymm15"),
        ("vnni-words", true) => limit!("vpdpwssd", 32.0 * split, r"vpdpwssd zmm\r, zmm14, zmm15"),
        ("vnni-words", false) if vex => {
            limit!("vpdpwssd", 16.0 * split, r"{{vex}} vpdpwssd ymm\r, ymm14, ymm15")
        }
        ("vnni-words", false) => limit!("vpdpwssd", 16.0 * split, r"vpdpwssd ymm\r, ymm14, ymm15"),
        ("short-bytes", true) => limit!(
            "vpmaddubsw, vpaddw",
            64.0,
            "vpmaddubsw zmm13, zmm14, zmm15",
            r"vpaddw zmm\r, zmm\r, zmm13"
        ),
        ("short-bytes", false) => limit!(
            "vpmaddubsw, vpaddw",
            32.0,
            "vpmaddubsw ymm13, ymm14, ymm15",
            r"vpaddw ymm\r, ymm\r, ymm13"
        ),
        ("bytes", true) => limit!(
            "vpmaddubsw, vpmaddwd, vpaddd",
            64.0,
            "vpmaddubsw zmm13, zmm14, zmm15",
            "vpmaddwd zmm13, zmm13, zmm15",
            r"vpaddd zmm\r, zmm\r, zmm13"
        ),
        ("bytes", false) => limit!(
            "vpmaddubsw, vpmaddwd, vpaddd",
            32.0,
            "vpmaddubsw ymm13, ymm14, ymm15",
            "vpmaddwd ymm13, ymm13, ymm15",
            r"vpaddd ymm\r, ymm\r, ymm13"
        ),
        // A group of g entries, each of two rows, takes g + 1 additions and a shift.
        ("nibble-tables", true) => {
            limit!("vpaddb or vpsrlw", 256.0 * group / (group + 2.0), r"vpaddb zmm\r, zmm\r, zmm15")
        }
        ("nibble-tables", false) => {
            limit!("vpaddb or vpsrlw", 128.0 * group / (group + 2.0), r"vpaddb ymm\r, ymm\r, ymm15")
        }
        ("words", true) => limit!(
            "vpmaddwd, vpaddd",
            32.0 * split,
            "vpmaddwd zmm13, zmm14, zmm15",
            r"vpaddd zmm\r, zmm\r, zmm13"
        ),
        ("words", false) => limit!(
            "vpmaddwd, vpaddd",
            16.0 * split,
            "vpmaddwd ymm13, ymm14, ymm15",
            r"vpaddd ymm\r, ymm\r, ymm13"
        ),
        ("sliced-look-up", _) => limit!(
            "vpermb, 2 vpternlogq",
            1024.0 / 3.0,
            "vpermb zmm13, zmm14, zmm15",
            r"vpternlogq zmm\r, zmm13, zmm15, 0x96",
            r"vpternlogq zmm\r, zmm13, zmm14, 0xe8"
        ),
        // Three steps take two products and two additions.
        ("winograd-bytes", true) => {
            limit!("vpdpbusd, vpaddb", 96.0, "vpaddb zmm13, zmm14, zmm15", r"vpdpbusd zmm\r, zmm13, zmm15")
        }
        ("winograd-words", true) => {
            limit!("vpdpwssd, vpaddw", 48.0, "vpaddw zmm13, zmm14, zmm15", r"vpdpwssd zmm\r, zmm13, zmm15")
        }
        ("winograd-words", false) => limit!(
            "2 vpaddw, vpmaddwd, vpaddd",
            32.0,
            "vpaddw ymm12, ymm14, ymm15",
            "vpaddw ymm13, ymm14, ymm15",
            "vpmaddwd ymm13, ymm12, ymm13",
            r"vpaddd ymm\r, ymm\r, ymm13"
        ),
        ("winograd-bytes", false) => limit!(
            "2 vpaddb, vpmaddubsw, vpaddw",
            64.0,
            "vpaddb ymm12, ymm14, ymm15",
            "vpaddb ymm13, ymm14, ymm15",
            "vpmaddubsw ymm13, ymm12, ymm13",
            r"vpaddw ymm\r, ymm\r, ymm13"
        ),
        ("ifma", _) => limit!("vpmadd52", 8.0 / limbs, r"vpmadd52luq zmm\r, zmm14, zmm15"),
        ("halves", true) => limit!(
            "vpmuludq, vpaddq",
            8.0 / limbs,
            "vpmuludq zmm13, zmm14, zmm15",
            r"vpaddq zmm\r, zmm\r, zmm13"
        ),
        ("halves", false) => limit!(
            "vpmuludq, vpaddq",
            4.0 / limbs,
            "vpmuludq ymm13, ymm14, ymm15",
            r"vpaddq ymm\r, ymm\r, ymm13"
        ),
        _ => return None,
    })
}
