//! An external run that a program holds open, with or without a folder.

use std::ops::ControlFlow;
use std::path::Path;

use super::asked::Asked;
use super::position::Position;
use crate::analysis::Scoring;
use crate::engine::{Budget, Engine, Workers};
use crate::jobs::context::{Context, Done};
use crate::jobs::log::{Entry, Log, Pins, Ticket};
use crate::jobs::run::saved::SavedRun;
use crate::jobs::run::summary::conclude;
use crate::jobs::run::{discard, refuse_smaller};
use crate::jobs::store::Folder;
use crate::recipe::Plan;
use crate::text::error::{Error, Result};

pub(crate) struct Lab {
    pub(crate) engine: Engine,
    log: Log,
    home: Option<Home>,
}

/// Only the log and `asked.csv` are written as the work goes on. The other files follow from them.
struct Home {
    saved: SavedRun,
    folder: Folder,
    asked: Asked,
}

impl Lab {
    pub(crate) fn in_memory(plan: &Plan) -> Self {
        let mut lab =
            Self { engine: plan.engine(plan.recipe.seed), log: Log::in_memory(&plan.problem), home: None };
        lab.play();
        lab
    }

    pub(crate) fn create(
        plan: Plan,
        scoring: Scoring,
        out: Option<&Path>,
        context: &Context,
    ) -> Result<Self> {
        plan.lacks_search().inspect(|warning| context.warn(warning));
        let (saved, folder) = SavedRun::create(plan, scoring, true, out, context.command)?;
        match stand(&saved, &folder, context) {
            Ok((engine, log, asked)) => Ok(Self { engine, log, home: Some(Home { saved, folder, asked }) }),
            Err(error) => {
                discard(folder);
                Err(error)
            }
        }
    }

    pub(crate) fn open(path: &Path, context: &Context) -> Result<Self> {
        let (saved, folder) = super::open(path, context)?;
        let (engine, log, asked) = stand(&saved, &folder, context)?;
        Ok(Self { engine, log, home: Some(Home { saved, folder, asked }) })
    }

    fn play(&mut self) {
        let none = Pins::new();
        let pins = self.home.as_ref().map_or(&none, |home| &home.asked.pins);
        // Only the watcher can fail.
        _ = self.log.play(&mut self.engine, pins, &Workers::single(), |_| Ok(ControlFlow::Continue(())));
    }

    /// Opens up to `count` points, or else those that the round needs.
    pub(crate) fn hand_out(&mut self, count: Option<usize>) -> Result<()> {
        let (engine, may_go_ahead) = (&mut self.engine, count.is_some());
        std::iter::from_fn(|| engine.hand_out(may_go_ahead)).take(count.unwrap_or(usize::MAX)).for_each(drop);
        self.play();
        self.pin()
    }

    fn pin(&mut self) -> Result<()> {
        self.home.iter_mut().try_for_each(|home| home.asked.record(self.engine.open_points()))
    }

    /// Takes the `values` of the open point `id`, which was built as `point`.
    pub(crate) fn tell(&mut self, id: u64, point: Vec<f64>, values: Vec<f64>) -> Result<()> {
        self.pin()?;
        let ticket = Some(Ticket { id, asked: self.engine.handed_out() });
        match &mut self.home {
            None => self.engine.land(id, &point, &values),
            Some(home) => {
                if !self.log.layout.has_tickets {
                    // Such a log finds a row's id by its point.
                    home.asked.record([(id, &point[..])].into_iter())?;
                    self.engine.replace(id, &point);
                }
                self.log.record(vec![Entry { point, values, ticket }])?;
            }
        }
        self.play();
        Ok(())
    }

    pub(crate) fn extend(&mut self, budget: Budget, context: &Context) -> Result<()> {
        refuse_smaller(budget, (self.engine.generation(), self.engine.handed_out()))?;
        let Some(Home { saved, folder, asked }) = &mut self.home else {
            self.engine.set_budget(budget);
            self.play();
            return Ok(());
        };
        // The checkpoint must come from the old budget.
        Position::of(saved, folder, context)?;
        saved.extend(budget, folder)?;
        (self.engine, self.log, *asked) = stand(saved, folder, context)?;
        Ok(())
    }

    pub(crate) fn has_folder(&self) -> bool {
        self.home.is_some()
    }

    /// Brings all of the folder's files up to date.
    pub(crate) fn save(&mut self, context: &Context) -> Result<Done> {
        self.pin()?;
        let Some(Home { saved, folder, .. }) = &self.home else {
            return Err(Error::new("this session has no folder").help("start it with `Host::session`"));
        };
        let mut position = Position::of(saved, folder, context)?;
        Ok(conclude(position.end()?, &position.runner))
    }
}

fn stand(saved: &SavedRun, folder: &Folder, context: &Context) -> Result<(Engine, Log, Asked)> {
    let mut position = Position::of(saved, folder, context)?;
    position.end()?;
    let Position { runner, asked, .. } = position;
    Ok((runner.engine, runner.log.expect("an external run has a log"), asked))
}
