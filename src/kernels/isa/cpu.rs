//! Which instructions the kernels may use: those that the processor has, up to a cap.

use std::{ffi::CStr, fmt, marker::PhantomData, str::FromStr};

use once_cell::race::OnceBox;

#[cfg(target_arch = "x86_64")]
use super::targets::{Avx2, Avx512, AvxVnni, Gfni256, Gfni512, Ifma512, Vbmi512, Vnni256, Vnni512};
use super::{
    portable::Portable,
    simd::{Simd, Target, WithSimd},
    targets::Routine,
};
use crate::{Error, Result};

/// A level of vector instructions. As a cap it allows whatever the processor has up to that level.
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
}

const NAMES: [(Isa, &CStr); 5] = [
    (Isa::Portable, c"portable"),
    (Isa::Avx2, c"avx2"),
    (Isa::Avx2Gfni, c"avx2-gfni"),
    (Isa::Avx512Bw, c"avx512bw"),
    (Isa::Avx512, c"avx512"),
];

impl Isa {
    pub(crate) fn name(self) -> &'static CStr {
        NAMES[self as usize].1
    }

    /// The levels at which this processor has something new to offer, rising.
    pub fn available() -> Vec<Self> {
        NAMES.iter().map(|&(isa, _)| isa).filter(|&isa| Cpu::new(isa).level() == isa).collect()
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

/// The instruction sets in use.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cpu {
    pub(in crate::kernels) avx2: Option<Avx2>,
    pub(in crate::kernels) gfni256: Option<Gfni256>,
    pub(in crate::kernels) avx_vnni: Option<AvxVnni>,
    pub(in crate::kernels) vnni256: Option<Vnni256>,
    pub(in crate::kernels) avx512: Option<Avx512>,
    pub(in crate::kernels) gfni512: Option<Gfni512>,
    pub(in crate::kernels) vnni512: Option<Vnni512>,
    pub(in crate::kernels) vbmi512: Option<Vbmi512>,
    pub(in crate::kernels) ifma512: Option<Ifma512>,
    /// Only at the top level, so that the next one tests the kernels for smaller caches.
    pub(in crate::kernels) has_large_cache: bool,
}

#[cfg(target_arch = "x86_64")]
impl Cpu {
    pub fn new(cap: Isa) -> Self {
        let allows = |level: Isa| level as u8 <= cap as u8;
        Self {
            avx2: Avx2::detect().filter(|_| allows(Isa::Avx2)),
            gfni256: Gfni256::detect().filter(|_| allows(Isa::Avx2Gfni)),
            avx_vnni: AvxVnni::detect().filter(|_| allows(Isa::Avx2Gfni)),
            vnni256: Vnni256::detect().filter(|_| cap == Isa::Avx2Gfni),
            avx512: Avx512::detect().filter(|_| allows(Isa::Avx512Bw)),
            gfni512: Gfni512::detect().filter(|_| allows(Isa::Avx512)),
            vnni512: Vnni512::detect().filter(|_| allows(Isa::Avx512)),
            vbmi512: Vbmi512::detect().filter(|_| allows(Isa::Avx512)),
            ifma512: Ifma512::detect().filter(|_| allows(Isa::Avx512)),
            has_large_cache: allows(Isa::Avx512) && super::x86::has_large_cache(),
        }
    }

    /// The highest level in use.
    pub fn level(self) -> Isa {
        if self.gfni512.is_some() || self.vnni512.is_some() || self.ifma512.is_some() {
            Isa::Avx512
        } else if self.avx512.is_some() {
            Isa::Avx512Bw
        } else if self.gfni256.is_some() || self.avx_vnni.is_some() || self.vnni256.is_some() {
            Isa::Avx2Gfni
        } else if self.avx2.is_some() {
            Isa::Avx2
        } else {
            Isa::Portable
        }
    }

    /// Runs `code` on the widest vectors.
    #[inline(always)]
    pub(in crate::kernels) fn with_simd<W: WithSimd>(self, code: W) -> W::Output {
        match (self.avx512, self.avx2) {
            (Some(simd), _) => simd.enter::<W::Routine, _>(
                #[inline(always)]
                || code.run(simd),
            ),
            (_, Some(simd)) => simd.enter::<W::Routine, _>(
                #[inline(always)]
                || code.run(simd),
            ),
            _ => Portable.enter::<W::Routine, _>(
                #[inline(always)]
                || code.run(Portable),
            ),
        }
    }
}

/// The instruction sets in use.
#[cfg(not(target_arch = "x86_64"))]
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cpu;

#[cfg(not(target_arch = "x86_64"))]
impl Cpu {
    pub fn new(_cap: Isa) -> Self {
        Self
    }

    pub fn level(self) -> Isa {
        Isa::Portable
    }

    #[inline(always)]
    pub(in crate::kernels) fn with_simd<W: WithSimd>(self, code: W) -> W::Output {
        Portable.enter::<W::Routine, _>(|| code.run(Portable))
    }
}

impl Cpu {
    /// The instruction sets that `PGE_ISA` allows. The variable is read once.
    pub fn from_environment() -> Result<Self> {
        static CHOSEN: OnceBox<Result<Cpu>> = OnceBox::new();
        let choose = || Ok(Self::new(crate::base::environment::setting("PGE_ISA")?.unwrap_or(Isa::Avx512)));
        CHOSEN.get_or_init(|| Box::new(choose())).clone()
    }

    /// Lets the compiler vectorise `body`, which should be `#[inline(always)]`, for the widest vectors.
    #[inline(always)]
    pub fn enter<N: Routine, R>(self, body: impl FnOnce() -> R) -> R {
        struct Plain<N, F>(PhantomData<N>, F);
        impl<N: Routine, R, F: FnOnce() -> R> WithSimd for Plain<N, F> {
            type Routine = N;
            type Output = R;

            #[inline(always)]
            fn run<S: Simd>(self, _: S) -> R {
                self.1()
            }
        }
        self.with_simd(Plain(PhantomData::<N>, body))
    }
}
