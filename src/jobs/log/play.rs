//! Gives the log's rows to the engine.
//!
//! Each row says how many points had been handed out when it came back, so the engine can be taken through the
//! same calls again. Where it makes other points all the same, as after a correction or in another release, the
//! stored points outrank its own.

use std::collections::{BTreeMap, HashMap};
use std::ops::ControlFlow;

use super::Log;
use super::layout::Entry;
use crate::engine::{Engine, Workers, design_key};
use crate::limits::{POPULATION, THREADS};
use crate::text::error::Result;

/// The points that somebody was given, by id.
pub(crate) type Pins = BTreeMap<u64, Vec<f64>>;

#[derive(Default)]
pub(crate) struct Played {
    /// Whether the watcher broke.
    pub(crate) is_stopped: bool,
    /// Whether the engine failed to make some logged point.
    pub(crate) has_strayed: bool,
}

impl Log {
    /// Plays every row, and lets the engine go on until it needs more. `watch` is called after each generation;
    /// if it breaks there, the next is begun only for rows that are left.
    pub(crate) fn play(
        &self,
        engine: &mut Engine,
        pins: &Pins,
        workers: &Workers,
        mut watch: impl FnMut(&mut Engine) -> Result<ControlFlow<()>>,
    ) -> Result<Played> {
        let (mut played, mut row, mut last_rows) = (Played::default(), 0, None::<HashMap<_, u64>>);
        loop {
            while engine.step(workers) {
                played.is_stopped |= watch(engine)?.is_break();
                if played.is_stopped && self.unplayed() == 0 {
                    return Ok(played);
                }
            }
            let Some((_, entry)) = self.lock().unplayed.pop_front() else { return Ok(played) };
            let id = own_id(engine, pins, &entry).unwrap_or_else(|| {
                played.has_strayed = true;
                // Of equal points the last counts.
                let last_rows = last_rows.get_or_insert_with(|| {
                    self.lock().unplayed.iter().map(|(_, it)| design_key(&it.point)).zip(row + 1..).collect()
                });
                stand_in(engine, pins, &entry, |point| {
                    last_rows.get(&design_key(point)).is_some_and(|&last| last > row)
                })
            });
            engine.land(id, &entry.point, &entry.values);
            row += 1;
        }
    }
}

/// Hands out the next point, which is the pinned one if there is one. False if the engine has none to give.
fn hand_out(engine: &mut Engine, pins: &Pins, may_go_ahead: bool) -> bool {
    let Some(id) = engine.hand_out(may_go_ahead) else { return false };
    pins.get(&id).inspect(|point| engine.replace(id, point));
    true
}

/// Hands out the points that the round at hand needs.
pub(crate) fn hand_out_round(engine: &mut Engine, pins: &Pins) {
    while hand_out(engine, pins, false) {}
}

/// Hands out the pinned points that come next, until `is_enough`.
pub(crate) fn hand_out_pinned(engine: &mut Engine, pins: &Pins, is_enough: impl Fn(&Engine) -> bool) {
    while let Some(point) = pins.get(&(engine.handed_out() + 1)).filter(|_| !is_enough(engine)) {
        engine.hand_out_as(point);
    }
}

/// The open point that `entry` answers, once as many are out as were then.
fn own_id(engine: &mut Engine, pins: &Pins, entry: &Entry) -> Option<u64> {
    // No more were ever open at once, so a larger count is damage.
    match entry.ticket.filter(|it| it.asked <= engine.handed_out() + (POPULATION + THREADS) as u64) {
        Some(ticket) => {
            hand_out_pinned(engine, pins, |engine| engine.handed_out() >= ticket.asked);
            while engine.handed_out() < ticket.asked && hand_out(engine, pins, true) {}
            // What was built may differ from what was asked for.
            let is_answered = |point: &[f64]| point == entry.point || pins.contains_key(&ticket.id);
            if engine.open_point(ticket.id).is_some_and(is_answered) {
                return Some(ticket.id);
            }
        }
        None => hand_out_round(engine, pins),
    }
    open_at(engine, &entry.point)
}

fn open_at(engine: &Engine, point: &[f64]) -> Option<u64> {
    engine.open_points().find(|(_, open)| *open == point).map(|(id, _)| id)
}

/// Opens the point of `entry`: in place of one that was neither seen nor logged later, or else as one more.
fn stand_in(
    engine: &mut Engine,
    pins: &Pins,
    entry: &Entry,
    is_logged_later: impl Fn(&[f64]) -> bool,
) -> u64 {
    let may_yield = |&(id, point): &(u64, &[f64])| !pins.contains_key(&id) && !is_logged_later(point);
    let own = entry.ticket.and_then(|it| Some((it.id, engine.open_point(it.id)?)));
    let yielding = own.into_iter().chain(engine.open_points()).find(may_yield).map(|(id, _)| id);
    if let Some(id) = yielding {
        engine.replace(id, &entry.point);
        return id;
    }
    hand_out_pinned(engine, pins, |engine| open_at(engine, &entry.point).is_some());
    open_at(engine, &entry.point).unwrap_or_else(|| engine.hand_out_as(&entry.point))
}
