//! `report.html` and its figures.

use std::fs;
use std::path::PathBuf;

use super::{Durability, Folder};
use crate::output::report::{Rendered, pdf};
use crate::text::error::{Error, Result};

const PAGE: &str = "report.html";
const FIGURES: &str = "figures";

impl Folder {
    pub(crate) fn has_report(&self) -> bool {
        self.path.join(PAGE).exists()
    }

    /// Writes the page, and each figure under `figures/`: as SVG, as PDF and as its numbers. Gives the page's path.
    pub(crate) fn write_report(&self, report: &Rendered) -> Result<PathBuf> {
        let figures = self.path.join(FIGURES);
        fs::create_dir_all(&figures).map_err(|cause| Error::io("create", &figures, &cause))?;
        for (name, svg) in &report.figures {
            self.write(&format!("{FIGURES}/{name}"), svg, Durability::Cached)?;
            self.write(
                &format!("{FIGURES}/{}.pdf", name.trim_end_matches(".svg")),
                pdf(svg),
                Durability::Cached,
            )?;
        }
        for (name, numbers) in &report.numbers {
            self.write(&format!("{FIGURES}/{name}"), numbers, Durability::Cached)?;
        }
        self.write(PAGE, &report.html, Durability::Cached)?;
        Ok(self.path.join(PAGE))
    }
}
