//! Waiting for a file that another machine has written, and that this one cannot see yet.

use std::time::{Duration, Instant};

const FIRST_PAUSE: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

pub(super) struct Patience {
    start: Instant,
    limit: Duration,
    pause: Duration,
}

impl Patience {
    /// Twice as long as an NFS client trusts what it knows of a directory, by default.
    pub const NFS: Duration = Duration::from_secs(120);

    pub fn new(limit: Duration) -> Self {
        Self { start: Instant::now(), limit, pause: FIRST_PAUSE }
    }

    /// Sleeps a little longer than the last time, unless the time is up.
    pub fn wait(&mut self) -> bool {
        let left = self.limit.saturating_sub(self.start.elapsed());
        std::thread::sleep(self.pause.min(left));
        self.pause = LONGEST_PAUSE.min(2 * self.pause);
        !left.is_zero()
    }
}
