//! The backups that `cp`, `mv` and `ln` make of what they replace.

use super::choice::choose;
use super::path;
use super::place::Place;
use super::walk::open_directory;
use crate::Environment;
use crate::context::{Caught, Context, Explain, Follow, Result};
use crate::utility::{Args, Key};
use rustix::fs::renameat;
use sys::c_path;
use text::{Text, bytes};

/// How backups are named.
pub struct Backups {
    method: Method,
    suffix: Text,
}

#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// `NAME~`, or with another suffix.
    Simple,
    /// Numbered if there is a numbered one, and else simple.
    Existing,
    /// `NAME.~1~` and so on.
    Numbered,
}

/// A file that has been moved out of the way.
pub struct Backup {
    /// In the directory of the place that it was at.
    name: Vec<u8>,
    pub path: Vec<u8>,
}

impl Backups {
    /// What the options `--backup` and `--suffix` ask for, with the defaults of the environment.
    pub fn from_options<K: Key + PartialEq>(
        context: &Context,
        args: &Args,
        backup: K,
        suffix: K,
    ) -> Result<Option<Self>> {
        if !args.has(backup) && !args.has(suffix) {
            return Ok(None);
        }
        let method =
            args.options_as_given().rev().find_map(|(option, value): (K, _)| value.filter(|_| option == backup));
        Self::new(context, method, args.value(suffix))
    }

    fn new(context: &Context, method: Option<&[u8]>, suffix: Option<&[u8]>) -> Result<Option<Self>> {
        let (source, word) = match method {
            None | Some([]) => ("$VERSION_CONTROL", context.exported(b"VERSION_CONTROL").unwrap_or_default()),
            Some(word) => ("backup type", word.into()),
        };
        let methods = [None, Some(Method::Simple), Some(Method::Existing), Some(Method::Numbered)];
        let method = match &*word {
            [] => Some(Method::Existing),
            word => choose(source, word, "none|off simple|never existing|nil numbered|t", &methods)?,
        };
        let suffix = suffix.map(Text::new).or_else(|| context.exported(b"SIMPLE_BACKUP_SUFFIX"));
        // With a slash, a backup could land anywhere.
        let suffix = suffix.filter(|suffix| !suffix.is_empty() && !suffix.contains(&b'/')).unwrap_or("~".into());
        Ok(method.map(|method| Self { method, suffix }))
    }

    /// Whether no backup ever replaces an older one.
    pub fn are_numbered(&self) -> bool {
        self.method == Method::Numbered
    }

    /// The name that the backup of a place would get.
    pub fn name(&self, context: &mut Context, place: &Place<'_>) -> Result<Vec<u8>> {
        let highest = if self.method == Method::Simple { Vec::new() } else { highest_number(context, place)? };
        Ok(match highest.is_empty() && !self.are_numbered() {
            true => self.simple_name(place),
            false => bytes!(path::without_final_slashes(place.name), ".~", successor(highest), "~"),
        })
    }

    pub fn simple_name(&self, place: &Place<'_>) -> Vec<u8> {
        bytes!(path::without_final_slashes(place.name), self.suffix)
    }

    /// Renames what is at a place.
    pub fn make(&self, context: &mut Context, place: &Place<'_>) -> Result<Backup> {
        let name = self.name(context, place)?;
        renameat(place.directory, c_path(place.name), place.directory, c_path(&name))
            .when("cannot backup", place.path)?;
        Ok(Backup { path: bytes!(place.path[..place.path.len() - place.name.len()], name), name })
    }
}

impl Backup {
    /// Puts the file back, since nothing has come to take its place.
    pub fn restore(&self, place: &Place<'_>) -> Result<()> {
        renameat(place.directory, c_path(&self.name), place.directory, c_path(place.name))
            .when("cannot un-backup", place.path)
    }
}

/// The digits of the highest numbered backup, which may be any number of them, or none.
fn highest_number(context: &mut Context, place: &Place<'_>) -> Result<Vec<u8>> {
    let (parent, name) = path::split(place.name);
    let (prefix, mut highest) = (bytes!(name, ".~"), Vec::new());
    let mut consider = |entry: &[u8], _| {
        if let Some([digits @ .., b'~']) = entry.strip_prefix(&*prefix)
            && digits.iter().all(u8::is_ascii_digit)
            && !digits.starts_with(b"0")
            && (digits.len(), digits) > (highest.len(), &*highest)
        {
            highest = digits.to_vec();
        }
    };
    if let Ok(directory) = open_directory(context, place.directory, &bytes!(parent, "."), Follow::Yes).caught()? {
        context.read_directory(&directory, &mut consider).when("cannot backup", place.path)?;
    }
    Ok(highest)
}

fn successor(mut digits: Vec<u8>) -> Vec<u8> {
    for digit in digits.iter_mut().rev() {
        if *digit != b'9' {
            *digit += 1;
            return digits;
        }
        *digit = b'0';
    }
    bytes!("1", digits)
}
