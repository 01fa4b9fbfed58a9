//! Large pieces of memory, straight from the operating system and recycled.
//!
//! The system clears each new page, which costs as much as dozens of passes over it. So freed pages
//! become *spares*, which are cut to size and joined again. During a computation all of them are
//! kept, but new pages are mapped only in exchange for as many spares. The process therefore never
//! holds much more than it needed at its peak.
//!
//! Each worker keeps its last few pieces for itself. Most jobs want the sizes that the one before
//! freed, and so take no shared lock.

#![allow(unsafe_code)]

use std::{
    cell::RefCell,
    collections::VecDeque,
    marker::PhantomData,
    mem::ManuallyDrop,
    sync::{
        Mutex, MutexGuard,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
};

use super::memory::Claim;

pub(super) const HUGE_PAGE: usize = 2 << 20;

const ACCESS: libc::c_int = libc::PROT_READ | libc::PROT_WRITE;
const ANONYMOUS: libc::c_int = libc::MAP_PRIVATE | libc::MAP_ANON;

/// Pieces are whole pages of the system.
fn page_bytes() -> usize {
    // SAFETY: the call has no preconditions.
    usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).unwrap_or(HUGE_PAGE)
}

/// Asks for huge pages within a list. They take fewer faults to fill, and less time to reach at random.
#[inline]
pub(super) fn prefer_huge<T>(items: &mut [T]) {
    if size_of_val(items) >= HUGE_PAGE {
        let start = items.as_mut_ptr().cast::<u8>();
        let gap = start.addr().wrapping_neg() % HUGE_PAGE;
        advise_huge(start.wrapping_add(gap), (size_of_val(items) - gap) / HUGE_PAGE * HUGE_PAGE);
    }
}

#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
fn advise_huge(start: *mut u8, bytes: usize) {
    #[cfg(target_os = "linux")]
    // SAFETY: the advice changes no contents, whatever the range.
    unsafe {
        libc::madvise(start.cast(), bytes, libc::MADV_HUGEPAGE)
    };
}

/// The spares that stay between calls, as they would with `malloc`. Without them, faults take most
/// of a call of 1 ms.
const IDLE_BYTES: usize = 8 << 20;

/// Mapped pages that belong to this value alone. Dropping it returns them to the system.
pub(super) struct Pages {
    address: usize,
    bytes: usize,
}

impl Pages {
    /// At least `bytes` bytes, and whether they are new. New pages are zero.
    pub fn obtain(bytes: usize) -> Option<(Self, bool)> {
        let bytes = bytes.next_multiple_of(page_bytes());
        let own = OWN.with_borrow_mut(|own| own.take(bytes));
        if let Some(pages) = own.or_else(|| spares()?.take(bytes)) {
            return Some((pages, false));
        }
        let whole = bytes.next_multiple_of(HUGE_PAGE);
        // Spares that are kept for small pieces would only add to the peak of a large one.
        let mut slack = SLACK.load(Relaxed);
        if whole > slack {
            slack = 0;
            OWN.with_borrow_mut(|own| own.keep_to(0));
        }
        release(|spare| spare.saturating_sub(slack).min(whole));
        let mut pages = retrying(|| Self::map(whole))?;
        pages.split_off(bytes).share();
        Some((pages, true))
    }

    pub fn start(&self) -> *mut u8 {
        std::ptr::with_exposed_provenance_mut(self.address)
    }

    /// Makes these pages spares.
    pub fn recycle(self) {
        OWN.with_borrow_mut(|own| own.insert(self));
    }

    /// Makes them spares for any thread.
    fn share(self) {
        if self.bytes > 0
            && let Some(mut spares) = spares()
        {
            spares.insert(self);
        }
        trim();
    }

    /// Gives back the huge pages that end within a range of bytes. They read as anything afterwards.
    pub fn discard(&mut self, bytes: std::ops::Range<usize>) {
        let boundary = |byte: usize| (self.address + byte.min(self.bytes)) / HUGE_PAGE * HUGE_PAGE;
        let (start, end) = (boundary(bytes.start).max(self.address), boundary(bytes.end));
        if start < end {
            let (start, len) = (self.start().wrapping_add(start - self.address).cast(), end - start);
            // Only Linux frees pages on this advice. Elsewhere, untouched ones take their place.
            if cfg!(target_os = "linux") {
                // SAFETY: the range lies in these pages, which stay mapped and initialised.
                unsafe { libc::madvise(start, len, libc::MADV_DONTNEED) };
            } else {
                // SAFETY: as above. The new mapping replaces the old one in one step.
                unsafe { libc::mmap(start, len, ACCESS, ANONYMOUS | libc::MAP_FIXED, -1, 0) };
            }
        }
    }

