//! An archive with at most one point in each box of a grid, and none in a dominated box.

use super::SIZE;
use super::shelf::Shelf;
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::{Bulk, Dominance, compare};
use crate::stages::scale::{OUTLIERS, Scale, tames};
use crate::stages::{
    Archive, Args, Build, Descriptor, Dimensions, Family, Members, Memory, Need, Offer, Param, stored_fields,
};
use crate::text::error::{Error, Result};

pub(super) static EPSILON: Descriptor = Descriptor {
    family: Family::Archive,
    name: "epsilon",
    help: "Keeps one point in each non-dominated box of a grid; only a point in a new box counts as an improvement",
    source: "Laumanns, Thiele, Deb and Zitzler (2002), Evolutionary Computation 10(3)",
    example: "de(rand1, CR=0.1) |> select(nsga2) |> archive(epsilon, eps=[0.01, 0.02])",
    params: &[EPS, Param { help: "largest number of points kept under `eps=auto`", ..SIZE }, OUTLIERS],
    needs: &[Need::Rule("one `eps`, or one for each objective", one_each)],
    build: Build::Archive(|args, dimensions| {
        let widths = args.list(&EPS).iter().copied().cycle().take(dimensions.objectives).collect::<Vec<_>>();
        let grid =
            Grid { origin: vec![0.0; widths.len()], widths, divisions: None, tames: Some(tames(args)) };
        Box::new(Epsilon { is_automatic: grid.widths.is_empty(), grid, ..Epsilon::default() })
    }),
};
const EPS: Param = Param::list(
    "eps",
    1e-100..=1e100,
    "auto",
    "width of a box in each objective's own units; `auto` fits a grid to the archive's range that keeps about `size` points",
)
.or(&["auto"])
.usually(0.001..=0.1);

/// An automatic grid starts with this many divisions of each objective per point that may be kept,
const FIRST_DIVISIONS: f64 = 2.0;
/// loses some of them whenever the archive is too large,
const COARSENING: f64 = 0.95;
/// and is lifted when less than this number over the number of objectives is the part in use. With
/// more objectives, the count of boxes swings further by itself.
const LEAST_FILL: f64 = 1.5;

fn one_each(args: &Args, dimensions: &Dimensions) -> Result<()> {
    let (found, objectives) = (args.list(&EPS).len(), dimensions.objectives);
    if args.word(&EPS) == "auto" || found == 1 || found == objectives {
        return Ok(());
    }
    Err(Error::new(format!(
        "`eps` needs a number for each of the problem's {objectives} objectives, found {found}"
    ))
    .help("one number serves for all objectives, and `eps=auto` needs none"))
}

/// Without widths, each point is its own box.
#[derive(Default)]
struct Grid {
    origin: Vec<f64>,
    widths: Vec<f64>,
    /// Of the range that an automatic grid was laid over.
    divisions: Option<f64>,
    /// Whether that range is the bulk's. `None` in a run that began before it could be.
    tames: Option<bool>,
}

stored_fields!(Grid { "origin" => origin, "widths" => widths, "divisions" => divisions, "tames" => tames });

impl Grid {
    /// A point's place in units of boxes.
    fn place<'a>(&'a self, f: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        let axes = f.iter().zip(&self.origin).zip(&self.widths);
        axes.map(|((value, origin), width)| ((value - origin) / width).clamp(f64::MIN, f64::MAX))
    }

    fn write_box(&self, f: &[f64], key: &mut Vec<f64>) {
        f.clone_into(key);
        key.iter_mut().zip(self.place(f)).for_each(|(key, place)| *key = place.floor());
    }

    /// Whether `new` takes the box of `old`, whose box covers its own.
    fn ousts(&self, new: &[f64], old: &[f64]) -> bool {
        let from_corner =
            |f| self.place(f).map(|place| place - place.floor()).map(|part| part * part).sum::<f64>();
        self.place(new).zip(self.place(old)).all(|(new, old)| new.floor() == old.floor())
            && match compare(new, old) {
                Dominance::Incomparable => from_corner(new) < from_corner(old),
                relation => relation == Dominance::Better,
            }
    }
}

#[derive(Default)]
struct Epsilon {
    is_automatic: bool,
    grid: Grid,
    shelf: Shelf,
    key: Vec<f64>,
    scale: Scale,
    bulk: Bulk,
    tamed: Matrix,
    former: Members,
}

impl Epsilon {
    /// Tells whether the point opened a new box.
    fn consider(&mut self, points: &Members, point: usize, kept: &mut Members) -> bool {
        let f = points.f.row(point);
        self.grid.write_box(f, &mut self.key);
        let Some(member) = self.shelf.tree.covering(&self.key) else {
            self.shelf.insert(&self.key, points, point, kept);
            return true;
        };
        if self.grid.ousts(f, kept.f.row(member)) {
            kept.set(member, points, point);
        }
        false
    }

    fn enter_keys(&mut self, kept: &Members) {
        self.shelf.tree.reset(kept.f.cols());
        for f in kept.f.rows() {
            self.grid.write_box(f, &mut self.key);
            self.shelf.tree.push(&self.key);
        }
    }

    /// Lays ever coarser grids over the archive's range, until one leaves at most `size` of its members.
    fn coarsen(&mut self, size: usize, kept: &mut Members) {
        let mut former = std::mem::take(&mut self.former);
        if former.is_empty() {
            former = Members::new(kept.x.cols(), kept.f.cols(), kept.g.cols());
        }
        std::mem::swap(&mut former, kept);
        let seen = if self.grid.tames == Some(true) {
            self.bulk.tamed(&former.f, &mut self.tamed)
        } else {
            &former.f
        };
        self.scale.fit(seen.cols(), seen.rows());
        self.grid.origin.clone_from(&self.scale.low);
        loop {
            let divisions =
                self.grid.divisions.map_or(FIRST_DIVISIONS * size as f64, |last| COARSENING * last);
            self.grid.divisions = Some(divisions);
            self.grid.widths.clear();
            let width = |objective| (self.scale.width(objective) / divisions).min(f64::MAX);
            self.grid.widths.extend((0..former.f.cols()).map(width));
            kept.resize(0);
            self.enter_keys(kept);
            (0..former.len()).for_each(|member| _ = self.consider(&former, member, kept));
            // Below one division there is one box, unless the range overflowed.
            if kept.len() <= size || divisions < 1.0 {
                break;
            }
        }
        self.former = former;
    }
}

impl Archive for Epsilon {
    fn update(&mut self, offer: &mut Offer, kept: &mut Members) {
        if self.shelf.is_stale(kept) {
            self.enter_keys(kept);
        }
        for &point in offer.feasible {
            offer.improved[point as usize] = self.consider(offer.points, point as usize, kept);
        }
        if !self.is_automatic {
            return;
        }
        let size = offer.args.whole(&SIZE);
        if kept.len() > size {
            self.coarsen(size, kept);
        } else if ((kept.len() * kept.f.cols()) as f64) < LEAST_FILL * size as f64
            && self.grid.divisions.take().is_some()
        {
            self.grid.widths.clear();
            self.enter_keys(kept);
        }
    }

    fn memory(&mut self) -> Option<&mut dyn Memory> {
        Some(&mut self.grid)
    }
}
