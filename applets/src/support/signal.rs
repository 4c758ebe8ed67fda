//! The names and descriptions of signals.
//!
//! Real-time signals are numbered as the GNU C library does it, whichever library limpet is linked with.

use text::{append, bytes, number};

/// The highest signal number.
pub const LAST: i32 = 64;
const FIRST_REAL_TIME: i32 = 34;

/// A line for each signal from 0: its name, and what `strsignal` says of it.
const STANDARD: &str = "\
EXIT Unknown signal 0
HUP Hangup
INT Interrupt
QUIT Quit
ILL Illegal instruction
TRAP Trace/breakpoint trap
ABRT Aborted
BUS Bus error
FPE Floating point exception
KILL Killed
USR1 User defined signal 1
SEGV Segmentation fault
USR2 User defined signal 2
PIPE Broken pipe
ALRM Alarm clock
TERM Terminated
STKFLT Stack fault
CHLD Child exited
CONT Continued
STOP Stopped (signal)
TSTP Stopped
TTIN Stopped (tty input)
TTOU Stopped (tty output)
URG Urgent I/O condition
XCPU CPU time limit exceeded
XFSZ File size limit exceeded
VTALRM Virtual timer expired
PROF Profiling timer expired
WINCH Window changed
IO I/O possible
PWR Power failure
SYS Bad system call";

/// The name and the description of each standard signal.
fn standard() -> impl Iterator<Item = (&'static [u8], &'static [u8])> {
    STANDARD.as_bytes().split(|&byte| byte == b'\n').map(|line| {
        let space = line.iter().position(|&byte| byte == b' ').unwrap_or(0);
        (&line[..space], &line[space + 1..])
    })
}

/// The signal that a number, or a name in any case, stands for. With `posix` a name may not start with `SIG`.
pub fn number(spec: &[u8], posix: bool) -> Option<i32> {
    if let Some(number) = number::parse(spec) {
        return (0..=i64::from(LAST)).contains(&number).then_some(number as i32);
    }
    let spec = spec.to_ascii_uppercase();
    let wanted = spec.strip_prefix(b"SIG").filter(|&rest| !posix && rest != b"EXIT").unwrap_or(&spec);
    if let Some(index) = standard().position(|(name, _)| name == wanted) {
        return Some(index as i32);
    }
    if let Some(offset) = wanted.strip_prefix(b"RTMIN+").and_then(number::parse) {
        return (0..=i64::from(LAST - FIRST_REAL_TIME)).contains(&offset).then(|| FIRST_REAL_TIME + offset as i32);
    }
    (FIRST_REAL_TIME..=LAST).find(|&number| name(number).is_some_and(|name| name == wanted))
}

/// The name of a signal, without `SIG`. That of 0 is `EXIT`.
pub fn name(number: i32) -> Option<Vec<u8>> {
    let (above, below) = (number.wrapping_sub(FIRST_REAL_TIME), LAST.wrapping_sub(number));
    match number {
        FIRST_REAL_TIME => Some(bytes!("RTMIN")),
        LAST => Some(bytes!("RTMAX")),
        ..FIRST_REAL_TIME => standard().nth(number as usize).map(|(name, _)| name.to_vec()),
        _ if number > LAST => None,
        _ => Some(if above <= below { bytes!("RTMIN+", above) } else { bytes!("RTMAX-", below) }),
    }
}

/// What the report of a job says of a signal.
pub fn describe(number: i32) -> Vec<u8> {
    match standard().nth(number as usize) {
        Some((_, description)) => description.to_vec(),
        None if (FIRST_REAL_TIME..=LAST).contains(&number) => bytes!("Real-time signal ", number - FIRST_REAL_TIME),
        None => bytes!("Unknown signal ", number),
    }
}

/// All signals in five columns, as `kill -l` and `trap -l` print them.
pub fn table() -> Vec<u8> {
    let mut table = Vec::new();
    for (index, (number, name)) in (1..=LAST).filter_map(|number| Some((number, name(number)?))).enumerate() {
        let end = if index % 5 == 4 { b'\n' } else { b'\t' };
        append!(&mut table, if number < 10 { " " } else { "" }, number, ") SIG", name, end);
    }
    table.push(b'\n');
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_reads_back() {
        for signal in (0..32).chain(34..=LAST) {
            assert_eq!(number(&name(signal).unwrap(), true), Some(signal));
        }
        assert_eq!([name(-1), name(32), name(65)], [None, None, None]);
    }

    #[test]
    fn spellings() {
        assert_eq!(number(b"sigTerm", false), Some(15));
        assert_eq!(number(b"rtmin+20", false), Some(54));
        assert_eq!(number(b"SIGTERM", true).or(number(b"SIGEXIT", false)).or(number(b"65", false)), None);
        assert_eq!(describe(11), b"Segmentation fault");
    }
}
