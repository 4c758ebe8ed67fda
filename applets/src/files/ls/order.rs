//! The order of a listing. The name decides between entries that are otherwise equal.

use super::entry::Entry;
use super::settings::{Settings, Sort};
use crate::Environment;
use crate::support::version;
use rustix::fs::FileType;
use std::cmp::Ordering;
use sys::locale::Collation;

pub fn sort(environment: &dyn Environment, entries: &mut [Entry], settings: &Settings) {
    if settings.sort == Sort::None || entries.len() < 2 {
        return;
    }
    let collation = Collation::of(&environment.locale_name("LC_COLLATE"));
    let time = |entry: &Entry| entry.details.as_ref().and_then(|details| details.time);
    let size = |entry: &Entry| entry.stat().map_or(0, |stat| stat.size);
    let is_padded = settings.aligns_quotes() && entries.iter().any(|entry| settings.show(&entry.name).is_quoted);
    let width = |entry: &Entry| {
        let shown = settings.show(&entry.name);
        shown.width() + usize::from(is_padded && !shown.is_quoted)
    };
    entries.sort_unstable_by(|one, other| {
        if settings.puts_directories_first && leads_to_directory(one) != leads_to_directory(other) {
            return leads_to_directory(other).cmp(&leads_to_directory(one));
        }
        let order = match settings.sort {
            Sort::None | Sort::Name => Ordering::Equal,
            Sort::Time => time(other).cmp(&time(one)),
            Sort::Size => size(other).cmp(&size(one)),
            Sort::Extension => collation.compare(extension(&one.name), extension(&other.name)),
            Sort::Version => version::compare(&one.name, &other.name).then_with(|| (*one.name).cmp(&other.name)),
            Sort::Width => width(one).cmp(&width(other)),
        };
        let order = order.then_with(|| collation.compare(&one.name, &other.name));
        if settings.is_reversed { order.reverse() } else { order }
    });
}

fn leads_to_directory(entry: &Entry) -> bool {
    entry.is_directory() || entry.target_mode().map(FileType::from_raw_mode) == Some(FileType::Directory)
}

fn extension(name: &[u8]) -> &[u8] {
    &name[name.iter().rposition(|&byte| byte == b'.').unwrap_or(name.len())..]
}
