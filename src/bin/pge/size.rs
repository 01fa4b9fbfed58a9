//! Amounts of memory on the command line.

/// Reads `1048576`, `128MiB`, `128M` or `0.5 GB`. A unit that ends in `B` without an `i` is decimal.
pub fn parse(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let bytes = scale(unit).zip(number.trim().parse::<f64>().ok()).map(|(scale, number)| scale * number);
    bytes
        .filter(|&bytes| bytes >= 1.0)
        .map(|bytes| bytes as u64)
        .ok_or("give a size such as 512MiB or 16GB".into())
}

/// The bytes in a unit, given in lower case.
fn scale(unit: &str) -> Option<f64> {
    let (prefix, base) = match unit.as_bytes() {
        [] | b"b" => return Some(1.0),
        [prefix] | [prefix, b'i', b'b'] => (prefix, 1024f64),
        [prefix, b'b'] => (prefix, 1000.0),
        _ => return None,
    };
    let power = b"kmgt".iter().position(|letter| letter == prefix)? + 1;
    Some(base.powi(power as i32))
}

#[test]
fn sizes_in_every_spelling() {
    assert_eq!(
        ["12", "2K", "2kb", "128MiB", "0.5 GB", "1t"].map(parse),
        [12, 2048, 2000, 128 << 20, 500_000_000, 1 << 40].map(Ok)
    );
    assert!(["", "0", "-1M", "M", "1 mile", "1e9", "nan"].into_iter().all(|text| parse(text).is_err()));
}
