//! The lines and words of a text that is at hand as a string.

/// The words of a header line, which may have passed through a spreadsheet.
pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || ",;\"\x1a".contains(c)).filter(|word| !word.is_empty())
}

/// The lines of a text without their comments. CR LF is one line end.
pub(super) fn uncommented_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.lines().flat_map(|line| line.split('\r')).filter_map(|line| line.split(['#', '%', '`']).next())
}

/// The same without those that have no words.
pub(super) fn filled_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    uncommented_lines(text).filter(|line| words(line).next().is_some())
}

/// The words of a comment, without its marks.
pub(super) fn comment_words(comment: &str) -> impl Iterator<Item = &str> {
    comment.split(['#', '%']).flat_map(words)
}
