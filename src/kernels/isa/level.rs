//! The levels of vector instructions, and their names.

use std::{ffi::CStr, fmt, str::FromStr};

use crate::{Error, Result};

/// A level of vector instructions. As a cap it allows whatever the processor has up to that level.
/// A level of another architecture allows only the portable kernels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Isa {
    /// `portable`: only what every processor of the architecture has.
    Portable,
    /// `avx2`: AVX2 with FMA and BMI2.
    Avx2,
    /// `avx2-gfni`: also the 256-bit forms of GFNI and VNNI.
    Avx2Gfni,
    /// `avx512bw`: also AVX-512 F, BW, DQ and VL.
    Avx512Bw,
    /// `avx512`: also the 512-bit forms of GFNI, VBMI, VNNI and IFMA.
    Avx512,
    /// `neon`: the vectors of 64-bit ARM.
    Neon,
    /// `neon-dot`: also their dot products of bytes.
    NeonDot,
}

pub(super) const NAMES: [(Isa, &CStr); 7] = [
    (Isa::Portable, c"portable"),
    (Isa::Avx2, c"avx2"),
    (Isa::Avx2Gfni, c"avx2-gfni"),
    (Isa::Avx512Bw, c"avx512bw"),
    (Isa::Avx512, c"avx512"),
    (Isa::Neon, c"neon"),
    (Isa::NeonDot, c"neon-dot"),
];

impl Isa {
    /// The cap that allows everything.
    pub(super) const HIGHEST: Self = if cfg!(target_arch = "aarch64") { Self::NeonDot } else { Self::Avx512 };

    pub(crate) fn name(self) -> &'static CStr {
        NAMES[self as usize].1
    }

    /// Whether this level, as a cap, allows another.
    pub(super) fn allows(self, level: Self) -> bool {
        let is_arm = |level| matches!(level, Self::Neon | Self::NeonDot);
        is_arm(self) == is_arm(level) && level as u8 <= self as u8
    }
}

impl fmt::Display for Isa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name().to_string_lossy())
    }
}

impl FromStr for Isa {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found =
            NAMES.iter().find(|(_, name)| name.to_bytes().eq_ignore_ascii_case(text.trim().as_bytes()));
        found.map(|&(isa, _)| isa).ok_or_else(|| {
            let names = NAMES.map(|(isa, _)| isa.to_string()).join(", ");
            Error::invalid(format!("'{text}' is not an instruction set; choose from {names}"))
        })
    }
}
