//! Amounts in the words of a message.

/// A number of bytes, for people to read.
pub(crate) fn size(bytes: u128) -> String {
    const UNITS: [&str; 7] = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    let unit = (bytes.max(1).ilog(1024) as usize).min(UNITS.len() - 1);
    format!("{:.*} {}", unit.min(1), bytes as f64 / 1024f64.powi(unit as i32), UNITS[unit])
}
