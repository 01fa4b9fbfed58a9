//! The data caches that an x86-64 processor lists through CPUID.
//!
//! Intel and AMD use one format, each in a leaf of its own. But where AMD counts the threads that share
//! a cache, Intel counts the APIC IDs that are set aside for them, of which many may be unused.

#![allow(unsafe_code)]

use std::arch::x86_64::{__cpuid_count, CpuidResult};

use super::caches::{Core, Report};

const BASIC_LEAVES: u32 = 0;
const VERSION: u32 = 1;
const INTEL_CACHES: u32 = 4;
const TOPOLOGY: u32 = 0xb;
const KIND_OF_CORE: u32 = 0x1a;
const EXTENDED_LEAVES: u32 = 0x8000_0000;
const AMD_CACHES: u32 = 0x8000_001d;

/// EAX, EBX and ECX for a leaf and an index. They are zero if the processor has no such leaf.
type Cpuid<'a> = &'a dyn Fn(u32, u32) -> [u32; 3];

#[allow(unused_unsafe)]
fn ask(leaf: u32, index: u32) -> CpuidResult {
    // SAFETY: every x86-64 processor has the instruction.
    unsafe { __cpuid_count(leaf, index) }
}

pub(super) fn core() -> Core {
    const ZEN: u32 = 0x17;
    const ZEN_3: u32 = 0x19;
    let is_amd = ask(BASIC_LEAVES, 0).ebx.to_le_bytes() == *b"Auth";
    let version = ask(VERSION, 0).eax;
    match (version >> 8 & 0xf) + (version >> 20 & 0xff) {
        ZEN if is_amd => Core::EarlyZen,
        ZEN_3.. if is_amd => Core::RecentZen,
        _ => Core::Other,
    }
}

/// The caches of the core that this thread is on.
pub(super) fn reports() -> Vec<Report> {
    let last_basic = ask(BASIC_LEAVES, 0).eax;
    let last_extended = ask(EXTENDED_LEAVES, 0).eax;
    decode(&|leaf, index| {
        let last = if leaf < EXTENDED_LEAVES { last_basic } else { last_extended };
        if leaf > last {
            return [0; 3];
        }
        let answer = ask(leaf, index);
        [answer.eax, answer.ebx, answer.ecx]
    })
}

fn decode(cpuid: Cpuid) -> Vec<Report> {
    let mut caches = data_caches(cpuid, INTEL_CACHES);
    if caches.is_empty() {
        return data_caches(cpuid, AMD_CACHES);
    }
    if let Some(topology) = Topology::new(cpuid) {
        for cache in &mut caches {
            cache.sharers = topology.threads(cache.level, cache.sharers);
        }
    }
    caches
}

/// The list in a leaf, without the instruction caches. Its counts are stored less one.
fn data_caches(cpuid: Cpuid, leaf: u32) -> Vec<Report> {
    const END: u32 = 0;
    const INSTRUCTIONS: u32 = 2;
    let report = |[eax, ebx, ecx]: [u32; 3]| {
        let [ways, partitions, line, sets, sharers] =
            [ebx >> 22, ebx >> 12 & 0x3ff, ebx & 0xfff, ecx & 0xff_ffff, eax >> 14 & 0xfff]
                .map(|less| less as usize + 1);
        Report { level: eax as usize >> 5 & 7, bytes: ways * partitions * line * sets, sharers }
    };
    let listed = (0..8).map(|index| cpuid(leaf, index)).take_while(|[eax, ..]| eax % 32 != END);
    listed.filter(|[eax, ..]| eax % 32 != INSTRUCTIONS).map(report).collect()
}

/// How an Intel processor deals out its IDs.
struct Topology {
    ids_in_core: usize,
    threads_in_core: usize,
    threads_in_package: usize,
    /// Such a core of a hybrid processor has the IDs of four efficient ones, but shares only the last cache.
    is_performance_core: bool,
}

impl Topology {
    fn new(cpuid: Cpuid) -> Option<Self> {
        const PERFORMANCE_CORE: u32 = 0x40;
        let [id_bits, in_core, _] = cpuid(TOPOLOGY, 0);
        let [_, in_package, _] = cpuid(TOPOLOGY, 1);
        let [kind, ..] = cpuid(KIND_OF_CORE, 0);
        let topology = Self {
            ids_in_core: 1 << (id_bits % 32),
            threads_in_core: usize::from(in_core as u16),
            threads_in_package: usize::from(in_package as u16),
            is_performance_core: kind >> 24 == PERFORMANCE_CORE,
        };
        (topology.threads_in_core > 0 && topology.threads_in_package > 0).then_some(topology)
    }

