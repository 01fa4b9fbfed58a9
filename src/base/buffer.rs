//! Fallible, aligned memory for matrices and scratch space.

#![allow(unsafe_code)]

use std::{
    alloc::{self, Layout},
    cell::Cell,
    ops::{Deref, DerefMut},
    ptr::NonNull,
};

use super::{
    memory::Claim,
    pages::{Pages, retrying},
};
use crate::{Error, Result};

/// The words in a cache line.
pub(crate) const LINE_WORDS: usize = 8;

/// From this many bytes a buffer has pages of its own. `malloc` gives its heap back to the system
/// whenever twice as many are free, and every call would then fault them in again.
const LARGE: usize = 64 << 10;

/// The same for scratch space, which is soon given back. Clearing more would cost more than finding a spare.
const LARGE_SCRATCH: usize = 4 << 10;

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
    #[inline]
    pub fn zeroed(len: usize) -> Result<Self> {
        let (mut buffer, is_dirty) = Self::allocate(len, LARGE)?;
        if is_dirty {
            buffer.fill(0);
        }
        Ok(buffer)
    }

    /// A buffer whose words are initialised, but hold anything.
    #[inline]
    pub fn dirty(len: usize) -> Result<Self> {
        Self::uncleared(len, LARGE)
    }

    /// The same for a buffer that does not outlive its computation.
    #[inline]
    pub fn scratch(len: usize) -> Result<Self> {
        Self::uncleared(len, LARGE_SCRATCH)
    }

    #[inline]
    fn uncleared(len: usize, large: usize) -> Result<Self> {
        let (mut buffer, _) = Self::allocate(len, large)?;
        if cfg!(test) {
            // New memory is often zero, which would hide a word that is never written.
            buffer.fill(0x9e37_79b9_7f4a_7c15);
        }
        Ok(buffer)
    }

    /// Gives back the huge pages that end within a range of words. Nothing before its end may be
    /// needed again.
    pub fn discard(&mut self, words: std::ops::Range<usize>) {
        if let Owner::Pages(pages) = &mut self.owner {
            pages.discard(words.start.min(self.len) * 8..words.end.min(self.len) * 8);
        }
    }

    /// A buffer, and whether it may hold anything. Otherwise it is zero. From `large` bytes it has pages.
    #[inline]
    fn allocate(len: usize, large: usize) -> Result<(Self, bool)> {
        if len == 0 { Ok((Self::default(), false)) } else { Self::allocate_some(len, large) }
    }

    fn allocate_some(len: usize, large: usize) -> Result<(Self, bool)> {
        let failed = || Error::out_of_memory(len as u128 * 8);
        let bytes = len.checked_mul(8).filter(|&bytes| bytes < isize::MAX as usize / 2).ok_or_else(failed)?;
        if bytes >= large {
            let (pages, is_new) = Pages::obtain(bytes).ok_or_else(failed)?;
            let start = NonNull::new(pages.start()).ok_or_else(failed)?.cast();
            return Ok((Self { start, len, owner: Owner::Pages(pages) }, !is_new));
        }
        if is_time_to_look(bytes) {
            retrying(|| Claim::new(0)).ok_or_else(failed)?;
        }
        // Aligning by hand is several times faster than the allocator's aligned path.
        let layout = Layout::array::<u64>(len + LINE_WORDS - 1).map_err(|_| failed())?;
        // SAFETY: the layout is not empty.
        let base = NonNull::new(unsafe { alloc::alloc(layout) }).ok_or_else(failed)?;
        // SAFETY: `base` is aligned to a word, so the gap fits in the extra words.
        let start = unsafe { base.add(base.addr().get().wrapping_neg() % (LINE_WORDS * 8)) }.cast::<u64>();
        // Unlike our own pages, the allocator's memory is not initialised, and may change until it is written.
        // SAFETY: the allocation has `len` words from `start`.
        unsafe { start.write_bytes(0, len) };
        Ok((Self { start, len, owner: Owner::Heap(base, layout) }, false))
    }
}

/// Small buffers add up too. Each thread looks at the headroom once for every few `LARGE` of them.
fn is_time_to_look(bytes: usize) -> bool {
    thread_local!(static UNSEEN: Cell<usize> = const { Cell::new(0) });
    // The allocator and the owner of a buffer add about this much to it.
    let unseen = UNSEEN.get() + bytes + 256;
    UNSEEN.set(unseen % (8 * LARGE));
    unseen >= 8 * LARGE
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
            Owner::Pages(pages) => pages.recycle(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::pages::{HUGE_PAGE, Recycling, Slack};

    #[test]
    fn buffers_are_aligned_and_zero_even_when_recycled() {
        let _recycling = (Recycling::start(), Slack::allow(64 << 20));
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
    fn nothing_that_the_allocator_left_in_a_buffer_can_be_read() {
        for len in [1, 9, 100, 1000, LARGE / 8 - 1] {
            // The allocator hands this block out again.
            drop(std::hint::black_box(vec![!0u64; len + LINE_WORDS - 1]));
            let (buffer, _) = Buffer::allocate(len, LARGE).unwrap();
            assert!(buffer.iter().all(|&word| word == 0));
        }
    }

    #[test]
    fn scratch_space_has_pages_sooner() {
        for (len, has_pages) in [(LARGE_SCRATCH / 8 - 1, false), (LARGE_SCRATCH / 8, true)] {
            let buffer = Buffer::scratch(len).unwrap();
            assert_eq!((buffer.len(), buffer.as_ptr().addr() % 64), (len, 0));
            assert_eq!(matches!(buffer.owner, Owner::Pages(_)), has_pages);
        }
    }

    #[test]
    fn absurd_sizes_are_errors() {
        for len in [usize::MAX, usize::MAX / 8, 1 << 55] {
            assert_eq!(Buffer::zeroed(len).err().unwrap().kind(), crate::ErrorKind::OutOfMemory);
        }
    }
}
