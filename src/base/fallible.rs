//! Vectors whose size comes from the input, and which must not abort when memory runs out.

use super::{memory, pages};
use crate::{Error, Result};

/// An empty vector with room for `capacity` items, or an error where `Vec` would abort.
pub(crate) fn try_with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items
        .try_reserve_exact(capacity)
        .map_err(|_| Error::out_of_memory(capacity as u128 * size_of::<T>() as u128))?;
    pages::prefer_huge(items.spare_capacity_mut());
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
    if items.len() == items.capacity() {
        try_grow(items, 1)?;
    }
    items.push(item);
    Ok(())
}

/// Appends so many zeros, or fails where that would abort.
pub(crate) fn try_extend(words: &mut Vec<u64>, count: usize) -> Result<()> {
    if words.len() + count > words.capacity() {
        try_grow(words, count)?;
    }
    words.resize(words.len() + count, 0);
    Ok(())
}

#[cold]
fn try_grow<T>(items: &mut Vec<T>, count: usize) -> Result<()> {
    let bytes = size_of_val(&items[..]) as u128;
    memory::check(bytes, || format!("making a list of {} items longer", items.len()))?;
    items.try_reserve(count).map_err(|_| Error::out_of_memory(2 * bytes))
}

/// `Iterator::collect`, or an error where that would abort.
pub(crate) fn try_collect<T>(items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let items = items.into_iter();
    let least = items.size_hint().0;
    memory::check(least as u128 * size_of::<T>() as u128, || format!("a list of {least} items"))?;
    let mut list = try_with_capacity(least)?;
    for item in items {
        try_push(&mut list, item)?;
    }
    Ok(list)
}

/// `Vec::resize` with zeros, or an error where that would abort.
pub(crate) fn try_resize(bytes: &mut Vec<u8>, len: usize) -> Result<()> {
    bytes
        .try_reserve_exact(len.saturating_sub(bytes.len()))
        .map_err(|_| Error::out_of_memory(len as u128))?;
    bytes.resize(len, 0);
    Ok(())
}
