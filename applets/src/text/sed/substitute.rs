//! The command `s`.

use super::parse::{Parser, RegexFlags};
use super::replacement::Replacement;
use super::script::Regex;
use super::source::{Delimited, Parsed};
use crate::context::{self, Context};
use pattern::{Groups, Matcher};
use text::{bytes, utf8};

#[derive(Default)]
pub struct Substitution {
    pub regex: Regex,
    replacement: Replacement,
    /// Which match is the first to be replaced, counting from 1.
    occurrence: Option<u64>,
    is_global: bool,
    /// What to do with the pattern space after a replacement, in this order.
    pub prints_command: bool,
    pub executes: bool,
    pub prints: bool,
    pub written_file: Option<usize>,
}

impl Parser<'_> {
    pub(super) fn substitution(&mut self) -> Parsed<Box<Substitution>> {
        const UNTERMINATED: &str = "unterminated `s' command";
        let (source, is_posix) = (&mut self.source, self.settings.is_posix);
        let delimiter = source.delimiter(UNTERMINATED)?;
        let regex = source.delimited(delimiter, Delimited::Regex, UNTERMINATED)?;
        let replacement = source.delimited(delimiter, Delimited::Replacement, UNTERMINATED)?;
        let mut substitution = Box::<Substitution>::default();
        substitution.replacement = Replacement::parse(&replacement, source, is_posix)?;
        let flags = self.substitution_flags(&mut substitution)?;
        substitution.regex = self.regex(regex, flags)?;
        let group = substitution.replacement.last_group;
        if !is_posix && substitution.regex.as_ref().is_some_and(|matcher| group > matcher.groups()) {
            return Err(self.source.fault(bytes!("invalid reference \\", group, " on `s' command's RHS")));
        }
        Ok(substitution)
    }

    fn substitution_flags(&mut self, substitution: &mut Substitution) -> Parsed<RegexFlags> {
        let (mut flags, has_extensions) = (RegexFlags::default(), !self.settings.is_posix);
        while !self.source.ends_command() {
            if let Some(number) = self.source.number() {
                match substitution.occurrence.replace(number) {
                    Some(_) => return Err(self.source.fault("multiple number options to `s' command")),
                    None if number == 0 => {
                        return Err(self.source.fault("number option to `s' command may not be zero"));
                    }
                    None => continue,
                }
            }
            match self.source.take() {
                Some(b'g') if substitution.is_global => {
                    return Err(self.source.fault("multiple `g' options to `s' command"));
                }
                Some(b'g') => substitution.is_global = true,
                Some(b'p') if substitution.prints => {
                    return Err(self.source.fault("multiple `p' options to `s' command"));
                }
                Some(b'p') => substitution.prints = true,
                Some(flag @ (b'i' | b'I' | b'm' | b'M')) if has_extensions => flags.add(flag),
                Some(b'e') if has_extensions => {
                    self.check_sandbox()?;
                    substitution.prints_command |= std::mem::take(&mut substitution.prints);
                    substitution.executes = true;
                }
                Some(b'w') => {
                    substitution.written_file = Some(self.written_file()?);
                    break;
                }
                Some(b'\r') if self.source.peek() == Some(b'\n') => {}
                _ => return Err(self.source.fault("unknown option to `s'")),
            }
        }
        Ok(flags)
    }
}

/// The working memory of substitutions.
#[derive(Default)]
pub struct Scratch {
    text: Vec<u8>,
    groups: Groups,
}

impl Substitution {
    /// Changes the text, and tells whether anything was replaced.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn apply(
        &self,
        context: &mut Context,
        matcher: &Matcher,
        text: &mut Vec<u8>,
        scratch: &mut Scratch,
    ) -> context::Result<bool> {
        let constant = self.replacement.constant();
        if self.is_global
            && self.occurrence.is_none()
            && let (Some(&[old]), Some(&[new])) = (matcher.literal(), constant)
        {
            return Ok(replace_bytes(text, old, new));
        }
        let Scratch { text: output, groups } = scratch;
        output.clear();
        let mut to_skip = self.occurrence.map_or(0, |occurrence| occurrence - 1);
        // Where to search, where the last match ended, and how much has been dealt with if anything is replaced.
        let (mut from, mut last_end, mut done) = (0, None, None);
        loop {
            let found = if self.replacement.last_group > 0 {
                matcher.captures(text, from, groups)
            } else {
                matcher.find(text, from)
            };
            let Some(found) = found else { break };
            // An empty match that touches the last one does not count.
            let counts = last_end.replace(found.end) != Some(found.end);
            from = found.end + if found.is_empty() { utf8::first_len(&text[found.end..]).max(1) } else { 0 };
            if counts && to_skip > 0 {
                to_skip -= 1;
            } else if counts {
                output.extend_from_slice(&text[done.replace(found.end).unwrap_or(0)..found.start]);
                match constant {
                    Some(constant) => output.extend_from_slice(constant),
                    None => self.replacement.expand(output, text, found, groups),
                }
                if !self.is_global {
                    break;
                }
                context.checkpoint()?;
            }
        }
        let Some(done) = done else { return Ok(false) };
        output.extend_from_slice(&text[done..]);
        std::mem::swap(text, output);
        Ok(true)
    }
}

/// Tells whether there were any.
#[cfg_attr(limpet_static, optimize(speed))]
fn replace_bytes(text: &mut [u8], old: u8, new: u8) -> bool {
    const ONES: u64 = u64::MAX / 0xff;
    const LOW_BITS: u64 = ONES * 0x7f;
    let Some(first) = memchr::memchr(old, text) else { return false };
    let (words, tail) = text[first..].as_chunks_mut();
    for bytes in words {
        let word = u64::from_ne_bytes(*bytes);
        let difference = word ^ (ONES * u64::from(old));
        // A 1 in each byte in which there is no difference.
        let is_old = !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS) >> 7;
        *bytes = (word ^ (is_old * u64::from(old ^ new))).to_ne_bytes();
    }
    tail.iter_mut().for_each(|byte| *byte = if *byte == old { new } else { *byte });
    true
}
