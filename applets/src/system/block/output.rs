//! The formats in which `blkid` prints the tags of a device.

use super::probe::{Tags, hex};
use text::append;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Full,
    Value,
    Device,
    Export,
    Udev,
}

pub struct Printer {
    pub format: Format,
    /// Whether bytes that are not printable ASCII, and those that a reader would take amiss, are escaped.
    pub encodes: bool,
    pub has_printed: bool,
}

impl Printer {
    pub fn print(&mut self, output: &mut Vec<u8>, path: &[u8], tags: &Tags) {
        if self.format == Format::Device {
            return append!(output, path, "\n");
        }
        if tags.is_empty() {
            return;
        }
        if std::mem::replace(&mut self.has_printed, true) && matches!(self.format, Format::Export | Format::Udev) {
            output.push(b'\n');
        }
        match self.format {
            Format::Full => append!(output, path, ":"),
            Format::Export => append!(output, "DEVNAME=", path, "\n"),
            _ => {}
        }
        for (name, value) in &tags.0 {
            match self.format {
                Format::Full => append!(output, " ", name, "=\"", self.encoded(value, b"\"\\"), "\""),
                Format::Export => append!(output, name, "=", self.encoded(value, b" \\\"'$`<>"), "\n"),
                Format::Udev => print_for_udev(output, name, value),
                _ => append!(output, value, "\n"),
            }
        }
        if self.format == Format::Full {
            output.push(b'\n');
        }
    }

    /// As `cat -v` shows it, with a backslash before each special byte.
    fn encoded(&self, value: &[u8], special: &[u8]) -> Vec<u8> {
        if !self.encodes {
            return value.to_vec();
        }
        let mut encoded = Vec::new();
        for &byte in value {
            let (meta, low) = (if byte.is_ascii() { "" } else { "M-" }, byte & 0x7f);
            let (control, shown) = if low.is_ascii_control() { ("^", low ^ 0x40) } else { ("", low) };
            append!(&mut encoded, meta, control, if special.contains(&shown) { "\\" } else { "" }, shown);
        }
        encoded
    }
}

fn print_for_udev(output: &mut Vec<u8>, name: &str, value: &[u8]) {
    if name.starts_with("LABEL") || name.starts_with("UUID") {
        append!(
            output,
            "ID_FS_",
            name,
            "=",
            without_blanks(value),
            "\nID_FS_",
            name,
            "_ENC=",
            hex_escaped(value),
            "\n"
        );
    } else if let Some(rest) = name.strip_prefix("PT") {
        append!(output, "ID_PART_TABLE_", rest, "=", value, "\n");
    } else if name.starts_with("PART_") {
        append!(output, "ID_", name, "=", hex_escaped(value), "\n");
    } else {
        append!(output, "ID_FS_", name, "=", value, "\n");
    }
}

/// With a `_` for each run of white space, and for each byte that is not UTF-8.
fn without_blanks(value: &[u8]) -> Vec<u8> {
    let (mut safe, mut follows_blank) = (Vec::new(), false);
    for chunk in value.trim_ascii_start().utf8_chunks() {
        for byte in chunk.valid().bytes() {
            let is_blank = text::scan::is_space(byte);
            if !(is_blank && follows_blank) {
                safe.push(if is_blank { b'_' } else { byte });
            }
            follows_blank = is_blank;
        }
        safe.resize(safe.len() + chunk.invalid().len(), b'_');
        follows_blank = false;
    }
    safe
}

/// As udev names the links in `/dev/disk`.
fn hex_escaped(value: &[u8]) -> Vec<u8> {
    let mut escaped = Vec::new();
    for chunk in value.utf8_chunks() {
        for (index, &byte) in chunk.valid().as_bytes().iter().chain(chunk.invalid()).enumerate() {
            let is_plain = !byte.is_ascii() || byte.is_ascii_alphanumeric() || b"#+-.:=@_".contains(&byte);
            if is_plain && index < chunk.valid().len() {
                escaped.push(byte);
            } else {
                append!(&mut escaped, "\\x", hex(byte.into(), 2));
            }
        }
    }
    escaped
}
