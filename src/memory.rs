//! How much memory this process can still have.
//!
//! Linux hands out address space freely and kills the process when the pages run out, so a job
//! that plainly cannot fit has to be refused before it starts.

use crate::{Error, ErrorKind, Result};

/// Smaller needs are not worth the system calls.
const WORTH_CHECKING: u128 = 64 << 20;

/// Refuses a need for more bytes than are available.
pub(crate) fn check(bytes: u128, what: impl FnOnce() -> String) -> Result<()> {
    match (bytes >= WORTH_CHECKING).then(available).flatten() {
        Some(available) if bytes > available.into() => Err(Error::new(
            ErrorKind::OutOfMemory,
            format!(
                "{} needs {} of memory, but {} are available",
                what(),
                size(bytes),
                size(available.into())
            ),
        )),
        _ => Ok(()),
    }
}

/// A number of bytes, for people to read.
pub(crate) fn size(bytes: u128) -> String {
    const UNITS: [&str; 7] = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    let unit = (bytes.max(1).ilog(1024) as usize).min(UNITS.len() - 1);
    format!("{:.*} {}", unit.min(1), bytes as f64 / 1024f64.powi(unit as i32), UNITS[unit])
}

#[cfg(not(target_os = "linux"))]
fn available() -> Option<u64> {
    None
}

/// The least of what the machine, the control groups and the address-space limit leave.
#[cfg(target_os = "linux")]
fn available() -> Option<u64> {
    use std::{fs::read_to_string as read, path::Path};

    let value = |text: &str, key: &str| -> Option<u64> {
        text.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse().ok())
    };
    let in_file = |path: &Path, key: &str| value(&read(path).ok()?, key);
    let info = read("/proc/meminfo").ok()?;
    let swap = value(&info, "SwapFree:").unwrap_or(0) << 10;
    let mut limits = vec![value(&info, "MemAvailable:").map(|free| (free << 10) + swap)];

    let used = in_file("/proc/self/status".as_ref(), "VmSize:").unwrap_or(0) << 10;
    limits.push(
        in_file("/proc/self/limits".as_ref(), "Max address space").map(|limit| limit.saturating_sub(used)),
    );

    for line in read("/proc/self/cgroup").unwrap_or_default().lines() {
        let (root, path, limit, used) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", path] => ("/sys/fs/cgroup", path, "memory.max", "anon "),
            [_, "memory", path] => ("/sys/fs/cgroup/memory", path, "memory.limit_in_bytes", "total_rss "),
            _ => continue,
        };
        for group in
            Path::new(path.trim_start_matches('/')).ancestors().map(|group| Path::new(root).join(group))
        {
            let used = || in_file(&group.join("memory.stat"), used).unwrap_or(0);
            limits.push(
                in_file(&group.join(limit), "")
                    .map(|limit| limit.saturating_add(swap).saturating_sub(used())),
            );
        }
    }
    limits.into_iter().flatten().min()
}
