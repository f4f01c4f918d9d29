//! Rust source as words and punctuation, with as little understanding as finding imports takes.

/// The tokens of `text`, without comments, literals and the items that only tests compile.
pub fn product_tokens(text: &str) -> Vec<&str> {
    const TEST_ONLY: [&str; 7] = ["#", "[", "cfg", "(", "test", ")", "]"];
    let all = tokens(text);
    let mut kept = Vec::new();
    let mut rest = all.as_slice();
    while let Some((&first, others)) = rest.split_first() {
        if let Some(item) = rest.strip_prefix(&TEST_ONLY) {
            rest = &item[item_length(item)..];
        } else {
            kept.push(first);
            rest = others;
        }
    }
    kept
}

/// An item ends with a semicolon or with its block, and a field at the latest with the block around it.
pub fn item_length(tokens: &[&str]) -> usize {
    let mut depth = 0;
    for (index, &token) in tokens.iter().enumerate() {
        match token {
            "{" | "(" | "[" => depth += 1,
            "}" | ")" | "]" if depth == 0 => return index,
            "}" if depth == 1 => return index + 1,
            "}" | ")" | "]" => depth -= 1,
            ";" if depth == 0 => return index + 1,
            _ => {}
        }
    }
    tokens.len()
}

pub fn is_word(token: &str) -> bool {
    token.starts_with(is_word_character)
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        if let Some(rest) = after_ignored(text) {
            text = rest;
            continue;
        }
        let length = match first {
            ':' if text.starts_with("::") => 2,
            _ if is_word_character(first) => text.find(|next| !is_word_character(next)).unwrap_or(text.len()),
            _ => first.len_utf8(),
        };
        tokens.push(&text[..length]);
        text = &text[length..];
    }
    tokens
}

/// What follows the white space, comment, string or character at the start of `text`, if one is there.
fn after_ignored(text: &str) -> Option<&str> {
    if text.starts_with(char::is_whitespace) {
        return Some(text.trim_start());
    }
    if text.starts_with("//") {
        return Some(text.split_once('\n').map_or("", |(_, rest)| rest));
    }
    if let Some(raw) = text.strip_prefix('r').or_else(|| text.strip_prefix("br")) {
        let (hashes, quoted) = raw.split_at(raw.find(|character| character != '#')?);
        return Some(quoted.strip_prefix('"')?.split_once(&format!("\"{hashes}"))?.1);
    }
    let mut characters = text.chars();
    let quote = characters.next().filter(|first| matches!(first, '"' | '\''))?;
    let is_lifetime = quote == '\'' && !text.starts_with("'\\") && text.chars().nth(2) != Some('\'');
    if is_lifetime {
        return None;
    }
    loop {
        match characters.next()? {
            '\\' => _ = characters.next(),
            character if character == quote => return Some(characters.as_str()),
            _ => {}
        }
    }
}
