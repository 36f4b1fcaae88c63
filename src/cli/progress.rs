//! A progress bar on stderr, for work that turns out to be long.

use std::collections::VecDeque;
use std::io::IsTerminal;
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// Work shorter than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);
const STEPS: u64 = 10_000;
/// A status takes some work, so it may have only one part in this many of the time.
const WORK_PER_STATUS: u32 = 200;
/// The part of the work, up to now, whose pace gives the time left.
const RECENT: f64 = 0.3;

pub(super) struct Status {
    /// From 0 to 1.
    pub(super) done: f64,
    /// The time that this took, if it is known.
    pub(super) seconds: Option<f64>,
    pub(super) words: String,
}

pub(super) struct Progress {
    /// `None` if stderr is no terminal.
    pace: Option<Mutex<Pace>>,
    bar: OnceLock<ProgressBar>,
}

/// How fast the work goes. It is measured over a part of the work, not of the time, since one step may take hours.
struct Pace {
    started: Instant,
    next_status: Instant,
    /// Seconds since `started`, and the part that was done by then.
    marks: VecDeque<(f64, f64)>,
}

impl Pace {
    fn new() -> Self {
        let started = Instant::now();
        Self { started, next_status: started + PATIENCE, marks: VecDeque::new() }
    }

    fn seconds_left(&mut self, now: f64, &Status { done, seconds, .. }: &Status) -> Option<f64> {
        if self.marks.is_empty() {
            self.marks.push_back(seconds.map_or((now, done), |seconds| (now - seconds, 0.0)));
        }
        if self.marks.back().is_some_and(|last| done >= last.1 + RECENT / 30.0) {
            self.marks.push_back((now, done));
        }
        while self.marks.get(1).is_some_and(|second| second.1 <= done - RECENT) {
            self.marks.pop_front();
        }
        let (then, before) = self.marks[0];
        (done > before).then(|| (1.0 - done) * (now - then) / (done - before))
    }
}

impl Progress {
    pub(super) fn new() -> Self {
        Self { pace: std::io::stderr().is_terminal().then(|| Mutex::new(Pace::new())), bar: OnceLock::new() }
    }

    /// `status` is called only if the bar shows.
    #[inline]
    pub(super) fn update(&self, status: impl FnOnce() -> Status) {
        let Some(Ok(mut pace)) = self.pace.as_ref().map(Mutex::try_lock) else { return };
        let now = Instant::now();
        if now < pace.next_status {
            return;
        }
        let (status, seconds) = (status(), (now - pace.started).as_secs_f64());
        let left = pace.seconds_left(seconds, &status).map(|left| format!(", {} left", roughly(left)));
        pace.next_status = now + now.elapsed() * WORK_PER_STATUS;
        let bar = self.bar.get_or_init(|| {
            let style = ProgressStyle::with_template("{bar:12} {percent:>3}%  {wide_msg}");
            ProgressBar::new(STEPS).with_style(style.expect("the template is sound"))
        });
        bar.set_message(status.words + &left.unwrap_or_default());
        bar.set_position((status.done * STEPS as f64) as u64);
    }

    /// Keeps the bar out of the way of what `write` prints.
    pub(super) fn aside(&self, write: impl FnOnce()) {
        match self.bar.get() {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.get().into_iter().for_each(ProgressBar::finish_and_clear);
    }
}

fn roughly(seconds: f64) -> String {
    match seconds {
        ..100.0 => format!("{seconds:.0} s"),
        ..6000.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn left(pace: &mut Pace, now: f64, done: u32, seconds: f64) -> f64 {
        let status = Status { done: f64::from(done) / 100.0, seconds: Some(seconds), words: String::new() };
        pace.seconds_left(now, &status).unwrap().round()
    }

    #[test]
    fn the_time_left_is_right_for_slow_steps_after_a_resume_and_at_a_new_pace() {
        assert_eq!(left(&mut Pace::new(), 600.0, 1, 600.0), 99.0 * 600.0);
        // 20 steps of a minute were made earlier. The next take 10 seconds each.
        let mut pace = Pace::new();
        assert_eq!(left(&mut pace, 0.0, 20, 1200.0), 80.0 * 60.0);
        let later: Vec<f64> =
            (1..=40).map(|step| left(&mut pace, f64::from(10 * step), 20 + step, 0.0)).collect();
        assert_eq!(later[39], 40.0 * 10.0);
    }
}