    /// The threads that share a cache for which so many IDs are set aside.
    fn threads(&self, level: usize, ids: usize) -> usize {
        let is_private = self.is_performance_core && level <= 2;
        let cores = if is_private { 1 } else { ids.div_ceil(self.ids_in_core) };
        (cores * self.threads_in_core).min(self.threads_in_package)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::Caches;

    /// For each core: its name, the leaf with its caches, their entries, EAX and EBX of the first two levels
    /// of the topology, and EAX of the kind of core. The values are from InstLatx64's public dumps.
    const RECORDED: &str = "
        i9-12900K-P  4  fc004121 02c0003f 3f  fc004122 01c0003f 3f  fc01c143 0240003f 7ff  fc1fc163 02c0003f 9fff  1 2  7 18  40000001
        i9-12900K-E  4  fc004121 01c0003f 3f  fc004122 01c0003f 7f  fc01c143 03c0003f 7ff  fc1fc163 02c0003f 9fff  1 1  7 18  20000001
        i9-13900K-P  4  fc004121 02c0003f 3f  fc004122 01c0003f 3f  fc01c143 03c0003f 7ff  fc1fc163 02c0003f bfff  1 2  7 20  40000001
        i9-13900K-E  4  fc004121 01c0003f 3f  fc004122 01c0003f 7f  fc01c143 03c0003f fff  fc1fc163 02c0003f bfff  1 1  7 20  20000001
        275HX-P      4  fc004121 02c0003f 3f  fc004122 03c0003f 3f  fc01c143 02c0003f fff  fc1fc163 02c0003f bfff  1 1  7 18  40000003
        275HX-E      4  fc000121 01c0003f 3f  fc000122 01c0003f 7f  fc01c143 03c0003f fff  fc1fc163 02c0003f bfff  1 1  7 18  20000003
        i3-N305      4  fc004121 01c0003f 3f  fc004122 01c0003f 7f  fc01c143 03c0003f 7ff  fc1fc163 02c0003f 1fff  1 1  7 8   20000001
        i5-12400     4  3c004121 02c0003f 3f  3c004122 01c0003f 3f  3c004143 0240003f 7ff  3c07c163 0200003f 7fff  1 2  5 c   0
        i9-7900X     4  3c004121 01c0003f 3f  3c004122 01c0003f 3f  3c004143 03c0003f 3ff  3c07c163 0280003f 4fff  1 2  5 14  0
        w7-2475X     4  fc004121 02c0003f 3f  fc004122 01c0003f 3f  fc004143 03c0003f 7ff  fc1fc163 0380003f 9fff  1 2  7 28  0
        Phi-7210     4  fc00c121 01c0003f 3f  fc00c122 01c0003f 3f  fc01c143 03c0003f 3ff  0 0 0                   2 4  9 100 0
        X6800        4  04000121 01c0003f 3f  04000122 01c0003f 3f  04004143 03c0003f fff  0 0 0                   0 0  0 0   0
        5700X3D  8000001d   4121 01c0003f 3f      4122 01c0003f 3f      4143 01c0003f 3ff     3c163 03c0003f 17fff 1 2  4 10  0
    ";

    fn reports_of(name: &str) -> Vec<Report> {
        let line = RECORDED.lines().find_map(|line| line.trim().strip_prefix(name)).unwrap();
        let values: Vec<_> =
            line.split_whitespace().map(|word| u32::from_str_radix(word, 16).unwrap()).collect();
        decode(&|leaf, index| match (leaf, index as usize) {
            (_, i @ 0..4) if leaf == values[0] => values[1 + 3 * i..][..3].try_into().unwrap(),
            (TOPOLOGY, i @ 0..2) => [values[13 + 2 * i], values[14 + 2 * i], 0],
            (KIND_OF_CORE, _) => [values[17], 0, 0],
            _ => [0; 3],
        })
    }

    #[test]
    fn real_processors_give_their_caches_and_the_threads_that_share_them() {
        // The KiB and the threads of each level, and then the KiB of the second level that are planned for.
        for (name, levels, planned) in [
            ("i9-12900K-P", &[(48, 2), (1280, 2), (30720, 24)][..], 1280),
            ("i9-12900K-E", &[(32, 1), (2048, 4), (30720, 24)], 1024),
            ("i9-13900K-P", &[(48, 2), (2048, 2), (36864, 32)], 2048),
            ("i9-13900K-E", &[(32, 1), (4096, 4), (36864, 32)], 2048),
            ("275HX-P", &[(48, 1), (3072, 1), (36864, 24)], 2048),
            ("275HX-E", &[(32, 1), (4096, 4), (36864, 24)], 2048),
            ("i3-N305", &[(32, 1), (2048, 4), (6144, 8)], 1024),
            ("i5-12400", &[(48, 2), (1280, 2), (18432, 12)], 1280),
            ("i9-7900X", &[(32, 2), (1024, 2), (14080, 20)], 1024),
            ("w7-2475X", &[(48, 2), (2048, 2), (38400, 40)], 2048),
            ("Phi-7210", &[(32, 4), (1024, 8)], 256),
            ("X6800", &[(32, 1), (4096, 2)], 2048),
            ("5700X3D", &[(32, 2), (512, 2), (98304, 16)], 512),
        ] {
            let reports = reports_of(name);
            let found: Vec<_> = reports.iter().map(|report| (report.bytes >> 10, report.sharers)).collect();
            assert_eq!(found, levels, "{name}");
            assert_eq!(Caches::from_reports(&reports).second(), planned << 10, "{name}");
        }
        assert_eq!(decode(&|_, _| [0; 3]), []);
    }
}
