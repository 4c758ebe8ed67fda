//! Telling the user about jobs.

use super::{Job, JobId, Jobs, Placement};
use crate::exec::Shell;
use crate::exec::traps::Trap;
use crate::expand::tilde;
use crate::state::{CallKind, Opt};
use applets::signal;
use sys::fd;
use sys::process::Condition;
use sys::signal::{SIGINT, SIGPIPE, SIGTERM};
use text::{Text, append, bytes};

#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    /// One line for the job.
    Job,
    /// A line for each process, with its id.
    Processes,
}

impl Job {
    /// The whole pipeline.
    pub fn text(&self) -> Text {
        Text::join(&self.processes.iter().map(|process| process.text.clone()).collect::<Vec<_>>(), b" | ")
    }

    /// A job that has ended is described by its last member, even under `pipefail`.
    fn shown_condition(&self) -> Condition {
        self.processes.last().filter(|_| self.has_ended()).map_or_else(|| self.condition(), |last| last.condition)
    }
}

impl Jobs {
    /// `+` for the current job, `-` for the previous one, and else a blank.
    pub fn marker(&self, id: JobId) -> u8 {
        self.current_and_previous().iter().position(|&marked| marked == Some(id)).map_or(b' ', |rank| b"+-"[rank])
    }

    /// Notes that the user knows a job's condition. One that has ended leaves the list.
    pub fn mark_reported(&mut self, id: JobId) {
        match self.get_mut(id) {
            Some(job) if job.has_ended() => drop(self.remove(id)),
            Some(job) => job.is_reported = true,
            None => {}
        }
    }
}

impl Shell {
    /// A job as `jobs` shows it.
    pub fn show_job(&self, job: &Job, detail: Detail) -> Vec<u8> {
        bytes!("[", job.number, "]", self.jobs.marker(job.id), " ", self.show_processes(job, detail))
    }

    fn show_processes(&self, job: &Job, detail: Detail) -> Vec<u8> {
        let width = if self.follows_bash_5_3() { 27 } else { 24 };
        let show = |condition| show_condition(condition, detail, self.is_posix(), width);
        let mut output = Vec::new();
        if detail == Detail::Job {
            append!(&mut output, " ", show(job.shown_condition()), job.text());
        }
        for (number, process) in job.processes.iter().enumerate().filter(|_| detail == Detail::Processes) {
            let pid = bytes!(process.pid);
            append!(&mut output, if number > 0 { "\n     " } else { "" }, padding(pid.len(), 5), pid, " ");
            // While any member runs, Bash says so of all.
            let shown = if job.is_running() { Condition::Running } else { process.condition };
            let condition = match number {
                0 => show(shown),
                _ if process.condition == job.processes[0].condition => bytes!(padding(2, width), "| "),
                _ => bytes!(show(shown), "| "),
            };
            append!(&mut output, condition, process.text);
        }
        if job.is_running() && job.placement == Placement::Background {
            append!(&mut output, " &");
        }
        let directory = self.show_directory(job);
        bytes!(output, if directory.is_empty() { "" } else { "  " }, directory, b'\n')
    }

    /// Where a job was started, or nothing if the shell is still there.
    pub fn show_directory(&self, job: &Job) -> Vec<u8> {
        let directory = job.directory.as_ref().filter(|_| job.directory != self.directory);
        directory.map(|directory| bytes!("(wd: ", tilde::abbreviate(self, directory), ")")).unwrap_or_default()
    }

    /// Tells the user that a job has ended or stopped.
    fn announce_job(&self, job: &Job) {
        let mut text = bytes!(if job.is_stopped() { "\n" } else { "" }, self.show_job(job, Detail::Job));
        if let Some(directory) = self.directory.as_ref().filter(|_| job.directory != self.directory) {
            append!(&mut text, "(wd now: ", tilde::abbreviate(self, directory), ")\n");
        }
        fd::write_error(&text);
    }

    /// Says whether there are jobs that an exit would harm, and that the user has not just been shown.
    pub fn warn_of_jobs(&mut self) -> bool {
        self.reap_children();
        let is_known = self.jobs.shown_by.is_some_and(|number| number + 1 >= self.command_number);
        let checks_jobs = self.is_on(Opt::Checkjobs);
        let warning = match () {
            _ if is_known => return false,
            _ if self.jobs.listed().any(Job::is_stopped) => bytes!("There are stopped jobs.\n"),
            _ if checks_jobs && self.jobs.listed().any(Job::is_running) => bytes!("There are running jobs.\n"),
            _ => return false,
        };
        fd::write_error(&warning);
        let shown = self.jobs.listed().filter(|_| checks_jobs).flat_map(|job| self.show_job(job, Detail::Job));
        _ = self.write(&shown.collect::<Vec<_>>());
        self.jobs.shown_by = Some(self.command_number);
        true
    }

