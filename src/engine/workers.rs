//! The threads of one run, started only when there is work enough for them.

use std::sync::{Mutex, OnceLock, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Variables in a batch from which varying or copying them on several threads pays.
pub(super) const VARIABLES_WORTH_SHARING: usize = 60_000;

pub(crate) struct Workers {
    /// `None` for as many as there are cores.
    asked: Option<usize>,
    pool: OnceLock<Option<ThreadPool>>,
    helpers: OnceLock<Option<ThreadPool>>,
    lanes: OnceLock<Option<ThreadPool>>,
}

/// Rows of several matrices at once, which can be cut in two.
pub(super) trait Rows: Send + Sized {
    fn len(&self) -> usize;
    fn split(self, rows: usize) -> (Self, Self);
}

impl Workers {
    pub(crate) fn new(threads: Option<usize>) -> Self {
        Self { asked: threads, pool: OnceLock::new(), helpers: OnceLock::new(), lanes: OnceLock::new() }
    }

    pub(crate) fn single() -> Self {
        Self::new(Some(1))
    }

    /// All the threads, for a caller that waits. `None` if there is one, or the system gives no more.
    pub(crate) fn pool(&self) -> Option<&ThreadPool> {
        self.pool.get_or_init(|| self.start(0)).as_ref()
    }

    /// One thread fewer, for a caller that works too.
    pub(super) fn helpers(&self) -> Option<&ThreadPool> {
        self.helpers.get_or_init(|| self.start(1)).as_ref()
    }

    /// As many again, to wait for costly evaluations. Runs that are side by side in the [pool](Self::pool) share them.
    pub(crate) fn lanes(&self) -> Option<&ThreadPool> {
        self.lanes.get_or_init(|| self.start(0)).as_ref()
    }

    pub(crate) fn threads(&self) -> usize {
        self.asked.or_else(|| std::thread::available_parallelism().ok().map(usize::from)).unwrap_or(1)
    }

    fn start(&self, running: usize) -> Option<ThreadPool> {
        let threads = self.threads();
        (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads - running).build().ok())?
    }
}

/// Calls `work` with each run of `grain` rows and its number, on this thread and the helpers.
///
/// This thread starts at once, from the front, so it never waits for another to wake. The others
/// work from the back, which leaves most rows in the cache that had them last.
pub(super) fn in_parts<R: Rows>(
    helpers: &ThreadPool,
    rows: R,
    grain: usize,
    work: &(impl Fn(usize, R) + Sync),
) {
    let parts = rows.len().div_ceil(grain);
    let queue = Mutex::new(Some((0..parts, rows)));
    let take = |from_front: bool| {
        let mut queue = queue.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut numbers, rows) = queue.take()?;
        let number = if from_front { numbers.next() } else { numbers.next_back() }?;
        if numbers.is_empty() {
            return Some((number, rows));
        }
        let (front, back) = rows.split(if from_front { grain } else { numbers.len() * grain });
        let (part, rest) = if from_front { (front, back) } else { (back, front) };
        *queue = Some((numbers, rest));
        Some((number, part))
    };
    let drain = |from_front| {
        while let Some((number, part)) = take(from_front) {
            work(number, part);
        }
    };
    helpers.in_place_scope(|scope| {
        (1..parts).take(helpers.current_num_threads()).for_each(|_| scope.spawn(|_| drain(false)));
        drain(true);
    });
}
