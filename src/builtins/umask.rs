//! `umask`

use crate::exec::{Builtin, Shell};
use crate::state::Flow;
use sys::{Status, file};
use text::scan::Scanner;
use text::{Text, append, bytes};

pub const UMASK: Builtin = Builtin::regular("umask", "[-p] [-S] [mode]", run).help(
    "Show or set the permissions that new files are denied.\n\n\
     MODE is an octal mask, or says what to allow as `chmod' does: u=rwx,go-w.\n\n\
     -S  show what is allowed, in letters\n\
     -p  show a command that would set the same mask",
);

const EVERYONE: u32 = 0o777;
const CLASSES: [(u8, u32); 4] = [(b'u', 0o700), (b'g', 0o070), (b'o', 0o007), (b'a', EVERYONE)];
const PERMISSIONS: [(u8, u32); 3] = [(b'r', 0o444), (b'w', 0o222), (b'x', 0o111)];

fn run(shell: &mut Shell, args: &[Text]) -> Flow {
    let (letters, operands) = shell.flags(args, "pS")?;
    let is_symbolic = letters.has(b'S');
    let mut mask = file::replace_umask(EVERYONE);
    file::replace_umask(mask);
    let mut output = Vec::new();
    if let Some(mode) = operands.first() {
        mask = parse(mode, mask, shell.follows_bash_5_3()).map_err(|message| shell.fail_builtin(&message))?;
        file::replace_umask(mask);
        if !is_symbolic {
            return Ok(Status::SUCCESS);
        }
    } else if letters.has(b'p') {
        append!(&mut output, if is_symbolic { "umask -S " } else { "umask " });
    }
    if is_symbolic {
        for (class, bits) in &CLASSES[..3] {
            append!(&mut output, if *class == b'u' { "" } else { "," }, class, "=");
            output.extend(PERMISSIONS.iter().filter(|entry| entry.1 & bits & mask == 0).map(|entry| entry.0));
        }
    } else {
        output.extend([9, 6, 3, 0].map(|shift| b'0' + (mask >> shift & 7) as u8));
    }
    shell.print(&bytes!(output, "\n"))
}

/// The new mask, or the message that says why there is none. Bash 5.2 knows only `r`, `w` and `x`, and one operator to
/// a clause; 5.3 has the full syntax of `chmod`.
fn parse(mode: &[u8], mask: u32, has_full_syntax: bool) -> Result<u32, Vec<u8>> {
    if mode.first().is_some_and(u8::is_ascii_digit) {
        let next = |mask: u32, &byte| Some(mask * 8 + char::from(byte).to_digit(8)?).filter(|&mask| mask <= 0o7777);
        return mode.iter().try_fold(0, next).ok_or_else(|| bytes!(mode, ": octal number out of range"));
    }
    let (mut scanner, mut allowed) = (Scanner::new(mode), !mask);
    // `X` and the letters of the classes look at what was allowed at the start. A mask has no bits for `s` and `t`.
    let of_class = |shift: u32| (!mask >> shift & 7) * 0o111;
    let [read, write, execute] = PERMISSIONS;
    let if_executable = (b'X', if !mask & execute.1 == 0 { 0 } else { execute.1 });
    let [user, group, others] = [(b'u', of_class(6)), (b'g', of_class(3)), (b'o', of_class(0))];
    let permissions = [read, write, execute, if_executable, (b's', 0), (b't', 0), user, group, others];
    let mut classes = EVERYONE;
    let mut starts_clause = true;
    loop {
        if starts_clause {
            classes = Some(take_bits(&mut scanner, &CLASSES)).filter(|&bits| bits != 0).unwrap_or(EVERYONE);
        }
        let operator = scanner.byte().unwrap_or(0);
        let named = classes & take_bits(&mut scanner, if has_full_syntax { &permissions } else { &PERMISSIONS });
        allowed = match operator {
            b'+' => allowed | named,
            b'-' => allowed & !named,
            b'=' => allowed & !classes | named,
            _ => return Err(bytes!("`", operator, "': invalid symbolic mode operator")),
        };
        starts_clause = scanner.eat(b',');
        match scanner.peek() {
            _ if starts_clause => {}
            None => return Ok(!allowed & EVERYONE),
            Some(b'+' | b'-' | b'=') if has_full_syntax => {}
            Some(other) => return Err(bytes!("`", other, "': invalid symbolic mode character")),
        }
    }
}

/// Takes letters for as long as they are in the table, and gives all their bits.
fn take_bits(scanner: &mut Scanner<'_>, table: &[(u8, u32)]) -> u32 {
    std::iter::from_fn(|| table.iter().find(|entry| scanner.eat(entry.0))).fold(0, |bits, entry| bits | entry.1)
}
