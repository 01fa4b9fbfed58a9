//! pge's own binary format.

use twox_hash::XxHash3_64;

use crate::*;

/// A file as docs/formats.md lays it out.
fn file(header: &[u64], entries: &[u8]) -> Vec<u8> {
    let checksum = |bytes: &[u8]| XxHash3_64::oneshot(bytes).to_le_bytes();
    let mut bytes = b"\x89PGE\r\n\x1a\n".to_vec();
    bytes.extend(header.iter().flat_map(|word| word.to_le_bytes()));
    bytes.extend(checksum(&bytes));
    bytes.extend(entries);
    bytes.extend(checksum(&bytes));
    bytes
}

#[test]
fn the_layout_is_the_documented_one() {
    let of_nine = file(&[1, 2, 3, 2, 1, 3, 2, 2], &[1 + 2 * 9, 3, 8 + 7 * 9, 6]);
    assert_eq!(written(Format::Pge, &digits(9, "123 876")), of_nine);
    assert_eq!(read(of_nine), Ok(digits(9, "123 876")));

    let number = (5u128 << 64) + 7;
    let of_prime = file(&[1, 1, 1, 1, 2, u64::MAX, u64::MAX >> 1, 0, 0], &number.to_le_bytes());
    let a = read(&of_prime).unwrap();
    assert_eq!(a.field(), &"2^127-1".parse().unwrap());
    assert_eq!(a.get_wide(0, 0).unwrap().words(), [7, 5]);
    assert_eq!(written(Format::Pge, &a), of_prime);
}

#[test]
fn any_damage_is_noticed() {
    let options = ReadOptions::new().format(Format::Pge);
    for order in ["7", "2^127-1", "3^41"] {
        let whole = written(Format::Pge, &Matrix::random(&order.parse().unwrap(), 2, 3, 1).unwrap());
        for at in 0..whole.len() {
            let mut flipped = whole.clone();
            flipped[at] ^= 1 << (at % 8);
            assert_refused(read_with(flipped, &options), "");
            assert_refused(read_with(&whole[..at], &options), "");
        }
        assert_refused(read([&whole[..], &[0]].concat()), "");
    }
}

#[test]
fn right_checksums_do_not_excuse_wrong_contents() {
    assert_refused(read(file(&[2, 1, 1, 1, 1, 7, 0], &[1])), "version 2");
    assert_refused(read(file(&[1, 1, 1, 1, 1, 6, 0], &[1])), "not prime");
    assert_refused(read(file(&[1, 1, 1, 2, 1, 3, 2, 0], &[1])), "reducible");
    assert_refused(read(file(&[1, 1, 1, 1, 1, 251, 0], &[251])), "251");
    assert_refused(read(file(&[1, 1 << 30, 1 << 30, 1, 1, 251, 0], &[1])), "");
}
