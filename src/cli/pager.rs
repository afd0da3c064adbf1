//! Shows long output a screen at a time, and a replay an input at a time.

use super::keyboard::{Keyboard, Typed};
use crate::show::render::{Held, Screen};
use crate::support::host::Host;

const PAUSE: &str = "-- Enter for more, q to stop -- ";

/// Anything but Enter or `q` at a pause is meant for the prompt, and is returned.
pub fn show(
    held: &Held,
    keyboard: &mut Keyboard,
    screen: &mut Screen,
) -> anyhow::Result<Option<Typed>> {
    // One row is kept for the command above the page, and one for the pause below it.
    let room = keyboard
        .host
        .terminal()
        .height
        .unwrap_or(usize::MAX)
        .saturating_sub(2)
        .max(4);
    let together = if held.is_one_at_a_time { 1 } else { usize::MAX };
    let all = held
        .sections
        .chunks(together)
        .flat_map(|sections| pages(sections, room));
    for (number, page) in all.filter(|page| !page.trim().is_empty()).enumerate() {
        if number > 0 {
            match keyboard.read(PAUSE)? {
                Typed::Text(text) if text.trim().is_empty() => keyboard.erase_last_line(),
                Typed::Text(text) if text.trim().eq_ignore_ascii_case("q") => break,
                typed => return Ok(Some(typed)),
            }
        }
        screen.stream.send(&page);
        screen.stream.flush();
    }
    Ok(None)
}

/// Pages of at most `room` lines. Only a section that is longer than that is split.
fn pages(sections: &[String], room: usize) -> Vec<String> {
    let mut pages: Vec<Vec<&str>> = Vec::new();
    for section in sections {
        let lines: Vec<_> = section.split_inclusive('\n').collect();
        let is_kept_whole = lines.len() <= room;
        if is_kept_whole
            && pages
                .last()
                .is_some_and(|page| page.len() + lines.len() > room)
        {
            pages.push(Vec::new());
        }
        for line in lines {
            match pages.last_mut() {
                Some(page) if page.len() < room => page.push(line),
                _ => pages.push(vec![line]),
            }
        }
    }
    pages.iter().map(|page| page.concat()).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_page_ends_between_sections_where_it_can() {
        let sections = ["a\nb\n", "c\nd\n", "e\nf\ng\nh\n"].map(String::from);
        assert_eq!(
            super::pages(&sections, 3),
            ["a\nb\n", "c\nd\ne\n", "f\ng\nh\n"]
        );
    }
}
