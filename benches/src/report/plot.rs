//! Tables as bars, lines and grids. Each gives `None` if the table has nothing to draw.

use super::svg::{Anchor, Canvas, LINE, MARGIN, Point, TOP, colour, widest};
use crate::results::{RowResult, TableResult};
use crate::{Figure, short_count};

const GAP: f64 = 8.0;

/// The numbers of a table that share the unit of the first.
struct Numbers<'a> {
    unit: &'a Figure,
    columns: Vec<&'a str>,
}

impl<'a> Numbers<'a> {
    fn of(table: &'a TableResult) -> Option<Self> {
        let cells = |column| {
            table
                .rows
                .iter()
                .filter_map(move |row| row.cells.get(column))
        };
        let unit = table
            .columns
            .iter()
            .flat_map(cells)
            .find(|f| f.value().is_some())?;
        let columns = (table.columns.iter())
            .filter(|&column| cells(column).any(|figure| figure.same_unit(unit)))
            .map(String::as_str)
            .collect();
        Some(Self { unit, columns })
    }

    fn get(&self, row: &RowResult, column: &str) -> Option<f64> {
        row.cells
            .get(column)
            .filter(|f| f.same_unit(self.unit))?
            .value()
    }
}

pub(super) fn bars(table: &TableResult) -> Option<String> {
    const LONGEST: f64 = 420.0;
    let numbers = Numbers::of(table)?;
    let left = 2.0 * MARGIN + widest(&numbers.columns);
    let (mut canvas, mut y) = (Canvas::default(), TOP + GAP);
    for row in &table.rows {
        let values = numbers
            .columns
            .iter()
            .filter_map(|column| numbers.get(row, column));
        let largest = values.fold(f64::MIN_POSITIVE, f64::max);
        canvas.bold((MARGIN, y), &row.label);
        for (index, &column) in numbers.columns.iter().enumerate() {
            let Some(figure) = row.cells.get(column) else {
                continue;
            };
            y += LINE;
            let value = numbers.get(row, column);
            let length = value.map_or(0.0, |value| (value / largest * LONGEST).max(1.5));
            canvas.text((left - GAP, y), Anchor::End, column);
            canvas.rectangle((left, y - 7.0), (length, 14.0), colour(index), 1.0);
            canvas.text((left + length + GAP, y), Anchor::Start, &figure.to_string());
        }
        y += LINE + GAP;
    }
    let better = if numbers.unit.more_is_better() {
        "Longer"
    } else {
        "Shorter"
    };
    let subtitle = format!("{better} is better. Each group has its own scale.");
    Some(canvas.finish((left + LONGEST + 80.0, y - LINE), &table.title, &subtitle))
}

/// A logarithmic axis.
struct Axis {
    /// The decimal logarithms of the values at its ends.
    span: (f64, f64),
    pixels: (f64, f64),
}

impl Axis {
    fn place(&self, value: f64) -> f64 {
        let share = (value.log10() - self.span.0) / (self.span.1 - self.span.0);
        self.pixels.0 + share * (self.pixels.1 - self.pixels.0)
    }
}

