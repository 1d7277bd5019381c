//! A chart of speed ratios, as bars to either side of 1.

use std::error::Error;
use std::path::Path;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::plot::COLOURS;
use crate::statistics::geometric_mean;

// In pixels.
const WIDTH: i32 = 720;
const ROW: i32 = 22;
const TOP: i32 = 66;
const BOTTOM: i32 = 44;
const LABELS: i32 = 210;
/// The room for a figure beyond the longest bar.
const FIGURE: i32 = 56;

/// The least that each side spans, which leaves room for its heading.
const LEAST_SPAN: f64 = 1.2;

/// Writes the bars, best first. The scale is logarithmic, so a loss is as long as an equal win.
pub(crate) fn save(
    path: &Path,
    title: &str,
    mut bars: Vec<(String, f64)>,
) -> Result<(), Box<dyn Error>> {
    bars.sort_by(|a, b| b.1.total_cmp(&a.1));
    let ratios = bars.iter().map(|bar| bar.1);
    let low = ratios.clone().fold(1.0 / LEAST_SPAN, f64::min).ln();
    let high = ratios.clone().fold(LEAST_SPAN, f64::max).ln();
    let room = f64::from(WIDTH - LABELS - 2 * FIGURE);
    let x = |ratio: f64| LABELS + FIGURE + ((ratio.ln() - low) / (high - low) * room) as i32;
    let (even, end) = (x(1.0), TOP + ROW * bars.len() as i32);

    let size = (WIDTH as u32, (end + BOTTOM) as u32);
    let area = SVGBackend::new(path, size).into_drawing_area();
    area.fill(&WHITE)?;
    let write = |text: &str, at, size: i32, anchor, colour: &RGBColor| {
        let font = ("sans-serif", size).into_font().color(colour);
        area.draw_text(text, &font.pos(Pos::new(anchor, VPos::Center)), at)
    };
    let [win, loss, ..] = COLOURS;
    write(title, (WIDTH / 2, 20), 21, HPos::Center, &BLACK)?;
    write("koel is slower", (even - 8, TOP - 14), 16, HPos::Right, &loss)?;
    write("koel is faster", (even + 8, TOP - 14), 16, HPos::Left, &win)?;
    for (row, (label, ratio)) in (0..).zip(&bars) {
        let (y, tip) = (TOP + ROW * row + ROW / 2, x(*ratio));
        let (colour, gap, anchor) =
            if *ratio < 1.0 { (loss, -6, HPos::Right) } else { (win, 6, HPos::Left) };
        area.draw(&Rectangle::new(
            [(even.min(tip), y - 8), (even.max(tip), y + 8)],
            colour.filled(),
        ))?;
        write(label, (LABELS, y), 16, HPos::Right, &BLACK)?;
        write(&format!("{ratio:.2}×"), (tip + gap, y), 16, anchor, &BLACK)?;
    }
    area.draw(&PathElement::new([(even, TOP - 22), (even, end + 4)], BLACK))?;
    let footer = format!(
        "Times as fast, each map with its default hasher. Geometric mean: {:.2}×",
        geometric_mean(ratios)
    );
    write(&footer, (WIDTH / 2, end + 24), 16, HPos::Center, &BLACK)?;
    Ok(area.present()?)
}
