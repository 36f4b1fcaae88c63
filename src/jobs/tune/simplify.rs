//! Takes the winner's parts out one by one, and leaves out those that are not missed.

use super::allowance::Allowance;
use super::outcome::{DOUBT, Fate, LARGE_LOSS, PartRecord};
use super::space::Space;
use super::testbed::{Candidate, Phase};
use super::trials::Trials;
use crate::analysis::stats::{ALPHA, Summary, mid_ranks, signed_rank};
use crate::text::error::Result;

pub(super) fn simplify(
    space: &Space,
    winner: &Candidate,
    start: &Candidate,
    keeps_structure: bool,
    allowance: &Allowance,
    trials: &mut Trials,
) -> Result<(Candidate, Vec<PartRecord>)> {
    let testbed = trials.testbed;
    let parts = space.parts(winner, start, keeps_structure);
    let cases = testbed.cases(Phase::Simplify, allowance.pairs(parts.len(), trials.spent()));
    let (mut best, mut records) = (winner.clone(), Vec::new());
    for (label, part) in parts {
        let Some(plainer) = space.without(testbed, &best, &part) else { continue };
        if plainer.identity() == best.identity() {
            best = plainer;
            continue;
        }
        let cost = trials.cost(winner, &cases) + trials.cost(&plainer, &cases);
        if trials.spent() + cost + allowance.measuring > allowance.total {
            records.push(PartRecord { change: label, loss: None, p: None, fate: Fate::Untested });
            continue;
        }
        // Always against the winner itself, so that small losses cannot pile up unseen.
        let rows = trials.scores(&[winner, &plainer], &cases)?;
        let losses: Vec<f64> = rows.iter().map(|row| row[0] - row[1]).collect();
        let (p, loss) = (chance_of_harm(&losses), Summary::of(&losses).map(|summary| summary.median));
        let fate = match p {
            ..ALPHA => Fate::Matters,
            ..DOUBT => Fate::Unclear,
            _ if loss > Some(LARGE_LOSS) => Fate::Unclear,
            _ => Fate::Dropped,
        };
        if fate == Fate::Dropped {
            best = plainer;
        }
        records.push(PartRecord { change: label, loss, p: Some(p), fate });
    }
    Ok((best, records))
}

/// The one-sided signed-rank p-value for `losses` being positive, and at least a half if they lean the other way.
fn chance_of_harm(losses: &[f64]) -> f64 {
    let losses: Vec<f64> = losses.iter().copied().filter(|&loss| loss != 0.0).collect();
    let ranks = mid_ranks(&losses.iter().map(|loss| loss.abs()).collect::<Vec<_>>()).ranks;
    let lean: f64 = ranks.iter().zip(&losses).map(|(rank, &loss)| rank.copysign(loss)).sum();
    let tail = signed_rank(&losses) / 2.0;
    if lean > 0.0 { tail } else { 1.0 - tail }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_losses_count_against_a_removal() {
        // Of the 32 ways to sign five ranks, one is all positive, and two have at most rank 1 negative.
        assert_eq!(chance_of_harm(&[1.0, 2.0, 3.0, 4.0, 5.0, 0.0]), 1.0 / 32.0);
        assert_eq!(chance_of_harm(&[-1.0, 2.0, 3.0, 4.0, 5.0]), 2.0 / 32.0);
        assert!(chance_of_harm(&[-1.0, -2.0, -3.0, -4.0, -5.0]) > 0.9);
        assert!(chance_of_harm(&[0.0; 5]) >= 0.5);
    }
}