fn logarithmic_span(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    (values.map(|value| (value.log10(), value.log10()))).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

pub(super) fn lines(table: &TableResult) -> Option<String> {
    let (left, right, top, bottom) = (84.0, 564.0, TOP + GAP, 370.0);
    let numbers = Numbers::of(table)?;
    let series = numbers.columns.iter().map(|column| {
        let points = table
            .rows
            .iter()
            .filter_map(|row| row.x.zip(numbers.get(row, column)));
        let mut points: Vec<Point> = points.filter(|&(x, y)| x > 0.0 && y > 0.0).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
    });
    let series: Vec<_> = series.collect();
    let mut xs: Vec<f64> = series.iter().flatten().map(|point| point.0).collect();
    xs.sort_by(f64::total_cmp);
    let (low, high) = logarithmic_span(xs.iter().copied())?;
    let x_axis = Axis {
        span: (low - 0.1, high + 0.1),
        pixels: (left, right),
    };
    let (low, high) = logarithmic_span(series.iter().flatten().map(|point| point.1))?;
    let (low, high) = (low.floor(), high.floor() + 1.0);
    let y_axis = Axis {
        span: (low, high),
        pixels: (bottom, top),
    };

    let mut canvas = Canvas::default();
    for exponent in low as i32..=high as i32 {
        let value = 10f64.powi(exponent);
        let y = y_axis.place(value);
        canvas.line(&[(left, y), (right, y)], "#ddd", 1.0, false);
        canvas.text(
            (left - GAP, y),
            Anchor::End,
            &numbers.unit.with_value(value).to_string(),
        );
    }
    let mut free_from = 0.0;
    for value in xs {
        let label = if value.fract() == 0.0 {
            short_count(value as usize)
        } else {
            Figure::Count(value).to_string()
        };
        let (x, half) = (x_axis.place(value), widest([&label]) / 2.0);
        if x - half >= free_from {
            canvas.line(&[(x, top), (x, bottom)], "#ddd", 1.0, false);
            canvas.text((x, bottom + 14.0), Anchor::Middle, &label);
            free_from = x + half + GAP;
        }
    }
    let x_label = table.x_label.as_ref().unwrap_or(&table.heading);
    canvas.text(
        ((left + right) / 2.0, bottom + 36.0),
        Anchor::Middle,
        x_label,
    );
    for (index, (&column, points)) in numbers.columns.iter().zip(series).enumerate() {
        let is_in = |columns: &[String]| columns.iter().any(|name| name == column);
        let (width, dashed) = (
            if is_in(&table.ours) { 3.0 } else { 1.8 },
            is_in(&table.baselines),
        );
        let place = |&(x, y): &Point| (x_axis.place(x), y_axis.place(y));
        let points: Vec<Point> = points.iter().map(place).collect();
        canvas.line(&points, colour(index), width, dashed);
        for &point in &points {
            canvas.dot(point, colour(index));
        }
        let y = top + GAP + index as f64 * LINE;
        canvas.line(
            &[(right + 16.0, y), (right + 42.0, y)],
            colour(index),
            width,
            dashed,
        );
        canvas.text((right + 50.0, y), Anchor::Start, column);
    }
    let better = if numbers.unit.more_is_better() {
        "Higher"
    } else {
        "Lower"
    };
    let subtitle = format!("{better} is better. Both axes are logarithmic.");
    let size = (right + 50.0 + widest(&numbers.columns), bottom + 36.0);
    Some(canvas.finish(size, &table.title, &subtitle))
}

pub(super) fn grid(table: &TableResult) -> Option<String> {
    const HEIGHT: f64 = 44.0;
    let mut cells = Vec::new();
    for (i, row) in table.rows.iter().enumerate() {
        for (j, column) in table.columns.iter().enumerate() {
            if let Some(Figure::Text(text)) = row.cells.get(column) {
                let (name, note) = text.split_once(" (").unwrap_or((text, ""));
                cells.push((i, j, name, note.strip_suffix(')').unwrap_or(note)));
            }
        }
    }
    let mut names: Vec<&str> = cells.iter().map(|cell| cell.2).collect();
    names.sort_unstable();
    names.dedup();
    names.first()?;
    let notes = cells.iter().map(|cell| cell.3);
    let width = widest(&names)
        .max(widest(notes))
        .max(widest(&table.columns))
        + 2.0 * GAP;
    let left = MARGIN + widest(table.rows.iter().map(|row| &row.label)) + GAP;
    let corner = |i: usize, j: usize| (left + j as f64 * width, TOP + LINE + i as f64 * HEIGHT);

    let mut canvas = Canvas::default();
    for (j, column) in table.columns.iter().enumerate() {
        canvas.text(
            (corner(0, j).0 + width / 2.0, TOP + 6.0),
            Anchor::Middle,
            column,
        );
    }
    for (i, row) in table.rows.iter().enumerate() {
        canvas.text(
            (left - GAP, corner(i, 0).1 + HEIGHT / 2.0),
            Anchor::End,
            &row.label,
        );
    }
    for (i, j, name, note) in cells {
        let (x, y) = corner(i, j);
        let fill = colour(names.partition_point(|&other| other < name));
        canvas.rectangle((x + 1.0, y + 1.0), (width - 2.0, HEIGHT - 2.0), fill, 0.4);
        let (x, y) = (x + width / 2.0, y + HEIGHT / 2.0);
        if note.is_empty() {
            canvas.text((x, y), Anchor::Middle, name);
        } else {
            canvas.text((x, y - GAP), Anchor::Middle, name);
            canvas.text((x, y + GAP), Anchor::Middle, note);
        }
    }
    let subtitle = match &table.x_label {
        Some(label) => format!("Rows: {}. Columns: {label}.", table.heading),
        None => String::new(),
    };
    Some(canvas.finish(
        corner(table.rows.len(), table.columns.len()),
        &table.title,
        &subtitle,
    ))
}
