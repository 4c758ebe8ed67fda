//! What `depmod` and the kernel's build wrote of the modules. These are the text files, and no `.bin` file is needed.

use super::{matches, normalised, record, split_at, word, words};
use sys::file;
use text::Text;
use text::scan::Scanner;

/// The contents of the files in the directory of one kernel's modules.
#[derive(Default)]
pub struct Index {
    pub directory: Vec<u8>,
    /// `FILE: FILE...`, where each of the others needs only those after it.
    dependencies: Vec<u8>,
    /// `alias WILDCARD MODULE`
    aliases: Vec<u8>,
    /// `FILE`
    built_in: Vec<u8>,
    /// `MODULE.KEY=VALUE`, each ended by a NUL.
    built_in_facts: Vec<u8>,
}

impl Index {
    /// A file that is missing counts as empty, as for a kernel that has everything built in.
    pub fn read(directory: Vec<u8>) -> Self {
        let read = |name: &[u8]| file::read(&file::join(&directory, name)).unwrap_or_default();
        Self {
            dependencies: read(b"modules.dep"),
            aliases: normalised(&read(b"modules.alias")),
            built_in: read(b"modules.builtin"),
            built_in_facts: read(b"modules.builtin.modinfo"),
            directory,
        }
    }

    /// The path of a module, and the files of the modules that it needs, of which the last is to be loaded first.
    pub fn entry(&self, module: &[u8]) -> Option<(Vec<u8>, Vec<&[u8]>)> {
        let (file, needed) = split_at(line_of(&self.dependencies, module)?, b':');
        Some((if file.starts_with(b"/") { file.to_vec() } else { file::join(&self.directory, file) }, words(needed)))
    }

    pub fn is_built_in(&self, module: &[u8]) -> bool {
        line_of(&self.built_in, module).is_some()
    }

    /// The modules that say of themselves that they serve an alias, or that export the `symbol:NAME`.
    pub fn serving(&self, alias: &[u8]) -> Vec<Text> {
        let symbols =
            alias.starts_with(b"symbol:").then(|| file::read(&file::join(&self.directory, b"modules.symbols")));
        let symbols = symbols.and_then(Result::ok);
        let (mut lines, mut modules) = (Scanner::new(symbols.as_ref().unwrap_or(&self.aliases)), Vec::new());
        while let Some(line) = record(&mut lines, b'\n') {
            let (wildcard, module) = split_at(line.strip_prefix(b"alias ").unwrap_or_default(), b' ');
            if !module.is_empty() && matches(wildcard, alias) {
                add(&mut modules, word(&mut Scanner::new(module)));
            }
        }
        modules
    }

    /// The built-in modules that serve an alias.
    pub fn built_in_serving(&self, alias: &[u8]) -> Vec<Text> {
        let (mut facts, mut modules) = (Scanner::new(&self.built_in_facts), Vec::new());
        while let Some(fact) = record(&mut facts, 0) {
            let (module, fact) = split_at(fact, b'.');
            if fact.strip_prefix(b"alias=").is_some_and(|wildcard| matches(&normalised(wildcard), alias)) {
                add(&mut modules, module);
            }
        }
        modules
    }
}

/// Adds a module to a list, unless it is there.
pub fn add(modules: &mut Vec<Text>, module: &[u8]) {
    let module = Text::new(&normalised(module));
    if !modules.contains(&module) {
        modules.push(module);
    }
}

/// The name of the module in a file such as `kernel/lib/crc-itu-t.ko.xz`.
pub fn module_in(path: &[u8]) -> Vec<u8> {
    normalised(split_at(file::base_name(path), b'.').0)
}

/// The line that starts with the file of a module.
fn line_of<'a>(list: &'a [u8], module: &[u8]) -> Option<&'a [u8]> {
    let mut lines = Scanner::new(list);
    while let Some(line) = record(&mut lines, b'\n') {
        if !line.is_empty() && module_in(split_at(line, b':').0) == module {
            return Some(line);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn index() -> Index {
        Index {
            directory: b"/m".to_vec(),
            dependencies: b"k/a-b.ko.xz: k/c.ko k/d.ko\n\nk/c.ko:\n/else/e.ko:".to_vec(),
            aliases: normalised(b"# alias * no\nalias pci:v[0-3]* a_b\nalias pci:* c\nalias pci:v1 a_b\nalias cut"),
            built_in: b"kernel/fs/ext-4.ko\n".to_vec(),
            built_in_facts: b"ext4.license=fs-*\0ext4.alias=fs-ext?\0.\0cut".to_vec(),
        }
    }

    #[test]
    fn a_module_is_found_by_the_name_of_its_file() {
        let index = index();
        assert_eq!(index.entry(b"a_b"), Some((b"/m/k/a-b.ko.xz".to_vec(), vec![&b"k/c.ko"[..], b"k/d.ko"])));
        assert_eq!(index.entry(b"e"), Some((b"/else/e.ko".to_vec(), Vec::new())));
        assert!([&b"d"[..], b"a", b"", b"ext_4"].iter().all(|module| index.entry(module).is_none()));
        assert!(index.is_built_in(b"ext_4") && !index.is_built_in(b"c"));
    }

    #[test]
    fn an_alias_gives_each_module_once() {
        let (index, joined) = (index(), |modules: Vec<Text>| Text::join(&modules, b" ").to_vec());
        assert_eq!(joined(index.serving(b"pci:v1")), b"a_b c");
        assert_eq!(joined(index.serving(b"pci:v4")), b"c");
        assert!([&b"usb:v1"[..], b"cut", b""].iter().all(|alias| index.serving(alias).is_empty()));
        assert_eq!(joined(index.built_in_serving(b"fs_ext2")), b"ext4");
        assert!(index.built_in_serving(b"fs_xfs").is_empty());
    }
}
