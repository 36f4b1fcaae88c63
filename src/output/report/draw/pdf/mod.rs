//! A figure as PDF, for LaTeX: without its title, which is the caption's job.
//!
//! It reads only the SVG that a [`Canvas`](super::Canvas) writes: a path, a rectangle or a text on each line. A
//! general converter would bring a font engine with it, and set the text in whatever font a machine has.

mod lettering;
mod outline;

use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Name, Pdf, Rect, Ref};

use super::chart::Chart;
use super::style::INK;

const POINTS_PER_PIXEL: f32 = 0.75;

/// One line of the SVG.
struct Element<'a>(&'a str);

impl<'a> Element<'a> {
    fn get(&self, attribute: &str) -> Option<&'a str> {
        let tag = self.0.split_once('>')?.0;
        let start = tag.match_indices(attribute).map(|it| it.0).find(|&start| {
            tag[..start].ends_with(' ') && tag[start + attribute.len()..].starts_with("=\"")
        })?;
        tag[start + attribute.len() + 2..].split('"').next()
    }

    fn number(&self, attribute: &str) -> Option<f32> {
        self.get(attribute)?.parse().ok()
    }

    /// `None` for `none`, too.
    fn colour(&self, attribute: &str) -> Option<[f32; 3]> {
        rgb(self.get(attribute)?)
    }
}

fn rgb(colour: &str) -> Option<[f32; 3]> {
    let [_, red, green, blue] = u32::from_str_radix(colour.strip_prefix('#')?, 16).ok()?.to_be_bytes();
    Some([red, green, blue].map(|part| f32::from(part) / 255.0))
}

pub(crate) fn pdf(svg: &str) -> Vec<u8> {
    let root = Element(svg);
    let [width, height] = ["width", "height"].map(|side| root.number(side).unwrap_or(1.0));
    let (mut content, mut opacities, mut top) = (Content::new(), Vec::new(), 0.0);
    content.transform([POINTS_PER_PIXEL, 0.0, 0.0, -POINTS_PER_PIXEL, 0.0, height * POINTS_PER_PIXEL]);
    content.set_line_join(LineJoinStyle::RoundJoin);
    for element in svg.lines().map(Element) {
        match element.0.split(' ').next() {
            Some("<text") if element.get("class") == Some("title") => top = Chart::TOP as f32 - 8.0,
            Some("<text") => {
                let [red, green, blue] = rgb(INK).unwrap_or_default();
                lettering::set(content.set_fill_rgb(red, green, blue), &element);
            }
            Some("<path" | "<rect") => paint(&mut content, &element, &mut opacities),
            _ => {}
        }
    }

    let mut pdf = Pdf::new();
    let [catalog, pages, page, stream] = [1, 2, 3, 4].map(Ref::new);
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    pdf.stream(stream, &content.finish());
    let fonts = lettering::FONTS.into_iter().zip((5..).map(Ref::new));
    for (font, id) in fonts.clone() {
        let mut writer = pdf.type1_font(id);
        writer.base_font(font);
        if font != lettering::SYMBOL {
            writer.encoding_predefined(Name(b"WinAnsiEncoding"));
        }
    }
    {
        let mut page = pdf.page(page);
        let size = Rect::new(0.0, 0.0, width * POINTS_PER_PIXEL, (height - top) * POINTS_PER_PIXEL);
        let mut resources = page.parent(pages).media_box(size).contents(stream).resources();
        resources.fonts().pairs(fonts);
        let mut states = resources.ext_g_states();
        for (place, &[fill, stroke]) in opacities.iter().enumerate() {
            let mut state = states.insert(Name(format!("G{place}").as_bytes())).dict();
            state.pair(Name(b"ca"), fill).pair(Name(b"CA"), stroke);
        }
    }
    pdf.finish()
}

/// `opacities` gathers each pair for filling and stroking that is used.
fn paint(content: &mut Content, element: &Element, opacities: &mut Vec<[f32; 2]>) {
    let (fill, stroke) = (element.colour("fill"), element.colour("stroke"));
    let opacity = ["fill-opacity", "stroke-opacity"].map(|it| element.number(it).unwrap_or(1.0));
    content.save_state();
    if opacity != [1.0; 2] {
        let place = opacities.iter().position(|it| *it == opacity).unwrap_or(opacities.len());
        opacities.extend((place == opacities.len()).then_some(opacity));
        content.set_parameters(Name(format!("G{place}").as_bytes()));
    }
    if let Some([red, green, blue]) = fill {
        content.set_fill_rgb(red, green, blue);
    }
    if let Some([red, green, blue]) = stroke {
        content
            .set_stroke_rgb(red, green, blue)
            .set_line_width(element.number("stroke-width").unwrap_or(1.0));
    }
    if let Some(dashes) = element.get("stroke-dasharray") {
        content.set_dash_pattern(dashes.split(' ').filter_map(|length| length.parse().ok()), 0.0);
    }
    if element.get("stroke-linecap").is_some() {
        content.set_line_cap(LineCapStyle::RoundCap);
    }
    match element.get("d") {
        Some(path) => _ = outline::trace(content, path),
        None => {
            let [x, y, width, height] =
                ["x", "y", "width", "height"].map(|it| element.number(it).unwrap_or(0.0));
            content.rect(x, y, width, height);
        }
    }
    match (fill, stroke) {
        _ if element.get("d") == Some("") => content,
        (Some(_), Some(_)) => content.fill_nonzero_and_stroke(),
        (Some(_), None) => content.fill_nonzero(),
        (None, Some(_)) => content.stroke(),
        (None, None) => content.end_path(),
    }
    .restore_state();
}

#[cfg(test)]
mod tests {
    use super::super::{Anchor, Font, Pen};
    use super::*;

    #[test]
    fn it_has_the_shapes_and_labels_but_not_the_title() {
        let mut chart = Chart::new([200.0, 114.0]);
        chart.canvas.line([[10.0, 30.0], [10.0, 40.5], [20.0, 40.5]], Pen::solid("#ff0000", 2.0));
        chart.canvas.text([100.0, 50.0], Anchor::End, Font::Label, "a<b");
        let text = String::from_utf8_lossy(&pdf(&chart.finish("Heading"))).into_owned();
        // The label is 556 + 584 + 556 thousandths of 12 pixels wide.
        for part in
            ["10 30 m\n10 40.5 l\n20 40.5 l\nS", "1 0 0 RG", "(a<b) Tj", "79.648 54.2 Tm", "[0 0 150 75]"]
        {
            assert!(text.contains(part), "{part} in {text}");
        }
        assert!(!text.contains("Heading"));
    }
}
