//! Telling the user of new mail: `MAIL`, `MAILPATH` and `MAILCHECK`.

use crate::exec::Shell;
use crate::expand::{self, tilde};
use crate::state::Opt;
use sys::{fd, file, time};
use text::{Text, bytes, number};

#[derive(Default)]
pub struct Mailboxes {
    /// When they were last looked at, in seconds.
    checked: Option<u64>,
    seen: Vec<(Text, Mailbox)>,
}

/// A file that does not exist is empty and old.
#[derive(Clone, Copy, Default)]
struct Mailbox {
    size: u64,
    modified: i64,
    accessed: i64,
}

impl Mailboxes {
    /// Looks at the mailboxes if it is time to. One that is seen for the first time has no news.
    pub fn check(&mut self, shell: &mut Shell) {
        let Some(interval) = shell.text_of("MAILCHECK").and_then(|text| number::unsigned(&text)) else { return };
        let Some(list) = shell.text_of("MAILPATH").or_else(|| shell.text_of("MAIL")) else { return };
        let now = time::monotonic().as_secs();
        if self.checked.is_some_and(|checked| now - checked < interval) {
            return;
        }
        self.checked = Some(now);
        let earlier = std::mem::take(&mut self.seen);
        for entry in list.split(|&byte| byte == b':') {
            let (path, message) =
                entry.split_at(entry.iter().position(|byte| b"?%".contains(byte)).unwrap_or(entry.len()));
            let path = tilde::expand_path(shell, path);
            let summarize = |found: file::Metadata| Mailbox {
                size: found.size,
                modified: found.modified,
                accessed: found.accessed,
            };
            let after = file::metadata(&path).map(summarize).unwrap_or_default();
            if let Some((_, before)) = earlier.iter().find(|seen| seen.0 == path) {
                announce(shell, &path, message.get(1..), *before, after);
            }
            self.seen.push((path, after));
        }
    }
}

fn announce(shell: &mut Shell, path: &Text, message: Option<&[u8]>, before: Mailbox, after: Mailbox) {
    let (has_grown, is_unread) = (after.size > before.size, after.accessed < after.modified);
    let text = if has_grown || (after.size > 0 && after.modified > before.modified && is_unread) {
        let usual: &[u8] = if has_grown && is_unread { b"You have new mail in $_" } else { b"You have mail in $_" };
        let last_argument = std::mem::replace(&mut shell.last_argument, path.clone());
        let text = expand::double_quoted(shell, message.unwrap_or(usual)).unwrap_or_default();
        shell.last_argument = last_argument;
        bytes!(text, b'\n')
    } else if shell.is_on(Opt::Mailwarn) && after.size > 0 && after.accessed > before.accessed {
        bytes!("The mail in ", path, " has been read\n")
    } else {
        return;
    };
    _ = fd::write_all(fd::STDOUT, &text);
}
