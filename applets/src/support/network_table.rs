//! Files such as `/etc/hosts` and `/etc/services`: a line of words for each entry, and comments after `#`.

use crate::context::{Caught, Context, Result};
use text::Text;
use text::scan::is_space;

/// The entries of a file, each with at least two words. A file that cannot be read has none.
pub fn read(context: &mut Context, path: &[u8]) -> Result<Vec<Vec<Text>>> {
    let contents = context.read_file(path).caught()?.unwrap_or_default();
    let mut entries = Vec::new();
    for line in contents.split(|&byte| byte == b'\n') {
        let line = line.split(|&byte| byte == b'#').next().unwrap_or_default();
        let words: Vec<Text> =
            line.split(|&byte| is_space(byte)).filter(|word| !word.is_empty()).map(Text::new).collect();
        if words.len() >= 2 {
            entries.push(words);
        }
    }
    Ok(entries)
}

/// The other names that `/etc/hosts` gives to a host at an address. The resolver does not tell them.
pub fn host_aliases(context: &mut Context, address: &[u8], name: &[u8]) -> Result<Vec<Text>> {
    let is_wanted =
        |entry: &Vec<Text>| *entry[1] == *name && sys::hosts::parse_address(&entry[0]).as_deref() == Some(address);
    Ok(read(context, b"/etc/hosts")?.into_iter().find(is_wanted).map(|entry| entry[2..].to_vec()).unwrap_or_default())
}
