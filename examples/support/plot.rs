//! Charts in a grid of panels, written as SVG.
#![allow(dead_code, reason = "no example uses all of it")]

use std::ops::Range;
use std::path::Path;

use plotters::coord::Shift;
use plotters::prelude::*;

type Result = std::result::Result<(), Box<dyn std::error::Error>>;

/// Okabe and Ito's colours, which stay apart under colour blindness.
pub(crate) const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

#[derive(Clone, Copy)]
pub(crate) enum Axis {
    Linear(&'static str),
    /// Logarithmic, with ticks at powers of two.
    Log2(&'static str),
    Log10(&'static str),
}

impl Axis {
    fn title(self) -> &'static str {
        let (Self::Linear(title) | Self::Log2(title) | Self::Log10(title)) = self;
        title
    }

    fn position(self, value: f64) -> f64 {
        match self {
            Self::Linear(_) => value,
            Self::Log2(_) => value.log2(),
            Self::Log10(_) => value.log10(),
        }
    }

    fn tick(self, position: f64) -> String {
        match self {
            Self::Linear(_) => format!("{}", (position * 1e6).round() / 1e6),
            _ if (position - position.round()).abs() > 1e-6 => String::new(),
            Self::Log2(_) if position > 10.5 => format!("2^{position:.0}"),
            Self::Log2(_) => format!("{:.0}", position.exp2()),
            Self::Log10(_) => {
                format!("{:.*}", (-position).max(0.0) as usize, 10_f64.powf(position))
            }
        }
    }
}

pub(crate) struct Panel {
    title: String,
    axes: (Axis, Axis),
    lines: Vec<(String, Vec<(f64, f64)>)>,
    dots: bool,
    level: Option<f64>,
}

impl Panel {
    pub(crate) fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), axes: (x, y), lines: Vec::new(), dots: false, level: None }
    }

    /// Marks the points, on an x axis that starts at 0.
    pub(crate) fn dots(self) -> Self {
        Self { dots: true, ..self }
    }

    /// Draws a black line across the panel at `y`.
    pub(crate) fn level(self, y: f64) -> Self {
        Self { level: Some(y), ..self }
    }

    /// Adds a point to the line called `name`, unless a logarithmic axis has no place for it.
    pub(crate) fn add(&mut self, name: &str, x: f64, y: f64) {
        let point = (self.axes.0.position(x), self.axes.1.position(y));
        if !point.1.is_finite() {
            return;
        }
        match self.lines.iter_mut().find(|(known, _)| known == name) {
            Some((_, points)) => points.push(point),
            None => self.lines.push((name.to_owned(), vec![point])),
        }
    }

    fn extent(&self, coordinate: fn(&(f64, f64)) -> f64) -> Range<f64> {
        let values = self.lines.iter().flat_map(|(_, points)| points).map(coordinate);
        values.clone().fold(f64::MAX, f64::min)..values.fold(f64::MIN, f64::max)
    }

    fn draw(&self, area: &DrawingArea<SVGBackend<'_>, Shift>) -> Result {
        let (x_axis, y_axis) = self.axes;
        let y = self.extent(|point| point.1);
        let bottom = if matches!(y_axis, Axis::Linear(_)) { 0.0 } else { y.start.floor() };
        // The legend sits in the room left above the lines.
        let top = y.end + (y.end - bottom) * 0.13 * self.lines.len() as f64;
        let x = self.extent(|point| point.0);
        let x = if self.dots { 0.0..x.end * 1.1 } else { x };
        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, ("sans-serif", 17))
            .margin(8)
            .margin_right(20)
            .x_label_area_size(40)
            .y_label_area_size(66)
            .build_cartesian_2d(x.clone(), bottom..top)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(RGBColor(232, 232, 232))
            .label_style(("sans-serif", 14))
            .x_labels(7)
            .y_labels(7)
            .x_desc(x_axis.title())
            .y_desc(y_axis.title())
            .x_label_formatter(&|&at| x_axis.tick(at))
            .y_label_formatter(&|&at| y_axis.tick(at))
            .draw()?;
        if let Some(y) = self.level.map(|y| y_axis.position(y)) {
            chart.draw_series(LineSeries::new([(x.start, y), (x.end, y)], BLACK))?;
        }
        for ((name, points), colour) in self.lines.iter().zip(COLOURS.iter().cycle()) {
            let style = colour.stroke_width(2);
            let line = LineSeries::new(
                points.iter().copied(),
                if self.dots { style.filled() } else { style },
            );
            chart
                .draw_series(line.point_size(if self.dots { 5 } else { 0 }))?
                .label(name)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], style));
        }
        let mut legend = chart.configure_series_labels();
        legend.position(SeriesLabelPosition::UpperLeft).margin(4).label_font(("sans-serif", 14));
        Ok(legend.background_style(WHITE.mix(0.8)).draw()?)
    }
}

/// Writes `panels` two to a row.
pub(crate) fn save(directory: &Path, name: &str, panels: &[Panel]) -> Result {
    let (rows, columns) = (panels.len().div_ceil(2), panels.len().min(2));
    let mut svg = String::new();
    {
        let size = (440 * columns as u32, 330 * rows as u32);
        let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        root.fill(&WHITE)?;
        for (panel, area) in panels.iter().zip(root.split_evenly((rows, columns))) {
            panel.draw(&area)?;
        }
        root.present()?;
    }
    let path = directory.join(format!("{name}.svg"));
    Ok(std::fs::write(&path, svg).map_err(|e| format!("cannot write {}: {e}", path.display()))?)
}
