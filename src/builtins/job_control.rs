//! The builtins that move jobs about: `fg`, `bg`, `disown` and `suspend`.

use super::operands::asks_for_help;
use crate::exec::jobs::{JobId, Placement};
use crate::exec::{Builtin, Shell};
use crate::state::{Flow, Opt, Unwind};
use sys::signal::SIGSTOP;
use sys::{Status, process};
use text::{Text, bytes, number};

pub const FG: Builtin = Builtin::regular("fg", "[job_spec]", foreground)
    .help("Bring a job to the foreground, by default the current one.\n\nThe status is the job's.");

pub const BG: Builtin = Builtin::regular("bg", "[job_spec ...]", background)
    .help("Let stopped jobs go on in the background, by default the current one.");

pub const DISOWN: Builtin = Builtin::regular("disown", "[-h] [-ar] [jobspec ... | pid ...]", disown).help(
    "Take jobs out of the table, by default the current one.\n\n\
     -a  all jobs\n\
     -r  all running jobs\n\
     -h  keep them in the table, but send them no SIGHUP when the shell gets one",
);

pub const SUSPEND: Builtin = Builtin::regular("suspend", "[-f]", suspend)
    .help("Stop this shell until it gets SIGCONT.\n\n-f  even if it is a login shell");

/// The job that an operand names, or the current one. If there is none, that has been reported.
fn job(shell: &Shell, spec: Option<&Text>) -> Option<JobId> {
    let Some(spec) = spec else {
        return shell.jobs.current_and_previous()[0].or_else(|| {
            shell.report_error(b"current: no such job");
            None
        });
    };
    shell.job_named(spec)
}

fn operands_under_job_control<'a>(shell: &mut Shell, args: &'a [Text]) -> Flow<&'a [Text]> {
    if !shell.has_job_control() && !asks_for_help(args) {
        return Err(shell.fail_builtin(b"no job control"));
    }
    Ok(shell.flags(args, "")?.1)
}

fn foreground(shell: &mut Shell, args: &[Text]) -> Flow {
    let operands = operands_under_job_control(shell, args)?;
    resume(shell, operands.last(), Placement::Foreground)
}

fn background(shell: &mut Shell, args: &[Text]) -> Flow {
    let operands = operands_under_job_control(shell, args)?;
    let mut status = Status::SUCCESS;
    for index in 0..operands.len().max(1) {
        if !resume(shell, operands.get(index), Placement::Background)?.is_success() {
            status = Status::FAILURE;
        }
    }
    Ok(status)
}

fn resume(shell: &mut Shell, spec: Option<&Text>, placement: Placement) -> Flow {
    shell.reap_children();
    let Some(job) = job(shell, spec).and_then(|id| shell.jobs.get(id)) else { return Ok(Status::FAILURE) };
    let (id, directory) = (job.id, shell.show_directory(job));
    let line = match placement {
        _ if job.group.is_none() => {
            return Ok(shell.report_error(&bytes!("job ", job.number, " started without job control")));
        }
        _ if job.has_ended() => return Ok(shell.report_error(b"job has terminated")),
        Placement::Foreground => bytes!(job.text(), if directory.is_empty() { "" } else { "\t" }, directory),
        _ if job.is_running() => {
            shell.report_error(&bytes!("job ", job.number, " already in background"));
            return Ok(Status::SUCCESS);
        }
        _ => {
            let marker = Some(shell.jobs.marker(id)).filter(|&marker| marker != b' ' && !shell.is_posix());
            let ending = if directory.is_empty() { " &" } else { " &  " };
            bytes!("[", job.number, "]", marker.as_slice(), " ", job.text(), ending, directory)
        }
    };
    // The job is resumed even if its name cannot be shown.
    _ = shell.write(&bytes!(line, b'\n'));
    Ok(shell.resume_job(id, placement))
}

fn disown(shell: &mut Shell, args: &[Text]) -> Flow {
    let (flags, operands) = shell.flags(args, "ahr")?;
    let mut chosen = Vec::new();
    if operands.is_empty() && (flags.has(b'a') || flags.has(b'r')) {
        chosen.extend(shell.jobs.listed().filter(|job| !flags.has(b'r') || job.is_running()).map(|job| Some(job.id)));
    } else {
        for spec in (0..operands.len().max(1)).map(|index| operands.get(index)) {
            let pid = spec.and_then(|spec| number::parse(spec)?.try_into().ok());
            chosen.push(pid.and_then(|pid| Some(shell.jobs.with_process(pid)?.id)).or_else(|| job(shell, spec)));
        }
    }
    for &id in chosen.iter().flatten() {
        let Some(job) = shell.jobs.get_mut(id) else { continue };
        if flags.has(b'h') {
            job.survives_hangup = true;
            continue;
        }
        job.placement = Placement::Hidden;
        if job.is_stopped() {
            let message = bytes!("deleting stopped job ", job.number, " with process group ", job.leader());
            shell.warn(&message);
        }
    }
    Ok(Status::from(!chosen.contains(&None)))
}

fn suspend(shell: &mut Shell, args: &[Text]) -> Flow {
    let (flags, operands) = shell.flags(args, "f")?;
    let problem = match operands {
        _ if !shell.has_job_control() => "cannot suspend: no job control",
        [_, ..] => return Err(Unwind::AbandonAll(shell.report_error(b"too many arguments"))),
        _ if shell.is_on(Opt::LoginShell) && !flags.has(b'f') => "cannot suspend a login shell",
        _ => return Ok(process::kill(0, SIGSTOP).is_ok().into()),
    };
    Err(shell.fail_builtin(problem.as_bytes()))
}
