//! Everything that a run carries from one generation to the next. The names here are a stored format.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering;

use super::common::Common;
use super::lower::{Lowered, Stages};
use super::placement::Placed;
use super::population::Population;
use super::{Engine, Tally};
use crate::numeric::matrix::Matrix;
use crate::stages::{Members, Memory, Now, Stored};
use crate::text::error::{Error, Result};

/// What is kept of the stages that has no place in them while the run goes on.
struct Gathered {
    /// Each stage's columns of the members' state.
    member_state: Vec<Matrix>,
    /// Each split's branches, over the whole run.
    totals: Vec<Vec<Tally>>,
    /// The same for the body of `improve`.
    trials: Tally,
}

impl Engine {
    /// Only between generations. The first population's fields stand beside the run's, and any further
    /// populations under `others`.
    pub(crate) fn save(&mut self) -> Stored {
        debug_assert!(self.is_between_generations());
        let run = [
            ("generation", self.now.generation.save()),
            ("progress", self.now.progress.save()),
            ("evaluations", self.evaluations.save()),
            ("failed", self.failed.save()),
            ("feasible", self.feasible.save()),
            ("trail", self.trail.save()),
            ("seconds", self.seconds().save()),
            ("exact", self.exact.save()),
        ];
        let mut fields: Vec<_> = run.into_iter().chain(self.populations[0].save()).collect();
        if self.populations.len() > 1 {
            let others = self.populations[1..].iter_mut().map(|other| Stored::fields(other.save()));
            fields.push(("others", Stored::List(others.collect())));
        }
        fields.extend(self.save_desk().map(|desk| ("desk", desk)));
        fields.extend(self.common.memories().map(|(name, memory)| (name, memory.save())));
        Stored::fields(fields)
    }

    /// Takes up what an engine for the same job saved. Only the budget may differ.
    ///
    /// # Errors
    ///
    /// If a stage misses its memory, or a memory its stage.
    pub(crate) fn restore(&mut self, saved: &Stored) -> Result<()> {
        self.now = Now { generation: saved.get("generation")?, progress: saved.get("progress")? };
        let others = saved.field("others").items().unwrap_or_default();
        if 1 + others.len() != self.populations.len() {
            return Err(Error::new("it was made for another number of populations"));
        }
        for (population, saved) in self.populations.iter_mut().zip([saved].into_iter().chain(others)) {
            population.restore(saved, self.now)?;
        }
        self.common.memories().try_for_each(|(name, memory)| saved.read(name, memory))?;
        saved.read("exact", &mut self.exact)?;
        self.restore_desk(saved.field("desk")).map_err(|error| error.within("`desk`"))?;
        (self.evaluations, self.failed) = (saved.get("evaluations")?, saved.get("failed")?);
        (self.feasible, self.trail) = (saved.get("feasible")?, saved.get("trail")?);
        self.add_up_tallies();
        self.count_time_from(saved.get("seconds")?);
        Ok(())
    }
}

impl Common {
    fn memories(&mut self) -> impl Iterator<Item = (&'static str, &mut dyn Memory)> {
        let members = self.archiver.is_some().then_some(&mut self.archive as &mut dyn Memory);
        let memory = self.archiver.as_mut().and_then(|archiver| archiver.stage.role.memory());
        [("common_archive", members), ("common_archive_memory", memory)]
            .into_iter()
            .filter_map(|(name, it)| Some((name, it?)))
    }
}

impl Population {
    /// `stages` has a field for each stage that remembers anything.
    fn save(&mut self) -> Vec<(&'static str, Stored)> {
        let mut stages: BTreeMap<String, Vec<_>> = BTreeMap::new();
        let mut gathered = self.gather();
        for (key, part, memory) in memories(&mut self.lowered, &mut gathered) {
            stages.entry(key.to_owned()).or_default().push((part, memory.save()));
        }
        let selector = self.selector.map(|place| self.lowered.stages.selects[place].placement.key.clone());
        let non_finite = self.lowered.stages.compiled().map(|(key, it)| (key, it.non_finite().save()));
        let history = self.lowered.reads_history.then(|| ("history", self.search.history.save()));
        let mut fields = vec![
            ("non_finite", Stored::fields(non_finite)),
            ("turn", self.turn.save()),
            ("population", self.search.population.save()),
            ("pool", self.search.pool.save()),
            ("archive", self.search.archive.save()),
            ("handling", self.handling.save()),
            ("watch", if self.search.watch.is_idle() { Stored::Nothing } else { self.search.watch.save() }),
            ("selector", selector.save()),
            ("is_rated", self.aftermath.is_rated.save()),
            ("stages", Stored::fields(stages.into_iter().map(|(key, parts)| (key, Stored::fields(parts))))),
        ];
        fields.extend(history);
        fields
    }

