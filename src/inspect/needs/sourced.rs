//! Finding the file that `source` would read, on this machine or in the image.

use super::image::{self, Image};
use super::paths::{Guess, Knowledge, absolute, below, folder, within};
use sys::file::{self, FileType};

pub(super) fn find(path: &Guess, knowledge: &Knowledge, folders: &[u8], root: Option<&[u8]>) -> Option<Vec<u8>> {
    let after_cd = within(knowledge.directory.as_ref(), path.clone());
    let mut candidates = vec![after_cd.and_then(|path| on_this_machine(&path, root))];
    // Where the script will be started from is not known: its own folder is likeliest, and then this one.
    if !path.is_own && !path.text.starts_with(b"/") {
        for text in [file::join(folder(&knowledge.current), &path.text), path.text.clone()] {
            candidates.push(
                absolute(&text)
                    .and_then(|text| on_this_machine(&Guess { text, is_own: true, is_uncertain: false }, root)),
            );
        }
        let image = Image::new(root.unwrap_or(b"/"));
        candidates.extend(image.candidates(&path.text, folders).iter().map(|path| image.resolve(path)));
    }
    let is_file = |path: &Vec<u8>| file::metadata(path).is_ok_and(|file| file.kind == FileType::RegularFile);
    let found = candidates.into_iter().flatten().find(is_file)?;
    // The reports give the path from here, where there is one.
    Some(below(b".", &found).filter(|rest| rest.len() < found.len()).map_or(&*found, |rest| &rest[1..]).to_vec())
}

/// Where a path from the root leads. Even a script's own path follows the image's links, if it is inside the image.
fn on_this_machine(path: &Guess, root: Option<&[u8]>) -> Option<Vec<u8>> {
    let inside = if path.is_own { root.and_then(|root| below(root, &path.text)) } else { Some(&*path.text) };
    root.zip(inside).map_or(Some(path.text.clone()), |(root, inside)| image::resolve(root, inside))
}
