//! Which instructions the kernels may use: those that the processor has, up to a cap.

use std::marker::PhantomData;

use once_cell::race::OnceBox;

#[cfg(not(target_arch = "x86_64"))]
use super::caches::{core, reports};
#[cfg(target_arch = "x86_64")]
use super::cpuid::{core, reports};
#[cfg(target_arch = "x86_64")]
use super::targets::{Avx2, Avx512, AvxVnni, Clmul, Gfni256, Gfni512, Ifma512, Vbmi512, Vnni256, Vnni512};
#[cfg(target_arch = "aarch64")]
use super::targets::{Clmul, Neon, NeonDot};
use super::{
    caches::Caches,
    level::{Isa, NAMES},
    simd::{Simd, WithSimd},
    targets::{Portable, Routine},
};
use crate::{Result, base::environment};

/// The instruction sets in use, and the caches to plan for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cpu {
    pub(in crate::kernels) sets: Sets,
    pub caches: Caches,
}

#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy, Debug)]
pub(in crate::kernels) struct Sets {
    pub avx2: Option<Avx2>,
    pub clmul: Option<Clmul>,
    pub gfni256: Option<Gfni256>,
    pub avx_vnni: Option<AvxVnni>,
    pub vnni256: Option<Vnni256>,
    pub avx512: Option<Avx512>,
    pub gfni512: Option<Gfni512>,
    pub vnni512: Option<Vnni512>,
    pub vbmi512: Option<Vbmi512>,
    pub ifma512: Option<Ifma512>,
}

#[cfg(target_arch = "x86_64")]
impl Sets {
    fn new(cap: Isa) -> Self {
        Self {
            avx2: Avx2::detect().filter(|_| cap.allows(Isa::Avx2)),
            clmul: Clmul::detect().filter(|_| cap.allows(Isa::Avx2)),
            gfni256: Gfni256::detect().filter(|_| cap.allows(Isa::Avx2Gfni)),
            avx_vnni: AvxVnni::detect().filter(|_| cap.allows(Isa::Avx2Gfni)),
            vnni256: Vnni256::detect().filter(|_| cap == Isa::Avx2Gfni),
            avx512: Avx512::detect().filter(|_| cap.allows(Isa::Avx512Bw)),
            gfni512: Gfni512::detect().filter(|_| cap.allows(Isa::Avx512)),
            vnni512: Vnni512::detect().filter(|_| cap.allows(Isa::Avx512)),
            vbmi512: Vbmi512::detect().filter(|_| cap.allows(Isa::Avx512)),
            ifma512: Ifma512::detect().filter(|_| cap.allows(Isa::Avx512)),
        }
    }

    fn level(self) -> Isa {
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
}

#[cfg(target_arch = "aarch64")]
#[derive(Clone, Copy, Debug)]
pub(in crate::kernels) struct Sets {
    pub neon: Option<Neon>,
    pub clmul: Option<Clmul>,
    pub neon_dot: Option<NeonDot>,
}

#[cfg(target_arch = "aarch64")]
impl Sets {
    fn new(cap: Isa) -> Self {
        Self {
            neon: Neon::detect().filter(|_| cap.allows(Isa::Neon)),
            clmul: Clmul::detect().filter(|_| cap.allows(Isa::Neon)),
            neon_dot: NeonDot::detect().filter(|_| cap.allows(Isa::NeonDot)),
        }
    }

    fn level(self) -> Isa {
        if self.neon_dot.is_some() {
            Isa::NeonDot
        } else if self.neon.is_some() {
            Isa::Neon
        } else {
            Isa::Portable
        }
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
#[derive(Clone, Copy, Debug)]
pub(in crate::kernels) struct Sets;

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
impl Sets {
    fn new(_cap: Isa) -> Self {
        Self
    }

    fn level(self) -> Isa {
        Isa::Portable
    }
}

impl Isa {
    /// The levels at which this processor has something new to offer, rising.
    pub fn available() -> Vec<Self> {
        NAMES.iter().map(|&(isa, _)| isa).filter(|&isa| Sets::new(isa).level() == isa).collect()
    }
}

#[inline(always)]
fn run_on<S: Simd, W: WithSimd>(simd: S, code: W) -> W::Output {
    simd.enter::<W::Routine, _>(
        #[inline(always)]
        || code.run(simd),
    )
}

impl Cpu {
    pub fn new(cap: Isa) -> Self {
        Self { sets: Sets::new(cap), caches: Caches::of_processor(reports, core) }
    }

    /// The instruction sets that `PGE_ISA` allows. The variable is read once.
    #[inline]
    pub fn from_environment() -> Result<Self> {
        static CHOSEN: OnceBox<Result<Cpu>> = OnceBox::new();
        let choose = || Ok(Self::new(environment::setting("PGE_ISA")?.unwrap_or(Isa::HIGHEST)));
        CHOSEN.get_or_init(|| Box::new(choose())).clone()
    }

    /// The highest level in use.
    pub fn level(self) -> Isa {
        self.sets.level()
    }

    /// The bytes in the widest vectors.
    pub fn vector_bytes(self) -> usize {
        match self.level() {
            Isa::Avx512 | Isa::Avx512Bw => 64,
            Isa::Avx2 | Isa::Avx2Gfni => 32,
            Isa::Portable | Isa::Neon | Isa::NeonDot => 16,
        }
    }

    /// Runs `code` on the widest vectors.
    #[inline(always)]
    pub(in crate::kernels) fn with_simd<W: WithSimd>(self, code: W) -> W::Output {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = self.sets.avx512 {
            return run_on(simd, code);
        } else if let Some(simd) = self.sets.avx2 {
            return run_on(simd, code);
        }
        #[cfg(target_arch = "aarch64")]
        if let Some(simd) = self.sets.neon {
            return run_on(simd, code);
        }
        run_on(Portable, code)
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
