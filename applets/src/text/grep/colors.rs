//! The colors of the parts of the output, as `GREP_COLORS` sets them.

use crate::Environment;
use crate::context::{Context, Result};
use text::{Text, append, bytes};

#[derive(Clone, Copy)]
pub enum Part {
    SelectedMatch,
    ContextMatch,
    SelectedLine,
    ContextLine,
    Name,
    Number,
    Offset,
    Separator,
}

/// For each part, its key and its default.
const PARTS: [(&str, &str); 8] =
    [("ms", "01;31"), ("mc", "01;31"), ("sl", ""), ("cx", ""), ("fn", "35"), ("ln", "32"), ("bn", "32"), ("se", "36")];

/// The default has no colors at all.
#[derive(Default)]
pub struct Colors {
    /// For each part, the parameters of its escape sequence.
    by_part: Vec<Text>,
    /// Whether `-v` exchanges the colors of selected lines and of context.
    pub reverses: bool,
    keeps_rest_of_line: bool,
}

impl Colors {
    pub fn of(context: &mut Context) -> Result<Self> {
        let mut colors = Self { by_part: PARTS.iter().map(|part| part.1.into()).collect(), ..Self::default() };
        let is_valid = |value: &[u8]| value.iter().all(|&byte| byte.is_ascii_digit() || byte == b';');
        let mut legacy = context.exported(b"GREP_COLOR").filter(|value| !value.is_empty() && is_valid(value));
        legacy.iter().for_each(|value| colors.by_part[..2].fill(value.clone()));
        for entry in context.exported(b"GREP_COLORS").unwrap_or_default().split(|&byte| byte == b':') {
            match entry {
                b"rv" => colors.reverses = true,
                b"ne" => colors.keeps_rest_of_line = true,
                [_, _, b'=', value @ ..] if !is_valid(value) => break,
                [b'm', b't', b'=', value @ ..] => {
                    colors.by_part[..2].fill(value.into());
                    legacy = None;
                }
                [_, _, b'=', value @ ..] => {
                    if let Some(part) = PARTS.iter().position(|part| entry.starts_with(part.0.as_bytes())) {
                        colors.by_part[part] = value.into();
                    }
                }
                _ => {}
            }
        }
        if let Some(value) = legacy {
            context.warn(&bytes!(
                "warning: GREP_COLOR='",
                value,
                "' is deprecated; use GREP_COLORS='mt=",
                value,
                "'"
            ))?;
        }
        Ok(colors)
    }

    pub fn is_plain(&self) -> bool {
        self.by_part.is_empty()
    }

    #[inline]
    pub fn has(&self, part: Part) -> bool {
        self.by_part.get(part as usize).is_some_and(|color| !color.is_empty())
    }

    pub fn start(&self, output: &mut Vec<u8>, part: Part) {
        if self.has(part) {
            self.push_sequence(output, &self.by_part[part as usize]);
        }
    }

    #[inline]
    pub fn paint(&self, output: &mut Vec<u8>, part: Part, text: &[u8]) {
        if !self.has(part) {
            return output.extend_from_slice(text);
        }
        self.start(output, part);
        output.extend_from_slice(text);
        self.push_sequence(output, b"");
    }

    fn push_sequence(&self, output: &mut Vec<u8>, parameters: &[u8]) {
        append!(output, "\x1b[", parameters, if self.keeps_rest_of_line { "m" } else { "m\x1b[K" });
    }
}
