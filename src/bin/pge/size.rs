//! Amounts of memory on the command line.

/// Reads `1048576`, `128MiB`, `128M` or `0.5 GB`. A unit that ends in `B` without an `i` is decimal.
pub fn parse(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let scale = match unit.as_bytes() {
        [] | b"b" => Some(1.0),
        [prefix, rest @ ..] => {
            let base = [(&b""[..], 1024f64), (b"ib", 1024.0), (b"b", 1000.0)]
                .into_iter()
                .find(|base| base.0 == rest);
            base.zip(b"kmgt".iter().position(|letter| letter == prefix))
                .map(|(base, power)| base.1.powi(power as i32 + 1))
        }
    };
    let bytes = scale.zip(number.trim().parse::<f64>().ok()).map(|(scale, number)| scale * number);
    bytes
        .filter(|&bytes| bytes >= 1.0)
        .map(|bytes| bytes as u64)
        .ok_or("give a size such as 512MiB or 16GB".into())
}

#[test]
fn sizes_in_every_spelling() {
    assert_eq!(
        ["12", "2K", "2kb", "128MiB", "0.5 GB", "1t"].map(parse),
        [12, 2048, 2000, 128 << 20, 500_000_000, 1 << 40].map(Ok)
    );
    assert!(["", "0", "-1M", "M", "1 mile", "1e9", "nan"].into_iter().all(|text| parse(text).is_err()));
}