    /// Whole huge pages. None is touched, so each comes from the memory nearest to its first user.
    fn map(bytes: usize) -> Option<Self> {
        let mapped = bytes + HUGE_PAGE;
        let _claim = Claim::new(mapped)?;
        // SAFETY: an anonymous mapping at an address of the system's choice affects nothing else.
        let base = unsafe { libc::mmap(std::ptr::null_mut(), mapped, ACCESS, ANONYMOUS, -1, 0) };
        if base == libc::MAP_FAILED {
            return None;
        }
        // Mappings grow downwards, so the highest part is likely to adjoin the one before.
        let mut all = Self { address: base.expose_provenance(), bytes: mapped };
        let mut pages = all.split_off(HUGE_PAGE - all.address % HUGE_PAGE);
        drop(pages.split_off(bytes));
        advise_huge(pages.start(), bytes);
        Some(pages)
    }

    /// Keeps the first bytes, and returns the rest.
    fn split_off(&mut self, bytes: usize) -> Self {
        assert!(bytes <= self.bytes);
        let rest = Self { address: self.address + bytes, bytes: self.bytes - bytes };
        self.bytes = bytes;
        rest
    }

    /// Takes over the pages of `next` if they follow these directly.
    fn absorb(&mut self, next: &mut Self) {
        if self.address + self.bytes == next.address {
            self.bytes += std::mem::take(&mut next.bytes);
        }
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        if self.bytes > 0 {
            // SAFETY: nothing else refers to these pages.
            unsafe { libc::munmap(self.start().cast(), self.bytes) };
        }
    }
}

/// Pieces in the order of their addresses, of which no two adjoin.
#[derive(Default)]
struct Spares {
    pieces: Vec<Pages>,
    bytes: usize,
    /// How often they have been locked.
    locks: u64,
}

impl Spares {
    /// The start of the smallest piece that is large enough.
    fn take(&mut self, bytes: usize) -> Option<Pages> {
        let fitting = (0..self.pieces.len()).filter(|&i| self.pieces[i].bytes >= bytes);
        let best = fitting.min_by_key(|&i| self.pieces[i].bytes)?;
        let rest = self.pieces[best].split_off(bytes);
        self.bytes -= bytes;
        Some(if rest.bytes == 0 {
            self.pieces.remove(best)
        } else {
            std::mem::replace(&mut self.pieces[best], rest)
        })
    }

    /// The smallest piece, or about this many bytes of it.
    fn take_least_useful(&mut self, bytes: usize) -> Option<Pages> {
        let smallest = self.pieces.iter().min_by_key(|piece| piece.bytes)?;
        let end = (smallest.address + bytes).next_multiple_of(HUGE_PAGE);
        self.take(smallest.bytes.min(end - smallest.address))
    }

    fn insert(&mut self, mut pages: Pages) {
        if self.pieces.try_reserve(1).is_err() {
            return;
        }
        self.bytes += pages.bytes;
        let at = self.pieces.partition_point(|piece| piece.address < pages.address);
        if let Some(next) = self.pieces.get_mut(at) {
            pages.absorb(next);
        }
        if at > 0 {
            self.pieces[at - 1].absorb(&mut pages);
        }
        self.pieces.insert(at, pages);
        self.pieces.retain(|piece| piece.bytes > 0);
    }
}

/// The spares, unless another thread holds them for long. Nobody waits for the lock, so a `fork`
/// cannot leave a waiter, and nobody makes a system call under it.
fn spares() -> Option<MutexGuard<'static, Spares>> {
    static SPARES: Mutex<Spares> = Mutex::new(Spares { pieces: Vec::new(), bytes: 0, locks: 0 });
    let mut spares = (0..256).find_map(|_| SPARES.try_lock().inspect_err(|_| std::hint::spin_loop()).ok())?;
    spares.locks += 1;
    Some(spares)
}

/// How often this process has locked the shared spares.
pub(crate) fn locks() -> Option<u64> {
    spares().map(|spares| spares.locks)
}

/// The spares of one thread, the newest last.
struct Own {
    pieces: VecDeque<Pages>,
    bytes: usize,
    limit: usize,
}

thread_local! {
    /// It has no destructor, which would outlive a library that is unloaded. [`OwnSpares`] empties it.
    static OWN: RefCell<ManuallyDrop<Own>> =
        const { RefCell::new(ManuallyDrop::new(Own { pieces: VecDeque::new(), bytes: 0, limit: 0 })) };
}

impl Own {
    /// A piece that is hardly larger. Cutting one would keep its parts from joining again.
    fn take(&mut self, bytes: usize) -> Option<Pages> {
        let at = self.pieces.iter().rposition(|piece| (bytes..=bytes + bytes / 16).contains(&piece.bytes))?;
        self.bytes -= self.pieces[at].bytes;
        self.pieces.remove(at)
    }

    fn insert(&mut self, pages: Pages) {
        if pages.bytes > self.limit || self.pieces.try_reserve(1).is_err() {
            return pages.share();
        }
        self.bytes += pages.bytes;
        self.pieces.push_back(pages);
        self.keep_to(self.limit);
    }

