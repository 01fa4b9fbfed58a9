//! Fallible, aligned memory for matrices and scratch space.
//!
//! A page fault costs as much as hundreds of additions on that page, so large buffers ask for
//! huge pages, and are recycled rather than returned.

#![allow(unsafe_code)]

use std::{
    alloc::{self, Layout},
    cell::Cell,
    ops::{Deref, DerefMut},
    ptr::NonNull,
    sync::{
        Mutex,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
};

use super::memory::Claim;
use crate::{Error, Result};

/// The words in a cache line.
pub(crate) const LINE_WORDS: usize = 8;

/// From this many bytes a buffer has pages of its own.
const LARGE: usize = 128 << 10;

/// Words that start on a cache line.
pub(crate) struct Buffer {
    start: NonNull<u64>,
    len: usize,
    owner: Owner,
}

enum Owner {
    Nothing,
    Heap(NonNull<u8>, Layout),
    Pages(Pages),
}

// SAFETY: a buffer owns its words, as a `Vec<u64>` does.
unsafe impl Send for Buffer {}
// SAFETY: as above; shared access only reads.
unsafe impl Sync for Buffer {}

impl Buffer {
    pub fn zeroed(len: usize) -> Result<Self> {
        let (mut buffer, recycled) = Self::allocate(len)?;
        if recycled {
            buffer.fill(0);
        }
        Ok(buffer)
    }

    /// A buffer whose words hold anything.
    pub fn dirty(len: usize) -> Result<Self> {
        Ok(Self::allocate(len)?.0)
    }

    /// Gives back the huge pages that end within a range of words. Nothing before its end may be
    /// needed again.
    pub fn discard(&mut self, words: std::ops::Range<usize>) {
        let [start, end] =
            [words.start, words.end].map(|word| word.min(self.len) * 8 / HUGE_PAGE * HUGE_PAGE);
        if let Owner::Pages(pages) = &self.owner
            && start < end
        {
            // SAFETY: the range lies in the buffer's own pages, which stay mapped and initialised.
            unsafe {
                libc::madvise(pages.start.as_ptr().add(start).cast(), end - start, libc::MADV_DONTNEED)
            };
        }
    }

    /// A buffer, and whether it is recycled. Otherwise it is zero.
    fn allocate(len: usize) -> Result<(Self, bool)> {
        let failed = || Error::out_of_memory(len as u128 * 8);
        let bytes = len.checked_mul(8).filter(|&bytes| bytes < isize::MAX as usize / 2).ok_or_else(failed)?;
        if bytes == 0 {
            return Ok((Self::default(), false));
        }
        if bytes >= LARGE {
            let spare = take_spare(bytes);
            let recycled = spare.is_some();
            let pages = spare.or_else(|| retrying(|| Pages::new(bytes))).ok_or_else(failed)?;
            return Ok((Self { start: pages.start.cast(), len, owner: Owner::Pages(pages) }, recycled));
        }
        if is_time_to_look(bytes) {
            retrying(|| Claim::new(0)).ok_or_else(failed)?;
        }
        // Aligning by hand is several times faster than the allocator's aligned path.
        let layout = Layout::array::<u64>(len + LINE_WORDS - 1).map_err(|_| failed())?;
        // SAFETY: the layout is not empty.
        let base = NonNull::new(unsafe { alloc::alloc_zeroed(layout) }).ok_or_else(failed)?;
        // SAFETY: `base` is aligned to a word, so the gap fits in the extra words.
        let start = unsafe { base.add(base.addr().get().wrapping_neg() % (LINE_WORDS * 8)) }.cast();
        Ok((Self { start, len, owner: Owner::Heap(base, layout) }, false))
    }
}

/// Small buffers add up too. Each thread looks at the headroom once for every few `LARGE` of them.
fn is_time_to_look(bytes: usize) -> bool {
    thread_local!(static UNSEEN: Cell<usize> = const { Cell::new(0) });
    // The allocator and the owner of a buffer add about this much to it.
    let unseen = UNSEEN.get() + bytes + 256;
    UNSEEN.set(unseen % (4 * LARGE));
    unseen >= 4 * LARGE
}

/// Tries to get memory, and if that fails, tries again without the spares.
fn retrying<T>(attempt: impl Fn() -> Option<T>) -> Option<T> {
    attempt().or_else(|| {
        SPARES.try_lock().ok()?.clear();
        attempt()
    })
}

impl Default for Buffer {
    fn default() -> Self {
        #[repr(align(64))]
        struct Line;
        Self { start: NonNull::<Line>::dangling().cast(), len: 0, owner: Owner::Nothing }
    }
}

impl Deref for Buffer {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        // SAFETY: the buffer owns `len` initialised words at `start`.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl DerefMut for Buffer {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u64] {
        // SAFETY: as in `deref`, and the borrow is exclusive.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        match std::mem::replace(&mut self.owner, Owner::Nothing) {
            Owner::Nothing => {}
            // SAFETY: this is the pointer and layout of the allocation.
            Owner::Heap(base, layout) => unsafe { alloc::dealloc(base.as_ptr(), layout) },
            Owner::Pages(pages) => keep_spare(pages),
        }
    }
}

