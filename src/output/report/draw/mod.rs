//! A small SVG layer: shapes, scales, and a chart with axes and a legend.
//!
//! Invariant: the SVG has no ids, style sheets or scripts, so that a figure looks the same alone,
//! beside others in a page, and converted to PDF. All text is escaped here.

mod canvas;
mod chart;
mod pdf;
mod scale;
mod style;

pub(super) use canvas::{Anchor, Canvas, Font, Point};
pub(super) use chart::{Area, Chart, Key};
pub(crate) use pdf::pdf;
pub(super) use scale::Scale;
pub(super) use style::{INK, Mark, Pen, Style};