    fn keep_to(&mut self, limit: usize) {
        while self.bytes > limit
            && let Some(oldest) = self.pieces.pop_front()
        {
            self.bytes -= oldest.bytes;
            oldest.share();
        }
    }
}

/// While this lives, its thread keeps some spares for itself.
pub(crate) struct OwnSpares {
    /// A progress callback may start a computation within another.
    outer_limit: usize,
    same_thread: PhantomData<*const ()>,
}

impl OwnSpares {
    pub fn allow(bytes: usize) -> Self {
        let outer_limit = OWN.with_borrow_mut(|own| std::mem::replace(&mut own.limit, bytes));
        Self { outer_limit, same_thread: PhantomData }
    }
}

impl Drop for OwnSpares {
    fn drop(&mut self) {
        OWN.with_borrow_mut(|own| {
            own.keep_to(0);
            (own.limit, own.pieces) = (self.outer_limit, VecDeque::new());
        });
    }
}

/// Returns spares to the system. `amount` says how many bytes, given how many there are.
fn release(amount: impl FnOnce(usize) -> usize) {
    let mut left = spares().map_or(0, |spares| amount(spares.bytes));
    while left > 0 {
        let Some(pages) = spares().and_then(|mut spares| spares.take_least_useful(left)) else { return };
        left = left.saturating_sub(pages.bytes);
    }
}

/// Between computations, only a few spares stay.
fn trim() {
    if COMPUTATIONS.load(Relaxed) == 0 {
        release(|spare| spare.saturating_sub(IDLE_BYTES));
    }
}

/// Tries to get memory, and if that fails, tries again without the spares.
pub(super) fn retrying<T>(attempt: impl Fn() -> Option<T>) -> Option<T> {
    attempt().or_else(|| {
        release(|spare| spare);
        attempt()
    })
}

/// The computations under way, and the bytes of spares that need not be exchanged for new pages.
/// Neither guards any data, hence `Relaxed`.
static COMPUTATIONS: AtomicUsize = AtomicUsize::new(0);
static SLACK: AtomicUsize = AtomicUsize::new(IDLE_BYTES / 2);

/// While this lives, freed pages are kept for reuse.
pub(crate) struct Recycling(());

impl Recycling {
    pub fn start() -> Self {
        COMPUTATIONS.fetch_add(1, Relaxed);
        Self(())
    }
}

impl Drop for Recycling {
    /// Even if other computations go on, since a host's threads might never all pause at once.
    fn drop(&mut self) {
        COMPUTATIONS.fetch_sub(1, Relaxed);
        release(|spare| spare.saturating_sub(SLACK.load(Relaxed).max(IDLE_BYTES)));
    }
}

/// While this lives, the process may exceed its peak need by this many further bytes.
pub(crate) struct Slack(usize);

impl Slack {
    pub fn allow(bytes: usize) -> Self {
        SLACK.fetch_add(bytes, Relaxed);
        Self(bytes)
    }
}

impl Drop for Slack {
    fn drop(&mut self) {
        SLACK.fetch_sub(self.0, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_worker_gets_its_own_pieces_back_up_to_its_limit() {
        let piece = HUGE_PAGE / 8;
        let allowed = OwnSpares::allow(2 * piece);
        let pieces = [(); 3].map(|()| Pages::obtain(piece).unwrap().0);
        let last = pieces[2].address;
        for pages in pieces {
            pages.recycle();
        }
        assert_eq!(OWN.with_borrow(|own| own.bytes), 2 * piece);
        assert!(OWN.with_borrow_mut(|own| own.take(piece / 2)).is_none());
        assert_eq!(Pages::obtain(piece).unwrap().0.address, last);
        drop(allowed);
        assert_eq!(OWN.with_borrow(|own| (own.bytes, own.limit, own.pieces.capacity())), (0, 0, 0));
    }

    #[test]
    fn spares_are_cut_to_size_and_joined_again() {
        let (mut spares, whole) = (Spares::default(), Pages::map(2 * HUGE_PAGE).unwrap());
        let address = whole.address;
        assert_eq!(address % HUGE_PAGE, 0);
        spares.insert(whole);
        let [a, b, c] = [3, 1, 2].map(|pages| spares.take(pages * page_bytes()).unwrap());
        assert_eq!([a.address, b.address, c.address], [0, 3, 4].map(|pages| address + pages * page_bytes()));
        assert!(spares.take(2 * HUGE_PAGE).is_none());

        spares.insert(a);
        let best_fit = spares.take(2 * page_bytes()).unwrap();
        assert_eq!(best_fit.address, address);
        for pages in [c, best_fit, b] {
            spares.insert(pages);
        }
        assert_eq!((spares.pieces.len(), spares.bytes), (1, 2 * HUGE_PAGE));
        assert_eq!(spares.take_least_useful(1).unwrap().bytes, HUGE_PAGE);
        assert_eq!(spares.take(HUGE_PAGE).unwrap().address, address + HUGE_PAGE);
        assert_eq!((spares.pieces.len(), spares.bytes), (0, 0));
    }
}
