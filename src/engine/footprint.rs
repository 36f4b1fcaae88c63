//! Refuses a job whose populations would hold too many numbers, and stops one whose archives come to.

use super::lower::state_width;
use super::{Engine, Job};
use crate::limits::POPULATION_CELLS;
use crate::pipeline::{Node, Part, Signals};
use crate::stages::{CLIMBS, Family, Param, control, populations};
use crate::text::error::{Error, Result};

impl Job<'_> {
    pub(crate) fn check_footprint(&self) -> Result<()> {
        let parts = self.pipeline.populations(self.dimensions);
        let generations = self.budget.expected(self.dimensions.population).0;
        let own: Vec<usize> = parts.iter().map(|part| own_rows(part, generations)).collect();
        let guests = (0..parts.len()).map(|host| guest_rows(&parts, host, &own, generations));
        let members = own.iter().copied().chain(guests).fold(0, usize::saturating_add);
        let widths = parts.iter().map(cells_per_member);
        let each = widths.fold(self.shape.variables.len(), usize::max);
        if members.saturating_mul(each) <= POPULATION_CELLS {
            return Ok(());
        }
        let message = format!(
            "{members} members of {each} numbers each are past the limit of {POPULATION_CELLS} numbers"
        );
        Err(Error::new(message).help(match (parts.len(), POPULATION_CELLS / each) {
            (1, fitting) => format!("a population of {fitting} fits"),
            (_, fitting) => {
                format!("{fitting} fit, in all populations together and with their copies of each other's")
            }
        }))
    }
}

impl Engine {
    /// An archive's size is known only as it grows, so call this after each generation.
    pub(crate) fn check_archives(&self) -> Result<()> {
        self.check_archives_against(POPULATION_CELLS)
    }

    pub(super) fn check_archives_against(&self, limit: usize) -> Result<()> {
        let searches = || self.populations.iter().map(|population| &population.search);
        let archived = self.common.archive.len() + searches().map(|it| it.archive.len()).sum::<usize>();
        let members = archived + searches().map(|it| it.population.len()).sum::<usize>();
        let each = self.populations[0].search.dimensions.member_cells(0);
        if archived == 0 || members * each <= limit {
            return Ok(());
        }
        Err(Error::new(format!(
            "the archive has grown to {archived} points of {each} numbers each, which with the population is past the limit of {limit} numbers"
        ))
        .help("`archive(thinned)` stays within a fixed room"))
    }
}

/// How many numbers a population holds for each member.
fn cells_per_member((pipeline, dimensions): &Part) -> usize {
    let state: usize = pipeline.nodes().into_iter().map(|node| state_width(node, dimensions)).sum();
    dimensions.member_cells(state)
}

/// The greater of a parameter's values at the two ends of a run.
fn greatest(node: &Node, param: &Param, (_, dimensions): &Part, generations: u64) -> usize {
    let mut last = Signals::first(dimensions);
    (last.now.generation, last.now.progress) = (generations, 1.0);
    node.args(&Signals::first(dimensions)).whole(param).max(node.args(&last).whole(param))
}

/// The most members, children or climbs that a population has at once.
fn own_rows(part: &Part, generations: u64) -> usize {
    let counts = [(Family::Offspring, control::COUNT), (Family::Improve, CLIMBS)];
    let counts = counts
        .iter()
        .filter_map(|(family, count)| Some(greatest(part.0.find(*family)?, count, part, generations)));
    counts.fold(part.1.population, usize::max)
}

/// The most points that population `host` copies from the others, which have `rows` each.
fn guest_rows(parts: &[Part], host: usize, rows: &[usize], generations: u64) -> usize {
    let part = &parts[host];
    let copies = |node: &Node| -> usize {
        let is_migration =
            node.family() == Family::Receive && !std::ptr::eq(node.descriptor, &populations::CHILDREN);
        let most = if is_migration {
            1 + greatest(node, &populations::MIGRANT_COUNT, part, generations)
        } else {
            usize::MAX
        };
        let sources = populations::sources(&node.args(&Signals::first(&part.1)), host, parts.len());
        sources.map(|source| rows[source].min(most)).sum()
    };
    part.0.nodes().into_iter().filter(|node| node.reads_others(&part.1)).map(copies).sum()
}
