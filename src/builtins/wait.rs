//! `wait`

use crate::exec::jobs::{Job, JobId, Placement, Waited};
use crate::exec::{Builtin, Shell};
use crate::expand::Subscripts;
use crate::state::{Attributes, Flow, Unwind};
use applets::options::Options;
use sys::Status;
use sys::process::Pid;
use text::{Text, bytes, number};

pub const WAIT: Builtin = Builtin::regular("wait", "[-fn] [-p var] [id ...]", run).help(
    "Wait for background processes or jobs, and give the status of the last.\n\n\
     Each ID is a process id or a job specification. With none, wait for all, and\n\
     succeed.\n\n\
     -f      go on waiting when a job stops\n\
     -n      wait only for the first to end\n\
     -p VAR  set VAR to the id of the process whose status is given\n\n\
     A signal that has a trap ends the wait, with a status above 128.",
);

/// A process that has been waited for, if any was, and the status to give.
type Finished = (Option<Pid>, Status);

const NO_CHILD: Finished = (None, Status::NOT_FOUND);

/// Whether a job is still to be waited for.
type Busy = fn(&Job) -> bool;

fn run(shell: &mut Shell, args: &[Text]) -> Flow {
    let (mut is_busy, mut wants_first, mut variable): (Busy, _, _) = (Job::is_running, false, None);
    let mut options = Options::new(args, "fnp:");
    while let Some(flag) = shell.next_flag(&mut options)? {
        match flag.letter {
            b'f' => is_busy = |job| !job.has_ended(),
            b'n' => wants_first = true,
            _ => variable = Some(flag.value),
        }
    }
    variable.map_or(Ok(()), |name| clear(shell, name))?;
    let (pid, status) = match options.operands() {
        ids if wants_first => wait_for_first(shell, ids, is_busy)?,
        [] => wait_for_all(shell, is_busy)?,
        ids => ids.iter().try_fold((None, Status::SUCCESS), |_, id| {
            if id.starts_with(b"%") { wait_for_job(shell, id, is_busy) } else { wait_for_process(shell, id, is_busy) }
        })?,
    };
    if let (Some(name), Some(pid)) = (variable, pid) {
        shell.assign_named(name, i64::from(pid).into())?;
    }
    Ok(status)
}

fn clear(shell: &mut Shell, name: &[u8]) -> Flow<()> {
    let target = Subscripts::for_builtin(shell)
        .parse_target(shell, name)
        .ok_or_else(|| Unwind::Failed(shell.invalid_name(name)))?;
    // A reference is followed only to a variable that exists; otherwise it is itself replaced.
    let referent = shell.resolve(&target.name).filter(|found| shell.variables.get(&found.name).is_some());
    let target = referent.filter(|_| target.subscript.is_none()).unwrap_or(target);
    if shell.variables.get(&target.name).is_some_and(|variable| variable.is(Attributes::READONLY)) {
        return Err(shell.fail_builtin(&bytes!(name, ": cannot unset: readonly variable")));
    }
    if target.subscript.is_none() {
        shell.unset_variable(&target.name);
    }
    Ok(())
}

fn wait_while(shell: &mut Shell, goes_on: &dyn Fn(&Shell) -> bool) -> Flow<()> {
    match shell.wait_while(goes_on) {
        Waited::Satisfied => Ok(()),
        Waited::Interrupted(signal) => Err(Unwind::Failed(Status::signalled(signal))),
    }
}

fn is_waitable(job: &Job) -> bool {
    job.placement == Placement::Background && !job.is_inherited
}

fn is_disowned(job: &Job) -> bool {
    job.placement == Placement::Hidden && job.number > 0
}

fn wait_for_all(shell: &mut Shell, is_busy: Busy) -> Flow<Finished> {
    // Of the process substitutions, only the one that `$!` names counts.
    let counts =
        |shell: &Shell, job: &Job| is_waitable(job) || job.number == 0 && Some(job.leader()) == shell.last_background;
    for job in shell.jobs.iter().filter(|job| is_waitable(job) && job.is_stopped()) {
        shell.report_error(&bytes!("warning: job ", job.number, "[", job.leader(), "] stopped"));
    }
    // The status of `$!` is kept only if that had ended before.
    shell.reap_children();
    let kept = shell.last_background.filter(|&pid| !shell.jobs.with_process(pid).is_some_and(is_busy));
    wait_while(shell, &|shell| shell.jobs.iter().any(|job| counts(shell, job) && is_busy(job)))?;
    shell.report_jobs();
    let ended: Vec<JobId> =
        shell.jobs.iter().filter(|job| is_waitable(job) && job.has_ended()).map(|job| job.id).collect();
    ended.into_iter().for_each(|id| shell.jobs.mark_reported(id));
    shell.jobs.forget_statuses(&|pid| Some(pid) != kept);
    Ok((None, Status::SUCCESS))
}

