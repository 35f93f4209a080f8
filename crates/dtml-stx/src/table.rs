//! Tables, drawn with `|` between cells, `|---|` between rows and `|===|` under a row of headers.

use alloc::{string::String, vec::Vec};

use crate::block::{self, indentation};
use crate::html::Html;
use crate::inline;

/// No cell's HTML is shorter than this.
const SHORTEST_CELL: usize = 40;

/// The lines between two bars, from one rule to the next.
#[derive(Default)]
struct Cell {
    text: String,
    /// The positions of the bars on its first line, in characters.
    left: usize,
    right: usize,
}

/// A table starts with a rule, and all its lines start with a bar.
pub(crate) fn is_table(paragraph: &str) -> bool {
    rule(paragraph) == Some("td")
        && paragraph.lines().all(|line| line.trim_start().starts_with('|'))
}

/// For a rule, the element of the cells above it.
fn rule(line: &str) -> Option<&'static str> {
    let strokes = line.trim_start().strip_prefix('|')?.as_bytes();
    let (stroke, element) = if strokes.starts_with(b"=") { (b'=', "th") } else { (b'-', "td") };
    let length = strokes.iter().take_while(|byte| **byte == stroke).count();
    (length > 0 && strokes.get(length) == Some(&b'|')).then_some(element)
}

pub(crate) fn render(html: &mut Html, paragraph: &str, heading: usize) {
    // A cell takes far more memory than its bar, so a row that cannot fit is refused unread.
    let bars = |line: &str| line.bytes().filter(|byte| *byte == b'|').count();
    let widest = paragraph.lines().filter(|line| rule(line).is_none()).map(bars).max();
    if !html.expect(widest.unwrap_or(0).saturating_mul(SHORTEST_CELL)) {
        return;
    }
    let columns = count_columns(paragraph);
    let mut row = Vec::new();
    html.raw("<table border=\"1\" cellpadding=\"2\">\n");
    // One more rule ends a last row that lacks its own.
    for line in paragraph.lines().chain(["|-|"]) {
        let Some(element) = rule(line) else {
            add_line(&mut row, line);
            continue;
        };
        if !row.is_empty() {
            html.raw("<tr>\n");
            for cell in core::mem::take(&mut row) {
                render_cell(html, element, &cell, &columns, heading);
            }
            html.raw("</tr>\n");
        }
    }
    html.raw("</table>\n");
}

/// For each position in a line, how many edges of columns the table has up to and including it.
fn count_columns(paragraph: &str) -> Vec<usize> {
    let mut columns = alloc::vec![0; paragraph.lines().map(str::len).max().unwrap_or(0) + 1];
    for line in paragraph.lines().filter(|line| rule(line).is_none()) {
        each_cell(line, &mut |_, left, right| (columns[left], columns[right]) = (1, 1));
    }
    let mut edges = 0;
    for column in &mut columns {
        edges += *column;
        *column = edges;
    }
    columns
}

/// Visits the text of each cell on a line, with the positions of the bars around it.
fn each_cell(line: &str, visit: &mut dyn FnMut(&str, usize, usize)) {
    let mut left = indentation(line);
    for text in line.trim().split_terminator('|').skip(1) {
        let right = left + 1 + text.chars().count();
        visit(text, left, right);
        left = right;
    }
}

fn add_line(row: &mut Vec<Cell>, line: &str) {
    let mut index = 0;
    each_cell(line, &mut |text, left, right| {
        if index == row.len() {
            row.push(Cell { left, right, ..Cell::default() });
        }
        row[index].text.push_str(text);
        row[index].text.push('\n');
        index += 1;
    });
}

fn render_cell(html: &mut Html, element: &str, cell: &Cell, columns: &[usize], heading: usize) {
    html.tag("<", element, " colspan=\"");
    html.number(columns[cell.right] - columns[cell.left]);
    html.tag("\" align=\"", horizontal(&cell.text), "\"");
    html.tag(" valign=\"", vertical(&cell.text), "\">");
    // Zope puts a space in place of every bar but the first.
    let margin = if columns[cell.left] > 1 { " " } else { "" };
    let mut text = String::new();
    for line in cell.text.split_inclusive('\n') {
        text.push_str(margin);
        text.push_str(line);
    }
    if is_figure(text.trim()) {
        inline::element(html, "p", text.trim_end_matches('\n'));
    } else {
        block::render(html, &text, heading);
    }
    html.tag("</", element, ">\n");
}

/// A number or a dash on its own is a value, though it looks like the start of a list item.
fn is_figure(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit() || b".,-+%*".contains(&byte))
}

/// Text is centred by two spaces on both sides, and set right by touching only the right bar.
fn horizontal(text: &str) -> &'static str {
    let mut lines = text.lines().filter(|line| !is_blank(line));
    let Some(first) = lines.next() else { return "left" };
    let last = lines.next_back().unwrap_or(first);
    match (indentation(first), last.len() - last.trim_end().len()) {
        (1.., 0) => "right",
        (2.., 2..) => "center",
        _ => "left",
    }
}

fn vertical(text: &str) -> &'static str {
    match (
        text.lines().next().is_some_and(is_blank),
        text.lines().next_back().is_some_and(is_blank),
    ) {
        (true, false) => "bottom",
        (false, true) => "top",
        _ => "middle",
    }
}

fn is_blank(line: &str) -> bool {
    line.trim_start().is_empty()
}
