//! The words of a matrix, which clones share until one is changed.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering::Relaxed},
};

use crate::base::buffer::Buffer;

/// A matrix without entries has no words, and so takes no allocation.
#[derive(Clone)]
pub(super) struct Storage(Option<Arc<Shared>>);

struct Shared {
    words: Buffer,
    /// See [`Storage::version`]. It is 0 until that is asked for, and guards no data.
    version: AtomicU64,
}

impl Storage {
    #[inline]
    pub fn new(words: Buffer) -> Self {
        Self((!words.is_empty()).then(|| Arc::new(Shared { words, version: AtomicU64::new(0) })))
    }

    #[inline]
    pub fn words(&self) -> &[u64] {
        self.0.as_ref().map_or(&[], |shared| &shared.words)
    }

    #[inline]
    pub fn is_shared(&self) -> bool {
        self.0.as_ref().is_some_and(|shared| Arc::strong_count(shared) > 1)
    }

    /// The buffer, to change it, unless it is shared or there is none.
    #[inline]
    pub fn buffer_mut(&mut self) -> Option<&mut Buffer> {
        let shared = Arc::get_mut(self.0.as_mut()?)?;
        *shared.version.get_mut() = 0;
        Some(&mut shared.words)
    }

    /// The words, which must not be shared.
    #[inline]
    pub fn words_mut(&mut self) -> &mut [u64] {
        if self.0.is_none() { &mut [] } else { self.buffer_mut().expect("the storage has one owner") }
    }

    /// A number that stands for these words as they are now, and never for any others.
    pub fn version(&self) -> u64 {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        let Some(shared) = &self.0 else { return 0 };
        let new = NEXT.fetch_add(1, Relaxed);
        match shared.version.compare_exchange(0, new, Relaxed, Relaxed) {
            Ok(_) => new,
            Err(earlier) => earlier,
        }
    }
}