fn wait_for_job(shell: &mut Shell, spec: &Text, is_busy: Busy) -> Flow<Finished> {
    let Some(job) = shell.job_named(spec).and_then(|id| shell.jobs.get(id)) else { return Ok(NO_CHILD) };
    if job.is_inherited {
        shell.report_error(&bytes!(spec, ": no such job"));
        return Ok(NO_CHILD);
    }
    if job.is_stopped() {
        shell.warn(&bytes!("wait_for_job: job ", job.number, " is stopped"));
    }
    finish(shell, job.id, None, is_busy)
}

fn wait_for_process(shell: &mut Shell, id: &Text, is_busy: Busy) -> Flow<Finished> {
    let Some(pid) = parse_pid(id) else {
        return Ok((None, shell.report_error(&bytes!("`", id, "': not a pid or valid job spec"))));
    };
    match (shell.jobs.with_process(pid).filter(|job| !job.is_inherited), shell.jobs.saved_status(pid)) {
        (Some(job), _) if is_disowned(job) && !job.has_ended() => Ok((Some(pid), Status::SUCCESS)),
        (Some(job), _) => finish(shell, job.id, Some(pid), is_busy),
        (None, Some(status)) => Ok(conclude(shell, pid, status)),
        (None, None) => {
            shell.report_error(&bytes!("pid ", pid, " is not a child of this shell"));
            Ok(NO_CHILD)
        }
    }
}

fn finish(shell: &mut Shell, job: JobId, pid: Option<Pid>, is_busy: Busy) -> Flow<Finished> {
    wait_while(shell, &|shell| shell.jobs.get(job).is_some_and(is_busy))?;
    Ok(collect(shell, job, pid))
}

fn parse_pid(text: &[u8]) -> Option<Pid> {
    number::unsigned(text)?.try_into().ok()
}

/// Whether `wait -n` alone waits for a process substitution. A script for Bash 5.2 may call it until it fails, while
/// one such as `>(tee log)` never ends, so at that level only the latest counts, and only if the shell reads it.
fn is_awaited_substitution(shell: &Shell, job: &Job) -> bool {
    let is_latest_input = Some(job.leader()) == shell.last_background && !job.reads_from_shell;
    let is_substitution = job.placement == Placement::Hidden && job.number == 0;
    is_substitution && job.is_running() && (shell.follows_bash_5_3() || is_latest_input)
}

fn wait_for_first(shell: &mut Shell, ids: &[Text], is_busy: Busy) -> Flow<Finished> {
    let counts = |job: &&Job| ids.is_empty() && (is_waitable(job) || is_awaited_substitution(shell, job));
    let mut candidates: Vec<JobId> = shell.jobs.iter().filter(counts).map(|job| job.id).collect();
    for id in ids {
        // A script for Bash 5.2 may count on being told of each process once.
        if let Some(pid) =
            parse_pid(id).filter(|&pid| shell.follows_bash_5_3() && shell.jobs.with_process(pid).is_none())
            && let Some(status) = shell.jobs.saved_status(pid)
        {
            return Ok(conclude(shell, pid, status));
        }
        match parse_pid(id).map(|pid| shell.jobs.with_process(pid)) {
            Some(Some(job)) => candidates.push(job.id),
            Some(None) => drop(shell.report_error(&bytes!(id, ": no such job"))),
            None => candidates.extend(shell.job_named(id)),
        }
    }
    let ended = |shell: &Shell| candidates.iter().copied().find(|&id| shell.jobs.get(id).is_some_and(Job::has_ended));
    wait_while(shell, &|shell| {
        ended(shell).is_none() && candidates.iter().any(|&id| shell.jobs.get(id).is_some_and(is_busy))
    })?;
    Ok(ended(shell).map_or(NO_CHILD, |job| collect(shell, job, None)))
}

/// The status of a job that has been waited for, or of one process in it other than the last.
fn collect(shell: &mut Shell, id: JobId, pid: Option<Pid>) -> Finished {
    let Some(job) = shell.jobs.get(id) else {
        return (pid, pid.and_then(|pid| shell.jobs.saved_status(pid)).unwrap_or(Status::NOT_FOUND));
    };
    let Some((last, others)) = job.processes.split_last() else { return NO_CHILD };
    let (pid, status) = match others.iter().find(|process| Some(process.pid) == pid) {
        Some(process) => (process.pid, process.condition.status()),
        None => (last.pid, job.status()),
    };
    shell.report_jobs();
    shell.jobs.mark_reported(id);
    conclude(shell, pid, status)
}

/// POSIX lets a status be asked for only once.
fn conclude(shell: &mut Shell, pid: Pid, status: Status) -> Finished {
    if shell.is_posix() {
        shell.jobs.forget_statuses(&|saved| saved == pid);
    }
    (Some(pid), status)
}
