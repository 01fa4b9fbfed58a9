//! Vectors whose size comes from the input, and which must not abort when memory runs out.

use crate::{Error, Result};

/// An empty vector with room for `capacity` items, or an error where `Vec` would abort.
pub(crate) fn try_with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items
        .try_reserve_exact(capacity)
        .map_err(|_| Error::out_of_memory(capacity as u128 * size_of::<T>() as u128))?;
    Ok(items)
}

/// `vec![value; len]`, or an error where that would abort.
pub(crate) fn try_filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>> {
    let mut items = try_with_capacity(len)?;
    items.resize(len, value);
    Ok(items)
}

/// `Vec::push`, or an error where that would abort.
#[inline]
pub(crate) fn try_push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    items.try_reserve(1).map_err(|_| Error::out_of_memory(2 * size_of_val(&items[..]) as u128))?;
    items.push(item);
    Ok(())
}

/// `Vec::resize` with zeros, or an error where that would abort.
pub(crate) fn try_resize(bytes: &mut Vec<u8>, len: usize) -> Result<()> {
    bytes
        .try_reserve_exact(len.saturating_sub(bytes.len()))
        .map_err(|_| Error::out_of_memory(len as u128))?;
    bytes.resize(len, 0);
    Ok(())
}
