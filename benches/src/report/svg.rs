//! The few shapes that the plots are made of.

/// The height of a line of text.
pub(super) const LINE: f64 = 18.0;
pub(super) const MARGIN: f64 = 16.0;
/// Where the space under the title and subtitle begins.
pub(super) const TOP: f64 = 62.0;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, and four of Paul Tol's.
const COLOURS: [&str; 11] = [
    "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#777777", "#332288",
    "#999933", "#882255", "#44aa99",
];

pub(super) fn colour(index: usize) -> &'static str {
    COLOURS[index % COLOURS.len()]
}

/// A generous estimate of the width of the widest text.
pub(super) fn widest(texts: impl IntoIterator<Item: AsRef<str>>) -> f64 {
    let lengths = texts.into_iter().map(|text| text.as_ref().chars().count());
    lengths.max().unwrap_or(0) as f64 * 7.4
}

pub(super) type Point = (f64, f64);

/// Which part of a text lies at its point.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Default)]
pub(super) struct Canvas(String);

impl Canvas {
    /// Writes `text`, centred vertically on the point.
    pub(super) fn text(&mut self, at: Point, anchor: Anchor, text: &str) {
        let style = match anchor {
            Anchor::Start => "",
            Anchor::Middle => r#" text-anchor="middle""#,
            Anchor::End => r#" text-anchor="end""#,
        };
        self.styled_text(at, style, text);
    }

    pub(super) fn bold(&mut self, at: Point, text: &str) {
        self.styled_text(at, r#" font-weight="bold""#, text);
    }

    fn styled_text(&mut self, (x, y): Point, style: &str, text: &str) {
        let (text, y) = (text.replace('&', "&amp;").replace('<', "&lt;"), y + 4.0);
        self.0 += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\"{style}>{text}</text>\n");
    }

    pub(super) fn rectangle(&mut self, (x, y): Point, size: Point, colour: &str, opacity: f64) {
        let (width, height) = size;
        self.0 += &format!(
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" \
             fill=\"{colour}\" fill-opacity=\"{opacity}\"/>\n"
        );
    }

    pub(super) fn dot(&mut self, (x, y): Point, colour: &str) {
        self.0 += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3.5\" fill=\"{colour}\"/>\n");
    }

    pub(super) fn line(&mut self, points: &[Point], colour: &str, width: f64, dashed: bool) {
        let points: Vec<_> = points
            .iter()
            .map(|(x, y)| format!("{x:.1},{y:.1}"))
            .collect();
        let dashes = if dashed {
            r#" stroke-dasharray="6 4""#
        } else {
            ""
        };
        self.0 += &format!(
            "<polyline points=\"{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"{dashes}/>\n",
            points.join(" ")
        );
    }

    /// The document, on a white ground so that it also reads on a dark page.
    pub(super) fn finish(mut self, (width, height): Point, title: &str, subtitle: &str) -> String {
        let title = title.replace('`', "");
        let width = width.max(widest([&title]) * 1.2).max(widest([subtitle])) + MARGIN;
        let height = height + MARGIN;
        self.styled_text(
            (MARGIN, 22.0),
            r#" font-size="15" font-weight="bold""#,
            &title,
        );
        self.styled_text((MARGIN, 42.0), r##" fill="#666""##, subtitle);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"Helvetica, Arial, sans-serif\" \
             font-size=\"13\" fill=\"#222\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            self.0
        )
    }
}
