//! Markdown tables.

/// The columns are separated by ` | `.
pub fn heading(title: &str, columns: &str) {
    println!("\n{title}\n\n| {columns} |\n{}|", "|---".repeat(columns.split('|').count()));
}

pub fn cells<T>(items: &[T], cell: impl FnMut(&T) -> String) -> String {
    items.iter().map(cell).collect::<Vec<_>>().join(" | ")
}
