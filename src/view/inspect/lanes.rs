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

    fn extent(&self) -> (usize, usize) {
        (self.ends().min().unwrap_or(0), self.ends().max().unwrap_or(0))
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
            lane.iter().all(|other| other.extent().1 < top || bottom < other.extent().0)
        };
        match lanes.iter().position(is_free) {
            Some(lane) => lanes[lane].push(bundle),
            None if lanes.len() < most => lanes.push(vec![bundle]),
            None => {}
        }
    }
    let line = |row: usize| {
        let passing = |lane: &Vec<Bundle>| {
            lane.iter()
                .map(|bundle| (bundle.extent(), bundle.ends().any(|end| end == row)))
                .find(|((top, bottom), _)| (*top..=*bottom).contains(&row))
        };
        let cells: Vec<_> = lanes.iter().map(passing).collect();
        let reach = cells
            .iter()
            .rposition(|cell| cell.is_some_and(|cell| cell.1))
            .map_or(0, |last| last + 1);
        let cell = |(lane, cell): (usize, &Option<((usize, usize), bool)>)| {
            let lead = if lane < reach { '─' } else { ' ' };
            [
                lead,
                match *cell {
                    Some(((top, _), true)) if top == row => '┐',
                    Some(((_, bottom), true)) if bottom == row => '┘',
                    Some((_, true)) => '┤',
                    Some(_) => '│',
                    None => lead,
                },
            ]
        };
        cells.iter().enumerate().flat_map(cell).collect()
    };
    (0..rows).map(line).collect()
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