    /// Says so if a foreground job stopped or a signal ended it, and takes an ended one out of the table.
    pub(super) fn report_foreground(&mut self, id: JobId, condition: Condition) {
        let Some(job) = self.jobs.get_mut(id) else { return };
        if let Condition::Stopped(_) = condition {
            (job.placement, job.is_reported) = (Placement::Background, true);
            if let Some(job) = self.jobs.get(id).filter(|_| self.is_interactive()) {
                self.announce_job(job);
            }
            return;
        }
        let Some(job) = self.jobs.remove(id).filter(|job| job.placement == Placement::Foreground) else { return };
        match condition {
            _ if self.context.is_substitution => {}
            Condition::Killed { signal: SIGINT | SIGPIPE, .. } => {}
            Condition::Killed { signal, dumped_core } if !self.report_death(&job, signal) => {
                fd::write_error(&bytes!(signal::describe(signal), if dumped_core { " (core dumped)\n" } else { "\n" }));
            }
            _ => {}
        }
        if !self.is_interactive() || self.is_at_prompt {
            self.report_jobs();
        }
    }

    /// A script says at length that an unusual signal has ended a job. False if this is no such case.
    fn report_death(&self, job: &Job, signal: i32) -> bool {
        let is_usual = matches!(signal, SIGINT | SIGTERM | SIGPIPE) || self.traps.is_active(Trap::of_signal(signal));
        let is_reported = !is_usual && !self.is_on(Opt::Interactive);
        if is_reported {
            self.error(self.show_processes(job, Detail::Processes).trim_ascii_end());
        }
        is_reported
    }

    /// Reports the background jobs that have changed, and forgets those that have ended and been reported.
    /// A script keeps quiet about ordinary ends, and so keeps those jobs for `wait` and `jobs`.
    pub fn report_jobs(&mut self) {
        if self.defers_job_reports() { self.dispose_of_coprocesses() } else { self.report_jobs_now() }
    }

    /// Bash 5.3 keeps its reports until a sourced file has ended, and in POSIX mode until the prompt.
    fn defers_job_reports(&self) -> bool {
        let is_sourcing = || self.calls.iter().any(|call| matches!(call.kind, CallKind::Source));
        self.follows_bash_5_3()
            && self.is_interactive()
            && (self.is_posix() && !self.is_on(Opt::Notify) || is_sourcing())
    }

    /// [`Self::report_jobs`], with nothing kept for later.
    pub(crate) fn report_jobs_now(&mut self) {
        let is_news = |job: &&Job| !job.is_reported && !job.is_running() && job.placement == Placement::Background;
        for id in self.jobs.iter().filter(is_news).map(|job| job.id).collect::<Vec<_>>() {
            let Some(job) = self.jobs.get(id) else { continue };
            match job.condition() {
                _ if self.is_interactive() => self.announce_job(job),
                Condition::Killed { .. } if self.context.is_substitution => {}
                Condition::Killed { signal, .. } => {
                    if !self.report_death(job, signal) && job.group.is_some() && self.has_job_control() {
                        self.announce_job(job);
                    }
                }
                _ => continue,
            }
            self.jobs.mark_reported(id);
        }
        self.dispose_of_coprocesses();
    }
}

fn show_condition(condition: Condition, detail: Detail, is_posix: bool, width: usize) -> Vec<u8> {
    let text = match condition {
        Condition::Running => bytes!("Running"),
        Condition::Stopped(number) if detail == Detail::Job && is_posix => {
            bytes!("Stopped(SIG", signal::name(number).unwrap_or_default(), ")")
        }
        Condition::Stopped(_) if detail == Detail::Job => bytes!("Stopped"),
        Condition::Exited(0) => bytes!("Done"),
        Condition::Exited(code) if is_posix => bytes!("Done(", u32::from(code), ")"),
        Condition::Exited(code) => bytes!("Exit ", u32::from(code)),
        Condition::Stopped(number) | Condition::Killed { signal: number, .. } => signal::describe(number),
    };
    let core = if matches!(condition, Condition::Killed { dumped_core: true, .. }) { "(core dumped) " } else { "" };
    bytes!(text, padding(text.len(), width), core)
}

fn padding(used: usize, width: usize) -> Vec<u8> {
    vec![b' '; width.saturating_sub(used)]
}
