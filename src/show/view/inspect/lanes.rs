//! Arrows between the rows of a drawing, routed in lanes beside it.

/// The arrows that share one target, as rows.
pub struct Bundle {
    pub target: usize,
    pub sources: Vec<usize>,
}

impl Bundle {
    fn ends(&self) -> impl Iterator<Item = usize> + Clone {
        self.sources.iter().copied().chain([self.target])
    }

    /// Its piece of line in `row`, if it passes there.
    fn at(&self, row: usize) -> Option<char> {
        match self.extent() {
            (top, bottom) if !(top..=bottom).contains(&row) => None,
            (top, _) if top == row => Some('┐'),
            (_, bottom) if bottom == row => Some('┘'),
            _ if self.ends().any(|end| end == row) => Some('┤'),
            _ => Some('│'),
        }
    }

    fn extent(&self) -> (usize, usize) {
        (
            self.ends().min().unwrap_or(0),
            self.ends().max().unwrap_or(0),
        )
    }
}

/// The lines for each of `rows` rows, to the right of the drawing. Short arrows run nearest to it.
/// Those that would need more than `most` lanes are left out.
pub fn route(mut bundles: Vec<Bundle>, rows: usize, most: usize) -> Vec<String> {
    bundles.sort_by_key(|bundle| (bundle.extent().1 - bundle.extent().0, bundle.target));
    let mut lanes: Vec<Vec<Bundle>> = Vec::new();
    for bundle in bundles {
        let (top, bottom) = bundle.extent();
        let is_free = |lane: &Vec<Bundle>| {
            lane.iter()
                .all(|other| other.extent().1 < top || bottom < other.extent().0)
        };
        match lanes.iter().position(is_free) {
            Some(lane) => lanes[lane].push(bundle),
            None if lanes.len() < most => lanes.push(vec![bundle]),
            None => {}
        }
    }
    (0..rows).map(|row| line(&lanes, row)).collect()
}

fn line(lanes: &[Vec<Bundle>], row: usize) -> String {
    let cell = |lane: &Vec<Bundle>| lane.iter().find_map(|bundle| bundle.at(row));
    let cells: Vec<_> = lanes.iter().map(cell).collect();
    let turns = |cell: &Option<char>| cell.is_some_and(|cell| cell != '│');
    let reach = cells.iter().rposition(turns).map_or(0, |last| last + 1);
    let leads = (0..).map(|lane| if lane < reach { '─' } else { ' ' });
    leads
        .zip(cells)
        .flat_map(|(lead, cell)| [lead, cell.unwrap_or(lead)])
        .collect()
}

/// The same line for the left of the drawing.
pub fn mirrored(line: &str) -> String {
    let turn = |c| match c {
        '┐' => '┌',
        '┘' => '└',
        '┤' => '├',
        other => other,
    };
    line.chars().rev().map(turn).collect()
}
