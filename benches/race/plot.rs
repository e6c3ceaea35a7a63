//! Cactus plots in SVG: how many runs each contestant finishes within a given time.

use quick_xml::escape::escape;

const LEFT: f64 = 70.0;
const TOP: f64 = 40.0;
const WIDTH: f64 = 600.0;
const HEIGHT: f64 = 400.0;
const LEGEND_ROW: f64 = 18.0;
/// The shortest time on the axis.
const FLOOR: f64 = 0.001;
/// Okabe and Ito's palette, which most colour-blind readers can tell apart.
const COLOURS: [&str; 7] =
    ["#000000", "#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const DASHES: [&str; 4] = ["none", "6 3", "2 2", "8 3 2 3"];

/// The number of runs across, and seconds upward on a logarithmic scale.
struct Axes {
    runs: usize,
    /// The powers of ten at the bottom and the top.
    low: i32,
    high: i32,
}

impl Axes {
    fn around(curves: &[(&str, Vec<f64>)]) -> Axes {
        let powers = || curves.iter().flat_map(|(_, times)| times).map(|t| t.max(FLOOR).log10());
        let low = powers().fold(0.0, f64::min).floor() as i32;
        let high = (powers().fold(0.0, f64::max).ceil() as i32).max(low + 1);
        Axes { runs: curves.iter().map(|(_, times)| times.len()).fold(1, usize::max), low, high }
    }

    fn x(&self, runs: usize) -> f64 {
        LEFT + WIDTH * runs as f64 / self.runs as f64
    }

    fn y(&self, seconds: f64) -> f64 {
        let above_low = seconds.max(FLOOR).log10() - f64::from(self.low);
        TOP + HEIGHT * (1.0 - above_low / f64::from(self.high - self.low))
    }

    fn grid(&self) -> String {
        let (right, bottom, faint) = (LEFT + WIDTH, TOP + HEIGHT, "stroke='#ddd'");
        let mut svg = String::new();
        for seconds in (self.low..=self.high).map(|power| 10_f64.powi(power)) {
            let y = self.y(seconds);
            svg += &line(&[(LEFT, y), (right, y)], faint);
            svg += &text(LEFT - 8.0, y + 4.0, "end", &format!("{seconds} s"));
        }
        for runs in (0..=self.runs).step_by(self.runs.div_ceil(10)) {
            let x = self.x(runs);
            svg += &line(&[(x, TOP), (x, bottom)], faint);
            svg += &text(x, bottom + 18.0, "middle", &runs.to_string());
        }
        svg + &text(LEFT + WIDTH / 2.0, bottom + 40.0, "middle", "runs finished")
    }
}

/// The plot of `curves`: each a name, and the times of the runs that it finished.
pub fn cactus(title: &str, curves: Vec<(&str, Vec<f64>)>) -> String {
    let axes = Axes::around(&curves);
    let legend = LEFT + WIDTH + 20.0;
    let width = legend + 240.0;
    let height = TOP + HEIGHT.max(LEGEND_ROW * curves.len() as f64) + 55.0;
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' \
         font-family='sans-serif' font-size='13'>\n<rect width='100%' height='100%' fill='white'/>\n"
    );
    svg += &text(LEFT + WIDTH / 2.0, TOP - 16.0, "middle", title);
    svg += &axes.grid();
    for (index, (name, mut times)) in curves.into_iter().enumerate() {
        let colour = COLOURS[index % COLOURS.len()];
        let dashes = DASHES[index / COLOURS.len() % DASHES.len()];
        let style = format!("stroke='{colour}' stroke-width='2' stroke-dasharray='{dashes}'");
        times.sort_by(f64::total_cmp);
        let points: Vec<_> = times.iter().zip(1..).map(|(&t, n)| (axes.x(n), axes.y(t))).collect();
        svg += &line(&points, &style);
        for (x, y) in points {
            svg += &format!("<circle cx='{x:.1}' cy='{y:.1}' r='2' fill='{colour}'/>\n");
        }
        let y = TOP + LEGEND_ROW * index as f64;
        svg += &line(&[(legend, y), (legend + 28.0, y)], &style);
        svg += &text(legend + 36.0, y + 4.0, "start", name);
    }
    svg + "</svg>\n"
}

fn line(points: &[(f64, f64)], style: &str) -> String {
    let points: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    format!("<polyline points='{}' fill='none' {style}/>\n", points.join(" "))
}

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    format!("<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}'>{}</text>\n", escape(content))
}
