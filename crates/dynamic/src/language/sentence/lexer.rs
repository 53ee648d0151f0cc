//! The tokens of a sentence.

use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A keyword or an operator, in its main spelling.
    Fixed(&'static str),
    Name(&'a str),
    Number(usize),
    Quoted(char),
    End,
}

const KEYWORDS: &[&str] = &[
    "exists", "forall", "not", "and", "or", "true", "false", "first", "last",
];

/// Spellings and what they stand for. None is a prefix of a later one.
#[rustfmt::skip]
const OPERATORS: &[(&str, &str)] = &[
    ("<->", "<->"), ("->", "->"), ("<=", "<="), (">=", ">="), ("!=", "!="), ("<", "<"), (">", ">"),
    ("=", "="), ("(", "("), (")", ")"), (",", ","), (".", "."), ("+", "+"), ("-", "-"),
    ("!", "not"), ("&", "and"), ("|", "or"), ("∃", "exists"), ("∀", "forall"), ("¬", "not"),
    ("∧", "and"), ("∨", "or"), ("→", "->"), ("↔", "<->"), ("≤", "<="), ("≥", ">="), ("≠", "!="),
];

pub(super) fn syntax_error(offset: usize, message: String) -> Error {
    Error::Syntax { offset, message }
}

/// A token and its place in the source.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    source: &'a str,
    pub(super) token: Token<'a>,
    pub(super) offset: usize,
    end: usize,
}

impl<'a> Cursor<'a> {
    /// The first token at or after `from`.
    pub(super) fn at(source: &'a str, from: usize) -> Result<Self> {
        let rest = source[from..].trim_start();
        let offset = source.len() - rest.len();
        let (token, len) = first_token(rest).map_err(|message| syntax_error(offset, message))?;
        Ok(Self {
            source,
            token,
            offset,
            end: offset + len,
        })
    }

    pub(super) fn next(&self) -> Result<Self> {
        Self::at(self.source, self.end)
    }

    /// The error for finding this token in place of `expected`.
    pub(super) fn unexpected(&self, expected: &str) -> Error {
        let message = match self.token {
            Token::End => format!("expected {expected}, but the sentence ends"),
            _ => format!(
                "expected {expected}, found `{}`",
                &self.source[self.offset..self.end]
            ),
        };
        syntax_error(self.offset, message)
    }
}

/// The token that `rest` starts with and its length, or what is wrong.
fn first_token(rest: &str) -> Result<(Token<'_>, usize), String> {
    let mut characters = rest.chars();
    let Some(first) = characters.next() else {
        return Ok((Token::End, 0));
    };
    let span =
        |belongs: fn(char) -> bool| &rest[..rest.find(|c| !belongs(c)).unwrap_or(rest.len())];
    if first.is_ascii_digit() {
        let digits = span(|c| c.is_ascii_digit());
        let number = digits
            .parse()
            .map_err(|_| format!("{digits} is above {}", usize::MAX))?;
        Ok((Token::Number(number), digits.len()))
    } else if first.is_ascii_alphabetic() || first == '_' {
        let name = span(|c| c.is_ascii_alphanumeric() || c == '_');
        let keyword = KEYWORDS.iter().find(|&&keyword| keyword == name);
        Ok((
            keyword.map_or(Token::Name(name), |keyword| Token::Fixed(keyword)),
            name.len(),
        ))
    } else if first == '\'' {
        match (characters.next(), characters.next()) {
            (Some(quoted), Some('\'')) => Ok((Token::Quoted(quoted), quoted.len_utf8() + 2)),
            _ => Err("expected one character between single quotes".to_owned()),
        }
    } else {
        let operator = OPERATORS
            .iter()
            .find(|(spelling, _)| rest.starts_with(spelling));
        let (spelling, meaning) =
            operator.ok_or_else(|| format!("unexpected character {first:?}"))?;
        Ok((Token::Fixed(meaning), spelling.len()))
    }
}