/// Zeroed pages straight from the operating system, which returns them at once when dropped.
struct Pages {
    start: NonNull<u8>,
    bytes: usize,
    /// The start and the bytes of the whole mapping, in which these pages are aligned.
    base: *mut libc::c_void,
    mapped: usize,
}

// SAFETY: the pages belong to this value alone.
unsafe impl Send for Pages {}

const HUGE_PAGE: usize = 2 << 20;

impl Pages {
    fn new(bytes: usize) -> Option<Self> {
        // From half a huge page up, rounding to whole ones is cheaper than faulting in the rest.
        let huge = bytes >= HUGE_PAGE / 2;
        let bytes = bytes.max((bytes + HUGE_PAGE / 2) / HUGE_PAGE * HUGE_PAGE);
        let mapped = bytes + if huge { HUGE_PAGE } else { 0 };
        let (access, flags) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
        // One call fills in small pages several times faster than faults do.
        #[cfg(target_os = "linux")]
        let flags = flags | if huge { 0 } else { libc::MAP_POPULATE };
        let _claim = Claim::new(mapped)?;
        // SAFETY: an anonymous mapping at an address of the system's choice affects nothing else.
        let base = unsafe { libc::mmap(std::ptr::null_mut(), mapped, access, flags, -1, 0) };
        if base == libc::MAP_FAILED {
            return None;
        }
        let start = base.wrapping_byte_add(if huge { base.addr().wrapping_neg() % HUGE_PAGE } else { 0 });
        #[cfg(target_os = "linux")]
        if huge {
            // SAFETY: the range lies in the new mapping. The advice changes no contents.
            unsafe { libc::madvise(start, bytes, libc::MADV_HUGEPAGE) };
        }
        Some(Self { start: NonNull::new(start.cast())?, bytes, base, mapped })
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: this is the whole mapping, and nothing refers to it any more.
        unsafe { libc::munmap(self.base, self.mapped) };
    }
}

/// Freed pages, oldest first. The lock is only ever tried, so a `fork` cannot leave a waiter.
static SPARES: Mutex<Vec<Pages>> = Mutex::new(Vec::new());

/// The bytes of spares that are allowed. It guards no data, hence `Relaxed`. A few megabytes stay
/// between calls, as they would with `malloc`: without them, faults take most of a call of 1 ms.
static ALLOWANCE: AtomicUsize = AtomicUsize::new(8 << 20);

fn take_spare(bytes: usize) -> Option<Pages> {
    let mut spares = SPARES.try_lock().ok()?;
    let limit = (bytes + bytes / 8).next_multiple_of(if bytes >= HUGE_PAGE / 2 { HUGE_PAGE } else { LARGE });
    let fitting = spares.iter().enumerate().rev().filter(|(_, pages)| (bytes..=limit).contains(&pages.bytes));
    let (best, _) = fitting.min_by_key(|(_, pages)| pages.bytes)?;
    Some(spares.remove(best))
}

fn keep_spare(pages: Pages) {
    if pages.bytes <= ALLOWANCE.load(Relaxed)
        && let Ok(mut spares) = SPARES.try_lock()
    {
        spares.push(pages);
        drop(spares);
        trim_spares();
    }
}

/// Frees spares beyond the allowance. Whoever holds the lock trims later, or is inside a
/// computation whose end does.
fn trim_spares() {
    while let Ok(mut spares) = SPARES.try_lock()
        && spares.iter().map(|pages| pages.bytes).sum::<usize>() > ALLOWANCE.load(Relaxed)
    {
        let oldest = spares.remove(0);
        drop(spares);
        drop(oldest);
    }
}

/// While this lives, a number of further bytes of freed large buffers are kept for reuse.
pub(crate) struct Recycling(usize);

impl Recycling {
    pub fn allow(bytes: usize) -> Self {
        ALLOWANCE.fetch_add(bytes, Relaxed);
        Self(bytes)
    }
}

impl Drop for Recycling {
    fn drop(&mut self) {
        ALLOWANCE.fetch_sub(self.0, Relaxed);
        trim_spares();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn buffers_are_aligned_and_zero_even_when_recycled() {
        let _recycling = Recycling::allow(64 << 20);
        for len in [0, 1, 9, LARGE / 8 - 1, LARGE / 8, HUGE_PAGE / 16, HUGE_PAGE / 8 + 1] {
            for _ in 0..2 {
                let mut buffer = Buffer::zeroed(len).unwrap();
                assert_eq!((buffer.len(), buffer.as_ptr().addr() % 64), (len, 0));
                assert!(buffer.iter().all(|&word| word == 0));
                buffer.fill(!0);
            }
        }
    }

    #[test]
    fn absurd_sizes_are_errors() {
        for len in [usize::MAX, usize::MAX / 8, 1 << 55] {
            assert_eq!(Buffer::zeroed(len).err().unwrap().kind(), crate::ErrorKind::OutOfMemory);
        }
    }
}
