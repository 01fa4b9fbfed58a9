//! The sizes of the data caches, from which cache blocks and cut-offs are derived.
//!
//! x86-64 processors report theirs through CPUID (`cpuid`). On ARM the operating system does.

use once_cell::race::OnceBox;

#[cfg(not(target_arch = "x86_64"))]
pub(super) fn core() -> Core {
    Core::Other
}

/// The kinds of core on which other kernels win than their instructions suggest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(crate) enum Core {
    /// AMD's Zen and Zen 2. Three of their vector units add integers, and only one of those multiplies.
    EarlyZen,
    /// AMD's from Zen 3 on. They start six or more instructions in a cycle but load only two vectors, so scalar ones cost
    /// nothing. And half of their vector units add but do not multiply.
    RecentZen,
    Other,
}

/// What one thread can expect of each level, in KiB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Caches {
    first: u16,
    second: u16,
    last: u16,
    core: Core,
}

/// One data cache, as it is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Report {
    pub level: usize,
    pub bytes: usize,
    /// The hardware threads that share it.
    pub sharers: usize,
}

impl Caches {
    /// Caches so small that the tests' matrices take several blocks in every direction.
    #[cfg(test)]
    pub(crate) const TINY: Self = Self { first: 16, second: 16, last: 16, core: Core::EarlyZen };
    /// Those of the largest processors, which get other tables.
    #[cfg(test)]
    pub(crate) const LARGE: Self = Self { first: 128, second: 2048, last: 8192, core: Core::RecentZen };

    /// The reports are asked for once, since in a virtual machine that takes tens of microseconds.
    pub(super) fn of_processor(reports: fn() -> Vec<Report>, core: fn() -> Core) -> Self {
        static FOUND: OnceBox<Caches> = OnceBox::new();
        *FOUND.get_or_init(|| Box::new(Self { core: core(), ..Self::from_reports(&reports()) }))
    }

    /// A level that is not reported counts as that of a modest processor. Blocks take half a cache,
    /// so two threads may share one at no loss.
    pub(super) fn from_reports(reports: &[Report]) -> Self {
        let share = |level: usize| {
            let report = reports.iter().find(|report| report.level == level && report.bytes > 0)?;
            Some((report.bytes * 2 / report.sharers.max(2)) >> 10)
        };
        let second = share(2).unwrap_or(512).clamp(128, 2048);
        Self {
            first: share(1).unwrap_or(32).clamp(16, 256) as u16,
            second: second as u16,
            last: share(3).unwrap_or(0).clamp(4 * second, 8192) as u16,
            core: Core::Other,
        }
    }

    pub(crate) fn core(self) -> Core {
        self.core
    }

    /// The bytes of the first-level data cache.
    pub(crate) fn first(self) -> usize {
        usize::from(self.first) << 10
    }

    /// The bytes of the second-level cache.
    pub(crate) fn second(self) -> usize {
        usize::from(self.second) << 10
    }

    /// The bytes of this thread's share of the last cache. It counts as at least four times the
    /// second: a block that spills is read in order, which costs less than packing more often.
    pub(crate) fn last(self) -> usize {
        usize::from(self.last) << 10
    }
}

#[cfg(all(not(target_arch = "x86_64"), target_os = "macos"))]
pub(super) fn reports() -> Vec<Report> {
    use crate::base::sysctl::number;

    // Those of the performance cores. macOS 11 does not tell the kinds apart, and ran only on clusters of four.
    let first = number(c"hw.perflevel0.l1dcachesize").or_else(|| number(c"hw.l1dcachesize"));
    let second = number(c"hw.perflevel0.l2cachesize").or_else(|| number(c"hw.l2cachesize"));
    let sharers = number(c"hw.perflevel0.cpusperl2").unwrap_or(4) as usize;
    vec![
        Report { level: 1, bytes: first.unwrap_or(0) as usize, sharers: 1 },
        Report { level: 2, bytes: second.unwrap_or(0) as usize, sharers },
    ]
}

#[cfg(not(any(target_arch = "x86_64", target_os = "macos")))]
pub(super) fn reports() -> Vec<Report> {
    let report = |index: usize| {
        from_sysfs(|name| {
            std::fs::read_to_string(format!("/sys/devices/system/cpu/cpu0/cache/index{index}/{name}")).ok()
        })
    };
    (0..5).filter_map(report).collect()
}

/// A cache from Linux's files on it, unless it is an instruction cache.
#[cfg(any(test, not(any(target_arch = "x86_64", target_os = "macos"))))]
fn from_sysfs(read: impl Fn(&str) -> Option<String>) -> Option<Report> {
    if read("type")?.trim() == "Instruction" {
        return None;
    }
    let kibibytes: u32 = read("size")?.trim().strip_suffix('K')?.parse().ok()?;
    let sharers =
        read("shared_cpu_map")?.chars().filter_map(|c| c.to_digit(16)).map(u32::count_ones).sum::<u32>();
    Some(Report {
        level: read("level")?.trim().parse().ok()?,
        bytes: (kibibytes as usize) << 10,
        sharers: sharers as usize,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sysfs_is_decoded() {
        let files = |kind: &'static str| {
            move |name: &str| {
                let text = match name {
                    "type" => kind,
                    "size" => "32768K",
                    "level" => "3",
                    _ => "ffffffff,0000000f",
                };
                Some(format!("{text}\n"))
            }
        };
        assert_eq!(from_sysfs(files("Unified")), Some(Report { level: 3, bytes: 32 << 20, sharers: 36 }));
        assert_eq!(from_sysfs(files("Instruction")), None);
    }

    #[test]
    fn missing_and_absurd_reports_give_usable_sizes() {
        assert_eq!(
            Caches::from_reports(&[]),
            Caches { first: 32, second: 512, last: 2048, core: Core::Other }
        );
        let absurd = [1, 2, 3].map(|level| Report { level, bytes: 1 << 50, sharers: 0 });
        assert_eq!(
            Caches::from_reports(&absurd),
            Caches { first: 256, second: 2048, last: 8192, core: Core::Other }
        );
    }
}
