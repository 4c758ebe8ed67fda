//! The shell as the host of an applet.

use crate::exec::Shell;
use crate::expand::{self, Mode, Subscripts};
use crate::name::Name;
use crate::state::{Flow, Opt, SET_OPTIONS, Unwind, Value};
use applets::options::OptionError;
use applets::{Environment, Host, Setting};
use rustix::fd::BorrowedFd;
use sys::allowance::MOST_MEMORY;
use sys::{Convention, Errno, Status, fd, file, process, stack};
use text::{Text, bytes, scan};

struct AppletHost<'a> {
    shell: &'a mut Shell,
    /// An applet knows nothing of non-local exits, so one that a subscript causes waits here until it returns.
    unwind: Option<Unwind>,
}

impl Shell {
    #[inline]
    pub(super) fn run_applet(&mut self, run: fn(&mut dyn Host, &[Text]) -> Status, args: &[Text]) -> Flow {
        let mut host = AppletHost { shell: self, unwind: None };
        let status = run(&mut host, args);
        host.unwind.map_or(Ok(status), Err)
    }

    /// Assigns to a name that a builtin was given, which may have a subscript.
    #[cfg_attr(limpet_static, optimize(speed))]
    pub fn assign_named(&mut self, name: &[u8], value: Text) -> Flow<()> {
        let whole = Name::new(name);
        if whole.is_identifier() {
            return expand::assign(self, &whole, Value::Scalar(value), Mode::Replace);
        }
        let subscripts = Subscripts::for_builtin(self);
        let target = subscripts.parse_target(self, name).ok_or_else(|| Unwind::Failed(self.invalid_name(name)))?;
        expand::assign_target(self, &target, subscripts, Value::Scalar(value), Mode::Replace)
    }
}

impl AppletHost<'_> {
    fn settle<T>(&mut self, result: Flow<T>) -> Option<T> {
        result.map_err(|unwind| self.unwind = Some(unwind)).ok()
    }
}

impl Environment for AppletHost<'_> {
    fn exported(&self, name: &[u8]) -> Option<Text> {
        self.shell.state.exported(name)
    }

    fn convention(&self, convention: Convention) -> Option<Text> {
        self.shell.state.convention(convention)
    }
}

impl Host for AppletHost<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Errno> {
        let written = self.shell.write_output(bytes);
        self.settle(written).unwrap_or(Err(Errno::INTR))
    }

    fn error(&mut self, message: &[u8]) {
        self.shell.builtin_error(message);
    }

    fn plain_error(&mut self, message: &[u8]) {
        fd::write_error(&bytes!(self.shell.builtin_name.unwrap_or_default(), ": ", message, "\n"));
    }

    fn usage(&mut self) {
        self.shell.fail_with_usage();
    }

    fn help(&mut self) -> Status {
        self.shell.fail_for_option(OptionError::Help).status()
    }

    fn buffer(&mut self) -> &mut Vec<u8> {
        &mut self.shell.output_buffer
    }

    fn descriptor(&self, number: i32) -> Option<BorrowedFd<'_>> {
        fd::is_open(number).then(|| fd::borrow(number))
    }

    fn send_signal(&mut self, pid: i32, signal: i32) -> Result<(), Errno> {
        self.shell.read_ahead.release();
        self.shell.note_kill(pid, signal);
        process::kill(pid, signal)
    }

    fn is_stack_exhausted(&self) -> bool {
        stack::is_exhausted()
    }

    fn setting(&self, setting: Setting) -> bool {
        self.shell.is_on(match setting {
            Setting::Posix => Opt::Posix,
            Setting::Physical => Opt::Physical,
            Setting::XpgEcho => Opt::XpgEcho,
        })
    }

    fn follows_bash_5_3(&self) -> bool {
        self.shell.follows_bash_5_3()
    }

    fn order(&self, left: &[u8], right: &[u8]) -> std::cmp::Ordering {
        let is_by_locale = self.shell.is_posix() && self.shell.follows_bash_5_3();
        if is_by_locale { self.shell.collation().compare(left, right) } else { left.cmp(right) }
    }

    fn check_target(&mut self, target: &[u8]) -> bool {
        scan::is_name(target)
            || Subscripts::for_builtin(self.shell).parse_target(self.shell, target).is_some()
            || self.shell.invalid_name(target).is_success()
    }

    fn assign(&mut self, target: &[u8], value: &[u8]) -> Status {
        let result = self.shell.assign_named(target, value.into());
        self.settle(result).is_some().into()
    }

    fn will_examine(&mut self, path: &[u8]) {
        let guarded = self.shell.guard_path(path);
        self.settle(guarded);
    }

    fn may_hold(&mut self, size: usize) -> bool {
        let guarded = if size > MOST_MEMORY { self.shell.need_process() } else { Ok(()) };
        self.settle(guarded).is_some()
    }

    fn is_set(&mut self, name: &[u8]) -> bool {
        let subscripts = Subscripts::for_builtin(self.shell);
        let result = expand::is_set(self.shell, name, subscripts);
        self.settle(result).unwrap_or(false)
    }

    fn is_nameref(&mut self, name: &[u8]) -> bool {
        self.shell.variables.get(&Name::new(name)).is_some_and(|variable| variable.referent().is_some())
    }

    fn is_option_on(&self, name: &[u8]) -> bool {
        Opt::named(SET_OPTIONS, name).is_some_and(|option| self.shell.is_on(option))
    }

    fn signal_job(&mut self, spec: &[u8], signal: i32) -> Status {
        let Some(job) = self.shell.job_named(spec) else { return Status::FAILURE };
        match self.shell.signal_job(job, signal) {
            Ok(()) => Status::SUCCESS,
            Err(errno) => self.shell.report_error(&bytes!(
                "(",
                self.shell.jobs.get(job).map_or(0, crate::exec::jobs::Job::leader),
                ") - ",
                errno
            )),
        }
    }

    fn limits_changed(&mut self) {
        (self.shell.has_room_for_utilities, self.shell.has_room_for_captures) = (None, None);
    }

    fn start_time(&self) -> i64 {
        self.shell.started.as_secs() as i64
    }

    fn logical_directory(&mut self) -> Option<Text> {
        self.shell.directory.clone().filter(|path| !self.shell.is_posix() || file::is_same_file(path, b"."))
    }

    fn set_pwd(&mut self, path: &[u8]) {
        let result = self.shell.assign_named(b"PWD", path.into());
        self.settle(result);
    }
}

/// `-f file` and its like, for `[[ ]]`.
#[cfg_attr(limpet_static, optimize(speed))]
pub(in crate::exec) fn test_unary(shell: &mut Shell, letter: u8, operand: &[u8]) -> Flow<bool> {
    let mut host = AppletHost { shell, unwind: None };
    let answer = applets::test::unary(&mut host, letter, operand);
    host.unwind.map_or(Ok(answer), Err)
}

/// `-nt`, `-ot` and `-ef`, for `[[ ]]`.
pub(in crate::exec) fn compare_files(shell: &mut Shell, operator: &str, left: &[u8], right: &[u8]) -> bool {
    applets::test::compare_files(&AppletHost { shell, unwind: None }, operator.as_bytes(), left, right)
}