    fn restore(&mut self, saved: &Stored, now: Now) -> Result<()> {
        let widths = |members: &Members| [&members.x, &members.f, &members.g].map(Matrix::cols);
        let population: Members = saved.get("population")?;
        if widths(&population) != widths(&self.search.population) {
            return Err(Error::new("it was made for another problem"));
        }
        self.search.population = population;
        self.restore_stages(saved.field("stages"))?;
        saved.read("pool", &mut self.search.pool)?;
        saved.read("archive", &mut self.search.archive)?;
        saved.read("handling", &mut self.handling)?;
        if self.lowered.reads_history {
            saved.read("history", &mut self.search.history)?;
        }
        self.search.watch.take_up(saved.field("watch")).map_err(|error| error.within("`watch`"))?;
        for (key, compiled) in self.lowered.stages.compiled() {
            compiled.non_finite.store(saved.field("non_finite").get(key)?, Ordering::Relaxed);
        }
        self.search.begin_generation(now);
        (self.turn, self.aftermath.is_rated) = (saved.get("turn")?, saved.get("is_rated")?);
        let place = |key: String| {
            let place = self.lowered.stages.selects.iter().position(|it| it.placement.key == key);
            place.ok_or_else(|| Error::new(format!("it was selected by `{key}`, which the pipeline lacks")))
        };
        self.selector = saved.get::<Option<String>>("selector")?.map(place).transpose()?;
        Ok(())
    }

    fn gather(&self) -> Gathered {
        let (Stages { varies, splits, .. }, state) = (&self.lowered.stages, &self.search.member_state);
        let columns = |(start, end): (usize, usize)| state.columns(start..end);
        Gathered {
            member_state: varies.iter().map(|vary| columns(vary.placement.member_state)).collect(),
            totals: splits.iter().map(|it| self.totals[it.first..][..it.ends.len()].to_vec()).collect(),
            trials: self.lowered.improver.as_ref().map_or(Tally::default(), |it| self.totals[it.branch]),
        }
    }

    fn restore_stages(&mut self, saved: &Stored) -> Result<()> {
        let mut gathered = self.gather();
        let mut memories = memories(&mut self.lowered, &mut gathered);
        for (key, part, memory) in &mut memories {
            saved.field(key).read(part, *memory).map_err(|error| error.within(&format!("`{key}`")))?;
        }
        for (key, parts) in saved.entries() {
            let is_known = |part: &str| memories.iter().any(|own| own.0 == key && own.1 == part);
            if let Some((part, _)) = parts.entries().iter().find(|(part, _)| !is_known(part)) {
                return Err(Error::new(format!("no stage takes the `{part}` that it holds for `{key}`")));
            }
        }

        let (Stages { varies, splits, .. }, state) = (&self.lowered.stages, &mut self.search.member_state);
        let misfit =
            |key: &str| Error::new(format!("what it holds for `{key}` has another size than is needed"));
        state.reset(self.search.population.len(), state.cols());
        for (Placed { placement, .. }, own) in varies.iter().zip(&gathered.member_state) {
            let (start, end) = placement.member_state;
            if end > start && (own.len(), own.cols()) != (state.len(), end - start) {
                return Err(misfit(&placement.key));
            }
            state.rows_mut().zip(own.rows()).for_each(|(row, own)| row[start..end].copy_from_slice(own));
        }
        for (split, totals) in splits.iter().zip(&gathered.totals) {
            if [totals.len(), split.credits.len()] != [split.ends.len(); 2] {
                return Err(misfit(&split.placement.key));
            }
            self.totals[split.first..][..totals.len()].copy_from_slice(totals);
        }
        self.lowered.improver.iter().for_each(|improver| self.totals[improver.branch] = gathered.trials);
        Ok(())
    }
}

/// Each memory, after its stage's key and its own name within the stage.
fn memories<'a>(
    lowered: &'a mut Lowered,
    gathered: &'a mut Gathered,
) -> Vec<(&'a str, &'static str, &'a mut dyn Memory)> {
    let Stages { mates, partitions, varies, splits, screens, selects } = &mut lowered.stages;
    let mut all = Vec::new();
    let mut add = |key: &'a str, part, memory: Option<&'a mut dyn Memory>| {
        all.extend(memory.map(|memory| (key, part, memory)));
    };
    mates.iter_mut().for_each(|it| add(&it.placement.key, "memory", it.role.memory()));
    screens.iter_mut().for_each(|it| add(&it.placement.key, "memory", it.role.memory()));
    selects.iter_mut().for_each(|it| add(&it.placement.key, "memory", it.role.memory()));
    lowered.archive.iter_mut().for_each(|it| add(&it.stage.placement.key, "memory", it.stage.role.memory()));
    lowered.restart.iter_mut().for_each(|it| add(&it.placement.key, "memory", it.role.memory()));
    for partition in partitions {
        let Placed { role, placement } = &mut partition.slot;
        add(&placement.key, "memory", role.memory());
        add(&placement.key, "subspaces", partition.subspaces.as_mut().map(|it| it as _));
    }
    for (Placed { role, placement }, state) in varies.iter_mut().zip(&mut gathered.member_state) {
        add(&placement.key, "memory", role.memory());
        add(&placement.key, "members", (state.cols() > 0).then_some(state));
    }
    for (split, totals) in splits.iter_mut().zip(&mut gathered.totals) {
        add(&split.placement.key, "memory", Some(&mut split.credits));
        add(&split.placement.key, "window", split.bandit.as_mut().map(|it| it as _));
        add(&split.placement.key, "totals", Some(totals));
    }
    if let Some(improver) = &lowered.improver {
        add(&improver.placement.key, "totals", Some(&mut gathered.trials));
    }
    all
}
